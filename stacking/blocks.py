"""NumPy over long columns, a block at a time and on all cores.

What is worked out for one block stays in the processor's cache. For a whole column, each step
would fill a fresh array as long as the table, which takes several times as long.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np

from stacking.jit import in_chunks

T = TypeVar("T")

_BLOCK = 1 << 16
_FEW_CODES = 16
"""So many searches take less time than one sort."""


def by_block(work: Callable[[slice], T], rows: int, block: int = _BLOCK) -> list[T]:
    """The result for each block of rows, in order. With no rows there is one, which is empty."""

    def of_chunk(start: int, stop: int) -> list[T]:
        return [work(slice(at, min(at + block, stop))) for at in range(start, stop or 1, block)]

    return [result for chunk in in_chunks(of_chunk, rows) for result in chunk]


def rows_where(test: Callable[..., np.ndarray], *columns: np.ndarray) -> np.ndarray:
    """`np.flatnonzero(test(*columns))`, for a test of each row by itself."""

    def find(rows: slice) -> np.ndarray:
        return rows.start + np.flatnonzero(test(*(column[rows] for column in columns)))

    return np.concatenate(by_block(find, len(columns[0])))


def rows_of_each(codes: np.ndarray, count: int) -> list[np.ndarray]:
    """The positions of the rows that have each code from 0 up to `count`. -1 is none."""
    if count <= _FEW_CODES:
        return [rows_where(partial(np.equal, code), codes) for code in range(count)]
    narrow = codes.astype(np.int16) if count < 2**15 else codes  # These are sorted by radix.
    ends = np.cumsum(np.bincount(codes + 1, minlength=count + 1))
    return np.split(np.argsort(narrow, kind="stable"), ends[:-1])[1:]


def for_each_row(work: Callable[..., np.ndarray], dtype: type, *columns: np.ndarray) -> np.ndarray:
    """`work(*columns).astype(dtype)`, for work on each row by itself."""
    result: np.ndarray = np.empty(len(columns[0]), dtype)

    def fill(rows: slice) -> None:
        result[rows] = work(*(column[rows] for column in columns))

    by_block(fill, len(result))
    return result


def with_values(column: np.ndarray, rows: np.ndarray, values: np.ndarray | float) -> np.ndarray:
    """A copy of a column, with other values in some rows."""
    copy = np.empty(len(column), column.dtype)
    in_chunks(lambda start, stop: np.copyto(copy[start:stop], column[start:stop]), len(column))
    copy[rows] = values
    return copy
