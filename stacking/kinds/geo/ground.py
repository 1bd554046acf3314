"""What a map's towers stand on."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from stacking.data.shapes import OwnShapes, shapes_of
from stacking.engine.cache import Cache
from stacking.engine.chart import Chart
from stacking.engine.columns import ColumnReader, Usage
from stacking.engine.options import Spec
from stacking.engine.source import Source
from stacking.maps import find_coordinates
from stacking.maps.cut import Cut
from stacking.maps.frame import MapFrame
from stacking.maps.gazetteer import Gazetteer
from stacking.maps.insets import Plane
from stacking.maps.naming import names_in
from stacking.maps.places import Coordinates, Named, Places, named_places, outermost_rows
from stacking.maps.projections import Floats
from stacking.maps.supplied import Raster
from stacking.maps.terrain import (
    Terrain,
    edges_on,
    finer,
    is_too_coarse,
    on_floor,
    patches_in,
    terrain,
    whole_patches,
)
from stacking.maps.tiled import TiledBasemap, bundled_for
from stacking.maps.towns import whereabouts
from stacking.maps.written import as_numbers
from stacking.scene import theme
from stacking.scene.marks import Paths, segments_of
from stacking.scene.scenery import GroundMarks, Scenery
from stacking.scene.sight import Sight

_BASEMAP_OF = {"country": "countries", "province": "states"}
"""Rows that name regions stand among the borders of those."""


@dataclass(frozen=True, eq=False)
class Shaped(Coordinates):
    """Points that stand for polygons or lines."""

    shapes: OwnShapes

    def reach(self) -> tuple[Floats, Floats]:
        """Points round the shapes and the rows, so that the map shows them whole."""
        import shapely

        rows, around = self.located()[:2], shapely.get_coordinates(self.shapes.shapes).T
        lon, lat = (np.concatenate(each) for each in zip(rows, around, strict=True))
        return lon, lat


@dataclass(frozen=True, eq=False)
class _Map:
    """The `Geography` of a chart. Its `ground` is of new objects whenever its scenery would be."""

    spec: Spec
    places: Places
    plane: Plane
    land: Terrain
    basemap: Any
    cut: Cut | None
    shapes: OwnShapes | None
    ground: GroundMarks

    @property
    def tiles(self) -> TiledBasemap | None:
        return self.spec.basemap if isinstance(self.spec.basemap, TiledBasemap) else None

    def scenery(self, sight: Sight) -> Scenery:
        frame, insets, basemap = self.plane.frame, self.plane.insets, self.basemap
        patches, land = patches_in(sight, frame, insets), self.land
        marks: GroundMarks = ()
        if is_too_coarse(frame, sight):
            land = finer(land, patches, basemap, self.cut)
            marks = land.marks
            if self.shapes and not self.tiles:
                marks += (edges_on(patches, self.shapes.shapes),)
        named = self.spec.axes and _has_towns(basemap) and not isinstance(basemap, Raster)
        return Scenery(marks, names_in(patches, insets) if named else (), _credit(land, basemap))

    def floor_of(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        plane = self.plane
        return on_floor(plane.frame, plane.drawn(np.column_stack(plane.forward(lon, lat))))

    def degrees_of(self, rows: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        return places_of(ColumnReader(rows, self.spec, Cache(), Usage())).located()[:2]

    def outermost_rows(self) -> np.ndarray:
        assert isinstance(self.places, Coordinates)
        return outermost_rows(*self.places.degrees())


def places_of(reader: ColumnReader) -> Places:
    spec = reader.spec
    if spec.region is None:
        found = find_coordinates(list(reader.frame.columns), spec.lon, spec.lat, bool(spec.crs))
        given = reader.column(found[0], "lon"), reader.column(found[1], "lat")
        pair, shapes = reader.step(as_numbers, *given)
        if tuple(found) == ("lon", "lat"):
            shapes = shapes_of(reader.frame)
        if shapes and not spec.crs:
            return reader.step(Shaped, pair, None, shapes)
        return reader.step(Coordinates, pair, spec.crs)
    columns = tuple(reader.column(name, "region") for name in reader.names(spec.region, "region"))
    return reader.step(named_places, columns, bundled_for(spec.basemap))


def with_ground(source: Source, chart: Chart, places: Places, plane: Plane, limits: tuple) -> Chart:
    """A chart of towers, with the map under them. `limits` are the user's, for lon and lat."""
    spec, step, basemap = source.spec, source.step, bundled_for(source.spec.basemap)
    basemap = None if source.usage.is_dry_run else basemap
    level = places.match.regions.level if isinstance(places, Named) else ""
    drawn = _BASEMAP_OF.get(level, basemap) if basemap == "auto" else basemap
    cut, tiled = Cut.of(limits, plane.frame), isinstance(spec.basemap, TiledBasemap)
    land = step(terrain, plane.frame, plane.insets, drawn, spec.crs, cut)
    shapes = places.shapes if isinstance(places, Shaped) else None

    # What is not the map's `own` stays on top of any finer ground, and of tiles.
    own = step(_marks_for, land, spec.axes)
    on_top: list[Paths] = []
    if shapes:
        edges = step(_edges, plane.frame, plane.insets, shapes)
        own, on_top = (own, [edges]) if tiled else ((*own, edges), [])
    if cut:
        on_top.append(step(_cut_line, cut, plane.frame))
    place = step(whereabouts, plane.frame) if _has_towns(basemap) else ""
    ground = (*own, *on_top)
    return replace(
        chart,
        panel=replace(chart.panel, outline=land.outline, ground=ground, labels=land.labels),
        facts=(place, *chart.facts) if place else chart.facts,
        credit=_credit(land, basemap),
        geography=_Map(spec, places, plane, land, drawn, cut, shapes, own),
        regions=step(Gazetteer, places, plane, basemap, dict(source.omitted), source.weights()),
    )


def _has_towns(basemap: Any) -> bool:
    return basemap not in (None, "none")


def _credit(land: Terrain, basemap: Any) -> str:
    return ", ".join([*land.sources, "GeoNames"]) if _has_towns(basemap) else ""


def _marks_for(land: Terrain, named: bool) -> GroundMarks:
    """Scenery is kept for as long as the marks are the same objects, and its names with it."""
    return land.marks if named else tuple(replace(mark) for mark in land.marks)


def _edges(frame: MapFrame, insets: tuple, shapes: OwnShapes) -> Paths:
    return edges_on(whole_patches(frame, insets), shapes.shapes)


def _cut_line(cut: Cut, frame: MapFrame) -> Paths:
    return Paths(on_floor(frame, segments_of(cut.outline(frame))), theme.RULE, 1.1)
