"""Where `limits` cut a map. Ground outside them is veiled, lest it be read as having no rows."""

from dataclasses import dataclass

import numpy as np

from stacking.maps import clipping
from stacking.maps.atlas import Shapes
from stacking.maps.basemap import Ground
from stacking.maps.frame import MapFrame
from stacking.maps.projections import Floats, wrap

_STEPS = 64
"""Along each side, which a projection may bend."""


@dataclass(frozen=True)
class Cut:
    """Degrees. `east` is beyond `west`, and so may pass 180."""

    west: float
    east: float
    south: float
    north: float

    @classmethod
    def of(cls, limits: tuple, frame: MapFrame) -> "Cut | None":
        """`limits` are for lon and for lat. A side that is not given cuts nothing."""
        (west, east), (south, north) = (pair or (None, None) for pair in limits)
        lon0 = frame.projection.lon0
        west = lon0 - 180 if west is None else float(west)
        east = lon0 + 180 if east is None else float(east)
        span = (east - west) % 360 or 360
        south, north = -90 if south is None else float(south), 90 if north is None else float(north)
        if span == 360 and (south, north) == (-90, 90):
            return None
        return cls(float(wrap(west)), float(wrap(west)) + span, south, north)

    def veil(self, land: Ground, frame: MapFrame) -> tuple[Floats, Floats]:
        """The triangles of all the ground outside the limits, and those of its land."""
        import shapely

        inside = self._inside(frame)
        sea, dry = (
            clipping.triangles(clipping.without(polygons, inside))
            for polygons in (shapely.polygons([land.outline]), land.polygons)
        )
        return sea, dry

    def outline(self, frame: MapFrame) -> list[Floats]:
        import shapely

        west, south, east, north = clipping.window(frame)
        lines = [
            shapely.LineString([(low, lat), (high, lat)])
            for lat in (self.south, self.north)
            for low, high in self._spans()
            if abs(lat) < 90
        ]
        if self.east - self.west < 360:
            meridians = wrap([self.west, self.east])
            lines += [shapely.LineString([(x, self.south), (x, self.north)]) for x in meridians]
        step = max(east - west, north - south) / _STEPS
        near = clipping.near(np.array(lines, object), frame)
        return clipping.polylines(clipping.project_lines(shapely.segmentize(near, step), frame))

    def _spans(self) -> list[tuple[float, float]]:
        if self.east <= 180:
            return [(self.west, self.east)]
        return [(self.west, 180), (-180, self.east - 360)]

    def _inside(self, frame: MapFrame) -> Shapes:
        import shapely

        west, south, east, north = clipping.window(frame)
        boxes = [shapely.box(low, self.south, high, self.north) for low, high in self._spans()]
        near = clipping.near(np.array(boxes, object), frame)
        step = max(east - west, north - south) / _STEPS
        return clipping.project_polygons(shapely.segmentize(near, step), frame)
