"""The cells that rows are counted in, and the stacks that come of their counts."""

from collections.abc import Sequence

import numpy as np

from stacking.algorithms.dots import Stacks
from stacking.algorithms.dots.even import stack_evenly
from stacking.algorithms.dots.grid import stack_cells
from stacking.algorithms.dots.lattice import Lattice
from stacking.algorithms.dots.merge import Points, Snap, cell_of
from stacking.algorithms.dots.need import needs_even
from stacking.algorithms.dots.paving import CellTable, pave, suits
from stacking.algorithms.dots.rows import Rows, as_rows, data_range, read_row
from stacking.algorithms.dots.sizes import dot_widths
from stacking.engine.request import BINS, Request
from stacking.errors import DataError
from stacking.jit import kernel

Cells = Lattice | np.ndarray
"""A lattice, or else each of a few distinct points, as ascending complex numbers."""

MOST_POINTS = 200_000
_POINT = 1e-8


def is_of_points(request: Request) -> bool:
    """Whether the dots are so small that they only merge rows that are at one place."""
    return request.size < _POINT and len(request.columns) == 2


def lattice_for(request: Request) -> Lattice:
    """The cells for a request that was made of the witnesses."""
    low = high = np.zeros(2)
    if request.method == BINS:
        return Lattice(low, np.array([2 * request.size, 0.0]), np.ones(2))
    if len(request.columns[0]):
        counted = None if request.weights is None else (request.weights > 0).astype(np.int64)
        low, high = data_range(as_rows(request.columns, counted))
    if low[0] > high[0]:
        low = high = np.zeros(2)
    return lattice_over(request, low, high)


def lattice_over(request: Request, low: np.ndarray, high: np.ndarray) -> Lattice:
    lattice = Lattice.over(low, high, dot_widths(request.size, request.spans, len(request.columns)))
    if np.prod(2 * lattice.reach + 1) > 2**54:
        raise DataError(f"size {request.size:g} is too small for a Dask table.")
    return lattice if request.method == "grid" else lattice.for_even(len(request.columns))


def cell_count(cells: Cells) -> int:
    if isinstance(cells, np.ndarray):
        return len(cells)
    return (2 * int(cells.reach[0]) + 1) * (2 * int(cells.reach[1]) + 1)


def as_points(columns: Sequence[np.ndarray]) -> np.ndarray:
    return columns[0].astype(float) + 1j * columns[-1].astype(float)


def middles(cells: Cells, numbers: np.ndarray) -> np.ndarray:
    """Where some cells are (2 x N), in the units of the rows."""
    if isinstance(cells, np.ndarray):
        return np.array([cells.real[numbers], cells.imag[numbers]])
    return (cells.low + cells.halves)[:, None] + _steps(cells, numbers) * cells.sides[:, None]


def keys_in(
    cells: Cells,
    columns: Sequence[np.ndarray],
    units: np.ndarray | None,
    color_indices: np.ndarray,
    color_count: int,
) -> np.ndarray:
    """Each row's entry, or -1: cell * colour count + colour index. Cells go column by column."""
    if isinstance(cells, np.ndarray):
        points = as_points(columns)
        placed = np.isfinite(points) if units is None else np.isfinite(points) & (units > 0)
        return np.where(placed, np.searchsorted(cells, points) * color_count + color_indices, -1)
    keys = np.empty(len(columns[0]), np.int32 if cell_count(cells) * color_count < 2**31 else int)
    if len(keys):
        reach_x, reach_y = map(int, cells.reach)
        rows = as_rows(columns, units)
        _keys(rows, cells.snap, reach_x, reach_y, color_indices, color_count, keys)
    return keys


def stacks_of(
    request: Request, cells: Cells, numbers: np.ndarray, units: np.ndarray, rows: int, shift: int
) -> Stacks:
    """The stacks of some entries, given the ascending numbers of their cells. It labels each."""
    dimensions, method = len(request.columns), "even" if request.method == "even" else "grid"
    if not len(numbers):
        nothing = np.empty(0, np.int64)
        return Stacks(np.empty((0, dimensions)), nothing, np.empty(0, np.int32), method)
    is_first = np.append(True, numbers[1:] != numbers[:-1])
    cell_of_entry: np.ndarray | slice = slice(None)
    if not is_first.all():
        firsts, cell_of_entry = np.flatnonzero(is_first), np.cumsum(is_first) - 1
        numbers, units = numbers[firsts], np.add.reduceat(units, firsts)
    if isinstance(cells, np.ndarray):
        weights = np.ldexp(units * 1.0, -shift) if shift else units
        found = request.of_points(tuple(middles(cells, numbers)), weights).run()
        return Stacks(found.centers, found.counts, found.labels[cell_of_entry], found.method)
    if request.method == BINS:
        centers, counts, method = numbers[:, None] * 1.0, units, BINS
        labels = np.arange(len(numbers), dtype=np.int32)
    else:
        x, y = _steps(cells, numbers)
        points = Points(x, y, units)
        if request.even_if_needed and needs_even(points, cells, rows):
            method = "even"
        stack = stack_evenly if method == "even" else _stack_by_grid
        paved = _paved(points, cells) if method == "even" and request.paved else None
        centers, counts, labels = paved or stack(points, cells, dimensions)
        centers = cells.locate(centers)
    counts = np.ldexp(counts * 1.0, -shift) if shift else counts
    return request.snapped(Stacks(centers, counts, labels[cell_of_entry], method))


def _steps(lattice: Lattice, numbers: np.ndarray) -> np.ndarray:
    """How many cells (2 x N) from the middle one."""
    height = 2 * int(lattice.reach[1]) + 1
    column = numbers // height
    return np.array([column, numbers - column * height]) - lattice.reach[:, None]


def _paved(cells: Points, lattice: Lattice) -> tuple[np.ndarray, np.ndarray, np.ndarray] | None:
    if not suits(lattice):
        return None
    table, slots = CellTable.of_cells(cells, lattice)
    found = pave(table)
    return (found.centers, found.counts, found.labelled(slots)) if found else None


def _stack_by_grid(
    cells: Points, lattice: Lattice, dimensions: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Cells that were split, in case the even method was needed, are first put together again."""
    if lattice.split == 1:
        return stack_cells(cells, dimensions)
    x, firsts, whole = np.unique(np.rint(cells.x / lattice.split), True, True)
    joined = Points(x, np.zeros(len(x)), np.add.reduceat(cells.units, firsts))
    centers, counts, labels = stack_cells(joined, dimensions)
    return centers * lattice.split, counts, labels[whole]


@kernel
def _keys(
    rows: Rows,
    snap: Snap,
    reach_x: int,
    reach_y: int,
    color_indices: np.ndarray,
    color_count: int,
    keys: np.ndarray,
) -> None:
    for row in range(rows.length):
        x, y, units = read_row(rows, row)
        key = -1
        if units > 0:
            column, line = int(cell_of(x, snap[0])) + reach_x, int(cell_of(y, snap[1])) + reach_y
            key = (column * (2 * reach_y + 1) + line) * color_count + color_indices[np.uint64(row)]
        keys[np.uint64(row)] = key
