"""The one place where a table is accepted, and its columns are found and given a plain type."""

import datetime as dt
import numbers
import unicodedata
from collections.abc import Hashable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.api import types

from stacking.blocks import by_block
from stacking.data.shapes import has_shapes, located
from stacking.errors import DataError, suggest

_LONGEST_TEXT = 60


def as_frame(data: Any) -> pd.DataFrame:
    """Any supported table as a DataFrame, sharing its memory wherever possible."""
    if isinstance(data, pd.DataFrame):
        return located(data) if has_shapes(data) else data
    try:
        frame = _convert(data)
    except (ValueError, TypeError, pa.ArrowException) as error:
        raise DataError(f"This {type(data).__name__} is not a table: {error}") from error
    if frame is None:
        raise DataError(
            "The data must be a pandas, Polars or Arrow table, a dict of columns, an array or "
            f"a list of records, not {type(data).__name__}."
        )
    return frame


def _convert(data: Any) -> pd.DataFrame | None:
    if isinstance(data, pd.Series):
        return data.to_frame()
    if type(data).__module__.partition(".")[0] == "polars":
        data = data.collect() if hasattr(data, "collect") else data
        data = data.to_frame() if hasattr(data, "to_frame") else data
        if not hasattr(data, "to_pandas"):
            return None
        has_times = any(str(kind) == "Time" for kind in data.dtypes)
        return _convert(data.to_arrow()) if has_times else data.to_pandas()
    if isinstance(data, pa.Table | pa.RecordBatch):
        if pa.time64("ns") in data.schema.types:
            data = pa.table(list(map(_to_microseconds, data.columns)), data.schema.names)
        return data.to_pandas(date_as_object=False, split_blocks=True)
    if isinstance(data, pa.Array | pa.ChunkedArray):
        return _to_microseconds(data).to_pandas(date_as_object=False).to_frame()
    if isinstance(data, Mapping):
        return pd.DataFrame(dict(data), copy=False)
    if isinstance(data, np.ndarray) and data.dtype.names:
        return pd.DataFrame({name: data[name] for name in data.dtype.names}, copy=False)
    if isinstance(data, np.ndarray | list | tuple | range):
        return pd.DataFrame(list(data) if isinstance(data, tuple) else data, copy=False)
    return None


def _to_microseconds(values: Any) -> Any:
    """Any Arrow column, with its times of day no finer than Python's can be."""
    return values.cast(pa.time64("us"), safe=False) if values.type == pa.time64("ns") else values


def column(frame: pd.DataFrame, name: Hashable, role: str) -> pd.Series:
    """The column or named index level called `name`. `role` is the keyword that asked for it."""
    return column_at(frame, position_of(frame, name, role))


def column_at(frame: pd.DataFrame, position: int) -> pd.Series:
    """The levels of the index are counted after the columns."""
    if position < frame.shape[1]:
        return frame.iloc[:, position]
    return frame.index.get_level_values(position - frame.shape[1]).to_series(index=frame.index)


def position_of(frame: pd.DataFrame, name: Hashable, role: str) -> int:
    """Where `column` would find a name, for `column_at`."""
    if not types.is_hashable(name):
        raise DataError(f"{role} must be the name of a column, not a {type(name).__name__}.")
    labels = list(frame.columns)
    levels = [level for level in frame.index.names if level is not None]
    found = _positions(labels, name)
    in_index = [] if found else _positions(levels, name)
    if not (found or in_index):
        alike = [at for at, label in enumerate(labels) if folded(label) == folded(name)]
        found = alike if len(alike) == 1 else []
    if len(found) + len(in_index) > 1:
        raise DataError(
            f'{role}: {len(found) + len(in_index)} columns are named "{name}". Rename all but one.'
        )
    if found:
        return found[0]
    if in_index:
        return len(labels) + list(frame.index.names).index(levels[in_index[0]])
    hint = suggest(name, labels + levels, "columns")
    raise DataError(f'{role}: there is no column "{name}". {hint}')


def _positions(labels: list[Hashable], name: Hashable) -> list[int]:
    exact = [at for at, label in enumerate(labels) if (label == name) is True]
    return exact or [at for at, label in enumerate(labels) if str(label) == str(name)]


def folded(name: Hashable) -> str:
    """A name without the differences of case and spacing that `column` overlooks."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().replace("_", " ").split())


def weights(frame: pd.DataFrame, name: Hashable) -> np.ndarray:
    """The repeat count of each row as float64, NaN where it is missing."""
    series = typed(column(frame, name, "weight"))
    if series.dtype.kind not in "biuf":
        raise DataError(f'weight: "{name}" must hold numbers, but {why_not_numbers(series)}.')
    values = floats(series)
    low, high = extent(values, skip_missing=True)
    if low < 0 or high == np.inf:
        row = int(np.argmax((values < 0) | (values == np.inf)))
        raise DataError(
            f'weight: "{name}" is {format_value(values[row])} in row {frame.index[row]}. '
            "Weights must be finite and not negative."
        )
    return values


def why_not_numbers(series: pd.Series) -> str:
    """A clause such as `it holds "n/a", which is not a number`."""
    if series.dtype.kind != "O":
        return f"its type is {series.dtype}"
    try:
        distinct = pd.Series(np.asarray(series.dropna().unique(), dtype=object), dtype=object)
    except (TypeError, pa.ArrowException):
        return "it holds nested values"
    words = distinct[pd.to_numeric(distinct.astype(str), errors="coerce").isna()]
    if len(words):
        return f'it holds "{format_value(words.iloc[0])}", which is not a number'
    return f"its values are stored as {series.dtype}; pandas.to_numeric converts them"


def typed(series: pd.Series) -> pd.Series:
    """The column under the dtype that its values call for, whatever container they came in."""
    dtype = series.dtype
    if isinstance(dtype, pd.SparseDtype):
        return typed(series.sparse.to_dense())
    if isinstance(dtype, pd.ArrowDtype):
        return _from_arrow(series)
    if types.is_object_dtype(dtype):
        return _from_objects(series)
    if isinstance(dtype, np.dtype) and not dtype.isnative:
        return series.astype(dtype.newbyteorder("="))
    return series


def _from_arrow(series: pd.Series) -> pd.Series:
    kind = series.dtype.pyarrow_dtype
    if pa.types.is_decimal(kind) or pa.types.is_null(kind):
        return series.astype(pd.ArrowDtype(pa.float64()))
    if pa.types.is_temporal(kind) or pa.types.is_dictionary(kind):
        plain = _to_microseconds(pa.array(series.array)).to_pandas(date_as_object=False)
        return pd.Series(plain.array, index=series.index, name=series.name, copy=False)
    return series


def _from_objects(series: pd.Series) -> pd.Series:
    if types.infer_dtype(series.to_numpy(), skipna=True) == "string":
        return series
    missing = series.isna().to_numpy()
    kinds = set(map(type, series.to_numpy()[~missing]))
    if not kinds:
        return pd.Series(np.nan, index=series.index, name=series.name)

    def all_are(*wanted: type) -> bool:
        return all(issubclass(kind, wanted) for kind in kinds)

    cleaned = series.where(~missing, None) if missing.any() else series
    try:
        if all_are(bool, np.bool_):
            return cleaned.astype("boolean")
        if all_are(dt.timedelta, np.timedelta64):
            return pd.to_timedelta(cleaned)
        if all_are(dt.date, np.datetime64):
            zones = {getattr(value, "tzinfo", None) for value in cleaned[~missing]}
            return pd.to_datetime(cleaned, utc=len(zones) > 1)
        if all_are(pd.Period):
            return cleaned.infer_objects()
        if all_are(numbers.Integral) and cleaned[~missing].abs().max() < 2**63:
            return cleaned.astype("Int64")
        if all_are(numbers.Real, Decimal):
            return cleaned.astype(np.float64)
    except (ValueError, OverflowError) as error:
        raise DataError(f'"{series.name}" holds a value that is out of range: {error}') from error
    return series


def holds_times_of_day(series: pd.Series) -> bool:
    """Whether a column is of `datetime.time` values, which have no dtype but Arrow's."""
    if isinstance(series.dtype, pd.ArrowDtype):
        return bool(pa.types.is_time(series.dtype.pyarrow_dtype))
    if not types.is_object_dtype(series.dtype):
        return False
    values = series.to_numpy()
    first = next((value for value in values if pd.isna(value) is not True), None)
    return isinstance(first, dt.time) and types.infer_dtype(values[pd.notna(values)]) == "time"


def floats(series: pd.Series) -> np.ndarray:
    """A numeric column as float64 with NaN for missing: a read-only view if it already is."""
    if not isinstance(series.dtype, np.dtype):
        values = series.to_numpy(dtype=np.float64, na_value=np.nan)
    elif series.dtype == np.float64:
        values = series.to_numpy()
    else:
        return series.to_numpy(dtype=np.float64)
    view = values.view()
    view.flags.writeable = False
    return view


def extent(values: np.ndarray, *, skip_missing: bool = False) -> tuple[Any, Any]:
    """The least and greatest value. NaN if there is none, or if a NaN is met and not skipped."""
    if not len(values):
        return np.nan, np.nan
    least, most = (np.fmin, np.fmax) if skip_missing else (np.minimum, np.maximum)

    ends = np.array(
        by_block(lambda rows: (least.reduce(values[rows]), most.reduce(values[rows])), len(values))
    )
    return least.reduce(ends[:, 0]).item(), most.reduce(ends[:, 1]).item()


def format_value(value: Any) -> str:
    """One short line for a tooltip or a table cell."""
    if types.is_scalar(value) and pd.isna(value):
        return "missing"
    if isinstance(value, bool | np.bool_):
        return str(bool(value))
    if isinstance(value, dt.timedelta | np.timedelta64):
        return str(pd.Timedelta(value)).removeprefix("0 days ").removesuffix(" 00:00:00")
    if isinstance(value, dt.datetime | np.datetime64):
        return _format_moment(pd.Timestamp(value))
    if isinstance(value, dt.time):
        return _format_clock(value.replace(tzinfo=None).isoformat())
    if isinstance(value, numbers.Real | Decimal):
        return _format_number(value).replace("-", "−")
    text = " ".join(str(value).split())
    return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"


def _format_moment(moment: pd.Timestamp) -> str:
    day, _, clock = str(moment.tz_localize(None)).partition(" ")
    if clock == "00:00:00":
        return day
    return f"{day} {_format_clock(clock)} {moment.tzname() or ''}".rstrip()


def _format_clock(clock: str) -> str:
    return clock.rstrip("0") if "." in clock else clock.removesuffix(":00")


def _format_number(value: Any) -> str:
    size = abs(float(value))
    if isinstance(value, numbers.Integral) or (size < 1e15 and size.is_integer()):
        # Four digits go unseparated, so that years read right and their neighbours match.
        return str(int(value)) if size < 1e4 else f"{int(value):,}"
    if 1e4 <= size < 1e15:
        return f"{float(value):,.2f}".rstrip("0").rstrip(".")
    digits, _, power = f"{float(value):.6g}".partition("e")
    return f"{digits}e{int(power)}" if power else digits
