"""One plot of one table: its chart, its colouring, and the rows of each stack."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
import pandas as pd

from stacking.data.table import format_value
from stacking.engine.annotations.choosing import callouts_of
from stacking.engine.chart import Chart
from stacking.engine.coloring import RemoteColors, coloring_of
from stacking.engine.crowding import crowding_of
from stacking.engine.facts import Fact, caption_of, counted
from stacking.engine.filtered import Filtered, held_coloring
from stacking.engine.options import Spec
from stacking.engine.relief import with_height_scale
from stacking.engine.source import Source
from stacking.scene.marks import Panel
from stacking.scene.membership import Membership

_LONGEST_QUERY = 80


class RowCount(NamedTuple):
    """The rows of a table, those that a plot omits, and how many it omits for each reason."""

    total: int
    omitted: int
    reasons: Mapping[str, int]


class Model(ABC):
    """Never changes. A new spec makes a new model, which reuses what it can of this one.

    Each back end has a subclass. Rows are *chosen* in that back end's own form, such as a mask,
    which callers only pass on.
    """

    in_memory: ClassVar[bool]
    kept: np.ndarray | None = None
    """With `where` or `play` in memory, a mask of the rows of `frame` that pass."""

    def __init__(
        self,
        table: Any,
        data: pd.DataFrame,
        source: Source,
        chart: Chart,
        rows: RowCount,
        remote: RemoteColors | None = None,
        filtered: Filtered | None = None,
    ) -> None:
        self.table = table
        """The table that is plotted."""
        self.data = data
        """The same, or just its first rows if it is not in memory."""
        self.frame = data if chart.table is None else chart.table
        """The rows that dots lead back to."""
        self.spec, self.cache, self.chart = source.spec, source.cache, chart
        self.total, self.omitted, self._reasons = rows
        self.drawn = filtered.rows if filtered else self.total - self.omitted
        """How many rows are neither omitted, nor kept out by `where` or `play`."""
        self.window = filtered.window if filtered else None
        if filtered:
            self.coloring = held_coloring(source, chart, filtered.reference, remote)
        else:
            self.coloring = coloring_of(source, chart, remote)
        self.chart = with_height_scale(source, chart, filtered.reference if filtered else None)
        source.check_named_columns()
        self.columns: list[Hashable] = list(dict.fromkeys(source.usage.columns))
        self.chosen = source.usage.chosen
        """What the options that were left to the plot came to."""
        self.memberships = chart.memberships
        self._firsts = np.cumsum([0, *(len(each.counts) for each in self.memberships)])
        self.panel = replace(self._finished_panel(), callouts=callouts_of(self, source))
        self.crowding = crowding_of(self.panel, self.chart.every_layer, self.drawn)
        self.cache.settle()

    @abstractmethod
    def changed(self, spec: Spec) -> Self:
        """A model of the same table."""

    @abstractmethod
    def blank(self) -> Any:
        """A selection of nothing."""

    def index_rows(self) -> None:  # noqa: B027
        """Do now, on any thread, the passes that the first hover would otherwise wait for."""

    @abstractmethod
    def choose(self, test: Callable[[pd.DataFrame], np.ndarray]) -> Any:
        """The rows that pass a test. If the test fails on any of them, it does so now."""

    @abstractmethod
    def selects_just(self, state: Any, chosen: Any) -> bool:
        """Whether a selection is still the rows `chosen` by its ranges, of those that are drawn."""

    @abstractmethod
    def table_of(self, chosen: Any) -> Any:
        """The chosen rows, as a table of the same sort as `table`."""

    @abstractmethod
    def pieces_of(self, chosen: Any) -> Iterator[pd.DataFrame]:
        """The chosen rows, in at least one piece, each of which fits in memory."""

    @abstractmethod
    def mask_of(self, chosen: Any) -> Any:
        """For each row, whether it is chosen."""

    @abstractmethod
    def stack_rows(self, stack: int) -> Any:
        """The table's rows in one row of `stacks`."""

    @abstractmethod
    def bits_of(self, state: Any) -> np.ndarray:
        """A selection, packed as a bit for each row."""

    @abstractmethod
    def state_of(self, bits: np.ndarray) -> Any:
        """The selection that `bits_of` packed."""

    @abstractmethod
    def is_indexed_by_position(self) -> bool:
        """Whether the index of whole numbers that the table has is no more than a count."""

    @property
    def drawn_rows_key(self) -> Hashable:
        """It differs between two plots of a Dask table that draw different rows."""
        return self.spec.where, self.omission()

    @cached_property
    def stacks(self) -> pd.DataFrame:
        table, values = self.chart.stacks(), self.coloring.values
        if values is None:
            return table
        table = table.rename(columns={"value": "given value"})
        return table.assign(value=values.values.array[: len(table)])

    def value_lines(self, membership: Membership, stack: int) -> list[tuple[str, str]]:
        """A tooltip's line for the value that colours a stack, if one does."""
        if (values := self.coloring.values) is None:
            return []
        value = values.values.iloc[values.spans[membership].start + stack]
        return [(values.title, format_value(value))]

    def members(self, stack: int) -> np.ndarray:
        """The positions of the rows in a row of `stacks`, for a table in memory."""
        membership, index = self.membership_of(stack)
        return membership.items.rows_of(membership.members(index))

    def first_stack(self, membership: Membership) -> int:
        """The row of `stacks` at which some layer's stacks begin."""
        return int(self._firsts[self.memberships.index(membership)])

    def membership_of(self, stack: int) -> tuple[Membership, int]:
        """The membership that holds a row of `stacks`, and the stack's number in it."""
        if not 0 <= stack < self._firsts[-1]:
            raise IndexError(f"There is no stack {stack}: this plot has {self._firsts[-1]:,}.")
        at = int(np.searchsorted(self._firsts, stack, "right")) - 1
        return self.memberships[at], stack - int(self._firsts[at])

    def omission(self) -> str:
        """One sentence on the rows left out, or none."""
        if not self.omitted:
            return ""
        reasons = "; ".join(f"{why} ({rows:,})" for why, rows in self._reasons.items())
        sentence = f"Left out {self.omitted:,} of {self.total:,} rows: {reasons}."
        return f"{sentence} {self.coloring.caveat}".strip()

    def caption(self, selected: int = 0) -> str:
        rows, style = self.total - self.omitted, self.panel.dots
        facts: list[Fact] = [counted(rows, "row")]
        if self.spec.where is not None or self.window:
            facts = [f"{self.drawn:,} of {facts[0]}", _clause(self.spec.where)]
        if selected:
            facts.append(f"{selected:,} selected")
        if self.omitted:
            facts.append(f"{self.omitted:,} left out")
        if rows:
            facts += self.chart.facts
        if style.unit != 1 and not (self.chart.whole or style.scale):
            facts.append(f"a dot counts {format_value(style.unit)}")
        if style.cut:
            facts.append(f"stacks are cut at {format_value(style.top_count)}")
        return caption_of(facts)

    def _finished_panel(self) -> Panel:
        chart, panel = self.chart, replace(self.chart.panel, dark=self.spec.theme == "dark")
        if self.spec.points and chart.rug:
            panel = replace(panel, ground=(*panel.ground, chart.rug()))
        if not self.spec.axes:
            labels = panel.labels if panel.flat else ()
            panel = replace(panel, x=None, y=None, count=None, labels=labels, km=None)
        if self.omitted == self.total:
            panel = replace(panel, note="No rows could be placed" if self.omitted else "No rows")
        elif not self.drawn:
            note = "No rows in this step" if self.window else "No rows match the filter"
            panel = replace(panel, note=note)
        return panel


def _clause(query: str | None) -> str:
    text = " ".join((query or "").split())
    text = text if len(text) <= _LONGEST_QUERY else text[: _LONGEST_QUERY - 1] + "…"
    return text and f"where {text}"
