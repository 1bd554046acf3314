"""The rows that pass a filter, counted into the stacks of the whole table.

So a filter stacks nothing afresh, no tower can outgrow the count axis, and towers stay where they
were. A centre moves only as far as it must to lie within the range of the rows that remain.
"""

from collections.abc import Callable, Hashable
from functools import reduce

import numpy as np
import pandas as pd

from stacking.algorithms.dots.rows import label_rows
from stacking.deferred import later
from stacking.engine.backend import Backend, RowStacks, WholeBackend
from stacking.engine.cache import Cache, Stateful
from stacking.engine.request import Request
from stacking.jit import in_chunks, kernel
from stacking.scales import Omitted
from stacking.scene.counting import as_input
from stacking.scene.items import ROWS, Items, Subset
from stacking.scene.membership import Membership


class Unfiltered(Stateful):
    """A back end that answers again with the stacks that it first gave for some columns.

    A plot that has chosen its method asks for them in other words than one that is choosing.
    """

    def __init__(self, inner: Backend) -> None:
        self.frame, self.packet, self.paneled = inner.frame, inner.packet, inner.paneled
        self.whole, self.cases, self.has_under = inner.whole, inner.cases, inner.has_under
        self._inner, self.partial = inner, inner.partial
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

    partial = True

    def __init__(self, inner: Backend, cache: Cache, kept: np.ndarray) -> None:
        self._inner, self._cache, self._kept = inner, cache, kept
        self.paneled = inner.paneled
        self._rows = cache.step(_kept_of, kept, inner.packet)

    @property
    def packet(self) -> np.ndarray:
        return self._rows.rows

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
        given = stacks, self._kept, self._inner.packet, self._rows, request.columns
        return self._cache.step(recounted, *given)


def recounted(
    stacks: RowStacks,
    kept: np.ndarray,
    packet: np.ndarray | None,
    rows: Subset,
    columns: tuple[np.ndarray, ...] = (),
) -> RowStacks:
    """The stacks of a table or of a `packet` of it, with just the `rows` that a mask has `kept`.

    `columns` are the values that were stacked, for every row of the table.
    """
    own, before = as_input(kept if packet is None else kept[packet], np.bool_), stacks.labels
    # Kernels check no index.
    if {len(column) for column in columns} - {rows.total} or len(own) != len(before):
        raise ValueError(
            "These stacks are not of the table's rows, so they need items of their own."
        )
    weights, stacked = stacks.membership.weights, columns or (np.empty(0),)
    before, heavy = as_input(before, np.int32), as_input(weights, np.float64)
    x, y = (as_input(stacked[axis], stacked[axis].dtype.type) for axis in (0, -1))
    places = x, y, as_input(packet, np.int64), np.ascontiguousarray(stacks.centers[:, [0, -1]])

    def count(start: int, stop: int) -> tuple[np.ndarray, np.ndarray]:
        sums, some = np.zeros(len(stacks.counts) + 1), slice(start, stop)
        corners = np.tile([np.inf, np.inf, -np.inf, -np.inf], (len(stacks.counts), 1))
        _count(before[some], own[some], heavy[some], start, *places, sums, corners)
        return sums[1:], corners

    # Fractional weights add up in one order only, whatever the number of threads.
    whole = stacks.counts.dtype.kind == "i"
    parts = in_chunks(count, len(own)) if whole else [count(0, len(own))]
    sums, corners = zip(*parts, strict=True)
    counts = np.sum(sums, axis=0).astype(stacks.counts.dtype)
    counts = np.where(_thinned(stacks, counts), counts, stacks.counts)
    centers, filled = stacks.centers, counts > 0
    if columns:
        low, high = reduce(np.minimum, corners)[:, :2], reduce(np.maximum, corners)[:, 2:]
        centers = centers_within(stacks, counts, low, high)

    def relabel() -> np.ndarray:
        some = before.take(rows.rows if packet is None else np.flatnonzero(own))
        return label_rows(some, (np.cumsum(filled) - 1).astype(np.int32))

    labels = later(relabel)
    membership = Membership(labels, counts[filled], None if weights is None else weights[own], rows)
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


def _kept_of(kept: np.ndarray, packet: np.ndarray | None) -> Subset:
    def find() -> np.ndarray:
        if packet is not None:
            return packet[kept[packet]]
        return np.concatenate(in_chunks(lambda a, b: a + np.flatnonzero(kept[a:b]), len(kept)))

    return Subset(later(find), len(kept))


@kernel
def _count(
    labels: np.ndarray,
    kept: np.ndarray,
    weights: np.ndarray,
    first: int,
    x: np.ndarray,
    y: np.ndarray,
    packet: np.ndarray,
    centers: np.ndarray,
    sums: np.ndarray,
    corners: np.ndarray,
) -> None:
    """Add up the weight that is kept in no stack and then in each, and find their `corners`.

    Once a stack's corners take in its centre, that will not move, and its places are not read.
    """
    in_doubt, counts = np.full(len(sums), len(x) > 0), np.zeros(len(sums), np.uint32)
    in_doubt[0] = False
    for at in range(len(labels)):
        own = np.uint32(labels[at] + 1)
        counts[own] += kept[at]
        if in_doubt[own] & kept[at]:
            row, stack = packet[first + at] if len(packet) else first + at, labels[at]
            around = True
            for axis in range(2):
                value = np.float64(y[row]) if axis else np.float64(x[row])
                low, high = min(corners[stack, axis], value), max(corners[stack, axis + 2], value)
                corners[stack, axis], corners[stack, axis + 2] = low, high
                around &= (low <= centers[stack, axis]) & (centers[stack, axis] <= high)
            in_doubt[own] = not around
    for at in range(len(weights)):
        sums[labels[at] + 1] += weights[at] if kept[at] else 0.0
    for at in range(0 if len(weights) else len(sums)):
        sums[at] = counts[at]
