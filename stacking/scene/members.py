"""The rows of one stack.

Sorting all the rows by stack answers at once, but takes four bytes a row, and as long as many
searches. So a large table is searched, until a program has asked for that many stacks.
"""

import numpy as np

from stacking.blocks import rows_where
from stacking.scene import counting
from stacking.scene.counting import as_input

_MANY_ROWS = 1_000_000
_SEARCHES_PER_SORT = 30


class MemberFinder:
    def __init__(self, labels: np.ndarray, stacks: int) -> None:
        self._labels, self._stacks = as_input(labels, np.int32), stacks
        self._sorted: tuple[np.ndarray, np.ndarray] | None = None
        self._last: tuple[int, np.ndarray] | None = None
        self._searches = 0

    def find(self, stack: int, may_sort: bool) -> np.ndarray:
        """The positions of a stack's rows, ascending."""
        if (last := self._last) and last[0] == stack:
            return last[1]
        self._searches += may_sort
        if len(self._labels) > _MANY_ROWS and self._searches <= _SEARCHES_PER_SORT:
            found = rows_where(lambda labels: labels == np.int32(stack), self._labels)
            self._last = last = stack, found.astype(np.int32)
            return last[1]
        starts, order = self._sorted = self._sorted or self._sort()
        return order[starts[stack] : starts[stack + 1]]

    def _sort(self) -> tuple[np.ndarray, np.ndarray]:
        starts, order = np.zeros(self._stacks + 2, np.int64), np.empty(len(self._labels), np.int32)
        counting.group(self._labels, starts, order)
        return starts, order
