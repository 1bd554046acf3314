"""The Web Mercator grid. The *world square* runs from 0 to 1, eastward in x and southward in y."""

from typing import NamedTuple

import numpy as np

from stacking.maps.projections import Floats
from stacking.scene.sight import Box

DEEPEST = 24
TOP = 85.0511287798066
"""The latitude of the square's northern edge."""


class TileId(NamedTuple):
    """On a map that crosses the 180th meridian, `x` runs on past the ends of its level."""

    z: int
    x: int
    y: int

    @property
    def box(self) -> Box:
        side = 0.5**self.z
        return self.x * side, self.y * side, (self.x + 1) * side, (self.y + 1) * side

    @property
    def wrapped(self) -> "TileId":
        return self._replace(x=self.x % (1 << self.z))

    @property
    def parent(self) -> "TileId":
        return TileId(self.z - 1, self.x >> 1, self.y >> 1)

    @property
    def row_from_south(self) -> int:
        return (1 << self.z) - 1 - self.y

    def filled_into(self, template: str) -> str:
        values = {"{z}": self.z, "{x}": self.x, "{y}": self.y, "{-y}": self.row_from_south}
        for field, value in values.items():
            template = template.replace(field, str(value))
        return template


def is_template(text: str) -> bool:
    return "{z}" in text and "{x}" in text and ("{y}" in text or "{-y}" in text)


def to_square(lon: Floats, lat: Floats) -> Floats:
    """Degrees to places (... x 2). Those nearer a pole than `TOP` fall outside the square."""
    north = np.arcsinh(np.tan(np.radians(np.clip(lat, -89.9, 89.9))))
    return np.stack([lon / 360 + 0.5, 0.5 - north / (2 * np.pi)], axis=-1)


def to_degrees(places: Floats) -> tuple[Floats, Floats]:
    north = (0.5 - places[..., 1]) * 2 * np.pi
    return (places[..., 0] - 0.5) * 360, np.degrees(np.arctan(np.sinh(north)))


def overlap(a: Box, b: Box) -> Box | None:
    x0, y0, x1, y1 = max(a[0], b[0]), max(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3])
    return (x0, y0, x1, y1) if x0 < x1 and y0 < y1 else None
