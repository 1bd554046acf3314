"""One tower in one column of pixels, as in towers.frag."""

import numpy as np
from numpy import float32 as f32

from renderer.passes.scan.column import cover_of, crowd_light, facing, hit_column, surface_light
from renderer.passes.scan.lanes import counting, least, where
from renderer.passes.scan.pieces import Eye, Record
from renderer.passes.scan.pixels import Fragments
from stacking.jit import inlined

_ZERO, _HALF, _ONE = f32(0), f32(0.5), f32(1)


@inlined
def tower_span(tower: Record, x: f32) -> tuple[f32, f32, f32]:
    """The least distance ahead of a tower's slice, and the top and bottom of its picture."""
    right = (x - tower.x) * tower.pixel_x
    edge, pixels = _ONE + _HALF * max(tower.pixel_x, tower.pixel_y), _ONE / tower.pixel_y
    half = min(np.sqrt(max(edge * edge - right * right, _ZERO)) * pixels, pixels + f32(0.45))
    nearest = tower.ahead - tower.radius * np.sqrt(max(_ONE - right * right, _ZERO))
    return nearest, tower.y - tower.top * tower.cos * pixels - half, tower.y + half


@inlined
def tower_fragments(tower: Record, x: f32, y: f32, eye: Eye) -> Fragments:
    """Those of the block whose first pixel is at x, y."""
    right, top = (x - tower.x) * tower.pixel_x, tower.top
    inside = np.sqrt(max(_ONE - right * right, _ZERO))
    at = (tower.y - y - counting()) * tower.pixel_y
    cos, sin = 0 * at + tower.cos, tower.sin
    hit = hit_column(right * right, inside, at, cos, sin, tower.pitch, top, tower.fine)
    on_top, rise = hit.height >= top, hit.up * cos + hit.towards * sin
    on_side = tower.fine & (hit.height > 0) & ~on_top
    cover = cover_of(hit.gap, right * tower.pixel_x, where(on_side, 0, hit.up * tower.pixel_y))
    ahead = tower.ahead + (hit.up * sin - hit.towards * cos) * tower.radius
    height = hit.height + rise
    depth = ahead * eye.cos - (tower.height + height * tower.half_height) * eye.sin

    ripple = where(on_top, 0, rise * tower.smoothing)
    own, white = surface_light(facing(right, hit.up - ripple * cos, hit.towards - ripple * sin))
    # The foot is in the shade of the floor.
    dimming = least(tower.foot + 0.1 * height, 1)
    light = crowd_light(tower.gain, tower.sunk + (top - hit.height) * eye.sinking)
    is_cut = tower.cut & (height > top - _HALF)
    return Fragments(hit, cover, ahead, depth, is_cut, light, own * dimming, white * dimming)
