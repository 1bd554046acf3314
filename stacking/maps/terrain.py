"""A map's floor: its ground, insets and labels, as marks in shares of its shorter side."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stacking.maps import Ground, MapFrame, ground
from stacking.maps.insets import Inset
from stacking.maps.supplied import Boundaries, Raster
from stacking.scene import theme
from stacking.scene.marks import EdgeLabel, Image, Paths, Polygons, segments_of

_OUTWARD = {"south": (0.0, -1.0), "west": (-1.0, 0.0)}

Mark = Polygons | Paths | Image


@dataclass(frozen=True, eq=False)
class Terrain:
    outline: np.ndarray
    marks: tuple[Mark, ...]
    labels: tuple[EdgeLabel, ...]
    credit: str


def span_of(frame: MapFrame) -> float:
    x0, y0, x1, y1 = frame.bounds
    return min(x1 - x0, y1 - y0)


def on_floor(frame: MapFrame, points: Any) -> np.ndarray:
    return np.subtract(points, frame.bounds[:2]) / span_of(frame)


def terrain(frame: MapFrame, insets: tuple[Inset, ...], basemap: Any, crs: Any) -> Terrain:
    image = basemap if isinstance(basemap, Raster) else None
    if image or (insets and basemap == "auto"):
        basemap = "auto" if not insets else "states"
    land, own = ground(frame, basemap), isinstance(basemap, Boundaries)
    marks = _marks(land, frame, None, own)
    if image:
        pixels, box = image.laid_on(frame, crs)
        x0, y0, x1, y1 = on_floor(frame, np.reshape(box, (2, 2))).ravel().tolist()
        marks += [Image(pixels, (x0, y0, x1, y1))]

    def label(at: Any, outward: tuple[float, float], text: str) -> EdgeLabel:
        u, v = on_floor(frame, at).tolist()
        return EdgeLabel((u, v), outward, text)

    labels = [
        label((x, y), _OUTWARD[side], text)
        for x, y, text, side in land.graticule_labels
        if not (insets and side == "south")
    ]
    for inset in insets:
        marks += _marks(replace(ground(inset.frame, basemap), graticule=[]), frame, inset, own)
        x0, _, x1, _ = inset.box
        labels.append(label(((x0 + x1) / 2, frame.bounds[1]), _OUTWARD["south"], inset.name))
    return Terrain(on_floor(frame, land.outline), tuple(marks), tuple(labels), land.credit)


def _marks(land: Ground, frame: MapFrame, inset: Inset | None, own: bool) -> list[Mark]:
    def placed(points: np.ndarray) -> np.ndarray:
        return on_floor(frame, inset.drawn(points) if inset else points)

    def paths(lines: list[np.ndarray], color: tuple[int, int, int], width: float) -> Paths:
        return Paths(placed(segments_of(lines)), color, width)

    return [
        # What lies outside the user's own boundaries need not be water.
        Polygons(placed(land.sea), theme.BEYOND if own else theme.SEA, backdrop=inset is None),
        Polygons(placed(land.land), theme.LAND),
        paths(land.graticule, theme.GRATICULE, 0.7),
        paths(land.minor_borders, theme.MINOR_BORDER, 0.7),
        paths(land.borders, theme.BORDER, 0.8),
        paths([*land.coasts, land.outline], theme.COAST, 0.8),
    ]
