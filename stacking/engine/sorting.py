"""The `sort` keyword: orders for the levels of factors."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from stacking.blocks import for_each_row
from stacking.data.table import typed
from stacking.engine.columns import ColumnReader
from stacking.engine.conditions import conditions
from stacking.errors import DataError
from stacking.scales import ScaledColumn, categories
from stacking.stats.ordering import medians_by, order_of

_MOST_CELLS = 20_000_000


def asked(reader: ColumnReader, *keys: Hashable) -> Any:
    """What a `sort` mapping gives for the first of some columns or roles, if anything."""
    reader.usage.sortable.update(map(str, keys))
    sort = reader.spec.sort
    named = {str(key): how for key, how in sort.items()} if isinstance(sort, Mapping) else {}
    return next((named[str(key)] for key in keys if str(key) in named), None)


def listed_order(levels: pd.Series, wanted: Sequence[Any], name: str) -> np.ndarray:
    """The levels listed, and then any others: an order drops nothing."""
    first = categories.find_levels(levels, list(wanted), name)
    return pd.unique(np.concatenate([first, np.arange(len(levels))]))


def sorted_levels(
    reader: ColumnReader,
    placed: ScaledColumn,
    name: Hashable,
    role: str,
    sortable: bool,
    known_order: Callable[[Hashable, str], np.ndarray | None] | None = None,
) -> ScaledColumn:
    """A column with its levels in the order that the spec asks for, or implies.

    `known_order` gives that of the whole table, where the reader has only part of it.
    """
    spec, scale = reader.spec, placed.scale
    if not isinstance(scale, categories.CategoryScale):
        return placed
    how = asked(reader, name) if role == "columns" else asked(reader, name, role)
    free = not scale.ordered and reader.limits(name, role) is None
    if how is None and free and (sortable or role in ("x", "y", "given")):
        default = None if spec.given is None else "median"
        how = spec.sort if isinstance(spec.sort, str) else default
    if how is None or not scale.levels:
        return placed
    if not isinstance(how, str) or how == "none":
        return reader.step(_as_listed, placed, scale.values, () if how == "none" else how)
    if known_order and (order := known_order(name, role)) is not None:
        return reader.step(_reordered, placed, order) if len(order) else placed
    response, weights = response_of(reader), reader.weights()
    others = [] if how == "median" and response else factors_of(reader, name)
    return reader.step(_by_method, placed, how, others, response, weights)


def _as_listed(placed: ScaledColumn, levels: pd.Series, wanted: Sequence[Any]) -> ScaledColumn:
    return _reordered(placed, listed_order(levels, wanted, placed.scale.name))


def _by_method(
    placed: ScaledColumn,
    method: str,
    others: list[ScaledColumn],
    response: ScaledColumn | None,
    weights: np.ndarray | None,
) -> ScaledColumn:
    return _reordered(placed, order_of(_two_way(placed, others, response, weights), method))


def _reordered(placed: ScaledColumn, order: np.ndarray) -> ScaledColumn:
    scale = placed.scale
    levels = scale.to_data(order)
    ranks = np.append(np.argsort(order), np.nan)
    values = categories.recode(codes_of(placed), ranks)
    return ScaledColumn(values, categories.category_scale(scale.name, levels, True), placed.omitted)


def codes_of(placed: ScaledColumn) -> np.ndarray:
    return for_each_row(lambda some: np.fmax(some, -1), np.int32, placed.values)


def _axes(reader: ColumnReader) -> dict[Hashable, ScaledColumn]:
    names = {role: reader.spec.get(role) for role in ("z", "y", "x", "response")}
    return {name: reader.unsorted(name, role) for role, name in names.items() if name is not None}


def response_of(reader: ColumnReader) -> ScaledColumn | None:
    """The numeric axis: z, y or else x. Without one, the response is the count."""
    return next((axis for axis in _axes(reader).values() if axis.scale.levels is None), None)


def factors_of(reader: ColumnReader, but: Hashable) -> list[ScaledColumn]:
    """The plot's other factors: categorical axes, given variables, and classes of colour."""
    frame, spec = reader.frame, reader.spec
    found = {name: axis for name, axis in _axes(reader).items() if axis.scale.levels}
    for name, intervals in conditions(reader):
        if intervals is None and name in list(frame.columns):
            found[name] = reader.unsorted(name, "given", categorical=True)
    if spec.get("response") is not None:
        for role in ("rows", "columns"):
            for name in filter(frame.columns.__contains__, spec.get(role) or ()):
                found[name] = reader.unsorted(name, role, categorical=True)
    color = spec.color
    classed = color in list(frame.columns) and color not in found
    if classed and categories.holds_categories(typed(reader.column(color, "color").iloc[:1000])):
        found[color] = reader.unsorted(color, "color", categorical=True)
    return [factor for name, factor in found.items() if str(name) != str(but)]


def _two_way(
    placed: ScaledColumn,
    others: list[ScaledColumn],
    response: ScaledColumn | None,
    weights: np.ndarray | None,
) -> np.ndarray:
    """A row for each level, and a column for each combination of the others that occurs."""
    levels = len(placed.scale.levels or ())
    if response and not others:
        return medians_by(codes_of(placed), levels, response.values, weights)[:, None]
    codes = codes_of(placed).astype(np.int64)
    kept = codes >= 0
    for other in others:
        kept &= ~np.isnan(other.values)
    combinations = np.zeros(np.count_nonzero(kept), np.int64)
    for other in others:
        crossed = combinations * len(other.scale.levels or ()) + codes_of(other)[kept]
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
