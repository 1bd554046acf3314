"""The columns of a parallel plot, each on its own axis."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from stacking.data.table import typed
from stacking.engine.building.towers import Ruler, stack_on
from stacking.engine.options.spec import names as names_of
from stacking.engine.sorting import asked, sorted_axes
from stacking.engine.source import Source, omitted_rows
from stacking.errors import DataError, suggest
from stacking.scales import ScaledColumn
from stacking.scene.marks import ParallelAxis

MOST_AXES = 200
SLOT = -0.1
"""The v at which missing values are drawn."""
_STACKED_SLOT = -2.5
"""The share at which they are stacked: beyond the reach of any dot, and of any real value."""
_MOST_DEFAULT_LEVELS = 40


@dataclass(frozen=True, eq=False)
class Axis:
    """`ranks` gives each level its place from front to rear, for a categorical column."""

    name: Hashable
    ruler: Ruler
    parallel_axis: ParallelAxis
    placed: ScaledColumn
    ranks: np.ndarray | None

    def v(self, centers: np.ndarray, slotted: bool = True) -> np.ndarray:
        """Where stacks with these centres are drawn."""
        missing = self._missing(centers) & slotted
        if self.ranks is not None:
            centers = self.ranks[np.where(missing, 0, centers).astype(int)]
        shares = self.placed.scale.share(centers)
        return np.where(missing, SLOT, 1 - shares if self.parallel_axis.flipped else shares)

    def values(self, centers: np.ndarray) -> pd.Series:
        """Those centres in the column's own type."""
        known = np.flatnonzero(~self._missing(centers))
        values = self.placed.scale.to_data(centers[known]).set_axis(known)
        return values.reindex(range(len(centers)))

    def _missing(self, centers: np.ndarray) -> np.ndarray:
        return self.placed.scale.share(centers) < _STACKED_SLOT / 2


def axis_order(frame: pd.DataFrame, columns: tuple | None, weight: Hashable) -> list[Hashable]:
    """The columns asked for. By default that is all but the weight and text such as names."""
    if columns is not None:
        listed = len(columns) == 1 and columns[0] not in frame and "," in str(columns[0])
        return [*str(columns[0]).split(",")] if listed else list(columns)

    def is_free_text(series: pd.Series) -> bool:
        if typed(series.iloc[:1000]).dtype.kind != "O" or series.dtype == "category":
            return False
        return series.iloc[:100_000].astype(str).nunique() > _MOST_DEFAULT_LEVELS

    return [
        name
        for name, series in frame.items()
        if name not in names_of(weight) and not is_free_text(series)
    ]


def axes_of(source: Source) -> tuple[list[Hashable], list[Axis]]:
    """The names of all the axes in order, and those that are not hidden."""
    spec = source.spec
    source.weights()
    key = ("order", spec.columns, spec.weight)
    order = source.recall(key, lambda: axis_order(source.frame, spec.columns, spec.weight))
    known = [str(name) for name in order]
    for option in ("flip", "hide"):
        for name in getattr(spec, option):
            if str(name) not in known:
                raise DataError(
                    f'{option}: "{name}" is not an axis. {suggest(name, known, "axes")}'
                )
    for name in spec.hide:  # A hidden axis keeps its scale options for when it is back.
        source.column(name, "hide"), source.is_log(name), source.limits(name, "columns")
        asked(source, name)
    names = [name for name in order if str(name) not in map(str, spec.hide)]
    if not 2 <= len(names) <= MOST_AXES:
        raise DataError(f"A parallel plot needs 2 to {MOST_AXES} columns, not {len(names):,}.")
    names = sorted_axes(source, names)
    shown = iter(names)
    order = [next(shown) if name in names else name for name in order]

    columns = [source.place(name, "columns", lose=False) for name in names]
    absent = [column.omitted.get(f'missing "{column.scale.name}"') for column in columns]
    faults = {
        why: rows
        for column, missing in zip(columns, absent, strict=True)
        for why, rows in column.omitted.items()
        if rows is not missing
    }
    source.omitted |= faults
    dropped = source.recall(
        ("dropped", [faults[why] for why in sorted(faults)]), lambda: omitted_rows(faults)
    )
    left_out = source.recall(("left out", source.omitted), lambda: omitted_rows(source.omitted))

    def axis(index: int) -> Axis:
        column, missing = columns[index], absent[index]
        values = source.recall(
            ("slot", column, dropped), lambda: _slotted(column, missing, dropped)
        )
        ruler = replace(Ruler.of(column), values=values)
        ranks = _ranks(source, column, ruler)
        scale = column.scale
        if ranks is not None and scale.levels:
            scale = replace(scale, levels=tuple(scale.levels[at] for at in np.argsort(ranks)))
        flipped = str(names[index]) in map(str, spec.flip)
        slotted = missing is not None and not np.isin(missing, left_out).all()
        parallel_axis = ParallelAxis(
            index / (len(names) - 1), scale, flipped, SLOT if slotted else None
        )
        return Axis(names[index], ruler, parallel_axis, column, ranks)

    return order, [axis(index) for index in range(len(names))]


def _slotted(column: ScaledColumn, missing: np.ndarray | None, dropped: np.ndarray) -> np.ndarray:
    """The values with missing ones in their slot, and without rows that any axis has lost."""
    if missing is None and not len(dropped):
        return column.values
    values = column.values.copy()
    if missing is not None:
        slot = column.scale.low + _STACKED_SLOT * column.scale.span
        values[missing] = slot if column.scale.levels is None else np.floor(slot)
    values[dropped] = np.nan
    return values


def _ranks(source: Source, column: ScaledColumn, ruler: Ruler) -> np.ndarray | None:
    """Heavy levels go to the rear, where their tall stacks hide nothing."""
    levels = column.scale.levels
    if not levels or column.scale.ordered:
        return None
    stacks = stack_on(source.whole, [ruler], 0.01, plain=True)
    known = stacks.centers[:, 0] >= 0
    totals = np.bincount(stacks.centers[known, 0].astype(int), stacks.counts[known], len(levels))
    return np.argsort(np.argsort(totals, kind="stable"))
