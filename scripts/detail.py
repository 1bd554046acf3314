"""Build the layers that stacking/maps/cells.py reads: land, rivers and borders."""

import json
from itertools import product
from pathlib import Path

import numpy as np
import shapely
from topology import Topology, lines_of, polygons_of

from stacking.maps import cells

CELLS = list(product(range(-180, 180, cells.SIDE), range(-90, 90, cells.SIDE)))
KM = 111.2  # In a degree of latitude.

NEAR_TOWN, REMOTE = 5.0, 60.0  # The smallest lakes in km², by whether a town is within reach.
TOWN_REACH = 0.4  # Degrees.
NARROWEST = 0.002  # Degrees: half the width of water that is kept. The source's grid is 0.005.


def build_land(seas_json: str, waters_json: str, towns: np.ndarray) -> None:
    """The globe less its seas and lakes. `towns` (N x 2) say where small lakes matter."""
    seas = [[shapely.polygons(ring) for ring in rings] for rings in _polygons(seas_json)[0]]
    rings = _valid(np.array([ring for sea in seas for ring in sea], object))
    owners = np.repeat(np.arange(len(seas)), [len(sea) for sea in seas])
    outer = np.diff(owners, prepend=-1) > 0
    # The last of the three sets of waters is the seas again.
    inland = [shapely.Polygon(p[0], p[1:]) for each in _polygons(waters_json)[:2] for p in each]
    inland = np.array(inland, object)
    inland = polygons_of(_valid(inland[_km2(inland) > 0.5]))
    ring_tree, inland_tree = shapely.STRtree(rings), shapely.STRtree(inland)
    town_tree = shapely.STRtree(shapely.points(towns))

    fine, medium = {}, {}
    for cell in CELLS:
        # Each cell is worked with a margin, so that neighbours agree at their edge.
        roomy = _box(cell, 0.5)
        near = np.sort(ring_tree.query(roomy))
        cut = shapely.intersection(rings[near], roomy)
        water = []
        for sea in np.unique(owners[near]):
            own = owners[near] == sea
            shell, islands = (polygons_of(cut[own & (outer[near] == side)]) for side in (1, 0))
            water.append(shapely.union_all(shell).difference(shapely.union_all(islands)))
        lakes = shapely.intersection(inland[np.sort(inland_tree.query(roomy))], roomy)
        water += list(_lakes(polygons_of(lakes), town_tree))
        land = roomy.difference(shapely.union_all(water))
        fine[cell], medium[cell] = (_rings(land, cell, each) for each in (cells.FINE, cells.MEDIUM))
    cells.write("land", cells.FINE, fine)
    cells.write("land", cells.MEDIUM, medium)


def build_rivers(shapefile: Path) -> None:
    """A river's size is in km: a map whose pixel is a hundredth of that, or less, shows it."""
    import pyogrio

    _, _, shapes, (ranks,) = pyogrio.raw.read(shapefile, columns=["scalerank"])
    lines, owners = shapely.get_parts(shapely.from_wkb(shapes), return_index=True)
    write_lines("rivers", lines, np.rint(500 * 0.75 ** ranks[owners]))


def build_borders(world: Topology) -> None:
    lines = lines_of(world.lines(world.shared_arcs("countries")))
    write_lines("borders", lines, np.zeros(len(lines)))


def write_lines(layer: str, lines: np.ndarray, sizes: np.ndarray) -> None:
    for level in (cells.FINE, cells.MEDIUM):
        simple = shapely.simplify(lines, level.tolerance)
        tree, found = shapely.STRtree(simple), {}
        for cell in CELLS:
            near = np.sort(tree.query(_box(cell)))
            cut = shapely.clip_by_rect(simple[near], *_box(cell).bounds)
            parts, owners = shapely.get_parts(cut, return_index=True)
            # Rounding would shrink the shortest to points.
            extents = np.rint(shapely.bounds(parts) * level.steps_per_degree)
            long = (extents[:, :2] != extents[:, 2:]).any(axis=1)
            found[cell] = parts[long], sizes[near][owners][long]
        cells.write(layer, level, found)


def _lakes(waters: np.ndarray, towns: shapely.STRtree) -> np.ndarray:
    """Bodies of water that are large and broad enough for the source to have their shape."""
    lakes = polygons_of(shapely.union_all(waters))
    lakes = lakes[_km2(lakes) > NEAR_TOWN]
    for distance in (-NARROWEST, NARROWEST):
        lakes = shapely.buffer(lakes, distance, quad_segs=2)
    lakes = polygons_of(lakes)
    peopled = np.isin(np.arange(len(lakes)), towns.query(lakes, "dwithin", TOWN_REACH)[0])
    kept = _km2(lakes) > np.where(peopled, NEAR_TOWN, REMOTE)
    return shapely.simplify(lakes[kept], np.where(peopled, 0.001, 0.005)[kept])


def _rings(land: shapely.Geometry, cell: cells.Cell, level: cells.Level) -> tuple:
    least, parts = (3 * level.tolerance) ** 2, []
    for part in polygons_of(land):
        if part.area > least:
            holes = [hole for hole in part.interiors if shapely.Polygon(hole).area > least]
            parts.append(shapely.Polygon(part.exterior, holes))
    simple = shapely.simplify(np.array(parts, object), level.tolerance, preserve_topology=False)
    merged = shapely.union_all(polygons_of(_valid(simple)))
    cut = shapely.intersection(merged, _box(cell), grid_size=1 / level.steps_per_degree)
    rings, owners = shapely.get_rings(polygons_of(cut), return_index=True)
    return rings, np.diff(owners, prepend=-1) > 0


def _polygons(text: str) -> list[list]:
    return [each["coordinates"] for each in json.loads(text)["geometries"]]


def _valid(shapes: np.ndarray) -> np.ndarray:
    broken = ~shapely.is_valid(shapes)
    shapes[broken] = shapely.make_valid(shapes[broken], method="structure", keep_collapsed=False)
    return shapes


def _km2(shapes: np.ndarray) -> np.ndarray:
    return shapely.area(shapes) * KM**2 * np.cos(np.radians(shapely.bounds(shapes)[:, 1]))


def _box(cell: cells.Cell, margin: float = 0.0) -> shapely.Geometry:
    west, south = cell
    far = cells.SIDE + margin
    return shapely.box(west - margin, south - margin, west + far, south + far)
