"""The bundled towns: which of them a map should name, and which a place is known by."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from stacking.maps.atlas import FOLDER
from stacking.maps.basemap import KM_PER_DEGREE, size_of
from stacking.maps.frame import Box, MapFrame
from stacking.maps.projections import Floats, wrap
from stacking.maps.regions import listed

CITIES = FOLDER / "cities.parquet"

_PEOPLE_PER_KM2 = 4000
"""In a city, which tells from its population how far it spreads."""
_GREATER = 4
"""A city is said as well as one of its parts or suburbs if it has this many times the people."""
_LARGEST_AREA = 250.0
"""Km across. A map wider than this is not of the surroundings of one town."""
_NEAR = 30.0
"""Km."""


@dataclass(frozen=True, eq=False)
class Towns:
    lon: Floats
    lat: Floats
    people: Floats
    table: Any

    def name(self, town: int) -> str:
        return self.table["name"][int(town)].as_py()

    def country(self, town: int) -> str:
        return _countries().get(self.table["country"][int(town)].as_py(), "")

    def within(self, window: Box) -> np.ndarray:
        west, south, east, north = window
        found = np.flatnonzero((self.lat >= south) & (self.lat <= north))
        return found if east - west >= 360 else found[(self.lon[found] - west) % 360 <= east - west]

    def around(self, lon: float, lat: float, km: float) -> tuple[np.ndarray, Floats]:
        """Those within some km of a place, and how far off they are."""
        found = np.flatnonzero(np.abs(self.lat - lat) <= km / KM_PER_DEGREE)
        east = wrap(self.lon[found] - lon) * np.cos(np.radians((self.lat[found] + lat) / 2))
        apart = np.hypot(east, self.lat[found] - lat) * KM_PER_DEGREE
        return found[apart <= km], apart[apart <= km]

    def spread(self, found: np.ndarray) -> Floats:
        """The km from their middles to their edges."""
        return np.sqrt(self.people[found] / (np.pi * _PEOPLE_PER_KM2))


@cache
def towns() -> Towns:
    import pyarrow.parquet as pq

    table = pq.ParquetFile(CITIES).read()
    lon, lat = (table[name].to_numpy() / 1e5 for name in ("lon_e5", "lat_e5"))
    # The population of many small places is not known, and is given as none.
    return Towns(lon, lat, np.maximum(table["population"].to_numpy(), 200.0), table)


def town_at(lon: float, lat: float, radius: float) -> str:
    """The greatest town within `radius` km, or else "near" the nearest, if any is near."""
    known = towns()
    found, apart = known.around(lon, lat, max(2 * radius, _NEAR))
    if (covered := found[apart <= radius]).size:
        return known.name(covered[known.people[covered].argmax()])
    return f"near {known.name(found[apart.argmin()])}" if len(found) else ""


def whereabouts(frame: MapFrame) -> str:
    """Such as "around Manchester, United Kingdom", for a map of a town and its surroundings."""
    size, (x0, y0, x1, y1) = size_of(frame), frame.bounds
    if size > _LARGEST_AREA:
        return ""
    lon, lat = map(float, frame.projection.inverse((x0 + x1) / 2, (y0 + y1) / 2))
    known = towns()
    found, apart = known.around(lon, lat, size / 2 + _NEAR)
    if not len(found):
        return ""
    people = known.people[found]
    best = (np.log(people) - 2 * (apart / (size / 2 + 0.5)) ** 2).argmax()
    shown = apart[best] < size / 2 + known.spread(found)[best]
    words = [f"{'around' if shown else 'near'} {known.name(found[best])}"]
    cities = found[(people > _GREATER * people[best]) & (apart < known.spread(found))]
    if len(cities):
        city = cities[known.people[cities].argmax()]
        if known.country(city) == known.country(found[best]):
            words.append(f"near {known.name(city)}" if shown else known.name(city))
    return ", ".join(filter(None, dict.fromkeys([*words, known.country(found[best])])))


@cache
def _countries() -> dict[str, str]:
    return {row["alpha2"]: row["name"] for row in listed("countries")}
