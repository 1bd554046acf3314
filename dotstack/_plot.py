"""The object that every plot function returns."""

import operator
import os
import sys
from collections import ChainMap
from collections.abc import Hashable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Self, Unpack

import pandas as pd

from dotstack._io.arguments import changed_model, new_model
from dotstack._io.basemap import with_basemap
from dotstack._io.opening import report, warn_of_idle
from dotstack._keywords import Changes
from dotstack._picture import Picture
from dotstack._selection import Selection
from renderer import offscreen
from renderer.camera import Camera
from renderer.interaction.page import Page
from renderer.interaction.ranges import brush_range
from renderer.interaction.view import View
from stacking.choices import BrushUnit, SelectionMode
from stacking.data.added import as_given, own_table
from stacking.engine.annotations.choosing import with_label
from stacking.engine.display import Hit
from stacking.engine.model import Model
from stacking.engine.options.values import names
from stacking.engine.ranges import bounds_on
from stacking.errors import DataError, suggest
from stacking.kinds import kind_named
from stacking.maps.gazetteer import Gazetteer
from stacking.selection.model import Recipe
from stacking.selection.queries import row_test
from stacking.selection.relations import same_rows
from stacking.stats.boxes import spread_line


class _NotOfThisKindError(DataError, AttributeError):
    """So that `hasattr` tells whether a plot has a property."""


class Plot(Picture):
    """A plot of one table. Make one with `dots`, `geo` or their like.

    Pixels count from the top left, and a row is given by its position in the table.

    Parameters
    ----------
    data : table or path
        A pandas, Polars or Arrow table, a dict of columns, an array, a list of records, or the
        path of a file. It may be None if the columns are given as arrays.
    kind : str
        The name of a plot function, such as "dots".
    **keywords
        The columns and other keywords of that function.

    Examples
    --------
    >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
    >>> plot.stacks["count"].tolist()
    [3, 1]
    >>> plot.select("age > 50").rows.index.tolist()
    [3]
    >>> plot.update(title="Ages").save("ages.svg")
    """

    def __init__(self, data: Any, kind: str, **keywords: Any) -> None:
        model, origin = new_model(data, kind_named(kind), with_basemap(keywords))
        self._view = View(model)
        is_path = isinstance(data, str | os.PathLike)
        self._origin = Path(data).expanduser().resolve() if is_path else origin
        report(self._model, stacklevel=4)
        warn_of_idle(self._model, keywords, stacklevel=4)

    @classmethod
    def _of(cls, view: View) -> Self:
        plot = cls.__new__(cls)
        plot._view, plot._origin = view, own_table(view.model.data)
        return plot

    @property
    def camera(self) -> Camera:
        """The point of view. Set its `azimuth`, `elevation` (degrees), `zoom` or `pan`.

        Examples
        --------
        >>> plot = dotstack.dots({"x": [1, 2, 2], "y": [3, 4, 4]}, "x", "y")
        >>> plot.camera.azimuth = 45
        """
        return self._view.camera

    @property
    def stacks(self) -> pd.DataFrame:
        """A row for each stack: its centre in data units, and its total weight as `count`.

        The other columns depend on the kind of plot. The table is a copy.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> plot.stacks[["x", "count"]]
              x  count
        0  20.0      3
        1  60.0      1
        """
        return self._model.stacks.copy()

    @property
    def regions(self) -> pd.DataFrame:
        """A map's regions that have rows: `level`, `code`, `name`, `within`, `rows` and `count`.

        Raises
        ------
        DataError
            If the plot is not a map of a table in memory.

        Examples
        --------
        >>> sales = {"country": ["France", "Kenya", "France"]}
        >>> plot = dotstack.geo(sales, region="country")
        >>> plot.regions[["name", "count"]].values.tolist()
        [['France', 2], ['Kenya', 1]]
        """
        return self._gazetteer.table.copy()

    @property
    def omitted(self) -> int:
        """How many rows could not be placed."""
        return self._model.omitted

    @property
    def slope(self) -> float:
        """In a `spread` plot, the slope of log standard deviation on log mean.

        It is NaN unless two cells differ in their means.

        Raises
        ------
        DataError
            If the plot is of another kind.

        Examples
        --------
        >>> trial = {"count": [1, 2, 3, 10, 20, 30], "bed": ["a", "a", "a", "b", "b", "b"]}
        >>> round(dotstack.spread(trial, "count", "bed").slope, 6)
        1.0
        """
        if self._model.spec.kind.name != "spread":
            raise _NotOfThisKindError("Only a spread-versus-level plot has a slope.")
        cells = self._model.stacks
        return spread_line(cells["mean"].to_numpy(), cells["sd"].to_numpy())[0]

    @property
    def power(self) -> float:
        """In a `spread` plot, the power of the response that would even out the spreads.

        It is 1 minus `slope`. Near 0, take logarithms.

        Raises
        ------
        DataError
            If the plot is of another kind.

        Examples
        --------
        >>> trial = {"count": [3, 4, 5, 14, 16, 18], "bed": ["a", "a", "a", "b", "b", "b"]}
        >>> round(dotstack.spread(trial, "count", "bed").power, 6)
        0.5
        """
        return 1 - self.slope

    @property
    def selection(self) -> Selection:
        """The rows that are brushed."""
        return Selection(self._view, Plot._of)

    def rows(self, stack: int) -> pd.DataFrame:
        """The table's rows in one stack.

        Parameters
        ----------
        stack : int
            The position of a row of `stacks`.

        Returns
        -------
        DataFrame
            The rows, with their own index. It is lazy for a Dask table.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> plot.rows(0).index.tolist()
        [0, 1, 2]
        """
        return as_given(self._model.stack_rows(operator.index(stack)), self._model.frame)

    def update(self, **keywords: Unpack[Changes]) -> Self:
        """Change any of the plot's keywords, or its kind. After an error it is as it was.

        Parameters
        ----------
        **keywords
            Any keywords of the plot's function, and `kind`, the name of another such function.
            A column may be a Series or an array. A keyword that can have no effect gives a
            warning.

        Returns
        -------
        Plot
            This plot.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> plot.update(binwidth=100).stacks["count"].tolist()
        [4]
        >>> plot.update(kind="bars", bins=2).stacks["count"].tolist()
        [3, 1]
        """
        old = self._model
        self._view.set_model(changed_model(self._view, self._origin, with_basemap(dict(keywords))))
        report(self._model, old, stacklevel=3)
        warn_of_idle(self._model, keywords, stacklevel=3)
        return self

    def annotate(self, stack: int, text: str) -> Self:
        """Label one stack, in place of any label that you gave it before.

        The label is tied to the stack's place, and kept in the keyword `annotate`. After
        restacking it goes to the nearest stack, and `update(annotate=None)` removes it.

        Parameters
        ----------
        stack : int
            The position of a row of `stacks`.
        text : str
            Plain text, of up to 500 characters. Long lines are wrapped.

        Returns
        -------
        Plot
            This plot.

        Raises
        ------
        IndexError
            If the plot has no such stack.
        DataError
            If the text is blank, or the plot is of a kind whose stacks take no labels.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> plot.annotate(plot.stacks["count"].idxmax(), "Students").save("ages.svg")
        """
        self._view.update(annotate=with_label(self._model, operator.index(stack), str(text)))
        return self

    def select(self, mask_or_query: Any, mode: SelectionMode = "replace") -> Selection:
        """Select rows by their values. If that fails, the selection is as it was.

        Parameters
        ----------
        mask_or_query : array of bool, str or callable
            True or False for each row; a pandas query, in which `@name` is a variable of the
            caller; or a function from the table to a mask. A Dask table takes only a query, or a
            function of a partition.
        mode : {"replace", "union", "intersect", "difference", "toggle"}, default "replace"
            How these rows combine with those that are selected already.

        Returns
        -------
        Selection
            The plot's `selection`.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> oldest = 50
        >>> len(plot.select("age <= @oldest"))
        3
        >>> plot.select([True, False, False, False], mode="difference").rows.index.tolist()
        [1, 2]
        """
        if not (self._model.in_memory or isinstance(mask_or_query, str) or callable(mask_or_query)):
            raise DataError(
                "Rows of a Dask table are selected by a query, or a function of a partition."
            )
        caller = sys._getframe(1)
        test = row_test(mask_or_query, ChainMap(caller.f_locals, caller.f_globals))
        self._view.selection_model.select(self._model.choose(test), mode)
        return self.selection

    def select_regions(self, regions: Any, mode: SelectionMode = "replace") -> Selection:
        """Select the rows in some regions of a map.

        Parameters
        ----------
        regions : str, list or DataFrame
            Names or codes, or some rows of `Plot.regions`.
        mode : {"replace", "union", "intersect", "difference", "toggle"}, default "replace"
            How these rows combine with those that are selected already.

        Returns
        -------
        Selection
            The plot's `selection`.

        Examples
        --------
        >>> sales = {"country": ["France", "Kenya", "France"]}
        >>> plot = dotstack.geo(sales, region="country")
        >>> plot.select_regions("France").rows.index.tolist()
        [0, 2]
        """
        known = self._gazetteer
        listed = isinstance(regions, pd.DataFrame)
        lines = regions.index if listed else known.lines_named(names(regions))
        self._view.selection_model.select(known.rows_in(lines), mode)
        return self.selection

    def click(
        self, x: float, y: float, unit: BrushUnit = "dot", mode: SelectionMode = "replace"
    ) -> Selection:
        """Select what is at a pixel, as a click does.

        Parameters
        ----------
        x, y : float
            The pixel, counted from the top left.
        unit : {"dot", "stack", "class"}, default "dot"
            Whether to take each dot alone, its whole stack, or its whole class.
        mode : {"replace", "union", "intersect", "difference", "toggle"}, default "replace"
            How these rows combine with those that are selected already.

        Returns
        -------
        Selection
            The plot's `selection`.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> plot.click(*plot.locate(0), unit="stack").rows.index.tolist()
        [0, 1, 2]
        """
        self._view.click((x, y), offscreen.find(self._view.layout(), x, y), unit, mode)
        return self.selection

    def brush(
        self,
        polygon: Sequence[Sequence[float]],
        unit: BrushUnit = "dot",
        mode: SelectionMode = "replace",
    ) -> Selection:
        """Select whatever lies in a polygon of pixels, even behind other dots.

        Parameters
        ----------
        polygon : list of (x, y)
            Its corners, counted from the top left. Two are opposite corners of a rectangle.
        unit : {"dot", "stack", "class"}, default "dot"
            Whether to take each dot alone, its whole stack, or its whole class.
        mode : {"replace", "union", "intersect", "difference", "toggle"}, default "replace"
            How these rows combine with those that are selected already.

        Returns
        -------
        Selection
            The plot's `selection`.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> plot.brush([(640, 0), (1280, 720)]).rows["age"].tolist()
        [60]
        """
        self._view.selection_model.select(self._view.rows_in(polygon, unit), mode)
        return self.selection

    def brush_axis(
        self, column: Hashable, low: Any, high: Any, mode: SelectionMode = "replace"
    ) -> Selection:
        """Select the rows from one value to another on an axis of a parallel plot.

        Rows whose value is missing are never in the range. It is drawn on the axis, and is
        among the selection's `ranges`.

        Parameters
        ----------
        column : label
            The axis.
        low, high : object
            The ends of the range, as values of the column.
        mode : {"replace", "union", "intersect", "difference", "toggle"}, default "replace"
            How these rows combine with those that are selected already.

        Returns
        -------
        Selection
            The plot's `selection`.

        Examples
        --------
        >>> plot = dotstack.parallel({"mpg": [18, 31, None, 33], "year": [70, 78, 80, 81]})
        >>> plot.brush_axis("mpg", 0, 32).rows.index.tolist()
        [0, 1]
        """
        shown = [axis.scale.name for axis in self._model.panel.parallel_axes]
        if str(column) not in shown:
            raise DataError(f'"{column}" is not an axis. {suggest(column, shown, "parallel axes")}')
        bounds = bounds_on(self._model, shown.index(str(column)))
        brush_range(self._view, bounds.of_values(low, high), mode)
        return self.selection

    def restack(self) -> Self:
        """Stack what the camera sees at a size to suit it, as a window does when it comes to rest.

        Heights and the count axis then suit the stacks in view. No row is left out: those out of
        view keep their coarser stacks. A `size` or `binwidth` that you gave stays. Call this again
        after moving the camera; at zoom 1 it brings back the stacks of the whole plot.

        Returns
        -------
        Plot
            This plot.

        Raises
        ------
        DataError
            If the plot is not a map, a dot plot or a scatter plot, or is a trellis of a Dask table.

        Examples
        --------
        >>> plot = dotstack.dots({"x": [0, 49, 51, 100]}, "x")
        >>> plot.stacks["count"].tolist()
        [2, 1, 1]
        >>> plot.camera.zoom = 10
        >>> plot.restack().stacks["count"].tolist()
        [1, 1, 1, 1]
        """
        self._view.restack()
        return self

    def drill_down(self) -> Self:
        """Stack afresh just what the camera has zoomed in on, with dots that span less data.

        Returns
        -------
        Plot
            This plot.

        Examples
        --------
        >>> plot = dotstack.dots({"x": [0, 49, 51, 100]}, "x", size=0.05)
        >>> plot.stacks["count"].tolist()
        [2, 1, 1]
        >>> plot.camera.zoom = 10
        >>> plot.drill_down().stacks["count"].tolist()
        [1, 1]
        >>> plot.drill_up().stacks["count"].tolist()
        [2, 1, 1]
        """
        self._view.drill_down()
        return self

    def drill_up(self) -> Self:
        """Go back to the view before the last `drill_down`, and return the plot."""
        self._view.drill_up()
        return self

    def pick(self, x: float, y: float) -> Hit | None:
        """The dot at a pixel. The selection does not change.

        Parameters
        ----------
        x, y : float
            The pixel, counted from the top left.

        Returns
        -------
        Hit or None
            None if no dot is there.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> plot.pick(*plot.locate(3))
        Hit(row=3, stack=1, level=0)
        >>> plot.pick(0, 0) is None
        True
        """
        found = offscreen.find(self._view.layout(), x, y)
        return found and self._view.display.hit(*found[2:])

    def locate(self, row: int) -> tuple[float, float] | None:
        """The pixel of a row's dot, even if another dot hides it.

        A row that is drawn in several places is located at one where it shows, if there is one.

        Parameters
        ----------
        row : int
            Its position in the table. A negative one counts from the end.

        Returns
        -------
        (x, y) or None
            The pixel, from the top left. None if the row was left out or is behind the camera.

        Raises
        ------
        IndexError
            If the table has no such row.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> plot.locate(0)[0] < plot.locate(3)[0]
        True
        """
        rows = self._view.selection_model.state.rows
        if not -rows <= operator.index(row) < rows:
            raise IndexError(f"There is no row {row}: the table has {rows:,}.")
        spots = list(self._view.spots(row % rows))
        if len(spots) > 1 and self._model.in_memory:
            items = self._model.chart.layers[
                next(self._view.display.dots_of(row % rows))[0]
            ].membership.items
            for spot in spots:
                hit = self.pick(*spot)
                if hit and items.item_of(hit.row) == items.item_of(row % rows):
                    return spot
            for spot in spots:  # It is hidden everywhere, so settle for a stack that holds it.
                if (hit := self.pick(*spot)) and row % rows in self._model.members(hit.stack):
                    return spot
        return spots[0] if spots else None

    def __repr__(self) -> str:
        return f"<dotstack {self._model.spec.kind.name}: {self._model.caption()}>"

    @property
    def _model(self) -> Model:
        return self._view.model

    @property
    def _gazetteer(self) -> Gazetteer:
        if self._model.chart.regions is None:
            raise DataError("Only a map of a table in memory has regions.")
        return self._model.chart.regions

    @property
    def _page(self) -> Page:
        return Page([self._view])

    @property
    def _pixels(self) -> tuple[int, int]:
        return self._model.spec.pixels

    @property
    def _origins(self) -> dict[View, object]:
        return {self._view: self._origin}

    def _varied(self, **keywords: Any) -> "Plot":
        """A new plot of the same table, linked by row."""
        other = Plot._of(View(changed_model(self._view, self._origin, with_basemap(keywords))))
        other._origin, other._view.camera = self._origin, replace(self.camera)
        self._view.selection_model.join(
            other._view.selection_model, same_rows(), Recipe("position")
        )
        report(other._model, self._model, stacklevel=4)
        warn_of_idle(other._model, keywords, stacklevel=4)
        return other

    def _shares_table(self, other: "Plot") -> bool:
        ours, theirs = self._origin, other._origin
        same = ours is theirs or (
            isinstance(ours, Path) and isinstance(theirs, Path) and ours == theirs
        )
        own_rows = all(plot._model.frame is plot._model.data for plot in (self, other))
        return same and own_rows and len(self._model.frame) == len(other._model.frame)
