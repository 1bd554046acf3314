"""Putting rows in order for a list: by some text in any column, or by one column."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from stacking.data.table import typed
from stacking.errors import DataError

PARTLY, WHOLLY = 1, 2
Sort = tuple[int, bool]
"""A column, where 0 is the index, and whether it descends."""

_DATE = re.compile(r"\d{4}-\d\d(-\d\d([ T]\d\d:\d\d(:\d\d)?)?)?")


def matches(frame: pd.DataFrame, text: str) -> np.ndarray:
    """For each row: WHOLLY if a cell is the text, PARTLY if one holds it, and else 0.

    Case and accents do not matter. A number must equal the text, and a date must lie in the month,
    day or minute that it names.
    """
    found, text = np.zeros(len(frame), np.uint8), text.strip()
    index = pd.Series(frame.index.to_flat_index())
    for series in (index, *(frame.iloc[:, at] for at in range(frame.shape[1]))):
        # A column of values that are out of range has no match.
        with suppress(DataError), np.errstate(over="ignore"):
            np.maximum(found, _in_column(typed(series), text), out=found)
    return found


def order(frame: pd.DataFrame, column: int, descending: bool) -> np.ndarray:
    """Positions, sorted stably with missing values last."""
    source = frame.iloc[:, column - 1].array if column else frame.index.to_flat_index()
    values = pd.Series(source, copy=False)
    how: dict[str, Any] = {"ascending": not descending, "kind": "stable"}
    try:
        return typed(values).sort_values(**how).index.to_numpy()
    except (TypeError, ValueError, NotImplementedError):  # Mixed or nested values.
        return values.map(str, na_action="ignore").sort_values(**how).index.to_numpy()


def _in_column(series: pd.Series, text: str) -> np.ndarray:
    dtype, none = series.dtype, np.zeros(1, np.uint8)
    if isinstance(dtype, pd.CategoricalDtype):
        classes = _in_column(typed(pd.Series(dtype.categories)), text)
        return np.append(np.broadcast_to(classes, len(dtype.categories)), none)[series.array.codes]
    try:
        if dtype.kind in "iuf":
            written = text.replace("−", "-").replace(",", "")
            same = series == (int(written) if written.lstrip("-").isdecimal() else float(written))
        elif dtype.kind == "M" and _DATE.fullmatch(text):
            period = pd.Period(text)
            same = series.dt.tz_localize(None).between(period.start_time, period.end_time)
        elif dtype.kind in "bmMc":
            return none
        else:
            return _in_text(series, text)
    except (ValueError, OverflowError):
        return none
    return same.to_numpy(bool, na_value=False) * np.uint8(WHOLLY)


def _in_text(series: pd.Series, text: str) -> np.ndarray:
    try:
        cells = pa.array(series.astype("string[pyarrow]").array)
    except (TypeError, ValueError, pa.ArrowException):  # Nested values, or broken characters.
        spelt = series.map(lambda cell: str(cell).encode(errors="replace").decode())
        cells = pa.array(spelt, pa.large_string())
    cells = cells.chunks if isinstance(cells, pa.ChunkedArray) else [cells]
    wanted = _folded(pa.array([text]))[0].as_py()
    found = [np.zeros(0, np.uint8)]
    for folded in map(_folded, cells):
        tests = pc.match_substring(folded, wanted), pc.equal(folded, wanted)
        partly, wholly = (np.asarray(each.fill_null(False)) for each in tests)
        found.append(partly.astype(np.uint8) + wholly)
    return np.concatenate(found)


def _folded(cells: pa.Array) -> pa.Array:
    accented = pc.invert(pc.string_is_ascii(cells)).fill_null(False)
    if pc.any(accented).as_py():
        split = pc.utf8_normalize(cells.filter(accented), "NFKD")
        bare = pc.utf8_lower(pc.replace_substring_regex(split, r"\p{Mn}", ""))
        cells = pc.replace_with_mask(cells, accented, bare)
    return pc.ascii_lower(cells)
