"""The shade of a crowd (see renderer/passes/shade.py), as vectors draw it."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from renderer.export.pen import Run, shaded
from renderer.layout.viewport import Viewport
from renderer.passes.shade import dimmed, gains, setting_of, shade_table
from shaders.styling import SHADE_DEPTH
from stacking.scene.marks import Color, Shape

_MOST_STEPS = 8
_LEAST_STEP = 3.0
"""In pixels."""
_LIGHT_STEP = 0.05
"""Light is rounded to this, since a file defines each colour's gradient."""


class Shade(NamedTuple):
    """The shade on one stack, whose dot at level `top` is `sunk` below the canopy."""

    gain: float
    sunk: float
    top: float
    per_level: float

    @property
    def canopy(self) -> float:
        """The level at which the stack begins to darken."""
        return self.top + self.sunk / self.per_level if self.per_level else -math.inf

    @property
    def deepest(self) -> float:
        """The share of its light that the stack loses in full shade."""
        return 1 - dimmed(self.gain, 1.0) / dimmed(self.gain, 0.0)

    def in_the_open(self, runs: list[Run]) -> list[Run]:
        """Runs in the colours that they would have above the canopy."""
        return [(first, stop, _lit(color, dimmed(self.gain, 0.0))) for first, stop, color in runs]

    def at(self, level: float, color: Color) -> Color:
        return _lit(color, dimmed(self.gain, self.sunk + (self.top - level) * self.per_level))

    def over(self, runs: list[Run], rise: float) -> list[Run]:
        """Runs in their shaded colours, cut where that changes. A level is `rise` pixels."""
        cuts: list[float] = []
        if self.per_level > 0:
            canopy, span = self.canopy, 1 / self.per_level
            steps = min(math.floor(span * rise / _LEAST_STEP), _MOST_STEPS)
            cuts = [canopy - span * step / steps for step in range(steps, 0, -1)]
            cuts = [cut for cut in [*cuts, canopy] if (self.top - cut) * rise > 1]
        return [
            (low, high, self.at(min((low + high) / 2, self.top), color))
            for first, stop, color in runs
            for low, high in pairwise([first, *(cut for cut in cuts if first < cut < stop), stop])
        ]


def _lit(color: Color, light: float) -> Color:
    return shaded(color, round(light / _LIGHT_STEP) * _LIGHT_STEP)


def shades(viewport: Viewport, shape: Shape) -> Callable[[int, list[Run]], Shade]:
    """A way to find the shade on some runs of one of a shape's stacks."""
    table, dots = shade_table(shape, setting_of(viewport)), viewport.dots
    gain, sunk = gains(table, viewport.projection.axes).tolist(), table[:, 3].tolist()
    per_level = dots.pitch / (SHADE_DEPTH * dots.radius) if dots.pitch else 0.0
    return lambda stack, runs: Shade(gain[stack], sunk[stack], max(runs[-1][1] - 1, 0), per_level)
