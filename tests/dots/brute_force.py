"""Slow, literal versions of the algorithms, for tests to compare with."""

from itertools import combinations

import numpy as np


def eight_steps(points, size, weights=None, middle=None):
    """Section 3.1.2 of Dang et al., step by step. Returns labels and counts."""
    points = np.asarray(points, float).reshape(len(points), -1)
    weights = np.ones(len(points), int) if weights is None else np.asarray(weights)
    offsets = points - points.min(0) - np.ptp(points, axis=0) / 2
    ties = ((offsets if middle is None else points - middle) ** 2).sum(1)
    neighbours = np.linalg.norm(points[:, None] - points, axis=2) <= size / 2 * (1 + 1e-9)
    unplaced = np.ones(len(points), bool)
    labels, counts = np.full(len(points), -1), []
    while unplaced.any():
        totals = neighbours @ weights
        fullest = np.flatnonzero(unplaced & (totals == totals[unplaced].max()))
        seed = min(fullest, key=lambda i: (ties[i], *points[i]))
        members = neighbours[seed].copy()
        labels[members] = len(counts)
        counts.append(totals[seed])
        unplaced &= ~members
        neighbours[:, members] = False
    return labels, np.array(counts)


def cell_greedy(points, size, weights=None):
    """The eight steps on rows moved to the centres of their cells."""
    offsets = points - points.min(0) - np.ptp(points, axis=0) / 2
    return eight_steps(np.rint(offsets * (1 / (size / 8))), 8, weights, middle=0)


def smallest_radius(points):
    """The least radius that covers the points from the centre of any two or three of them."""
    centers = [points[0]] + [(p + q) / 2 for p, q in combinations(points, 2)]
    for p, *others in combinations(points, 3):
        sides = np.array(others) - p
        if abs(np.linalg.det(sides)) > 1e-12:
            centers.append(p + np.linalg.solve(2 * sides, (sides**2).sum(1)))
    return np.linalg.norm(np.array(centers)[:, None] - points, axis=2).max(1).min()


def sample(kind, rows, dimensions, seed):
    """Points in about the unit square."""
    rng = np.random.default_rng(seed)
    shape = rows, dimensions
    if kind == "uniform":
        return rng.random(shape)
    if kind == "tied":
        return rng.integers(0, 21, shape) / 20
    if kind == "lattice":
        return rng.integers(0, 65, shape) / 64
    clusters = rng.integers(0, 4, rows)
    spreads = np.array([0.002, 0.02, 0.05, 0.1])[clusters, None]
    return rng.random((4, dimensions))[clusters] + rng.normal(size=shape) * spreads


KINDS = ["uniform", "tied", "lattice", "clustered"]
