"""Read TopoJSON into flat shapely geometries, cut at the 180th meridian."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate

from stacking.maps.atlas import STEPS_PER_DEGREE

GRID = 1 / STEPS_PER_DEGREE


class Topology:
    def __init__(self, document: dict[str, Any]) -> None:
        scale, origin = document["transform"]["scale"], document["transform"]["translate"]
        self.arcs = [(np.cumsum(arc, axis=0) * scale + origin).round(4) for arc in document["arcs"]]
        self.objects = {name: group["geometries"] for name, group in document["objects"].items()}

    def ids(self, name: str) -> list[str]:
        return [feature.get("id", "") for feature in self.objects[name]]

    def names(self, name: str) -> list[str]:
        return [feature["properties"]["name"] for feature in self.objects[name]]

    def shapes(self, name: str) -> np.ndarray:
        """A valid MultiPolygon for each feature."""
        shapes = []
        for feature in self.objects[name]:
            parts = [self._polygon(rings) for rings in _polygons(feature)]
            shapes.append(shapely.MultiPolygon(list(polygons_of(union(parts)))))
        return np.array(shapes, object)

    def shared_arcs(self, name: str, without: str | None = None) -> set[int]:
        """The arcs between two features, neither of which has the id `without`."""
        owners = defaultdict(set)
        for index, feature in enumerate(self.objects[name]):
            if without is None or feature.get("id") != without:
                for rings in _polygons(feature):
                    for arc in (arc for ring in rings for arc in ring):
                        owners[max(arc, ~arc)].add(index)
        return {arc for arc, features in owners.items() if len(features) > 1}

    def lines(self, arcs: set[int]) -> shapely.Geometry:
        return shapely.MultiLineString([self.arcs[arc] for arc in sorted(arcs)])

    def _polygon(self, rings: list[list[int]]) -> shapely.Geometry:
        # On the sphere no ring need be the outer one: Antarctica's first ring circles the pole.
        shape = shapely.MultiPolygon()
        for ring in rings:
            shape = union([shapely.symmetric_difference(shape, self._ring(ring), grid_size=GRID)])
        return shape

    def _ring(self, arcs: list[int]) -> shapely.Geometry:
        points = np.vstack([self.arcs[arc] if arc >= 0 else self.arcs[~arc][::-1] for arc in arcs])
        if len(points) < 4 or np.abs(points[:, 1]).min() > 89.9:
            return shapely.MultiPolygon()
        points[:, 0] = np.unwrap(points[:, 0], period=360)
        if abs(points[-1, 0] - points[0, 0]) > 180:
            pole = np.copysign(90, points[0, 1])
            points = np.vstack([points, (points[-1, 0], pole), (points[0, 0], pole)])
        flat = shapely.make_valid(shapely.Polygon(points), method="structure", keep_collapsed=False)
        globe = shapely.box(-180, -90, 180, 90)
        return union([translate(flat, shift) & globe for shift in (-360, 0, 360)])


def union(shapes: Any) -> shapely.Geometry:
    """The area that the shapes cover, with its vertices on the grid that is stored."""
    merged = shapely.union_all(polygons_of(shapes), grid_size=GRID)
    return shapely.MultiPolygon(list(polygons_of(merged)))


def polygons_of(shapes: Any) -> np.ndarray:
    parts = shapely.get_parts(shapely.get_parts(np.array(shapes, object)))
    return parts[shapely.area(parts) > 0]


def lines_of(shapes: Any) -> np.ndarray:
    """The lines among the shapes, joined end to end."""
    parts = shapely.get_parts(shapely.get_parts(np.array(shapes, object)))
    lines = shapely.multilinestrings(parts[shapely.length(parts) > 0])
    return shapely.get_parts(shapely.line_merge(lines))


def _polygons(feature: dict[str, Any]) -> Iterator[list[list[int]]]:
    if feature["type"] == "Polygon":
        yield feature["arcs"]
    elif feature["type"] == "MultiPolygon":
        yield from feature["arcs"]
