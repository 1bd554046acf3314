"""One wall in one column of pixels, lit as in tubes.glsl.

Seen along its tubes, a wall is a column of discs. Each pixel's ray is brought into that section.
"""

import numpy as np
from numpy import float32 as f32

from renderer.passes.scan.column import (
    clamp,
    cover_of,
    crowd_light,
    facing,
    hit_column,
    surface_light,
)
from renderer.passes.scan.lanes import counting, least, sqrt, where
from renderer.passes.scan.pieces import Eye, Record
from renderer.passes.scan.pixels import Fragments
from shaders.styling import NEAR, TUBE_EDGE
from stacking.jit import inlined

_ZERO, _HALF, _ONE, _NEAR = f32(0), f32(0.5), f32(1), f32(NEAR)


@inlined
def _slice(wall: Record, x: f32, eye: Eye) -> tuple[f32, f32, f32, f32]:
    """How far aside from a wall, and how far along it, a column's slice of the floor is.

    Each is a value level with the target, and its growth for each unit ahead.
    """
    right = (x - eye.center_x) * eye.per_pixel
    from_start, drift = right - wall.right, right * eye.convergence
    return (
        -wall.way_ahead * from_start - wall.way_right * wall.ahead,
        wall.way_right - wall.way_ahead * drift,
        wall.way_right * from_start - wall.way_ahead * wall.ahead,
        wall.way_ahead + wall.way_right * drift,
    )


@inlined
def _between(value: f32, growth: f32, low: f32, high: f32) -> tuple[f32, f32]:
    """The range of distances ahead over which a value lies between two others."""
    inverse = _ONE / (growth if abs(growth) > f32(1e-4) else f32(1e-4))
    one, other = (low - value) * inverse, (high - value) * inverse
    return min(one, other), max(one, other)


@inlined
def wall_span(wall: Record, x: f32, eye: Eye) -> tuple[f32, f32, f32]:
    """The least distance ahead of a wall's slice, and the top and bottom of its picture."""
    aside, aside_growth, along, along_growth = _slice(wall, x, eye)
    reach = wall.radius * (_ONE + _HALF * wall.pixel_y)
    near, far = _between(aside, aside_growth, -reach, reach)
    start, stop = _between(along, along_growth, _ZERO, wall.length)
    # A round tube reaches less far up the screen than the corners of its box.
    flat, upright = _HALF * (far - near) * eye.sin, wall.half_height * eye.cos
    middle, round_reach = _HALF * (near + far) * eye.sin, np.sqrt(flat * flat + upright * upright)
    near, far = max(near, start), min(far, stop)
    near_shrink, far_shrink = _ONE + eye.convergence * near, _ONE + eye.convergence * far
    low = wall.height * eye.cos + max(near * eye.sin - upright, middle - round_reach)
    high = (
        wall.height * eye.cos
        + wall.top * upright
        + min(far * eye.sin + upright, middle + round_reach)
    )
    larger, smaller = eye.focal / max(near_shrink, _NEAR), eye.focal / max(far_shrink, _NEAR)
    top = eye.center_y - max(high * larger, high * smaller) - _HALF
    bottom = eye.center_y - min(low * larger, low * smaller) + _HALF
    return near, top, bottom if (near <= far) & (far_shrink >= _NEAR) else top - _ONE


@inlined
def wall_fragments(wall: Record, x: f32, y: f32, eye: Eye) -> Fragments:
    """Those of the block whose first pixel is at x, y."""
    aside, aside_growth, along, along_growth = _slice(wall, x, eye)
    # Each ray dips by this much for each `eye.cos` ahead, and passes this point.
    on_screen = (eye.center_y - y - counting()) * eye.per_pixel
    dip = eye.sin - on_screen * eye.convergence
    reach = on_screen / (dip * dip + eye.cos * eye.cos)
    ray_ahead, ray_up = reach * dip, reach * eye.cos

    per_radius = (_ONE if aside_growth >= 0 else -_ONE) / wall.radius
    per_height, top = _ONE / wall.half_height, wall.top
    level_run, drop = aside_growth * per_radius * eye.cos, dip * per_height
    per_length = 1 / sqrt(level_run * level_run + drop * drop + 1e-20)
    cos, sin = level_run * per_length, drop * per_length
    beside = (aside + aside_growth * ray_ahead) * per_radius
    above = (ray_up - wall.height) * per_height
    at = beside * sin + above * cos
    hit = hit_column(_ZERO, _ONE, at, cos, sin, wall.pitch, top, wall.fine)
    travel = ((above - hit.height) * sin - beside * cos - hit.towards) * per_length
    ahead = ray_ahead + travel * eye.cos
    depth = ahead * eye.cos - (ray_up - travel * dip) * eye.sin
    # Gaps between tubes that are finer than the pixels would show as speckles.
    solid = (wall.pitch * wall.cos < f32(3) * wall.pixel_y) & (at > 0) & (at < top * cos)
    cover = where(solid, 1, cover_of(hit.gap, _ZERO, hit.up * wall.pixel_y))
    place = along + along_growth * ahead
    cover = where((place >= 0) & (place <= wall.length), cover, 0)

    on_top, rise = hit.height >= top, hit.up * cos + hit.towards * sin
    ripple = where(on_top, 0, rise * wall.smoothing)
    outward, forward = hit.up - ripple * cos, hit.towards - ripple * sin + 0.35
    lit = facing(outward * wall.x, outward * wall.y, forward)
    own, white = surface_light(lit / sqrt(outward * outward + forward * forward))
    outer = (on_top & (rise > 0)) | ((hit.height <= 0) & (rise < 0))
    squared, wave = least(hit.up * hit.up, 1), clamp(abs(rise) * (f32(2) / wall.pitch), 0, 1)
    groove, below = wall.grooves * wave * wave * (3 - 2 * wave), top - hit.height
    dimming = 1 - where(outer, TUBE_EDGE * squared * squared, groove)
    dimming = dimming * (1 - f32(0.18) / (top + f32(4)) * below)
    light = crowd_light(wall.gain, wall.sunk + below * eye.sinking)
    is_cut = wall.cut & on_top
    return Fragments(hit, cover, ahead, depth, is_cut, light, own * dimming, white * dimming)
