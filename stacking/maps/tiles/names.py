"""The names for a sight: those of the tiles, and the bundled ones wherever no tile came."""

from collections.abc import Iterator

import numpy as np
import shapely

from stacking.maps.tiles.cover import Patch
from stacking.maps.tiles.mvt import VectorTile
from stacking.maps.tiles.panes import NOMINAL_SIDE, Pane
from stacking.scene.place_names import PlaceName
from stacking.scene.sight import Sight

_MOST = 500
_SHORTEST_LINE = 30.0
"""The pixels of a street or a river that must be in one tile for it to be named there."""
_APART = 350.0
"""The least pixels between two places that have the same name."""


def names_for(
    patches: dict[Pane, list[Patch]], bundled: tuple[PlaceName, ...], sight: Sight
) -> tuple[PlaceName, ...]:
    found = [pair for pane, own in patches.items() for p in own for pair in _in_patch(pane, p)]
    seen = sight.sees(np.reshape([name.at for name, _ in found], (-1, 2))).tolist()
    order = sorted(range(len(found)), key=lambda i: (not seen[i], -found[i][0].rank, -found[i][1]))
    names: list[PlaceName] = []
    taken: dict[str, list[complex]] = {}
    for name, _ in (found[at] for at in order):
        at, others = complex(*name.at), taken.setdefault(name.text, [])
        if len(names) < _MOST and all(abs(at - other) > _APART * sight.pixel for other in others):
            others.append(at)
            names.append(name)
    places = np.reshape([name.at for name in bundled], (-1, 2))
    hidden = np.zeros(len(bundled), bool)
    for pane, own in patches.items():
        if own:
            cells = shapely.union_all([shapely.box(*patch.cell.box) for patch in own])
            is_here = shapely.intersects_xy(pane.region, *places.T)
            hidden |= is_here & shapely.intersects_xy(cells, *pane.from_floor(places).T)
    written = {name.text for name in names}
    kept = (n for n, gone in zip(bundled, hidden, strict=True) if not (gone or n.text in written))
    return tuple(sorted([*names, *kept], key=lambda name: -name.rank))


def _in_patch(pane: Pane, patch: Patch) -> Iterator[tuple[PlaceName, float]]:
    """Each name, with the length in pixels of the line that it stands for."""
    cell, origin, tile = patch
    if not isinstance(tile, VectorTile) or not pane.window:
        return
    zoom, side, corner = max(pane.zoom, 0), 0.5**origin.z, np.array(origin.box[:2])
    pixel = 0.5**pane.zoom / NOMINAL_SIDE / side
    box = shapely.box(*cell.box).intersection(shapely.box(*pane.window))
    box = shapely.transform(box, lambda points: (points - corner) / side)
    suited = np.flatnonzero([low <= zoom <= high for *_, (low, high) in tile.labels])
    parts, owner = shapely.get_parts(
        shapely.intersection(tile.anchors[suited], box), return_index=True
    )
    lengths = shapely.length(parts) / pixel
    is_point = shapely.get_type_id(tile.anchors[suited][owner]) == shapely.GeometryType.POINT
    kept = ~shapely.is_empty(parts) & (is_point | (lengths >= _SHORTEST_LINE))
    parts, owner, lengths, is_point = parts[kept], owner[kept], lengths[kept], is_point[kept]
    stops = []
    for offset in (0.0, -_SHORTEST_LINE / 2, _SHORTEST_LINE / 2):
        points, along = parts.copy(), (lengths[~is_point] / 2 + offset) * pixel
        points[~is_point] = shapely.line_interpolate_point(parts[~is_point], along)
        stops.append(pane.to_floor(shapely.get_coordinates(points) * side + corner))
    middles, runs = stops[0], stops[2] - stops[1]
    for at in np.flatnonzero(shapely.intersects_xy(pane.region, *middles.T)).tolist():
        text, kind, rank, _ = tile.labels[suited[owner[at]]]
        (u, v), (across, up) = middles[at].tolist(), runs[at].tolist()
        run = abs(complex(across, up))
        heading = (across / run, up / run) if run > 0 else None
        yield PlaceName((u, v), text, kind, rank, heading), float(lengths[at])
