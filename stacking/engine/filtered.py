"""A plot of just some rows, as `where` and `play` make, and the colours that it holds to."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from stacking.data.table import format_value
from stacking.engine.chart import Chart, Layer
from stacking.engine.coloring import Coloring, RemoteColors, coloring_of
from stacking.engine.source import Source
from stacking.engine.stack_values import StackValues, stack_values
from stacking.scales.colors import plain_numbers
from stacking.scales.palettes import MISSING_COLOR
from stacking.scales.steps import Steps
from stacking.scene.marks import ColorBar, Legend

_MISSING = Legend("", (("missing", MISSING_COLOR),))


class Window(NamedTuple):
    """The steps of `play`, and the first and last of those that are shown."""

    steps: Steps
    first: int
    last: int

    @property
    def width(self) -> int:
        return self.last - self.first + 1

    @property
    def is_last(self) -> bool:
        return self.last == len(self.steps) - 1

    @property
    def words(self) -> str:
        return f"{self.steps.name}: {self.steps.words(self.first, self.last)}"

    @property
    def during(self) -> tuple[Any, ...]:
        """The value of `during` that shows it."""
        return tuple(self.steps.values[at] for at in dict.fromkeys((self.first, self.last)))

    def starting(self, first: int) -> "Window":
        """A window as wide, as near to a first step as fits."""
        first = min(max(first, 0), len(self.steps) - self.width)
        return Window(self.steps, first, first + self.width - 1)


@dataclass(frozen=True, eq=False)
class Reference:
    """The stacks that a filtered plot takes its scales from: the whole table's, or every step's."""

    chart: Chart
    tallest: Sequence[Layer]
    """Those of its layers that are drawn together with the tallest stack."""
    remote: RemoteColors | None = None
    """Where its memberships do not lead back to rows in memory."""


@dataclass(frozen=True, eq=False)
class Filtered:
    reference: Reference
    rows: int
    """How many rows are drawn."""
    window: Window | None = None


def held_coloring(
    source: Source, chart: Chart, reference: Reference, remote: RemoteColors | None
) -> Coloring:
    """The colouring of the reference, for the stacks of another chart."""
    held = coloring_of(source, reference.chart, reference.remote)
    values = held.values and stack_values(source, chart, remote.summarise if remote else None)
    return source.step(_with_values, held, values) if values else held


def _with_values(held: Coloring, values: StackValues) -> Coloring:
    """The mean of a few of a stack's rows may lie beyond the ramp, and the key then says so."""
    bar, *others = held.keys
    assert isinstance(bar, ColorBar)
    ends = bar.scale.to_data(np.linspace(bar.scale.low, bar.scale.high, len(bar.colors) + 1))
    edges, numbers = plain_numbers(ends), plain_numbers(values.values)
    colors = bar.colors[np.searchsorted(edges[1:-1], numbers, "right")]
    colors[np.isnan(numbers)] = MISSING_COLOR
    if np.isnan(numbers).any() and not others:
        others = [_MISSING]
    slack = 1e-9 * (edges[-1] - edges[0])
    low, high = bar.open_ends
    if (numbers < edges[0] - slack).any():
        low = low or f"≤ {format_value(ends.iloc[0])}"
    if (numbers > edges[-1] + slack).any():
        high = high or f"≥ {format_value(ends.iloc[-1])}"
    keys = (replace(bar, open_ends=(low, high)), *others)
    return replace(held, keys=keys, values=values, value_colors=colors)
