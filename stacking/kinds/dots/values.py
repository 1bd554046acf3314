"""Stacks that stand on values known beforehand: those of a coarse column, or whole days."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stacking.engine.backend import RowStacks
from stacking.engine.building.margins import in_frame, margin_for
from stacking.engine.building.towers import Ruler, stack_on
from stacking.engine.source import Source
from stacking.scales import Scale, ScaledColumn
from stacking.scales.dates import DateScale
from stacking.scales.durations import DAY
from stacking.scales.resolution import distinct_values
from stacking.scales.strays import FramedColumn

_MOST_VALUES = 200
"""More values than this leave no room for dots wider than the usual ones."""
STOUT = 0.7
"""The share of the room between two values that a dot may take, and still never join them."""


def few_values(source: Source, column: ScaledColumn) -> np.ndarray | None:
    """The values of a column of numbers or times, if they are few."""
    if column.scale.levels is not None or not source.choose("resolution", True, first=False):
        return None
    source.usage.counted.append((column.values, _MOST_VALUES))
    # Strays count towards being few, since a Dask table's witnesses are chosen before its frame.
    if source.step(distinct_values, column.values, _MOST_VALUES) is None:
        return None
    return source.step(distinct_values, in_frame(source, column), _MOST_VALUES)


def room(scale: Scale, values: np.ndarray | None) -> float:
    """The least distance between two values or levels, as a share. Zero if there are many."""
    if scale.levels:
        return 1 / len(scale.levels)
    if values is None:
        return 0.0
    return float(np.diff(values).min(initial=scale.span)) / scale.span


def on_values(
    source: Source,
    stacks: RowStacks,
    scales: Sequence[Scale],
    values: Sequence[np.ndarray | None],
    size: float,
) -> RowStacks:
    """The grid method leaves a stack a little off its value, even if it has only one."""
    if stacks.method != "grid" or source.spec.size or source.spec.separate:
        return stacks
    alone = [
        own if size <= STOUT * room(scale, own) else None
        for scale, own in zip(scales, values, strict=True)
    ]
    return source.step(_moved_to, stacks, alone, [size * scale.span for scale in scales])


def stacked_by_day(
    source: Source, x: ScaledColumn, rulers: Sequence[Ruler], size: float
) -> RowStacks | None:
    """If `binwidth` is whole days, a stack for each run of them, from local midnight."""
    spec, scale = source.spec, x.scale
    if spec.binwidth is None or spec.smooth or not isinstance(scale, DateScale):
        return None
    length = scale.length(spec.binwidth)
    if length % DAY or not source.choose("resolution", True, first=False):
        return None
    runs, places = source.step(_runs_of_days, x.values, scale, length)
    if isinstance(x, FramedColumn):
        runs, places = source.step(_with_strays, runs, places, x, margin_for(size))
    numbered = Ruler(scale.name, runs, 0.0, float(len(places)), levels=True)
    return source.step(_placed_at, stack_on(source, [numbered, *rulers[1:]], size), places)


def _runs_of_days(
    values: np.ndarray, scale: DateScale, length: int
) -> tuple[np.ndarray, np.ndarray]:
    """The run that each row is in, and each run's place: midway from its first day to its last."""
    edges = scale.bin_edges(length)
    runs = np.where(np.isnan(values), np.nan, np.searchsorted(edges[1:-1], values, "right"))
    return runs, scale.from_wall_clock(scale.on_wall_clock(edges[:-1]), (length - DAY) // 2)


def _with_strays(
    runs: np.ndarray, places: np.ndarray, x: FramedColumn, margin: float
) -> tuple[np.ndarray, np.ndarray]:
    """The runs, with one more in each margin."""
    runs, scale = runs + 1, x.scale
    runs[x.strays] = np.where(x.values[x.strays] < scale.low, 0, len(places) + 1)
    return runs, np.r_[scale.low - margin * scale.span, places, scale.high + margin * scale.span]


def _placed_at(stacks: RowStacks, places: np.ndarray) -> RowStacks:
    centers = stacks.centers.copy()
    centers[:, 0] = places[np.rint(centers[:, 0]).astype(int)]
    return replace(stacks, centers=centers)


def _moved_to(stacks: RowStacks, values: list[np.ndarray | None], dots: list[float]) -> RowStacks:
    """A stack that is more than a dot from any value is of strays, and stays in its margin."""
    centers = stacks.centers.copy()
    for axis, own in enumerate(values):
        if own is not None:
            at = centers[:, axis]
            nearest = own[np.searchsorted((own[1:] + own[:-1]) / 2, at)]
            centers[:, axis] = np.where(np.abs(nearest - at) > dots[axis], at, nearest)
    return replace(stacks, centers=centers)
