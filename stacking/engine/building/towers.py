"""Stacking placed columns into towers: the step that dot plots, scatter plots and maps share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from stacking.algorithms.dots import Stacks, separate
from stacking.engine.chart import Layer, levels_of, unit_for
from stacking.engine.request import Request
from stacking.engine.source import Source
from stacking.scales import ScaledColumn
from stacking.scene import theme
from stacking.scene.items import ROWS, Items
from stacking.scene.marks import Paths, Towers
from stacking.scene.membership import Membership

_SPECK_CELLS = 800


@dataclass(frozen=True)
class Ruler:
    """Values along one direction of the floor: `low` is at share 0, and `low + span` at 1."""

    values: np.ndarray
    low: float
    span: float
    levels: bool = False

    @classmethod
    def of(cls, placed: ScaledColumn) -> "Ruler":
        scale = placed.scale
        return cls(placed.values, scale.low, scale.span, scale.levels is not None)


def stack_on(
    source: Source,
    rulers: Sequence[Ruler],
    size: float,
    items: Items | None = ROWS,
    plain: bool = False,
) -> Stacks:
    """The stacks of dots `size` wide, with centres in the rulers' own units.

    With no `items`, every value counts once. `plain` stacks only merge lines for drawing, so they
    ignore the user's choice of method and are never moved.
    """
    spec, weights = source.spec, source.weights() if items else None
    columns = [ruler.values for ruler in rulers]
    # Levels are set four dots apart, so that no stack can take in two.
    spans = [1 / (4 * size) if ruler.levels else ruler.span for ruler in rulers]
    if items and weights is not None:
        weights = source.recall(("take", weights, items), partial(items.take, weights))
    method, smooth = ("auto", False) if plain else (spec.method, spec.smooth)
    levels = [ruler.levels for ruler in rulers]
    stacks = source.stack(
        Request(columns, size, spans, levels, weights, method, smooth, items is ROWS)
    )
    if plain or not spec.separate:
        return stacks

    def apart() -> Stacks:
        movable = [not ruler.levels for ruler in rulers]
        centers = separate(stacks.centers, stacks.counts, size, spans=spans, movable=movable)
        return Stacks(centers, stacks.counts, stacks.labels, stacks.method)

    return source.recall(("separate", stacks), apart)


def shares_of(stacks: Stacks, rulers: Sequence[Ruler]) -> np.ndarray:
    return (stacks.centers - [ruler.low for ruler in rulers]) / [ruler.span for ruler in rulers]


def membership_of(source: Source, stacks: Stacks, items: Items = ROWS) -> Membership:
    as_classes = source.spec.color is None and source.is_wide
    return source.recall(
        ("pile", stacks.labels, as_classes), lambda: source.membership(stacks, items)
    )


def tower_layer(source: Source, stacks: Stacks, feet: np.ndarray, unit: float = 0.0) -> Layer:
    """`unit` is given where several layers must share one."""
    unit, membership = unit or unit_for(source, [stacks]), membership_of(source, stacks)
    key = ("towers", stacks, membership, unit, feet[:2].tolist())
    return source.recall(
        key, lambda: Layer(Towers.on(feet, levels_of(stacks, unit)), membership, unit)
    )


def stack_facts(*stackings: Stacks) -> str:
    number = sum(len(stacks.counts) for stacks in stackings)
    methods = ", ".join(sorted({stacks.method for stacks in stackings}))
    return f"{number:,} stack{'s' * (number != 1)} ({methods})"


def rug(rulers: Sequence[Ruler], place: Callable[[np.ndarray], np.ndarray]) -> Paths:
    """A mark for each distinct place, to about a pixel. `place` turns shares into segments."""
    cells = [np.floor((r.values - r.low) / r.span * _SPECK_CELLS) for r in rulers]
    key = pd.unique(cells[0] + (cells[1] * (_SPECK_CELLS + 1) if len(cells) > 1 else 0))
    v, u = np.divmod(key[np.isfinite(key)], _SPECK_CELLS + 1)
    return Paths(place((np.column_stack([u, v]) + 0.5) / _SPECK_CELLS), theme.INK, 2.0)


def points_at(shares: np.ndarray) -> np.ndarray:
    return np.stack([shares, shares], axis=1)
