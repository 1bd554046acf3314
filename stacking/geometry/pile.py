"""Which row is at which level of which stack.

Within a stack, rows lie by *key* and then by position in the table. The key is the row's shade,
with selected rows first when they gather at the foot. A *run* is the rows of one stack that share
a key. Runs come from one counting pass, so drawing never needs the rows sorted.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stacking.geometry.items import ROWS, Items
from stacking.jit import in_chunks, kernel

_MOST_DENSE_CELLS = 4_000_000


@dataclass(frozen=True, eq=False)
class Pile:
    """The stack of each row (-1 for none), and the weight in each stack.

    Where `items` are not rows, read "item" for "row" throughout this module.
    """

    labels: np.ndarray
    counts: np.ndarray
    weights: np.ndarray | None = None
    items: Items = ROWS

    def members(self, stack: int) -> np.ndarray:
        """The positions of a stack's rows, ascending."""
        starts, order = self._by_stack
        return order[starts[stack] : starts[stack + 1]]

    @cached_property
    def _by_stack(self) -> tuple[np.ndarray, np.ndarray]:
        starts = np.zeros(len(self.counts) + 2, np.int64)
        order = np.empty(len(self.labels), np.int32)
        _group(_input(self.labels, np.int32), starts, order)
        return starts, order


class Arrangement:
    """A pile with its rows in drawing order. Positions along a stack are in units of weight."""

    def __init__(
        self, pile: Pile, shades: np.ndarray | None, kinds: int, gathered: np.ndarray | None
    ) -> None:
        self.pile = pile
        self._kinds = kinds
        self._keys = kinds * (1 if gathered is None else 2)
        self._labels = _input(pile.labels, np.int32)
        self._rows = (
            _input(shades, np.uint8),
            _input(gathered, np.bool_),
            _input(pile.weights, np.float64),
        )
        self._cells, self.sizes = self._count()
        self.stacks = self._cells // self._keys
        self.shades = self._cells % kinds
        self.gathered = (self._cells % self._keys < kinds) & (gathered is not None)
        self.starts = np.searchsorted(self.stacks, np.arange(len(pile.counts) + 1))
        self.lows = np.empty(len(self.sizes))
        _pile_up(self.starts, self.sizes, self.lows)

    def row_at(self, stack: int, position: float) -> int:
        """The row that covers a position in a stack; the top row, past its end."""
        first, stop = self.starts[stack], self.starts[stack + 1]
        run = first + np.searchsorted(self.lows[first:stop], position, "right") - 1
        key = self._cells[run] % self._keys
        members = self.pile.members(stack)
        return int(_nth(members, *self._rows, self._kinds, key, position - self.lows[run]))

    def extent(self, row: int) -> tuple[float, float]:
        """Where a placed row starts and ends along its stack."""
        stack = int(self._labels[row])
        key, before = _before(self.pile.members(stack), *self._rows, self._kinds, row)
        low = self.lows[np.searchsorted(self._cells, stack * self._keys + key)] + before
        return low, low + (1.0 if self.pile.weights is None else self.pile.weights[row])

    def _count(self) -> tuple[np.ndarray, np.ndarray]:
        """The occupied cells, numbered stack * keys + key, and the weight in each."""
        cells = len(self.pile.counts) * self._keys
        if self._keys == 1:
            return np.arange(cells), self.pile.counts.astype(np.float64)
        if cells > _MOST_DENSE_CELLS:
            occupied, runs = self._run_of_each_row
            placed = runs >= 0
            weights = None if self.pile.weights is None else self.pile.weights[placed]
            return occupied, np.bincount(runs[placed], weights).astype(np.float64)

        def tally(start: int, stop: int) -> np.ndarray:
            sizes = np.zeros(cells)
            _tally(self._labels, *self._rows, self._kinds, self._keys, start, stop, sizes)
            return sizes

        # Fractional weights add up in one order only, whatever the number of threads.
        whole = self.pile.counts.dtype.kind == "i"
        rows = len(self._labels)
        sizes = np.sum(in_chunks(tally, rows), axis=0) if whole else tally(0, rows)
        occupied = np.flatnonzero(sizes)
        return occupied, sizes[occupied]

    @cached_property
    def _run_of_each_row(self) -> tuple[np.ndarray, np.ndarray]:
        shades, gathered, _ = self._rows
        cells = self._labels.astype(np.int64) * self._keys
        if len(shades):
            cells += shades
        if len(gathered):
            cells += ~gathered * self._kinds
        placed = self._labels >= 0
        runs = np.full(len(cells), -1, np.int32)
        occupied, runs[placed] = np.unique(cells[placed], return_inverse=True)
        return occupied, runs


def _input(values: np.ndarray | None, dtype: type) -> np.ndarray:
    """A read-only view, empty for None, so that each kernel compiles for one signature."""
    view: np.ndarray = (
        np.empty(0, dtype) if values is None else np.ascontiguousarray(values, dtype).view()
    )
    view.flags.writeable = False
    return view


@kernel
def _key(shades: np.ndarray, gathered: np.ndarray, kinds: int, row: int) -> int:
    key = int(shades[row]) if len(shades) else 0
    return key + kinds * (1 - int(gathered[row])) if len(gathered) else key


@kernel
def _group(labels: np.ndarray, starts: np.ndarray, order: np.ndarray) -> None:
    for label in labels:
        if label >= 0:
            starts[label + 2] += 1
    for stack in range(2, len(starts)):
        starts[stack] += starts[stack - 1]
    for row in range(len(labels)):
        if labels[row] >= 0:
            order[starts[labels[row] + 1]] = row
            starts[labels[row] + 1] += 1


@kernel
def _tally(
    labels: np.ndarray,
    shades: np.ndarray,
    gathered: np.ndarray,
    weights: np.ndarray,
    kinds: int,
    keys: int,
    start: int,
    stop: int,
    sizes: np.ndarray,
) -> None:
    for row in range(start, stop):
        if labels[row] >= 0:
            cell = labels[row] * keys + _key(shades, gathered, kinds, row)
            sizes[cell] += weights[row] if len(weights) else 1.0


@kernel
def _pile_up(starts: np.ndarray, sizes: np.ndarray, lows: np.ndarray) -> None:
    """A running sum that restarts at each stack, where one long sum would lose small runs."""
    for stack in range(len(starts) - 1):
        low = 0.0
        for run in range(starts[stack], starts[stack + 1]):
            lows[run] = low
            low += sizes[run]


@kernel
def _nth(
    members: np.ndarray,
    shades: np.ndarray,
    gathered: np.ndarray,
    weights: np.ndarray,
    kinds: int,
    key: int,
    position: float,
) -> int:
    found = -1
    for row in members:
        if _key(shades, gathered, kinds, row) == key:
            found = row
            position -= weights[row] if len(weights) else 1.0
            if position < 0:
                break
    return found


@kernel
def _before(
    members: np.ndarray,
    shades: np.ndarray,
    gathered: np.ndarray,
    weights: np.ndarray,
    kinds: int,
    wanted: int,
) -> tuple[int, float]:
    key = _key(shades, gathered, kinds, wanted)
    total = 0.0
    for row in members:
        if row == wanted:
            break
        if _key(shades, gathered, kinds, row) == key:
            total += weights[row] if len(weights) else 1.0
    return key, total
