"""What a map's towers stand on."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from stacking.engine.cache import Cache
from stacking.engine.chart import Chart
from stacking.engine.columns import ColumnReader, Usage
from stacking.engine.options import Spec
from stacking.engine.source import Source
from stacking.maps import find_coordinates
from stacking.maps.gazetteer import Gazetteer
from stacking.maps.insets import Plane
from stacking.maps.places import Coordinates, Places, named_places, outermost_rows
from stacking.maps.terrain import Terrain, on_floor, terrain
from stacking.maps.tiled import TiledBasemap, bundled_for
from stacking.scene.scenery import GroundMarks, Scenery
from stacking.scene.sight import Sight


@dataclass(frozen=True, eq=False)
class _Map:
    """The `Geography` of a chart."""

    spec: Spec
    places: Places
    plane: Plane
    land: Terrain

    @property
    def ground(self) -> GroundMarks:
        return self.land.marks

    @property
    def tiles(self) -> TiledBasemap | None:
        return self.spec.basemap if isinstance(self.spec.basemap, TiledBasemap) else None

    def scenery(self, sight: Sight) -> Scenery:
        return Scenery((), (), self.land.credit)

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
        pair = reader.column(found[0], "lon"), reader.column(found[1], "lat")
        return reader.step(Coordinates, pair, spec.crs)
    columns = tuple(reader.column(name, "region") for name in reader.names(spec.region, "region"))
    return reader.step(named_places, columns, bundled_for(spec.basemap))


def with_ground(source: Source, chart: Chart, places: Places, plane: Plane, limits: tuple) -> Chart:
    """A chart of towers, with the map under them. `limits` are the user's, for lon and lat."""
    spec, step, basemap = source.spec, source.step, bundled_for(source.spec.basemap)
    land = step(terrain, plane.frame, plane.insets, basemap, spec.crs)
    return replace(
        chart,
        panel=replace(chart.panel, outline=land.outline, ground=land.marks, labels=land.labels),
        credit=land.credit,
        geography=_Map(spec, places, plane, land),
        regions=step(Gazetteer, places, plane, basemap, dict(source.omitted), source.weights()),
    )
