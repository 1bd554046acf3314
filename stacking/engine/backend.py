"""The questions that a plot kind may put to a table, wherever its rows are."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pandas as pd

from stacking.algorithms.dots import Stacks
from stacking.engine.request import Request
from stacking.maps.placeholders import Census
from stacking.scales import Omitted, ScaledColumn
from stacking.scales.strays import Tails
from stacking.scene.items import Items
from stacking.scene.membership import Membership


@dataclass(frozen=True, eq=False)
class RowStacks(Stacks):
    """Stacks, with the way back from each of them to its rows."""

    membership: Membership


class Backend(Protocol):
    """A table in memory, a Dask table, or a panel's or a filter's share of a table."""

    @property
    def frame(self) -> pd.DataFrame:
        """Rows that have the ranges and levels of the whole table. In memory, all of them."""

    @property
    def packet(self) -> np.ndarray | None:
        """The positions in `frame` of the rows to draw, if that is not all of them."""

    @property
    def partial(self) -> bool:
        """Whether there is a `packet`. Listing its rows may take a pass over the table."""

    @property
    def paneled(self) -> bool:
        """Whether those are the rows of one panel of a trellis, and not just of a filter."""

    @property
    def whole(self) -> "WholeBackend":
        """The table that this is a share of, or else itself."""

    def cases(self, weights: np.ndarray | None, omitted: Omitted) -> int:
        """How many dots there are to draw, for choosing their size."""

    def has_under(self, rows: float) -> bool:
        """Whether the table is in memory, and has at most this many rows."""

    def stack(self, request: Request, items: Items) -> RowStacks:
        """Gather into stacks the `items` that the request's columns have a value for."""

    def refined(self, request: Request, work: Callable[[], RowStacks]) -> RowStacks:
        """The finer stacks that some `work` gives. A filter counts into the whole table's."""


class WholeBackend(Backend, Protocol):
    """A table that is not a share of another."""

    def tails(
        self, name: Hashable, column: ScaledColumn, weights: np.ndarray | None
    ) -> Tails | None:
        """The outermost values of a column, unless it is known to have no strays."""

    def level_order(self, name: Hashable, role: str) -> np.ndarray | None:
        """The sorted order of a factor: empty if it is not yet known, None if `frame` can tell."""

    def census(self, of_frame: Census) -> Census:
        """That of a map's whole table, as far as it is known, given that of `frame`."""
