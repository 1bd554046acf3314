"""A Mapbox vector tile to the shapes and labels that we draw, in shares of its side.

mapbox-vector-tile parses the message. Its `decode` would then build every point of every layer as
Python objects, holding up the window's thread, so the geometry is unpacked here instead.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import shapely

from stacking.jit import kernel
from stacking.maps.tiles.labels import LABEL_TAGS, NAMED_LAYERS, Label, label_of
from stacking.maps.tiles.problems import TileError
from stacking.maps.tiles.style import DRAWN_LAYERS, STYLE_TAGS, STYLES, style_of

_POINT, _LINE, _POLYGON = 1, 2, 3
_MOVE, _DRAW, _CLOSE = 1, 2, 7
_MOST_FEATURES = 300_000
_MOST_COMMANDS = 3_000_000
_CORRUPT = "corrupt: it is neither an image nor a vector tile"


@dataclass(frozen=True, eq=False)
class VectorTile:
    shapes: dict[str, np.ndarray]
    """Polygons or lines, by the name of their style."""
    labels: list[Label]
    anchors: np.ndarray
    """The point or the line of each label."""
    is_foreign: bool = False
    """Whether it has layers, but none of the OpenMapTiles schema."""

    @property
    def nbytes(self) -> int:
        """Roughly."""
        every = np.concatenate([self.anchors, *self.shapes.values()])
        return 1000 + 300 * len(every) + 24 * int(shapely.get_num_coordinates(every).sum())


def read_vector_tile(data: bytes) -> VectorTile:
    try:
        from mapbox_vector_tile.Mapbox import vector_tile_pb2
    except ImportError:
        raise TileError("vector tiles need `pip install mapbox-vector-tile`") from None
    message = vector_tile_pb2.tile()
    try:
        message.ParseFromString(data)
    except Exception:  # protobuf's DecodeError, from a package that we do not otherwise import.
        raise TileError(_CORRUPT) from None
    if data and not (message.layers and all(layer.name for layer in message.layers)):
        raise TileError(_CORRUPT)
    layers = [layer for layer in message.layers if layer.name in DRAWN_LAYERS | NAMED_LAYERS]
    if len(layers) > 100 or sum(len(layer.features) for layer in layers) > _MOST_FEATURES:
        raise TileError(f"too large: over {_MOST_FEATURES:,} features")
    shapes, labels, anchors = defaultdict(list), [], [np.empty(0, object)]
    for layer in layers:
        if not layer.extent:
            raise TileError("corrupt: a layer has no extent")
        if layer.name in DRAWN_LAYERS:
            for style, found in _styled(layer):
                shapes[style].append(found)
        if layer.name in NAMED_LAYERS:
            for named, places in _labelled(layer):
                labels += named
                anchors.append(places)
    merged = {style: np.concatenate(found) for style, found in shapes.items()}
    return VectorTile(merged, labels, np.concatenate(anchors), bool(data) and not layers)


def _styled(layer: Any) -> Iterator[tuple[str, np.ndarray]]:
    groups: dict[str, list[Any]] = defaultdict(list)
    for features, tags in _alike(layer, STYLE_TAGS):
        if style := style_of(layer.name, tags):
            wanted = _LINE if STYLES[style].widths else _POLYGON
            groups[style] += [feature for feature in features if feature.type == wanted]
    for style, features in groups.items():
        if not STYLES[style].widths:
            yield style, _polygons(features, layer.extent)
        elif len(lines := _lines(features, layer.extent)[0]):
            # A road comes in many short pieces, which could not be simplified.
            yield style, shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))


def _labelled(layer: Any) -> Iterator[tuple[list[Label], np.ndarray]]:
    groups: dict[int, list[tuple[Any, Label]]] = {_POINT: [], _LINE: []}
    for features, tags in _alike(layer, LABEL_TAGS):
        for feature in features:
            kind = feature.type
            if kind in groups and (label := label_of(layer.name, tags, kind == _POINT)):
                groups[kind].append((feature, label))
    for kind, pairs in groups.items():
        build = _points if kind == _POINT else _lines
        places, owners = build([feature for feature, _ in pairs], layer.extent)
        yield [pairs[owner][1] for owner in owners.tolist()], places


def _alike(layer: Any, names: frozenset[str]) -> Iterator[tuple[list[Any], dict[str, Any]]]:
    """The features that have the same tags, with those of the tags that are named."""
    groups = defaultdict(list)
    for feature in layer.features:
        groups[tuple(feature.tags[:])].append(feature)
    keys = {at: key for at, key in enumerate(layer.keys) if key in names}
    values: dict[int, Any] = {}
    for numbers, features in groups.items():
        tags = {}
        for key, at in zip(numbers[::2], numbers[1::2], strict=False):
            if key in keys and at < len(layer.values):
                if at not in values:
                    values[at] = next((value for _, value in layer.values[at].ListFields()), None)
                tags[keys[key]] = values[at]
        yield features, tags


def _points(features: list[Any], extent: int) -> tuple[np.ndarray, np.ndarray]:
    points, part, owners = _parts(features, 1)
    return shapely.points(points / extent), owners[part]


def _lines(features: list[Any], extent: int) -> tuple[np.ndarray, np.ndarray]:
    points, part, owners = _parts(features, 2)
    lines = shapely.linestrings(points / extent, indices=part) if len(part) else np.empty(0, object)
    return lines, owners


def _polygons(features: list[Any], extent: int) -> np.ndarray:
    """A ring that winds as the first of its feature does starts a polygon. Others are holes."""
    points, part, owners = _parts(features, 3)
    if not len(part):
        return np.empty(0, object)
    rings = shapely.linearrings(points / extent, indices=part)
    winding = shapely.is_ccw(rings)
    is_shell = winding == winding[np.searchsorted(owners, owners)]
    return shapely.polygons(rings, indices=np.cumsum(is_shell) - 1)


def _parts(features: list[Any], least: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Of the parts with enough points: their points, the part of each, and each part's feature."""
    lists = [feature.geometry for feature in features]
    ends = np.cumsum([len(each) for each in lists], dtype=np.int64)
    total = int(ends[-1]) if lists else 0
    if total > _MOST_COMMANDS:
        raise TileError("too large: it has too many points")
    commands = np.fromiter(chain.from_iterable(each[:] for each in lists), np.int64, total)
    points, part = np.empty((total // 2, 2)), np.empty(total // 2, np.int64)
    owners = np.empty(total // 2, np.int64)
    count = _follow(commands, ends, points, part, owners)
    if count < 0:
        raise TileError("corrupt: its geometry is damaged")
    points, part = points[:count], part[:count]
    enough = np.bincount(part) >= least
    kept = enough[part]
    return points[kept], (np.cumsum(enough) - 1)[part[kept]], owners[: len(enough)][enough]


@kernel
def _follow(
    commands: np.ndarray, ends: np.ndarray, points: np.ndarray, part: np.ndarray, owners: np.ndarray
) -> int:
    """Follow the pen through each feature. Returns the number of points, or -1 for nonsense."""
    at = count = parts = 0
    for feature in range(len(ends)):
        x = y = 0
        has_moved = False
        while at < ends[feature]:
            command, repeats = commands[at] & 7, commands[at] >> 3
            at += 1
            if command == _CLOSE:
                continue
            is_valid = command == _MOVE or (command == _DRAW and has_moved)
            if not is_valid or at + 2 * repeats > ends[feature]:
                return -1
            for _ in range(repeats):
                x += (commands[at] >> 1) ^ -(commands[at] & 1)
                y += (commands[at + 1] >> 1) ^ -(commands[at + 1] & 1)
                at += 2
                if command == _MOVE:
                    owners[parts], has_moved = feature, True
                    parts += 1
                points[count, 0], points[count, 1], part[count] = x, y, parts - 1
                count += 1
    return count
