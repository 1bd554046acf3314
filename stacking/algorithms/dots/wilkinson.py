"""Wilkinson's left-to-right dot plot (1999), and its smoothing step."""

import numpy as np

from stacking.algorithms.dots.line import midranges, running_totals
from stacking.jit import kernel

# Stacks are adjacent when at most a quarter of a dot shows between them.
_ADJACENT = 1.25 * (1 + 1e-9)


def sweep(
    x: np.ndarray, units: np.ndarray, width: float, smooth: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Centres, counts and each point's stack, left to right, for distinct ascending x."""
    opens = np.zeros(len(x), np.bool_)
    totals = running_totals(units)
    with np.errstate(over="ignore"):
        _open_stacks(x, width, opens)
        edges = np.append(np.flatnonzero(opens), len(x))
        centers = midranges(x, edges)
        if smooth:
            _exchange(totals, np.diff(centers[:, 0]) <= _ADJACENT * width, edges)
    numbers = np.arange(len(centers), dtype=np.int32)
    return centers, np.diff(totals[edges]), np.repeat(numbers, np.diff(edges))


@kernel
def _open_stacks(x: np.ndarray, width: float, opens: np.ndarray) -> None:
    limit = -np.inf
    for i in range(len(x)):
        if x[i] >= limit:  # No tolerance, to agree with ggplot2 to the last bit.
            opens[i] = True
            limit = x[i] + width


@kernel
def _exchange(totals: np.ndarray, adjacent: np.ndarray, edges: np.ndarray) -> None:
    """Move up to half the difference between adjacent stacks from the taller to the shorter."""
    for left in range(len(adjacent)):
        if adjacent[left]:
            before, after = totals[edges[left]], totals[edges[left + 2]]
            edge = edges[left + 1]
            while totals[edge + 1] - before <= after - totals[edge + 1]:
                edge += 1
            while totals[edge - 1] - before >= after - totals[edge - 1]:
                edge -= 1
            edges[left + 1] = edge
