"""Lengths on a map: the default size of a dot, the words for any size, and the scale in view."""

import numpy as np

from stacking.algorithms.dots import default_size
from stacking.engine.building.sizes import chosen_share
from stacking.engine.options import Spec
from stacking.engine.source import Source
from stacking.maps.distances import distance_text
from stacking.maps.frame import MapFrame
from stacking.maps.insets import Plane
from stacking.maps.places import Named, Places
from stacking.maps.projections import RADIUS
from stacking.maps.terrain import span_of
from stacking.scene.sight import Sight

_STOUT = 0.015
"""About 8 pixels: neither weights nor repeats of a region make a tower thinner than this."""
_FIRST_WIDEST_IN_REGIONS = 0.04
_STEP = 1e-4
_WAYS = np.array([[1, 0], [1, 1], [0, 1], [-1, 1]])
_SCALE_ERROR = 0.1


def default_size_on_map(source: Source, places: Places) -> float:
    """The usual size for the count, kept within what suits the number of places.

    A few dots must leave the ground to be seen. And a heavy row is still at one place, so weights
    add no detail for a thin tower to resolve.
    """
    usual = first = default_size(source.cases(), 2)
    count = max(source.backend.cases(None, source.omitted), 1)
    if isinstance(places, Named):
        count = max(source.step(_regions_used, places), 1)
        first = min(usual, _FIRST_WIDEST_IN_REGIONS)
    widest = min(0.055 / count**0.125, default_size(count, 2))
    thinnest = max(0.7 * widest, _STOUT)
    return chosen_share(source, "size", min(max(usual, thinnest), widest), first)


def dot_phrase(spec: Spec, frame: MapFrame, km: float) -> str:
    """The width of a dot for the caption, with where that is true if the map has no one scale."""
    stated = isinstance(spec.size, str)
    phrase = f"a dot spans {distance_text(km, 4 if stated else 2)}"
    # On the equal-area maps that are fitted by default, a dot covers the same ground anywhere.
    chosen, mercator = stated or spec.projection is not None, frame.projection.top < 90
    if not (mercator or (chosen and not frame.has_one_scale)):
        return phrase
    if latitude := frame.truest_latitude():
        return f"{phrase} at {abs(latitude)}°{'N' if latitude > 0 else 'S'}"
    return f"{phrase} at the equator"


def metric_in(sight: Sight, plane: Plane) -> tuple[tuple[float, float], ...] | None:
    """The km east and north in a unit of u, and in one of v, if they are much the same all over
    a sight. A world map that has no one scale does have one for a region."""
    corners, frame = np.array(sight.corners), plane.frame
    metrics = []
    for place in (corners.mean(axis=0), *corners):
        km = frame.bounds[:2] + (place + _STEP * np.array([[0, 0], [1, 0], [0, 1]])) * span_of(
            frame
        )
        own = frame
        for inset in plane.insets:
            if (km[0] >= inset.box[:2]).all() and (km[0] <= inset.box[2:]).all():
                own, km = inset.frame, (km - inset.corner) / inset.scale + inset.frame.bounds[:2]
                break
        lon, lat = np.radians(own.projection.inverse(*km.T))
        east = (lon[1:] - lon[0] + np.pi) % (2 * np.pi) - np.pi
        metrics.append(np.column_stack([east * np.cos(lat[0]), lat[1:] - lat[0]]) * RADIUS / _STEP)
    lengths = np.linalg.norm(_WAYS @ np.array(metrics), axis=-1)
    if not (np.abs(lengths / lengths[0] - 1) < _SCALE_ERROR).all():
        return None
    return tuple((east, north) for east, north in metrics[0].tolist())


def _regions_used(places: Named) -> int:
    return len(places.used)
