"""Whether the paper's algorithm would put a pattern of its own into a picture."""

import numpy as np

from stacking.algorithms.dots.lattice import CELLS_PER_RADIUS, Lattice
from stacking.algorithms.dots.merge import Points
from stacking.algorithms.dots.steps import steps_of

FEWEST_ROWS = 1000
"""Up to here, even stacks are never needed."""
_MANY = 4000
_TALL = 100
_FEWEST_CLOSE = 4
_FILLED = 0.1
_ROUNDED = 1.15


def needs_even(cells: Points, lattice: Lattice, rows: int) -> bool:
    """True of many rows that spread smoothly. False of a small table, and of scattered ties."""
    if len(cells.x) > _MANY and rows > _MANY:
        return True
    dot = 2 * CELLS_PER_RADIUS * lattice.split
    weights = cells.units / cells.units.max()
    axes = [steps_of(axis.astype(np.int64), weights, dot) for axis in cells[:2]]
    dots = len(np.unique(axes[0].cells // dot)) * len(np.unique(axes[1].cells // dot))
    many = rows > _MANY or rows > max(FEWEST_ROWS, _TALL * dots)
    close = any((np.diff(axis.cells) <= dot // 2).sum() >= _FEWEST_CLOSE for axis in axes)
    # Smooth data has most pairs of its x and y. Places on a map have few, and are not rounded.
    filled = len(cells.x) >= _FILLED * len(axes[0].cells) * len(axes[1].cells)
    return bool(many and close and (filled or any(axis.pitch > _ROUNDED for axis in axes)))
