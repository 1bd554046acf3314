"""The answers that a partitioned table gives, once its rows have been counted by entry."""

from collections.abc import Sequence

import numpy as np

from stacking.backends.dask.cells import Cells, stacks_of
from stacking.backends.dask.closer import Found, Nearby, found_in, nearby, stacked_closer
from stacking.backends.dask.dry_run import StandIn
from stacking.backends.dask.entries import EntryCounts
from stacking.backends.dask.gathering import Gathered, gathered
from stacking.backends.dask.groups import Floor
from stacking.backends.dask.partition import Plan
from stacking.backends.dask.partitions import Partitions
from stacking.backends.dask.tally import EntryMembership, Tally
from stacking.engine.backend import RowStacks
from stacking.engine.building.sighting import InSight
from stacking.engine.building.towers import Ruler
from stacking.engine.cache import Cache
from stacking.engine.request import Request
from stacking.scene.items import Items
from stacking.scene.membership import Membership
from stacking.scene.sight import Sight


class DaskBackend(StandIn):
    """It is also a `building.zooming.Remote`."""

    def __init__(self, partitions: Partitions, plan: Plan, counted: Tally, cache: Cache) -> None:
        super().__init__(plan.witnesses, plan.cases)
        self.rows = self.total = plan.rows
        self.drawn = plan, counted
        """The plan and tally of the stacks that were last given. A closer view has its own."""
        self._partitions, self._plan, self._counted = partitions, plan, counted
        self._step, self.orders = cache.step, plan.orders
        self.in_sight: InSight | None = None
        self.closer: RowStacks | None = None
        """What was last answered about a sight. A filter builds on these."""
        self.gathered: Gathered | None = None
        """The rows near that sight. They may be those of an earlier one."""

    @property
    def whole(self) -> "DaskBackend":
        return self

    def stack(self, request: Request, items: Items) -> RowStacks:
        plan, subject = self._plan, request.subject
        if request.panel == -1:  # A trellis tries out an empty panel, for its shape.
            return self._step(_no_stacks, request)
        entries, cells = self._counted.entries[subject], plan.lattices[subject]
        return self._step(_stacked, request, entries, cells, plan.color_count, plan.shift)

    def count_in_sight(
        self, sight: Sight, whole: RowStacks, feet: np.ndarray, floor: Sequence[Ruler]
    ) -> InSight:
        *_, found = self._nearby(sight, whole, feet, floor)
        self.in_sight = InSight(found.boxed, found.seen, self.total)
        return self.in_sight

    def stack_closer(
        self,
        sight: Sight,
        whole: RowStacks,
        feet: np.ndarray,
        floor: Sequence[Ruler],
        requests: tuple[Request, Request],
        separate: bool,
    ) -> RowStacks:
        rows, near, found = self._nearby(sight, whole, feet, floor)
        stacks, plan, counted = self._step(
            stacked_closer, self._plan, rows, whole, near, found, requests, separate
        )
        self.drawn, self.closer = (plan, counted), stacks
        return stacks

    def rows_in(self, membership: Membership, stacks: np.ndarray) -> int:
        assert isinstance(membership, EntryMembership)
        return int(membership.entries.rows[stacks[membership.labels]].sum())

    def _nearby(
        self, sight: Sight, whole: RowStacks, feet: np.ndarray, rulers: Sequence[Ruler]
    ) -> tuple[Gathered, Nearby, Found]:
        lows, spans = zip(*((each.low, each.span) for each in rulers), strict=True)
        floor, own = Floor(lows, spans, sight.box, self._plan.has_insets), whole.membership
        assert isinstance(own, EntryMembership)
        near, known = self._step(nearby, self._plan, own, feet, floor), (self._plan, self._counted)
        rows = gathered(self._partitions, *known, own.subject, near.entries, self.gathered)
        self.gathered = rows
        return rows, near, self._step(found_in, rows, near, sight)


def _no_stacks(request: Request) -> RowStacks:
    return _stacked(request, EntryCounts.empty(), np.empty(0, complex), 1, 0)


def _stacked(
    request: Request, entries: EntryCounts, cells: Cells, color_count: int, shift: int
) -> RowStacks:
    numbers = entries.keys // color_count if color_count > 1 else entries.keys
    found = stacks_of(request, cells, numbers, entries.units, int(entries.rows.sum()), shift)
    membership = EntryMembership.of(request.subject, entries, found.labels, found.counts, shift)
    return RowStacks(found.centers, found.counts, found.labels, found.method, membership)
