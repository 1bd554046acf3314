"""Where even stacks stand, and the mending of any that overlap by half or reach too far."""

from typing import NamedTuple

import numpy as np

from stacking.algorithms.dots.steps import distinct

# In dots. With half a cell's diagonal added, no row is more than a dot from its stack's centre.
FARTHEST = 0.91
NEAREST = 0.56

Axes = tuple[np.ndarray, ...]


class Groups(NamedTuple):
    """Each cell's stack, and whether the cell is in the core of a peak."""

    labels: np.ndarray
    cores: np.ndarray


def centered(
    axes: Axes, weights: np.ndarray, groups: Groups, dot: int
) -> tuple[np.ndarray, np.ndarray]:
    """The centres, and each cell's stack. A stack stands at the mean of its core, or of it all."""
    labels = distinct(groups.labels)[1]
    peak = np.zeros(labels.max() + 1, bool)
    peak[labels[groups.cores]] = True
    centers = _means(axes, labels, np.where(peak[labels] & ~groups.cores, 0, weights))

    def beyond(some: np.ndarray | slice) -> np.ndarray:
        own = labels[some]
        squares = sum((axis[some] - centers[:, i][own]) ** 2 for i, axis in enumerate(axes))
        return np.asarray(squares) > (FARTHEST * dot) ** 2

    # A lopsided stack, unless it is a peak, edges toward its far cells.
    far = np.flatnonzero(beyond(slice(None)))
    members = _members(labels, labels[far])
    for _ in range(8):
        moving = far[~peak[labels[far]]]
        stacks, at = np.unique(labels[moving], return_inverse=True)
        toward = _means(tuple(axis[moving] for axis in axes), at, np.ones(len(moving)))
        centers[stacks] += 0.04 * (toward - centers[stacks])
        far = members[beyond(members)]
    if len(far):  # What is still out of reach is stacked anew, by blocks half a dot wide.
        blocks = np.column_stack([axis[far] // (dot // 2) for axis in axes])
        at = np.unique(blocks, axis=0, return_inverse=True)[1].ravel()
        labels[far] = len(centers) + at
        centers = np.vstack([centers, _means(tuple(axis[far] for axis in axes), at, weights[far])])
        peak = np.append(peak, np.zeros(at.max() + 1, bool))
    return _joined(axes, weights, labels, centers, peak, dot)


def _joined(
    axes: Axes,
    weights: np.ndarray,
    labels: np.ndarray,
    centers: np.ndarray,
    peak: np.ndarray,
    dot: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Where a boundary has parted a few close rows, or a thin line, the two stacks become one."""
    totals = np.bincount(labels, weights, len(centers))
    a, b = _close_pairs(centers, NEAREST * dot) if len(axes) == 2 else np.empty((2, 0), int)
    apart = np.hypot.reduce(centers[a] - centers[b], axis=1)
    # Single cells on a coarse rounding are over a radius apart, and stay so.
    sizes = np.bincount(labels, minlength=len(centers))
    ties = (peak[a] & peak[b]) | (sizes[a] + sizes[b] == 2) & (apart >= dot / 2)
    wanted = ~ties & (totals[a] > 0) & (totals[b] > 0)
    a, b = a[wanted], b[wanted]
    share = np.select([peak[a], peak[b]], [0.0, 1.0], totals[b] / (totals[a] + totals[b]))
    moved, into = centers.copy(), np.arange(len(centers))
    moved[a] += share[:, None] * (centers[b] - centers[a])
    into[b] = a
    members = _members(labels, np.append(a, b))
    own = into[labels[members]]
    squares = sum((axis[members] - moved[own, i]) ** 2 for i, axis in enumerate(axes))
    undone = np.isin(a, own[squares > (FARTHEST * dot) ** 2])
    moved[a[undone]], into[b[undone]] = centers[a[undone]], b[undone]
    used = np.zeros(len(centers), bool)
    used[into[totals > 0]] = True
    return moved[used], (np.cumsum(used) - 1)[into][labels]


def _close_pairs(centers: np.ndarray, reach: float) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of centres within reach, each of which is the other's nearest."""
    x, y = (distinct(np.floor(axis / reach).astype(np.int64))[1] for axis in centers.T)
    height = y.max() + 3
    keys = x * height + y
    order = np.argsort(keys, kind="stable")
    keys, (x, y) = keys[order], centers[order].T
    own = np.arange(len(keys))
    nearest, least = own.copy(), np.full(len(keys), reach**2)
    for column in (-height, 0, height):
        first = np.searchsorted(keys, keys + column - 1)
        for step in range(4):  # Three buckets hardly ever hold more.
            other = np.minimum(first + step, len(keys) - 1)
            squares = (x - x[other]) ** 2 + (y - y[other]) ** 2
            nearer = (squares < least) & (other != own)
            nearest[nearer], least[nearer] = other[nearer], squares[nearer]
    a = np.flatnonzero((nearest[nearest] == own) & (own < nearest))
    return order[a], order[nearest[a]]


def _members(labels: np.ndarray, stacks: np.ndarray) -> np.ndarray:
    return np.flatnonzero(np.isin(labels, stacks, kind="table")) if len(stacks) else stacks


def _means(axes: Axes, labels: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Rounded to far less than a cell, so that a stack of one cell stands exactly on it."""
    totals = np.bincount(labels, weights)
    means = np.column_stack([np.bincount(labels, weights * axis) / totals for axis in axes])
    return np.rint(means * 1024) / 1024
