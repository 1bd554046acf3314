"""Carry shapes from degrees onto a frame's ground.

Shapes are first cut to a window of longitude and latitude that holds the frame and ends at the
projection's own seam. Whatever is left projects without a jump, so nothing streaks.
"""

from itertools import pairwise

import numpy as np

from stacking.maps.atlas import Shapes
from stacking.maps.frame import Box, MapFrame
from stacking.maps.projections import Floats, wrap

_LONGEST_EDGE = 1.0  # Degrees. Longer edges would cut across the curves they become.
_LAPS = np.array([-360, 0, 360])
_LINE, _POLYGON = 1, 3  # shapely's type ids.


def window(frame: MapFrame) -> Box:
    """(west, south, east, north) round the frame. Longitudes run on past ±180."""
    lon0 = frame.projection.lon0
    if frame.is_world:
        return lon0 - 180, -frame.projection.top, lon0 + 180, frame.projection.top
    lon, lat = frame.rim()
    if np.isnan(lon).any():
        return _window_at_edge(frame, lat)
    turn = wrap(lon - lon0)
    west, east, south, north = turn.min(), turn.max(), lat.min(), lat.max()
    wide, tall = 0.03 * (east - west), 0.03 * (north - south)
    west, east = max(west - wide, -180), min(east + wide, 180)
    top = frame.projection.top
    south, north = max(south - tall, -top), min(north + tall, top)
    if frame.holds(lon0, 90):
        west, east, north = -180, 180, 90
    if frame.holds(lon0, -90):
        west, east, south = -180, 180, -90
    return float(lon0 + west), float(south), float(lon0 + east), float(north)


def _window_at_edge(frame: MapFrame, lat: Floats) -> Box:
    """For a part of a world map that reaches off the globe. `lat` is of its rim."""
    projection, (x0, y0, x1, y1) = frame.projection, frame.bounds
    top = 0.999999 * float(projection.forward(projection.lon0, projection.top)[1])
    x, y = np.meshgrid([x0, x1], np.linspace(y0, y1, 65).clip(-top, top))
    turn = wrap(projection.inverse(x, y)[0] - projection.lon0)
    turn = np.where(np.isnan(turn), np.copysign(180, x), turn)
    wide = 0.03 * np.ptp(turn)
    west, east = max(turn.min() - wide, -180), min(turn.max() + wide, 180)
    ends = projection.inverse(0.0, [y0, y1])[1]
    ends = np.where(np.isnan(ends), np.copysign(projection.top, [y0, y1]), ends)
    south, north = np.nanmin([*lat, *ends]), np.nanmax([*lat, *ends])
    tall = 0.03 * (north - south)
    south, north = max(south - tall, -projection.top), min(north + tall, projection.top)
    return float(projection.lon0 + west), float(south), float(projection.lon0 + east), float(north)


def outline(frame: MapFrame) -> Floats:
    """The ground's edge: a closed, convex, anticlockwise ring. It is empty off the globe."""
    import shapely

    if not frame.is_world and np.isnan(frame.rim()[0]).any():
        _, south, _, north = window(frame)
        lat = np.linspace(south, north, 61)
        east = np.column_stack(frame.projection.forward(frame.projection.lon0 + 180, lat))
        globe = shapely.convex_hull(shapely.multipoints(np.vstack([east, east * (-1, 1)])))
        seen = _parts(shapely.intersection([globe], shapely.box(*frame.bounds)), _POLYGON)
        return shapely.get_coordinates(shapely.orient_polygons(seen))
    if not frame.is_world:
        x0, y0, x1, y1 = frame.bounds
        return np.array([(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)], np.float64)
    # Points crowd together near the poles, so even steps are taken in the sine of the latitude.
    lat = np.degrees(np.arcsin(np.linspace(-1, 1, 61))) * frame.projection.top / 90
    east = np.column_stack(frame.projection.forward(frame.projection.lon0 + 180, lat))
    return np.vstack([east, east[::-1] * (-1, 1), east[:1]])


def parts_of(shapes: Shapes) -> tuple[Shapes, Shapes]:
    """The polygons among some shapes, and the lines."""
    import shapely

    parts = shapely.get_parts(shapes)
    return _parts(parts, _POLYGON), _parts(parts, _LINE)


def near(shapes: Shapes, frame: MapFrame) -> Shapes:
    """The parts of shapes that are in a frame's window, still in degrees from -180 to 180."""
    import shapely

    west, south, east, north = window(frame)
    laps = shapely.box(west + _LAPS, south, east + _LAPS, north)
    return np.concatenate(parts_of(shapely.intersection(shapes[:, None], laps).ravel()))


def project_lines(lines: Shapes, frame: MapFrame) -> Shapes:
    """The parts of lines that lie on the ground, in km."""
    return clip_lines(_project(_cut(lines, window(frame), _LINE), frame), frame)


def clip_lines(lines: Shapes, frame: MapFrame) -> Shapes:
    return lines if frame.is_world else _within(lines, frame.bounds, _LINE)


def project_polygons(polygons: Shapes, frame: MapFrame, cell: int = 0) -> Shapes:
    """The parts of polygons on the ground and a little beyond, in km, whole across seams.

    Polygons that were cut into cells, `cell` degrees on a side, are made whole again.
    """
    import shapely

    west, _, east, _ = box = window(frame)
    pieces = _cut(polygons, box, _POLYGON)
    if cell:
        cut = (shapely.bounds(pieces) % cell == 0).any(axis=1)
        pieces = np.concatenate([pieces[~cut], _parts(shapely.union_all(pieces[cut]), _POLYGON)])
    for seam in () if cell else (-180, 180):
        if west < seam < east:
            pieces = _join(pieces, seam)
    pieces = _project(pieces, frame)
    if frame.is_world:
        return pieces
    # Simplifying moves the cut edge, so the last cut comes after it.
    x0, y0, x1, y1 = frame.bounds
    spare = 0.005 * max(x1 - x0, y1 - y0)
    roomy = x0 - spare, y0 - spare, x1 + spare, y1 + spare
    if east - west < 359:
        return _within(_mend(pieces), roomy, _POLYGON)
    # Round a pole, the window's two ends meet at x = 0. Rounding makes them meet exactly.
    pieces = shapely.transform(pieces, lambda points: points.round(6))
    return _join(_within(_mend(pieces), roomy, _POLYGON), 0)


def clip_polygons(polygons: Shapes, frame: MapFrame) -> Shapes:
    return polygons if frame.is_world else _within(_mend(polygons), frame.bounds, _POLYGON)


def on_land(lines: Shapes, land: Shapes) -> Shapes:
    """The parts of lines that lie on some polygons, whose shores come from another source."""
    import shapely

    shapely.prepare(land)
    polygon, line = shapely.STRtree(lines).query(land, "intersects")
    inland = shapely.contains(land[polygon], lines[line])
    pieces = [lines[line[inland]]]
    for at in np.unique(polygon[~inland]):
        crossing = shapely.multilinestrings(lines[line[~inland & (polygon == at)]])
        pieces.append(_parts(shapely.intersection([crossing], land[at]), _LINE))
    return np.concatenate(pieces)


def without(polygons: Shapes, holes: Shapes) -> Shapes:
    import shapely

    return _parts(shapely.difference(_mend(polygons), shapely.union_all(holes)), _POLYGON)


def simplify_polygons(polygons: Shapes, tolerance: float) -> Shapes:
    """Fewer vertices, and no islands too small to show as more than a speck."""
    import shapely

    polygons = polygons[shapely.area(polygons) > 6 * tolerance**2]
    return _parts(shapely.simplify(polygons, tolerance, preserve_topology=False), _POLYGON)


def polylines(lines: Shapes) -> list[Floats]:
    import shapely

    ends = np.cumsum(shapely.get_num_coordinates(lines)).tolist()
    points = shapely.get_coordinates(lines)
    return [points[a:b] for a, b in zip([0, *ends], ends, strict=False) if b - a > 1]


def shores(polygons: Shapes, edge: Floats, tolerance: float) -> list[Floats]:
    """The polygons' rings, less the stretches that only follow the ground's edge."""
    import shapely

    rim = shapely.linestrings(edge)
    shapely.prepare(rim)
    rings = shapely.get_rings(polygons)
    touching = shapely.dwithin(rim, rings, tolerance)
    lines = polylines(rings[~touching])
    for ring in polylines(rings[touching]):
        near = shapely.dwithin(rim, shapely.points(ring), tolerance)
        suspects = np.flatnonzero(near[:-1] & near[1:])
        middles = shapely.points((ring[suspects] + ring[suspects + 1]) / 2)
        breaks = suspects[shapely.dwithin(rim, middles, 2 * tolerance)]
        lines += [run for run in np.split(ring, breaks + 1) if len(run) > 1]
    return lines


def triangles(polygons: Shapes) -> Floats:
    """T x 3 x 2 corners that cover the polygons and leave their holes open."""
    import mapbox_earcut
    import shapely

    corners = [np.empty((0, 2))]
    if len(polygons):
        _, points, (rings, firsts) = shapely.to_ragged_array(polygons)
        for first, last in pairwise(firsts.tolist()):
            own, ends = points[rings[first] : rings[last]], rings[first + 1 : last + 1]
            ends = (ends - rings[first]).astype(np.uint32)
            corners.append(own[mapbox_earcut.triangulate_float64(own, ends)])
    return np.concatenate(corners).reshape(-1, 3, 2)


def _cut(shapes: Shapes, box: Box, kind: int) -> Shapes:
    import shapely

    west, south, east, north = box
    laps = []
    for shift in (-360, 0, 360):
        if west - shift < 180 and east - shift > -180:
            lap = _within(shapes, (west - shift, south, east - shift, north), kind)
            laps.append(shapely.transform(lap, np.array([shift, 0.0]).__add__) if shift else lap)
    return np.concatenate(laps)


def _within(shapes: Shapes, box: Box, kind: int) -> Shapes:
    import shapely

    extents = shapely.bounds(shapes)
    low, high = extents[:, :2], extents[:, 2:]
    inside = ((low >= box[:2]) & (high <= box[2:])).all(axis=1)
    crossing = ((high >= box[:2]) & (low <= box[2:])).all(axis=1) & ~inside
    clipped = shapely.intersection(shapes[crossing], shapely.box(*box))
    return np.concatenate([shapes[inside], _parts(clipped, kind)])


def _join(polygons: Shapes, x: float) -> Shapes:
    """Merge the polygons that meet on a vertical line."""
    import shapely

    extents = shapely.bounds(polygons)
    meeting = (extents[:, 0] <= x) & (x <= extents[:, 2])
    merged = _parts(shapely.union_all(polygons[meeting]), _POLYGON)
    return np.concatenate([polygons[~meeting], merged])


def _mend(polygons: Shapes) -> Shapes:
    """Projection can push a vertex across a nearby edge, and overlays refuse such polygons."""
    import shapely

    valid = shapely.is_valid(polygons)
    mended = shapely.make_valid(polygons[~valid], method="structure", keep_collapsed=False)
    return np.concatenate([polygons[valid], _parts(mended, _POLYGON)])


def _project(shapes: Shapes, frame: MapFrame) -> Shapes:
    import shapely

    return shapely.transform(
        shapely.segmentize(shapes, _LONGEST_EDGE),
        lambda points: np.column_stack(frame.projection.forward(*points.T.copy())),
    )


def _parts(shapes: Shapes, kind: int) -> Shapes:
    import shapely

    parts = shapely.get_parts(shapes)
    return parts[(shapely.get_type_id(parts) == kind) & ~shapely.is_empty(parts)]
