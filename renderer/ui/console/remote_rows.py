"""The row table's lines for a table that is not in memory: the first few thousand, as asked for."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from renderer.interaction import job
from renderer.interaction.view import View
from renderer.ui.console.rows import FrameRows, Listing
from stacking.backends.dask.excerpts import MOST_ROWS, Excerpt, Wanted, excerpt
from stacking.backends.dask.model import DaskModel
from stacking.backends.dask.predicates import LazyState, RowPredicate
from stacking.selection.search import Sort


@dataclass(frozen=True, eq=False)
class _Lines(Listing):
    line_by_row: dict[int, int] = field(default_factory=dict)

    def line_of(self, row: int) -> int:
        return self.line_by_row.get(row, -1)


class RemoteLister:
    """As `Lister`. Rows are read off the drawing thread, and meanwhile the last ones stand."""

    marks_rows = False
    """Finding a row's dot reads a partition, which is too slow to follow a pointer."""

    def __init__(self, view: View, wake: Callable[[], object]) -> None:
        self._view, self._wake = view, wake
        self._rows, self._selected = FrameRows(self._model.partitions.empty), np.empty(0, bool)
        self.names = self._rows.names
        self.listing: Listing = _Lines(0)
        self._asked: Wanted | None = None
        self._future: Future[Excerpt] | None = None

    @property
    def busy(self) -> bool:
        return self._future is not None

    @property
    def _model(self) -> DaskModel:
        assert isinstance(self._view.model, DaskModel)
        return self._view.model

    def collect(self) -> None:
        if self._future and self._future.done() and self._asked:
            future, self._future = self._future, None
            frame, positions, self._selected, _ = future.result()
            lines = {row: line for line, row in enumerate(positions.tolist())}
            self._rows, cut = FrameRows(frame), len(frame) == MOST_ROWS
            self.listing = _Lines(len(frame), positions, None, self._asked.text, cut, lines)

    def ask(self, sort: Sort | None, only: Any, kept: Any = None, text: str = "") -> None:
        model, state = self._model, self._view.selection_model.state
        assert isinstance(state, LazyState)
        wanted = Wanted(model.spec.where, state.chosen.test, only is not None, text, sort)
        if not self._future and wanted != self._asked:
            self._asked = wanted
            given = model.partitions, model.starts, wanted
            self._future = job.start(lambda: excerpt(*given), self._wake)

    def cells(self, positions: np.ndarray, columns: range) -> list[list[str]]:
        lines = np.array([self.listing.line_of(row) for row in positions.tolist()], int)
        return self._rows.rows(lines, columns)

    def holds(self, state: Any, row: int) -> bool:
        line = self.listing.line_of(row)
        return line >= 0 and bool(self._selected[line])

    def first_line_of(self, state: Any) -> int:
        """Which rows a new selection holds is not yet known, so the table stays where it is."""
        return -1

    def just(self, row: int) -> RowPredicate:
        return self._model.just(row)
