"""Walls of tubes as shapes. They pass through each other, so each is sorted piece by piece."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from renderer.export.pen import (
    APART,
    THINNEST_BAND,
    Pen,
    Run,
    Stretch,
    Stroke,
    ellipse,
    illuminated,
    shaded,
)
from renderer.export.shading import Shade, shades
from renderer.layout.viewport import Viewport
from shaders.styling import GROOVE, GROOVES_FROM, LEAST_RADIUS
from stacking.scene.marks import Color, Walls

_SEAM = 0.4
"""Pieces overlap by this many pixels, or a hairline would show between them."""


def wall_strokes(
    pen: Pen, viewport: Viewport, shape: Walls, stretches: Iterator[Stretch]
) -> Iterator[Stroke]:
    """The pieces in view of some walls, each with its depth, for the caller to sort.

    The more walls there are, the fewer pieces each is cut into, which keeps the file small.
    """
    projection, style, count = viewport.projection, viewport.panel.dots, len(shape.heights)
    pieces = 32 if count < 40 or shape.arched else 12 if count < 400 else 6
    along, stacks = np.linspace(0, 1, pieces + 1), np.arange(count)
    tops = np.maximum(np.minimum(shape.heights, style.tallest) - 1, 0)
    lowest, highest = (viewport.trace(shape, stacks, level, along) for level in (0 * tops, tops))
    bottoms = projection.project(lowest)
    rises = (bottoms - projection.project(highest)) / np.maximum(tops, 1e-9)[:, None, None]
    ahead = (lowest - projection.target)[..., :2] @ projection.axes[2, :2]
    ahead += 1e-3 * highest[..., 2] * projection.axes[2, 2]
    radii = np.maximum(
        viewport.dots.radius * projection.focal / np.maximum(projection.shrink(lowest), 1e-9),
        LEAST_RADIUS,
    )

    shade_of, middles = shades(viewport, shape), (along[1:] + along[:-1]) / 2
    arch = (4 * middles * (1 - middles) if shape.arched else np.ones(pieces)).tolist()

    for stack, runs in stretches:
        shade = shade_of(stack, runs)
        for at in range(pieces):
            line, rise = bottoms[stack, at : at + 2], rises[stack, at : at + 2]
            x = line[:, 0]
            if (
                np.isfinite(line).all()
                and x.max() > viewport.clip[0]
                and x.min() < viewport.clip[2]
            ):
                ends = [side for side in (0, 1) if at == side * (pieces - 1)]
                piece = _Piece(pen, line, rise, float(radii[stack, at]), ends, style.opacity)
                own = shade._replace(per_level=shade.per_level * arch[at])
                yield ahead[stack, at : at + 2].mean(), partial(piece.draw, runs, own)


def _direction(line: np.ndarray) -> np.ndarray:
    run = line[1] - line[0]
    return run / max(math.hypot(*run), 1e-9)


class _Piece:
    """A short length of a wall, on screen.

    Level k runs along `line - k * rise`. `ends` says which of its two ends are ends of the wall.
    """

    def __init__(
        self,
        pen: Pen,
        line: np.ndarray,
        rise: np.ndarray,
        radius: float,
        ends: list[int],
        opacity: float,
    ) -> None:
        self._pen, self._rise, self._radius = pen, rise, radius
        self._ends, self._opacity = ends, opacity
        self._seam = _SEAM if opacity >= 1 else 0.0
        self._line = line + np.outer([-self._seam, self._seam], _direction(line))

    def draw(self, runs: list[Run], shade: Shade) -> None:
        low, top, apart = runs[0][0], max(runs[-1][1] - 1, 0), self._rise[:, 1].max()
        if apart >= max(1.5 * APART, self._radius):
            for first, stop, color in runs:
                for level in range(math.ceil(first), math.ceil(stop)):
                    self._tube(level, shade.at(level, color), level >= top)
            return
        if (top - low) * apart > THINNEST_BAND:
            for first, stop, color in shade.over(runs, apart):
                if first == low or (stop - first) * apart > THINNEST_BAND:
                    bottom = self._at(first)
                    if first == low:
                        bottom -= self._up(bottom)
                    high = min(stop + self._seam / apart, top)
                    self._face(bottom, self._at(high), illuminated(color, 0.45))
                    if apart > GROOVES_FROM[0]:
                        self._grooves(range(math.ceil(first), math.ceil(min(stop, top))), color)
        self._tube(top, shade.at(top, runs[-1][2]), True)

    def _at(self, level: float) -> np.ndarray:
        return self._line - level * self._rise

    def _up(self, line: np.ndarray) -> np.ndarray:
        """From the middle of a tube along a line to its upper edge."""
        x, y = _direction(line)
        return np.array([y, -x]) * (self._radius if x >= 0 else -self._radius)

    def _grooves(self, levels: range, color: Color) -> None:
        if levels and self._opacity >= 1:
            past_seams = np.outer([-1, 1], _direction(self._line))
            lines = [self._at(level) + past_seams for level in levels]
            self._pen.stroke(lines, illuminated(shaded(color, 1 - GROOVE), 0.45), 0.8)

    def _face(self, low: np.ndarray, high: np.ndarray, color: Color) -> None:
        ring = list(map(tuple, [*low.tolist(), *high.tolist()[::-1]]))
        self._pen.fill([ring], color, self._opacity)

    def _tube(self, level: float, color: Color, on_top: bool) -> None:
        line, radius = self._at(level), self._radius
        up = self._up(line)
        if self._opacity < 1:
            self._face(line - up, line + up, illuminated(color, 0.6))
            return
        for end in self._ends:
            x, y = line[end].tolist()
            self._pen.fill([ellipse(x, y, radius, radius)], illuminated(color, 0.45))
        self._face(line - up, line + up, illuminated(color, 0.25))
        if on_top:
            self._pen.stroke([line + 0.3 * up], illuminated(color, 0.8), 1.2 * radius)
        else:  # Round ends would reach over the higher tubes of the next piece.
            self._face(line - 0.3 * up, line + 0.9 * up, illuminated(color, 0.8))
