"""The undirected algorithm in one dimension, in linear time on sorted points.

A stack is a run of consecutive points, and the points on its two sides are more than a dot apart,
so each side is a problem of its own. A point that beats every point whose neighbourhood overlaps
its own will be a seed whatever happens elsewhere, so it is placed at once.
"""

import numpy as np

from stacking.jit import kernel


def stack_line(
    x: np.ndarray, units: np.ndarray, scale: float, origin: float, middle: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Centres, counts and each point's stack, for distinct x in ascending order.

    Neighbours lie within 1 / scale. Ties go to the point nearest `middle`, measured from `origin`.
    """
    n = len(x)
    totals = running_totals(units)
    lower, upper, leaders = np.empty((3, n), np.int32)
    seeds = np.empty(n, np.int32)
    opens = np.zeros(n, np.bool_)
    pending = np.empty((n + 1, 3), np.int32)
    with np.errstate(over="ignore"):
        _neighbourhoods(x, scale, lower, upper)
        _place(x, origin, middle, totals, lower, upper, leaders, pending, opens, seeds)
        starts = np.flatnonzero(opens)
        distances = np.abs(x[seeds[starts]] - origin - middle)
    edges = np.append(starts, n)
    counts = np.diff(totals[edges])
    order = np.lexsort((distances, -counts))
    numbers = np.empty(len(order), np.int32)
    numbers[order] = np.arange(len(order))
    return midranges(x, edges)[order], counts[order], np.repeat(numbers, np.diff(edges))


def running_totals(units: np.ndarray) -> np.ndarray:
    """The weight before each point, and lastly the weight of all."""
    totals = np.zeros(len(units) + 1, np.int64)
    np.cumsum(units, out=totals[1:])
    return totals


def midranges(x: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The middle of each run of sorted x, as a column."""
    first, last = x[edges[:-1]], x[edges[1:] - 1]
    return (first + (last - first) / 2)[:, None]


@kernel
def _neighbourhoods(x: np.ndarray, scale: float, lower: np.ndarray, upper: np.ndarray) -> None:
    """Point i's neighbours are lower[i] up to, but not including, upper[i]."""
    # A merge with no branch on the data, which would be mispredicted at every other step.
    i = j = 0
    while j < len(x):
        near = (x[j] - x[i]) * scale <= 1.0
        lower[j] = i
        upper[i] = j
        j += near
        i += 1 - near
    for rest in range(i, len(x)):
        upper[rest] = len(x)


@kernel
def _place(
    x: np.ndarray,
    origin: float,
    middle: float,
    totals: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    leaders: np.ndarray,
    pending: np.ndarray,
    opens: np.ndarray,
    seeds: np.ndarray,
) -> None:
    """Mark each stack's first point in `opens`, and note its seed at that point in `seeds`.

    leaders[i] is the best point from the start of i's stretch up to i. It stays true until a
    stack cuts into i's neighbourhood, so a scan resumes there instead of starting again.
    """
    pending[0, 0], pending[0, 1], pending[0, 2] = 0, len(x), 0
    waiting = 1
    while waiting:
        waiting -= 1
        start, stop, i = pending[waiting, 0], pending[waiting, 1], pending[waiting, 2]
        seed = leaders[i - 1] if i > start else start
        most = totals[min(upper[seed], stop)] - totals[max(lower[seed], start)]
        while i < stop and lower[i] < upper[seed]:
            count = totals[min(upper[i], stop)] - totals[max(lower[i], start)]
            if count > most or (
                count == most and abs(x[i] - origin - middle) < abs(x[seed] - origin - middle)
            ):
                seed, most = i, count
            leaders[i] = seed
            i += 1
        first, end = max(lower[seed], start), min(upper[seed], stop)
        opens[first] = True
        seeds[first] = seed
        if end < stop:
            pending[waiting, 0], pending[waiting, 1], pending[waiting, 2] = end, stop, end
            waiting += 1
        if start < first:
            resume = max(lower[first], start)
            pending[waiting, 0], pending[waiting, 1], pending[waiting, 2] = start, first, resume
            waiting += 1
