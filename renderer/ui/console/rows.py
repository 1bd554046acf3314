"""The rows that the table lists, and their order. Nothing here knows ImGui."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import pandas as pd

from renderer.interaction import job
from stacking.data.table import format_value
from stacking.selection import search
from stacking.selection.search import Sort
from stacking.selection.state import State


class RowSource(Protocol):
    """All that the console asks of a table. Column 0 is the index."""

    names: Sequence[str]

    def __len__(self) -> int: ...

    def rows(self, positions: np.ndarray, columns: range) -> list[list[str]]: ...

    def order(self, column: int, descending: bool) -> np.ndarray:
        """Positions, sorted stably with missing values last. Called off the drawing thread."""

    def matches(self, text: str) -> np.ndarray:
        """How well each row matches some text, from 0 for not at all. Also off that thread."""


class FrameRows:
    def __init__(self, frame: pd.DataFrame) -> None:
        self.frame = frame
        self.names: Sequence[str] = [str(frame.index.name or "row"), *map(str, frame.columns)]

    def __len__(self) -> int:
        return len(self.frame)

    def rows(self, positions: np.ndarray, columns: range) -> list[list[str]]:
        # One cell at a time: taking rows from a chunked Arrow column would first copy all of it.
        sources = [self._column(column) for column in columns]
        return [[format_value(source[at]) for source in sources] for at in positions.tolist()]

    def order(self, column: int, descending: bool) -> np.ndarray:
        return search.order(self.frame, column, descending)

    def matches(self, text: str) -> np.ndarray:
        return search.matches(self.frame, text)

    def _column(self, column: int) -> Any:
        return self.frame.index if column == 0 else self.frame.iloc[:, column - 1].array


@dataclass(frozen=True, eq=False)
class Listing:
    """`order` has the row on each line, and `lines` the line of each row, or -1.

    With neither, every row is listed on its own line.
    """

    length: int
    order: np.ndarray | None = None
    lines: np.ndarray | None = None
    sought: str = ""
    """The text that these rows were found by."""
    cut_short: bool = False

    def page(self, first: int, count: int) -> np.ndarray:
        lines = np.arange(first, min(first + count, self.length))
        return lines if self.order is None else self.order[lines]

    def line_of(self, row: int) -> int:
        return row if self.lines is None else int(self.lines[row])

    def first_line(self, mask: np.ndarray) -> int:
        """Of some rows, which must not be none. It is -1 if none of them is listed."""
        if self.lines is None:
            return int(mask.argmax())
        lines = self.lines[mask]
        return int(lines[lines >= 0].min(initial=lines.max()))


class Lister:
    """Sorts, filters and searches off the drawing thread. Meanwhile the last listing stands."""

    marks_rows = True

    def __init__(self, rows: RowSource, wake: Callable[[], object]) -> None:
        self.rows, self.names, self._wake = rows, rows.names, wake
        self.listing = Listing(len(rows))
        self._asked: tuple[Sort | None, State | None, str] = (None, None, "")
        self._kept: np.ndarray | None = None
        self._matched: tuple[str, np.ndarray] | None = None
        self._sorted: tuple[Sort, np.ndarray] | None = None
        self._future: Future[Listing] | None = None

    @property
    def busy(self) -> bool:
        return self._future is not None

    def collect(self) -> None:
        if self._future and self._future.done():
            future, self._future = self._future, None
            self.listing = future.result()

    def ask(
        self, sort: Sort | None, only: State | None, kept: np.ndarray | None = None, text: str = ""
    ) -> None:
        """Ask at every pass: what is asked while the thread is busy is not remembered.

        `kept` is a mask of the rows that pass the plot's filter, and `text` is to be searched for.
        """
        if not self._future and ((sort, only, text) != self._asked or kept is not self._kept):
            self._asked, self._kept = (sort, only, text), kept
            self._future = job.start(lambda: self._list(sort, only, kept, text), self._wake)

    def cells(self, positions: np.ndarray, columns: range) -> list[list[str]]:
        return self.rows.rows(positions, columns)

    def holds(self, state: State, row: int) -> bool:
        return bool(state.bits[row >> 3] & (128 >> (row & 7)))

    def first_line_of(self, state: State) -> int:
        return self.listing.first_line(state.mask())

    def just(self, row: int) -> np.ndarray:
        """The choice of one row."""
        chosen = np.zeros(len(self.rows), bool)
        chosen[row] = True
        return chosen

    def _list(
        self, sort: Sort | None, only: State | None, kept: np.ndarray | None, text: str
    ) -> Listing:
        count, order = len(self.rows), None
        kind = np.int32 if count < 2**31 else np.int64
        if sort:
            if not (self._sorted and self._sorted[0] == sort):
                self._sorted = sort, self.rows.order(*sort).astype(kind)
            order = self._sorted[1]
        if text and not (self._matched and self._matched[0] == text):
            self._matched = text, self.rows.matches(text)
        merit = self._matched[1] if text and self._matched else None
        for mask in (None if merit is None else merit > 0, kept, only.mask() if only else None):
            if mask is not None:
                order = np.flatnonzero(mask) if order is None else order[mask[order]]
        if merit is not None and order is not None:
            order = order[np.argsort(~merit[order], kind="stable")]
        if order is None:
            return Listing(count)
        lines = np.full(count, -1, kind)
        lines[order] = np.arange(len(order), dtype=kind)
        return Listing(len(order), order, lines, text)
