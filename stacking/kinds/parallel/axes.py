"""The columns of a parallel plot, each on its own axis."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from stacking.algorithms.dots import Stacks
from stacking.engine.building.margins import in_margins
from stacking.engine.building.towers import Ruler, stack_on
from stacking.engine.chart import AxisBounds
from stacking.engine.columns import omitted_rows
from stacking.engine.source import Source
from stacking.kinds.parallel.bounds import bounds_of
from stacking.kinds.parallel.order import axis_names
from stacking.kinds.parallel.strays import MARGIN, STACKED_MARGIN, Margins, margins_of
from stacking.scales import Scale, ScaledColumn
from stacking.scales.strays import FramedColumn
from stacking.scene.marks import ParallelAxis

SLOT = -0.1
"""The v at which missing values are drawn."""
_STACKED_SLOT = -2.5
"""The share at which they are stacked: beyond the reach of any dot, and of any real value."""


@dataclass(frozen=True)
class Axis:
    """`ranks` gives each level its place from front to rear, for a categorical column."""

    ruler: Ruler
    mark: ParallelAxis
    column: ScaledColumn
    ranks: np.ndarray | None
    margins: Margins | None = None

    def v(self, centers: np.ndarray, slotted: bool = True) -> np.ndarray:
        """Where stacks with these centres are drawn, or values that are not `slotted`."""
        missing = self._missing(centers) & slotted
        if self.ranks is not None:
            centers = self.ranks[np.where(missing, 0, centers).astype(int)]
        shares = self.column.scale.share(centers)
        if self.margins and slotted:
            shares = shares.clip(-MARGIN, 1 + MARGIN)
        elif self.margins:
            shares = self.margins.drawn(shares)
        return np.where(missing, SLOT, 1 - shares if self.mark.flipped else shares)

    def v_of(self, value: Any) -> float:
        v = self.v(np.array([self.column.scale.from_data(value)]), slotted=False)
        return max(float(v[0]), SLOT / 2)

    def values(self, centers: np.ndarray) -> pd.Series:
        """Those centres in the column's own type."""
        known = np.flatnonzero(~self._missing(centers))
        for side, typical in self.margins.typical.items() if self.margins else ():
            centers = np.where(self.beyond(centers, side), typical, centers)
        values = self.column.scale.to_data(centers[known]).set_axis(known)
        return values.reindex(range(len(centers)))

    def beyond(self, centers: np.ndarray, side: int) -> np.ndarray:
        """A mask of the stacks of strays past the low (-1) or high (1) end."""
        if self.margins is None:
            return np.zeros(len(centers), bool)
        return self.margins.holds(self.column.scale.share(centers), side)

    def _missing(self, centers: np.ndarray) -> np.ndarray:
        return self.column.scale.share(centers) < _STACKED_SLOT / 2


@dataclass(frozen=True, eq=False)
class Axes:
    """The `BrushableAxes` of a chart."""

    columns: tuple[Hashable, ...]
    shown: list[Axis]

    def v_of(self, axis: int, value: Any) -> float:
        return self.shown[axis].v_of(value)

    def bounds(self, axis: int) -> AxisBounds:
        return bounds_of(self.shown[axis])

    def between(self, axis: int, low: float, high: float) -> np.ndarray:
        own = self.shown[axis]
        known = ~np.isnan(own.ruler.values)
        v = own.v(np.where(known, own.ruler.values, 0))
        if isinstance(own.column, FramedColumn):
            v[own.column.strays] = own.v(own.column.values[own.column.strays], slotted=False)
        return known & (v >= min(low, high) - 1e-12) & (v <= max(low, high) + 1e-12)


def axes_of(source: Source) -> Axes:
    """A missing value goes to its axis's slot. Any other fault omits the row from every axis."""
    step = source.step
    source.weights()
    order, names = axis_names(source)
    columns = [source.place(name, "columns", omit=False, fit=True) for name in names]
    absent = [column.omitted.get(f'missing "{column.scale.name}"') for column in columns]
    faults = {
        why: rows
        for column, missing in zip(columns, absent, strict=True)
        for why, rows in column.omitted.items()
        if rows is not missing
    }
    source.omitted |= faults
    dropped = step(omitted_rows, dict(sorted(faults.items())))
    left_out = step(omitted_rows, source.omitted)

    shown = []
    for index, (name, column, missing) in enumerate(zip(names, columns, absent, strict=True)):
        moved = in_margins(source, column, STACKED_MARGIN)
        ruler = replace(Ruler.of(column), values=step(_slotted, moved, missing, dropped))
        margins = step(margins_of, column) if isinstance(column, FramedColumn) else None
        scale, ranks = column.scale, None
        if scale.levels and not scale.ordered:
            ranks = step(_ranks_as_numbers, scale)
            if ranks is None or not source.choose("numbered_levels", True, first=False):
                totals = stack_on(source.through(source.backend.whole), [ruler], 0.01, plain=True)
                ranks = step(_ranks, totals, len(scale.levels))
            scale = replace(scale, levels=tuple(scale.levels[at] for at in np.argsort(ranks)))
        flipped = str(name) in map(str, source.spec.flip)
        has_slot = missing is not None and not np.isin(missing, left_out).all()
        mark = ParallelAxis(index / (len(names) - 1), scale, flipped, SLOT if has_slot else None)
        shown.append(Axis(ruler, mark, column, ranks, margins))
    return Axes(tuple(order), shown)


def _slotted(column: ScaledColumn, missing: np.ndarray | None, dropped: np.ndarray) -> np.ndarray:
    """The values with missing ones in their slot, and without rows that any axis has omitted."""
    if missing is None and not len(dropped):
        return column.values
    values = column.values.copy()
    if missing is not None:
        slot = column.scale.low + _STACKED_SLOT * column.scale.span
        values[missing] = slot if column.scale.levels is None else np.floor(slot)
    values[dropped] = np.nan
    return values


def _ranks_as_numbers(scale: Scale) -> np.ndarray | None:
    """Levels that are all numbers, or numbers written out, go from least to greatest."""
    written = [label.replace("−", "-").replace(",", "") for label in scale.levels or ()]
    numbers = pd.to_numeric(pd.Series(written), errors="coerce").to_numpy(float)
    return None if np.isnan(numbers).any() else np.argsort(np.argsort(numbers, kind="stable"))


def _ranks(by_level: Stacks, levels: int) -> np.ndarray:
    """Heavy levels go to the rear, where their tall stacks hide nothing."""
    known = by_level.centers[:, 0] >= 0
    totals = np.bincount(by_level.centers[known, 0].astype(int), by_level.counts[known], levels)
    return np.argsort(np.argsort(totals, kind="stable"))
