"""The `sort` keyword: orders for the levels of factors, and for the axes of a parallel plot."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from stacking.data.table import typed
from stacking.errors import DataError
from stacking.scales import ScaledColumn, categories
from stacking.stats.ordering import medians_by, order_of

if TYPE_CHECKING:
    from stacking.engine.source import Source

_MOST_CELLS = 20_000_000
_SAMPLED_ROWS = 20_000
_OF_FACTORS = ("levels", "boxmatrix")


def asked(source: "Source", *keys: Hashable) -> Any:
    """What a mapping gives for the first of some columns or roles, if anything."""
    source.sortable.update(map(str, keys))
    sort = source.spec.sort
    named = {str(key): how for key, how in sort.items()} if isinstance(sort, Mapping) else {}
    return next((named[str(key)] for key in keys if str(key) in named), None)


def listed_order(levels: pd.Series, wanted: Sequence[Any], name: str) -> np.ndarray:
    """The levels listed, and then any others: an order drops nothing."""
    first = categories.find_levels(levels, list(wanted), name)
    return pd.unique(np.concatenate([first, np.arange(len(levels))]))


def sorted_levels(
    source: "Source", placed: ScaledColumn, name: Hashable, role: str
) -> ScaledColumn:
    """A placed column with its levels in the order that the spec asks for, or implies."""
    spec, scale = source.spec, placed.scale
    if not isinstance(scale, categories.CategoryScale):
        return placed
    how = asked(source, name, *[role] * (role != "columns"))
    free = not scale.ordered and source.limits(name, role) is None
    if how is None and free and (role in ("x", "y", "given") or spec.kind in _OF_FACTORS):
        default = None if spec.given is None else "median"
        how = spec.sort if isinstance(spec.sort, str) else default
    if how is None or not scale.levels:
        return placed
    if not isinstance(how, str) or how == "none":
        wanted = () if how == "none" else how
        key = ("listed", placed, wanted)
        return source.recall(
            key, lambda: _reordered(placed, listed_order(scale.values, wanted, scale.name))
        )
    response, weights = _response(source), source.weights()
    others = [] if how == "median" and response else _factors(source, name)

    def make() -> ScaledColumn:
        return _reordered(placed, order_of(_two_way(placed, others, response, weights), how))

    return source.recall(("sorted", placed, how, response, weights, others), make)


def sorted_axes(source: "Source", names: list[Hashable]) -> list[Hashable]:
    """Medians are shares of each axis. The other orders bring correlated columns together."""
    how = source.spec.sort if isinstance(source.spec.sort, str) else asked(source, "columns")
    if how is None or how == "none":
        return names
    if not isinstance(how, str):
        return [names[at] for at in listed_order(pd.Series(names, dtype=object), how, "columns")]
    columns = [source.unsorted(name, "columns") for name in names]

    def make() -> np.ndarray:
        rows = np.arange(len(source.frame))
        if len(rows) > _SAMPLED_ROWS:
            rows = np.random.default_rng(0).choice(len(rows), _SAMPLED_ROWS, replace=False)
        shares = pd.DataFrame(np.column_stack([c.scale.share(c.values[rows]) for c in columns]))
        if how != "median":
            shares = ((shares - shares.mean()) / shares.std()).replace([np.inf, -np.inf], np.nan)
        return order_of(shares.to_numpy().T, how)

    return [names[at] for at in source.recall(("axis order", columns, how), make)]


def _reordered(placed: ScaledColumn, order: np.ndarray) -> ScaledColumn:
    scale = placed.scale
    levels = scale.to_data(order)
    ranks = np.append(np.argsort(order), np.nan)
    values = categories.recode(_codes(placed), ranks)
    return ScaledColumn(values, categories.category_scale(scale.name, levels, True), placed.omitted)


def _codes(placed: ScaledColumn) -> np.ndarray:
    return np.nan_to_num(placed.values, nan=-1).astype(np.int32)


def _axes(source: "Source") -> dict[Hashable, ScaledColumn]:
    roles = {
        "z": source.spec.z,
        "y": source.spec.y,
        "x": source.spec.x,
        "response": source.spec.response,
    }
    return {name: source.unsorted(name, role) for role, name in roles.items() if name is not None}


def _response(source: "Source") -> ScaledColumn | None:
    """The numeric axis: z, y or else x. Without one, the response is the count."""
    return next((axis for axis in _axes(source).values() if axis.scale.levels is None), None)


def _factors(source: "Source", but: Hashable) -> list[ScaledColumn]:
    """The plot's other factors: categorical axes, given variables, and classes of colour."""
    from stacking.facets.packets import conditions  # That module is built on Source.

    frame, color = source.frame, source.spec.color
    found = {name: axis for name, axis in _axes(source).items() if axis.scale.levels}
    for name, intervals, *_ in conditions(source.spec.given, source):
        if intervals is None and name in list(frame.columns):
            found[name] = source.unsorted(name, "given", categorical=True)
    if source.spec.response is not None:
        for role in ("rows", "columns"):
            for name in filter(frame.columns.__contains__, getattr(source.spec, role) or ()):
                found[name] = source.unsorted(name, role, categorical=True)
    classed = color in list(frame.columns) and color not in found
    if classed and categories.holds_categories(typed(source.column(color, "color").iloc[:1000])):
        found[color] = source.unsorted(color, "color", categorical=True)
    return [factor for name, factor in found.items() if str(name) != str(but)]


def _two_way(
    placed: ScaledColumn,
    others: list[ScaledColumn],
    response: ScaledColumn | None,
    weights: np.ndarray | None,
) -> np.ndarray:
    """A row for each level, and a column for each combination of the others that occurs."""
    codes, levels = _codes(placed).astype(np.int64), len(placed.scale.levels or ())
    kept = codes >= 0
    for other in others:
        kept &= ~np.isnan(other.values)
    combinations = np.zeros(np.count_nonzero(kept), np.int64)
    for other in others:
        crossed = combinations * len(other.scale.levels or ()) + _codes(other)[kept]
        combinations = pd.factorize(crossed, sort=True)[0]
    width = int(combinations.max(initial=0)) + 1
    if levels * width > _MOST_CELLS:
        raise DataError(
            f'sort: "{placed.scale.name}" by the other factors makes {levels * width:,} cells, '
            f'and the most is {_MOST_CELLS:,}. Give sort="none".'
        )
    cells = codes[kept] * width + combinations
    weights = None if weights is None else np.nan_to_num(weights[kept])
    if response is None:
        return np.bincount(cells, weights, levels * width).reshape(levels, width).astype(float)
    return medians_by(cells, levels * width, response.values[kept], weights).reshape(levels, width)
