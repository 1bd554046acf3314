"""A table as the plot kinds see it."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from stacking.data.table import holds_times_of_day
from stacking.engine.backend import Backend
from stacking.engine.cache import Cache
from stacking.engine.columns import ColumnReader, Usage
from stacking.engine.framing import FRAME, best_frame, narrowed
from stacking.engine.options import Spec
from stacking.engine.options.spec import FIRST_RELEASE, IN_VIEW
from stacking.engine.sorting import sorted_levels
from stacking.maps.placeholders import Census
from stacking.scales import ScaledColumn

_MADE_FOR_THE_VIEW = ("height", "cap", "color range")
"""The choices that go by the stacks in view, and are recorded apart from those of the whole."""


class SharedHeights(NamedTuple):
    """What the panels of a trellis agree on: the count of one dot, and the most dots in a stack."""

    unit: float = 0.0
    tallest: float = 0.0


class Source(ColumnReader):
    """All that a kind is given: a spec, the columns that it names, and a back end to stack them."""

    def __init__(
        self, backend: Backend, spec: Spec, cache: Cache, usage: Usage | None = None
    ) -> None:
        super().__init__(backend.frame, spec, cache, usage or Usage())
        self.backend = backend
        self.shared = SharedHeights()
        self.census: Census | None = None
        """On a map, what tells whether some coordinates are placeholders."""

    def through(self, backend: Backend) -> "Source":
        """A source for the same plot that asks another back end, such as that of one panel."""
        other = Source(backend, self.spec, self.cache, self.usage)
        other.omitted |= self.omitted
        return other

    @property
    def packet(self) -> np.ndarray | None:
        """In one panel of a trellis, the positions of its rows."""
        return self.backend.packet

    def place(
        self,
        name: Hashable,
        role: str,
        *,
        omit: bool = True,
        categorical: bool = False,
        sortable: bool = False,
        fit: bool = False,
    ) -> ScaledColumn:
        """A column on its axis. Rows that it cannot place are omitted, unless `omit` is false.

        A method given as `sort` orders the levels of x, y, `given` and any `sortable` column.
        With `fit` the column is `framed`, unless it has limits.
        """
        if holds_times_of_day(self.column(name, role)):
            categorical = categorical or not self.choose("clock", True, first=False)
        column, known = self.unsorted(name, role, categorical), self.backend.whole.level_order
        column = sorted_levels(self, column, name, role, sortable, known)
        self.usage.scaled.append(column)
        if omit:
            self.omitted |= column.omitted
        return self.framed(column, name) if fit and self.limits(name, role) is None else column

    def framed(self, column: ScaledColumn, name: Hashable) -> ScaledColumn:
        """The column, or a `FramedColumn` if `fit` leaves some strays beyond its axis."""
        if column.scale.levels is not None:
            return column
        self.usage.framable[name] = column
        if self.spec.fit == "all":
            return column
        weights = ColumnReader(self.frame, self.spec, self.cache, Usage()).weights()
        best = self.step(best_frame, self.backend.whole.tails(name, column, weights))
        return self.step(narrowed, column, self.choose(f"{FRAME}{name}", best, first=[]))

    def cases(self) -> int:
        """How many dots there are to draw, for choosing their size. At least one."""
        weights = self.weights()
        return max(self.backend.cases(weights, self.omitted), 1)

    def choose(self, name: str, best: Any, first: Any = None) -> Any:
        """What an option that the user has left to the plot comes to, which is then recorded.

        That is `best`, unless a saved view recorded otherwise. A view from release 0.1.0 recorded
        nothing, and gets `first`, where that release's rule differs from today's.
        """
        recorded = self.spec.recorded
        if self.spec.sight and name in _MADE_FOR_THE_VIEW:
            name += IN_VIEW
        if recorded == FIRST_RELEASE:
            best = best if first is None else first
        elif name in recorded:
            best = recorded[name]
        self.usage.chosen[name] = best
        return best


def only_in(packet: np.ndarray | None, labels: np.ndarray) -> np.ndarray:
    """A label for each row, with -1 for those outside a packet."""
    if packet is None:
        return labels
    kept = np.full(len(labels), -1, labels.dtype)
    kept[packet] = labels[packet]
    return kept
