"""Stacking scaled columns into towers: what dot plots, scatter plots and maps have in common."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pandas as pd

from stacking.algorithms.dots import Stacks, separate
from stacking.engine import wide
from stacking.engine.backend import RowStacks
from stacking.engine.building.method import with_chosen_method
from stacking.engine.chart import Layer
from stacking.engine.heights import levels_of, unit_for
from stacking.engine.request import PAVED, Request
from stacking.engine.source import Source
from stacking.scales import ScaledColumn
from stacking.scene import theme
from stacking.scene.items import ROWS, Items
from stacking.scene.marks import Box, Paths, Towers
from stacking.scene.membership import Membership

_RUG_CELLS = 800

S = TypeVar("S", bound=Stacks)


@dataclass(frozen=True)
class Ruler:
    """Values along one direction of the floor: `low` is at share 0, and `low + span` at 1."""

    name: Hashable
    values: np.ndarray
    low: float
    span: float
    levels: bool = False

    @classmethod
    def of(cls, column: ScaledColumn) -> "Ruler":
        scale = column.scale
        return cls(scale.name, column.values, scale.low, scale.span, scale.levels is not None)


def stack_on(
    source: Source,
    rulers: Sequence[Ruler],
    size: float,
    items: Items = ROWS,
    *,
    weighted: bool = True,
    plain: bool = False,
    may_even: bool = True,
) -> RowStacks:
    """The stacks of dots `size` wide, with centres in the rulers' own units.

    Unless they are `weighted`, the items count once each. `plain` stacks only merge lines for
    drawing, so they ignore the user's choice of method and are never moved. Unless it `may_even`
    them, "auto" keeps to the paper's algorithm.
    """
    request = request_for(source, rulers, size, items, weighted=weighted, plain=plain)
    return _stacked(source, [request], items, plain, may_even)[0]


def stack_each(
    source: Source, groups: Sequence[Sequence[Ruler]], size: float, *, plain: bool = False
) -> list[RowStacks]:
    """`stack_on` for each group of rulers. If any of them needs even stacks, all get them."""
    requests = [request_for(source, rulers, size, ROWS, plain=plain) for rulers in groups]
    return _stacked(source, requests, ROWS, plain, True)


def request_for(
    source: Source,
    rulers: Sequence[Ruler],
    size: float,
    items: Items,
    *,
    weighted: bool = True,
    plain: bool = False,
) -> Request:
    spec, weights = source.spec, source.weights() if weighted else None
    return Request(
        names=tuple(ruler.name for ruler in rulers),
        columns=tuple(ruler.values for ruler in rulers),
        levels=tuple(ruler.levels for ruler in rulers),
        # Levels are set four dots apart, so that no stack can take in two.
        spans=tuple(1 / (4 * size) if ruler.levels else ruler.span for ruler in rulers),
        size=size,
        weights=None if weights is None else source.step(_for_items, weights, items),
        method="auto" if plain else spec.method,
        smooth=not plain and bool(spec.get("smooth")),
        paved=len(rulers) == 2 and source.choose(PAVED, True, first=False) is True,
    )


def _stacked(
    source: Source, requests: list[Request], items: Items, plain: bool, may_even: bool
) -> list[RowStacks]:
    if may_even and requests[0].method == "auto":
        requests = with_chosen_method(source, requests, items)
    found = [source.backend.stack(request, items) for request in requests]
    if plain or not source.spec.separate:
        return found
    return [
        source.step(separated, each, request) for each, request in zip(found, requests, strict=True)
    ]


def with_weights_as_classes(source: Source, stacks: RowStacks) -> RowStacks:
    """If there are several weight columns and no other colours, each becomes a class of dots."""
    parts = source.weight_parts()
    if parts is None or source.spec.color is not None or source.spec.per is not None:
        return stacks
    membership = source.step(wide.membership_by_part, stacks.membership, parts)
    return source.step(_with_membership, stacks, membership)


def shares_of(stacks: RowStacks, rulers: Sequence[Ruler]) -> np.ndarray:
    return (stacks.centers - [ruler.low for ruler in rulers]) / [ruler.span for ruler in rulers]


def tower_layer(source: Source, stacks: RowStacks, feet: np.ndarray, unit: float = 0.0) -> Layer:
    """`unit` is given where several layers must share one."""
    return source.step(_towers, stacks, feet, unit or unit_for(source, [stacks]))


def rug(
    rulers: Sequence[Ruler],
    place: Callable[[np.ndarray], np.ndarray],
    box: Box = (0.0, 0.0, 1.0, 1.0),
    cells: int = _RUG_CELLS,
) -> Paths:
    """A mark for each distinct place in a box of the floor, to one of its `cells` a side.

    `place` turns shares into segments.
    """
    low, size = np.array(box[:2]), np.subtract(box[2:], box[:2])
    found = [
        np.floor(((ruler.values - ruler.low) / ruler.span - low[axis]) / size[axis] * cells)
        for axis, ruler in enumerate(rulers)
    ]
    found = [np.where((each < 0) | (each > cells), np.nan, each) for each in found]
    key = pd.unique(found[0] + (found[1] * (cells + 1) if len(found) > 1 else 0))
    v, u = np.divmod(key[np.isfinite(key)], cells + 1)
    return Paths(place(low + (np.column_stack([u, v]) + 0.5) / cells * size), theme.INK, 2.0)


def rug_of_drawn(
    source: Source, make: Callable[..., Paths], rulers: Sequence[Ruler], *more: object
) -> Paths:
    """`make(rulers, *more)`, for just the rows that the source draws."""
    return source.step(make, source.step(_of_rows, rulers, source.packet), *more)


def _of_rows(rulers: Sequence[Ruler], rows: np.ndarray | None) -> list[Ruler]:
    return [each if rows is None else replace(each, values=each.values[rows]) for each in rulers]


def rug_grid(source: Source, whole: Box = (0.0, 0.0, 1.0, 1.0)) -> tuple[Box, int]:
    """The box and the cells for a `rug` that is true to about a pixel."""
    sight = source.spec.sight
    return (sight.box, 3 * _RUG_CELLS) if sight else (whole, _RUG_CELLS)


def points_at(shares: np.ndarray) -> np.ndarray:
    return np.stack([shares, shares], axis=1)


def _for_items(weights: np.ndarray, items: Items) -> np.ndarray:
    return items.take(weights)


def separated(stacks: S, request: Request) -> S:
    movable = [not levels for levels in request.levels]
    centers = separate(
        stacks.centers, stacks.counts, request.size, spans=request.spans, movable=movable
    )
    return replace(stacks, centers=centers)


def _with_membership(stacks: RowStacks, membership: Membership) -> RowStacks:
    return replace(stacks, membership=membership)


def _towers(stacks: RowStacks, feet: np.ndarray, unit: float) -> Layer:
    return Layer(Towers.on(feet, levels_of(stacks, unit)), stacks.membership, unit)
