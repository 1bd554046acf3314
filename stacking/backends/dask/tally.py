"""Counts by entry, which add up across partitions, and the way back from an entry to a row."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from stacking.backends.dask.cells import as_points
from stacking.backends.dask.partition import Partition, Plan
from stacking.backends.dask.partitions import Partitions, folded, kept, lazily, results
from stacking.jit import kernel
from stacking.scene.membership import Membership

Test = Callable[[pd.DataFrame, int], np.ndarray]
"""From a partition and its number to a mask of its rows."""

_DENSE = 2**23


class EntryCounts(NamedTuple):
    """The keys that occur, ascending, with the units of weight and the rows in each."""

    keys: np.ndarray
    units: np.ndarray
    rows: np.ndarray

    def only(self, wanted: np.ndarray | bool) -> "EntryCounts":
        """The same keys, with nothing in those that are not wanted."""
        return EntryCounts(self.keys, self.units * wanted, self.rows * wanted)

    def at(self, keys: np.ndarray) -> "EntryCounts":
        """The entries for other keys, empty where there are none."""
        found = np.searchsorted(self.keys, keys)
        found[np.append(self.keys, -1)[found] != keys] = -1
        return EntryCounts(keys, np.append(self.units, 0)[found], np.append(self.rows, 0)[found])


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
        asked = lazily(partial(_has_any, subject, keys))
        found = results([lazily(_ask)(asked, part) for part in self.parts])
        return np.flatnonzero(found).tolist()


def tally(partitions: Partitions, plan: Plan, test: Test | None = None) -> Tally:
    """Count all rows, or those that pass a test, which may read any column."""
    columns = None if test else plan.columns
    parts = kept(partitions.tasks(partial(_of_part, plan, test), columns))
    entries, rows = results([folded(parts, _merged)], watch=True)[0]
    return Tally(entries, rows, parts)


def tally_again(
    partitions: Partitions, plan: Plan, earlier: Tally, numbers: Sequence[int], subject: Hashable
) -> tuple[EntryCounts, list[Any]]:
    """Count some partitions by a new plan: their entries, and the parts of the whole table."""
    parts, tasks = (
        list(earlier.parts),
        partitions.tasks(partial(_of_part, plan, None), plan.columns),
    )
    if not numbers:
        return EntryCounts(*np.empty((3, 0), np.int64)), parts
    fresh = kept([tasks[at] for at in numbers])
    for at, part in zip(numbers, fresh, strict=True):
        parts[at] = part
    return results([folded(fresh, _merged)], watch=True)[0][0][subject], parts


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
        entries[subject] = _summed(keys, None if part.units is None else part.units[rows], None)
    if chosen is None and plan.where:
        chosen = part.placed
    return entries, len(frame) if chosen is None else int(np.count_nonzero(chosen))


def _has_any(subject: Hashable, keys: np.ndarray, part: _Counted) -> bool:
    own = part[0][subject].keys
    if not (len(keys) and len(own)):
        return False
    own = own[np.searchsorted(own, keys[0]) : np.searchsorted(own, keys[-1], "right")]
    return bool((keys[np.searchsorted(keys, own)] == own).any())


def _ask(question: Callable[[_Counted], bool], part: _Counted) -> bool:
    return question(part)


def _merged(*parts: _Counted) -> _Counted:
    merged = {}
    for subject in parts[0][0]:
        columns = zip(*(entries[subject] for entries, _ in parts), strict=True)
        merged[subject] = _summed(*map(np.concatenate, columns))
    return merged, sum(rows for _, rows in parts)


def _summed(keys: np.ndarray, units: np.ndarray | None, rows: np.ndarray | None) -> EntryCounts:
    distinct, size = None, int(keys.max(initial=0)) + 1
    if size > min(_DENSE, 64 * len(keys)):
        keys, distinct = pd.factorize(keys, sort=True)
        distinct = distinct.astype(np.int64)
        size = len(distinct)

    def total(values: np.ndarray | None) -> np.ndarray:
        if values is None:  # Half as wide a table is far more often in the processor's cache.
            counts = np.zeros(size + 1, np.uint32 if len(keys) < 2**32 else np.int64)
            _count(keys, counts)
            return counts[1:]
        sums = np.zeros(size, np.int64)
        _add(keys, np.array(values), sums)
        return sums

    counts = total(rows)
    used = np.flatnonzero(counts > 0 if distinct is None else (counts > 0) & (distinct >= 0))
    counts = counts[used].astype(np.int64)
    return EntryCounts(
        used if distinct is None else distinct[used],
        counts if units is None else total(units)[used],
        counts,
    )


def _units_at(part: _Counted, subject: Hashable, key: int) -> int:
    return int(part[0][subject].at(np.array([key])).units[0])


@kernel
def _add(keys: np.ndarray, values: np.ndarray, sums: np.ndarray) -> None:
    for at in range(len(keys)):
        if keys[at] >= 0:
            sums[keys[at]] += values[at]


@kernel
def _count(keys: np.ndarray, counts: np.ndarray) -> None:
    """The first of the `counts` is for the key -1."""
    for at in range(len(keys)):
        counts[np.uint64(keys[at] + 1)] += 1
