"""Stacking placed columns into towers: the step that dot plots, scatter plots and maps share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from stacking.dots import Stacks, separate, stack_columns
from stacking.geometry.pile import Pile
from stacking.geometry.scene import Towers
from stacking.plots.chart import Layer, unit_for
from stacking.plots.source import Source, lost_rows
from stacking.scales import Placed


@dataclass(frozen=True)
class Ruler:
    """Values along one direction of the floor: `low` is at share 0, and `low + span` at 1."""

    values: np.ndarray
    low: float
    span: float
    levels: bool = False

    @classmethod
    def of(cls, placed: Placed) -> "Ruler":
        scale = placed.scale
        return cls(placed.values, scale.low, scale.span, scale.levels is not None)


def stack_on(source: Source, rulers: Sequence[Ruler], size: float) -> Stacks:
    """The stacks of dots `size` wide, with centres in the rulers' own units."""
    spec, weights = source.spec, source.weights()
    columns = [ruler.values for ruler in rulers]
    # Levels are set four dots apart, so that no stack can take in two.
    spans = [1 / (4 * size) if ruler.levels else ruler.span for ruler in rulers]
    how: dict[str, Any] = {
        "spans": spans,
        "weights": weights,
        "method": spec.method,
        "smooth": spec.smooth,
    }

    def make() -> Stacks:
        sweep_rows = spec.method == "wilkinson" and len(rulers) == 2 and rulers[1].levels
        stacks = (_by_level if sweep_rows else stack_columns)(columns, size, **how)
        for axis, ruler in enumerate(rulers):
            if ruler.levels:
                stacks.centers[:, axis] = stacks.centers[:, axis].round()
        return stacks

    stacks = source.recall(("stack", columns, size, how), make)
    if not spec.separate:
        return stacks

    def apart() -> Stacks:
        movable = [not ruler.levels for ruler in rulers]
        centers = separate(stacks.centers, stacks.counts, size, spans=spans, movable=movable)
        return Stacks(centers, stacks.counts, stacks.labels, stacks.method)

    return source.recall(("separate", stacks), apart)


def shares_of(stacks: Stacks, rulers: Sequence[Ruler]) -> np.ndarray:
    return (stacks.centers - [ruler.low for ruler in rulers]) / [ruler.span for ruler in rulers]


def tower_layer(source: Source, stacks: Stacks, feet: np.ndarray) -> Layer:
    weights = source.weights()

    def make() -> Layer:
        rows = len(source.frame) - len(lost_rows(source.lost))
        unit = 1.0 if weights is None else unit_for([stacks.counts], rows)
        shape = Towers(feet, np.round(stacks.counts / unit, 9))
        return Layer(shape, Pile(stacks.labels, stacks.counts, weights), unit)

    return source.recall(("towers", stacks, feet[:1].tolist()), make)


def stack_facts(stacks: Stacks) -> str:
    number = len(stacks.counts)
    return f"{number:,} stack{'s' * (number != 1)} ({stacks.method})"


def _by_level(
    columns: list[np.ndarray],
    size: float,
    spans: list[float],
    weights: np.ndarray | None,
    method: str,
    smooth: bool,
) -> Stacks:
    """A one-dimensional method, run on the rows of each level of the second column."""
    values, levels = columns
    labels = np.full(len(values), -1, np.int32)
    centers, counts = [np.empty((0, 2))], [np.empty(0, np.int64)]
    for level in np.unique(levels[~np.isnan(levels)]):
        rows = np.flatnonzero(levels == level)
        some = None if weights is None else weights[rows]
        row = stack_columns(
            [values[rows]], size, spans=spans[:1], weights=some, method=method, smooth=smooth
        )
        labels[rows] = np.where(row.labels < 0, -1, row.labels + sum(map(len, counts)))
        centers.append(np.column_stack([row.centers, np.full(len(row.counts), level)]))
        counts.append(row.counts)
    return Stacks(np.concatenate(centers), np.concatenate(counts), labels, method)
