"""The United States with its far parts as insets, each on an equal-area projection of its own.

Rows are stacked on a *plane* where every part has its true size and the parts lie far apart. Only
the stacks are then moved, and Alaska's shrunk, into the boxes where the insets are drawn.
"""

from dataclasses import dataclass

import numpy as np

from stacking.maps.atlas import layer
from stacking.maps.frame import Box, MapFrame
from stacking.maps.projections import Albers, Azimuthal, Floats
from stacking.maps.survey import Survey

MAINLAND = MapFrame(Albers(-96.0, 38.0, (29.5, 45.5)), (-2480.0, -1720.0, 2380.0, 1640.0))

_OFFSHORE = 0.5  # Degrees from US land within which a place counts as American.
_AMERICAN = 0.9


@dataclass(frozen=True)
class Inset:
    """`frame` is drawn `scale` times its size, with its lowest corner at `corner`."""

    name: str
    frame: MapFrame
    corner: tuple[float, float]
    scale: float = 1.0

    @property
    def box(self) -> Box:
        (x0, y0), (x1, y1) = self.drawn(np.reshape(self.frame.bounds, (2, 2))).tolist()
        return x0, y0, x1, y1

    def drawn(self, points: Floats) -> Floats:
        return (points - self.frame.bounds[:2]) * self.scale + self.corner

    def holds(self, lon: Floats, lat: Floats) -> np.ndarray:
        return _inside(self.frame.bounds, *self.frame.projection.forward(lon, lat))


def _islands(name: str, lon: float, lat: float, wide: float, tall: float, x: float) -> Inset:
    bounds = (-wide / 2, -tall / 2, wide / 2, tall / 2)
    return Inset(name, MapFrame(Azimuthal(lon, lat), bounds), (x, -1680.0))


_ALASKA = MapFrame(Albers(-154.0, 62.0, (55.0, 65.0)), (-2270.0, -1100.0, 1570.0, 1200.0))
_ALWAYS = (
    Inset("Alaska, ⅓ scale", _ALASKA, (-2440.0, -1680.0), 1 / 3),
    _islands("Hawaii", -157.5, 20.6, 660, 480, -1120),
)
_IF_USED = (
    _islands("Puerto Rico", -66.25, 18.4, 460, 300, 40),
    _islands("Guam", 145.2, 14.6, 240, 400, 540),
    _islands("Samoa", -169.8, -12.8, 380, 460, 820),
)


@dataclass(frozen=True)
class Plane:
    """Where rows are stacked: a frame's own ground, with any insets in a row `gap` km below it."""

    frame: MapFrame
    insets: tuple[Inset, ...] = ()
    gap: float = 0.0

    def forward(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        x, y = self.frame.projection.forward(lon, lat)
        if self.insets:
            far = np.flatnonzero((lat > 50.5) | (lat < 23.5))
            for inset, shift in zip(self.insets, self._shifts(), strict=True):
                u, v = inset.frame.projection.forward(lon[far], lat[far])
                own = _inside(inset.frame.bounds, u, v)
                x[far[own]], y[far[own]] = u[own] + shift[0], v[own] + shift[1]
                far = far[~own]
        return x, y

    def inverse(self, points: Floats) -> tuple[Floats, Floats]:
        lon, lat = self.frame.projection.inverse(*points.T)
        for inset, own, local in self._parts(points):
            lon[own], lat[own] = inset.frame.projection.inverse(*local.T)
        return lon, lat

    def drawn(self, points: Floats) -> Floats:
        """Points of the plane (N x 2), where the map shows them."""
        moved = points.copy()
        for inset, own, local in self._parts(points):
            moved[own] = inset.drawn(local)
        return moved

    def _parts(self, points: Floats) -> list[tuple[Inset, np.ndarray, Floats]]:
        parts = []
        for inset, shift in zip(self.insets, self._shifts(), strict=True):
            roomy = np.add(inset.frame.bounds, np.array([-1, -1, 1, 1]) * self.gap / 2)
            own = _inside(roomy, *(points - shift).T)
            parts.append((inset, own, points[own] - shift))
        return parts

    def _shifts(self) -> list[Floats]:
        left, top = self.frame.bounds[0], self.frame.bounds[1] - self.gap
        shifts = []
        for x0, _, x1, y1 in (inset.frame.bounds for inset in self.insets):
            shifts.append(np.array([left - x0, top - y1]))
            left += x1 - x0 + self.gap
        return shifts


def insets_for(cells: Survey) -> tuple[Inset, ...]:
    """The insets for rows in the lower 48 and in far parts of the US. None for any other rows."""
    lon = np.stack([cells.west, cells.west, cells.east, cells.east])
    lat = np.stack([cells.south, cells.north, cells.south, cells.north])
    x, y = MAINLAND.projection.forward(lon, lat)
    main = (_inside(MAINLAND.bounds, x, y) & (lat <= 50.5) & (lat >= 23.5)).all(axis=0)
    if main.all() or not main.any():
        return ()
    held = {inset: inset.holds(lon, lat).all(axis=0) for inset in _ALWAYS + _IF_USED}
    insets = _ALWAYS + tuple(inset for inset in _IF_USED if held[inset].any())
    covered = any(_inside(inset.box, x[:, main], y[:, main]).any() for inset in insets)
    if covered or not (main | np.any(list(held.values()), axis=0)).all():
        return ()
    import shapely

    boxes = shapely.box(cells.west, cells.south, cells.east + 1e-9, cells.north + 1e-9)
    near = shapely.STRtree(boxes).query(layer("states", "land"), "dwithin", _OFFSHORE)[1]
    american = np.isin(np.arange(len(boxes)), near)
    return insets if min(american[main].mean(), american[~main].mean()) >= _AMERICAN else ()


def _inside(box: Box | Floats, x: Floats, y: Floats) -> np.ndarray:
    return (box[0] <= x) & (x <= box[2]) & (box[1] <= y) & (y <= box[3])
