"""One plot of one table: its chart, its colouring, and the rows of each stack."""

from collections.abc import Hashable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from stacking.data.table import format_value
from stacking.engine.coloring import coloring_of
from stacking.engine.options.spec import Spec
from stacking.engine.source import Memory, Source, omitted_rows
from stacking.facets.chart import in_panels
from stacking.kinds import KINDS
from stacking.scene.marks import Panel
from stacking.scene.membership import Membership
from stacking.selection.state import State

_TOOLTIP_COLUMNS = 12


class Model:
    """Never changes. A new spec makes a new model, which reuses what it can of an `earlier` one."""

    def __init__(self, frame: pd.DataFrame, spec: Spec, earlier: "Model | None" = None) -> None:
        self.data, self.spec = frame, spec
        self._memory: Memory = Memory(earlier._memory if earlier else None)
        source = self._source()
        build = KINDS[spec.kind].build
        self.chart = in_panels(source, build)
        self.frame = frame if self.chart.table is None else self.chart.table
        """The rows that dots lead back to."""
        self.coloring = coloring_of(source, self.chart)
        source.check_scale_options()
        self.left_out = omitted_rows(source.omitted)
        self.total, self.omitted = len(frame), len(self.left_out)
        self.losses = {why: len(rows) for why, rows in source.omitted.items()}
        self.columns: list[Hashable] = list(dict.fromkeys(source.used))
        self.memberships = self.chart.memberships
        self._firsts = np.cumsum([0, *(len(membership.counts) for membership in self.memberships)])
        self.panel = self._panel()
        self._memory.settle()

    @cached_property
    def stacks(self) -> pd.DataFrame:
        return self.chart.stacks()

    def changed(self, spec: Spec) -> "Model":
        return Model(self.data, spec, self)

    def blank(self) -> State:
        """A selection of nothing."""
        return State.blank(len(self.frame))

    def table_of(self, mask: Any) -> pd.DataFrame:
        return self.frame.iloc[np.flatnonzero(mask)]

    def mask_of(self, mask: Any) -> np.ndarray:
        return mask

    def stack_rows(self, stack: int) -> pd.DataFrame:
        return self.frame.iloc[self.members(stack)]

    def first_stack(self, membership: Membership) -> int:
        """The row of `stacks` at which a membership begins."""
        return int(self._firsts[self.memberships.index(membership)])

    def members(self, stack: int) -> np.ndarray:
        """The positions of the rows in a row of `stacks`."""
        membership, index = self.membership_of(stack)
        return membership.items.rows_of(membership.members(index))

    def membership_of(self, stack: int) -> tuple[Membership, int]:
        if not 0 <= stack < self._firsts[-1]:
            raise IndexError(f"There is no stack {stack}: this plot has {self._firsts[-1]:,}.")
        at = int(np.searchsorted(self._firsts, stack, "right")) - 1
        return self.memberships[at], stack - int(self._firsts[at])

    def describe(self, row: int, stack: int, whole: bool = False) -> list[tuple[str, str]]:
        """Names and values for a tooltip: the row, and the count of the stack that it is in."""
        frame, (membership, index) = self.frame, self.membership_of(stack)
        if whole or self.chart.whole:
            tooltip_columns = [
                name for name in self.chart.tooltip_columns or self.stacks if name in self.stacks
            ]
            return [(name, format_value(self.stacks[name].iat[stack])) for name in tooltip_columns]
        # With too many columns to list, those plotted come first, and then the names of things.
        plotted = frame.columns.isin(self.columns)
        wanted = np.lexsort(([dtype.kind != "O" for dtype in frame.dtypes], ~plotted))
        shown = sorted(wanted[:_TOOLTIP_COLUMNS].tolist())
        return [
            ("row", format_value(frame.index[row])),
            *((str(frame.columns[at]), format_value(frame.iat[row, at])) for at in shown),
            ("stack count", f"{membership.counts[index]:,.12g}"),
        ]

    def omission(self) -> str:
        """One sentence on the rows left out, or none."""
        if not self.omitted:
            return ""
        reasons = "; ".join(f"{why} ({rows:,})" for why, rows in self.losses.items())
        return f"Left out {self.omitted:,} of {self.total:,} rows: {reasons}."

    def caption(self, selected: int = 0) -> str:
        rows, style = self.total - self.omitted, self.panel.dots
        facts = (
            f"{rows:,} row{'s' * (rows != 1)}",
            f"{selected:,} selected" * bool(selected),
            f"{self.omitted:,} left out" * bool(self.omitted),
            *(self.chart.facts if rows else ()),
            f"a dot counts {format_value(style.unit)}" * (style.unit != 1 and not self.chart.whole),
            f"stacks are cut at {format_value(style.tallest * style.unit)}" * style.cut,
        )
        return "  ·  ".join(filter(None, facts))

    def _source(self) -> Source:
        return Source(self.data, self.spec, self._memory)

    def _panel(self) -> Panel:
        chart, panel = self.chart, replace(self.chart.panel, dark=self.spec.theme == "dark")
        if self.spec.points and chart.rug:
            marks = self._memory.recall(("specks", chart.layers), chart.rug)
            panel = replace(panel, ground=(*panel.ground, marks))
        if not self.spec.axes:
            labels = panel.labels if panel.flat else ()
            panel = replace(panel, x=None, y=None, count=None, labels=labels, km=None)
        if self.omitted == self.total:
            panel = replace(panel, note="No rows could be placed" if self.omitted else "No rows")
        return panel
