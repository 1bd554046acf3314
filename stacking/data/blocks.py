"""NumPy over long columns, a block at a time and on all cores.

What is worked out for one block stays in the processor's cache. For a whole column, each step
would fill a fresh array as long as the table, which takes several times as long.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from stacking.jit import in_chunks

T = TypeVar("T")

BLOCK = 1 << 16


def by_block(work: Callable[[slice], T], rows: int, block: int = BLOCK) -> list[T]:
    """The result for each block of rows, in order. With no rows there is one, which is empty."""

    def of_chunk(start: int, stop: int) -> list[T]:
        return [work(slice(at, min(at + block, stop))) for at in range(start, stop or 1, block)]

    return [result for chunk in in_chunks(of_chunk, rows) for result in chunk]


def rows_where(test: Callable[..., np.ndarray], *columns: np.ndarray) -> np.ndarray:
    """`np.flatnonzero(test(*columns))`, for a test of each row by itself."""

    def find(rows: slice) -> np.ndarray:
        return rows.start + np.flatnonzero(test(*(column[rows] for column in columns)))

    return np.concatenate(by_block(find, len(columns[0])))


def with_values(column: np.ndarray, rows: np.ndarray, values: np.ndarray | float) -> np.ndarray:
    """A copy of a column, with other values in some rows."""
    copy = np.empty(len(column), column.dtype)
    in_chunks(lambda start, stop: np.copyto(copy[start:stop], column[start:stop]), len(column))
    copy[rows] = values
    return copy
