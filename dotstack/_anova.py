"""The analysis of variance, and its picture as a series of boxplot matrices."""

import math
import os
import warnings
from collections.abc import Hashable
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from dotstack._figure import MOST_PLOTS, Figure
from dotstack._io.read import read
from dotstack._kinds import boxmatrix
from stacking.data.table import as_frame, column
from stacking.engine.building.crossing import factor_names
from stacking.engine.options.common import Names
from stacking.engine.options.structures import checked_pixels
from stacking.engine.options.values import names
from stacking.errors import DataError, check_choice
from stacking.stats.anova import RESIDUALS, analyse, cells_of
from stacking.stats.formula import parse

Scaling = Literal["own", "same", "sed"]

_DIGITS = 9


class Anova:
    """An analysis of variance, as `anova` returns it. Printing it shows the table.

    Parameters
    ----------
    data : table or path
        A pandas, Polars or Arrow table, a dict of columns, an array, a list of records, or the
        path of a file.
    formula : str
        Such as "log(y) ~ block + x + a * b". It is parsed, and never run as code.
    factors : label or list, optional
        Columns of numbers to take as factors, as `factor(name)` does in the formula.

    Attributes
    ----------
    omitted : int
        How many rows were left out.

    Examples
    --------
    >>> trial = {"crop": [4, 5, 6, 7, 9, 11], "seed": ["a", "a", "a", "b", "b", "b"]}
    >>> fit = dotstack.anova(trial, "crop ~ seed")
    >>> fit.table["term"].tolist(), fit.table["df"].tolist()
    (['seed', 'Residuals'], [1, 4])
    >>> fit.projections["seed"].round(6).tolist()
    [-2.0, -2.0, -2.0, 2.0, 2.0, 2.0]
    """

    def __init__(self, data: Any, formula: str, factors: Names = ()) -> None:
        parsed = parse(formula)
        frame = read(data) if isinstance(data, str | os.PathLike) else as_frame(data)
        self._formula, self._analysis = formula, analyse(frame, parsed, names(factors))
        self._rows = frame.iloc[self._analysis.kept]
        self.omitted = len(frame) - len(self._rows)
        """How many rows were left out."""
        if self.omitted:
            warnings.warn(self._analysis.omission, stacklevel=3)

    @property
    def table(self) -> pd.DataFrame:
        """A line for each term as fitted: `term`, `df`, `sum_sq`, `mean_sq`, `F` and `p`."""
        return self._analysis.table.copy()

    @property
    def projections(self) -> pd.DataFrame:
        """The response split into "(Intercept)", each term and "Residuals", for the rows used."""
        return self._analysis.projections.copy()

    def plot(
        self,
        scaling: Scaling = "own",
        rows: Names = None,
        columns: Names = None,
        *,
        title: str | None = None,
        pixels: tuple[int, int] | None = None,
        **options: Any,
    ) -> Figure:
        """A boxplot matrix of the projection of each line of the table.

        Parameters
        ----------
        scaling : {"own", "same", "sed"}, default "own"
            Each matrix has its "own" scale, or all have the "same". With "sed", one length is one
            standard error of differences in all of them.
        rows, columns : label or list, optional
            The factors down and across each matrix. With neither, the formula's last two.
        title : str, optional
            A heading. By default, the formula.
        pixels : (int, int), optional
            The width and height of the whole picture. By default it grows with the table.
        **options
            Any other keywords of `boxmatrix`.

        Returns
        -------
        Figure
            Its plots are linked by row.

        Examples
        --------
        >>> trial = {"crop": [4, 5, 6, 7, 9, 11], "seed": ["a", "a", "a", "b", "b", "b"]}
        >>> dotstack.anova(trial, "crop ~ seed").plot(scaling="same")
        <dotstack figure: boxmatrix, boxmatrix>
        """
        check_choice("scaling", scaling, get_args(Scaling))
        table = self._analysis.table
        if not 1 <= len(table) <= MOST_PLOTS:
            raise DataError(f"A table of 1 to {MOST_PLOTS} lines can be plotted, not {len(table)}.")
        if rows is None and columns is None:
            rows, columns = self._sides()
        effects, frame = self._effects(), self._rows.copy(deep=False)
        responses = {}
        for term in effects:
            name = "residual" if term == RESIDUALS else f"{term} effect"
            while name in frame.columns:
                name += "′"
            frame[name], responses[term] = effects[term].to_numpy(), name
        shown = [*factor_names(frame, rows), *factor_names(frame, columns)]
        errors = self._errors(shown) if scaling == "sed" else None
        limits = {} if scaling == "own" else _limits(effects, errors)

        across = len(table) if len(table) < 4 else math.ceil(math.sqrt(len(table)))
        down = math.ceil(len(table) / across)
        width, height = checked_pixels(pixels or (max(1280, 500 * across), max(720, 480 * down)))
        options["pixels"] = (max(width // across, 16), max(height // down, 16))
        given, plots = options.pop("limits", None) or {}, []
        for term, df, ratio in zip(table["term"], table["df"], table["F"], strict=True):
            heading = f"{term}: {df} df" + f", F {ratio:,.2f}" * (not np.isnan(ratio))
            heading += f", SED {errors[term]:.3g}" if errors else ""
            own = given | ({responses[term]: limits[term]} if limits else {})
            keywords: dict[str, Any] = options | {"title": heading, "limits": own or None}
            plots.append(boxmatrix(frame, responses[term], rows, columns, **keywords))
        title = self._formula if title is None else title
        return Figure(plots, across, title=title, pixels=(width, height))

    def __repr__(self) -> str:
        analysis = self._analysis
        lines = analysis.lines()
        first, *widths = (max(map(len, cells)) for cells in zip(*lines, strict=True))
        text = [
            "  ".join([term.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
            for term, *cells in lines
        ]
        return "\n".join(text + analysis.notes())

    def _sides(self) -> tuple[list[Hashable], list[Hashable]]:
        """A matrix reads best with fewer rows than columns."""
        factors = dict.fromkeys(name for each in self._analysis.factors.values() for name in each)
        last = sorted(list(factors)[-2:], key=lambda name: column(self._rows, name, "").nunique())
        return last[:-1], last[-1:]

    def _effects(self) -> pd.DataFrame:
        """The projections without their rounding noise, which would show as outliers."""
        effects = self._analysis.projections[list(self._analysis.factors)]
        largest = float(effects.abs().max().max()) or 1.0
        return effects.round(_DIGITS - math.ceil(math.log10(largest))) + 0.0

    def _errors(self, shown: list[Hashable]) -> dict[str, float]:
        """For each line, the standard error of the difference of two of its means."""
        table, errors = self._analysis.table, {}
        variance = table["mean_sq"][table["term"] == RESIDUALS].sum()
        if not variance > 0:
            raise DataError(
                'The scaling "sed" needs residual variation, and this model leaves none.'
            )
        for term, factors in self._analysis.factors.items():
            levels = [column(self._rows, name, "rows").to_numpy() for name in factors or shown]
            counts = np.bincount(cells_of(levels, len(self._rows)))
            errors[term] = math.sqrt(
                2 * variance * (1 if term == RESIDUALS else np.mean(1 / counts))
            )
        return errors


def anova(data: Any, formula: str, factors: Names = ()) -> Anova:
    """The sequential analysis of variance of a formula.

    Text, categories and booleans are factors. Numbers are covariates, unless named in `factors`.

    Parameters
    ----------
    data : table or path
        A pandas, Polars or Arrow table, a dict of columns, an array, a list of records, or the
        path of a file.
    formula : str
        Such as "log(y) ~ block + x + a * b". It is parsed, and never run as code.
    factors : label or list, optional
        Columns of numbers to take as factors, as `factor(name)` does in the formula.

    Returns
    -------
    Anova

    Examples
    --------
    >>> trial = {"crop": [4, 5, 6, 7, 9, 11], "seed": ["a", "a", "a", "b", "b", "b"]}
    >>> fit = dotstack.anova(trial, "crop ~ seed")
    >>> fit.table["sum_sq"].round(6).tolist()
    [24.0, 10.0]
    """
    return Anova(data, formula, factors)


def _limits(
    effects: pd.DataFrame, errors: dict[str, float] | None
) -> dict[str, tuple[float, float]]:
    low, high = effects.min(), effects.max()
    if errors is None:
        return dict.fromkeys(effects, (float(low.min()), float(high.max())))
    # The slack keeps rounding from putting the extreme rows outside.
    reach = 0.5001 * max((high[term] - low[term]) / error for term, error in errors.items())
    middles = (low + high) / 2
    return {
        t: (middles[t] - reach * error, middles[t] + reach * error) for t, error in errors.items()
    }
