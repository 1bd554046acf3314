"""A map of the bulk of the rows, with the strays just off its edge."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from stacking.blocks import rows_where
from stacking.maps.crs import to_degrees
from stacking.maps.frame import MapFrame, fit_survey
from stacking.maps.projections import Azimuthal, Floats
from stacking.maps.survey import survey
from stacking.scales.strays import LEAST_GAIN

Bulk = tuple[tuple[float, float], ...]
"""The range to frame in each of the two columns of coordinates."""


@dataclass(frozen=True, eq=False)
class Strays:
    """The rows that are off a map, and their degrees."""

    rows: np.ndarray
    lon: Floats
    lat: Floats


def closer_frame(whole: MapFrame, bulk: Bulk, crs: Any, projection: Any) -> MapFrame | None:
    """A frame for the bulk, if that shows it far larger than the `whole` one does."""
    x, y = (each.ravel() for each in np.meshgrid(*(np.linspace(*ends, 25) for ends in bulk)))
    lon, lat = (x, y) if crs is None else to_degrees(x, y, crs)
    frame = fit_survey(survey(lon, lat, ("lon", "lat")), None, projection)
    return frame if _area(frame) * LEAST_GAIN**2 <= _area(whole) else None


def strays_of(frame: MapFrame, lon: Floats, lat: Floats, x: Floats, y: Floats) -> Strays:
    """The rows whose km are outside a frame, or that are too far off to have any."""
    x0, y0, x1, y1 = frame.bounds
    rows = rows_where(lambda x, y: ~((x >= x0) & (x <= x1) & (y >= y0) & (y <= y1)), x, y)
    rows = rows[~np.isnan(lon[rows])]
    return Strays(rows, lon[rows], lat[rows])


def off_the_edge(frame: MapFrame, lon: Floats, lat: Floats, margin: float) -> Floats:
    """Places (N x 2) that are `margin` km outside a frame, each in the direction of a stray."""
    low, high = np.reshape(frame.bounds, (2, 2))
    middle = (low + high) / 2
    from_middle = Azimuthal(*map(float, frame.projection.inverse(*middle)))
    way = np.column_stack(from_middle.forward(lon, lat))
    return middle + way / np.abs(way / ((high - low) / 2 + margin)).max(axis=1, keepdims=True)


def _area(frame: MapFrame) -> float:
    x0, y0, x1, y1 = frame.bounds
    return (x1 - x0) * (y1 - y0)
