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

from dotstack._io.basemap import with_basemap
from dotstack._io.opening import model_from, report, warn_of_idle
from dotstack._keywords import Changes
from dotstack._picture import Picture
from dotstack._selection import Selection
from renderer import offscreen
from renderer.camera import Camera
from renderer.interaction.page import Page
from renderer.interaction.view import View
from stacking.choices import BrushUnit, SelectionMode
from stacking.engine.display import Hit
from stacking.engine.model import Model
from stacking.engine.options import Spec
from stacking.engine.options.values import names
from stacking.errors import DataError, suggest
from stacking.kinds import kind_named
from stacking.maps.gazetteer import Gazetteer
from stacking.selection.model import Recipe
from stacking.selection.queries import row_test
from stacking.selection.relations import same_rows
from stacking.stats.boxes import spread_line


class Plot(Picture):
    """A plot of one table. Make one with `dots`, `geo` or their like."""

    def __init__(self, data: Any, kind: str, **keywords: Any) -> None:
        spec = Spec.of(kind_named(kind), **with_basemap(keywords))
        self._view = View(model_from(data, spec))
        is_path = isinstance(data, str | os.PathLike)
        self._origin = Path(data).expanduser().resolve() if is_path else data
        report(self._model, stacklevel=4)
        warn_of_idle(self._model, keywords, stacklevel=4)

    @classmethod
    def _of(cls, view: View) -> Self:
        plot = cls.__new__(cls)
        plot._view, plot._origin = view, view.model.data
        return plot

    @property
    def camera(self) -> Camera:
        """The point of view. Set its `azimuth`, `elevation` (degrees), `zoom` or `pan`."""
        return self._view.camera

    @property
    def stacks(self) -> pd.DataFrame:
        """A row for each stack: its centre in data units, and its `count`."""
        return self._model.stacks.copy()

    @property
    def regions(self) -> pd.DataFrame:
        """A map's regions that have rows: `level`, `code`, `name`, `within`, `rows` and `count`."""
        return self._gazetteer.table.copy()

    @property
    def omitted(self) -> int:
        """How many rows could not be placed."""
        return self._model.omitted

    @property
    def slope(self) -> float:
        """In a `spread` plot, that of log standard deviation on log mean.

        It is NaN unless two cells differ in their means.
        """
        if self._model.spec.kind.name != "spread":
            raise DataError("Only a spread-versus-level plot has a slope.")
        cells = self._model.stacks
        return spread_line(cells["mean"].to_numpy(), cells["sd"].to_numpy())[0]

    @property
    def power(self) -> float:
        """In a `spread` plot, the power of the response that would even out the spreads.

        Near 0, take logarithms.
        """
        return 1 - self.slope

    @property
    def selection(self) -> Selection:
        """The rows that are brushed."""
        return Selection(self._view, Plot._of)

    def rows(self, stack: int) -> pd.DataFrame:
        """The table's rows in one row of `stacks`, with their own index."""
        return self._model.stack_rows(operator.index(stack))

    def update(self, **keywords: Unpack[Changes]) -> Self:
        """Change any of the plot's keywords, or its `kind`. After an error it is as it was."""
        old = self._model
        self._view.update(**with_basemap(dict(keywords)))
        report(self._model, old, stacklevel=3)
        warn_of_idle(self._model, keywords, stacklevel=3)
        return self

    def select(self, mask_or_query: Any, mode: SelectionMode = "replace") -> Selection:
        """Select rows by a boolean mask, a pandas query, or a function of the table.

        `mode` is "replace", "union", "intersect", "difference" or "toggle".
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
        """Select the rows in some regions of a map: names, codes, or rows of `regions`."""
        known = self._gazetteer
        listed = isinstance(regions, pd.DataFrame)
        lines = regions.index if listed else known.lines_named(names(regions))
        self._view.selection_model.select(known.rows_in(lines), mode)
        return self.selection

    def click(
        self, x: float, y: float, unit: BrushUnit = "dot", mode: SelectionMode = "replace"
    ) -> Selection:
        """Select the "dot", "stack" or "class" at a pixel, as a click does."""
        self._view.click((x, y), offscreen.find(self._view.layout(), x, y), unit, mode)
        return self.selection

    def brush(
        self,
        polygon: Sequence[Sequence[float]],
        unit: BrushUnit = "dot",
        mode: SelectionMode = "replace",
    ) -> Selection:
        """Select whatever lies in a polygon of pixels, even behind other dots.

        Two points are the corners of a rectangle.
        """
        self._view.selection_model.select(self._view.rows_in(polygon, unit), mode)
        return self.selection

    def brush_axis(
        self, column: Hashable, low: Any, high: Any, mode: SelectionMode = "replace"
    ) -> Selection:
        """Select the rows from one value to another on an axis of a parallel plot."""
        axes = self._model.chart.parallel
        shown = [axis.scale.name for axis in self._model.panel.parallel_axes]
        if axes is None or str(column) not in shown:
            raise DataError(f'"{column}" is not an axis. {suggest(column, shown, "parallel axes")}')
        at = shown.index(str(column))
        self._view.brush_parallel_axis(at, axes.v_of(at, low), axes.v_of(at, high), mode)
        return self.selection

    def drill_down(self) -> Self:
        """Stack afresh just what the camera has zoomed in on, with dots that span less data."""
        self._view.drill_down()
        return self

    def drill_up(self) -> Self:
        """Go back to the view before the last `drill_down`."""
        self._view.drill_up()
        return self

    def pick(self, x: float, y: float) -> Hit | None:
        """The dot at a pixel, counted from the top left."""
        found = offscreen.find(self._view.layout(), x, y)
        return found and self._view.display.hit(*found[2:])

    def locate(self, row: int) -> tuple[float, float] | None:
        """The pixel of the dot of the row at this position, even if another dot hides it.

        A row that is drawn in several places is located at one where it shows, if there is one.
        None if the row was left out or is behind the camera.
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
        other = Plot._of(View(self._view.changed(**with_basemap(keywords))))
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
