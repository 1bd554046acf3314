"""Whether a column argument holds names or values. Whatever can be read as names is names."""

import re
import warnings
from collections.abc import Callable, Mapping
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
import pandas as pd

from stacking.data.added import is_made_of_arrays
from stacking.data.arrays import as_series, is_array, is_lazy, is_one_column, is_plain_list
from stacking.data.table import position_of
from stacking.engine.options import Kind, Option
from stacking.engine.options.values import Column, Columns, OrderedColumns
from stacking.errors import DataError
from stacking.scales import rgb
from stacking.stats.shingles import ShingleIntervals

_MOST_NAMES = 10_000


def column_options(kind: Kind) -> dict[str, Option]:
    return {name: each for name, each in kind.options.items() if isinstance(each.values, Column)}


def may_hold_values(kind: Kind, keywords: Mapping[str, Any]) -> bool:
    """False if that can be ruled out without a look at the table."""
    given = (keywords.get(name) for name in column_options(kind))
    return any(is_array(value) or is_plain_list(value) for value in given)


def with_names(
    option: Option,
    value: Any,
    table: pd.DataFrame,
    rows: int | None,
    name_for: Callable[[Any, str, int | None], Any],
) -> Any:
    """An argument with each array in it replaced by `name_for(array, argument, place)`.

    The place is that in a list of columns, or else None.
    """
    if option.values.arity != "one":
        if isinstance(value, np.ndarray) and value.ndim == 2:
            value = list(value.T)
        if is_plain_list(value) and any(map(_is_nested, value[:_MOST_NAMES])):
            return [
                name_for(each, option.name, at)
                if _is_nested(each) and not _is_name(each, table)
                else each
                for at, each in enumerate(value)
            ]
    if holds_values(option, value, table, rows):
        if isinstance(value, list) and 0 < len(value) != rows and _is_text_of_names(value, table):
            raise DataError(f"{option.name} must be the name of one column, not a list of names.")
        return name_for(value, option.name, None)
    if option.name == "color" and isinstance(value, list | np.ndarray) and len(value) == rows:
        warnings.warn(
            f"color: these {rows} numbers are taken for one colour. Give a Series to colour each "
            "row by its number, or a tuple to mean one colour.",
            stacklevel=6,
        )
    return value


def holds_values(option: Option, value: Any, table: pd.DataFrame, rows: int | None) -> bool:
    """Whether an argument is one column's values. `rows` is None where it is not known."""
    if not (is_array(value) or is_plain_list(value)):
        return False
    if is_lazy(value):
        return True
    if option.name == "color" and isinstance(value, pd.Series) and rows not in (None, len(value)):
        return not _is_one_color(value.to_numpy())
    if option.name == "color" and _is_one_color(value):
        return is_made_of_arrays(table) and len(value) == rows and not isinstance(value, tuple)
    if isinstance(value, tuple) and _is_name(value, table):
        return False
    if option.values.arity == "one":
        return not isinstance(value, tuple) or rows in (None, len(value)) or len(value) > 4
    return is_one_column(value) and len(value) > 0 and not _lists_names(option, value, table, rows)


def _lists_names(option: Option, value: Any, table: pd.DataFrame, rows: int | None) -> bool:
    """Of an option that takes several columns. Names that are misspelt still count as names."""
    fits = len(value) == rows
    if isinstance(option.values, Columns) and not (fits and is_array(value)):
        return True
    if len(value) > _MOST_NAMES:
        return False
    items = as_series(value, option.name).tolist() if is_array(value) else list(value)
    if any(isinstance(each, ShingleIntervals) for each in items):
        return True
    distinct = list({str(each): each for each in items}.values())
    repeats = len(distinct) < len(items)
    if is_array(value) and fits:
        takes_arrays_of_names = isinstance(option.values, Columns | OrderedColumns)
        if repeats or not (takes_arrays_of_names or isinstance(value, pd.Index)):
            return False
    if not all(isinstance(each, str) for each in distinct):
        return all(_is_name(each, table) for each in distinct)
    if isinstance(option.values, Columns) or not (fits or repeats or table.columns.empty):
        return is_plain_list(value) or any(_is_name(each, table) for each in distinct)
    return (all if repeats else any)(_is_name(each, table) for each in distinct)


def _is_text_of_names(items: list[Any], table: pd.DataFrame) -> bool:
    return all(isinstance(each, str) and _is_column(each, table) for each in items)


def _is_nested(item: Any) -> bool:
    """Whether an entry of a list is an array, or a list of values and not of intervals."""
    return is_array(item) or (is_plain_list(item) and is_one_column(item))


def _is_name(item: Any, table: pd.DataFrame) -> bool:
    """Whether this leads to some column: as its name, a pattern, or a spelling such as "E:9"."""
    if is_array(item):
        return False
    if _is_column(item, table):
        return True
    if is_plain_list(item):
        return len(item) <= _MOST_NAMES and all(_is_name(each, table) for each in item)
    if not isinstance(item, str):
        return isinstance(item, Mapping | ShingleIntervals)
    starts = (item[: mark.start()] for mark in re.finditer("[:,]", item))
    return any(_is_column(start, table) for start in starts) or any(
        fnmatchcase(str(name), item.partition(",")[0]) for name in table.columns
    )


def _is_column(name: Any, table: pd.DataFrame) -> bool:
    if isinstance(name, range) or (isinstance(name, tuple) and len(name) > _MOST_NAMES):
        return False
    try:
        position_of(table, name, "")
    except DataError:
        return isinstance(name, str) and name in table.columns  # It may be there twice.
    return True


def _is_one_color(value: Any) -> bool:
    """Three or four numbers may be red, green, blue and alpha."""
    if not (isinstance(value, list | tuple | np.ndarray) and len(value) <= 4):
        return False
    try:
        rgb(value)
    except DataError:
        return False
    return True
