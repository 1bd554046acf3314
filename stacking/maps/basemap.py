"""The ground under a map's towers: which outlines to show, and in how much detail."""

from dataclasses import dataclass, field, replace

import numpy as np

from stacking.errors import DataError
from stacking.maps import clipping
from stacking.maps.atlas import Shapes, layer
from stacking.maps.frame import MapFrame
from stacking.maps.graticule import Label, graticule
from stacking.maps.projections import Floats
from stacking.maps.supplied import Boundaries

BASEMAPS = ("auto", "countries", "states", "counties", "none")

# Lengths are of the frame's longer side, in km.
_CITY = 100.0  # The outlines stray by a few km, which below this would put towns in the sea.
_COUNTIES = 1_500.0
_COARSE = 14_000.0

_DETAIL = 1 / 2000
_MOST_SEGMENTS = 8_000
_US_SHARE = 1 / 3  # Of the land. A frame that reaches Alaska holds as much of Canada as of the US.


@dataclass(frozen=True, eq=False)
class Ground:
    """Everything is in km and inside `outline`. Draw `land` over `sea`, then the lines."""

    outline: Floats
    sea: Floats
    land: Floats
    graticule: list[Floats]
    graticule_labels: list[Label]
    coasts: list[Floats] = field(default_factory=list)
    borders: list[Floats] = field(default_factory=list)
    minor_borders: list[Floats] = field(default_factory=list)
    credit: str = ""


def ground(frame: MapFrame, basemap: str | Boundaries | None = "auto") -> Ground:
    """Build the ground for a frame. With no basemap it is all plain land under a graticule."""
    named = isinstance(basemap, str) and basemap in BASEMAPS
    if not (named or isinstance(basemap, Boundaries | None)):
        raise DataError(f"There is no basemap {basemap!r}. Choose from: {', '.join(BASEMAPS)}.")
    x0, y0, x1, y1 = frame.bounds
    size = max(x1 - x0, y1 - y0)
    edge = clipping.outline(frame)
    fan = np.stack([np.broadcast_to(edge[0], edge[2:-1].shape), edge[1:-2], edge[2:-1]], axis=1)
    plain = Ground(edge, fan, fan, *graticule(frame, size * _DETAIL))
    if basemap in (None, "none") or (basemap == "auto" and size < _CITY):
        return plain
    if isinstance(basemap, Boundaries):
        return _own(plain, frame, basemap, size * _DETAIL / 2)

    coarse = size > _COARSE and basemap in ("auto", "countries")
    countries = "countries-110m" if coarse else "countries-50m"
    land = clipping.project_polygons(layer(countries, "land"), frame)
    if basemap == "auto":
        if coarse or not _is_mostly_us(frame, land):
            basemap = "countries"
        else:
            basemap = "counties" if x1 - x0 < _COUNTIES else "states"

    borders = layer(countries, "borders")
    if basemap != "countries":
        borders = np.concatenate([borders, layer("states", "borders")])
    borders = clipping.project_lines(borders, frame)
    spare = _MOST_SEGMENTS - sum(len(line) - 1 for line in plain.graticule)
    land, borders, tolerance = _simplify(land, borders, size * _DETAIL, spare)
    land = clipping.clip_polygons(land, frame)
    # Only a world map's edge is curved, and so moved by simplifying.
    slack = tolerance if frame.is_world else size * 1e-9
    return replace(
        plain,
        land=clipping.triangles(land),
        coasts=clipping.shores(land, edge, slack),
        borders=clipping.polylines(borders),
        minor_borders=_county_borders(frame, tolerance) if basemap == "counties" else [],
        credit="Natural Earth, US Census Bureau" if basemap != "countries" else "Natural Earth",
    )


def _own(plain: Ground, frame: MapFrame, boundaries: Boundaries, tolerance: float) -> Ground:
    """The user's polygons are the land. Their edges, and any lines such as streets, are drawn."""
    import shapely

    polygons, lines = clipping.parts_of(boundaries.shapes)
    edges = np.concatenate([clipping.parts_of(shapely.boundary(polygons))[1], lines])
    edges = shapely.simplify(clipping.project_lines(edges, frame), tolerance)
    land = clipping.simplify_polygons(clipping.project_polygons(polygons, frame), tolerance)
    filled = clipping.triangles(clipping.clip_polygons(land, frame))
    return replace(
        plain, land=filled if len(polygons) else plain.land, coasts=clipping.polylines(edges)
    )


def _is_mostly_us(frame: MapFrame, land: Shapes) -> bool:
    import shapely

    us = clipping.project_polygons(layer("states", "land"), frame)
    return bool(shapely.area(us).sum() > _US_SHARE * shapely.area(land).sum())


def _simplify(
    land: Shapes, borders: Shapes, tolerance: float, budget: int
) -> tuple[Shapes, Shapes, float]:
    """Coarsen from `tolerance` until the segments fit the budget, or it would begin to show."""
    import shapely

    for factor in (1.0, 1.4, 2.0, 2.8):
        shapes = clipping.simplify_polygons(land, tolerance * factor)
        lines = shapely.simplify(borders, tolerance * factor, preserve_topology=False)
        points = shapely.get_num_coordinates(np.concatenate([shapes, lines]))
        if points.sum() - len(points) < budget:
            break
    return shapes, lines, tolerance * factor


def _county_borders(frame: MapFrame, tolerance: float) -> list[Floats]:
    import shapely

    lines = clipping.project_lines(layer("counties", "borders"), frame)
    return clipping.polylines(shapely.simplify(lines, tolerance, preserve_topology=False))
