"""The first rows of a partitioned table in some order, for a list that a person reads."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from stacking.backends.dask.partitions import Partitions, folded, results
from stacking.backends.dask.tally import Test
from stacking.selection import search
from stacking.selection.evaluation import passing

MOST_ROWS = 10_000


@dataclass(frozen=True)
class Wanted:
    """Rows that pass `where` and hold some `text`, by how well they match and then by `sort`."""

    where: str | None
    selected: Test | None
    only_selected: bool = False
    text: str = ""
    sort: search.Sort | None = None


class Excerpt(NamedTuple):
    """Some rows, and for each its position, whether it is selected, and how well it matches."""

    frame: pd.DataFrame
    positions: np.ndarray
    selected: np.ndarray
    merits: np.ndarray

    def first(self, sort: search.Sort | None) -> "Excerpt":
        order = np.arange(len(self.frame)) if sort is None else search.order(self.frame, *sort)
        order = order[np.argsort(~self.merits[order], kind="stable")][:MOST_ROWS]
        return Excerpt(self.frame.iloc[order].copy(), *(each[order] for each in self[1:]))


def excerpt(partitions: Partitions, starts: np.ndarray, wanted: Wanted) -> Excerpt:
    """Sorting and searching read every partition. Otherwise it stops once it has enough rows."""
    tasks = partitions.tasks(partial(_of_part, starts, wanted), None)
    if wanted.sort or wanted.text:
        return results([folded(tasks, partial(_merged, wanted.sort))])[0]
    found, done = results(tasks[:1])[0], 1
    while len(found.frame) < MOST_ROWS and done < len(tasks):
        found, done = _merged(None, found, *results(tasks[done : 2 * done])), 2 * done
    return found


def _of_part(starts: np.ndarray, wanted: Wanted, frame: pd.DataFrame, number: int) -> Excerpt:
    merits = search.matches(frame, wanted.text) if wanted.text else np.ones(len(frame), np.uint8)
    selected = wanted.selected(frame, number) if wanted.selected else np.zeros(len(frame), bool)
    kept = (merits > 0) & (selected if wanted.only_selected else True)
    rows = np.flatnonzero(kept & passing(wanted.where, frame) if wanted.where else kept)
    rows = rows if wanted.sort or wanted.text else rows[:MOST_ROWS]
    own = Excerpt(frame.iloc[rows], starts[number] + rows, selected[rows], merits[rows])
    return own.first(wanted.sort)


def _merged(sort: search.Sort | None, *parts: Excerpt) -> Excerpt:
    frames, *others = zip(*([part for part in parts if len(part.frame)] or parts[:1]), strict=True)
    return Excerpt(pd.concat(frames), *map(np.concatenate, others)).first(sort)
