"""The input as kernels read it, and the passes over every row that all methods share."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided

from stacking.errors import DataError
from stacking.jit import in_chunks, kernel


class Rows(NamedTuple):
    """Row i lies at (x[i * x_step], y[i * y_step]) and weighs units[i * unit_step].

    Explicit steps let one compiled kernel read any column in place: contiguous, a slice of a
    matrix, or (with step 0) a constant, such as y in one dimension or the weight of plain rows.
    """

    x: np.ndarray
    x_step: int
    y: np.ndarray
    y_step: int
    units: np.ndarray
    unit_step: int
    length: int


def numbers(values: Any, name: str) -> np.ndarray:
    """An array-like of real numbers as float64, copied only if it has another type."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"found {array.dtype.name}")
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise DataError(f"{name} must be an array of real numbers: {error}") from None
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.nan, array)
    return array


def as_rows(columns: Sequence[np.ndarray], units: np.ndarray | None) -> Rows:
    """View one or two non-empty columns, and their fixed-point weights, as rows."""
    length = len(columns[0])
    y = columns[1] if len(columns) == 2 else np.broadcast_to(0.0, length)
    if units is None:
        units = np.broadcast_to(np.int64(1), length)
    return Rows(*_flat(columns[0]), *_flat(y), *_flat(units), length)


def _flat(column: np.ndarray) -> tuple[np.ndarray, int]:
    step, remainder = divmod(column.strides[0], column.itemsize)
    if step < 0 or remainder or not column.flags.aligned:
        column, step = column.copy(), 1
    # Always read-only, because numba compiles again for each mix of writable arguments.
    shape = ((len(column) - 1) * step + 1,)
    return as_strided(column, shape, (column.itemsize,), writeable=False), step


@kernel
def read_row(rows: Rows, row: int) -> tuple[float, float, int]:
    """A row's coordinates and weight. The weight is 0 if the row is left out."""
    x = np.float64(rows.x[np.uint64(row * rows.x_step)])
    y = np.float64(rows.y[np.uint64(row * rows.y_step)])
    units = rows.units[np.uint64(row * rows.unit_step)]
    return x, y, units if (abs(x) < np.inf) & (abs(y) < np.inf) else 0


def data_range(rows: Rows) -> tuple[np.ndarray, np.ndarray]:
    """The lowest and highest (x, y) of the rows that count. With none, low is above high."""
    parts = np.array(in_chunks(lambda start, stop: _range(rows, start, stop), rows.length))
    return parts[:, :2].min(axis=0) + 0.0, parts[:, 2:].max(axis=0) + 0.0


@kernel
def _range(rows: Rows, start: int, stop: int) -> tuple[float, float, float, float]:
    left = bottom = np.inf
    right = top = -np.inf
    for row in range(start, stop):
        x, y, units = read_row(rows, row)
        if units > 0:
            left = x if x < left else left
            right = x if x > right else right
            bottom = y if y < bottom else bottom
            top = y if y > top else top
    return left, bottom, right, top


def label_rows(places: np.ndarray, stack_of_place: np.ndarray) -> np.ndarray:
    """Overwrite each row's place (its cell or distinct point; -1 for none) with its stack."""
    in_chunks(lambda start, stop: _look_up(places[start:stop], stack_of_place), len(places))
    return places


@kernel
def _look_up(places: np.ndarray, table: np.ndarray) -> None:
    for row in range(len(places)):
        if places[row] >= 0:
            places[row] = table[places[row]]
