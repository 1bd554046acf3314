"""A map's floor: its ground, insets and labels, as marks in shares of its shorter side."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stacking.maps import Ground, MapFrame, clipping, ground
from stacking.maps.atlas import Shapes
from stacking.maps.basemap import DETAIL, KM_PER_DEGREE, edges_of, size_of
from stacking.maps.cut import Cut
from stacking.maps.frame import Box
from stacking.maps.insets import Inset
from stacking.maps.supplied import Boundaries, Raster
from stacking.scene import theme
from stacking.scene.marks import EdgeLabel, Image, Paths, Polygons, segments_of
from stacking.scene.sight import Sight

_OUTWARD = {"south": (0.0, -1.0), "west": (-1.0, 0.0)}
_PIXELS_ACROSS = 1100
"""A map's own ground is made for a picture in which it is about this wide."""
_STRETCH = 1.4
"""How many times wider than that it may be shown before finer ground is made."""
_CLOSE, _CLOSEST = 2500.0, 150.0
"""Km across, below which national borders, and then rivers, are drawn wider."""
_SPECK = 2.0
"""Pixels."""
_MOST_SHAPES = 10_000
"""Of a table's own, since every segment is paid for in every frame."""

Mark = Polygons | Paths | Image


@dataclass(frozen=True)
class Patch:
    """A part of a map, or of one of its insets, that is shown as if it were `size` km across."""

    frame: MapFrame
    size: float
    of: MapFrame
    """The map, on whose floor it lies."""
    inset: Inset | None = None

    @property
    def whole(self) -> MapFrame:
        return self.inset.frame if self.inset else self.of

    @property
    def pixel(self) -> float:
        """In km."""
        return self.size / _PIXELS_ACROSS

    def placed(self, points: np.ndarray) -> np.ndarray:
        """From its km to the floor."""
        return on_floor(self.of, self.inset.drawn(points) if self.inset else points)


@dataclass(frozen=True, eq=False)
class Terrain:
    outline: np.ndarray
    marks: tuple[Mark, ...]
    labels: tuple[EdgeLabel, ...]
    sources: tuple[str, ...]


def span_of(frame: MapFrame) -> float:
    x0, y0, x1, y1 = frame.bounds
    return min(x1 - x0, y1 - y0)


def on_floor(frame: MapFrame, points: Any) -> np.ndarray:
    return np.subtract(points, frame.bounds[:2]) / span_of(frame)


def whole_patches(frame: MapFrame, insets: tuple[Inset, ...]) -> list[Patch]:
    size = size_of(frame)
    return [Patch(frame, size, frame), *(Patch(i.frame, size / i.scale, frame, i) for i in insets)]


def patches_in(sight: Sight, frame: MapFrame, insets: tuple[Inset, ...]) -> list[Patch]:
    """The parts of a map and of its insets that lie in the box of a sight, the map's first."""
    size, patches = sight.pixel * span_of(frame) * _PIXELS_ACROSS, []
    corners = np.reshape(sight.box, (2, 2)) * span_of(frame) + frame.bounds[:2]
    for inset in (None, *insets):
        whole, scale = (inset.frame, inset.scale) if inset else (frame, 1.0)
        own = (corners - inset.corner) / scale + whole.bounds[:2] if inset else corners
        low, high = np.maximum(own[0], whole.bounds[:2]), np.minimum(own[1], whole.bounds[2:])
        x0, y0, x1, y1 = np.r_[low, high].tolist()
        box: Box = (x0, y0, x1, y1)
        part = whole if box == whole.bounds else MapFrame(whole.projection, box)
        if (high - low > size * DETAIL).all() and len(clipping.outline(part)):
            patches.append(Patch(part, size / scale, frame, inset))
    return patches


def is_too_coarse(frame: MapFrame, sight: Sight) -> bool:
    """Whether a map's own ground would look it."""
    across = size_of(frame) / span_of(frame) / sight.pixel
    return sight.zoom > 1 and (across > _STRETCH * _PIXELS_ACROSS or sight.zoom > 2 * _STRETCH)


def terrain(
    frame: MapFrame, insets: tuple[Inset, ...], basemap: Any, crs: Any, cut: Cut | None
) -> Terrain:
    def label(at: Any, outward: tuple[float, float], text: str) -> EdgeLabel:
        u, v = on_floor(frame, at).tolist()
        return EdgeLabel((u, v), outward, text)

    patches = whole_patches(frame, insets)
    grounds = [_ground_of(patch, basemap, bool(insets)) for patch in patches]
    marks = _marks_of(patches, grounds, basemap, cut, backdrop=True)
    if isinstance(basemap, Raster):
        pixels, box = basemap.laid_on(frame, crs)
        x0, y0, x1, y1 = on_floor(frame, np.reshape(box, (2, 2))).ravel().tolist()
        marks += [Image(pixels, (x0, y0, x1, y1))]
    labels = [
        label((x, y), _OUTWARD[side], text)
        for x, y, text, side in grounds[0].graticule_labels
        if not (insets and side == "south")
    ]
    for inset in insets:
        x0, _, x1, _ = inset.box
        labels.append(label(((x0 + x1) / 2, frame.bounds[1]), _OUTWARD["south"], inset.name))
    outline = on_floor(frame, grounds[0].outline)
    return Terrain(outline, tuple(marks), tuple(labels), _sources(grounds))


def finer(land: Terrain, patches: list[Patch], basemap: Any, cut: Cut | None) -> Terrain:
    """Opaque ground for some patches, to lie over the map's own. Any image stays on top."""
    grounds = [_ground_of(patch, basemap, False) for patch in patches]
    marks = _marks_of(patches, grounds, basemap, cut, backdrop=False)
    marks += [mark for mark in land.marks if isinstance(mark, Image)]
    return replace(land, marks=tuple(marks), sources=_sources(grounds) or land.sources)


def edges_on(patches: list[Patch], shapes: Shapes) -> Paths:
    """The lines and the edges of polygons that a table's rows stand for."""
    ends = [
        patch.placed(
            segments_of(edges_of(_largest(shapes, patch), patch.frame, patch.size * DETAIL))
        )
        for patch in patches
    ]
    return Paths(np.concatenate([np.empty((0, 2, 2)), *ends]), theme.SHAPE, 0.8)


def _largest(shapes: Shapes, patch: Patch) -> Shapes:
    """The shapes on a patch that are more than specks there. The rest appear as it is zoomed."""
    import shapely

    west, south, east, north = clipping.window(patch.frame)
    x0, y0, x1, y1 = shapely.bounds(shapes).T
    across = ((x0 - west) % 360 <= east - west) | ((west - x0) % 360 <= x1 - x0)
    sizes = np.hypot(x1 - x0, y1 - y0) * KM_PER_DEGREE / patch.pixel
    shown = np.flatnonzero(across & (y1 >= south) & (y0 <= north) & (sizes > _SPECK))
    return shapes[shown[np.argsort(-sizes[shown], kind="stable")[:_MOST_SHAPES]]]


def _ground_of(patch: Patch, basemap: Any, american: bool) -> Ground:
    if isinstance(basemap, Raster) or basemap == "auto":
        basemap = "states" if american else "auto"
    whole = None if patch.frame is patch.whole else patch.whole
    land = ground(patch.frame, basemap, patch.size, whole)
    return replace(land, graticule=[]) if patch.inset else land


def _sources(grounds: list[Ground]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(source for each in grounds for source in each.sources))


def _marks_of(
    patches: list[Patch], grounds: list[Ground], basemap: Any, cut: Cut | None, backdrop: bool
) -> list[Mark]:
    # What lies outside the user's own boundaries need not be water.
    sea = theme.BEYOND if isinstance(basemap, Boundaries) else theme.SEA
    marks: list[Mark] = []
    for patch, land in zip(patches, grounds, strict=True):
        fills = [(land.sea, sea), (land.land, theme.LAND)]
        if cut:
            fills += zip(
                cut.veil(land, patch.frame), (theme.VEILED_SEA, theme.VEILED_LAND), strict=True
            )
        marks += [
            Polygons(patch.placed(triangles), color, backdrop and not patch.inset and color is sea)
            for triangles, color in fills
        ]
        close = patch.size < _CLOSE
        strokes = [
            (segments_of(land.graticule), theme.GRATICULE, 0.7),
            (segments_of(land.minor_borders), theme.MINOR_BORDER, 0.7),
            (segments_of(land.provinces), theme.PROVINCE, 0.7),
            (segments_of(land.rivers), theme.RIVER, 1.6 if patch.size < _CLOSEST else 1.0),
            (segments_of(land.borders), theme.BORDER, 1.3 if land.provinces and close else 0.8),
            (np.concatenate([segments_of(land.coasts), _rim(patch, land)]), theme.COAST, 0.8),
        ]
        marks += [
            Paths(patch.placed(ends), tone, wide) for ends, tone, wide in strokes if len(ends)
        ]
    return marks


def _rim(patch: Patch, land: Ground) -> np.ndarray:
    """The segments of a patch's outline that are the edge of the map, and not only its own."""
    segments = segments_of([land.outline])
    for side, (own, whole) in enumerate(zip(patch.frame.bounds, patch.whole.bounds, strict=True)):
        if own != whole:
            apart = np.abs(segments[..., side % 2] - own).max(axis=1)
            segments = segments[apart > 1e-6 * patch.size]
    return segments
