"""What the pattern cannot pass over: rounded values, peaks, and the edges of the data."""

from typing import NamedTuple

import numpy as np

from stacking.algorithms.dots.cuts import PEAK_RATIO
from stacking.algorithms.dots.paving.table import BLOCK, Summary, block_columns
from stacking.algorithms.dots.peaks import CORE, RING, thinned
from stacking.algorithms.dots.room import widths_of
from stacking.algorithms.dots.steps import bands_of, steps_of
from stacking.jit import in_chunks, inlined, kernel

_ROUNDED, _MOST_ODD = 1.01, 0.02
"""Sparse tails skip a few cells, and may look like bands. These allow for that."""
_PEAK_ERRORS = 7.0
"""Among millions of cells, thousands would stand five standard errors high by chance."""
_LIGHTEST_PEAK = 12
"""In rows. Lighter clumps need no tile of their own, since stacks that stand close are joined."""
_NEARLY_FULL = 0.6 * BLOCK**2


class Room(NamedTuple):
    """The room for data in each column and line. A cell has their product, unless it is at sea.

    `sea` has a bit for each slot.
    """

    columns: np.ndarray
    lines: np.ndarray
    sea: np.ndarray

    @classmethod
    def of(cls, weights: np.ndarray, summary: Summary) -> "Room | None":
        """None if the values are rounded or in bands, which equal tiles would make uneven."""
        columns, lines = _along(summary.columns), _along(summary.lines)
        if columns is None or lines is None:
            return None
        if summary.occupied.max() < _NEARLY_FULL:
            return cls(columns, lines, np.zeros(weights.size // 8, np.uint8))
        return cls(columns, lines, _sea(weights, columns > 0, lines > 0))

    def lacking_blocks(self) -> np.ndarray:
        """Which blocks have a cell with no room."""
        across, up = ((side == 0).reshape(-1, BLOCK).any(axis=1) for side in self[:2])
        return self.sea.reshape(len(across), BLOCK, -1).any(axis=1) | across[:, None] | up


@inlined
def has_room(room: Room, x: int, y: int) -> bool:
    column, line = np.uint64(x), np.uint64(y)
    at_sea = room.sea[np.uint64((x * len(room.lines) + y) >> 3)] >> (y & 7) & 1
    return room.columns[column] * room.lines[line] > 0 and not at_sea


def peaks_in(weights: np.ndarray, summary: Summary, room: Room) -> np.ndarray:
    """The slots of the peaks, heaviest first and over a radius apart."""
    lowest = around(summary.blocks, np.minimum) / BLOCK**2
    least = np.maximum(0.9 * PEAK_RATIO * lowest, _LIGHTEST_PEAK * summary.lightest / len(CORE))
    least[around(summary.blocks, np.add) < _LIGHTEST_PEAK * summary.lightest] = np.inf

    def find(start: int, stop: int) -> tuple[np.ndarray, np.ndarray]:
        own = block_columns(weights, start, stop)
        most = int(summary.occupied[own.start : own.stop].sum())
        slots, held = np.empty(most, np.int64), np.empty(most, np.int64)
        count = _find(weights, least, room, CORE, RING, own.start, own.stop, slots, held)
        return slots[:count], held[:count]

    slots, held = map(np.concatenate, zip(*in_chunks(find, weights.size), strict=True))
    return thinned(slots, held, weights.shape)


def around(blocks: np.ndarray, combine: np.ufunc) -> np.ndarray:
    """Each block combined with the eight round it."""
    for _ in range(2):
        before, blocks = blocks.T, blocks.T.copy(order="K")
        combine(blocks[1:], before[:-1], out=blocks[1:])
        combine(blocks[:-1], before[1:], out=blocks[:-1])
    return blocks


def _along(totals: np.ndarray) -> np.ndarray | None:
    cells = np.flatnonzero(totals)
    weights = totals[cells] / totals.max()
    steps = steps_of(cells, weights, BLOCK)
    widths, odd = widths_of(cells, weights), bands_of(steps, BLOCK, False) >= 0
    odd[1:-1] |= widths[1:-1] != 1
    if steps.pitch > _ROUNDED or weights[odd].sum() > _MOST_ODD * weights.sum():
        return None
    room = np.zeros(len(totals))
    room[cells[0] : cells[-1] + 1] = 1
    room[cells[[0, -1]]] = widths[[0, -1]]
    return room


def _sea(weights: np.ndarray, columns: np.ndarray, lines: np.ndarray) -> np.ndarray:
    """The cells that `within_shores` takes the room from, a bit for each.

    Each set of cells is one of Python's integers, which shift a whole table at a time.
    """
    height = len(lines)

    def spread(cells: int, reach: int) -> int:
        for step in (1, height):
            done = 0
            while done < reach:
                shift = min(2 * done + 1, reach - done)
                cells, done = cells | cells << shift * step | cells >> shift * step, done + shift
        return cells

    packed = np.packbits(weights > 0, bitorder="little")
    inside = np.packbits(lines, bitorder="little") * columns[:, None]
    occupied = int.from_bytes(packed.tobytes(), "little")
    vacant = int.from_bytes(inside.tobytes(), "little") & ~occupied
    shore = vacant & ~spread(occupied, 2)
    shore = shore and shore & spread(occupied & ~spread(vacant, 2), 5)
    sea = shore and vacant & spread(shore, 6)
    return np.frombuffer(bytearray(sea.to_bytes(len(packed), "little")), np.uint8)


@kernel
def _find(
    weights: np.ndarray,
    least: np.ndarray,
    room: Room,
    core: np.ndarray,
    ring: np.ndarray,
    start: int,
    stop: int,
    slots: np.ndarray,
    held: np.ndarray,
) -> int:
    """List the peaks in some columns of blocks, and the weight of each one's core.

    The mean of a peak's core is at least the `least` of its block, which rules out most cells.
    """
    count, height = 0, weights.shape[1]
    needed, cores = np.empty(height, np.int32), np.zeros(height, np.int32)
    threes, candidates = np.empty(height, np.int32), np.empty(height, np.int64)
    for across in range(max(start, 1), min(stop, len(least) - 1)):
        for y in range(height):
            needed[y] = min(least[across, y // BLOCK] * len(core), 2.0**31 - 1)
        for x in range(across * BLOCK, (across + 1) * BLOCK):
            left, column, right = weights[x - 1], weights[x], weights[x + 1]
            for y in range(height):
                threes[y] = left[y] + column[y] + right[y]
            below, above, inner = threes[:-2], threes[2:], cores[1:]
            for y in range(height - 2):
                inner[y] = below[y] + threes[np.uint64(y + 1)] + above[y]
            found = 0
            for y in range(height):
                if cores[y] >= needed[y]:
                    candidates[found] = y
                    found += 9 * column[y] >= cores[y]
            for y in candidates[:found]:
                if _stands_out(weights, room, core, ring, x, y, cores[y]):
                    slots[count], held[count] = x * height + y, cores[y]
                    count += 1
    return count


@kernel
def _stands_out(
    weights: np.ndarray, room: Room, core: np.ndarray, ring: np.ndarray, x: int, y: int, held: int
) -> bool:
    inner = outer = total = squares = 0.0
    for at in range(len(core)):
        column, line = np.uint64(x + core[at, 0]), np.uint64(y + core[at, 1])
        if weights[column, line] > weights[x, y]:
            return False
        inner += room.columns[column] * room.lines[line]
    for at in range(len(ring)):
        column, line = np.uint64(x + ring[at, 0]), np.uint64(y + ring[at, 1])
        weight = np.float64(weights[column, line])
        total, squares = total + weight, squares + weight * weight
        outer += room.columns[column] * room.lines[line]
    mean = total / (outer + 1e-9)
    variance, excess = squares / (outer + 1e-9) - mean * mean, held - mean * inner
    return held > PEAK_RATIO * mean * inner and excess**2 > _PEAK_ERRORS**2 * variance * inner
