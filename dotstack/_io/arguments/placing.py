"""The columns that place the rows, in a call that has no table or names none of its columns."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from dotstack._io.arguments.naming import NewColumns
from dotstack._io.arguments.reading import column_options, holds_values, with_names
from dotstack._io.native import note_native
from stacking.backends import is_partitioned
from stacking.data.added import own_table
from stacking.data.arrays import as_series, is_lazy, is_one_column, is_plain_list
from stacking.engine.options import Kind, Option, options_of
from stacking.errors import DataError

_LISTED = 12


class Made(NamedTuple):
    """A table made of arrays, the keywords that name them, and the array that has its index."""

    frame: pd.DataFrame
    keywords: dict[str, Any]
    origin: Any


def placed_by_arrays(data: Any, kind: Kind, keywords: Mapping[str, Any]) -> Made | None:
    """The table of `dots(xs, ys)`, `dots(values)` or `dots(x=xs)`. None if `data` is a table."""
    options = column_options(kind)
    placing = [options[name] for name in options_of(kind.arguments) if name in options]
    if data is None:
        given = dict(keywords)
        placing = placing or [each for name, each in options.items() if name in kind.own]
    elif placing and _is_first_column(data, kind, placing, keywords):
        given = _shifted(data, kind, placing, keywords)
    else:
        return None

    found: list[tuple[Any, str, int | None]] = []
    for option in placing:
        value = given.get(option.name)
        if value is data is not None:
            found.append((data, option.name, None))
            continue
        with_names(option, value, pd.DataFrame(), None, lambda *array: found.append(array))
    if not found:
        raise DataError(f"{kind.name} needs a table as data, or else arrays as its columns.")
    frame, names, origin = table_of_arrays(found, "value" if kind.required else "")
    for (_, argument, place), name in zip(found, names, strict=True):
        if place is None:
            given[argument] = name
        else:
            listed = given[argument]
            given[argument] = list(listed if is_plain_list(listed) else listed.T)
            given[argument][place] = name
    _check_required(kind, given, frame)
    return Made(frame, given, origin)


def table_of_arrays(
    found: list[tuple[Any, str, int | None]], lone_name: str
) -> tuple[pd.DataFrame, list[Any], Any]:
    """From arrays, each with its argument and its place in that: a frame, their names in it, and
    the array whose index it has. One array with no name is called `lone_name`, if that is given.
    """
    columns = [as_series(values, argument) for values, argument, _ in found]
    for column, (_, argument, _) in zip(columns, found, strict=True):
        if len(column) != len(columns[0]):
            raise DataError(
                f"{argument} has {len(column):,} values, and {found[0][1]} has {len(columns[0]):,}."
            )
    first = next((at for at, each in enumerate(found) if isinstance(each[0], pd.Series)), 0)
    new = NewColumns(pd.DataFrame(index=columns[first].index), by_label=True)
    names = [new.add(*each, stand_in=lone_name if len(found) == 1 else "") for each in found]
    frame = new.as_table()
    note_native(own_table(frame), {name: each[0] for name, each in zip(names, found, strict=True)})
    return frame, names, found[first][0]


def with_evident_columns(table: Any, kind: Kind, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords, with the columns that need no naming: a table's only one, or a 2-D array's."""
    given = dict(keywords)
    if not kind.required or given.get(kind.required[0]) is not None:
        return _check_required(kind, given, table)
    columns = pd.Index([table.name]) if table.ndim == 1 else table.columns
    roles = [name for name in (*kind.required, *kind.optional) if given.get(name) is None]
    is_bare = isinstance(columns, pd.RangeIndex) and len(columns) <= len(roles)
    if len(columns) == 1 or is_bare:
        # Dask calls the column of a Series with no name 0.
        given |= {r: 0 if c is None else c for r, c in zip(roles, columns, strict=False)}
    return _check_required(kind, given, table)


def _check_required(kind: Kind, given: dict[str, Any], table: Any) -> dict[str, Any]:
    if lacking := [name for name in kind.required if given.get(name) is None]:
        columns = [] if is_partitioned(table) and table.ndim == 1 else list(table.columns)
        shown = ", ".join(f'"{name}"' for name in columns[:_LISTED])
        more = f" and {len(columns) - _LISTED:,} more" if len(columns) > _LISTED else ""
        raise DataError(
            f"{kind.name} needs {' and '.join(lacking)}: give the name of a column, or an array."
            + (f" The columns are {shown}{more}." if columns else "")
        )
    return given


def _is_first_column(
    data: Any, kind: Kind, placing: list[Option], keywords: Mapping[str, Any]
) -> bool:
    """Whether `data` stands for the first argument, and is not a table of one column."""
    if is_lazy(data) or not is_one_column(data):
        return False
    first, label = placing[0], getattr(data, "name", None)
    levels = data.index[:0] if isinstance(data, pd.Series) else None
    table = pd.DataFrame(index=levels, columns=[0 if label in (None, "") else label])
    arrays = [o for o in placing if holds_values(o, keywords.get(o.name), table, len(data))]
    if keywords.get(first.name) is not None:
        return first in arrays
    if any(keywords.get(rival) is not None for rival in first.replaces):
        return False
    return bool(arrays or kind.required)


def _shifted(
    data: Any, kind: Kind, placing: list[Option], keywords: Mapping[str, Any]
) -> dict[str, Any]:
    """The keywords with `data` as the first column, and those that followed it each moved on."""
    given, moving = dict(keywords), data
    for option in placing:
        given[option.name], moving = moving, given.get(option.name)
        if moving is None:
            return given
    roles = " and ".join(option.name for option in placing)
    raise DataError(
        f"With no table, {kind.name} takes only {roles} by position. Give any other array by its "
        "keyword, such as weight= or color=."
    )
