"""Whether the paper's algorithm would put a pattern of its own into a picture."""

import numpy as np

from stacking.algorithms.dots.lattice import CELLS_PER_RADIUS, Lattice
from stacking.algorithms.dots.merge import Points
from stacking.algorithms.dots.steps import distinct

FEWEST_ROWS = 1000
"""Up to here, even stacks are never needed."""
_MANY = 4000
_TALL = 100
_FEWEST_CLOSE = 4
_FILLED = 0.1


def needs_even(cells: Points, lattice: Lattice, rows: int) -> bool:
    """True of many rows that spread smoothly. False of a small table, and of scattered ties."""
    if len(cells.x) > _MANY and rows > _MANY:
        return True
    radius = CELLS_PER_RADIUS * lattice.split
    axes = [distinct(axis.astype(np.int64))[0] for axis in cells[:2]]
    dots = np.prod([len(np.unique(axis // (2 * radius))) for axis in axes])
    many = rows > _MANY or rows > max(FEWEST_ROWS, _TALL * dots)
    close = max(np.count_nonzero(np.diff(axis) <= radius) for axis in axes) >= _FEWEST_CLOSE
    # Smooth and rounded data have most pairs of their x and y. Places on a map have few.
    filled = len(cells.x) >= _FILLED * len(axes[0]) * len(axes[1])
    return bool(many and close and filled)
