"""The names of the countries and towns that suit a part of a map."""

import math
from functools import cache

import numpy as np

from stacking.maps import clipping
from stacking.maps.insets import Inset
from stacking.maps.projections import Floats
from stacking.maps.regions import listed
from stacking.maps.terrain import Patch, on_floor
from stacking.maps.towns import towns
from stacking.scene.place_names import PlaceName

_TRIED, _OFFERED = 4000, 300
# Lengths are in pixels.
_CELL = 24
_APART = 30
"""A town nearer than this to a greater one would be taken for it, and is often a part of it."""
_OFF_INSETS = 70
"""A name of the mainland's that is nearer than this to an inset might be written on it."""
_COUNTRY_SIZES = (26, 1500)


def names_in(patches: list[Patch], insets: tuple[Inset, ...]) -> tuple[PlaceName, ...]:
    names: list[PlaceName] = []
    for patch in patches:
        own = _towns(patch) + ([] if patch.inset else _countries(patch))
        room = np.array([[-1], [1]]) * _OFF_INSETS * patch.pixel
        for inset in () if patch.inset else insets:
            (u0, v0), (u1, v1) = on_floor(patch.of, np.reshape(inset.box, (2, 2)) + room)
            own = [name for name in own if not (u0 <= name.at[0] <= u1 and v0 <= name.at[1] <= v1)]
        names += own
    return tuple(names)


def _towns(patch: Patch) -> list[PlaceName]:
    known = towns()
    found = known.within(clipping.window(patch.frame))
    if len(found) > _TRIED:
        found = found[known.people[found] >= np.partition(known.people[found], -_TRIED)[-_TRIED]]
    found = found[np.argsort(-known.people[found], kind="stable")]
    points, shown = _on(patch, known.lon[found], known.lat[found])
    found, points = found[shown], points[shown]
    # The cells stay where they are while the camera moves, and so do the towns that they pick.
    cells = np.floor(points / 2.0 ** math.floor(math.log2(_CELL * patch.pixel))) @ (1, 1j)
    firsts = np.sort(np.unique(cells, return_index=True)[1])[: 2 * _OFFERED]
    found, points = found[firsts], points[firsts]
    spots = points @ (1, 1j)
    alone = ~np.tril(np.abs(spots[:, None] - spots) < _APART * patch.pixel, -1).any(axis=1)
    return [
        PlaceName((u, v), known.name(town), "town", math.log10(known.people[town]))
        for town, (u, v) in zip(
            found[alone][:_OFFERED], patch.placed(points[alone]).tolist(), strict=False
        )
    ]


def _countries(patch: Patch) -> list[PlaceName]:
    names, (lon, lat, km) = _country_places()
    points, shown = _on(patch, lon, lat)
    shown &= (km >= _COUNTRY_SIZES[0] * patch.pixel) & (km <= _COUNTRY_SIZES[1] * patch.pixel)
    return [
        PlaceName((u, v), names[at], "country", 5 + math.log10(km[at]))
        for at, (u, v) in zip(
            np.flatnonzero(shown), patch.placed(points[shown]).tolist(), strict=True
        )
    ]


def _on(patch: Patch, lon: Floats, lat: Floats) -> tuple[Floats, np.ndarray]:
    """Places in the patch's km, and whether each is in it."""
    points, box = np.column_stack(patch.frame.projection.forward(lon, lat)), patch.frame.bounds
    return points, np.all((points >= box[:2]) & (points <= box[2:]), axis=1)


@cache
def _country_places() -> tuple[list[str], Floats]:
    """Their names, and rows of longitudes, latitudes and km across."""
    rows = listed("countries")
    places = [[float(row[field]) for row in rows] for field in ("lon", "lat", "km")]
    return [row["name"] for row in rows], np.array(places)
