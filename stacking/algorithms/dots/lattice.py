"""The grid method's cells, and the counting of rows into them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from stacking.algorithms.dots.merge import Points, Snap, cell_of, merge_all
from stacking.algorithms.dots.rows import Rows, label_rows, read_row
from stacking.jit import in_chunks, kernel

CELLS_PER_RADIUS = 4
# A line has few cells, so the even method can afford finer ones. An odd number of them nest.
_SPLIT_ON_A_LINE = 9
# Beyond this many cells from the middle, a float no longer says which cell a value is in.
_FARTHEST_CELL = 2.0**44
# A table of every cell beats hashing while it is small, or has few entries per row.
_SMALL_TABLE = 2**21
_ENTRIES_PER_ROW = 4
_MANY_ROWS = 1_000_000


@dataclass(frozen=True)
class Lattice:
    """Cells of side r / 4, numbered outward from cell (0, 0) on the middle of the data's range.

    It depends only on the range and the dot, so counts from separate partitions add up.
    """

    low: np.ndarray
    high: np.ndarray
    sides: np.ndarray
    split: int = 1
    """How many of these cells make one of side r / 4."""

    @classmethod
    def over(cls, low: np.ndarray, high: np.ndarray, widths: Sequence[float]) -> "Lattice":
        """The lattice for an (x, y) range. In one dimension both ends of y are 0."""
        return cls(low, high, np.array([widths[0], widths[-1]]) / (2 * CELLS_PER_RADIUS))

    def for_even(self, dimensions: int) -> "Lattice":
        """The cells that the even method counts."""
        finer = replace(self, sides=self.sides / _SPLIT_ON_A_LINE, split=_SPLIT_ON_A_LINE)
        return finer if dimensions == 1 and finer.resolvable else self

    @property
    def halves(self) -> np.ndarray:
        """The distance from each end of the range to its middle."""
        return self.high / 2 - self.low / 2

    @property
    def snap(self) -> Snap:
        """The lattice as kernels take it."""
        x, y = zip(self.low.tolist(), self.halves.tolist(), (1 / self.sides).tolist(), strict=True)
        return x, y

    @property
    def reach(self) -> np.ndarray:
        """The largest cell number along each axis, ignoring sign."""
        with np.errstate(over="ignore"):
            farthest = np.maximum(self.high - self.low - self.halves, self.halves)
            return np.rint(farthest * (1 / self.sides))

    @property
    def resolvable(self) -> bool:
        """Whether floats can tell the cells apart."""
        return bool(self.reach.max() <= _FARTHEST_CELL)

    def locate(self, cells: np.ndarray) -> np.ndarray:
        """Positions in cells, a column per dimension, as data values inside the data's range."""
        axes = slice(cells.shape[1])
        values = self.low[axes] + (self.halves[axes] + cells * self.sides[axes])
        return np.clip(values, self.low[axes], self.high[axes])


@dataclass(frozen=True)
class CellCounts:
    """The occupied cells. Cell i is known as slots[i], and `places` holds each row's slot or -1."""

    cells: Points
    slots: np.ndarray
    places: np.ndarray

    def in_order(self) -> "CellCounts":
        """The same, with the cells by x and then y. Hashed cells come in the order of the rows."""
        across, up = np.diff(self.cells.x), np.diff(self.cells.y)
        if ((across > 0) | ((across == 0) & (up > 0))).all():
            return self
        x, y = (axis - axis.min() for axis in self.cells[:2])
        exact = x.max() * (y.max() + 1) < 2**52
        order = np.argsort(x * (y.max() + 1) + y) if exact else np.lexsort((y, x))
        cells = Points(*(each[order] for each in self.cells))
        return CellCounts(cells, self.slots[order], self.places)

    def labelled(self, stack_of_cell: np.ndarray) -> np.ndarray:
        """Each row's stack. This uses up `places`."""
        stack_of_slot = np.empty(self.slots.max() + 1, np.int32)
        stack_of_slot[self.slots] = stack_of_cell
        return label_rows(self.places, stack_of_slot)


def count_cells(rows: Rows, lattice: Lattice) -> CellCounts:
    """Add up the weight in each cell, in memory that grows with the rows and not the range."""
    reach_x, reach_y = map(int, lattice.reach)
    height = 2 * reach_y + 1
    size = (2 * reach_x + 1) * height
    if size > max(_SMALL_TABLE, min(_ENTRIES_PER_ROW * rows.length, np.iinfo(np.int32).max)):
        cells, places = merge_all(rows, lattice.snap)
        return CellCounts(cells, np.arange(len(cells.x)), places)

    places = np.empty(rows.length, np.int32)
    # Half as wide a table is far more often in the processor's cache.
    narrow = rows.length > _MANY_ROWS and not rows.unit_step and rows.units[0] == 1
    kind = np.int32 if narrow else np.int64

    def count(start: int, stop: int) -> np.ndarray:
        table = np.zeros(size, kind)
        _count(rows, start, stop, lattice.snap, height, size // 2, table, places)
        return table

    # Each thread fills a table of its own, which is affordable only for small ones.
    table, *others = (
        in_chunks(count, rows.length) if size <= _SMALL_TABLE else [count(0, rows.length)]
    )
    for other in others:
        table += other
    slots = np.flatnonzero(table > 0)
    x = slots // height
    cells = Points(
        x - float(reach_x), slots - x * height - float(reach_y), table[slots].astype(np.int64)
    )
    return CellCounts(cells, slots, places)


@kernel
def _count(
    rows: Rows,
    start: int,
    stop: int,
    snap: Snap,
    height: int,
    middle: int,
    table: np.ndarray,
    places: np.ndarray,
) -> None:
    """Add the weights of some rows to their cells in `table`, and note each cell in `places`."""
    for row in range(start, stop):
        x, y, units = read_row(rows, row)
        slot = -1
        if units > 0:
            slot = int(cell_of(x, snap[0]) * height + cell_of(y, snap[1])) + middle
        places[np.uint64(row)] = slot
    # A loop this short keeps many more cache misses in flight than one loop for both would.
    for row in range(start, stop):
        slot = places[np.uint64(row)]
        if slot >= 0:
            table[np.uint64(slot)] += rows.units[np.uint64(row * rows.unit_step)]
