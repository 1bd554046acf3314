"""Which levels of which stacks lie in a polygon on screen, hidden or not.

A *piece* is a stretch of a stack as the screen shows it: the pixel of its lowest level at each of
its two ends, and how many pixels each level rises there. A tower's two ends are one. Level k is
the line between (xa, ya - k * rise_a) and (xb, yb - k * rise_b).
"""

import numpy as np

from stacking.jit import kernel
from stacking.scene.membership import merged


def covered(
    polygon: np.ndarray, stacks: np.ndarray, pieces: np.ndarray, levels: np.ndarray
) -> np.ndarray:
    """Rows of (stack, first level, level past the last) for whatever touches the polygon.

    `pieces` is N x 2 x 3 (x, y, rise), and `levels` is the number in each piece's stack.
    """
    x, (low, high) = pieces[..., 0], (polygon.min(axis=0), polygon.max(axis=0))
    near = (x.max(axis=1) >= low[0]) & (x.min(axis=1) <= high[0])
    near &= np.isfinite(pieces).all(axis=(1, 2))
    stacks, pieces, levels = stacks[near], pieces[near], levels[near]
    # A stack with no height on screen is given a hair's breadth, and so is all in or all out.
    pieces[..., 2] = np.maximum(pieces[..., 2], 1e-7 / levels[:, None])
    ring = np.vstack([polygon, polygon[:1]]).astype(np.float64)
    found = np.empty((2 * len(pieces) + 16, 3))
    while (count := _cross(ring, pieces, found)) > len(found):
        found = np.empty((count, 3))
    piece = found[:count, 0].astype(np.int64)
    first = np.ceil(found[:count, 1].clip(0, levels[piece]))
    stop = np.floor(found[:count, 2].clip(-1, levels[piece] - 1)) + 1
    spans = np.column_stack([stacks[piece], first, stop]).astype(np.int64)
    return merged(spans[first < stop])


@kernel
def _cross(ring: np.ndarray, pieces: np.ndarray, found: np.ndarray) -> int:
    """Fills `found` with (piece, lowest level, highest level), and returns how many there are."""
    count = 0
    heights = np.empty(len(ring))
    for piece in range(len(pieces)):
        xa, ya, rise_a = pieces[piece, 0, 0], pieces[piece, 0, 1], pieces[piece, 0, 2]
        xb, yb, rise_b = pieces[piece, 1, 0], pieces[piece, 1, 1], pieces[piece, 1, 2]
        left, right = min(xa, xb), max(xa, xb)
        crossings = 0
        for edge in range(len(ring) - 1):
            x0, y0, x1, y1 = ring[edge, 0], ring[edge, 1], ring[edge + 1, 0], ring[edge + 1, 1]
            if max(x0, x1) < left or min(x0, x1) > right:
                continue
            slope = (y1 - y0) / (x1 - x0) if x1 != x0 else 0.0
            if (x0 <= xa) != (x1 <= xa):
                # Kept sorted, so that pairs of crossings bound the levels that start inside.
                level, at = (ya - y0 - slope * (xa - x0)) / rise_a, crossings
                while at > 0 and heights[at - 1] > level:
                    heights[at] = heights[at - 1]
                    at -= 1
                heights[at] = level
                crossings += 1
            if right > left or ya != yb:
                # A line that starts outside must cross an edge, and then lies between its ends.
                low, high = np.inf, -np.inf
                for end in range(2):
                    x, y = (x0, y0) if end == 0 else (x1, y1)
                    inside = min(max(x, left), right)
                    y += slope * (inside - x)
                    share = (inside - xa) / (xb - xa) if right > left else float(end)
                    level = (ya + share * (yb - ya) - y) / (rise_a + share * (rise_b - rise_a))
                    low, high = min(low, level), max(high, level)
                if count < len(found):
                    found[count, 0], found[count, 1], found[count, 2] = piece, low, high
                count += 1
        for at in range(0, crossings - 1, 2):
            if count < len(found):
                found[count, 0], found[count, 1] = piece, heights[at]
                found[count, 2] = heights[at + 1]
            count += 1
    return count
