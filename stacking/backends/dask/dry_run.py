"""Building a chart with nothing stacked, to learn what a kind would ask for."""

from collections.abc import Callable, Hashable, Mapping

import numpy as np
import pandas as pd

from stacking.engine.backend import RowStacks
from stacking.engine.cache import Cache, Stateful
from stacking.engine.chart import Chart
from stacking.engine.columns import Usage
from stacking.engine.options import Spec
from stacking.engine.request import Request
from stacking.engine.source import Source
from stacking.facets.chart import chart_of
from stacking.maps.placeholders import Census
from stacking.scales import Omitted, ScaledColumn
from stacking.scales.strays import Tails
from stacking.scene.items import Items, Subset
from stacking.scene.membership import Membership


class StandIn(Stateful):
    """What is known of a partitioned table before any stacking, from some of its rows."""

    packet = None
    partial = paneled = False

    def __init__(self, frame: pd.DataFrame, cases: int) -> None:
        self.frame, self._cases = frame, cases
        self.rows = cases
        """The cases, if each row counted once."""
        self.surveyed: Mapping[Hashable, Tails] = {}
        """The tails of the whole table, where they are known."""
        self.counted_places = Census()
        self.orders: Mapping[Hashable, np.ndarray] = {}
        self.sortable: dict[Hashable, str] = {}
        """The role of each factor whose order has been asked for."""

    def cases(self, weights: np.ndarray | None, omitted: Omitted) -> int:
        return self.rows if weights is None else self._cases

    def has_under(self, rows: float) -> bool:
        return False

    def tails(
        self, name: Hashable, column: ScaledColumn, weights: np.ndarray | None
    ) -> Tails | None:
        return self.surveyed.get(name)

    def level_order(self, name: Hashable, role: str) -> np.ndarray:
        self.sortable[name] = role
        return self.orders.get(name, np.empty(0, np.int64))

    def census(self, of_frame: Census) -> Census:
        return self.counted_places

    def refined(self, request: Request, work: Callable[[], RowStacks]) -> RowStacks:
        return work()


class _Recorder(StandIn):
    def __init__(self, frame: pd.DataFrame, cases: int) -> None:
        super().__init__(frame, cases)
        self.counted = Census()
        self.requests: dict[Hashable, Request] = {}
        self.packets: dict[Hashable, np.ndarray] = {}

    @property
    def whole(self) -> "_Recorder":
        return self

    def census(self, of_frame: Census) -> Census:
        self.counted = of_frame
        return super().census(of_frame)

    def stack(self, request: Request, items: Items) -> RowStacks:
        self.requests[request.subject] = request
        if isinstance(items, Subset):
            self.packets[request.subject] = items.rows
        centers, counts = np.empty((0, len(request.columns))), np.empty(0, np.int64)
        nowhere = np.broadcast_to(np.int32(-1), len(self.frame))
        return RowStacks(centers, counts, nowhere, "grid", Membership(nowhere, counts))


class DryRun:
    """The `chart` of some rows as if they were among `cases`, and its `requests` by subject."""

    def __init__(
        self,
        frame: pd.DataFrame,
        spec: Spec,
        cases: int = 1,
        cache: Cache | None = None,
        rows: int | None = None,
        orders: Mapping[Hashable, np.ndarray] | None = None,
    ) -> None:
        recorder = _Recorder(frame, cases)
        recorder.rows = cases if rows is None else rows
        recorder.orders, self.sortable = orders or {}, recorder.sortable
        self.source = Source(recorder, spec, cache or Cache(), Usage(is_dry_run=True))
        self.chart: Chart = chart_of(self.source)
        self.requests = recorder.requests
        self.packets = recorder.packets
        """The rows of each request that is for one panel."""
        self.census = recorder.counted

    def source_after(self, last: pd.DataFrame) -> Source:
        """A source for just the `last` rows of the frame, which omits those that this run did."""
        own, first = (
            Source(_Recorder(last, 1), self.source.spec, Cache()),
            len(self.source.frame) - len(last),
        )
        for why, rows in self.source.omitted.items():
            if len(rows := rows[rows >= first]):
                own.omitted[why] = rows - first
        return own
