"""One plot of one table: its scene, and the way from any dot back to its row."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from stacking.geometry.pile import Arrangement, Pile
from stacking.geometry.scene import Runs, Scene, Solid
from stacking.plots.chart import Layer
from stacking.plots.coloring import coloring_of, level_from, runs_of
from stacking.plots.kinds import KINDS
from stacking.plots.source import Memory, Source, lost_rows
from stacking.plots.spec import Spec
from stacking.table import format_value

_TOOLTIP_COLUMNS = 12


class Hit(NamedTuple):
    """A dot: its row's position in the table, its row of `Plot.stacks`, and its level from 0."""

    row: int
    stack: int
    level: int


class Model:
    """Never changes. A new spec makes a new model, which reuses what it can of an `earlier` one."""

    def __init__(self, frame: pd.DataFrame, spec: Spec, earlier: "Model | None" = None) -> None:
        self.data, self.spec = frame, spec
        self._memory: Memory = Memory(earlier._memory if earlier else None)
        source = Source(frame, spec, self._memory)
        self.chart = KINDS[spec.kind].build(source)
        self.frame = frame if self.chart.table is None else self.chart.table
        """The rows that dots lead back to."""
        self.coloring = coloring_of(source, self.chart)
        source.check_scale_options()
        self.lost = source.lost
        self.omitted = len(lost_rows(source.lost))
        self.columns: list[Hashable] = list(dict.fromkeys(source.used))
        dressed = [self._dress(layer) for layer in self.chart.layers]
        self._arrangements = [arrangement for arrangement, _ in dressed]
        self._piles = self.chart.piles
        self._firsts = np.cumsum([0, *(len(pile.counts) for pile in self._piles)])
        self.scene = self._scene([runs for _, runs in dressed])
        self._memory.settle()

    @cached_property
    def stacks(self) -> pd.DataFrame:
        return self.chart.stacks()

    def members(self, stack: int) -> np.ndarray:
        """The positions of the rows in a row of `stacks`."""
        pile, index = self._pile_of(stack)
        return pile.items.rows_of(pile.members(index))

    def hit(self, layer: int, stack: int, level: int) -> Hit:
        """What a drawn dot stands for."""
        found = self.chart.layers[layer]
        shape, listing = found.shape, found.listing
        top = level + 1 >= shape.heights[stack] > 1
        item = self._arrangements[layer].row_at(
            stack, np.inf if top else (level + 0.5) * found.unit
        )
        listed = self._firsts[self._piles.index(listing)] + listing.labels[item]
        base = 0 if shape.bases is None else round(shape.bases[stack, 0])
        return Hit(found.pile.items.row_of(item), int(listed), level + base)

    def dots_of(self, row: int) -> Iterator[tuple[int, int, int]]:
        """The layer, stack and level of the middle one of a row's dots, in each layer."""
        for index, layer in enumerate(self.chart.layers):
            item = layer.pile.items.item_of(row)
            if item >= 0 and (stack := int(layer.pile.labels[item])) >= 0:
                low, high = np.divide(self._arrangements[index].extent(item), layer.unit)
                level = level_from((low + high) / 2 - 0.5 + 1e-9, layer.shape.heights[stack])
                yield index, stack, max(int(level), 0)

    def describe(self, row: int, stack: int) -> list[tuple[str, str]]:
        """Names and values for a tooltip: the row, and the count of the stack that it is in."""
        frame, (pile, index) = self.frame, self._pile_of(stack)
        # With too many columns to list, those plotted come first, and then the names of things.
        plotted = frame.columns.isin(self.columns)
        wanted = np.lexsort(([dtype.kind != "O" for dtype in frame.dtypes], ~plotted))
        shown = sorted(wanted[:_TOOLTIP_COLUMNS].tolist())
        return [
            ("row", format_value(frame.index[row])),
            *((str(frame.columns[at]), format_value(frame.iat[row, at])) for at in shown),
            ("stack count", f"{pile.counts[index]:,.12g}"),
        ]

    def omission(self) -> str:
        """One sentence on the rows left out, or none."""
        if not self.omitted:
            return ""
        reasons = "; ".join(f"{why} ({len(rows):,})" for why, rows in self.lost.items())
        return f"Left out {self.omitted:,} of {len(self.data):,} rows: {reasons}."

    def _pile_of(self, stack: int) -> tuple[Pile, int]:
        if not 0 <= stack < self._firsts[-1]:
            raise IndexError(f"There is no stack {stack}: this plot has {self._firsts[-1]:,}.")
        layer = int(np.searchsorted(self._firsts, stack, "right")) - 1
        return self._piles[layer], stack - int(self._firsts[layer])

    def _dress(self, layer: Layer) -> tuple[Arrangement, Runs]:
        coloring, recall = self.coloring, self._memory.recall
        shades, kinds = coloring.shades, len(coloring.palette)
        pile = layer.pile

        def arrange() -> Arrangement:
            return Arrangement(
                pile, None if shades is None else pile.items.take(shades), kinds, None
            )

        arrangement = recall(("arrange", pile, shades, kinds), arrange)
        key = ("runs", layer, arrangement, coloring)
        return arrangement, recall(key, lambda: runs_of(layer, arrangement, coloring))

    def _scene(self, runs: list[Runs]) -> Scene:
        chart, rows = self.chart, len(self.data) - self.omitted
        style = chart.panel.dots
        solids = tuple(Solid(a.shape, b) for a, b in zip(chart.layers, runs, strict=True))
        note = "" if rows else "No rows could be placed" if self.omitted else "No rows"
        facts = (
            f"{rows:,} row{'s' * (rows != 1)}",
            f"{self.omitted:,} left out" * bool(self.omitted),
            *(chart.facts if rows else ()),
            f"a dot counts {format_value(style.unit)}" * (style.unit != 1),
            f"black tops are cut at {format_value(style.tallest * style.unit)}" * style.cut,
        )
        return Scene(
            replace(chart.panel, solids=solids, note=note),
            "" if self.spec.title is None else str(self.spec.title),
            self.coloring.keys + chart.keys,
            "  ·  ".join(filter(None, facts)),
            chart.credit,
            chart.aside,
        )
