"""The parts of a map that are in sight, and the tiles that each of them needs."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from stacking.maps import clipping
from stacking.maps.frame import MapFrame
from stacking.maps.insets import Inset, Plane
from stacking.maps.projections import Floats, wrap
from stacking.maps.terrain import on_floor, span_of
from stacking.maps.tiles.grid import TOP, TileId, overlap, to_degrees, to_square
from stacking.scene.sight import Box, Sight

NOMINAL_SIDE = 512
"""The width of a tile in pixels, at the zoom of its own level."""

_SAMPLES = 24
_HALF_TURN = 180 - 1e-7  # Rounding must not carry a point over the seam, to the far side.


@dataclass(frozen=True, eq=False)
class Pane:
    """The main map or one inset. `region` is the polygon of floor that is to be covered."""

    main: MapFrame
    inset: Inset | None
    region: Any
    pixel: float
    """The length of floor that a pixel covers."""

    @property
    def frame(self) -> MapFrame:
        return self.inset.frame if self.inset else self.main

    def to_floor(self, places: Floats) -> Floats:
        """From the world square (N x 2)."""
        lon, lat = to_degrees(places)
        projection = self.frame.projection
        lon = np.clip(lon, projection.lon0 - _HALF_TURN, projection.lon0 + _HALF_TURN)
        km = np.column_stack(projection.forward(lon, lat))
        return on_floor(self.main, self.inset.drawn(km) if self.inset else km)

    def from_floor(self, places: Floats) -> Floats:
        """To the world square, within half a turn of the map's middle. NaN off the globe."""
        km = places * span_of(self.main) + self.main.bounds[:2]
        if self.inset:
            km = (km - self.inset.corner) / self.inset.scale + self.inset.frame.bounds[:2]
        projection = self.frame.projection
        lon, lat = projection.inverse(km[..., 0], km[..., 1])
        turn = lon - projection.lon0
        return to_square(projection.lon0 + np.where(np.abs(turn) > 180, wrap(turn), turn), lat)

    @cached_property
    def zoom(self) -> float:
        """The level, not always whole, whose tiles would be `NOMINAL_SIDE` pixels wide here."""
        steps = np.array([[0, 0], [self.pixel, 0], [0, self.pixel]]) / 16
        here, east, north = self.from_floor(self._samples + steps[:, None])
        (a, b), (c, d) = (east - here).T, (north - here).T
        areas = np.abs(a * d - b * c)
        areas = areas[areas > 0]
        return -math.log2(16 * math.sqrt(np.median(areas)) * NOMINAL_SIDE) if len(areas) else 0.0

    @cached_property
    def window(self) -> Box | None:
        """A box of the world square that holds the region, and ends at the projection's seam."""
        rim = shapely.segmentize(self.region.boundary, self.region.length / 400)
        places = self.from_floor(np.concatenate([self._samples, shapely.get_coordinates(rim)]))
        places = places[np.isfinite(places).all(axis=1)]
        if not len(places):
            return None
        low, high = places.min(axis=0), places.max(axis=0)
        (x0, y0), (x1, y1) = low - 0.01 * (high - low), high + 0.01 * (high - low)
        middle = self.frame.projection.lon0 / 360 + 0.5
        for pole in (-1.0, 2.0):
            if shapely.intersects_xy(self.region, *self.to_floor(np.array([[middle, pole]])).T)[0]:
                x0, y0, x1, y1 = middle - 1, min(y0, pole), middle + 1, max(y1, pole)
        top = float(to_square(np.array(0.0), np.array(min(self.frame.projection.top, TOP)))[1])
        return overlap((x0, y0, x1, y1), (middle - 0.5, max(top, 0), middle + 0.5, min(1 - top, 1)))

    def span_at(self, level: int) -> tuple[range, range]:
        """The columns and rows of the tiles that meet the window."""
        assert self.window
        x0, y0, x1, y1 = (side * 2**level for side in self.window)
        return range(math.floor(x0), math.ceil(x1)), range(math.floor(y0), math.ceil(y1))

    def count_at(self, level: int) -> int:
        return math.prod(map(len, self.span_at(level)))

    def tiles_at(self, level: int) -> list[TileId]:
        """Those that meet the region, from its middle outward."""
        columns, rows = self.span_at(level)
        tiles = [TileId(level, x, y) for y in rows for x in columns]
        shapes = np.array([self.footprint(tile) for tile in tiles])
        away = shapely.distance(shapes, self.region.centroid)
        meets = shapely.intersects(self.region, shapes)
        return [tiles[at] for at in np.argsort(away, kind="stable") if meets[at]]

    def footprint(self, tile: TileId) -> Any:
        """A convex shape on the floor that holds a tile."""
        assert self.window
        x0, y0, x1, y1 = overlap(tile.box, self.window) or tile.box
        across, down = np.meshgrid(np.linspace(x0, x1, 9), np.linspace(y0, y1, 9))
        places = self.to_floor(np.column_stack([across.ravel(), down.ravel()]))
        places = places[np.isfinite(places).all(axis=1)]
        return shapely.LineString(places).convex_hull if len(places) > 1 else shapely.Polygon()

    @cached_property
    def _samples(self) -> Floats:
        u0, v0, u1, v1 = self.region.bounds
        shares = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
        u, v = np.meshgrid(u0 + shares * (u1 - u0), v0 + shares * (v1 - v0))
        inside = shapely.contains_xy(self.region, u, v)
        sure = shapely.get_coordinates(self.region.representative_point())
        return np.concatenate([np.column_stack([u[inside], v[inside]]), sure])


def outlines_of(plane: Plane) -> list[Any]:
    """The polygons on the floor of the whole map, and then of each inset."""
    boxes = (on_floor(plane.frame, np.reshape(inset.box, (2, 2))) for inset in plane.insets)
    whole = shapely.Polygon(on_floor(plane.frame, clipping.outline(plane.frame)))
    return [whole, *(shapely.box(*box.ravel()) for box in boxes)]


def panes_of(plane: Plane, sight: Sight) -> list[Pane]:
    whole, *boxes = outlines_of(plane)
    regions = [whole.difference(shapely.union_all(boxes)), *boxes]
    panes = []
    for inset, region in zip([None, *plane.insets], regions, strict=True):
        seen = region.intersection(shapely.box(*sight.box))
        if seen.area > sight.pixel**2:
            parts = [part for part in shapely.get_parts(seen) if part.area]
            shapely.prepare(seen := shapely.union_all(parts))
            panes.append(Pane(plane.frame, inset, seen, sight.pixel))
    return [pane for pane in panes if pane.window]
