"""Which features of the OpenMapTiles schema are drawn, and how.

A *zoom* is the level, not always whole, at which a tile would be 512 pixels wide.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from stacking.scene.marks import Color


@dataclass(frozen=True)
class Style:
    light: Color
    dark: Color
    least_zoom: float
    widths: tuple[float, float] | None = None
    """Of a line, in pixels: where it first shows, and at `_WIDEST_AT`. An area has none."""

    def width_at(self, zoom: float) -> float:
        assert self.widths
        return float(np.interp(zoom, (self.least_zoom, _WIDEST_AT), self.widths))


_WIDEST_AT = 17.0
_WATER = (208, 224, 236), (22, 33, 47)

STYLES = {
    "town": Style((244, 242, 237), (47, 50, 55), 6),
    "reserve": Style((242, 245, 236), (42, 48, 49), 8),
    "wood": Style((231, 238, 226), (39, 49, 46), 7),
    "park": Style((233, 241, 227), (40, 51, 47), 9.5),
    "stream": Style(*_WATER, 12.5, (0.7, 2.0)),
    "river": Style((190, 212, 229), (30, 46, 66), 3, (0.6, 2.4)),
    "water": Style(*_WATER, 0),
    "building": Style((234, 231, 225), (55, 58, 64), 14.3),
    "runway": Style((224, 223, 222), (60, 63, 69), 10, (1.5, 6.0)),
    "path": Style((226, 223, 215), (57, 60, 65), 14.8, (0.6, 1.0)),
    "service": Style((224, 221, 215), (60, 63, 69), 14, (0.6, 1.8)),
    "minor": Style((219, 216, 210), (64, 68, 74), 11.7, (0.55, 3.0)),
    "rail": Style((192, 194, 202), (78, 79, 92), 9.5, (0.5, 1.0)),
    "tertiary": Style((214, 211, 204), (68, 72, 79), 10.5, (0.6, 3.6)),
    "secondary": Style((210, 206, 198), (72, 76, 83), 9.3, (0.6, 4.0)),
    "primary": Style((205, 200, 191), (78, 82, 89), 7.5, (0.6, 4.4)),
    "motorway": Style((203, 192, 174), (94, 93, 92), 5, (0.5, 4.6)),
    "province": Style((205, 201, 210), (74, 75, 86), 2.5, (0.6, 1.4)),
    "border": Style((178, 175, 185), (98, 99, 112), 0, (0.7, 2.0)),
}
"""In the order of drawing."""

SPARED = (
    *("path", "reserve", "service", "stream", "building", "town", "minor", "wood", "park"),
    *("tertiary", "rail", "secondary", "province", "primary", "river"),
)
"""What is left out of a sight that is too dense, from first to last."""

_ROADS = {
    "motorway": "motorway",
    "trunk": "motorway",
    "primary": "primary",
    "secondary": "secondary",
    "tertiary": "tertiary",
    "minor": "minor",
    "busway": "service",
    "service": "service",
    "track": "path",
    "path": "path",
    "rail": "rail",
    "transit": "rail",
}
_GROUND = {
    "wood": "wood",
    "grass": "park",
    "cemetery": "park",
    "pitch": "park",
    "zoo": "park",
    "residential": "town",
    "commercial": "town",
    "retail": "town",
    "industrial": "town",
}

DRAWN_LAYERS = frozenset(
    {"water", "waterway", "landcover", "landuse", "park", "building"}
    | {"aeroway", "transportation", "boundary"}
)
STYLE_TAGS = frozenset(
    {"class", "subclass", "brunnel", "service", "ramp", "indoor", "admin_level", "maritime"}
)


def style_of(layer: str, tags: Mapping[str, Any]) -> str | None:
    kind, is_buried = tags.get("class", ""), tags.get("brunnel") == "tunnel"
    match layer:
        case "transportation":
            return _road(tags)
        case "water" if not is_buried:
            return "water"
        case "waterway" if not is_buried:
            return "river" if kind in ("river", "canal") else "stream"
        case "landcover" | "landuse":
            return _GROUND.get(kind)
        case "park":
            return "reserve"
        case "building":
            return "building"
        case "aeroway" if kind == "runway":
            return "runway"
        case "boundary" if not tags.get("maritime"):
            return {2: "border", 3: "province", 4: "province"}.get(tags.get("admin_level", 0))
    return None


def _road(tags: Mapping[str, Any]) -> str | None:
    style = _ROADS.get(tags.get("class", ""))
    if tags.get("indoor") or (style in ("rail", "path") and tags.get("brunnel") == "tunnel"):
        return None
    if style == "rail" and (tags.get("service") or tags.get("subclass") == "tram"):
        return "service"
    if style == "path" and tags.get("subclass") == "pedestrian":
        return "service"
    return "tertiary" if tags.get("ramp") and style in ("motorway", "primary") else style
