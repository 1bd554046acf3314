"""The functions that make boxplot matrices and spread-versus-level plots."""

from collections.abc import Hashable, Sequence
from typing import Any, Unpack

from dotstack._kinds import Options
from dotstack._plot import Plot
from stacking.errors import DataError
from stacking.stats.boxes import spread_line

Factors = Hashable | Sequence[Hashable]


def boxmatrix(
    data: Any,
    response: Hashable = None,
    rows: Factors = None,
    columns: Factors = None,
    *,
    dots: bool = False,
    transpose: bool = False,
    **options: Unpack[Options],
) -> Plot:
    """A boxplot of `response` in each cell of `rows` by `columns`, all on one scale.

    Either side may be several factors. `dots` shows each cell's rows as stacked dots instead.
    With no response the table is a plain matrix, and each number is a box that starts at zero.
    """
    own = {"rows": rows, "columns": columns, "dots": dots, "transpose": transpose}
    return Plot(data, "boxmatrix", response=response, **own, **options)


class SpreadPlot(Plot):
    """What `spread` returns."""

    @property
    def slope(self) -> float:
        """Of log standard deviation on log mean. NaN unless two cells differ in their means."""
        if self._model.spec.kind != "spread":
            raise DataError("Only a spread-versus-level plot has a slope.")
        cells = self._model.stacks
        return spread_line(cells["mean"].to_numpy(), cells["sd"].to_numpy())[0]

    @property
    def power(self) -> float:
        """The power of the response that would even out the spreads. Near 0, take logarithms."""
        return 1 - self.slope


def spread(
    data: Any, response: Hashable, columns: Factors, **options: Unpack[Options]
) -> SpreadPlot:
    """Standard deviation against mean for the cells of some factors, with `slope` and `power`."""
    return SpreadPlot(data, "spread", response=response, columns=columns, **options)
