"""Equal-area projections of a sphere, between degrees and kilometres.

Albers and Lambert follow Snyder, "Map Projections: A Working Manual"; Equal Earth follows
Šavrič, Patterson and Jenny. Only `forward` sees every row, so only it is compiled.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stacking.jit import in_chunks, inlined, kernel
from stacking.maps.trigonometry import arcsine, within_half_turn, within_right_angle

Floats = NDArray[np.float64]

RADIUS = 6371.0072  # km: the sphere with the area of WGS 84.

_RADIAN = math.pi / 180
_A1, _A2, _A3, _A4 = 1.340264, -0.081106, 0.000893, 0.003796
_M = math.sqrt(3) / 2
_SLACK = 1 + 1e-9  # Points on a map's very edge must survive rounding.


@dataclass(frozen=True)
class MapProjection(ABC):
    """A map whose central meridian `lon0` runs straight up at x = 0."""

    name: ClassVar[str]
    lon0: float

    @property
    def top(self) -> float:
        """The highest latitude that it can show."""
        return 90.0

    def forward(self, lon: ArrayLike, lat: ArrayLike) -> tuple[Floats, Floats]:
        """Degrees to km. A point that lacks either coordinate is NaN in both."""
        lon, lat = np.broadcast_arrays(np.asarray(lon, np.float64), np.asarray(lat, np.float64))
        lons, lats = read_only(lon), read_only(lat)
        x, y = np.empty(lon.size), np.empty(lon.size)
        in_chunks(lambda a, b: self._project(lons[a:b], lats[a:b], x[a:b], y[a:b]), lon.size)
        return x.reshape(lon.shape), y.reshape(lon.shape)

    def inverse(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        """Km to degrees, with longitudes in -180..180. NaN where there is no globe."""
        x, y = np.broadcast_arrays(np.asarray(x, np.float64), np.asarray(y, np.float64))
        with np.errstate(all="ignore"):
            turn, lat = self._unproject(x / RADIUS, y / RADIUS)
            on_globe = (np.abs(turn) <= math.pi * _SLACK) & np.isfinite(lat)
            lon = np.clip(np.degrees(turn), -180, 180) + self.lon0
            lon = np.where(np.abs(lon) > 180, wrap(lon), lon)
        return np.where(on_globe, lon, np.nan), np.where(on_globe, np.degrees(lat), np.nan)

    @abstractmethod
    def _project(self, lon: Floats, lat: Floats, x: Floats, y: Floats) -> None:
        """Fill `x` and `y`."""

    @abstractmethod
    def _unproject(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """From the unit sphere's map to radians east of `lon0` and north of the equator."""


@dataclass(frozen=True)
class EqualEarth(MapProjection):
    name = "Equal Earth"

    def _project(self, lon: Floats, lat: Floats, x: Floats, y: Floats) -> None:
        _equal_earth(lon, lat, float(self.lon0), x, y)

    def _unproject(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        theta = np.clip(y / _A1, -1.1, 1.1)
        for _ in range(6):
            t2 = theta * theta
            slope = _A1 + 3 * _A2 * t2 + t2**3 * (7 * _A3 + 9 * _A4 * t2)
            theta = theta - (theta * (_A1 + _A2 * t2 + t2**3 * (_A3 + _A4 * t2)) - y) / slope
        lat = np.where(np.abs(theta) < 1.1, _arcsin(np.sin(theta) / _M), np.nan)
        return _M * x * slope / np.cos(theta), lat


@dataclass(frozen=True)
class Albers(MapProjection):
    name = "Albers equal-area conic"
    lat0: float
    parallels: tuple[float, float]

    def _cone(self) -> tuple[float, float, float]:
        """Snyder's n, C and rho0."""
        first, second = (math.sin(lat * _RADIAN) for lat in self.parallels)
        n, c = (first + second) / 2, 1 + first * second
        return n, c, math.sqrt(c - 2 * n * math.sin(self.lat0 * _RADIAN)) / n

    def _project(self, lon: Floats, lat: Floats, x: Floats, y: Floats) -> None:
        _albers(lon, lat, float(self.lon0), *self._cone(), x, y)

    def _unproject(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        n, c, rho0 = self._cone()
        across, down = x * n, (rho0 - y) * n
        return np.arctan2(across, down) / n, _arcsin((c - across**2 - down**2) / (2 * n))


@dataclass(frozen=True)
class Azimuthal(MapProjection):
    name = "Lambert azimuthal equal-area"
    lat0: float

    def _project(self, lon: Floats, lat: Floats, x: Floats, y: Floats) -> None:
        _azimuthal(lon, lat, float(self.lon0), float(self.lat0), x, y)

    def _unproject(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        sin0, cos0 = math.sin(self.lat0 * _RADIAN), math.cos(self.lat0 * _RADIAN)
        rho2 = x * x + y * y
        shrink, toward = np.sqrt(1 - rho2 / 4), 1 - rho2 / 2
        east, north = x * shrink, y * shrink
        out, up = toward * cos0 - north * sin0, toward * sin0 + north * cos0
        return np.arctan2(east, out), np.arctan2(up, np.hypot(east, out))


def wrap(lon: ArrayLike) -> Floats:
    """The same longitudes in -180..180."""
    return (np.asarray(lon, np.float64) + 180) % 360 - 180


def read_only(values: Floats) -> Floats:
    """A flat read-only view, so that a kernel is compiled once for both kinds of array."""
    view = values.reshape(-1).view()
    view.flags.writeable = False
    return view


def _arcsin(sine: Floats) -> Floats:
    return np.where(np.abs(sine) <= _SLACK, np.arcsin(np.clip(sine, -1, 1)), np.nan)


@inlined
def _radians(lon: float, lat: float, lon0: float) -> tuple[float, float]:
    """East of the central meridian, and north. Both are NaN unless both degrees are finite.

    Each edge of the map keeps its own side.
    """
    degrees, spoilt = lon - lon0, 0 * (lon + lat)
    turns = np.rint(degrees * (1 / 360)) if abs(degrees) > 180 else 0.0
    return (degrees - 360 * turns) * _RADIAN + spoilt, lat * _RADIAN + spoilt


@kernel
def _equal_earth(lon: Floats, lat: Floats, lon0: float, x: Floats, y: Floats) -> None:
    """Three short loops take far less time than one long one, in which each step waits its turn."""
    for row in range(len(lon)):
        x[row], phi = _radians(lon[row], lat[row], lon0)
        y[row] = _M * within_right_angle(phi)[0]
    for row in range(len(lon)):
        cosine = math.sqrt(1 - y[row] * y[row])
        x[row], y[row] = x[row] * cosine, arcsine(y[row], cosine)
    for row in range(len(lon)):
        theta = y[row]
        t2 = theta * theta
        t6 = t2 * t2 * t2
        slope = _A1 + 3 * _A2 * t2 + t6 * (7 * _A3 + 9 * _A4 * t2)
        x[row] = RADIUS * x[row] / (_M * slope)
        y[row] = RADIUS * theta * (_A1 + _A2 * t2 + t6 * (_A3 + _A4 * t2))


@kernel
def _albers(
    lon: Floats, lat: Floats, lon0: float, n: float, c: float, rho0: float, x: Floats, y: Floats
) -> None:
    scale = RADIUS / n
    for row in range(len(lon)):
        turn, phi = _radians(lon[row], lat[row], lon0)
        squared = c - 2 * n * within_right_angle(phi)[0]
        rho = scale * math.sqrt(0.0 if squared < 0 else squared)
        sine, cosine = within_half_turn(n * turn)
        x[row] = rho * sine
        y[row] = RADIUS * rho0 - rho * cosine


@kernel
def _azimuthal(lon: Floats, lat: Floats, lon0: float, lat0: float, x: Floats, y: Floats) -> None:
    sin0, cos0 = within_right_angle(lat0 * _RADIAN)
    for row in range(len(lon)):
        turn, phi = _radians(lon[row], lat[row], lon0)
        (up, ring), (sine, cosine) = within_right_angle(phi), within_half_turn(turn)
        east, out = ring * sine, ring * cosine
        near = 1 + sin0 * up + cos0 * out
        # The antipode is the whole rim, so any point of the rim will do.
        opposite, scale = near < 1e-12, RADIUS * np.sqrt(2 / near)
        x[row] = 0.0 if opposite else scale * east
        y[row] = -2 * RADIUS if opposite else scale * (cos0 * up - sin0 * out)
