"""Counts by entry, which add up across partitions, and the way back from an entry to a row."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from stacking.backends.dask.dry_run import Part, Plan
from stacking.backends.dask.partitions import Partitions, folded, kept, lazily, results
from stacking.jit import kernel

Test = Callable[[pd.DataFrame, int], np.ndarray]
"""From a partition and its number to a mask of its rows."""

_DENSE = 2**23


class Entries(NamedTuple):
    """The keys that occur, ascending, with the units of weight and the rows in each."""

    keys: np.ndarray
    units: np.ndarray
    rows: np.ndarray

    def at(self, keys: np.ndarray) -> "Entries":
        """The entries for other keys, empty where there are none."""
        found = np.searchsorted(self.keys, keys)
        found[np.append(self.keys, -1)[found] != keys] = -1
        return Entries(keys, np.append(self.units, 0)[found], np.append(self.rows, 0)[found])


@dataclass(frozen=True, eq=False)
class Tally:
    """Entries for each stacking. Those of each partition stay with the workers, as `parts`."""

    entries: Sequence[Entries]
    rows: int
    parts: Sequence[Any]

    def by_partition(self, request: int, key: int) -> np.ndarray:
        """The units that each partition has in one entry."""
        return np.array(results([lazily(_units_at)(part, request, key) for part in self.parts]))


def tally(partitions: Partitions, plan: Plan, test: Test | None = None) -> Tally:
    """Count all rows, or those that pass a test, which may read any column."""
    columns = None if test else list(plan.witnesses.columns)
    parts = kept(partitions.tasks(partial(_of_part, plan, test), columns))
    entries, rows = results([folded(parts, _merged)], watch=True)[0]
    return Tally(entries, rows, parts)


def _of_part(
    plan: Plan, test: Test | None, frame: pd.DataFrame, number: int
) -> tuple[list[Entries], int]:
    part, chosen = Part(frame, plan), test(frame, number) if test else slice(None)
    units = None if part.units is None else part.units[chosen]
    rows = len(frame) if isinstance(chosen, slice) else int(np.count_nonzero(chosen))
    keys = (part.keys(request)[chosen] for request in range(len(plan.lattices)))
    return [_summed(each, units, None) for each in keys], rows


def _merged(*parts: tuple[list[Entries], int]) -> tuple[list[Entries], int]:
    stackings = zip(*(entries for entries, _ in parts), strict=True)
    merged = [_summed(*map(np.concatenate, zip(*each, strict=True))) for each in stackings]
    return merged, sum(rows for _, rows in parts)


def _summed(keys: np.ndarray, units: np.ndarray | None, rows: np.ndarray | None) -> Entries:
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
    return Entries(
        used if distinct is None else distinct[used],
        counts if units is None else total(units)[used],
        counts,
    )


def _units_at(part: tuple[list[Entries], int], request: int, key: int) -> int:
    return int(part[0][request].at(np.array([key])).units[0])


@kernel
def _add(keys: np.ndarray, values: np.ndarray, sums: np.ndarray) -> None:
    for at in range(len(keys)):
        if keys[at] >= 0:
            sums[keys[at]] += values[at] if len(values) else 1
