"""The ground under a map's towers: which outlines to show, and in how much detail."""

from dataclasses import dataclass, field, replace

import numpy as np

from stacking.errors import DataError
from stacking.maps import cells, clipping
from stacking.maps.atlas import Shapes, layer
from stacking.maps.frame import Box, MapFrame
from stacking.maps.graticule import Label, graticule
from stacking.maps.projections import Floats
from stacking.maps.supplied import Boundaries

BASEMAPS = ("auto", "countries", "states", "counties", "none")

DETAIL = 1 / 2000
"""The share of a map's `size` by which its lines are simplified."""
KM_PER_DEGREE = 111.2

# Lengths are the `size` of a map, in km.
_STREETS = 8.0  # Rivers and borders stray by up to a km, which below this would mislead.
_CITY = 100.0  # The same for US states and counties, which stray further.
_FINE = 700.0
_COUNTIES = 1_500.0
_MEDIUM = 2_500.0
_PROVINCES = 7_000.0
_COARSE = 14_000.0

_MOST_ACROSS, _MOST_IF_ASKED = 24, 32
"""Provinces are drawn unless more than this many would fit across the map."""
_MOST_SEGMENTS = 8_000
_MOST_POINTS = 150_000
"""Of the land that is read. Fjords and lakes beyond this would take seconds to simplify."""
_US_SHARE = 1 / 3  # Of the land. A frame that reaches Alaska holds as much of Canada as of the US.


@dataclass(frozen=True, eq=False)
class Ground:
    """Everything is in km and inside `outline`. Draw `land` over `sea`, then the lines."""

    outline: Floats
    sea: Floats
    land: Floats
    graticule: list[Floats]
    graticule_labels: list[Label]
    polygons: Shapes
    """The land, before it was cut into triangles."""
    coasts: list[Floats] = field(default_factory=list)
    borders: list[Floats] = field(default_factory=list)
    provinces: list[Floats] = field(default_factory=list)
    minor_borders: list[Floats] = field(default_factory=list)
    rivers: list[Floats] = field(default_factory=list)
    sources: tuple[str, ...] = ()

    @property
    def credit(self) -> str:
        return ", ".join(self.sources)


def size_of(frame: MapFrame) -> float:
    x0, y0, x1, y1 = frame.bounds
    return max(x1 - x0, y1 - y0)


def ground(
    frame: MapFrame,
    basemap: str | Boundaries | None = "auto",
    size: float | None = None,
    whole: MapFrame | None = None,
) -> Ground:
    """Build the ground for a frame. With no basemap it is all plain land under a graticule.

    The frame may be a part of a `whole`, and is then as detailed as a map `size` km across.
    """
    import shapely

    named = isinstance(basemap, str) and basemap in BASEMAPS
    if not (named or isinstance(basemap, Boundaries | None)):
        raise DataError(f"There is no basemap {basemap!r}. Choose from: {', '.join(BASEMAPS)}.")
    size, edge = size or size_of(frame), clipping.outline(frame)
    fan = np.stack([np.broadcast_to(edge[0], edge[2:-1].shape), edge[1:-2], edge[2:-1]], axis=1)
    plain = Ground(
        edge, fan, fan, *graticule(frame, size * DETAIL, whole), shapely.polygons([edge])
    )
    if isinstance(basemap, Boundaries):
        return _own(plain, frame, basemap, size * DETAIL / 2)
    return plain if basemap in (None, "none") else _bundled(plain, frame, str(basemap), size)


def edges_of(shapes: Shapes, frame: MapFrame, tolerance: float) -> list[Floats]:
    """The lines among some shapes, and the edges of the polygons."""
    import shapely

    polygons, lines = clipping.parts_of(shapes)
    edges = np.concatenate([clipping.parts_of(shapely.boundary(polygons))[1], lines])
    return clipping.polylines(shapely.simplify(clipping.project_lines(edges, frame), tolerance))


def _bundled(plain: Ground, frame: MapFrame, basemap: str, size: float) -> Ground:
    window = clipping.window(frame)
    level, detailed = _level_for(window, size)
    coarse = size > _COARSE and basemap in ("auto", "countries")
    if detailed:
        pieces = cells.polygons_in("land", level, window, 5 * size * DETAIL / KM_PER_DEGREE)
        land = clipping.project_polygons(pieces, frame, cells.SIDE)
        borders = cells.lines_in("borders", level, window)
    else:
        countries = "countries-110m" if coarse else "countries-50m"
        land = clipping.project_polygons(layer(countries, "land"), frame)
        borders = layer(countries, "borders")

    if basemap == "auto" and _CITY <= size <= _COARSE and _is_mostly_us(frame, land):
        basemap = "counties" if size < _COUNTIES else "states"
    if basemap in ("states", "counties"):
        borders = np.concatenate([borders, layer("states", "borders")])
    elif size < _STREETS:
        borders = borders[:0]
    borders = clipping.project_lines(borders, frame)
    # A part of a map reaches beyond what is in view.
    budget = int(_MOST_SEGMENTS * min(max(size_of(frame) / size, 1), 2))
    spare = budget - sum(len(line) - 1 for line in plain.graticule)
    land, borders, tolerance = _simplify(land, borders, size * DETAIL, spare)
    land = clipping.clip_polygons(land, frame)

    def drawn(lines: Shapes) -> list[Floats]:
        import shapely

        lines = clipping.project_lines(lines, frame)
        lines = shapely.simplify(lines, 1.4 * tolerance, preserve_topology=False)
        return clipping.polylines(clipping.on_land(lines, land) if detailed else lines)

    provinces = states = counties = rivers = []
    if basemap in ("states", "counties") or (basemap == "auto" and _STREETS <= size < _PROVINCES):
        least = size / (_MOST_ACROSS if basemap == "auto" else _MOST_IF_ASKED)
        provinces = drawn(cells.lines_in("provinces", level, window, least))
    if basemap == "auto" and _CITY <= size < _PROVINCES:
        states = drawn(layer("states", "borders"))
    if basemap == "counties":
        counties = drawn(layer("counties", "borders"))
    if detailed and size >= _STREETS:
        rivers = drawn(cells.lines_in("rivers", level, window, size / 12))
    sources = ["© OpenStreetMap contributors"] if detailed else []
    sources.append("Natural Earth")
    if states or (basemap in ("states", "counties") and _meets_us(frame)):
        sources.append("US Census Bureau")
    # Only the edge of the globe is curved, and so moved by simplifying.
    slack = tolerance if len(plain.outline) > 5 else size * 1e-9
    return replace(
        plain,
        land=clipping.triangles(land),
        polygons=land,
        coasts=clipping.shores(land, plain.outline, slack),
        borders=clipping.polylines(clipping.on_land(borders, land) if detailed else borders),
        provinces=provinces + states,
        minor_borders=counties,
        rivers=rivers,
        sources=tuple(sources),
    )


def _level_for(window: Box, size: float) -> tuple[cells.Level, bool]:
    """The level of detail for lines, and whether the land can have it too."""
    for level, largest in ((cells.FINE, _FINE), (cells.MEDIUM, _MEDIUM)):
        if size < largest and cells.points_in("land", level, window) < _MOST_POINTS:
            return level, True
    return cells.MEDIUM, False


def _own(plain: Ground, frame: MapFrame, boundaries: Boundaries, tolerance: float) -> Ground:
    """The user's polygons are the land. Their edges, and any lines such as streets, are drawn."""
    polygons = clipping.parts_of(boundaries.shapes)[0]
    plain = replace(plain, coasts=edges_of(boundaries.shapes, frame, tolerance))
    if not len(polygons):
        return plain
    land = clipping.simplify_polygons(clipping.project_polygons(polygons, frame), tolerance)
    land = clipping.clip_polygons(land, frame)
    return replace(plain, land=clipping.triangles(land), polygons=land)


def _us_in(frame: MapFrame) -> Shapes:
    return clipping.project_polygons(layer("states", "land"), frame)


def _meets_us(frame: MapFrame) -> bool:
    return bool(len(_us_in(frame)))


def _is_mostly_us(frame: MapFrame, land: Shapes) -> bool:
    import shapely

    return bool(shapely.area(_us_in(frame)).sum() > _US_SHARE * shapely.area(land).sum())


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
