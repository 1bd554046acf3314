"""A selection's ranges on the axes of one model: their rows, their marks, and whether they hold."""

import operator
from dataclasses import replace
from functools import reduce
from typing import Any

from stacking.engine.chart import AxisBounds
from stacking.engine.model import Model
from stacking.errors import DataError
from stacking.scene.marks import ParallelAxis
from stacking.selection.brushed import AxisRange, Ranges


def axis_named(model: Model, name: str) -> int | None:
    """Its place among the axes that are shown."""
    shown = [axis.scale.name for axis in model.panel.parallel_axes]
    return shown.index(name) if name in shown else None


def bounds_on(model: Model, axis: int | None) -> AxisBounds:
    assert model.chart.parallel and axis is not None
    return model.chart.parallel.bounds(axis)


def rows_within(model: Model, ranges: Ranges) -> Any:
    """The rows that lie in all of some ranges, whether or not they are drawn."""
    return reduce(operator.and_, (_rows_in(model, each) for each in ranges))


def true_ranges(model: Model, state: Any) -> Ranges:
    """A selection's ranges, if it is still just the drawn rows that lie in them, or else none.

    A change to the plot can end that: it may hide an axis, or draw rows that were not there to be
    brushed. The ranges stay with the selection, and hold again if the change is taken back.
    """
    if not state.ranges or any(axis_named(model, each.name) is None for each in state.ranges):
        return ()
    try:
        holds = model.selects_just(state, rows_within(model, state.ranges))
    except DataError:  # An axis has lost a level, or has no place for a bound.
        return ()
    return state.ranges if holds else ()


def marked_axes(model: Model, ranges: Ranges) -> tuple[ParallelAxis, ...]:
    axes = list(model.panel.parallel_axes)
    for each in ranges:
        if (at := axis_named(model, each.name)) is not None:
            axes[at] = replace(axes[at], brushed=bounds_on(model, at).stretches(each))
    return tuple(axes)


def in_data_units(model: Model, ranges: Ranges) -> dict[Any, Any]:
    """By the label of each column, in the order of the axes."""
    labels = {str(name): name for name in model.columns}
    found = sorted(ranges, key=lambda each: axis_named(model, each.name) or 0)
    return {
        labels.get(each.name, each.name): bounds_on(model, axis_named(model, each.name)).reported(
            each
        )
        for each in found
    }


def _rows_in(model: Model, brushed: AxisRange) -> Any:
    axes, at = model.chart.parallel, axis_named(model, brushed.name)
    assert axes and at is not None
    parts = [axes.between(at, each.start, each.stop) for each in axes.bounds(at).stretches(brushed)]
    return reduce(operator.or_, parts) if parts else model.blank().nothing()
