"""Shingles, and their given plot."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from dotstack._plot import Plot
from stacking.stats import shingles

if TYPE_CHECKING:
    from stacking.facets.drawing import PanelCanvas


class Shingle(shingles.ShingleIntervals):
    """Closed `intervals` (K x 2) of the column `name`, and the `counts` of values in each."""

    def plot(self, **options: Any) -> Plot:
        """The given plot: a bar for each interval, from the lowest up. Its rows are their ends."""
        name = "value" if self.name in (None, "interval") else self.name
        labels = [f"{at + 1} (n = {count:,})" for at, count in enumerate(self.counts)]
        interval = pd.Categorical(np.repeat(labels, 2), labels, ordered=True)
        ends = pd.DataFrame({name: self.intervals.ravel(), "interval": interval})

        def bars(packet: "PanelCanvas") -> None:
            for label, pair in zip(labels, self.intervals, strict=True):
                packet.line(pair, label, color=(0, 114, 178), width=6)

        return Plot(ends, "scatter", **{"x": name, "y": "interval", "panel": bars} | options)


def equal_count(values: Any, number: int = 6, overlap: float = 0.5) -> Shingle:
    """Intervals that hold about equally many values, each sharing `overlap` of them with the next.

    The ends are values of the data. Heavy ties can give fewer intervals than `number`.
    """
    return Shingle(**vars(shingles.equal_count(values, number, overlap)))
