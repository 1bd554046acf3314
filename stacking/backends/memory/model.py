"""A plot of a table in memory."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from stacking.backends.memory.backend import MemoryBackend
from stacking.data.table import format_value
from stacking.engine.cache import Cache
from stacking.engine.columns import omitted_rows
from stacking.engine.model import Model, RowCount
from stacking.engine.options import Spec
from stacking.engine.source import Source
from stacking.facets.chart import chart_of
from stacking.facets.filtering import filtered_chart
from stacking.selection.state import State

_TOOLTIP_COLUMNS = 12


class MemoryModel(Model):
    in_memory = True

    def __init__(self, frame: pd.DataFrame, spec: Spec, earlier: Cache | None = None) -> None:
        source = source_in_memory(frame, spec, earlier)
        if spec.where is None and spec.play is None:
            chart, filtered = chart_of(source), None
        else:
            chart, filtered, kept = filtered_chart(source)
            self.kept = kept if chart.table is None else None
        self.left_out = source.step(omitted_rows, source.omitted)
        reasons = {why: len(rows) for why, rows in source.omitted.items()}
        rows = RowCount(len(frame), len(self.left_out), reasons)
        super().__init__(frame, frame, source, chart, rows, filtered=filtered)

    def changed(self, spec: Spec) -> "MemoryModel":
        return MemoryModel(self.data, spec, self.cache)

    def index_rows(self) -> None:
        for layer in self.chart.layers:
            if len(layer.membership.counts):
                layer.membership.members_in_passing(0)

    def blank(self) -> State:
        return State.blank(len(self.frame))

    def choose(self, test: Callable[[pd.DataFrame], np.ndarray]) -> np.ndarray:
        return test(self.frame)

    def selects_just(self, state: State, chosen: np.ndarray) -> bool:
        selected = state.mask()
        differs = (selected ^ chosen) & (True if self.kept is None else selected | self.kept)
        differs[self.left_out] = False
        return not differs.any()

    def table_of(self, chosen: np.ndarray) -> pd.DataFrame:
        return self.frame.iloc[np.flatnonzero(chosen)]

    def pieces_of(self, chosen: np.ndarray) -> Iterator[pd.DataFrame]:
        yield self.table_of(chosen)

    def mask_of(self, chosen: np.ndarray) -> np.ndarray:
        return chosen

    def stack_rows(self, stack: int) -> pd.DataFrame:
        return self.frame.iloc[self.members(stack)]

    def bits_of(self, state: State) -> np.ndarray:
        return state.bits

    def state_of(self, bits: np.ndarray) -> State:
        return State(len(self.frame), bits)

    def is_indexed_by_position(self) -> bool:
        return self.frame.index.equals(pd.RangeIndex(len(self.frame)))

    def describe(self, row: int, stack: int, whole: bool = False) -> list[tuple[str, str]]:
        """Names and values for a tooltip: the row, and the count of the stack that it is in."""
        frame, (membership, index) = self.frame, self.membership_of(stack)
        if whole or self.chart.whole:
            names = [n for n in self.chart.tooltip_columns or self.stacks if n in self.stacks]
            value = self.value_lines(membership, index)
            names = [name for name in names if not (value and name == "value")]
            return [*((name, format_value(self.stacks[name].iat[stack])) for name in names), *value]
        # With too many columns to list, those plotted come first, and then the names of things.
        plotted = frame.columns.isin(self.columns)
        wanted = np.lexsort(([dtype.kind != "O" for dtype in frame.dtypes], ~plotted))
        shown = sorted(wanted[:_TOOLTIP_COLUMNS].tolist())
        return [
            ("row", format_value(frame.index[row])),
            *((str(frame.columns[at]), format_value(frame.iat[row, at])) for at in shown),
            ("stack count", f"{membership.counts[index]:,.12g}"),
            *self.value_lines(membership, index),
        ]


def source_in_memory(frame: pd.DataFrame, spec: Spec, earlier: Cache | None = None) -> Source:
    cache = Cache(earlier)
    return Source(MemoryBackend(frame, cache), spec, cache)
