"""Counts by entry, which add up across partitions, and the way back from an entry to a row."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from stacking.backends.dask.cells import as_points
from stacking.backends.dask.entries import EntryCounts
from stacking.backends.dask.groups import Closer, KeyedRows
from stacking.backends.dask.partition import Partition, Plan
from stacking.backends.dask.partitions import Partitions, applied, folded, kept, lazily, results
from stacking.scene.membership import Membership

Test = Callable[[pd.DataFrame, int], np.ndarray]
"""From a partition and its number to a mask of its rows."""


@dataclass(frozen=True, eq=False)
class EntryMembership(Membership):
    """Stacks that hold entries where others hold rows. They answer the request of `subject`."""

    subject: Hashable = field(kw_only=True)
    entries: EntryCounts = field(kw_only=True)

    @classmethod
    def of(
        cls,
        subject: Hashable,
        entries: EntryCounts,
        labels: np.ndarray,
        counts: np.ndarray,
        shift: int,
    ) -> "EntryMembership":
        weights = entries.units * 2.0**-shift
        return cls(labels, counts, weights, subject=subject, entries=entries)

    @property
    def placed(self) -> int:
        return int(self.entries.rows.sum())


_Counted = tuple[dict[Hashable, EntryCounts], int]
"""The entries of each stacking, and the number of rows counted."""


@dataclass(frozen=True, eq=False)
class Tally:
    """The entries of each stacking. Those of each partition stay with the workers, as `parts`."""

    entries: Mapping[Hashable, EntryCounts]
    rows: int
    parts: Sequence[Any]

    def by_partition(self, subject: Hashable, key: int) -> np.ndarray:
        """The units that each partition has in one entry."""
        return np.array(results([lazily(_units_at)(part, subject, key) for part in self.parts]))

    def partitions_with(self, subject: Hashable, keys: np.ndarray) -> list[int]:
        """Those that have rows in any of some entries. None of them is read."""
        found = results(applied(partial(_has_any, subject, keys), self.parts))
        return np.flatnonzero(found).tolist()


def tally(partitions: Partitions, plan: Plan, test: Test | None = None) -> Tally:
    """Count all rows, or those that pass a test, which may read any column."""
    columns = None if test else plan.columns
    parts = kept(partitions.tasks(partial(_of_part, plan, test), columns))
    entries, rows = results([folded(parts, _merged)], watch=True)[0]
    return Tally(entries, rows, parts)


def tally_again(
    earlier: Tally, subject: Hashable, closer: Closer, pieces: Mapping[int, Any]
) -> tuple[EntryCounts, list[Any]]:
    """The new entries of a closer view, and the parts of the whole table.

    The `pieces` of some partitions have the rows of all the split entries.
    """
    parts = list(earlier.parts)
    if not pieces:
        return EntryCounts.empty(), parts
    fresh = kept(applied(partial(_of_piece, closer), list(pieces.values())))
    spliced = applied(partial(_spliced, subject, closer), [parts[at] for at in pieces], fresh)
    for at, part in zip(pieces, spliced, strict=True):
        parts[at] = part
    return results([folded(fresh, _total)], watch=True)[0], parts


def distinct_points(
    partitions: Partitions, plan: Plan, subjects: Sequence[Hashable]
) -> dict[Hashable, np.ndarray]:
    """Those of some stackings of a table that has few rows."""
    tasks = partitions.tasks(partial(_points_of_part, plan, subjects), plan.columns)
    found = zip(subjects, zip(*results(tasks, watch=True), strict=True), strict=True)
    return {subject: np.unique(np.concatenate(parts)) for subject, parts in found}


def _points_of_part(
    plan: Plan, subjects: Sequence[Hashable], frame: pd.DataFrame, _: int
) -> list[np.ndarray]:
    part = Partition(frame, plan)
    found = (as_points(part.columns(each))[part.placed] for each in subjects)
    return [np.unique(points[np.isfinite(points)]) for points in found]


def _of_part(plan: Plan, test: Test | None, frame: pd.DataFrame, number: int) -> _Counted:
    part, chosen, entries = Partition(frame, plan), test(frame, number) if test else None, {}
    for subject in plan.lattices:
        rows, keys = part.keyed_rows(subject)
        keys = keys if chosen is None else np.where(chosen[rows], keys, -1)
        entries[subject] = EntryCounts.of_rows(
            keys, None if part.units is None else part.units[rows]
        )
    if chosen is None and plan.where:
        chosen = part.placed
    return entries, len(frame) if chosen is None else int(np.count_nonzero(chosen))


def _of_piece(closer: Closer, rows: KeyedRows) -> EntryCounts:
    return EntryCounts.of_rows(closer.keys_of(rows), rows.units)


def _spliced(subject: Hashable, closer: Closer, part: _Counted, fresh: EntryCounts) -> _Counted:
    entries, rows = part
    staying = entries[subject].taken(~closer.splits(entries[subject].keys))
    return {subject: EntryCounts.joined([staying, fresh])}, rows


def _total(*parts: EntryCounts) -> EntryCounts:
    return EntryCounts.total(parts)


def _has_any(subject: Hashable, keys: np.ndarray, part: _Counted) -> bool:
    own = part[0][subject].keys
    if not (len(keys) and len(own)):
        return False
    own = own[np.searchsorted(own, keys[0]) : np.searchsorted(own, keys[-1], "right")]
    return bool((keys[np.searchsorted(keys, own)] == own).any())


def _merged(*parts: _Counted) -> _Counted:
    merged = {
        subject: EntryCounts.total([entries[subject] for entries, _ in parts])
        for subject in parts[0][0]
    }
    return merged, sum(rows for _, rows in parts)


def _units_at(part: _Counted, subject: Hashable, key: int) -> int:
    return int(part[0][subject].at(np.array([key])).units[0])
