"""Sums and searches over the keys of entries, which are large, and mostly close together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from stacking.jit import kernel
from stacking.scene.counting import as_input

_MOST_SLOTS, _SLOTS_PER_KEY = 2**25, 64
"""A table with a slot for every key in a range beats sorting and hashing, within these bounds."""
_MOST_CACHED = 2**22
"""Past this many slots, sorting bare 32-bit keys is quicker still."""


class EntryCounts(NamedTuple):
    """The keys that occur, ascending, with the units of weight and the rows in each.

    Without weights, the `units` are the `rows` themselves, and take no memory of their own.
    """

    keys: np.ndarray
    units: np.ndarray
    rows: np.ndarray

    @classmethod
    def empty(cls) -> "EntryCounts":
        keys, rows = np.empty((2, 0), np.int64)
        return cls(keys, rows, rows)

    @classmethod
    def of_rows(cls, keys: np.ndarray, units: np.ndarray | None) -> "EntryCounts":
        """Each row has a key, which is -1 if it is not counted."""
        return _summed(keys, units, None)

    @classmethod
    def joined(cls, parts: Sequence["EntryCounts"]) -> "EntryCounts":
        """End to end."""
        keys, rows = (np.concatenate([part[field] for part in parts]) for field in (0, 2))
        if all(part.units is part.rows for part in parts):
            return cls(keys, rows, rows)
        return cls(keys, np.concatenate([part.units for part in parts]), rows)

    @classmethod
    def total(cls, parts: Sequence["EntryCounts"]) -> "EntryCounts":
        if len(parts) == 1:
            return parts[0]
        keys, units, rows = cls.joined(parts)
        return _summed(keys, None if units is rows else units, rows)

    def taken(self, which: np.ndarray | slice) -> "EntryCounts":
        rows = self.rows[which]
        units = rows if self.units is self.rows else self.units[which]
        return EntryCounts(self.keys[which], units, rows)

    def emptied(self) -> "EntryCounts":
        """The same keys, with nothing in them."""
        nothing = np.broadcast_to(np.int64(0), len(self.keys))
        return EntryCounts(self.keys, nothing, nothing)

    def only(self, wanted: np.ndarray) -> "EntryCounts":
        """The same keys, with nothing in those that are not wanted."""
        rows = self.rows * wanted
        return EntryCounts(
            self.keys, rows if self.units is self.rows else self.units * wanted, rows
        )

    def at(self, keys: np.ndarray) -> "EntryCounts":
        """The entries for other keys, empty where there are none."""
        found = np.searchsorted(self.keys, keys)
        found[np.append(self.keys, -1)[found] != keys] = -1
        return EntryCounts(keys, np.append(self.units, 0)[found], np.append(self.rows, 0)[found])


def positions_in(wanted: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """The position of each key among the `wanted`, which ascend, or else -1."""
    if not len(wanted):
        return np.full(len(keys), -1, np.int32)
    low, size = int(wanted[0]), int(wanted[-1] - wanted[0]) + 1
    if not _suits_a_table(size, len(keys)):
        return pd.Index(wanted).get_indexer(keys).astype(np.int32)
    table, found = np.zeros(size + 1, np.int32), np.empty(len(keys), np.int32)
    table[wanted - low] = np.arange(1, len(wanted) + 1, dtype=np.int32)
    _look_up(keys, low, table, found)
    return found


def _suits_a_table(slots: int, keys: int) -> bool:
    return slots <= min(_MOST_SLOTS, _SLOTS_PER_KEY * keys)


def _summed(keys: np.ndarray, units: np.ndarray | None, rows: np.ndarray | None) -> EntryCounts:
    """Each key stands for one row, or else for some `rows`."""
    size = int(keys.max(initial=0)) + 1
    plain = units is None and rows is None and keys.dtype == np.int32
    if not _suits_a_table(size, len(keys)) or (plain and size > _MOST_CACHED):
        return _summed_in_order(keys, units, rows)

    def total(values: np.ndarray | None) -> np.ndarray:
        if values is None:  # Half as wide a table is far more often in the processor's cache.
            counts = np.zeros(size + 1, np.uint32 if len(keys) < 2**32 else np.int64)
            _count(keys, counts)
            return counts[1:]
        sums = np.zeros(size, np.int64)
        _add(keys, as_input(values, np.int64), sums)
        return sums

    counts = total(rows)
    used = np.flatnonzero(counts > 0)
    counts = counts[used].astype(np.int64, copy=False)
    return EntryCounts(used, counts if units is None else total(units)[used], counts)


def _summed_in_order(
    keys: np.ndarray, units: np.ndarray | None, rows: np.ndarray | None
) -> EntryCounts:
    if units is None and rows is None:
        order, keys = None, np.sort(keys)
    else:  # A stable sort makes use of runs that are in order already.
        order = np.argsort(keys, kind=None if rows is None else "stable")
        keys = keys[order]
    firsts = np.flatnonzero(keys != np.append(keys.dtype.type(-1), keys[:-1]))
    if not len(firsts):
        return EntryCounts.empty()
    if rows is None:
        counts = np.diff(firsts, append=len(keys))
    else:
        counts = np.add.reduceat(rows[order], firsts)
    sums = counts if units is None else np.add.reduceat(units[order], firsts)
    return EntryCounts(keys[firsts].astype(np.int64, copy=False), sums, counts)


@kernel
def _look_up(keys: np.ndarray, low: int, table: np.ndarray, found: np.ndarray) -> None:
    """The last slot of the `table` is for keys beyond it."""
    last = len(table) - 1
    for at in range(len(keys)):
        slot = keys[at] - low
        found[at] = table[np.uint64(slot if 0 <= slot < last else last)] - 1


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
