"""The grid method: count the cells, stack the cells, label the rows."""

import numpy as np

from stacking.algorithms.dots.circles import enclosing_centers
from stacking.algorithms.dots.lattice import CELLS_PER_RADIUS, Lattice, count_cells
from stacking.algorithms.dots.line import stack_line
from stacking.algorithms.dots.merge import Points
from stacking.algorithms.dots.plane import stack_plane
from stacking.algorithms.dots.rows import Rows
from stacking.algorithms.dots.stacks import Stacks
from stacking.algorithms.dots.stencil import stack_table, table_shape

_SCALE = 1 / CELLS_PER_RADIUS
# A full table beats searching while it is small, or has few entries per occupied cell.
_SMALL_TABLE = 2**22
_ENTRIES_PER_CELL = 8


def stack_grid(rows: Rows, lattice: Lattice, dimensions: int) -> Stacks:
    """Stack rows by the cell they fall in."""
    counted = count_cells(rows, lattice)
    centers, counts, labels = stack_cells(counted.cells, dimensions)
    return Stacks(lattice.locate(centers), counts, counted.labelled(labels), "grid")


def stack_cells(cells: Points, dimensions: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Centres (in cells), counts and each cell's stack, from the cells' weights alone."""
    if dimensions == 1:
        order = np.argsort(cells.x)
        centers, counts, labels = stack_line(cells.x[order], cells.units[order], _SCALE, 0.0, 0.0)
        labels[order] = labels.copy()
        return centers, counts, labels

    width, height = table_shape(cells)
    if width * height <= max(_SMALL_TABLE, _ENTRIES_PER_CELL * len(cells.x)):
        counts, labels = stack_table(cells)
    else:
        counts, labels = stack_plane(cells, (_SCALE, _SCALE), cells.x**2 + cells.y**2)
    return enclosing_centers(cells.x, cells.y, labels, len(counts), (1.0, 1.0)), counts, labels
