"""Which row is at which level of which stack.

Within a stack, rows lie by *key* and then by position in the table. The key is the row's colour
index, with selected rows first when they gather at the foot. A *run* is the rows of one stack that
share a key. Runs come from one counting pass, so drawing never needs the rows sorted.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stacking.deferred import deferrable
from stacking.jit import in_chunks
from stacking.scene import counting
from stacking.scene.counting import as_input
from stacking.scene.items import ROWS, Items
from stacking.scene.members import MemberFinder

_MOST_DENSE_CELLS = 4_000_000


@deferrable("labels")
@dataclass(frozen=True, eq=False)
class Membership:
    """The stack of each row (-1 for none), and the weight in each stack.

    Where `items` are not rows, read "item" for "row" throughout this module.
    """

    labels: np.ndarray
    counts: np.ndarray
    weights: np.ndarray | None = None
    items: Items = ROWS

    @cached_property
    def placed(self) -> int:
        """How many rows are in a stack."""
        if self.weights is None:
            return int(self.counts.sum())
        return int(np.count_nonzero(self.labels >= 0))

    def members(self, stack: int) -> np.ndarray:
        """The positions of a stack's rows, ascending."""
        return self._finder.find(stack, may_sort=True)

    def members_in_passing(self, stack: int) -> np.ndarray:
        """The same for a pointer, which asks for few enough that no large table need be sorted."""
        return self._finder.find(stack, may_sort=False)

    def rows_in(self, stacks: np.ndarray) -> np.ndarray:
        """A mask of the rows of some stacks."""
        wanted, found = np.zeros(len(self.counts) + 1, bool), np.empty(len(self.labels), bool)
        wanted[stacks] = True
        labels = as_input(self.labels, np.int32)
        in_chunks(lambda a, b: counting.look_up(labels[a:b], wanted, found[a:b]), len(labels))
        return found

    @cached_property
    def _finder(self) -> MemberFinder:
        return MemberFinder(self.labels, len(self.counts))


class Arrangement:
    """The rows of each stack in drawing order. Positions along a stack are in units of weight."""

    def __init__(
        self,
        membership: Membership,
        color_indices: np.ndarray | None,
        color_count: int,
        gathered: np.ndarray | None,
    ) -> None:
        self.membership = membership
        self._color_count = color_count
        self._keys = color_count * (1 if gathered is None else 2)
        self._rows = (
            as_input(color_indices, np.uint8),
            as_input(gathered, np.bool_),
            as_input(membership.weights, np.float64),
        )
        self._chunks: dict[int, np.ndarray] = {}
        self._cells, self.sizes = self._count()
        self.stacks = self._cells // self._keys
        self.color_indices = self._cells % color_count
        self.gathered = (self._cells % self._keys < color_count) & (gathered is not None)
        self.starts = np.searchsorted(self.stacks, np.arange(len(membership.counts) + 1))
        self.lows = np.empty(len(self.sizes))
        counting.accumulate(self.starts, self.sizes, self.lows)

    @cached_property
    def _labels(self) -> np.ndarray:
        return as_input(self.membership.labels, np.int32)

    @property
    def is_mixed(self) -> bool:
        """Whether the rows are of more than one colour."""
        return bool(len(self.color_indices) and np.ptp(self.color_indices))

    def row_at(self, stack: int, position: float) -> int:
        """The row that covers a position in a stack; the top row, past its end."""
        first, stop = self.starts[stack], self.starts[stack + 1]
        run = first + np.searchsorted(self.lows[first:stop], position, "right") - 1
        key = self._cells[run] % self._keys
        members = self.membership.members_in_passing(stack)
        return int(
            counting.nth(members, *self._rows, self._color_count, key, position - self.lows[run])
        )

    def extent(self, row: int) -> tuple[float, float]:
        """Where a placed row starts and ends along its stack."""
        stack = int(self._labels[row])
        key, before = counting.before(
            self.membership.members_in_passing(stack), *self._rows, self._color_count, row
        )
        low = self.lows[np.searchsorted(self._cells, stack * self._keys + key)] + before
        return low, low + (1.0 if self.membership.weights is None else self.membership.weights[row])

    def rows_within(self, stacks: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        """A mask of the rows that reach into any of some ranges, which are in order of stack."""
        if (np.isinf(low) & np.isinf(high)).all():
            return self.membership.rows_in(stacks)
        # Each range names the next of its stack. After the last comes one that nothing reaches.
        more = np.append(stacks[1:] == stacks[:-1], False)
        ranges = np.column_stack([low, high, np.where(more, np.arange(len(low)) + 1, len(low))])
        ranges = np.vstack([ranges, [np.inf, np.inf, 0]])
        firsts = np.full(len(self.membership.counts), len(low))
        firsts[stacks[::-1]] = np.arange(len(low))[::-1]
        return self._marked(np.column_stack([self.lows, ranges[firsts[self.stacks]]]), ranges)

    def extents(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """`extent`, for many rows."""
        lows, runs = np.zeros(len(self._labels)), as_input(self._run_of_each_row[1], np.int32)
        counting.positions(runs, self._rows[2], self.lows.copy(), lows)
        return lows[rows], lows[rows] + (
            1.0 if self.membership.weights is None else self._rows[2][rows]
        )

    def _marked(self, runs: np.ndarray, ranges: np.ndarray) -> np.ndarray:
        """`runs` has the first state of each run. Each chunk resumes where the count of it did."""
        rows, cells = len(self._labels), len(self.membership.counts) * self._keys
        found, never = np.empty(rows, bool), [0.0, np.inf, np.inf, 0.0]
        ends = self.lows + self.sizes
        inside = (runs[:, 1] < self.lows) & (ends <= runs[:, 2])
        fates = np.where(inside, 1, 2 * (runs[:, 1] < ends)).astype(np.uint8)
        if cells > _MOST_DENSE_CELLS and self._keys > 1:
            plain = as_input(None, np.uint8), as_input(None, np.bool_), self._rows[2]
            labels = as_input(self._run_of_each_row[1], np.int32)
            each = (np.vstack([runs, never]), ranges, np.append(fates, np.uint8(0)))
            counting.within(labels, *plain, 1, 1, 0, rows, *each, found)
            return found
        if not self._chunks:
            self._tally(cells)
        by_cell = np.zeros(cells + 1, np.uint8)
        by_cell[self._cells] = fates

        def mark(start: int, stop: int) -> None:
            state = np.tile(never, (cells + 1, 1))
            state[self._cells] = runs
            state[:-1, 0] += sum(sizes for at, sizes in self._chunks.items() if at < start)
            how = (self._color_count, self._keys, start, stop)
            counting.within(self._labels, *self._rows, *how, state, ranges, by_cell, found)

        in_chunks(mark, rows) if len(self._chunks) > 1 else mark(0, rows)
        return found

    def _count(self) -> tuple[np.ndarray, np.ndarray]:
        """The occupied cells, numbered stack * keys + key, and the weight in each."""
        cells = len(self.membership.counts) * self._keys
        if self._keys == 1:
            return np.arange(cells), self.membership.counts.astype(np.float64)
        if cells > _MOST_DENSE_CELLS:
            occupied, runs = self._run_of_each_row
            placed = runs >= 0
            weights = None if self.membership.weights is None else self.membership.weights[placed]
            return occupied, np.bincount(runs[placed], weights).astype(np.float64)
        sizes = self._tally(cells)
        occupied = np.flatnonzero(sizes)
        return occupied, sizes[occupied]

    def _tally(self, cells: int) -> np.ndarray:
        def tally(start: int, stop: int) -> np.ndarray:
            sizes = np.zeros(cells)
            counting.tally(
                self._labels, *self._rows, self._color_count, self._keys, start, stop, sizes
            )
            self._chunks[start] = sizes
            return sizes

        # Fractional weights add up in one order only, whatever the number of threads.
        whole = self.membership.counts.dtype.kind == "i"
        rows = len(self._labels)
        return np.sum(in_chunks(tally, rows), axis=0) if whole else tally(0, rows)

    @cached_property
    def _run_of_each_row(self) -> tuple[np.ndarray, np.ndarray]:
        color_indices, gathered, _ = self._rows
        cells = self._labels.astype(np.int64) * self._keys
        if len(color_indices):
            cells += color_indices
        if len(gathered):
            cells += ~gathered * self._color_count
        placed = self._labels >= 0
        runs = np.full(len(cells), -1, np.int32)
        occupied, runs[placed] = np.unique(cells[placed], return_inverse=True)
        return occupied, runs


def merged(spans: np.ndarray) -> np.ndarray:
    """Rows of (stack, first, stop) in order, with those that touch or overlap joined."""
    if not len(spans):
        return spans
    first, stop = ((spans[:, 0] << 32) + spans[:, side] for side in (1, 2))
    order = np.argsort(first)
    first, stop = first[order], np.maximum.accumulate(stop[order])
    fresh = np.append(True, first[1:] > stop[:-1])
    first, stop = first[fresh], stop[np.roll(fresh, -1)]
    return np.column_stack([first >> 32, first & 0xFFFFFFFF, stop & 0xFFFFFFFF])
