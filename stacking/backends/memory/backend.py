"""The answers that a table in memory gives."""

from collections.abc import Callable, Hashable

import numpy as np
import pandas as pd

from stacking.deferred import as_given
from stacking.engine.backend import RowStacks
from stacking.engine.cache import Cache, Stateful
from stacking.engine.columns import omitted_rows
from stacking.engine.request import Request
from stacking.maps.placeholders import Census
from stacking.scales import Omitted, ScaledColumn
from stacking.scales.strays import Tails, deciding_rows, is_well_spread, tails_of
from stacking.scene.items import Items
from stacking.scene.membership import Membership


class MemoryBackend(Stateful):
    packet = None
    partial = paneled = False

    def __init__(self, frame: pd.DataFrame, cache: Cache) -> None:
        self.frame, self._step = frame, cache.step

    @property
    def whole(self) -> "MemoryBackend":
        return self

    def cases(self, weights: np.ndarray | None, omitted: Omitted) -> int:
        return self._step(_cases, len(self.frame), weights, omitted)

    def has_under(self, rows: float) -> bool:
        return len(self.frame) <= rows

    def tails(
        self, name: Hashable, column: ScaledColumn, weights: np.ndarray | None
    ) -> Tails | None:
        return self._step(_tails, column, weights)

    def level_order(self, name: Hashable, role: str) -> None:
        return None

    def census(self, of_frame: Census) -> Census:
        return of_frame

    def stack(self, request: Request, items: Items) -> RowStacks:
        return self._step(_stacked, request, items)

    def refined(self, request: Request, work: Callable[[], RowStacks]) -> RowStacks:
        return work()


def _cases(rows: int, weights: np.ndarray | None, omitted: Omitted) -> int:
    left_out = omitted_rows(omitted)
    if weights is None:
        return rows - len(left_out)
    total = weights.sum()
    total = np.nansum(weights) if np.isnan(total) else total  # That one makes a copy.
    return int(max(total - np.nansum(weights[left_out]), rows - len(left_out)))


def _tails(column: ScaledColumn, weights: np.ndarray | None) -> Tails | None:
    if is_well_spread(column):
        return None
    return tails_of(column.values, weights, deciding_rows(column.values))


def _stacked(request: Request, items: Items) -> RowStacks:
    stacks = request.run()
    labels = as_given(stacks, "labels")
    membership = Membership(labels, stacks.counts, request.weights, items)
    return RowStacks(stacks.centers, stacks.counts, labels, stacks.method, membership)
