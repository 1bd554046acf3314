"""The answers that a partitioned table gives, once its rows have been counted by entry."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np

from stacking.algorithms.dots import Stacks
from stacking.algorithms.dots.even import stack_evenly
from stacking.algorithms.dots.grid import stack_cells
from stacking.algorithms.dots.lattice import Lattice
from stacking.algorithms.dots.merge import Points
from stacking.algorithms.dots.need import needs_even
from stacking.algorithms.dots.rows import as_rows, data_range
from stacking.algorithms.dots.sizes import dot_widths
from stacking.backends.dask.dry_run import StandIn
from stacking.backends.dask.partition import Plan
from stacking.backends.dask.tally import EntryCounts, Tally
from stacking.engine.backend import RowStacks
from stacking.engine.cache import Cache
from stacking.engine.request import Request
from stacking.errors import DataError
from stacking.scene.items import Items
from stacking.scene.membership import Membership


@dataclass(frozen=True, eq=False)
class EntryMembership(Membership):
    """Stacks that hold entries where others hold rows. They answer the request of `subject`."""

    subject: Hashable = field(kw_only=True)
    entries: EntryCounts = field(kw_only=True)

    @property
    def placed(self) -> int:
        return int(self.entries.rows.sum())


class DaskBackend(StandIn):
    def __init__(self, plan: Plan, counted: Tally, cache: Cache) -> None:
        super().__init__(plan.witnesses, plan.cases)
        self._plan, self._counted, self._step = plan, counted, cache.step

    @property
    def whole(self) -> "DaskBackend":
        return self

    def stack(self, request: Request, items: Items) -> RowStacks:
        plan, subject = self._plan, request.subject
        entries, lattice = self._counted.entries[subject], plan.lattices[subject]
        return self._step(_stacked, request, entries, lattice, plan.color_count, plan.shift)


def lattice_for(request: Request) -> Lattice:
    """The cells for a request that was made of the witnesses."""
    widths = dot_widths(request.size, request.spans, len(request.columns))
    low = high = np.zeros(2)
    if len(request.columns[0]):
        counted = None if request.weights is None else (request.weights > 0).astype(np.int64)
        low, high = data_range(as_rows(request.columns, counted))
    if low[0] > high[0]:
        low = high = np.zeros(2)
    lattice = Lattice.over(low, high, widths)
    if np.prod(2 * lattice.reach + 1) > 2**54:
        raise DataError(f"size {request.size:g} is too small for a Dask table.")
    return lattice if request.method == "grid" else lattice.for_even(len(request.columns))


def _stacked(
    request: Request, entries: EntryCounts, lattice: Lattice, color_count: int, shift: int
) -> RowStacks:
    dimensions = len(request.columns)
    centers, counts = np.empty((0, dimensions)), np.empty(0, np.int64)
    labels, method = np.empty(0, np.int32), "even" if request.method == "even" else "grid"
    if len(entries.keys):
        cells, firsts, cell_of = np.unique(entries.keys // color_count, True, True)
        x, y = np.divmod(cells, 2 * int(lattice.reach[1]) + 1) - lattice.reach[:, None]
        points = Points(x, y, np.add.reduceat(entries.units, firsts))
        if request.even_if_needed and needs_even(points, lattice, int(entries.rows.sum())):
            method = "even"
        stack = stack_evenly if method == "even" else _stack_by_grid
        centers, counts, labels = stack(points, lattice, dimensions)
        counts, labels = np.ldexp(counts * 1.0, -shift) if shift else counts, labels[cell_of]
        centers = request.snapped(Stacks(lattice.locate(centers), counts, labels, method)).centers
    weights = np.ldexp(entries.units * 1.0, -shift)
    membership = EntryMembership(labels, counts, weights, subject=request.subject, entries=entries)
    return RowStacks(centers, counts, labels, method, membership)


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
