"""The two sides of a boxplot matrix, each of any number of factors, and the cells between them."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from stacking.engine.options.values import names
from stacking.engine.source import Source, only_in
from stacking.errors import DataError
from stacking.scales import Scale, ScaledColumn
from stacking.scales.categories import category_scale
from stacking.scene.marks import Cell, Grid, Strip

MOST_PANELS = 60


@dataclass(frozen=True, eq=False)
class Side:
    """`codes` has each row's level or -1, and `values` each factor's value at every level."""

    name: str
    codes: np.ndarray
    labels: list[str]
    values: dict[str, pd.Series]

    def __len__(self) -> int:
        return len(self.labels)

    def scale(self, step: int = 1) -> Scale:
        return category_scale(self.name, pd.Series(self.labels[::step], dtype=object), True)

    def at(self, levels: np.ndarray) -> dict[str, Any]:
        return {name: each.array.take(levels) for name, each in self.values.items()}


def factor_names(frame: pd.DataFrame, given: Any) -> list[Hashable]:
    """Text such as "a:b" stands for two factors, unless it is a column's own name."""
    known, listed = set(map(str, frame.columns)), list[Hashable]()
    for name in names(given):
        listed += name.split(":") if isinstance(name, str) and name not in known else [name]
    return listed


def factors_of(source: Source, given: Any, role: str, sortable: bool) -> list[ScaledColumn]:
    listed = factor_names(source.frame, given)
    return [source.place(name, role, categorical=True, sortable=sortable) for name in listed]


def side_of(source: Source, factors: Sequence[ScaledColumn]) -> Side:
    """One factor keeps all its levels. Several keep the combinations that occur."""
    return source.step(_crossed, factors, len(source.frame))


def _crossed(factors: Sequence[ScaledColumn], rows: int) -> Side:
    placed = np.ones(rows, bool)
    for factor in factors:
        placed &= ~np.isnan(factor.values)
    own = [factor.values[placed].astype(np.int64) for factor in factors]
    sizes = [len(factor.scale.levels or ()) for factor in factors]
    joint = own[0] if own else np.zeros(placed.sum(), np.int64)
    levels = [np.arange(size) for size in sizes]
    for count, (codes, size) in enumerate(zip(own[1:], sizes[1:], strict=True), 1):
        joint, found = pd.factorize(joint * size + codes, sort=True)
        levels[: count + 1] = [*(each[found // size] for each in levels[:count]), found % size]
    everywhere = np.full(rows, -1)
    everywhere[placed] = joint
    pairs = list(zip((factor.scale for factor in factors), levels, strict=True))
    texts = [[(scale.levels or ())[level] for level in each] for scale, each in pairs]
    return Side(
        " : ".join(scale.name for scale, _ in pairs),
        everywhere,
        [" : ".join(parts) for parts in zip(*texts, strict=True)] or [""],
        {scale.name: scale.to_data(each) for scale, each in pairs},
    )


def measure_of(source: Source) -> ScaledColumn:
    if source.spec.response is None:
        raise DataError("response: name the column of measurements.")
    response = source.place(source.spec.response, "response")
    if response.scale.levels is not None:
        raise DataError(f'response: "{response.scale.name}" holds categories, not measurements.')
    return response


def rows_by_level(
    source: Source, response: ScaledColumn, outer: Side, inner: Side
) -> list[np.ndarray]:
    """For each level of `outer`, the positions of the rows that can be drawn."""
    return source.step(_rows_by_level, response, outer, inner, source.weights(), source.packet)


def _rows_by_level(
    response: ScaledColumn,
    outer: Side,
    inner: Side,
    weights: np.ndarray | None,
    packet: np.ndarray | None,
) -> list[np.ndarray]:
    drawn = ~np.isnan(response.values) & (inner.codes >= 0)
    if weights is not None:
        drawn &= weights > 0
    codes = only_in(packet, np.where(drawn, outer.codes, -1))
    return [np.flatnonzero(codes == level) for level in range(len(outer))]


def check_panels(side: Side) -> None:
    if len(side) > MOST_PANELS:
        raise DataError(
            f'"{side.name}" has {len(side):,} levels, and each needs a panel; at most '
            f"{MOST_PANELS} fit. Transpose the matrix, or choose some levels with limits."
        )


def grid_of(side: Side, layers: int, across: bool = False, ground: tuple = ()) -> Grid | None:
    """A labelled panel for each level, from the top down or else `across`."""
    if not side.values:
        return None
    count, cells = len(side), []
    for level, label in enumerate(side.labels):
        # No bar: it would seem to point at one of the boxes under it.
        strip = Strip(f"{side.name}: {label}" if side.name else label, 0.0, 0.0)
        column, row = (level, 0) if across else (0, count - 1 - level)
        cells.append(Cell(column, row, (strip,), layers, ground))
    return Grid(tuple(cells), *((count, 1) if across else (1, count)))


def labelled(factors: dict[str, Any], numbers: dict[str, Any]) -> dict[str, Any]:
    """The columns of a stack table. A factor gives way if it has the name of one of the numbers."""
    return {f"{n} level" if n in numbers else n: each for n, each in factors.items()} | numbers
