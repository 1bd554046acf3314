"""A ramp for the values of whole stacks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stacking.engine.chart import Layer
from stacking.engine.row_colors import color_limits, on_ramp
from stacking.engine.source import Source
from stacking.engine.stack_values import StackValues, summary_asked
from stacking.scales import ColoredColumn, place
from stacking.scales.colors import plain_numbers
from stacking.scales.spread import Spread, spread_of

_STEADY_COUNT = 30
_MOST_UNSTEADY = 0.1
"""The largest share of the rows that may be in stacks too small to set the range."""
_TAIL = 0.01
_LEEWAY = 0.25


def stack_colors(source: Source, values: StackValues, layers: Sequence[Layer]) -> ColoredColumn:
    """The colour of each stack, in the order of the values."""
    asked = summary_asked(source.spec)
    assert asked
    name = asked[1]
    # A column's `log` and `limits` belong to its axis, if it has one.
    on_axis = any(each.scale.name == str(name) for each in source.usage.scaled)
    log = source.is_log(name) and not on_axis
    placed = source.step(place, values.values, log=log)
    spread, steady = source.step(_spreads, source.step(_in_view, values, layers))
    return on_ramp(source, placed, spread, color_limits(source, name), steady)


def _in_view(values: StackValues, layers: Sequence[Layer]) -> StackValues:
    """The values that the ramp is to suit: those of the stacks in view, if any are known."""
    seen = np.ones(len(values.values), bool)
    for layer in layers:
        if layer.shape.seen is not None:
            seen[values.spans[layer.membership]] = layer.shape.seen
    if seen.all() or not values.values[seen].notna().any():
        return values
    counts = values.counts[seen[: len(values.counts)]]
    return replace(values, values=values.values[seen], counts=counts)


def _spreads(values: StackValues) -> tuple[Spread, Spread]:
    """The spread of all the values, and of those that set the range of the ramp.

    The mean, median or rate of a few rows is mostly chance, so the range is that of nearly all
    the larger stacks, which the others may widen only a little.
    """
    numbers = plain_numbers(values.values)
    spread, numbers = spread_of(numbers), numbers[: len(values.counts)]
    known = np.isfinite(numbers)
    if values.how not in ("mean", "median", "rate") or not known.any():
        return spread, spread
    counts = np.sort(values.counts[known])
    ends = np.cumsum(counts)
    least = min(counts[np.searchsorted(ends, _MOST_UNSTEADY * ends[-1])], _STEADY_COUNT)
    steady = known & (values.counts >= least)
    # A stack has as much say as its mean is precise.
    by_size = spread_of(numbers[steady], np.sqrt(values.counts[steady]))
    low, high = by_size.quantile(_TAIL), by_size.quantile(1 - _TAIL)
    if low == high:
        return spread, spread
    reach = _LEEWAY * (high - low)
    return spread, spread_of(numbers[(numbers >= low - reach) & (numbers <= high + reach)])
