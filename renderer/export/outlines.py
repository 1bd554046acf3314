"""The outline of some triangles, which a vector file holds in a third of the room."""

from collections import defaultdict

import numpy as np

from renderer.export.pen import Ring


def outlines_of(triangles: np.ndarray) -> list[Ring]:
    """Rings that fill, by the non-zero rule, just what triangles that are wound alike do.

    An edge that two triangles share is run once each way, and so adds nothing.
    """
    corners, number = np.unique(triangles[..., 0] + 1j * triangles[..., 1], return_inverse=True)
    start, end = number.ravel(), np.roll(number.reshape(-1, 3), -1, axis=1).ravel()
    low, high = np.minimum(start, end), np.maximum(start, end)
    edges, edge = np.unique(low * len(corners) + high, return_inverse=True)
    net = np.bincount(edge, np.sign(end - start), len(edges)).astype(np.int64)
    low, high = np.divmod(np.repeat(edges, np.abs(net)), max(len(corners), 1))
    rising = np.repeat(net > 0, np.abs(net))
    onward: dict[int, list[int]] = defaultdict(list)
    for a, b in np.where(rising, [low, high], [high, low]).T.tolist():
        onward[a].append(b)
    points = list(zip(corners.real.tolist(), corners.imag.tolist(), strict=True))
    rings = []
    for first, ways in onward.items():
        while ways:
            ring: Ring = [points[first]]
            at = ways.pop()
            while at != first:  # As many edges leave each corner as reach it.
                ring.append(points[at])
                at = onward[at].pop()
            rings.append(ring)
    return rings
