"""`where` on a partitioned table: the rows that pass, counted into the whole table's stacks."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from stacking.backends.dask.backend import DaskBackend
from stacking.backends.dask.entries import EntryCounts, positions_in
from stacking.backends.dask.groups import corners_of
from stacking.backends.dask.partition import Partition, Plan
from stacking.backends.dask.partitions import Partitions, folded, results
from stacking.backends.dask.tally import EntryMembership, Tally, tally
from stacking.engine.backend import RowStacks
from stacking.engine.building.sighting import InSight
from stacking.engine.cache import Cache
from stacking.engine.chart import Chart
from stacking.engine.request import Request
from stacking.facets.recounting import centers_within
from stacking.scene.items import Items

Corners = dict[Hashable, np.ndarray]
"""For each stacking, the least x and y of each stack's rows, and minus the greatest (S x 4)."""


class FilteredDaskBackend(DaskBackend):
    """`counted` has the entries of the rows that pass, and `corners` their extent in each stack."""

    def __init__(
        self,
        whole: DaskBackend,
        partitions: Partitions,
        plan: Plan,
        counted: Tally,
        corners: Corners,
        cache: Cache,
    ) -> None:
        super().__init__(partitions, plan, counted, cache)
        self._whole, self._corners, self.total = whole, corners, whole.total

    @property
    def whole(self) -> DaskBackend:
        return self._whole

    def stack(self, request: Request, items: Items) -> RowStacks:
        subject, stacks = request.subject, self.whole.stack(request, items)
        if not len(stacks.counts):
            return stacks
        entries, corners = self._counted.entries[subject], self._corners[subject]
        return self._step(_recounted, stacks, entries, corners, self._plan.shift)

    def count_in_sight(self, *_: Any) -> InSight:
        """Dots are sized for all the rows in view, as in memory."""
        assert self.whole.in_sight
        return self.whole.in_sight

    def stack_closer(self, *_: Any) -> RowStacks:
        stacks, step = self.whole.closer, self._step
        assert stacks and isinstance(stacks.membership, EntryMembership)
        plan, own = replace(self.whole.drawn[0], where=self._plan.where), stacks.membership
        counted, corners = (
            step(tally, self._partitions, plan),
            step(_corners, self._partitions, plan, [own]),
        )
        self.drawn = plan, counted
        return step(
            _recounted, stacks, counted.entries[own.subject], corners[own.subject], plan.shift
        )


def corners_in(chart: Chart, partitions: Partitions, plan: Plan, cache: Cache) -> Corners:
    """For the stacks of the whole table's chart, and the rows that pass the plan's filter."""
    drawn = dict.fromkeys(layer.membership for layer in chart.every_layer)
    stackings = [each for each in drawn if isinstance(each, EntryMembership)]
    return cache.step(_corners, partitions, plan, stackings)


def _recounted(
    stacks: RowStacks, entries: EntryCounts, corners: np.ndarray, shift: int
) -> RowStacks:
    whole = stacks.membership
    assert isinstance(whole, EntryMembership)
    labels = stacks.labels[np.searchsorted(whole.entries.keys, entries.keys)]
    units = np.zeros(len(stacks.counts), np.int64)
    np.add.at(units, labels, entries.units)
    counts, filled = np.ldexp(units * 1.0, -shift) if shift else units, units > 0
    centers = centers_within(stacks, counts, corners[:, :2], -corners[:, 2:])[filled]
    labels = (np.cumsum(filled) - 1).astype(np.int32)[labels]
    own = EntryMembership.of(whole.subject, entries, labels, counts[filled], shift)
    return RowStacks(centers, own.counts, labels, stacks.method, own)


def _corners(partitions: Partitions, plan: Plan, stackings: Sequence[EntryMembership]) -> Corners:
    known = {each.subject: (each.entries.keys, each.labels, len(each.counts)) for each in stackings}
    tasks = partitions.tasks(partial(_of_part, plan, known), plan.columns)
    return results([folded(tasks, _merged)], watch=True)[0]


def _of_part(
    plan: Plan,
    stackings: Mapping[Hashable, tuple[np.ndarray, np.ndarray, int]],
    frame: pd.DataFrame,
    _: int,
) -> Corners:
    part, found = Partition(frame, plan), {}
    for subject, (keys, labels, count) in stackings.items():
        stacks = np.append(labels, -1)[positions_in(keys, part.keys(subject))]
        found[subject] = corners_of(part.columns(subject), stacks, count)
    return found


def _merged(*parts: Corners) -> Corners:
    return {subject: np.min([part[subject] for part in parts], axis=0) for subject in parts[0]}
