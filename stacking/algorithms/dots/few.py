"""The undirected algorithm on a few points in two dimensions, comparing every pair.

It gives the same stacks as `plane`, and spares a small plot the seconds that takes to compile.
"""

import numpy as np

from stacking.algorithms.dots.merge import Points
from stacking.jit import is_compiling, kernel

_FOR_NUMPY = 2000


def stack_few(
    points: Points, scales: tuple[float, float], distances: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Give the result of `stack_plane`, in quadratic time and linear memory."""
    order = np.lexsort((points.y, points.x, distances))
    scores, counts = np.zeros((2, len(order)), np.int64)
    labels = np.empty(len(order), np.int32)
    x, y, units = (values[order] for values in points)
    place = _place if is_compiling() or len(order) > _FOR_NUMPY else _place_with_numpy
    with np.errstate(over="ignore"):
        found = place(x, y, units, scales, scores, counts, labels)
    labels[order] = labels.copy()
    return counts[:found], labels


def _place_with_numpy(
    x: np.ndarray,
    y: np.ndarray,
    units: np.ndarray,
    scales: tuple[float, float],
    scores: np.ndarray,
    counts: np.ndarray,
    labels: np.ndarray,
) -> int:
    """`_place`, for a process that has not loaded the compiler."""
    near = np.array(
        [
            ((x - x0) * scales[0]) ** 2 + ((y - y0) * scales[1]) ** 2 <= 1.0
            for x0, y0 in zip(x, y, strict=True)
        ]
    )
    scores[:] = [units[row].sum() for row in near]
    for stack in range(len(x)):
        seed = int(scores.argmax())
        if scores[seed] <= 0:
            return stack
        counts[stack], members = scores[seed], np.flatnonzero(near[seed] & (scores > 0))
        scores -= units[members] @ near[members]
        labels[members], scores[members] = stack, 0
    return len(x)


@kernel
def _place(
    x: np.ndarray,
    y: np.ndarray,
    units: np.ndarray,
    scales: tuple[float, float],
    scores: np.ndarray,
    counts: np.ndarray,
    labels: np.ndarray,
) -> int:
    """The earlier point wins a tie. A stacked point scores 0 or less."""
    for i in range(len(x)):
        _spread(x, y, i, units[i], scales, scores)
    for stack in range(len(x)):
        seed, most = 0, 0
        for i in range(len(x)):
            if scores[i] > most:
                seed, most = i, scores[i]
        if most == 0:
            return stack
        counts[stack] = most
        for i in range(len(x)):
            dx, dy = (x[i] - x[seed]) * scales[0], (y[i] - y[seed]) * scales[1]
            if dx * dx + dy * dy <= 1.0 and scores[i] > 0:
                labels[i], scores[i] = stack, 0
                _spread(x, y, i, -units[i], scales, scores)
    return len(x)


@kernel
def _spread(
    x: np.ndarray,
    y: np.ndarray,
    source: int,
    weight: int,
    scales: tuple[float, float],
    scores: np.ndarray,
) -> None:
    x0, y0 = x[source], y[source]
    for i in range(len(x)):
        dx, dy = (x[i] - x0) * scales[0], (y[i] - y0) * scales[1]
        scores[i] += weight * (dx * dx + dy * dy <= 1.0)
