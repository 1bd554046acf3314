"""Which of some polygons each point is in, at the speed of a table look-up.

The polygons are cut into thin bands of latitude. A *piece* is the edges of one polygon in one
band, so a point is tested against a few edges of the few pieces that reach its cell of a grid.
"""

import math

import numpy as np

from stacking.jit import in_chunks, kernel
from stacking.maps.atlas import Shapes
from stacking.maps.projections import Floats, read_only

_BANDS = 1024
_COLUMNS = 512


class Join:
    """Points in no polygon go to the nearest one within `reach` degrees, or else get -1."""

    def __init__(self, shapes: Shapes, reach: float) -> None:
        import shapely

        parts, owners = shapely.get_parts(shapes, return_index=True)
        rings, part_of = shapely.get_rings(parts, return_index=True)
        if not len(rings):
            self._tables: tuple = ()
            return
        low, high = shapely.total_bounds(rings).reshape(2, 2) + np.array([[-reach], [reach]])
        rings = shapely.segmentize(rings, float((high - low).max()) / 256)
        points, ring_of = shapely.get_coordinates(rings, return_index=True)
        joined = ring_of[1:] == ring_of[:-1]
        edges = np.hstack([points[:-1], points[1:]])[joined]
        part = part_of[ring_of[1:][joined]]
        least, most = np.minimum(edges[:, :2], edges[:, 2:]), np.maximum(edges[:, :2], edges[:, 2:])

        cell = (high - low) / (_COLUMNS, _BANDS)
        first, last = (((side - low) / cell).astype(np.int64) for side in (least, most))
        edge, band = _spread(first[:, 1], last[:, 1])
        key = band * len(parts) + part[edge]
        order = np.argsort(key, kind="stable")
        edge = edge[order]
        pieces, starts = np.unique(key[order], return_index=True)
        bands = pieces // len(parts)
        west = np.minimum.reduceat(first[edge, 0], starts)
        east = np.maximum.reduceat(last[edge, 0], starts)
        inside = _grid(np.column_stack([west, bands]), np.column_stack([east, bands]))

        wide = np.maximum(cell, reach)
        corners = (((side - low) / wide).astype(np.int64) for side in (least - reach, most + reach))
        self._tables = (
            np.concatenate([low, cell, wide, [reach]]),
            *(*inside, np.append(starts, len(edge)), edges[edge], owners[pieces % len(parts)]),
            *(*_grid(*corners), edges, owners[part]),
        )

    def __call__(self, lon: Floats, lat: Floats) -> np.ndarray:
        lon, lat, found = read_only(lon), read_only(lat), np.full(len(lon), -1, np.int32)
        if self._tables:
            in_chunks(lambda a, b: _join(lon[a:b], lat[a:b], found[a:b], *self._tables), len(lon))
        return found


def _spread(first: np.ndarray, last: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every whole number of some ranges, and the range that it is from."""
    sizes = last - first + 1
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return owner, np.arange(len(owner)) - (np.cumsum(sizes) - sizes - first)[owner]


def _grid(first: np.ndarray, last: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each cell's list starts, and the lists: the boxes of (column, band) that cover it."""
    box, band = _spread(first[:, 1], np.minimum(last[:, 1], _BANDS - 1))
    strip, column = _spread(first[box, 0], np.minimum(last[box, 0], _COLUMNS - 1))
    cells = band[strip] * _COLUMNS + column
    starts = np.append(0, np.cumsum(np.bincount(cells, minlength=_BANDS * _COLUMNS)))
    return starts.astype(np.int32), box[strip][np.argsort(cells, kind="stable")].astype(np.int32)


@kernel
def _join(
    lon: Floats,
    lat: Floats,
    found: np.ndarray,
    grid: Floats,
    piece_starts: np.ndarray,
    pieces: np.ndarray,
    edge_starts: np.ndarray,
    piece_edges: Floats,
    piece_owners: np.ndarray,
    near_starts: np.ndarray,
    near: np.ndarray,
    edges: Floats,
    owners: np.ndarray,
) -> None:
    """Fill `found` with the shape that holds each place, or else the nearest within reach.

    A *piece* is the edges of one polygon that meet one band of latitude, which are all that an
    even-odd test in that band needs. `grid` holds the lowest corner, the size of a cell of pieces,
    the size of a cell of `near` edges, and the reach.
    """
    for row in range(len(lon)):
        x, y = lon[row], lat[row]
        if x > 180 and x > grid[0] + grid[2] * _COLUMNS:
            x -= 360
        elif x < grid[0]:
            x += 360
        u, v = (x - grid[0]) / grid[2], (y - grid[1]) / grid[3]
        if not (0 <= u < _COLUMNS and 0 <= v < _BANDS):
            continue
        cell = int(v) * _COLUMNS + int(u)
        for at in range(piece_starts[cell], piece_starts[cell + 1]):
            piece, odd = pieces[at], False
            for e in range(edge_starts[piece], edge_starts[piece + 1]):
                ax, ay = piece_edges[e, 0] - x, piece_edges[e, 1] - y
                bx, by = piece_edges[e, 2] - x, piece_edges[e, 3] - y
                odd ^= ((ay > 0) != (by > 0)) & ((ax * by > bx * ay) == (by > ay))
            if odd:
                found[row] = piece_owners[piece]
                break
        if found[row] >= 0:
            continue
        cell = int((y - grid[1]) / grid[5]) * _COLUMNS + int((x - grid[0]) / grid[4])
        best = grid[6]
        for at in range(near_starts[cell], near_starts[cell + 1]):
            e = near[at]
            ax, ay = edges[e, 0] - x, edges[e, 1] - y
            dx, dy = edges[e, 2] - edges[e, 0], edges[e, 3] - edges[e, 1]
            along = min(max(-(ax * dx + ay * dy) / (dx * dx + dy * dy + 1e-300), 0.0), 1.0)
            distance = math.sqrt((ax + along * dx) ** 2 + (ay + along * dy) ** 2)
            if distance < best:
                best, found[row] = distance, owners[e]
