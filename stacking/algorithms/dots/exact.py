"""The undirected algorithm on the data's own points."""

from collections.abc import Sequence

import numpy as np

from stacking.algorithms.dots.circles import enclosing_centers
from stacking.algorithms.dots.few import stack_few
from stacking.algorithms.dots.line import stack_line
from stacking.algorithms.dots.merge import Points
from stacking.algorithms.dots.plane import stack_plane

# Rounded data often lies exactly a radius apart, and float noise must not split it.
_TOLERANCE = 1 + 1e-9
_FEW_POINTS = 4000


def stack_points(
    points: Points, widths: Sequence[float]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Centres, counts and each point's stack. In one dimension the points must be ascending."""
    scales = [2 / (width * _TOLERANCE) for width in widths]
    if len(widths) == 1:
        low, high = float(points.x[0]), float(points.x[-1])
        return stack_line(points.x, points.units, scales[0], low, high / 2 - low / 2)

    with np.errstate(over="ignore"):
        across, up = _from_middle(points.x), _from_middle(points.y) * (widths[0] / widths[1])
        distances = across * across + up * up
    both = scales[0], scales[1]
    search = stack_few if len(points.x) <= _FEW_POINTS else stack_plane
    counts, labels = search(points, both, distances)
    return enclosing_centers(points.x, points.y, labels, len(counts), both), counts, labels


def _from_middle(values: np.ndarray) -> np.ndarray:
    """Far from zero the middle itself would be rounded, so this goes by way of the lowest value."""
    low = values.min()
    return (values - low) - (values.max() / 2 - low / 2)
