"""One stacking that a plot kind asks for."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from stacking.algorithms.dots import Stacks, stack_columns
from stacking.blocks import for_each_row

BINS = "bins"
"""The method of a request whose one column numbers the bin of each row, of `size` in all."""
PAVED = "paved"
"""The name under which a view records `Request.paved`."""


@dataclass(frozen=True)
class Request:
    """The arguments of `stack_columns`, and for each column its name and whether it has levels."""

    names: tuple[Hashable, ...]
    columns: tuple[np.ndarray, ...]
    levels: tuple[bool, ...]
    spans: tuple[float, ...]
    size: float
    weights: np.ndarray | None
    method: str
    smooth: bool
    even_if_needed: bool = False
    paved: bool = False
    """Whether even stacks on a large plane come from a ready pattern of tiles."""
    panel: int | None = None
    """In a trellis, the number of the panel whose rows these are."""

    @property
    def subject(self) -> Hashable:
        """What is stacked, in terms that are the same for every partition of a table."""
        return self.names, self.size, self.panel

    def of_rows(self, rows: np.ndarray) -> Self:
        def taken(column: np.ndarray) -> np.ndarray:
            return for_each_row(column.__getitem__, column.dtype.type, rows)

        weights = None if self.weights is None else taken(self.weights)
        return replace(self, columns=tuple(map(taken, self.columns)), weights=weights)

    def of_panel(self, panel: int, rows: np.ndarray) -> Self:
        return replace(self.of_rows(rows), panel=panel)

    def of_points(self, columns: tuple[np.ndarray, ...], weights: np.ndarray) -> Self:
        return replace(self, columns=columns, weights=weights)

    def run(self) -> Stacks:
        if self.method == "wilkinson" and self.levels[1:] == (True,):
            return self._by_level()
        return self.snapped(self._stack(self.columns, self.weights))

    def snapped(self, stacks: Stacks) -> Stacks:
        """Stacking by cells leaves a stack a little off its level."""
        levels = list(self.levels)
        stacks.centers[:, levels] = stacks.centers[:, levels].round()
        return stacks

    def _stack(self, columns: tuple[np.ndarray, ...], weights: np.ndarray | None) -> Stacks:
        spans = self.spans[: len(columns)]
        return stack_columns(
            columns,
            self.size,
            spans=spans,
            weights=weights,
            method=self.method,
            smooth=self.smooth,
            even_if_needed=self.even_if_needed,
            paved=self.paved,
        )

    def _by_level(self) -> Stacks:
        """A one-dimensional method, run on the rows of each level of the second column."""
        values, levels = self.columns
        labels = np.full(len(values), -1, np.int32)
        centers, counts = [np.empty((0, 2))], [np.empty(0, np.int64)]
        for level in np.unique(levels[~np.isnan(levels)]):
            rows = np.flatnonzero(levels == level)
            row = self._stack((values[rows],), None if self.weights is None else self.weights[rows])
            labels[rows] = np.where(row.labels < 0, -1, row.labels + sum(map(len, counts)))
            centers.append(np.column_stack([row.centers, np.full(len(row.counts), level)]))
            counts.append(row.counts)
        return Stacks(np.concatenate(centers), np.concatenate(counts), labels, self.method)
