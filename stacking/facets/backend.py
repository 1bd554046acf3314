"""One panel's share of a table."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from stacking.engine.backend import Backend, RowStacks
from stacking.engine.cache import Cache, Stateful
from stacking.engine.request import Request
from stacking.scales import Omitted
from stacking.scene.items import ROWS, Items, Subset

_SMALLEST_DOT = 3.0
"""In pixels: the default size is raised to this, in panels too small for the usual floor."""


class PanelBackend(Stateful):
    """Scales come from the whole table, and stacks from the rows of one `packet`.

    It has a `number` among `panels`, each `width` pixels wide, that share out the table.
    """

    partial = paneled = True

    def __init__(
        self,
        whole: Backend,
        cache: Cache,
        packet: np.ndarray,
        number: int,
        panels: int,
        width: float,
    ) -> None:
        self.whole, self.packet = whole.whole, packet
        # A filter of rows in memory lies over the panel. That of a Dask table lies under it.
        self._table = whole.whole if whole.has_under(math.inf) else whole
        self._number = number
        self._step, self._panels, self._width = cache.step, panels, width

    @property
    def frame(self) -> pd.DataFrame:
        return self.whole.frame

    def cases(self, weights: np.ndarray | None, omitted: Omitted) -> int:
        """Those of an average panel, so that all have one dot size."""
        each = self.whole.cases(weights, omitted) // self._panels
        return min(each, int((0.25 * self._width / _SMALLEST_DOT) ** 4))

    def has_under(self, rows: float) -> bool:
        return self.whole.has_under(rows)

    def stack(self, request: Request, items: Items) -> RowStacks:
        if items is not ROWS:  # The kind has made these items, from the packet's rows alone.
            return self.whole.stack(request, items)
        own_rows = self._step(Subset, self.packet, len(self.frame))
        own = self._step(Request.of_panel, request, self._number, self.packet)
        return self._table.stack(own, own_rows)

    def refined(self, request: Request, work: Callable[[], RowStacks]) -> RowStacks:
        return work()
