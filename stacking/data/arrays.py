"""One column of values, in whatever container it came, and how it is lined up with a table."""

from collections.abc import Sequence
from dataclasses import is_dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from stacking.data.table import as_frame, format_value
from stacking.errors import DataError

_BY_POSITION = "To match by position instead, give its .to_numpy()."


def is_array(value: Any) -> bool:
    """Whether this is a Series or an array of any library. A list, tuple or range is not."""
    if isinstance(value, pa.Array | pa.ChunkedArray) or _is_polars_series(value):
        return True
    if isinstance(value, np.ndarray):
        return value.ndim > 0 and not value.dtype.names
    return getattr(value, "ndim", None) == 1 and hasattr(value, "__array__")


def is_plain_list(value: Any) -> bool:
    """Whether this is a list, a tuple, a range or their like."""
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def is_one_column(data: Any) -> bool:
    """Whether some data is a run of single values, and not a table."""
    if is_plain_list(data):
        return not (len(data) and (pd.api.types.is_list_like(data[0]) or is_dataclass(data[0])))
    return is_array(data) and getattr(data, "ndim", 1) == 1


def is_lazy(value: Any) -> bool:
    return type(value).__module__.startswith("dask")


def name_of(values: Any) -> str | None:
    """Polars calls a Series with no name ""."""
    name = getattr(values, "name", None)
    return None if name is None else str(name) or None


def as_series(values: Any, argument: str) -> pd.Series:
    """`argument` is what it was given as, for error messages."""
    if isinstance(values, pd.Series):
        return pd.Series(values)
    if is_lazy(values):
        raise DataError(f"{argument}: this is a Dask column. Call .compute() on it first.")
    if isinstance(values, pa.Array | pa.ChunkedArray) or _is_polars_series(values):
        return as_frame(values).iloc[:, 0]
    if isinstance(values, pd.Index | pd.api.extensions.ExtensionArray):
        return pd.Series(values.to_flat_index() if isinstance(values, pd.MultiIndex) else values)
    if is_plain_list(values):
        return pd.Series(values if isinstance(values, range) else list(values))
    values = np.asanyarray(values)
    if values.shape[1:] not in ((), (1,)):
        raise DataError(f"{argument} must be one column, not an array of shape {values.shape}.")
    return pd.Series(values.reshape(-1), copy=True)


def lined_up(values: Any, index: pd.Index, argument: str, by_label: bool) -> pd.Series:
    """The values on a table's index. If `by_label`, a pandas Series is matched by its own."""
    series = as_series(values, argument)
    if by_label and isinstance(values, pd.Series) and not series.index.equals(index):
        series = series.iloc[_positions(series.index, index, argument)]
    if len(series) != len(index):
        found = "1 value" if len(series) == 1 else f"{len(series):,} values"
        raise DataError(f"{argument} has {found}, for {len(index):,} rows.")
    return series.set_axis(index)


def _positions(labels: pd.Index, wanted: pd.Index, argument: str) -> np.ndarray:
    if not labels.is_unique:
        raise DataError(
            f"{argument}: the index of this Series has repeated labels and is not the table's, so "
            f"its {len(labels):,} values cannot be matched to the {len(wanted):,} rows. "
            + _BY_POSITION
        )
    alike = labels.nlevels == wanted.nlevels
    positions = labels.get_indexer(wanted) if alike else np.full(len(wanted), -1)
    if len(lacking := wanted[positions < 0]):
        advice = _BY_POSITION if len(labels) == len(wanted) else f"It has {len(labels):,} values."
        raise DataError(
            f"{argument}: the index of this Series lacks {len(lacking):,} of the table's "
            f"{len(wanted):,} labels, such as {format_value(lacking[0])}. {advice}"
        )
    return positions


def _is_polars_series(value: Any) -> bool:
    return type(value).__module__.partition(".")[0] == "polars" and hasattr(value, "to_frame")
