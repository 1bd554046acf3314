"""Whether two columns of numbers look like places on Earth, whatever they are called."""

from functools import cache
from typing import Any

import numpy as np

from stacking.maps.projections import Floats
from stacking.maps.towns import towns

_KM_PER_RADIAN = 6371.0
_TRIED = 1000
_LOCAL, _OFF_ORIGIN = 3.0, 10.0
"""Degrees: the most across a town's surroundings, and the least from 0, 0 for that to be odd."""
_NEAR_TOWN, _INHABITED = 15.0, 100.0
"""Km."""
_FEW, _ENOUGH = 5, 30
_WORLDWIDE = 40.0
"""Degrees. A few places that are so far apart are not all beside towns by chance."""
_CLOSER = 0.6


def look_like_places(lon: Floats, lat: Floats) -> bool:
    """Nearly any two small numbers are somewhere. Places are given finely, and keep to the land.

    Either they are a tight patch beside a town, or they are nearer to towns than they would be if
    they were moved.
    """
    known = (np.abs(lon) <= 180) & (np.abs(lat) <= 90) & ((lon != 0) | (lat != 0))
    if known.sum() < max(0.8 * np.isfinite(lon + lat).sum(), 2):
        return False
    step = known.sum() // _TRIED + 1
    lon, lat = lon[known][::step], lat[known][::step]
    if not (_has_decimals(lon, 2) and _has_decimals(lat, 2)):
        return False
    (west, south), (east, north) = np.quantile([lon, lat], [0.05, 0.95], axis=1)
    across, apart = max(east - west, north - south), np.median(_km_to_town(lon, lat))
    if across < _LOCAL and max(abs(west), abs(south)) > _OFF_ORIGIN and _has_decimals(lon, 3):
        return bool(apart < _NEAR_TOWN)
    if (places := len(np.unique(lon + 1j * lat))) < _ENOUGH:
        return bool(places >= _FEW and across > _WORLDWIDE and apart < _NEAR_TOWN)
    if apart > _INHABITED:
        return False
    shifts = across / 4 * np.exp(2j * np.pi * (np.arange(8) + 0.5) / 8)
    moved = [np.mean(np.log(_km_to_town(lon + s.real, lat + s.imag) + 1)) for s in shifts]
    return bool(np.mean(np.log(_km_to_town(lon, lat) + 1)) < min(moved) + np.log(_CLOSER) / 2)


def _has_decimals(values: Floats, places: int) -> bool:
    """Whether most of the values need at least so many."""
    scaled = values * 10 ** (places - 1)
    return bool(np.mean(np.abs(scaled - np.rint(scaled)) > 0.01) > 0.5)


def _km_to_town(lon: Floats, lat: Floats) -> Floats:
    return _tree().query(_on_sphere(lon, lat))[0] * _KM_PER_RADIAN


@cache
def _tree() -> Any:
    from scipy.spatial import cKDTree

    known = towns()
    return cKDTree(_on_sphere(known.lon, known.lat), balanced_tree=False)


def _on_sphere(lon: Floats, lat: Floats) -> Floats:
    east, north = np.radians(lon), np.radians(lat)
    return np.column_stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    )
