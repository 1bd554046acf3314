"""The object that every plot function returns."""

import logging
import operator
import os
import warnings
from collections.abc import Hashable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

import pandas as pd

from dotstack._io.basemap import with_basemap
from dotstack._io.large import open_if_large
from dotstack._io.read import read
from dotstack._picture import Picture
from dotstack._selection import Selection, chosen_from
from renderer import offscreen
from renderer.camera import Camera
from renderer.interaction.page import Page
from renderer.interaction.view import View
from stacking.backends.dask.model import KINDS as REMOTE_KINDS
from stacking.backends.dask.model import DaskModel
from stacking.backends.dask.partitions import Partitions, is_partitioned
from stacking.data.origins import copied
from stacking.data.table import as_frame
from stacking.engine.display import Hit
from stacking.engine.model import Model
from stacking.engine.options.spec import Spec, names
from stacking.errors import DataError, suggest
from stacking.kinds import changed
from stacking.maps.gazetteer import Gazetteer
from stacking.selection.model import Recipe
from stacking.selection.relations import same_rows


class Plot(Picture):
    """A plot of one table. Make one with `dots`, `geo` or their like."""

    _remark = ""

    def __init__(self, data: Any, kind: str, **keywords: Any) -> None:
        spec = changed(Spec(kind), with_basemap(keywords))
        is_path = isinstance(data, str | os.PathLike)
        table = open_if_large(data, kind in REMOTE_KINDS) if is_path else None
        self._view = View(_model_of(data if table is None else table, spec))
        self._origin = Path(data).expanduser().resolve() if is_path else data
        self._report("", stacklevel=4)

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
    def selection(self) -> Selection:
        """The rows that are brushed."""
        return Selection(self._view)

    def rows(self, stack: int) -> pd.DataFrame:
        """The table's rows in one row of `stacks`, with their own index."""
        return self._model.stack_rows(operator.index(stack))

    def update(self, **keywords: Any) -> Self:
        """Change any of the plot's keywords, or its `kind`. After an error it is as it was."""
        old = self._model
        self._view.update(**with_basemap(keywords))
        self._report(old.omission(), stacklevel=3)
        return self

    def select(self, mask_or_query: Any, mode: str = "replace") -> Selection:
        """Select rows by a boolean mask, a pandas query, or a function of the table.

        `mode` is "replace", "union", "intersect", "difference" or "toggle".
        """
        self._view.selection_model.select(chosen_from(self._model, mask_or_query), mode)
        return self.selection

    def select_regions(self, regions: Any, mode: str = "replace") -> Selection:
        """Select the rows in some regions of a map: names, codes, or rows of `regions`."""
        known = self._gazetteer
        listed = isinstance(regions, pd.DataFrame)
        lines = regions.index if listed else known.lines_named(names(regions))
        self._view.selection_model.select(known.rows_in(lines), mode)
        return self.selection

    def click(self, x: float, y: float, unit: str = "dot", mode: str = "replace") -> Selection:
        """Select the "dot", "stack" or "class" at a pixel, as a click does."""
        self._view.click((x, y), offscreen.find(self._view.layout(), x, y), unit, mode)
        return self.selection

    def brush(
        self, polygon: Sequence[Sequence[float]], unit: str = "dot", mode: str = "replace"
    ) -> Selection:
        """Select whatever lies in a polygon of pixels, even behind other dots.

        Two points are the corners of a rectangle.
        """
        self._view.selection_model.select(self._view.rows_in(polygon, unit), mode)
        return self.selection

    def brush_axis(self, column: Hashable, low: Any, high: Any, mode: str = "replace") -> Selection:
        """Select the rows from one value to another on an axis of a parallel plot."""
        axes, v_of = (
            [parallel_axis.scale.name for parallel_axis in self._model.panel.parallel_axes],
            self._model.chart.v_of,
        )
        if v_of is None or str(column) not in axes:
            raise DataError(f'"{column}" is not an axis. {suggest(column, axes, "parallel axes")}')
        parallel_axis = axes.index(str(column))
        self._view.brush_parallel_axis(
            parallel_axis, v_of(parallel_axis, low), v_of(parallel_axis, high), mode
        )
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
        if len(spots) > 1 and not isinstance(self._model, DaskModel):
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
        return f"<dotstack {self._model.spec.kind}: {self._model.caption()}>"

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
        other = Plot._of(View(self._view.changed(**keywords)))
        other._origin, other._view.camera = self._origin, replace(self.camera)
        self._view.selection_model.join(
            other._view.selection_model, same_rows(), Recipe("position")
        )
        other._report(self._model.omission(), stacklevel=4)
        return other

    def _shares_table(self, other: "Plot") -> bool:
        ours, theirs = self._origin, other._origin
        same = ours is theirs or (
            isinstance(ours, Path) and isinstance(theirs, Path) and ours == theirs
        )
        own_rows = all(plot._model.frame is plot._model.data for plot in (self, other))
        return same and own_rows and len(self._model.frame) == len(other._model.frame)

    def _report(self, reported: str, stacklevel: int) -> None:
        if (remark := self._model.chart.remark) not in ("", self._remark):
            logging.getLogger("dotstack").info("%s", remark)
        self._remark = remark
        if (omission := self._model.omission()) and omission != reported:
            warnings.warn(omission, stacklevel=stacklevel)


def _model_of(data: Any, spec: Spec) -> Model:
    if is_partitioned(data):
        return DaskModel(Partitions(data), spec)
    is_path = isinstance(data, str | os.PathLike)
    return Model(read(data) if is_path else copied(as_frame(data).copy(deep=False), data), spec)
