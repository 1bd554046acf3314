"""Shingles, and their given plot."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from dotstack._plot import Plot
from stacking.stats import shingles

if TYPE_CHECKING:
    from stacking.facets.drawing import PanelCanvas


class Shingle(shingles.ShingleIntervals):
    """Intervals of a column, which may overlap, for `given`. Make one with `equal_count`.

    Attributes
    ----------
    name : label
        The column.
    intervals : numpy.ndarray
        The low and high end of each interval (K x 2). Both ends are included.
    counts : numpy.ndarray
        How many values are in each.

    Examples
    --------
    >>> cities = dotstack.sample("cities").head(100)
    >>> bands = dotstack.equal_count(cities["lat"], 3)
    >>> bands.name, bands.intervals.shape
    ('lat', (3, 2))
    >>> dotstack.dots(cities, "lon", given=bands).stacks["panel"].nunique()
    3
    """

    def plot(self, **options: Any) -> Plot:
        """The given plot: a bar for each interval, from the lowest up.

        Parameters
        ----------
        **options
            Any keywords of `scatter`, such as `title`.

        Returns
        -------
        Plot
            Its rows are the ends of the intervals.

        Examples
        --------
        >>> plot = dotstack.equal_count([1, 2, 3, 4, 5, 6], 2).plot(title="Two intervals")
        >>> sorted(plot.stacks["x"])
        [1.0, 3.0, 4.0, 6.0]
        """
        name = "value" if self.name in (None, "interval") else self.name
        labels = [f"{at + 1} (n = {count:,})" for at, count in enumerate(self.counts)]
        interval = pd.Categorical(np.repeat(labels, 2), labels, ordered=True)
        ends = pd.DataFrame({name: self.intervals.ravel(), "interval": interval})

        def bars(packet: "PanelCanvas") -> None:
            for label, pair in zip(labels, self.intervals, strict=True):
                packet.line(pair, label, color=(0, 114, 178), width=6)

        return Plot(ends, "scatter", **{"x": name, "y": "interval", "panel": bars} | options)


def equal_count(values: Any, number: int = 6, overlap: float = 0.5) -> Shingle:
    """Intervals that hold about equally many values. Their ends are values of the data.

    Parameters
    ----------
    values : Series or array
        The numbers. A Series gives the shingle its name, which is the column that `given` cuts.
    number : int, default 6
        How many intervals, from 1 to 10,000. Heavy ties can give fewer.
    overlap : float, default 0.5
        The share of its values that each has in common with the next: at least 0, and below 1.

    Returns
    -------
    Shingle

    Examples
    --------
    >>> shingle = dotstack.equal_count([1, 2, 3, 4, 5, 6], number=2, overlap=0.5)
    >>> shingle.intervals.tolist(), shingle.counts.tolist()
    ([[1.0, 4.0], [3.0, 6.0]], [4, 4])
    """
    return Shingle(**vars(shingles.equal_count(values, number, overlap)))
