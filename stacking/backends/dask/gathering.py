"""The rows near a closer view, kept by the workers so that the next view need read nothing."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from stacking.backends.dask.entries import EntryCounts, positions_in
from stacking.backends.dask.groups import KeyedRows
from stacking.backends.dask.partition import Partition, Plan
from stacking.backends.dask.partitions import Partitions, applied, kept, spare_memory
from stacking.backends.dask.tally import Tally

_BYTES_A_VALUE = 8
_WORTH_NARROWING = 3
"""Rows are picked out of those that are kept, once they are this many times fewer."""


@dataclass(frozen=True, eq=False)
class Gathered:
    """The `rows` of some entries of a tally: a lazy piece from each of some partitions.

    Pieces that `are_kept` are in the workers' memory. Others are read whenever they are used.
    Those that were picked out of `wider` ones keep them too, for when the camera draws back.
    """

    counted: Tally
    keys: np.ndarray
    rows: int
    pieces: Mapping[int, Any]
    are_kept: bool = True
    wider: "Gathered | None" = None

    def serves(self, counted: Tally, keys: np.ndarray) -> bool:
        if counted is not self.counted or not (self.are_kept or len(keys) == len(self.keys)):
            return False
        return bool((positions_in(self.keys, keys) >= 0).all())

    def tasks(self, work: Callable[[KeyedRows], Any]) -> list[Any]:
        return applied(work, list(self.pieces.values()))


def gathered(
    partitions: Partitions,
    plan: Plan,
    counted: Tally,
    subject: Hashable,
    wanted: EntryCounts,
    earlier: Gathered | None,
) -> Gathered:
    """The rows of the `wanted` entries, and perhaps others.

    If the `earlier` rows will not do, the partitions that have any of them are read.
    """
    keys, rows = wanted.keys, int(wanted.rows.sum())
    for known in (earlier, earlier and earlier.wider):
        if known and known.serves(counted, keys):
            return _narrowed(known, keys, rows) if _WORTH_NARROWING * rows < known.rows else known
    numbers = counted.partitions_with(subject, keys)
    tasks = partitions.tasks(partial(_of_part, plan, subject, keys), plan.columns)
    pieces = [tasks[at] for at in numbers]
    values = 3 + (wanted.units is not wanted.rows) + 2 * plan.has_insets
    fits = rows * values * _BYTES_A_VALUE <= spare_memory()
    pieces = kept(pieces) if fits else pieces
    return Gathered(counted, keys, rows, dict(zip(numbers, pieces, strict=True)), fits)


def _narrowed(known: Gathered, keys: np.ndarray, rows: int) -> Gathered:
    pieces = dict(zip(known.pieces, kept(known.tasks(partial(_of_piece, keys))), strict=True))
    return Gathered(known.counted, keys, rows, pieces, wider=known.wider or known)


def _of_piece(wanted: np.ndarray, rows: KeyedRows) -> KeyedRows:
    return rows.taken(np.flatnonzero(positions_in(wanted, rows.keys) >= 0))


def _of_part(
    plan: Plan, subject: Hashable, wanted: np.ndarray, frame: pd.DataFrame, _: int
) -> KeyedRows:
    part = Partition(frame, plan)
    keys = part.keys(subject)
    return part.keyed(subject, keys, positions_in(wanted, keys) >= 0)
