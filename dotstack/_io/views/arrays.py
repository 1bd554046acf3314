"""Columns that were given as arrays. No file has them, so the view itself holds their values.

Numbers and times are packed as they are. Anything else is a list of its distinct values, and a
packed code for each row.
"""

import re
from typing import Any

import numpy as np
import pandas as pd

from dotstack._io.arguments.placing import table_of_arrays
from dotstack._io.views.checks import listed, member
from dotstack._io.views.masks import Unpacker, packed
from dotstack._io.views.values import decoded, encoded
from stacking.data.added import added_columns, arguments_of, own_table, with_added
from stacking.data.arrays import is_one_column
from stacking.data.table import typed
from stacking.errors import DataError

_MOST_ARRAYS = 1000
_PACKED_TYPE = re.compile(r"\|b1|[|<][iu][1248]|<f[248]|<[mM]8\[(s|ms|us|ns)\]")
_ZONE = re.compile(r"(?!dateutil)[A-Za-z][\w+:-]*(/[\w+-]+)*")


def arrays_record(frame: Any) -> dict[str, Any]:
    """The member "arrays" of a plot, if it has any. Those that are its table have no values."""
    records, added = [], added_columns(frame) if arguments_of(frame) else {}
    for name, argument in arguments_of(frame).items():
        try:
            values = _values_record(typed(added[name])) if name in added else {}
        except (DataError, TypeError) as error:
            raise DataError(
                f"the array given as {argument} holds values that a view cannot keep. Make it a "
                "column of the table, and name that."
            ) from error
        records.append({"name": name, "argument": argument} | values)
    return {"arrays": records} if records else {}


def with_saved_arrays(table: Any, entry: Any, unpacker: Unpacker) -> Any:
    """The frame of a plot, from its table and its entry in a view."""
    added, arguments = {}, {}
    for record in listed(entry, "arrays", _MOST_ARRAYS):
        if not isinstance(table, pd.DataFrame):
            raise DataError("it has arrays, which need a table in memory.")
        name, argument = member(record, "name", str), member(record, "argument", str)
        if not argument.isidentifier() or ("rows" in record) == (name in table.columns):
            raise DataError(f'its array "{name:.40}" does not go with its table.')
        arguments[name] = argument
        if "rows" in record:
            added[name] = _values_from(record, len(table), unpacker).set_axis(table.index)
    return with_added(table, added, arguments)


def as_saved_table(data: Any, entries: list[Any]) -> Any:
    """`data` for `load`. The arrays of a plot that had no table become the table that it made."""
    several = isinstance(data, list | tuple) and bool(data) and all(map(is_one_column, data))
    arrays = list(data) if several else [data] if is_one_column(data) else []
    for entry in entries if arrays else ():
        own = [each for each in listed(entry, "arrays", _MOST_ARRAYS) if "rows" not in each]
        if len(own) == len(arrays):
            found = [
                (a, member(r, "argument", str), None) for a, r in zip(arrays, own, strict=True)
            ]
            table = own_table(table_of_arrays(list(found), "")[0])
            if table.shape[1] == len(own):
                return table.set_axis([member(each, "name", str) for each in own], axis=1)
    return data


def _values_record(series: pd.Series) -> dict[str, Any]:
    dtype = series.dtype
    if isinstance(dtype, pd.DatetimeTZDtype):
        if not _ZONE.fullmatch(zone := str(dtype.tz)):
            raise DataError("its time zone has no name.")
        return _values_record(series.dt.tz_convert(None)) | {"zone": zone}
    if isinstance(dtype, np.dtype) and _PACKED_TYPE.fullmatch(dtype.str):
        return {"type": dtype.str, "rows": packed(series.to_numpy())}
    if isinstance(dtype, pd.CategoricalDtype):
        codes, levels = series.cat.codes.to_numpy(), dtype.categories
        record = {"type": "ordered" if dtype.ordered else "category"}
    else:
        (codes, levels), record = pd.factorize(series), {"type": "values"}
    return record | {"levels": encoded(levels.tolist()), "rows": packed(codes.astype("<i4"))}


def _values_from(record: Any, rows: int, unpacker: Unpacker) -> pd.Series:
    kind, text = member(record, "type", str), member(record, "rows", str)
    if _PACKED_TYPE.fullmatch(kind):
        series = pd.Series(unpacker.array(text, np.dtype(kind).itemsize * rows).view(kind))
        if (zone := member(record, "zone", str, None)) is None:
            return series
        if not _ZONE.fullmatch(zone):
            raise DataError(f"{zone!r:.40} is not a time zone.")
        return series.dt.tz_localize("UTC").dt.tz_convert(zone)
    if kind not in ("values", "category", "ordered"):
        raise DataError(f'this release has no array of type "{kind:.40}".')
    levels, codes = decoded(member(record, "levels", list)), unpacker.array(text, 4 * rows)
    if kind == "values":
        return typed(pd.Series([*levels, None], dtype=object).iloc[codes.view("<i4")])
    categories = pd.Index(levels, tupleize_cols=False)
    return pd.Series(pd.Categorical.from_codes(codes.view("<i4"), categories, kind == "ordered"))
