"""Choose the projection and the rectangle of ground that suit a set of points."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from stacking.errors import DataError
from stacking.maps.crs import foreign
from stacking.maps.projections import (
    RADIUS,
    Albers,
    Azimuthal,
    EqualEarth,
    Floats,
    MapProjection,
    wrap,
)
from stacking.maps.survey import Survey, survey

Box = tuple[float, float, float, float]

_MARGIN = 0.06
_TALLEST, _WIDEST = 1 / 1.3, 2.4
_LONE_POINT = 500.0  # km: enough to show what country the point is in.
_SMALLEST = 0.01  # km
_FARTHEST = 1.75 * RADIUS  # Shapes smear beyond this on an azimuthal map.
_SCALE_ERROR = 0.1
_PACIFIC = 150.0  # Puts the cut through the Atlantic.


@dataclass(frozen=True)
class MapFrame:
    """A projection, and the ground to draw on it as (x0, y0, x1, y1) in km."""

    projection: MapProjection
    bounds: Box
    is_world: bool = False

    @property
    def has_one_scale(self) -> bool:
        """Whether a km is much the same length everywhere and every way, as a scale bar claims."""
        if self.is_world:
            return False
        x0, y0, x1, y1 = self.bounds
        x, y = (np.linspace(*ends, 3) for ends in ((x0, x1), (y0, y1)))
        return bool((np.abs(self._scales(x[:, None], y[None, :]) - 1) < _SCALE_ERROR).all())

    def truest_latitude(self) -> int:
        """Where, up the middle of the map, a dot has its true area and most nearly its shape."""
        x0, y0, x1, y1 = self.bounds
        x, y = np.full(721, (x0 + x1) / 2), np.linspace(y1, y0, 721)
        scales = np.nan_to_num(self._scales(x, y))
        area, shape = np.abs(scales[:, 0] * scales[:, 2] - 1), np.abs(scales - 1).max(axis=1)
        best = (10 * area + shape).round(6).argmin()
        return round(float(self.projection.inverse(x[best], y[best])[1]))

    def _scales(self, x: Floats, y: Floats) -> Floats:
        """The lengths on the ground of a km from some places on the map, in four directions."""
        x, y, step = x[..., None], y[..., None], (self.bounds[2] - self.bounds[0]) / 1000
        turns = np.radians([0, 45, 90, 135])
        here = np.radians(self.projection.inverse(x, y))
        there = np.radians(
            self.projection.inverse(x + step * np.cos(turns), y + step * np.sin(turns))
        )
        across, up = np.sin((there - here) / 2) ** 2
        true = 2 * RADIUS * np.sqrt(up + across * np.cos(here[1]) * np.cos(there[1]))
        return true / step

    def rim(self, steps: int = 128) -> tuple[Floats, Floats]:
        """Longitudes and latitudes of points all round the rectangle."""
        x0, y0, x1, y1 = self.bounds
        along = np.linspace(0, 4, 4 * steps + 1)
        return self.projection.inverse(
            np.interp(along, range(5), [x0, x1, x1, x0, x0]),
            np.interp(along, range(5), [y0, y0, y1, y1, y0]),
        )

    def holds(self, lon: float, lat: float) -> bool:
        x0, y0, x1, y1 = self.bounds
        x, y = self.projection.forward(lon, lat)
        return bool(x0 <= x <= x1 and y0 <= y <= y1)


def fit_map(
    lon: Floats, lat: Floats, *, names: tuple[str, str], limits: Box | None = None
) -> MapFrame:
    """Check the coordinates and frame them, or frame `limits` = (west, east, south, north).

    Limits with west > east run across the 180th meridian.
    """
    return fit_survey(survey(lon, lat, names), limits)


def fit_survey(cells: Survey, limits: Box | None = None, projection: Any = None) -> MapFrame:
    if limits is not None:
        return _fit_limits(limits, projection)
    if not len(cells.counts):
        return _world(EqualEarth(0.0))
    west, span = _longitude_range(cells)
    lons = np.concatenate([cells.west, cells.west, cells.east, cells.east])
    lats = np.concatenate([cells.south, cells.north, cells.south, cells.north])
    lon0 = _PACIFIC if _is_pacific(cells, west, span) else 0.0
    if projection is not None:
        return _as_asked(projection, lons, lats, west, span, _MARGIN, lon0)
    return _region(lons, lats, west, span, _MARGIN) or _world(EqualEarth(lon0))


def _as_asked(
    given: Any, lon: Floats, lat: Floats, west: float, span: float, margin: float, lon0: float
) -> MapFrame:
    """A frame in the user's projection. `lon0` is the meridian for a map of the whole world."""
    south, north = float(lat.min()), float(lat.max())
    lat0, inset = (south + north) / 2, (north - south) / 6
    wide = _region(lon, lat, west, span, margin) is None
    lon0 = lon0 if wide else float(wrap(west + span / 2))
    own: dict[str, MapProjection] = {
        "equal-earth": EqualEarth(lon0),
        "albers": Albers(lon0, lat0, (south + inset, north - inset + 1e-3)),
        "azimuthal": Azimuthal(lon0, lat0),
    }
    projection = own.get(str(given).lower()) or foreign(given, lon0, 0.0 if wide else lat0)
    x, y = projection.forward(projection.lon0 + np.array([[-180], [180]]), [-60, 0, 60])
    upright = np.allclose(x, -x[::-1, ::-1]) and np.allclose(y, -y[::-1, ::-1], atol=1e-6)
    upright = upright and x[1, 1] >= x[1, 0] > 0
    shown = np.isfinite(projection.forward(lon, lat)[0])
    if shown.any() and not (wide and upright):
        frame = _frame(projection, lon[shown], lat[shown], margin)
        if np.isfinite(frame.rim()[0]).all():
            return frame
    if upright:
        return _world(projection)
    raise DataError(f"projection: {given!r} cannot show all the ground that these rows cover.")


def _fit_limits(limits: Box, projection: Any) -> MapFrame:
    try:
        west, east, south, north = (float(limit) for limit in limits)
    except (TypeError, ValueError):
        raise DataError(
            f"A map's `limits` are four numbers (west, east, south, north), not {limits!r}."
        ) from None
    span = east - west if east >= west else east - west + 360
    if not (-90 <= south < north <= 90 and 0 < span <= 360 and max(abs(west), abs(east)) <= 360):
        raise DataError(
            "A map's `limits` are (west, east, south, north) in degrees, with west apart from "
            f"east and south below north, not {limits!r}."
        )
    lons, lats = np.meshgrid(np.linspace(west, west + span, 73), np.linspace(south, north, 37))
    lon0 = float(np.round(wrap(west + span / 2))) if span < 360 or west != -180 else 0.0
    if projection is not None:
        return _as_asked(projection, lons.ravel(), lats.ravel(), west, span, 0.0, lon0)
    return _region(lons.ravel(), lats.ravel(), west, span, 0.0) or _world(EqualEarth(lon0))


def _longitude_range(cells: Survey) -> tuple[float, float]:
    """The west end and length of the shortest arc that holds every longitude."""
    order = np.argsort(cells.west, kind="stable")
    starts, ends = cells.west[order], np.maximum.accumulate(cells.east[order])
    gaps = starts - np.append(ends[-1] - 360, ends[:-1])
    widest = int(np.argmax(gaps))
    return float(starts[widest]), float((ends[widest - 1] - starts[widest]) % 360)


def _is_pacific(cells: Survey, west: float, span: float) -> bool:
    """Whether nearly all cells lie on the Pacific side, and the usual cut would part them."""
    asian, american = np.count_nonzero(cells.west >= 95), np.count_nonzero(cells.east <= -65)
    total = len(cells.counts)
    if west + span > 180 and span <= 180 and west > _PACIFIC - 180:
        return True
    return bool(asian + american >= 0.95 * total and min(asian, american) >= 0.05 * total)


def _world(projection: MapProjection) -> MapFrame:
    x, y = projection.forward([projection.lon0 + 180, projection.lon0], [0, projection.top])
    return MapFrame(projection, (-float(x[0]), -float(y[1]), float(x[0]), float(y[1])), True)


def _region(lon: Floats, lat: Floats, west: float, span: float, margin: float) -> MapFrame | None:
    """A frame for part of the globe, or None if the points need all of it."""
    south, north = float(lat.min()), float(lat.max())
    lon0, lat0 = float(wrap(west + span / 2)), (south + north) / 2
    if span > 150 and (south >= 45 or north <= -40):
        projection = Azimuthal(0.0 if span > 180 else lon0, math.copysign(90, lat0))
    elif span > 180:
        return None
    else:
        across = span * math.cos(math.radians(lat0))
        if 20 <= abs(lat0) <= 60 and across >= max(15, 1.2 * (north - south)):
            inset = (north - south) / 6
            conic = _frame(Albers(lon0, lat0, (south + inset, north - inset)), lon, lat, margin)
            # The cone unrolls to a fan, and the rectangle must not reach past its edges.
            if np.isfinite(conic.rim()[0]).all() and not conic.holds(lon0, math.copysign(90, lat0)):
                return conic
        projection = Azimuthal(lon0, lat0)
    frame = _frame(projection, lon, lat, margin)
    x0, y0, x1, y1 = frame.bounds
    return frame if math.hypot(max(-x0, x1), max(-y0, y1)) <= _FARTHEST else None


def _frame(projection: MapProjection, lon: Floats, lat: Floats, margin: float) -> MapFrame:
    x, y = projection.forward(lon, lat)
    width, height = float(np.ptp(x)), float(np.ptp(y))
    if max(width, height) < 1e-9:
        width, height = 1.5 * _LONE_POINT, _LONE_POINT
    width, height = (max(side * (1 + 2 * margin), _SMALLEST) for side in (width, height))
    width, height = max(width, height * _TALLEST), max(height, width / _WIDEST)
    cx, cy = float(x.min() + x.max()) / 2, float(y.min() + y.max()) / 2
    return MapFrame(projection, (cx - width / 2, cy - height / 2, cx + width / 2, cy + height / 2))
