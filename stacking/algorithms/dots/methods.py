"""Check the input, choose a method and run it."""

from collections.abc import Sequence
from functools import partial
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from stacking.algorithms.dots.even import stack_evenly
from stacking.algorithms.dots.exact import stack_points
from stacking.algorithms.dots.grid import stack_grid
from stacking.algorithms.dots.lattice import CellCounts, Lattice, count_cells
from stacking.algorithms.dots.merge import Points, merge_few, merge_sorted, unmerged
from stacking.algorithms.dots.need import needs_even
from stacking.algorithms.dots.paving import FEWEST_OCCUPIED, CellTable, pave, suits
from stacking.algorithms.dots.rows import Rows, as_rows, data_range, label_rows, numbers
from stacking.algorithms.dots.sizes import dot_widths
from stacking.algorithms.dots.stacks import Stacks
from stacking.algorithms.dots.weights import fix_weights, restore_counts
from stacking.algorithms.dots.wilkinson import sweep
from stacking.choices import StackingMethod
from stacking.deferred import later
from stacking.errors import DataError

METHODS = get_args(StackingMethod)
EXACT_LIMIT = 200_000
_ROWS_PER_POINT = 5


def stack(
    points: ArrayLike,
    size: float,
    weights: ArrayLike | None = None,
    method: StackingMethod = "auto",
    *,
    smooth: bool = False,
) -> Stacks:
    """Gather points that would overlap into stacks of dots.

    Parameters
    ----------
    points : array_like
        An array of shape (n,), (n, 1) or (n, 2). Rows that are not finite are left out.
    size : float
        A dot's diameter, in the units of the points.
    weights : array_like, optional
        A repeat count for each row, possibly fractional. Zero or NaN leaves the row out.
    method : {"auto", "exact", "grid", "even", "wilkinson"}, default "auto"
        "exact" places the fullest neighbourhood first. "grid" does the same on cells an eighth of
        a dot wide. "auto" is exact up to 200,000 distinct points, and grid beyond. "even" gives
        every stack an equal catchment, so that smooth data has smooth heights. "wilkinson" sweeps
        from left to right, in one dimension only.
    smooth : bool, default False
        Whether to even out adjacent stacks. For "wilkinson" only.

    Returns
    -------
    Stacks
        The centre and count of each stack, and the stack of each row.

    Raises
    ------
    DataError
        If an argument is not valid, or a weight is negative or infinite.

    Examples
    --------
    >>> stacks = dotstack.stack([1.0, 1.25, 1.5, 5.0], size=1)
    >>> stacks.centers.tolist(), stacks.counts.tolist()
    ([[1.25], [5.0]], [3, 1])

    Points on a plane, with weights:

    >>> dotstack.stack([(0, 0), (0.1, 0), (3, 4)], size=1, weights=[2, 5, 1]).counts.tolist()
    [7, 1]
    """
    array = numbers(points, "points")
    if array.ndim == 1:
        array = array[:, None]
    if array.ndim != 2 or array.shape[1] not in (1, 2):
        raise DataError(f"points must have shape (n,), (n, 1) or (n, 2), not {array.shape}.")
    return stack_columns(list(array.T), size, weights=weights, method=method, smooth=smooth)


def stack_columns(
    columns: Sequence[np.ndarray],
    size: float,
    *,
    spans: Sequence[float] | None = None,
    weights: ArrayLike | None = None,
    method: str = "auto",
    smooth: bool = False,
    even_if_needed: bool = False,
    paved: bool = False,
) -> Stacks:
    """Stack one or two columns as `stack` does, reading them in place.

    Distance is measured on column / span, so that `size` is a share of the axis. The centres are
    in the columns' own units. Integer codes with a span of 1 / (4 * size) never share a stack.
    With `even_if_needed`, the even method takes the place of `method` on data that needs it.
    With `paved`, it lays a ready pattern over a large plane, and labels the rows only when asked.
    """
    columns = _as_floats(columns)
    shapes = [column.shape for column in columns]
    if len(columns) not in (1, 2) or len(shapes[0]) != 1 or shapes[0] != shapes[-1]:
        raise DataError(f"Dots need one or two flat columns of equal length, not shapes {shapes}.")
    if len(columns[0]) > np.iinfo(np.int32).max:
        raise DataError(f"{len(columns[0]):,} rows are too many to stack at once.")
    widths = dot_widths(size, spans, len(columns))
    _check_method(method, smooth, len(columns))
    fixed = None if weights is None else fix_weights(weights, columns)
    if len(columns[0]) == 0:
        return _no_stacks(0, len(columns), method)
    rows = as_rows(columns, None if fixed is None else fixed.units)
    stacks = None
    if method == "even" or even_if_needed:
        stacks = _even_stacks(rows, widths, method == "even", paved)
    stacks = stacks or _stack_rows(rows, widths, method, smooth)
    return stacks if fixed is None else restore_counts(stacks, fixed)


def pave_some(
    columns: Sequence[np.ndarray], mask: np.ndarray, size: float, spans: Sequence[float]
) -> Stacks | None:
    """The paved stacks of the rows of a mask, read in place, unless their cells do not suit."""
    rows = as_rows(_as_floats(columns), mask.view(np.uint8))
    lattice = Lattice.over(*data_range(rows), dot_widths(size, spans, 2))
    return _paved(lattice, *CellTable.of_rows(rows, lattice)) if suits(lattice) else None


def _paved(lattice: Lattice, table: CellTable, slots: np.ndarray) -> Stacks | None:
    if not (found := pave(table)):
        return None
    labels = later(partial(found.labelled, slots))
    return Stacks(lattice.locate(found.centers), found.counts, labels, "even")


def _as_floats(columns: Sequence[np.ndarray]) -> Sequence[np.ndarray]:
    if [getattr(column, "dtype", None) for column in columns] == [np.float32] * 2:
        return columns
    return [numbers(column, "A column") for column in columns]


def _check_method(method: str, smooth: bool, dimensions: int) -> None:
    if not isinstance(method, str) or method not in METHODS:
        raise DataError(f"method must be one of {', '.join(METHODS)}, not {method!r}.")
    if method == "wilkinson" and dimensions != 1:
        raise DataError("The wilkinson method stacks in one dimension only.")
    if smooth and method != "wilkinson":
        raise DataError(f"smooth needs method='wilkinson', not {method!r}.")


def _even_stacks(rows: Rows, widths: Sequence[float], always: bool, paved: bool) -> Stacks | None:
    """None if there are no rows, the cells are too fine to resolve, or the data has no need."""
    low, high = data_range(rows)
    if low[0] > high[0]:
        return None
    lattice = Lattice.over(low, high, widths).for_even(len(widths))
    if not lattice.resolvable:
        return None
    if paved and rows.length > FEWEST_OCCUPIED and suits(lattice):
        table, slots = CellTable.of_rows(rows, lattice)
        if stacks := _paved(lattice, table, slots):
            return stacks
        counted = CellCounts(*table.occupied(), slots)
    else:
        counted = count_cells(rows, lattice).in_order()
    placed = int(np.count_nonzero(counted.places >= 0))
    if not (always or needs_even(counted.cells, lattice, placed)):
        return None
    centers, counts, of_cells = stack_evenly(counted.cells, lattice, len(widths))
    return Stacks(lattice.locate(centers), counts, counted.labelled(of_cells), "even")


def _stack_rows(rows: Rows, widths: Sequence[float], method: str, smooth: bool) -> Stacks:
    """Run a method on checked rows. A grid too fine to resolve gives way to the exact method."""
    dimensions = len(widths)
    many = rows.length > EXACT_LIMIT
    merged = merge_few(rows, EXACT_LIMIT) if many and method != "grid" else None

    if method == "grid" or (method == "auto" and many and merged is None):
        low, high = data_range(rows)
        if low[0] > high[0]:
            return _no_stacks(rows.length, dimensions, method)
        lattice = Lattice.over(low, high, widths)
        if lattice.resolvable:
            return stack_grid(rows, lattice, dimensions)

    if dimensions == 1:
        merged = merge_sorted(rows) if merged is None else _ascending(*merged)
    elif merged is None:
        # Merging saves time only where it leaves far fewer points; the result is the same.
        limit = rows.length // _ROWS_PER_POINT
        merged = (merge_few(rows, limit) if limit > EXACT_LIMIT else None) or unmerged(rows)
    points, places = merged
    if len(points.x) == 0:
        return _no_stacks(rows.length, dimensions, method)
    if method == "wilkinson":
        centers, counts, labels = sweep(points.x, points.units, widths[0], smooth)
    else:
        method = "exact"
        centers, counts, labels = stack_points(points, widths)
    return Stacks(centers, counts, label_rows(places, labels), method)


def _ascending(points: Points, places: np.ndarray) -> tuple[Points, np.ndarray]:
    order = np.argsort(points.x)
    places = label_rows(places, np.argsort(order).astype(np.int32))
    return Points(points.x[order], points.y, points.units[order]), places


def _no_stacks(rows: int, dimensions: int, method: str) -> Stacks:
    return Stacks(
        np.empty((0, dimensions)),
        np.empty(0, np.int64),
        np.full(rows, -1, np.int32),
        "exact" if method == "auto" else method,
    )
