"""Stacking scaled columns into towers: what dot plots, scatter plots and maps have in common."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from stacking.algorithms.dots import separate
from stacking.engine import wide
from stacking.engine.backend import RowStacks
from stacking.engine.building.method import with_chosen_method
from stacking.engine.chart import Layer
from stacking.engine.heights import levels_of, unit_for
from stacking.engine.request import Request
from stacking.engine.source import Source
from stacking.scales import ScaledColumn
from stacking.scene import theme
from stacking.scene.items import ROWS, Items
from stacking.scene.marks import Paths, Towers
from stacking.scene.membership import Membership

_RUG_CELLS = 800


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
    request = _request(source, rulers, size, items, weighted, plain)
    return _stacked(source, [request], items, plain, may_even)[0]


def stack_each(
    source: Source, groups: Sequence[Sequence[Ruler]], size: float, *, plain: bool = False
) -> list[RowStacks]:
    """`stack_on` for each group of rulers. If any of them needs even stacks, all get them."""
    requests = [_request(source, rulers, size, ROWS, True, plain) for rulers in groups]
    return _stacked(source, requests, ROWS, plain, True)


def _request(
    source: Source, rulers: Sequence[Ruler], size: float, items: Items, weighted: bool, plain: bool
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
    )


def _stacked(
    source: Source, requests: list[Request], items: Items, plain: bool, may_even: bool
) -> list[RowStacks]:
    if may_even and requests[0].method == "auto":
        requests = with_chosen_method(source, requests, items)
    found = [source.backend.stack(request, items) for request in requests]
    if plain or not source.spec.separate:
        return found
    return [source.step(_separated, *pair) for pair in zip(found, requests, strict=True)]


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


def rug(rulers: Sequence[Ruler], place: Callable[[np.ndarray], np.ndarray]) -> Paths:
    """A mark for each distinct place, to about a pixel. `place` turns shares into segments."""
    cells = [np.floor((r.values - r.low) / r.span * _RUG_CELLS) for r in rulers]
    cells = [np.where((each < 0) | (each > _RUG_CELLS), np.nan, each) for each in cells]
    key = pd.unique(cells[0] + (cells[1] * (_RUG_CELLS + 1) if len(cells) > 1 else 0))
    v, u = np.divmod(key[np.isfinite(key)], _RUG_CELLS + 1)
    return Paths(place((np.column_stack([u, v]) + 0.5) / _RUG_CELLS), theme.INK, 2.0)


def points_at(shares: np.ndarray) -> np.ndarray:
    return np.stack([shares, shares], axis=1)


def _for_items(weights: np.ndarray, items: Items) -> np.ndarray:
    return items.take(weights)


def _separated(stacks: RowStacks, request: Request) -> RowStacks:
    movable = [not levels for levels in request.levels]
    centers = separate(
        stacks.centers, stacks.counts, request.size, spans=request.spans, movable=movable
    )
    return replace(stacks, centers=centers)


def _with_membership(stacks: RowStacks, membership: Membership) -> RowStacks:
    return replace(stacks, membership=membership)


def _towers(stacks: RowStacks, feet: np.ndarray, unit: float) -> Layer:
    return Layer(Towers.on(feet, levels_of(stacks, unit)), stacks.membership, unit)
