"""The weight in every cell of a lattice, with an empty border, and summaries of that by block."""

from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from stacking.algorithms.dots.lattice import Lattice
from stacking.algorithms.dots.merge import Points, Snap, cell_of
from stacking.algorithms.dots.rows import Rows, read_row
from stacking.jit import in_chunks, kernel

BLOCK = 8
"""The side of a block, in cells: one dot."""
BORDER = 2 * BLOCK
_FEWEST_CELLS, _MOST_CELLS = 400_000, 2**24
_NARROWEST = 8 * BLOCK
_HEAVIEST = 2**24
_ROWS_AT_ONCE = 2048


def suits(lattice: Lattice) -> bool:
    sides = 2 * lattice.reach + 1
    return bool(sides.min() >= _NARROWEST and _FEWEST_CELLS <= sides.prod() <= _MOST_CELLS)


@dataclass(frozen=True, eq=False)
class CellTable:
    """`units` is indexed by column and line. A cell's *slot* is its flat index."""

    units: np.ndarray
    middle: np.ndarray
    """The column and line of the lattice's cell (0, 0)."""

    @classmethod
    def of_rows(cls, rows: Rows, lattice: Lattice) -> tuple["CellTable", np.ndarray]:
        """The table, and the slot of each row. A row that is left out has -1.

        Units of one byte are a mask of the rows to count.
        """
        shape, middle = _laid_out(lattice)
        size, slots = shape[0] * shape[1], np.empty(rows.length, np.int32)
        where = lattice.snap, shape[1], int(middle[0] * shape[1] + middle[1])
        plain = rows.units.dtype == np.uint8 or (not rows.unit_step and rows.units[0] == 1)
        units = np.zeros(size, np.int32 if plain else np.int64)

        def count(start: int, stop: int) -> tuple[np.ndarray, np.ndarray]:
            ones, carried = np.zeros(size + 1, np.uint8), np.empty((stop - start) >> 8, np.int32)
            carries = _count(rows, start, stop, *where, slots, ones, carried)
            return ones[:-1], carried[:carries]

        def weigh(start: int, stop: int) -> np.ndarray:
            own = np.zeros(size, np.int64) if start else units
            _weigh(rows, start, stop, *where, slots, own)
            return own

        if plain:
            parts = in_chunks(count, rows.length, most=max(2 * rows.length // size, 1))
            in_chunks(lambda a, b: [_add(ones[a:b], units[a:b]) for ones, _ in parts], size)
            carried = np.concatenate([carried for _, carried in parts])
            np.add.at(units, carried[carried < size], 256)
        else:
            reduce(np.ndarray.__iadd__, in_chunks(weigh, rows.length, most=2))
        return cls(units.reshape(shape), middle), slots

    @classmethod
    def of_cells(cls, cells: Points, lattice: Lattice) -> tuple["CellTable", np.ndarray]:
        """The table, and the slot of each of some distinct cells."""
        shape, middle = _laid_out(lattice)
        slots = ((cells.x + middle[0]) * shape[1] + cells.y + middle[1]).astype(np.int32)
        units = np.zeros(shape, np.int64)
        units.ravel()[slots] = cells.units
        return cls(units, middle), slots

    def occupied(self) -> tuple[Points, np.ndarray]:
        """The cells that have any weight, by x and then y, and their slots."""
        slots, height = np.flatnonzero(self.units > 0), self.units.shape[1]
        column = slots // height
        x, y = column - float(self.middle[0]), slots - column * height - float(self.middle[1])
        return Points(x, y, self.units.ravel()[slots].astype(np.int64)), slots

    def weights(self) -> np.ndarray:
        """The units as int32, scaled down if they must be. Sums of these are exact in any order."""
        if self.units.dtype == np.int32:
            return self.units
        if self.units.sum() < 2**31:
            return self.units.astype(np.int32)
        shares = (self.units / self.units.max()).astype(np.float32)
        return np.ceil(shares * _HEAVIEST).astype(np.int32)


class Summary(NamedTuple):
    """The weight in each column, line and block, and the cells of each block that have any."""

    columns: np.ndarray
    lines: np.ndarray
    blocks: np.ndarray
    occupied: np.ndarray
    lightest: int

    @classmethod
    def of(cls, weights: np.ndarray) -> "Summary":
        width, height = weights.shape
        columns = np.zeros(width, np.int64)
        blocks, occupied = np.zeros((2, width // BLOCK, height // BLOCK), np.int64)

        def add_up(start: int, stop: int) -> tuple[np.ndarray, int]:
            lines, own = np.zeros(height, np.int64), block_columns(weights, start, stop)
            return lines, _add_up(weights, own.start, own.stop, columns, lines, blocks, occupied)

        lines, lightest = zip(*in_chunks(add_up, weights.size), strict=True)
        return cls(columns, np.sum(lines, axis=0), blocks, occupied, min(lightest))


def block_columns(table: np.ndarray, start: int, stop: int) -> range:
    """The columns of blocks that begin in a range of slots."""
    slots = table.shape[1] * BLOCK
    return range(-(-start // slots), -(-stop // slots))


def _laid_out(lattice: Lattice) -> tuple[tuple[int, int], np.ndarray]:
    middle = lattice.reach.astype(np.int64) + BORDER
    width, height = ((2 * middle + BLOCK) // BLOCK * BLOCK).tolist()
    return (width, height), middle


@kernel
def _place(
    rows: Rows, start: int, stop: int, snap: Snap, height: int, middle: int, slots: np.ndarray
) -> None:
    own = slots[start:stop]
    if rows.x_step == 1 and rows.y_step == 1 and rows.unit_step <= 1:
        xs, ys = rows.x[start:stop], rows.y[start:stop]
        for at in range(len(own)):  # The usual case, in a loop that is vectorised.
            column = cell_of(np.float64(xs[at]), snap[0])
            line = cell_of(np.float64(ys[at]), snap[1])
            slot = column * height + line + middle
            own[at] = np.int32(slot if abs(slot) < 2.0**31 else -1.0)
        weights = rows.units[start:stop] if rows.unit_step else rows.units[:0]
        for at in range(len(weights)):
            own[at] = own[at] if weights[at] else -1
        return
    for at in range(len(own)):
        x, y, units = read_row(rows, start + at)
        own[at] = int(cell_of(x, snap[0]) * height + cell_of(y, snap[1])) + middle if units else -1


@kernel
def _count(
    rows: Rows,
    start: int,
    stop: int,
    snap: Snap,
    height: int,
    middle: int,
    slots: np.ndarray,
    ones: np.ndarray,
    carried: np.ndarray,
) -> int:
    """Count in a byte a cell, which stays in the processor's cache, and list each carry of 256.

    The last of the `ones` takes the rows that are left out. Returns the number of carries.
    """
    carries, last = 0, np.uint32(len(ones) - 1)
    for first in range(start, stop, _ROWS_AT_ONCE):
        end = min(first + _ROWS_AT_ONCE, stop)
        _place(rows, first, end, snap, height, middle, slots)
        for slot in slots[first:end]:
            cell = last if slot < 0 else np.uint32(slot)
            count = ones[cell] + 1
            ones[cell] = count & 255
            if count == 256:
                carried[carries] = cell
                carries += 1
    return carries


@kernel
def _weigh(
    rows: Rows,
    start: int,
    stop: int,
    snap: Snap,
    height: int,
    middle: int,
    slots: np.ndarray,
    units: np.ndarray,
) -> None:
    _place(rows, start, stop, snap, height, middle, slots)
    for row in range(start, stop):
        slot = slots[np.uint64(row)]
        if slot >= 0:
            units[np.uint64(slot)] += rows.units[np.uint64(row * rows.unit_step)]


@kernel
def _add(ones: np.ndarray, units: np.ndarray) -> None:
    for slot in range(len(ones)):
        units[slot] += ones[slot]


@kernel
def _add_up(
    weights: np.ndarray,
    start: int,
    stop: int,
    columns: np.ndarray,
    lines: np.ndarray,
    blocks: np.ndarray,
    occupied: np.ndarray,
) -> int:
    """Fill in a `Summary` for some columns of blocks. Returns the least weight above zero."""
    height, heaviest = weights.shape[1], np.int32(2**31 - 1)
    sums, filled = np.empty(height, np.int32), np.empty(height, np.int32)
    lightest = heaviest
    for across in range(start, stop):
        sums[:] = 0
        filled[:] = 0
        for x in range(across * BLOCK, (across + 1) * BLOCK):
            column, total = weights[x], 0
            for y in range(height):
                total += column[y]
                sums[y] += column[y]
                filled[y] += column[y] > 0
                lightest = min(lightest, column[y] if column[y] > 0 else heaviest)
            columns[x] = total
        for up in range(height // BLOCK):
            total = cells = 0
            for y in range(np.uint64(up * BLOCK), np.uint64((up + 1) * BLOCK)):
                lines[y] += sums[y]
                total += sums[y]
                cells += filled[y]
            blocks[across, up], occupied[across, up] = total, cells
    return int(lightest)
