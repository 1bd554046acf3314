"""Longitudes and latitudes to kilometres on an equal-area map, and the ground drawn under them.

columns -> find_coordinates -> fit_map -> MapFrame -> ground -> triangles and polylines
"""

from stacking.maps.basemap import BASEMAPS, Ground, ground
from stacking.maps.columns import find_coordinates
from stacking.maps.frame import MapFrame, fit_map
from stacking.maps.projections import MapProjection

__all__ = [
    "BASEMAPS",
    "Ground",
    "MapFrame",
    "MapProjection",
    "find_coordinates",
    "fit_map",
    "ground",
]
