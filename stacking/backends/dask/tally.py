"""Counts by entry, which add up across partitions, and the way back from an entry to a row."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from stacking.backends.dask.partition import Partition, Plan
from stacking.backends.dask.partitions import Partitions, folded, kept, lazily, results
from stacking.jit import kernel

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


def tally(partitions: Partitions, plan: Plan, test: Test | None = None) -> Tally:
    """Count all rows, or those that pass a test, which may read any column."""
    columns = None if test else plan.columns
    parts = kept(partitions.tasks(partial(_of_part, plan, test), columns))
    entries, rows = results([folded(parts, _merged)], watch=True)[0]
    return Tally(entries, rows, parts)


def _of_part(plan: Plan, test: Test | None, frame: pd.DataFrame, number: int) -> _Counted:
    part, chosen = Partition(frame, plan), test(frame, number) if test else slice(None)
    units = None if part.units is None else part.units[chosen]
    rows = len(frame) if isinstance(chosen, slice) else int(np.count_nonzero(chosen))
    entries = {each: _summed(part.keys(each)[chosen], units, None) for each in plan.lattices}
    return entries, rows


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
        size = len(distinct)

    def total(values: np.ndarray | None) -> np.ndarray:
        sums = np.zeros(size, np.int64)
        _add(keys, np.empty(0, np.int64) if values is None else np.array(values), sums)
        return sums

    counts = total(rows)
    used = np.flatnonzero(counts if distinct is None else counts * (distinct >= 0))
    counts = counts[used]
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
            sums[keys[at]] += values[at] if len(values) else 1
