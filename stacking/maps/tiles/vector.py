"""Vector tiles to a few marks on the floor: one for each style, however many tiles there are."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import mapbox_earcut
import numpy as np
import shapely

from stacking.maps.tiles.cover import Patch
from stacking.maps.tiles.grid import overlap
from stacking.maps.tiles.mvt import VectorTile
from stacking.maps.tiles.panes import NOMINAL_SIDE, Pane
from stacking.maps.tiles.style import SPARED, STYLES
from stacking.scene import theme
from stacking.scene.marks import Paths, Polygons
from stacking.scene.sight import Box

MOST_PIECES = 90_000
"""Segments and triangles in one sight. A software renderer pays for each in every frame."""

_TOLERANCE = 0.4
"""How far simplifying may move a line, in pixels."""
_SMALLEST_AREA = 5.0
_LINE, _POLYGON = 1, 3  # shapely's type ids.


def vector_marks(
    patches: dict[Pane, list[Patch]], dark: bool, scale: float, is_wanted: Callable[[], bool]
) -> list[Polygons | Paths]:
    """Plain land goes first, to hide the bundled map wherever there is a tile."""
    patches = {pane: own for pane, own in patches.items() if own}
    zoom = max(next(iter(patches)).zoom, 0)
    shown = [name for name, style in STYLES.items() if zoom >= style.least_zoom]
    fineness = min(max(scale, 1.0), 2.0)
    pieces, room = {}, MOST_PIECES * fineness
    for name in sorted(shown, key=lambda name: (*SPARED, name).index(name), reverse=True):
        if not is_wanted():
            return []
        found = np.concatenate([_pieces(name, p, own, fineness) for p, own in patches.items()])
        if len(found) <= room or name not in SPARED:
            pieces[name], room = found, room - len(found)
    land = np.concatenate([_land(pane, own) for pane, own in patches.items()])
    marks: list[Polygons | Paths] = [Polygons(land, theme.LAND)]
    for name in shown:
        if len(found := pieces.get(name, land[:0])):
            style = STYLES[name]
            color = style.dark if dark else style.light
            line = style.widths and Paths(found, color, style.width_at(zoom))
            marks.append(line or Polygons(found, color))
    return marks


def segments_in(lines: np.ndarray) -> np.ndarray:
    points, line = shapely.get_coordinates(lines, return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]


def clipped(shapes: np.ndarray, region: Any, kind: int = _LINE) -> np.ndarray:
    """The lines, or the polygons, that some shapes have within a region."""
    inside = shapely.contains_properly(region, shapes)
    crossing = shapes[~inside]
    if kind == _POLYGON:
        crossing = _mended(crossing)
    return np.concatenate([shapes[inside], _parts(shapely.intersection(crossing, region), kind)])


def _land(pane: Pane, patches: list[Patch]) -> np.ndarray:
    assert pane.window
    cells = shapely.union_all([shapely.box(*patch.cell.box) for patch in patches])
    shape = cells.intersection(shapely.box(*pane.window))
    return _triangles(_on_floor(_parts(np.array([shape]), _POLYGON), pane, _POLYGON))


def _pieces(name: str, pane: Pane, patches: list[Patch], fineness: float) -> np.ndarray:
    kind = _LINE if STYLES[name].widths else _POLYGON
    pixel = _pixel(pane)
    found = [np.empty(0, object)]
    for cell, origin, tile in patches:
        assert pane.window
        # Areas overlap their neighbours a little, so that no crack opens between two tiles.
        spare = pixel if kind == _POLYGON else 0.0
        x0, y0, x1, y1 = cell.box
        box = overlap((x0 - spare, y0 - spare, x1 + spare, y1 + spare), pane.window)
        if box and isinstance(tile, VectorTile) and name in tile.shapes:
            side, corner = 0.5**origin.z, np.array(origin.box[:2])
            u0, v0, u1, v1 = ((np.reshape(box, (2, 2)) - corner) / side).ravel().tolist()
            shapes = _cut(tile.shapes[name], (u0, v0, u1, v1), pixel / side / fineness, kind)
            found.append(shapely.transform(shapes, lambda p, s=side, c=corner: p * s + c))
    shapes = _on_floor(np.concatenate(found), pane, kind)
    return segments_in(shapes) if kind == _LINE else _triangles(shapes)


def _pixel(pane: Pane) -> float:
    """The length of one in the world square."""
    return 0.5**pane.zoom / NOMINAL_SIDE


def _cut(shapes: np.ndarray, box: Box, pixel: float, kind: int) -> np.ndarray:
    """What can be seen of some shapes within a box. All is in shares of their tile."""
    extents = shapely.bounds(shapes)
    low, high = extents[:, :2], extents[:, 2:]
    kept = ((high >= box[:2]) & (low <= box[2:])).all(axis=1)
    inside = ((low >= box[:2]) & (high <= box[2:])).all(axis=1)
    if kind == _POLYGON:
        kept &= shapely.area(shapes) >= _SMALLEST_AREA * pixel**2
    else:
        kept &= shapely.length(shapes) >= _TOLERANCE * pixel
    crossing = shapes[kept & ~inside]
    crossing = _mended(crossing) if kind == _POLYGON else crossing
    shapes = np.concatenate(
        [shapes[kept & inside], shapely.intersection(crossing, shapely.box(*box))]
    )
    shapes = _parts(shapes, kind)
    return _parts(shapely.simplify(shapes, _TOLERANCE * pixel, preserve_topology=False), kind)


def _on_floor(shapes: np.ndarray, pane: Pane, kind: int) -> np.ndarray:
    # A straight edge becomes a curve. Chords of this length stray from it by a tenth of a pixel.
    chord = math.sqrt(0.4 * _pixel(pane) / math.pi)
    long = shapely.length(shapes) > chord
    shapes = np.concatenate([shapes[~long], shapely.segmentize(shapes[long], chord)])
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    points = pane.to_floor(points)
    lost = np.bincount(owner, ~np.isfinite(points).all(axis=1), len(shapes)) > 0
    shapes = shapely.set_coordinates(shapes[~lost], points[~lost[owner]])
    return clipped(shapes, pane.region, kind)


def _triangles(polygons: np.ndarray) -> np.ndarray:
    rings, owner = shapely.get_rings(polygons, return_index=True)
    points = shapely.get_coordinates(rings)
    ends = np.cumsum(shapely.get_num_coordinates(rings)).astype(np.uint32)
    firsts = np.searchsorted(owner, np.arange(len(polygons) + 1)).tolist()
    starts = [0, *ends.tolist()]
    corners = [np.empty(0, np.uint32)]
    for first, past in pairwise(firsts):
        start = starts[first]
        own = points[start : starts[past]]
        corners.append(mapbox_earcut.triangulate_float64(own, ends[first:past] - start) + start)
    return points[np.concatenate(corners)].reshape(-1, 3, 2)


def _mended(polygons: np.ndarray) -> np.ndarray:
    valid = shapely.is_valid(polygons)
    mended = shapely.make_valid(polygons[~valid], method="structure", keep_collapsed=False)
    return np.concatenate([polygons[valid], mended])


def _parts(shapes: np.ndarray, kind: int) -> np.ndarray:
    is_single = shapely.get_type_id(shapes) == kind
    parts = np.concatenate([shapes[is_single], shapely.get_parts(shapes[~is_single])])
    return parts[(shapely.get_type_id(parts) == kind) & ~shapely.is_empty(parts)]
