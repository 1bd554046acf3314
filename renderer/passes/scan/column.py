"""A ray against a column of unit spheres, and the light there. shaders/column.glsl explains it."""

from typing import NamedTuple

from numpy import float32 as f32

from renderer.passes.scan.lanes import Lanes, floor, least, most, sqrt, where
from shaders.styling import AMBIENT, DIFFUSE, GAINS, GLOSS_BROAD, GLOSS_SHARP, LIGHT, SHADE
from stacking.jit import inlined


class Hit(NamedTuple):
    inside: f32
    up: Lanes
    """Its normal, up the screen and towards the viewer."""
    towards: Lanes
    height: Lanes
    """The centre of the sphere, along the axis."""
    steps: Lanes
    """How many spheres lie below it."""
    gap: Lanes
    """The ray's squared distance from the nearest centre."""


@inlined
def clamp(values: Lanes, low: float, high: float | f32) -> Lanes:
    return least(most(values, low), high)


@inlined
def hit_column(
    aside: f32,
    inside: f32,
    up: Lanes,
    cos: Lanes,
    sin: Lanes,
    pitch: f32,
    top: f32,
    fine: bool,
) -> Hit:
    """`aside` is the square of the rays' distance from the axis, and `inside` is sqrt(1 - aside).

    The spheres of a `fine` column are too close to tell apart, so it is a cylinder with round ends.
    """
    # From straight above, a ray that passes outside the spheres still belongs to the top one.
    entry = clamp((up + inside * sin) / most(cos, 1e-6), 0, top)
    entry = where(cos < 0.02, top, entry)
    steps = floor(entry * (1 / pitch))
    if fine:
        y = up - entry * cos
        gap = aside + y * y
        on_side = (entry > 0) & (entry < top)
        return Hit(inside, y, sqrt(most(1 - gap, 0)), entry, steps, where(on_side, aside, gap))
    nearly_top = top - min(1e-6 * top, 0.25 * pitch)
    lower, upper = steps * pitch, (steps + 1) * pitch
    lower, upper = where(lower > nearly_top, top, lower), where(upper > nearly_top, top, upper)
    low_y, high_y = up - lower * cos, up - upper * cos
    low_gap, high_gap = aside + low_y * low_y, aside + high_y * high_y
    low_bulge, high_bulge = sqrt(most(1 - low_gap, 0)), sqrt(most(1 - high_gap, 0))
    meets_both = most(low_gap, high_gap) < 1
    nearer = high_bulge + upper * sin > low_bulge + lower * sin
    higher = (entry >= top) | (meets_both & nearer) | (~meets_both & (high_gap < low_gap))
    return Hit(
        inside,
        where(higher, high_y, low_y),
        where(higher, high_bulge, low_bulge),
        where(higher, upper, lower),
        where(higher, steps + 1, steps),
        least(low_gap, high_gap),
    )


@inlined
def cover_of(gap: Lanes, across: f32, up: Lanes) -> Lanes:
    """The share of a pixel that a hit covers. The others are its normal times the pixel's size."""
    return clamp(0.5 * (1 - gap) / sqrt(across * across + up * up + 1e-12) + 0.5, 0, 1)


@inlined
def facing(right: Lanes, up: Lanes, towards: Lanes) -> Lanes:
    return up * LIGHT[1] + towards * LIGHT[2] + right * LIGHT[0]


@inlined
def crowd_light(gain: f32, sunk: Lanes) -> Lanes:
    return clamp(gain * (1 - SHADE * clamp(sunk, 0, 1)), GAINS[0], GAINS[1])


@inlined
def surface_light(facing: Lanes) -> tuple[Lanes, Lanes]:
    """The share of its own colour that a surface has, and the white that is added to it."""
    gloss = most(facing, 0)
    gloss = gloss * gloss
    gloss = gloss * gloss
    gloss = gloss * gloss
    white = (GLOSS_BROAD + GLOSS_SHARP * gloss) * gloss
    return least(AMBIENT + DIFFUSE * facing, 1) * (1 - white), white
