"""The undirected algorithm in two dimensions.

Counts only fall. So a point that beats every point within a dot's width will be a seed whatever
happens elsewhere, and no global queue is needed: climb from bucket to better bucket, place the
stack at the summit, and sort the stacks into the greedy order afterwards.
"""

from typing import NamedTuple

import numpy as np

from stacking.algorithms.dots.buckets import Buckets, sort_into_buckets
from stacking.algorithms.dots.densest import Cloud, Ring, Ties, densest, precedes
from stacking.algorithms.dots.merge import Points
from stacking.jit import kernel

# Two radii, squared, with room for rounding.
_OVERLAPPING = 4.000001


class _Leaders(NamedTuple):
    """Each bucket's best point. Unless it is fresh, its count is only an upper bound."""

    counts: np.ndarray
    ids: np.ndarray
    x: np.ndarray
    y: np.ndarray
    fresh: np.ndarray


def stack_plane(
    points: Points, scales: tuple[float, float], distances: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The counts, and each point's stack. Neighbours lie within 1 once scaled.

    Ties go to the least of `distances`, then to the lowest coordinates.
    """
    n = len(points.x)
    ties = Ties(distances, points.x, points.y)
    buckets, order = sort_into_buckets(points.x, points.y, scales)
    cloud = Cloud(points.x[order], points.y[order], points.units[order], order)

    sizes = np.diff(buckets.edges)
    number, fullest = len(sizes), int(sizes.max())
    # Starting in the crowds lets most searches around them stop at a loose bound.
    bases = np.argsort(-sizes, kind="stable")
    room = min(n, 9 * fullest)
    ring = Ring(np.empty(room), np.empty(room), np.empty(room, np.int64), np.empty(room, np.int64))
    leaders = _Leaders(
        np.full(number, np.iinfo(np.int64).max),
        np.zeros(number, np.int64),
        np.zeros(number),
        np.zeros(number),
        np.zeros(number, np.bool_),
    )
    ends = buckets.edges[1:].copy()
    pending = np.empty((fullest + 1, 5), np.int64)
    trail = np.empty((number, 2), np.int64)
    seed_of, counts = np.empty(n, np.int32), np.zeros(n, np.int64)
    with np.errstate(over="ignore"):
        _climb(
            cloud,
            buckets,
            bases,
            ends,
            scales,
            ties,
            leaders,
            ring,
            pending,
            trail,
            seed_of,
            counts,
        )

    seeds = _greedy_order(np.flatnonzero(counts > 0), counts, ties)
    numbers = np.empty(n, np.int32)
    numbers[seeds] = np.arange(len(seeds))
    return counts[seeds], numbers[seed_of]


def _greedy_order(seeds: np.ndarray, counts: np.ndarray, ties: Ties) -> np.ndarray:
    seeds = seeds[np.argsort(ties.distances[seeds])]
    distances = ties.distances[seeds]
    same = distances[1:] == distances[:-1]
    # Sorting on three keys is slow, so it is kept for the seeds that need it.
    level = np.append(same, False) | np.append(False, same)
    tied = seeds[level]
    seeds[level] = tied[np.lexsort((ties.y[tied], ties.x[tied], distances[level]))]
    return seeds[np.argsort(-counts[seeds], kind="stable")]


@kernel
def _climb(
    cloud: Cloud,
    buckets: Buckets,
    bases: np.ndarray,
    ends: np.ndarray,
    scales: tuple[float, float],
    ties: Ties,
    leaders: _Leaders,
    ring: Ring,
    pending: np.ndarray,
    trail: np.ndarray,
    seed_of: np.ndarray,
    heights: np.ndarray,
) -> None:
    """Fill in, by id, each point's seed and each seed's count."""
    edges, keys, height, nearby = buckets
    counts, ids, best_x, best_y, fresh = leaders
    for base in bases:
        steps = 0
        while ends[base] > edges[base]:
            here = trail[steps - 1, 0] if steps else base
            if steps and (not fresh[here] or counts[here] != trail[steps - 1, 1]):
                steps -= 1
                continue
            best, most, seed = here, counts[here] * fresh[here], ids[here]
            for turn in range(6):  # The bucket itself comes first, to set the bar for the rest.
                other = nearby[turn - 1, here] if turn else here
                last = keys[here] + (turn - 3) * height + 2 if turn else keys[here]
                while keys[other] <= last:
                    if not fresh[other] and counts[other] >= most and counts[other] > 0:
                        length = _gather(cloud, buckets, ends, other, ring)
                        counts[other], ids[other], best_x[other], best_y[other] = densest(
                            cloud,
                            edges[other],
                            ends[other],
                            ring,
                            length,
                            scales,
                            most,
                            ties,
                            pending,
                        )
                        fresh[other] = counts[other] >= most
                    if counts[other] > most or (
                        counts[other] == most and precedes(ties, ids[other], seed)
                    ):
                        best, most, seed = other, counts[other], ids[other]
                    other += 1
            if best == here:
                heights[seed] = most
                _take(cloud, buckets, ends, scales, leaders, here, seed_of)
            else:
                trail[steps, 0], trail[steps, 1] = best, most
                steps += 1


@kernel
def _gather(cloud: Cloud, buckets: Buckets, ends: np.ndarray, bucket: int, ring: Ring) -> int:
    """Copy the unplaced points of the nine buckets around one into `ring`."""
    edges, keys, height, nearby = buckets
    length = 0
    for column in range(1, 4):
        other = nearby[column, bucket]
        level = keys[bucket] + (column - 2) * height
        while keys[other] <= level + 1:
            if keys[other] >= level - 1:
                first = edges[other]
                for i in range(ends[other] - first):
                    source, target = np.uint64(first + i), np.uint64(length + i)
                    ring.x[target] = cloud.x[source]
                    ring.y[target] = cloud.y[source]
                    ring.units[target] = cloud.units[source]
                length += ends[other] - first
            other += 1
    return length


@kernel
def _take(
    cloud: Cloud,
    buckets: Buckets,
    ends: np.ndarray,
    scales: tuple[float, float],
    leaders: _Leaders,
    bucket: int,
    seed_of: np.ndarray,
) -> None:
    """Stack the neighbours of a bucket's leader, and mark the leaders that may have lost some."""
    xs, ys, units, ids = cloud
    edges, keys, height, nearby = buckets
    x, y, seed = leaders.x[bucket], leaders.y[bucket], leaders.ids[bucket]
    for column in range(5):
        other = nearby[column, bucket]
        level = keys[bucket] + (column - 2) * height
        while keys[other] <= level + 2:
            dx, dy = (leaders.x[other] - x) * scales[0], (leaders.y[other] - y) * scales[1]
            if dx * dx + dy * dy <= _OVERLAPPING:
                leaders.fresh[other] = False
            if 0 < column < 4 and level - 1 <= keys[other] <= level + 1:
                kept = edges[other]
                for i in range(edges[other], ends[other]):
                    dx, dy = (xs[i] - x) * scales[0], (ys[i] - y) * scales[1]
                    if dx * dx + dy * dy <= 1.0:
                        seed_of[ids[i]] = seed
                    else:
                        xs[kept], ys[kept] = xs[i], ys[i]
                        units[kept], ids[kept] = units[i], ids[i]
                        kept += 1
                ends[other] = kept
                if kept == edges[other]:
                    leaders.counts[other] = 0
            other += 1
