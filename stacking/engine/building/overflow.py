"""The strays of a histogram: a bin of their own at either end, set off by a gap."""

from dataclasses import replace

import numpy as np
import pandas as pd

from stacking.algorithms.dots import Stacks
from stacking.engine.building.margins import closed, count_note, middle_stray, set_apart, sides_of
from stacking.engine.chart import Chart
from stacking.engine.source import Source
from stacking.scales import ScaledColumn
from stacking.scales.strays import FramedColumn

_NARROWEST, _WIDEST = 0.015, 0.06


class Overflow:
    """The bins between some `edges`, in shares, with more for any strays that those cannot hold.

    Its `column` is the one to count into its own `edges`.
    """

    def __init__(self, column: ScaledColumn, edges: np.ndarray) -> None:
        self.column, self.edges = column, edges
        self.before = 0
        """How many bins have been put before the first."""
        self._framed: FramedColumn | None = None
        self._bins: dict[int, int] = {}
        if isinstance(column, FramedColumn):
            shares = column.scale.share(column.values[column.strays]) + 1e-12
            strays = column.strays[(shares < edges[0]) | (shares >= edges[-1])]
            if len(strays):
                self._widen(replace(column, strays=strays))

    def widened(self, edges: np.ndarray) -> np.ndarray:
        """The edges, with a gap and a bin at each end that has strays."""
        sides, steps = (
            sides_of(self._framed) if self._framed else [],
            np.arange(1, 3) * _width(edges),
        )
        low = edges[0] - steps[::-1] if -1 in sides else []
        return np.concatenate([low, edges, edges[-1] + steps if 1 in sides else []])

    def holds(self, stacks: Stacks) -> np.ndarray:
        """A mask of the bars that are of strays."""
        return np.isin(stacks.centers[:, 0], list(self._bins.values()))

    def marked(self, source: Source, chart: Chart, stacks: Stacks) -> Chart:
        """The chart with its strays counted, and listed with their true range."""
        column = self._framed
        if column is None:
            return chart
        bars = {side: stacks.centers[:, 0] == at for side, at in self._bins.items()}
        notes = (
            count_note(
                stacks.counts[own].sum(),
                np.array([self.edges[self._bins[side] + (side < 0)], 0.985]),
                np.array([side, 0.0]),
                inside=True,
            )
            for side, own in bars.items()
            if own.any()
        )

        def table() -> pd.DataFrame:
            listed, values = chart.stacks(), column.values[column.strays]
            for side, own in bars.items():
                far = values[np.sign(values - column.scale.low) == side]
                true = column.scale.to_data([middle_stray(column, side), far.min(), far.max()])
                for name, value in zip(("x", "low", "high"), true, strict=True):
                    listed.loc[own, name] = value
            return listed

        panel = replace(
            chart.panel, x=closed(chart.panel.x, column), marks=(*chart.panel.marks, *notes)
        )
        return set_apart(source, replace(chart, panel=panel, stacks=table), self.holds(stacks))

    def _widen(self, column: FramedColumn) -> None:
        edges, scale, sides = self.edges, column.scale, sides_of(column)
        width = _width(edges)
        # The last bin holds its right edge too, which is about to be the left edge of a gap.
        values = np.minimum(column.values, scale.low + (edges[-1] - 1e-9) * scale.span)
        low, high = scale.low + (edges[[0, -1]] + [-1.5 * width, 1.5 * width]) * scale.span
        values[column.strays] = np.where(column.values[column.strays] < scale.low, low, high)
        self._framed, self.before = column, 2 if -1 in sides else 0
        self.column, self.edges = ScaledColumn(values, scale, column.omitted), self.widened(edges)
        self._bins = {side: 0 if side < 0 else len(self.edges) - 2 for side in sides}


def _width(edges: np.ndarray) -> float:
    return float(np.clip(edges[1] - edges[0], _NARROWEST, _WIDEST))
