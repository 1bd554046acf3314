"""What a vector format must be able to draw. Coordinates are pixels from the top left."""

from collections.abc import Callable
from typing import Literal, Protocol

import numpy as np

from renderer.layout.sketch import Text
from shaders.styling import AMBIENT, DIFFUSE, GLOSS_BROAD, GLOSS_SHARP, LIGHT
from stacking.scene import theme
from stacking.scene.marks import Box, Color

Step = tuple[float, ...]
"""A corner (x, y), or a cubic curve: two control points and an end. A ring starts at a corner."""
Ring = list[Step]
Stroke = tuple[float, Callable[[], None]]
"""How far off a shape is, and the call that draws it."""
Run = tuple[float, float, Color]
"""The first level, the level past the last, and the colour."""
Stretch = tuple[int, list[Run]]
"""A stack, and those of its runs that are to be drawn."""
Dashes = tuple[float, float, float]
"""The lengths of a dash and of a gap, and how far into the two a line starts."""

APART = 3.0
"""Dots closer than this many pixels are not told apart."""
THINNEST_BAND = 0.2
"""A run of colour that is no taller than this many pixels is left out."""
HIGHLIGHT = (LIGHT[0], -LIGHT[1])
"""Where a ball of radius 1 faces the light."""
DARKEST_RING = (-0.2, -0.22, 1.3)
"""The middle and radius of the last of the rings of tone, which grow from the highlight."""
_BALL_FACING = (1, 0.98, 0.93, 0.82, 0.69, 0.52, 0.28, -0.04, -0.54)
"""The cosine with the light on evenly spaced rings, fitted to a sphere's by least squares."""
_KAPPA = 0.5523
"""How far the control points of a cubic quarter circle lie from its ends, in radii."""


class Pen(Protocol):
    def clip(self, box: Box | None) -> None:
        """Keep what follows inside a box, until the next call."""

    def fill(self, rings: list[Ring], color: Color, opacity: float = 1.0) -> None: ...

    def stroke(
        self, lines: list[np.ndarray], color: Color, width: float, opacity: float = 1.0
    ) -> None:
        """Polylines, with round ends and joins."""

    def dashes(
        self, line: np.ndarray, color: Color, width: float, opacity: float, pattern: Dashes
    ) -> None:
        """A straight line in dashes with square ends."""

    def ball(self, x: float, y: float, wide: float, high: float, color: Color) -> None:
        """An illuminated ellipse with these half axes."""

    def rod(self, ring: Ring, color: Color) -> None:
        """A shape illuminated as an upright cylinder as wide as it is."""

    def veil(self, ring: Ring, top: float, span: float, strength: float) -> None:
        """Darken a shape: not at all at `top`, and by `strength` from `span` below that."""

    def text(self, text: Text) -> None: ...

    def image(self, pixels: np.ndarray, box: Box) -> None: ...


def arc(x: float, y: float, wide: float, high: float) -> Ring:
    """Half an ellipse, from (x - wide, y) through (x, y + high) to (x + wide, y)."""
    dx, dy = _KAPPA * wide, _KAPPA * high
    return [
        (x - wide, y),
        (x - wide, y + dy, x - dx, y + high, x, y + high),
        (x + dx, y + high, x + wide, y + dy, x + wide, y),
    ]


def ellipse(x: float, y: float, wide: float, high: float) -> Ring:
    return arc(x, y, wide, high) + arc(x, y, -wide, -high)[1:]


def rectangle(box: Box) -> Ring:
    x0, y0, x1, y1 = box
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


class _Faded(tuple):
    own: Color
    dark: bool


def faded(color: Color, dark: bool) -> Color:
    """The colour of what is not selected. It remembers its own, since light comes before fading."""
    mixed = np.multiply(color, 1 - theme.FADE) + theme.faded_to(dark) * theme.FADE
    result = _Faded(np.rint(mixed).astype(int).tolist())
    result.own, result.dark = color, dark
    return result


def shaded(color: Color, light: float) -> Color:
    """A colour in more or less light, as `shaded` in stack.frag.glsl gives it."""
    if isinstance(color, _Faded):
        return faded(shaded(color.own, light), color.dark)
    light = min(light, 255 / max(*color, 1))
    red, green, blue = (round(part * light) for part in color)
    return red, green, blue


def illuminated(color: Color, facing: float) -> Color:
    """The colour of a surface whose normal has the cosine `facing` with the light.

    This is the formula of `illuminated` in stack.frag.glsl.
    """
    if isinstance(color, _Faded):
        return faded(illuminated(color.own, facing), color.dark)
    gloss = max(facing, 0.0) ** 8
    white = (GLOSS_BROAD + GLOSS_SHARP * gloss) * gloss
    red, green, blue = (
        round(c * min(AMBIENT + DIFFUSE * facing, 1) * (1 - white) + 255 * white) for c in color
    )
    return red, green, blue


def tones(color: Color, look: Literal["ball", "rod"], steps: int) -> list[tuple[float, Color]]:
    """Colours from a ball's highlight to its far edge, or across a rod, at shares of the way."""
    shares = np.linspace(0, 1, steps)
    if look == "ball":
        facing = np.interp(shares, np.linspace(0, 1, len(_BALL_FACING)), _BALL_FACING)
    else:
        across = 1.96 * shares - 0.98
        facing = across * LIGHT[0] + np.sqrt(1 - across**2) * 0.45 + 0.05
    return [
        (share, illuminated(color, each))
        for share, each in zip(shares.tolist(), facing, strict=True)
    ]
