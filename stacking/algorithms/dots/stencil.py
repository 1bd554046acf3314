"""The undirected algorithm on a full table of cells.

It climbs as `plane` does, over blocks a dot wide, but keeps every cell's count up to date: with a
fixed stencil that is cheaper than searching.
"""

import numpy as np

from stacking.algorithms.dots.lattice import CELLS_PER_RADIUS
from stacking.algorithms.dots.merge import Points
from stacking.jit import kernel

_RADIUS = CELLS_PER_RADIUS
_BLOCK = 2 * _RADIUS
_OFFSETS = np.arange(-_RADIUS, _RADIUS + 1)
_STENCIL = (_OFFSETS[:, None] ** 2 + _OFFSETS**2 <= _RADIUS**2).astype(np.int64)
_HALF_WIDTHS = _STENCIL.sum(axis=1) // 2


def table_shape(cells: Points) -> tuple[int, int]:
    """Whole blocks around the cells, with an empty block on every side in place of edge tests."""
    width, height = ((int(np.ptp(axis)) // _BLOCK + 3) * _BLOCK for axis in cells[:2])
    return width, height


def stack_table(cells: Points) -> tuple[np.ndarray, np.ndarray]:
    """The counts, and each cell's stack. Ties go to the cell nearest (0, 0), then the lowest."""
    width, height = table_shape(cells)
    left, bottom = int(cells.x.min()) - _BLOCK, int(cells.y.min()) - _BLOCK
    slots = ((cells.x - left) * height + (cells.y - bottom)).astype(np.int64)
    weights, scores = np.zeros((2, width * height), np.int64)
    weights[slots] = cells.units
    _score(weights, height, scores)

    blocks = width * height // _BLOCK**2
    leaders = np.zeros((blocks, 3), np.int64)
    trail = np.empty((blocks, 2), np.int64)
    placed = np.empty((len(slots), 3), np.int64)
    seed_of = np.empty(width * height, np.int64)
    found = _climb(weights, scores, height, left, bottom, leaders, trail, placed, seed_of)

    counts, distances, seeds = placed[:found].T
    order = np.lexsort((seeds, distances, -counts))
    numbers = np.empty(width * height, np.int32)
    numbers[seeds[order]] = np.arange(found)
    return counts[order], numbers[seed_of[slots]]


@kernel
def _score(weights: np.ndarray, height: int, scores: np.ndarray) -> None:
    margin = _RADIUS * height + _RADIUS
    for cell in range(margin, len(weights) - margin):
        if weights[cell]:
            total = 0
            for i in range(2 * _RADIUS + 1):
                for j in range(2 * _RADIUS + 1):
                    total += _STENCIL[i, j] * weights[np.uint64(cell - margin + i * height + j)]
            scores[cell] = total


@kernel
def _climb(
    weights: np.ndarray,
    scores: np.ndarray,
    height: int,
    left: int,
    bottom: int,
    leaders: np.ndarray,
    trail: np.ndarray,
    placed: np.ndarray,
    seed_of: np.ndarray,
) -> int:
    """Rows of `leaders` and `placed` are (count, squared distance from the middle, cell).

    A cell that is empty or already stacked scores 0 or less.
    """
    rise = height // _BLOCK
    for block in range(len(leaders)):
        _elect(scores, height, left, bottom, block, leaders)
    found = 0
    for base in range(len(leaders)):
        steps = 0
        while leaders[base, 0] > 0:
            here = trail[steps - 1, 0] if steps else base
            if steps and scores[leaders[here, 2]] != trail[steps - 1, 1]:
                steps -= 1
                continue
            best, most, nearest, seed = here, 0, 0, leaders[here, 2]
            for near in range(9):
                other = here + (near // 3 - 1) * rise + near % 3 - 1
                if leaders[other, 0] > 0 and leaders[other, 0] != scores[leaders[other, 2]]:
                    _elect(scores, height, left, bottom, other, leaders)
                count, distance, cell = leaders[other, 0], leaders[other, 1], leaders[other, 2]
                if count > most or (
                    count == most > 0
                    and (distance < nearest or (distance == nearest and cell < seed))
                ):
                    best, most, nearest, seed = other, count, distance, cell
            if best != here:
                trail[steps, 0], trail[steps, 1] = best, most
                steps += 1
            elif most > 0:
                placed[found, 0], placed[found, 1], placed[found, 2] = most, nearest, seed
                _take(weights, scores, height, seed, seed_of)
                found += 1
    return found


@kernel
def _elect(
    scores: np.ndarray, height: int, left: int, bottom: int, block: int, leaders: np.ndarray
) -> None:
    rise = height // _BLOCK
    x0, y0 = block // rise * _BLOCK, block % rise * _BLOCK
    most = nearest = leader = 0
    for i in range(_BLOCK):
        for j in range(_BLOCK):
            score = scores[np.uint64((x0 + i) * height + y0 + j)]
            most = score if score > most else most
    if most > 0:
        for x in range(x0, x0 + _BLOCK):
            for y in range(y0, y0 + _BLOCK):
                if scores[np.uint64(x * height + y)] == most:
                    distance = (x + left) * (x + left) + (y + bottom) * (y + bottom)
                    if leader == 0 or distance < nearest:
                        nearest, leader = distance, x * height + y
    leaders[block, 0], leaders[block, 1], leaders[block, 2] = most, nearest, leader


@kernel
def _take(
    weights: np.ndarray, scores: np.ndarray, height: int, seed: int, seed_of: np.ndarray
) -> None:
    for column in range(2 * _RADIUS + 1):
        level = seed + (column - _RADIUS) * height
        for cell in range(level - _HALF_WIDTHS[column], level + _HALF_WIDTHS[column] + 1):
            weight = weights[cell]
            if weight:
                weights[cell], scores[cell], seed_of[cell] = 0, 0, seed
                corner = cell - _RADIUS * height - _RADIUS
                for i in range(2 * _RADIUS + 1):
                    for j in range(2 * _RADIUS + 1):
                        scores[np.uint64(corner + i * height + j)] -= _STENCIL[i, j] * weight
