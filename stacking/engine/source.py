"""A table as the plot kinds see it."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from stacking.engine.backend import Backend
from stacking.engine.cache import Cache
from stacking.engine.columns import ColumnReader, Usage
from stacking.engine.options import Spec
from stacking.engine.sorting import sorted_levels
from stacking.errors import DataError
from stacking.scales import ColoredColumn, ScaledColumn, color_column, rgb
from stacking.scene.marks import Color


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
    ) -> ScaledColumn:
        """A column on its axis. Rows that it cannot place are omitted, unless `omit` is false.

        A method given as `sort` orders the levels of x, y, `given` and any `sortable` column.
        """
        self.column(name, role)
        column = sorted_levels(self, self.unsorted(name, role, categorical), name, role, sortable)
        self.usage.scaled.append(column)
        if omit:
            self.omitted |= column.omitted
        return column

    def cases(self) -> int:
        """How many dots there are to draw, for choosing their size. At least one."""
        weights = self.weights()
        return max(self.backend.cases(weights, self.omitted), 1)

    def row_colors(self) -> ColoredColumn | Color | None:
        """How rows are coloured: by a column, all alike, or as the kind thinks best (None)."""
        spec = self.spec
        if spec.color is None:
            return None
        try:
            series = self.column(spec.color, "color")
        except DataError as no_column:
            try:
                return rgb(spec.color)
            except DataError:
                raise no_column from None
        log = self.is_log(spec.color)
        return self.step(color_column, series, colors=spec.colors, ramp=number_ramp(spec), log=log)


def number_ramp(spec: Spec) -> str:
    """By default high values stand out from the paper, as tall stacks do."""
    return spec.ramp or ("viridis" if spec.theme == "dark" else "viridis_r")


def only_in(packet: np.ndarray | None, labels: np.ndarray) -> np.ndarray:
    """A label for each row, with -1 for those outside a packet."""
    if packet is None:
        return labels
    kept = np.full(len(labels), -1, labels.dtype)
    kept[packet] = labels[packet]
    return kept
