"""Find the point of a bucket with the most weight within reach, by branch and bound.

The candidates are halved again and again. Against a box of candidates, each nearby point is within
reach of all of them, of none, or in doubt. Only the doubtful ring is handed to the halves, and a
half that could not win even with its whole ring is dropped.
"""

from typing import NamedTuple

import numpy as np

from stacking.jit import kernel

_FEW_CANDIDATES = 24


class Cloud(NamedTuple):
    """Weighted points, which the search reorders. `ids` are their original positions."""

    x: np.ndarray
    y: np.ndarray
    units: np.ndarray
    ids: np.ndarray


class Ties(NamedTuple):
    """What settles a tie between two points, by id, most important first."""

    distances: np.ndarray
    x: np.ndarray
    y: np.ndarray


class Ring(NamedTuple):
    """The points around the candidates, and scratch space of the same length."""

    x: np.ndarray
    y: np.ndarray
    units: np.ndarray
    scratch: np.ndarray


@kernel
def precedes(ties: Ties, i: int, j: int) -> bool:
    """Whether point i wins a tie with point j."""
    distances, x, y = ties
    if distances[i] != distances[j]:
        return distances[i] < distances[j]
    return x[i] < x[j] if x[i] != x[j] else y[i] < y[j]


@kernel
def densest(
    cloud: Cloud,
    first: int,
    end: int,
    ring: Ring,
    nearby: int,
    scales: tuple[float, float],
    floor: int,
    ties: Ties,
    pending: np.ndarray,
) -> tuple[int, int, float, float]:
    """The count, id, x and y of the best of cloud[first:end], counting ring[:nearby].

    A count below `floor` is only an upper bound, and the rest then means nothing.
    """
    xs, ys, _, ids = cloud
    ring_x, ring_y, ring_units, _ = ring
    scale_x, scale_y = scales
    most, best, best_x, best_y = 0, ids[first], 0.0, 0.0
    doubtful, certain, waiting = nearby, 0, 0
    while True:
        split = first
        if end - first > _FEW_CANDIDATES // 2:
            box = _box(xs, ys, first, end)
            gained, possible = _classify(ring, doubtful, box, scales)
            if certain + possible < floor:
                most = certain + possible if certain + possible > most else most
                end = first
            else:
                certain += gained
                doubtful = _narrow(ring, doubtful)
            if end - first > _FEW_CANDIDATES and doubtful > _FEW_CANDIDATES:
                split = _halve(cloud, first, end, box, scales)

        if first < split < end:
            low = _ceiling(ring, doubtful, _box(xs, ys, first, split), scales)
            high = _ceiling(ring, doubtful, _box(xs, ys, split, end), scales)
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
                if count > most or (count == most and precedes(ties, ids[i], best)):
                    most, best, best_x, best_y = count, ids[i], x, y
            floor = most if most > floor else floor

        waiting -= 1
        while waiting >= 0 and pending[waiting, 4] < floor:
            most = pending[waiting, 4] if pending[waiting, 4] > most else most
            waiting -= 1
        if waiting < 0:
            return most, best, best_x, best_y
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
def _ceiling(ring: Ring, length: int, box: Box, scales: tuple[float, float]) -> int:
    xs, ys, units, _ = ring
    possible = 0
    for i in range(length):
        possible += units[i] * _reaches(xs[i], ys[i], box, scales)[0]
    return possible


@kernel
def _classify(ring: Ring, length: int, box: Box, scales: tuple[float, float]) -> tuple[int, int]:
    """Flag the doubtful points. Returns the weight that reaches all of the box, and some of it."""
    xs, ys, units, flags = ring
    certain = possible = 0
    for i in range(length):
        some, every = _reaches(xs[i], ys[i], box, scales)
        certain += units[i] * every
        possible += units[i] * some
        flags[i] = some != every
    return certain, possible


@kernel
def _narrow(ring: Ring, length: int) -> int:
    """Swap the flagged points to the front, which leaves every enclosing ring intact."""
    xs, ys, units, scratch = ring
    doubtful = 0
    for i in range(length):  # Listing them first spares a branch that cannot be predicted.
        flag = scratch[i]
        scratch[np.uint64(doubtful)] = i
        doubtful += flag
    for i in range(doubtful):
        j = np.uint64(scratch[i])
        xs[i], xs[j] = xs[j], xs[i]
        ys[i], ys[j] = ys[j], ys[i]
        units[i], units[j] = units[j], units[i]
    return doubtful


@kernel
def _halve(cloud: Cloud, first: int, end: int, box: Box, scales: tuple[float, float]) -> int:
    xs, ys, units, ids = cloud
    across = (box[1] - box[0]) * scales[0] > (box[3] - box[2]) * scales[1]
    pivot = box[0] / 2 + box[1] / 2 if across else box[2] / 2 + box[3] / 2
    split = first
    for i in range(first, end):
        x, y, weight, point = xs[i], ys[i], units[i], ids[i]
        xs[i], ys[i], units[i], ids[i] = xs[split], ys[split], units[split], ids[split]
        xs[split], ys[split], units[split], ids[split] = x, y, weight, point
        split += int((x if across else y) < pivot)
    return split
