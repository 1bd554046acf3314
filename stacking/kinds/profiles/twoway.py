"""A table read as a two-way layout: its cells, labels and groups, in sorted order."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from stacking.data import table
from stacking.data.added import own_table
from stacking.engine.conditions import conditions
from stacking.engine.sorting import asked, listed_order
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.scales import categories
from stacking.stats.ordering import order_of

_MOST_SIDE = 5000
_MOST_CELLS = 1_000_000
_OTHERS = "other"


@dataclass(frozen=True, eq=False)
class Margin:
    """The rows or the columns, in the order drawn: where each came from, its label and group."""

    name: str
    sources: np.ndarray
    labels: pd.Series
    groups: np.ndarray
    group_names: tuple[str, ...]
    method: str


@dataclass(frozen=True, eq=False)
class TwoWay:
    values: np.ndarray
    rows: Margin
    columns: Margin


class _Order(NamedTuple):
    """The group of each row or column, the names of the groups, and how to sort within them."""

    groups: list[int]
    group_names: tuple[str, ...]
    how: Any


def two_way(source: Source) -> TwoWay:
    spec, labels = source.spec, _labels(source)
    names = _column_names(source, labels.name)
    values = source.step(_cells, source.frame, names, bool(spec.percent))
    if (blank := np.isnan(values).all(axis=1)).any():
        source.omitted["every cell is missing"] = np.flatnonzero(blank)
    row_groups, row_names = _row_groups(source)
    column_groups, column_names = _column_groups(source, names)
    default = spec.sort if isinstance(spec.sort, str) else "mst"
    row_keys = ["rows"] if labels.name is None else [labels.name, "rows"]
    down = _Order(row_groups.tolist(), row_names, asked(source, *row_keys) or default)
    across = _Order(column_groups.tolist(), column_names, asked(source, "columns") or default)
    return source.step(_sorted, values, labels, names, down, across)


def _sorted(
    values: np.ndarray, labels: pd.Series, names: list[Hashable], down: _Order, across: _Order
) -> TwoWay:
    kept = np.flatnonzero(~np.isnan(values).all(axis=1))
    rows = _margin(values, kept, labels, down)
    headings = pd.Series(names, dtype=object).infer_objects()
    columns = _margin(values[kept].T, np.arange(len(names)), headings, across)
    return TwoWay(values[np.ix_(rows.sources, columns.sources)], rows, columns)


def _margin(values: np.ndarray, kept: np.ndarray, labels: pd.Series, asked_for: _Order) -> Margin:
    groups, how = np.array(asked_for.groups, int), asked_for.how
    name = "" if labels.name is None else str(labels.name)
    if isinstance(how, str):
        order = kept[order_of(values[kept], how, groups[kept])]
    else:
        codes, levels = pd.factorize(labels, use_na_sentinel=False)
        ranks = np.argsort(listed_order(pd.Series(levels), how, name or "sort"))
        order, how = kept[np.lexsort((ranks[codes][kept], groups[kept]))], "none"
    shown = labels.iloc[order].reset_index(drop=True)
    return Margin(name, order, shown, groups[order], asked_for.group_names, how)


def _labels(source: Source) -> pd.Series:
    """The column asked for, an index that means something, or else the first text column."""
    frame, spec, index = source.frame, source.spec, source.frame.index
    if spec.label is not None:
        return source.column(spec.label, "label")
    if isinstance(index, pd.MultiIndex):
        return source.step(_index_labels, frame)
    if index.name is None and index.dtype.kind in "iu":
        grouping = _grouping(source)
        for name, series in own_table(frame).items():
            if str(name) not in grouping and table.typed(series).dtype.kind not in "iufb":
                return source.column(name, "label")
    return source.step(_index_labels, frame)


def _index_labels(frame: pd.DataFrame) -> pd.Series:
    if not isinstance(frame.index, pd.MultiIndex):
        return pd.Series(frame.index)
    return pd.Series([", ".join(map(table.format_value, key)) for key in frame.index], dtype=object)


def _grouping(source: Source) -> set[str]:
    spec = source.spec
    names = (spec.by, *(condition[0] for condition in conditions(source)))
    return {str(name) for name in names if name is not None}


def _column_names(source: Source, label: Hashable) -> list[Hashable]:
    frame, spec = source.frame, source.spec
    if spec.columns:
        names = list(dict.fromkeys(n for c in spec.columns for n in source.names(c, "columns")))
    else:
        taken = _grouping(source) | {str(n) for n in (label, spec.color) if n is not None}
        numeric = (
            name for name, own in own_table(frame).items() if table.typed(own).dtype.kind in "iufb"
        )
        names = [name for name in numeric if str(name) not in taken]
    if not names:
        raise DataError("profiles needs columns of numbers. Pivot a long table first.")
    if max(len(frame), len(names)) > _MOST_SIDE or len(frame) * len(names) > _MOST_CELLS:
        raise DataError(
            f"profiles draws up to {_MOST_SIDE:,} rows or columns and {_MOST_CELLS:,} cells, "
            f"not {len(frame):,} by {len(names):,}. Aggregate the table first."
        )
    if not _are_labels(frame, names):
        return [source.column(name, "columns").name for name in names]
    source.usage.columns += names
    return names


def _are_labels(frame: pd.DataFrame, names: list[Hashable]) -> bool:
    """Whether `frame[name]` finds each. Looking all up by their text is slow in a wide table."""
    return frame.columns.is_unique and all(name in frame.columns for name in names)


def _cells(frame: pd.DataFrame, names: list[Hashable], percent: bool) -> np.ndarray:
    plain = _are_labels(frame, names)
    columns = [frame[name] if plain else table.column(frame, name, "columns") for name in names]
    typed = [table.typed(column) for column in columns]
    for column in typed:
        if column.dtype.kind not in "iufb":
            why = table.why_not_numbers(column)
            raise DataError(f'profiles needs numbers in "{column.name}", but {why}.')
    values = np.column_stack([column.to_numpy(float, na_value=np.nan) for column in typed])

    def refuse(faulty: np.ndarray, why: str) -> None:
        for row, at in np.argwhere(faulty)[:1]:
            label = table.format_value(columns[at].index[row])
            raise DataError(f'"{columns[at].name}" is {values[row, at]:g} in row {label}: {why}.')

    refuse(np.abs(values) > 1e300, "no bar can be that long")
    if not percent:
        return values
    refuse(values < 0, "percent needs values of zero or more")
    totals = np.nansum(values, axis=1, keepdims=True)
    return values / np.where(totals > 0, totals, 1) * 100


def _row_groups(source: Source) -> tuple[np.ndarray, tuple[str, ...]]:
    if source.spec.by is None:
        return np.zeros(len(source.frame), int), ()
    placed = source.place(source.spec.by, "by", omit=False, categorical=True)
    if source.limits(source.spec.by, "by") is not None:
        raise DataError("limits does not apply to profiles. Filter the table instead.")
    levels = placed.scale.levels or ()
    return np.nan_to_num(placed.values, nan=len(levels)).astype(int), (*levels, "missing")


def _column_groups(source: Source, names: list[Hashable]) -> tuple[np.ndarray, tuple[str, ...]]:
    groups = source.spec.groups
    if not groups:
        return np.zeros(len(names), int), ()
    if not isinstance(groups, Mapping):
        raise DataError('groups must map names to columns, as in {"forest": ["oak", "pine"]}.')
    codes, known = np.full(len(names), len(groups)), pd.Series(names, dtype=object)
    for code, (group, members) in enumerate(groups.items()):
        listed = [members] if np.ndim(members) == 0 else list(members)
        wanted = [name for each in listed for name in source.names(each, "groups")]
        found = categories.find_levels(known, wanted, "columns")
        for at in found[codes[found] < code][:1]:
            raise DataError(f'groups: "{names[at]}" is in "{group}" and in another group.')
        codes[found] = code
    return codes, (*map(str, groups), _OTHERS)
