"""Find the point of a bucket with the most weight within reach, by branch and bound.

The candidates are halved again and again. Against a box of candidates, each nearby point is within
reach of all of them, of none, or in doubt. Only the doubtful ring is handed to the halves, and a
half that could not win even with its whole ring is dropped.
"""

from typing import NamedTuple

import numpy as np

from stacking.jit import kernel

_FEW_CANDIDATES = 16


class Cloud(NamedTuple):
    """Weighted points, which the search reorders. The lower rank wins a tie."""

    x: np.ndarray
    y: np.ndarray
    units: np.ndarray
    ranks: np.ndarray


@kernel
def densest(
    cloud: Cloud,
    first: int,
    end: int,
    ring: Cloud,
    nearby: int,
    scales: tuple[float, float],
    pending: np.ndarray,
) -> tuple[int, int, float, float]:
    """The count, rank, x and y of the best of cloud[first:end], counting ring[:nearby]."""
    xs, ys, _, ranks = cloud
    ring_x, ring_y, ring_units, _ = ring
    scale_x, scale_y = scales
    most, rank, best_x, best_y = 0, 0, 0.0, 0.0
    doubtful, certain, waiting = nearby, 0, 0
    while True:
        split = first
        if end - first > _FEW_CANDIDATES // 2:
            box = _box(xs, ys, first, end)
            doubtful, gained = _narrow(ring_x, ring_y, ring_units, doubtful, box, scales)
            certain += gained
            if end - first > _FEW_CANDIDATES and doubtful > _FEW_CANDIDATES:
                split = _halve(cloud, first, end, box, scales)

        if first < split < end:
            low = _ceiling(ring_x, ring_y, ring_units, doubtful, _box(xs, ys, first, split), scales)
            high = _ceiling(ring_x, ring_y, ring_units, doubtful, _box(xs, ys, split, end), scales)
            for turn in range(2):  # The likelier half goes on top.
                lower_half = (low < high) == (turn == 0)
                pending[waiting, 0] = first if lower_half else split
                pending[waiting, 1] = split if lower_half else end
                pending[waiting, 2] = doubtful
                pending[waiting, 3] = certain
                pending[waiting, 4] = certain + (low if lower_half else high)
                waiting += 1
        else:
            for i in range(first, end):
                x, y, count = xs[i], ys[i], certain
                for j in range(doubtful):
                    dx, dy = (ring_x[j] - x) * scale_x, (ring_y[j] - y) * scale_y
                    count += ring_units[j] * (dx * dx + dy * dy <= 1.0)
                if count > most or (count == most and ranks[i] < rank):
                    most, rank, best_x, best_y = count, ranks[i], x, y

        waiting -= 1
        while waiting >= 0 and pending[waiting, 4] < most:
            waiting -= 1
        if waiting < 0:
            return most, rank, best_x, best_y
        first, end = pending[waiting, 0], pending[waiting, 1]
        doubtful, certain = pending[waiting, 2], pending[waiting, 3]


Box = tuple[float, float, float, float]


@kernel
def _box(xs: np.ndarray, ys: np.ndarray, first: int, end: int) -> Box:
    left = right = xs[first]
    bottom = top = ys[first]
    for i in range(first, end):
        x, y = xs[i], ys[i]
        left = x if x < left else left
        right = x if x > right else right
        bottom = y if y < bottom else bottom
        top = y if y > top else top
    return left, right, bottom, top


@kernel
def _reaches(x: float, y: float, box: Box, scales: tuple[float, float]) -> tuple[bool, bool]:
    """Whether a point reaches some of the box, and all of it.

    Each step rounds as it does between two points, so the bounds hold to the last bit.
    """
    left, right = (box[0] - x) * scales[0], (x - box[1]) * scales[0]
    below, above = (box[2] - y) * scales[1], (y - box[3]) * scales[1]
    near_x, far_x = (left if left > right else right), (left if left < right else right)
    near_y, far_y = (below if below > above else above), (below if below < above else above)
    near_x, near_y = (near_x if near_x > 0.0 else 0.0), (near_y if near_y > 0.0 else 0.0)
    return near_x * near_x + near_y * near_y <= 1.0, far_x * far_x + far_y * far_y <= 1.0


@kernel
def _ceiling(
    xs: np.ndarray,
    ys: np.ndarray,
    units: np.ndarray,
    length: int,
    box: Box,
    scales: tuple[float, float],
) -> int:
    total = 0
    for i in range(length):
        total += units[i] * _reaches(xs[i], ys[i], box, scales)[0]
    return total


@kernel
def _narrow(
    xs: np.ndarray,
    ys: np.ndarray,
    units: np.ndarray,
    length: int,
    box: Box,
    scales: tuple[float, float],
) -> tuple[int, int]:
    """Swap the doubtful points to the front, which leaves every enclosing ring intact."""
    doubtful = certain = 0
    for i in range(length):
        x, y, weight = xs[i], ys[i], units[i]
        some, every = _reaches(x, y, box, scales)
        front = np.uint64(doubtful)
        xs[i], ys[i], units[i] = xs[front], ys[front], units[front]
        xs[front], ys[front], units[front] = x, y, weight
        certain += weight * every
        doubtful += int(some != every)
    return doubtful, certain


@kernel
def _halve(cloud: Cloud, first: int, end: int, box: Box, scales: tuple[float, float]) -> int:
    xs, ys, units, ranks = cloud
    across = (box[1] - box[0]) * scales[0] > (box[3] - box[2]) * scales[1]
    pivot = box[0] / 2 + box[1] / 2 if across else box[2] / 2 + box[3] / 2
    split = first
    for i in range(first, end):
        x, y, weight, rank = xs[i], ys[i], units[i], ranks[i]
        xs[i], ys[i], units[i], ranks[i] = xs[split], ys[split], units[split], ranks[split]
        xs[split], ys[split], units[split], ranks[split] = x, y, weight, rank
        split += int((x if across else y) < pivot)
    return split
