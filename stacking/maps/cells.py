"""Detailed outlines, stored in cells of the globe so that a city costs only its own cell.

A layer is a zip file with a member for each cell that holds anything. A member is whole numbers:
the count of paths, each path's length and tag, then the steps in x and in y from point to point.
They are stored with their signs in the lowest bit and their bytes in planes, which deflate well.

A line's tag is the `size` of what it stands for. A ring's is 1 if it is a polygon's outer ring,
and 0 if it is a hole in the one before.
"""

import io
import math
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from stacking.maps.atlas import FOLDER, Shapes
from stacking.maps.frame import Box

SIDE = 10
"""Of a cell, in degrees."""
_MOST_HOLES = 200
"""Only the largest lakes of a window are kept: overlays slow with the square of their number."""

Cell = tuple[int, int]
"""The longitude and latitude of its south-west corner."""


@dataclass(frozen=True)
class Level:
    name: str
    steps_per_degree: int
    tolerance: float
    """Degrees by which its shapes were simplified."""

    def path(self, layer: str) -> Path:
        return FOLDER / f"{layer}-{self.name}.zip"


FINE = Level("fine", 5_000, 0.0004)
MEDIUM = Level("medium", 1_000, 0.006)


class _Paths(NamedTuple):
    points: np.ndarray
    lengths: np.ndarray
    tags: np.ndarray
    low: np.ndarray
    high: np.ndarray

    @property
    def sizes(self) -> np.ndarray:
        """The longer side of each one's box, in degrees of latitude."""
        wide, tall = (self.high - self.low).T
        return np.maximum(wide * np.cos(np.radians(self.low[:, 1])), tall)

    def meeting(self, box: Box) -> np.ndarray:
        return np.all((self.high >= box[:2]) & (self.low <= box[2:]), axis=1)

    def ragged(self, kept: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.points[kept.repeat(self.lengths)], np.append(0, self.lengths[kept].cumsum())


def lines_in(layer: str, level: Level, window: Box, least: float = 0.0) -> Shapes:
    """The lines of at least some size that may meet a window, whose longitudes may pass ±180."""
    import shapely

    found = [np.empty(0, object)]
    for paths, box in _cells_in(layer, level, window):
        if (kept := paths.meeting(box) & (paths.tags >= least)).any():
            points, ends = paths.ragged(kept)
            found.append(
                shapely.from_ragged_array(shapely.GeometryType.LINESTRING, points, (ends,))
            )
    return np.concatenate(found)


def polygons_in(layer: str, level: Level, window: Box, least: float = 0.0) -> Shapes:
    """The same for polygons, cut at the cells' edges. Rings under `least` degrees are left out."""
    import shapely

    found = [np.empty(0, object)]
    near = [(paths, paths.meeting(box)) for paths, box in _cells_in(layer, level, window)]
    holes = np.sort(np.concatenate([[], *(p.sizes[met & (p.tags == 0)] for p, met in near)]))
    least_hole = max(least, holes[-_MOST_HOLES]) if len(holes) > _MOST_HOLES else least
    for paths, met in near:
        outer = paths.tags == 1
        kept = met & (paths.sizes >= np.where(outer, least, least_hole))
        kept &= kept[outer][outer.cumsum() - 1]
        if kept.any():
            points, ends = paths.ragged(kept)
            firsts = np.append(np.flatnonzero(outer[kept]), kept.sum())
            kind = shapely.GeometryType.POLYGON
            found.append(shapely.from_ragged_array(kind, points, (ends, firsts)))
    return np.concatenate(found)


def points_in(layer: str, level: Level, window: Box) -> int:
    """About how many points a window has."""
    cells = _cells_in(layer, level, window)
    return sum(int(paths.lengths[paths.meeting(box)].sum()) for paths, box in cells)


def write(layer: str, level: Level, cells: Mapping[Cell, tuple[Shapes, np.ndarray]]) -> None:
    """Store the lines or rings of each cell, with their tags."""
    import shapely

    with zipfile.ZipFile(level.path(layer), "w") as archive:
        for (west, south), (paths, tags) in sorted(cells.items()):
            if not len(paths):
                continue
            whole = np.rint(shapely.get_coordinates(paths).T * level.steps_per_degree)
            lengths, steps = shapely.get_num_coordinates(paths), np.diff(whole, prepend=0).ravel()
            numbers = np.concatenate([[len(paths)], lengths, tags, steps]).astype("<i4")
            planes = ((numbers << 1) ^ (numbers >> 31)).view(np.uint8).reshape(-1, 4).T
            member = zipfile.ZipInfo(f"{west},{south}")
            archive.writestr(member, planes.tobytes(), zipfile.ZIP_DEFLATED, 9)


def _cells_in(layer: str, level: Level, window: Box) -> Iterator[tuple[_Paths, Box]]:
    """Each cell that meets a window, once, and a box in its own longitudes that holds that part."""
    west, south, east, north = window
    columns = range(math.floor(west / SIDE) * SIDE, math.ceil(east), SIDE)
    if len(columns) > 360 // SIDE:
        columns, west, east = range(-180, 180, SIDE), -180, 180
    for column in columns:
        shift = (column + 180) // 360 * 360
        for row in range(math.floor(south / SIDE) * SIDE, math.ceil(north), SIDE):
            if paths := _read(layer, level, (column - shift, row)):
                yield paths, (west - shift, south, east - shift, north)


@lru_cache(maxsize=512)
def _read(layer: str, level: Level, cell: Cell) -> _Paths | None:
    try:
        stored = _archive(level.path(layer)).read("{},{}".format(*cell))
    except KeyError:
        return None
    planes = np.frombuffer(stored, np.uint8).reshape(4, -1)
    folded = np.ascontiguousarray(planes.T).view("<i4").ravel()
    numbers = (folded >> 1) ^ -(folded & 1)
    lengths, tags, steps = np.split(numbers[1:], [numbers[0], 2 * numbers[0]])
    points = np.ascontiguousarray(steps.reshape(2, -1).cumsum(axis=1).T / level.steps_per_degree)
    starts = lengths.cumsum() - lengths
    low, high = (end.reduceat(points, starts) for end in (np.minimum, np.maximum))
    return _Paths(points, lengths, tags, low, high)


@cache
def _archive(path: Path) -> zipfile.ZipFile:
    """The file is held in memory, so that no handle stays open or is shared with a fork."""
    return zipfile.ZipFile(io.BytesIO(path.read_bytes()))
