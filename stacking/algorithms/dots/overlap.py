"""Move stacks off each other: as little as possible, and tall stacks least."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from stacking.algorithms.dots.buckets import Buckets, sort_into_buckets
from stacking.algorithms.dots.rows import numbers
from stacking.algorithms.dots.sizes import dot_widths
from stacking.errors import DataError
from stacking.jit import kernel

# Lengths in the kernels are in dot widths.
_LEASH = 0.5
_SETTLED = 1e-6
_MOST_ROUNDS = 100
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def separate(
    centers: ArrayLike,
    counts: ArrayLike,
    size: float,
    *,
    spans: Sequence[float] | None = None,
    movable: Sequence[bool] | None = None,
) -> np.ndarray:
    """New centres, in the same shape and units, at which the stacks overlap less.

    Along one movable axis no overlap remains, within each value of the other axis. On two, a stack
    moves at most a radius, so a crowd keeps some overlap. `size` and `spans` are as for stacking.
    """
    moved = numbers(centers, "centers").copy()
    table = moved[:, None] if moved.ndim == 1 else moved
    heights = numbers(counts, "counts")
    if table.ndim != 2 or table.shape[1] not in (1, 2) or not np.isfinite(table).all():
        raise DataError("centers must be finite, with shape (n,), (n, 1) or (n, 2).")
    if heights.shape != (len(table),) or not ((heights > 0) & (heights < np.inf)).all():
        raise DataError("counts must hold one positive, finite number per centre.")
    dimensions = table.shape[1]
    widths = dot_widths(size, spans, dimensions)
    if movable is not None and len(movable) != dimensions:
        raise DataError(f"movable must have one value per axis: {dimensions}, not {len(movable)}.")
    axes = [axis for axis in range(dimensions) if movable is None or movable[axis]]
    if len(table) < 2 or not axes:
        return moved

    if len(axes) == 2:
        table += _shifts_on_plane(table, heights, widths) * widths
    else:
        (axis,) = axes
        levels = table[:, 1 - axis] if dimensions == 2 else np.zeros(len(table))
        order = np.lexsort((heights, table[:, axis], levels))
        x = table[order, axis]
        blocks = np.empty(len(x) + 1, np.int64)
        _pool(x, levels[order], heights[order], widths[axis], blocks, np.empty((len(x), 2)))
        table[order, axis] = x
    return moved


@kernel
def _pool(
    x: np.ndarray,
    levels: np.ndarray,
    heights: np.ndarray,
    width: float,
    starts: np.ndarray,
    blocks: np.ndarray,
) -> None:
    """Pool adjacent violators. A block of touching stacks is (first position, total height)."""
    top = 0
    for i in range(len(x)):
        start, position, height = i, x[i], heights[i]
        while top and levels[starts[top - 1]] == levels[i]:
            overlap = (start - starts[top - 1]) * width - (position - blocks[top - 1, 0])
            if overlap <= 0:
                break
            top -= 1
            start = starts[top]
            position = blocks[top, 0] - overlap * (height / (height + blocks[top, 1]))
            height += blocks[top, 1]
        starts[top], blocks[top, 0], blocks[top, 1] = start, position, height
        top += 1
    starts[top] = len(x)
    for block in range(top):
        for i in range(starts[block], starts[block + 1]):
            x[i] = blocks[block, 0] + (i - starts[block]) * width


def _shifts_on_plane(
    centers: np.ndarray, heights: np.ndarray, widths: Sequence[float]
) -> np.ndarray:
    # Pushes are applied one after another, so their order must come from the stacks themselves.
    order = np.lexsort((heights, centers[:, 1], centers[:, 0]))
    scales = 1 / widths[0], 1 / widths[1]
    buckets, by_bucket = sort_into_buckets(centers[order, 0], centers[order, 1], scales)
    order = order[by_bucket]
    x, y = centers[order, 0], centers[order, 1]
    pairs = np.empty((0, 2), np.int32)
    with np.errstate(over="ignore"):
        pairs = np.empty((_pair_up(x, y, buckets, scales, pairs), 2), np.int32)
        _pair_up(x, y, buckets, scales, pairs)
    shifts = np.zeros((len(x), 2))
    _relax(x, y, heights[order], scales, pairs, shifts)
    shifts[order] = shifts.copy()
    return shifts


@kernel
def _pair_up(
    x: np.ndarray, y: np.ndarray, buckets: Buckets, scales: tuple[float, float], pairs: np.ndarray
) -> int:
    """Count the pairs that could ever touch, and list those that fit. Each stack has only a few."""
    edges, keys, height, nearby = buckets
    found = 0
    for bucket in range(len(edges) - 1):
        for column in range(2, 5):
            first = end = nearby[column, bucket]
            while keys[end] <= keys[bucket] + (column - 2) * height + 2:
                end += 1
            for i in range(edges[bucket], edges[bucket + 1]):
                for j in range(edges[first], edges[end]):
                    dx, dy = (x[j] - x[i]) * scales[0], (y[j] - y[i]) * scales[1]
                    if i < j and dx * dx + dy * dy < (1 + 2 * _LEASH) ** 2:
                        if found < len(pairs):
                            pairs[found, 0], pairs[found, 1] = i, j
                        found += 1
    return found


@kernel
def _relax(
    x: np.ndarray,
    y: np.ndarray,
    heights: np.ndarray,
    scales: tuple[float, float],
    pairs: np.ndarray,
    shifts: np.ndarray,
) -> None:
    """Push overlapping pairs apart, round after round. The shorter of two stacks moves further."""
    for _ in range(_MOST_ROUNDS):
        settled = True
        for pair in range(len(pairs)):
            i, j = pairs[pair, 0], pairs[pair, 1]
            dx = (x[j] - x[i]) * scales[0] + shifts[j, 0] - shifts[i, 0]
            dy = (y[j] - y[i]) * scales[1] + shifts[j, 1] - shifts[i, 1]
            if dx * dx + dy * dy >= 1 - _SETTLED:
                continue
            settled = False
            distance = math.sqrt(dx * dx + dy * dy)
            overlap = 1 - distance
            if distance == 0:
                angle = pair * _GOLDEN_ANGLE
                dx, dy, distance = math.cos(angle), math.sin(angle), 1.0
            push = overlap / distance
            share = heights[j] / (heights[i] + heights[j])
            _nudge(shifts, i, -dx * push * share, -dy * push * share)
            _nudge(shifts, j, dx * push * (1 - share), dy * push * (1 - share))
        if settled:
            return


@kernel
def _nudge(shifts: np.ndarray, stack: int, dx: float, dy: float) -> None:
    dx += shifts[stack, 0]
    dy += shifts[stack, 1]
    squared = dx * dx + dy * dy
    slack = _LEASH / math.sqrt(squared) if squared > _LEASH * _LEASH else 1.0
    shifts[stack, 0], shifts[stack, 1] = dx * slack, dy * slack
