"""Rows as Arrow or Polars. Columns that came from those are taken from there, types and all."""

import weakref
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from dotstack._io.tables import arrow_table
from stacking.data.added import as_given, own_table
from stacking.data.origins import RowSubset, origin_of
from stacking.engine.model import Model
from stacking.errors import DataError

_TYPED_FROM = 1000

_columns: dict[int, dict[str, Any]] = {}
"""By the id of a pandas table: the Polars Series and Arrow arrays that it was converted from."""


def collected(data: Any) -> Any:
    """A Polars LazyFrame as a DataFrame, so that its query runs only once."""
    return data.collect() if _is_polars(data) and hasattr(data, "collect") else data


def note_native(table: Any, data: Any) -> Any:
    """Note the Polars and Arrow columns of the `data` that a table was made from."""
    if isinstance(data, pa.Table | pa.RecordBatch):
        given = list(zip(data.schema.names, data.columns, strict=True))
    elif _is_polars(data) and hasattr(data, "get_columns"):
        given = [(each.name, each) for each in data.get_columns()]
    elif _is_native(data):
        given = [(table.columns[0], data)]
    else:
        given = list(data.items()) if isinstance(data, Mapping) else []
    # A Polars Series can be changed in place, and its clone shares the memory until it is.
    columns = {str(n): c.clone() if _is_polars(c) else c for n, c in given if _is_native(c)}
    if columns and len(dict(given)) == len(given):
        _columns[id(table)] = columns
        weakref.finalize(table, _columns.pop, id(table), None)
    return table


def arrow_rows(model: Model, chosen: Any) -> pa.Table:
    names, columns = _chosen_columns(model, chosen)
    return pa.table([each.to_arrow() if _is_polars(each) else each for each in columns], names)


def polars_rows(model: Model, chosen: Any) -> Any:
    try:
        import polars
    except ImportError as error:
        raise ImportError(
            "to_polars needs Polars: pip install polars. to_arrow and rows work without it."
        ) from error
    names, columns = _chosen_columns(model, chosen)
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise DataError(f'Polars cannot hold two columns named "{twice}". Rename all but one.')
    return polars.DataFrame(
        [
            each.alias(name) if _is_polars(each) else polars.Series(name, each)
            for name, each in zip(names, columns, strict=True)
        ]
    )


def _chosen_columns(model: Model, chosen: Any) -> tuple[list[str], list[Any]]:
    """The names of the columns, and each one's chosen values as Arrow or Polars holds them."""
    if model.in_memory:
        rows, native = as_given(model.table_of(chosen), model.frame), _native_rows(model, chosen)
    else:
        rows, native = pd.concat(model.pieces_of(chosen)), {}
    count = len(rows)
    if not count:  # Python objects have no type but that of their values.
        rows = as_given(model.frame.iloc[:_TYPED_FROM], model.frame)
    if any(name is not None for name in rows.index.names) or rows.index.dtype.kind not in "iu":
        rows = rows.reset_index(allow_duplicates=True)
    names, columns = list(map(str, rows.columns)), []
    for at, name in enumerate(names):
        own = native.get(name)
        columns.append(arrow_table(rows.iloc[:, [at]]).column(0)[:count] if own is None else own)
    return names, columns


def _native_rows(model: Model, chosen: np.ndarray) -> dict[str, Any]:
    table, positions = own_table(model.frame), np.flatnonzero(chosen)
    while isinstance(origin := origin_of(table), RowSubset) and origin.spec is None:
        table, positions = origin.whole, origin.positions[positions]
    taken = {name: _taken(each, positions) for name, each in _columns.get(id(table), {}).items()}
    return {name: each for name, each in taken.items() if each is not None}


def _taken(column: Any, positions: np.ndarray) -> Any:
    if _is_polars(column):
        return None if str(column.dtype) == "Object" else column.gather(positions)
    try:
        return column.take(positions)
    except pa.ArrowNotImplementedError:  # Views of text are among the types that it cannot take.
        return pa.array([column[at].as_py() for at in positions.tolist()], column.type)


def _is_native(column: Any) -> bool:
    is_series = _is_polars(column) and hasattr(column, "to_frame")
    return is_series or isinstance(column, pa.Array | pa.ChunkedArray)


def _is_polars(data: Any) -> bool:
    return type(data).__module__.partition(".")[0] == "polars"
