"""The centre of each stack's smallest enclosing circle.

The circle grows to take in the farthest member until none is outside (Elzinga and Hearn). Unlike
Welzl's method, this does the same arithmetic whatever order the members come in.
"""

import numpy as np

from stacking.jit import kernel

_ROUNDING = 1 + 1e-13
_MOST_ROUNDS = 100


def enclosing_centers(
    x: np.ndarray, y: np.ndarray, labels: np.ndarray, stacks: int, scales: tuple[float, float]
) -> np.ndarray:
    """One (x, y) per stack, with distance measured after multiplying by `scales`."""
    edges = np.zeros(stacks + 1, np.int64)
    np.cumsum(np.bincount(labels, minlength=stacks), out=edges[1:])
    members = np.empty((len(x), 2))
    _group(x, y, labels, edges.copy(), members)
    centers = np.empty((stacks, 2))
    _enclose(members, edges, scales, centers)
    return centers


@kernel
def _group(
    x: np.ndarray, y: np.ndarray, labels: np.ndarray, free: np.ndarray, members: np.ndarray
) -> None:
    for i in range(len(x)):
        slot = free[labels[i]]
        members[slot, 0], members[slot, 1] = x[i], y[i]
        free[labels[i]] = slot + 1


@kernel
def _enclose(
    members: np.ndarray, edges: np.ndarray, scales: tuple[float, float], centers: np.ndarray
) -> None:
    """Fill `centers` with the centre of the smallest circle round each stack's members.

    Stack s has the members from `edges[s]` to `edges[s + 1]`. Each round grows the circle to take
    in the member that is farthest outside it.
    """
    for stack in range(len(centers)):
        # Measuring from a member keeps a coordinate that all members share exact.
        x0 = y0 = np.inf
        for i in range(edges[stack], edges[stack + 1]):
            if members[i, 0] < x0 or (members[i, 0] == x0 and members[i, 1] < y0):
                x0, y0 = members[i, 0], members[i, 1]
        a = b = c = center = (0.0, 0.0)
        squared = 0.0
        for _ in range(_MOST_ROUNDS):
            far, farthest = center, 0.0
            for i in range(edges[stack], edges[stack + 1]):
                p = (members[i, 0] - x0) * scales[0], (members[i, 1] - y0) * scales[1]
                distance = _squared(p, center)
                if distance >= farthest and (
                    distance > farthest or p[0] < far[0] or (p[0] == far[0] and p[1] < far[1])
                ):
                    far, farthest = p, distance
            if farthest <= squared * _ROUNDING:
                break
            # The new circle passes through `far` and one or two of the old circle's three points.
            squared, second, third = np.inf, a, a
            for choice in range(6):
                trial = _through(far, a, a if choice < 3 else b)
                needed = _squared(far, trial)
                for p in (a, b, c):
                    distance = _squared(p, trial)
                    needed = distance if distance > needed else needed
                if needed < squared:
                    squared, center, second, third = needed, trial, a, (a if choice < 3 else b)
                a, b, c = b, c, a
            a, b, c = far, second, third
        centers[stack, 0] = x0 + center[0] / scales[0]
        centers[stack, 1] = y0 + center[1] / scales[1]


Point = tuple[float, float]


@kernel
def _squared(p: Point, q: Point) -> float:
    dx, dy = p[0] - q[0], p[1] - q[1]
    return dx * dx + dy * dy


@kernel
def _through(p: Point, q: Point, r: Point) -> Point:
    """The centre of the circle through three points, or midway from p to q if they are in line."""
    qx, qy, rx, ry = q[0] - p[0], q[1] - p[1], r[0] - p[0], r[1] - p[1]
    cross = 2 * (qx * ry - qy * rx)
    if cross == 0:
        return p[0] + qx / 2, p[1] + qy / 2
    qq, rr = qx * qx + qy * qy, rx * rx + ry * ry
    return p[0] + (ry * qq - qy * rr) / cross, p[1] + (qx * rr - rx * qq) / cross
