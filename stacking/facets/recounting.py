"""The rows that pass a filter, counted into the stacks of the whole table.

So a filter stacks nothing afresh, no tower can outgrow the count axis, and towers stay where they
were. A centre moves only as far as it must to lie within the range of the rows that remain.
"""

from collections.abc import Callable, Hashable

import numpy as np
import pandas as pd

from stacking.engine.backend import Backend, RowStacks, WholeBackend
from stacking.engine.cache import Cache, Stateful
from stacking.engine.request import Request
from stacking.jit import in_chunks, kernel
from stacking.scales import Omitted
from stacking.scene.counting import as_input
from stacking.scene.items import ROWS, Items, Subset
from stacking.scene.membership import Membership

_LOW, _HIGH = slice(1, 3), slice(3, 5)
"""A stack's *tally* is its weight, the least x and y of its rows, and the greatest."""


class Unfiltered(Stateful):
    """A back end that answers again with the stacks that it first gave for some columns.

    A plot that has chosen its method asks for them in other words than one that is choosing.
    """

    def __init__(self, inner: Backend) -> None:
        self.frame, self.packet, self.paneled = inner.frame, inner.packet, inner.paneled
        self.whole, self.cases, self.has_under = inner.whole, inner.cases, inner.has_under
        self._inner = inner
        self._given: dict[Hashable, tuple[Request, RowStacks]] = {}

    def stack(self, request: Request, items: Items) -> RowStacks:
        if items is not ROWS:
            return self._inner.stack(request, items)
        return self._once("stack", request, lambda: self._inner.stack(request, items))

    def refined(self, request: Request, work: Callable[[], RowStacks]) -> RowStacks:
        return self._once("refined", request, work)

    def _once(self, question: str, request: Request, work: Callable[[], RowStacks]) -> RowStacks:
        key = (question, request.subject, id(request.weights), *map(id, request.columns))
        if key not in self._given:  # The request is kept, so that its arrays keep their ids.
            self._given[key] = request, work()
        return self._given[key][1]


class FilterBackend(Stateful):
    """Those rows of a table, or of a panel of it, that a mask of the table keeps."""

    def __init__(self, inner: Backend, cache: Cache, kept: np.ndarray) -> None:
        self._inner, self._cache, self._kept = inner, cache, kept
        self._own, self.packet = cache.step(_kept_of, kept, inner.packet)
        self.paneled = inner.paneled

    @property
    def frame(self) -> pd.DataFrame:
        return self._inner.frame

    @property
    def whole(self) -> WholeBackend:
        return self._inner.whole

    def over(self, panel: Backend) -> "FilterBackend":
        return FilterBackend(panel, self._cache, self._kept)

    def cases(self, weights: np.ndarray | None, omitted: Omitted) -> int:
        return self._inner.cases(weights, omitted)

    def has_under(self, rows: float) -> bool:
        return self._inner.has_under(rows)

    def stack(self, request: Request, items: Items) -> RowStacks:
        stacks = self._inner.stack(request, items)
        if items is not ROWS:  # The kind has made these items, from the packet's rows alone.
            return stacks
        return self._recounted(stacks, request)

    def refined(self, request: Request, work: Callable[[], RowStacks]) -> RowStacks:
        """Unless the whole table's are known, as in a panel, it has stacked its own rows."""
        stacks = self._inner.refined(request, work)
        return self._recounted(stacks, request) if stacks.membership.items is ROWS else stacks

    def _recounted(self, stacks: RowStacks, request: Request) -> RowStacks:
        rows = self._cache.step(Subset, self.packet, len(self.frame))
        return self._cache.step(recounted, stacks, self._own, rows, request.columns)


def recounted(
    stacks: RowStacks, own: np.ndarray, rows: Subset, columns: tuple[np.ndarray, ...] = ()
) -> RowStacks:
    """The stacks, with just the items at the positions `own`, which are those `rows`.

    `columns` are the values that were stacked, for every row of the table.
    """
    lengths = {len(column) for column in columns} | {rows.total}
    if len(lengths) > 1 or (len(own) and own[-1] >= len(stacks.labels)):  # Kernels check no index.
        raise ValueError(
            "These stacks are not of the table's rows, so they need items of their own."
        )
    weights = None if stacks.membership.weights is None else stacks.membership.weights[own]
    given = [as_input(each, np.int64) for each in (own, rows.rows)]
    before, heavy = as_input(stacks.labels, np.int32), as_input(weights, np.float64)
    stacked = columns or (np.empty(0),)
    x, y = (as_input(stacked[axis], stacked[axis].dtype.type) for axis in (0, -1))
    labels = np.empty(len(own), np.int32)

    def count(start: int, stop: int) -> np.ndarray:
        tallies = np.tile([0.0, np.inf, np.inf, -np.inf, -np.inf], (len(stacks.counts), 1))
        some = slice(start, stop)
        _count(before, given[0][some], given[1][some], heavy[some], x, y, labels[some], tallies)
        return tallies

    # Fractional weights add up in one order only, whatever the number of threads.
    whole = stacks.counts.dtype.kind == "i"
    parts = np.array(in_chunks(count, len(own)) if whole else [count(0, len(own))])
    counts = parts[..., 0].sum(axis=0).astype(stacks.counts.dtype)
    counts = np.where(_thinned(stacks, counts), counts, stacks.counts)
    centers, filled = stacks.centers, counts > 0
    if columns:
        low, high = parts[..., _LOW].min(axis=0), parts[..., _HIGH].max(axis=0)
        centers = centers_within(stacks, counts, low, high)
    if not filled.all():
        numbers = np.append(np.cumsum(filled) - 1, -1).astype(np.int32)
        in_chunks(lambda start, stop: _renumber(labels[start:stop], numbers), len(labels))
    membership = Membership(labels, counts[filled], weights, rows)
    return RowStacks(centers[filled], membership.counts, labels, stacks.method, membership)


def centers_within(
    stacks: RowStacks, counts: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """Centres for stacks that now have these counts, of rows between these corners (S x 2)."""
    centers, thinned = stacks.centers.copy(), (counts > 0) & _thinned(stacks, counts)
    axes = slice(centers.shape[1])
    centers[thinned] = centers[thinned].clip(low[thinned, axes], high[thinned, axes])
    return centers


def _thinned(stacks: RowStacks, counts: np.ndarray) -> np.ndarray:
    """Which stacks have lost rows. Fractional weights that are added in another order differ."""
    return counts < stacks.counts * (1 - 1e-12 * (counts.dtype.kind == "f"))


def _kept_of(kept: np.ndarray, packet: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
    """Where the rows that are kept are in a packet, and in the table."""
    own = np.flatnonzero(kept if packet is None else kept[packet])
    return own, own if packet is None else packet[own]


@kernel
def _count(
    before: np.ndarray,
    own: np.ndarray,
    rows: np.ndarray,
    weights: np.ndarray,
    x: np.ndarray,
    y: np.ndarray,
    labels: np.ndarray,
    tallies: np.ndarray,
) -> None:
    for at in range(len(own)):
        stack = labels[at] = before[own[at]]
        if stack >= 0:
            tallies[stack, 0] += weights[at] if len(weights) else 1.0
            if len(x):
                across, up = x[rows[at]], y[rows[at]]
                tallies[stack, 1] = min(tallies[stack, 1], across)
                tallies[stack, 2] = min(tallies[stack, 2], up)
                tallies[stack, 3] = max(tallies[stack, 3], across)
                tallies[stack, 4] = max(tallies[stack, 4], up)


@kernel
def _renumber(labels: np.ndarray, numbers: np.ndarray) -> None:
    for at in range(len(labels)):
        labels[at] = numbers[labels[at]]
