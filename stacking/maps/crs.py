"""Coordinate systems other than our own, by way of pyproj. It is imported only when one is used."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from stacking.errors import DataError
from stacking.maps.projections import RADIUS, Floats, MapProjection, wrap

_NICKNAMES = {"mercator": "merc", "robinson": "robin", "mollweide": "moll", "plate-carree": "eqc"}
_MERCATOR_TOP = 85.06


def to_degrees(x: Floats, y: Floats, crs: Any) -> tuple[Floats, Floats]:
    """Longitudes and latitudes, which are not finite where the system has no such place."""
    return _run(_transformer(_system(crs, "crs")), x, y, "INVERSE")


def from_degrees(lon: Floats, lat: Floats, crs: Any) -> tuple[Floats, Floats]:
    return _run(_transformer(_system(crs, "crs")), lon, lat, "FORWARD")


@dataclass(frozen=True)
class Foreign(MapProjection):
    """A projected system, moved and scaled so that a unit is a true km at the data's middle."""

    system: Any = field(repr=False)
    title: str
    x0: float = 0.0
    unit: float = 1.0

    @property
    def name(self) -> str:  # type: ignore[override]
        return self.title

    @property
    def top(self) -> float:
        method = self.system.coordinate_operation
        plain = method and "Mercator" in method.method_name
        turned = plain and any(word in method.method_name for word in ("Transverse", "Oblique"))
        return _MERCATOR_TOP if plain and not turned else 90.0

    def _project(self, lon: Floats, lat: Floats, x: Floats, y: Floats) -> None:
        east, north = _run(_transformer(self.system), lon, lat, "FORWARD")
        known = np.isfinite(east) & np.isfinite(north) & (np.abs(lat) <= self.top + 1e-9)
        x[:] = np.where(known, east - self.x0, np.nan) / self.unit
        y[:] = np.where(known, north, np.nan) / self.unit

    def _unproject(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        east, north = x * RADIUS * self.unit + self.x0, y * RADIUS * self.unit
        lon, lat = _run(_transformer(self.system), east, north, "INVERSE")
        # Past the edge of the globe, many projections wrap round instead of failing.
        again = _run(_transformer(self.system), lon, lat, "FORWARD")
        true = np.hypot(again[0] - east, again[1] - north) < self.unit
        return np.radians(wrap(lon - self.lon0)), np.where(true, np.radians(lat), np.nan)


def foreign(given: Any, lon: float, lat: float) -> Foreign:
    """The projection that a nickname or a CRS stands for, for data round a place."""
    nickname = _NICKNAMES.get(given.lower()) if isinstance(given, str) else None
    system = _system(
        f"+proj={nickname} +lon_0={round(lon)} +datum=WGS84" if nickname else given, "projection"
    )
    if not system.is_projected:
        raise DataError(
            f'projection: {given!r} is not projected. For plain degrees, use "plate-carree".'
        )
    method = system.coordinate_operation
    meridians = (p for p in (method.params if method else ()) if p.name.startswith("Longitude"))
    lon0 = next((math.degrees(p.value * p.unit_conversion_factor) for p in meridians), 0.0)
    title = system.name if system.name != "unknown" or not method else method.method_name
    raw = Foreign(round(lon0, 9), system, given.title() if nickname else title)
    step, lat = 1e-3, min(max(lat, -89.0), 89.0)
    x, y = raw.forward([lon, lon + step, lon, raw.lon0], [lat, lat, lat + step, lat])
    area = abs((x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]))
    if not area > 0:
        raise DataError(f"projection: {given!r} cannot show the place where the rows are.")
    unit = math.sqrt(area / math.cos(math.radians(lat))) / (RADIUS * math.radians(step))
    return replace(raw, x0=float(np.nan_to_num(x[3])), unit=unit)


def _system(given: Any, keyword: str) -> Any:
    import pyproj

    try:
        return pyproj.CRS.from_user_input(given)
    except pyproj.exceptions.CRSError:
        names = ", ".join(["equal-earth", "albers", "azimuthal", *_NICKNAMES])
        more = f", or one of {names}" if keyword == "projection" else ""
        raise DataError(
            f"{keyword}: {given!r} is not a known coordinate system. "
            f'Give a code such as "EPSG:27700", a PROJ string or WKT{more}.'
        ) from None


@lru_cache(maxsize=16)
def _transformer(system: Any) -> Any:
    import pyproj

    # Otherwise PROJ_NETWORK in the environment would have datum grids fetched.
    pyproj.network.set_network_enabled(False)
    try:
        return pyproj.Transformer.from_crs("EPSG:4326", system, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise DataError(f"{system.name!r} cannot be turned into longitude and latitude.") from None


def _run(transformer: Any, x: Floats, y: Floats, direction: str) -> tuple[Floats, Floats]:
    # pyproj takes an array of one value for a scalar, so a spare value goes along.
    u, v = np.append(x, np.nan), np.append(y, np.nan)
    transformer.transform(u, v, direction=direction, inplace=True)
    return u[:-1].reshape(np.shape(x)), v[:-1].reshape(np.shape(y))
