"""The names of places on a map: as many as fit on free ground, the greatest first.

They are sketched under the towers, so that none can hide a row, and go only where no tower would
hide them. Each tries the same few places in the same order, which keeps them steady as the camera
moves. A chief town that its towers cover is named further off, with a leader.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from renderer import text as fonts
from renderer.layout.sketch import Disc, Fill, Sketch, Text
from renderer.layout.viewport import Viewport, outline_of
from shaders.styling import NEAR
from stacking.jit import kernel
from stacking.scene import theme
from stacking.scene.marks import Color
from stacking.scene.place_names import NameKind, PlaceName


class _Look(NamedTuple):
    size: float
    color: Color
    bold: bool = False
    ground: Color = theme.LAND


_LOOKS: dict[NameKind, _Look] = {
    "country": _Look(11.0, theme.RULE, bold=True),
    "province": _Look(10.5, theme.RULE),
    "town": _Look(11.0, theme.PLACE_NAME),
    "district": _Look(10.5, theme.RULE),
    "water": _Look(10.5, theme.WATER_NAME, ground=theme.SEA),
    "park": _Look(10.0, theme.PARK_NAME),
    "street": _Look(10.0, theme.PLACE_NAME),
}
_CHIEF = _Look(12.5, theme.SOFT_INK, bold=True)
_CHIEF_LEAD = 0.15
"""In rank. A town that leads all others in view by this much is what the map is of."""
_BACKING = 0.5
"""The opacity of the ground's colour behind a name, which quiets the lines that cross it."""

_MOST_OFFERED = 1500
_TRIED_FOR_EACH = 5
"""Names tried for each that has room. Beyond these, hamlets would be named where cities are not."""
# Lengths are in pixels.
_AREA_FOR_EACH = 28_000.0
_WIDEST = 170.0
_CELL = 3.0
_STUB = 9.0
_GAP_X, _GAP_Y = 22.0, 12.0

_ANGLES = np.radians([0, 180, 90, -90, 35, -35, 145, -145, 65, -65, 115, -115])
_WAYS = np.column_stack([np.cos(_ANGLES), -np.sin(_ANGLES)])
_REACHES = np.array([0.0, 4.0, 13.0, 26.0, 42.0, 62.0, 86.0, 114.0, 146.0, 184.0, 230.0, 290.0])
"""How far from its place a name may be. An area's is tried from the first, a town's the second."""
_BESIDE, _SHORT_LEADER, _LEADER = 2, 3, 6
_WITH_LEADERS = 6
"""This many of the greatest towns in view may have a longer leader, and a chief one any."""


@dataclass(frozen=True, eq=False)
class _Offer:
    """Names that can be drawn, the greatest first, as arrays."""

    names: list[PlaceName]
    places: np.ndarray
    sizes: np.ndarray
    towns: np.ndarray
    countries: np.ndarray
    along: np.ndarray


class _Same:
    """Stands for some names in a cache, by their identity."""

    def __init__(self, names: tuple[PlaceName, ...]) -> None:
        self.names = names

    def __hash__(self) -> int:
        return id(self.names)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.names is self.names


def draw_names(viewport: Viewport, under: Sketch, over: Sketch) -> None:
    """Add names to `under`, clear of all that `over` has taken."""
    if not viewport.panel.names:
        return
    offer, clip = _offer(_Same(viewport.panel.names)), np.array(viewport.clip, float)
    most = int(np.prod(clip[2:] - clip[:2]) / _AREA_FOR_EACH) + 1
    spots = viewport.pixels(offer.places)
    seen = np.flatnonzero(((spots > clip[:2]) & (spots < clip[2:])).all(axis=1))
    towns = seen[offer.towns[seen]]
    seen = seen[~np.isin(seen, towns[_TRIED_FOR_EACH * most :])]
    if not len(seen):
        return
    # Among countries no town is what the map is of, and a long leader would cross borders.
    local = not offer.countries[seen].any()
    sizes, chief = offer.sizes.copy(), _chief(offer, towns) if local else None
    firsts, lasts = offer.towns.astype(np.int64), np.full(len(sizes), _BESIDE)
    lasts[towns[:most]] = _SHORT_LEADER
    lasts[towns[: min(_WITH_LEADERS, most // 4)]] = _LEADER if local else _SHORT_LEADER + 1
    if chief is not None:
        sizes[chief], lasts[chief] = _extent(offer.names[chief].text, _CHIEF), len(_REACHES) - 1
        seen = np.append(chief, seen[seen != chief])
    if offer.along.any():
        # Text is level, so a street's name lies on it only where the street is nearly level too.
        step = viewport.pixels(offer.places + offer.along / viewport.projection.focal) - spots
        steep = np.abs(step[:, 1]) > 0.25 * np.abs(step[:, 0])
        firsts[steep], lasts[steep] = 1, 1

    most += int(offer.countries[seen].sum()) * 2 // 3  # Or they would leave no turn for any town.
    ends = np.column_stack([firsts, lasts])[seen]
    covered, taken = _covered(viewport, clip), np.reshape(over.taken, (-1, 4)).astype(float)
    boxes = _place(spots[seen], sizes[seen], ends, covered, clip, taken, most, _WAYS, _REACHES)
    for at in np.flatnonzero(np.isfinite(boxes[:, 0])).tolist():
        name = offer.names[seen[at]]
        look = _CHIEF if seen[at] == chief else _LOOKS[name.kind]
        _draw(name, look, spots[seen[at]].tolist(), boxes[at].tolist(), under)


def _chief(offer: _Offer, towns: np.ndarray) -> int | None:
    ranks = [offer.names[at].rank for at in towns[:2]]
    return int(towns[0]) if ranks and ranks[0] >= [*ranks, 0.0][1] + _CHIEF_LEAD else None


@lru_cache(maxsize=16)
def _offer(same: _Same) -> _Offer:
    ranked = sorted(same.names, key=lambda name: -name.rank)[:_MOST_OFFERED]
    names = [name for name in ranked if name.text.strip() and fonts.has_glyphs(name.text)]
    return _Offer(
        names,
        np.array([name.at for name in names], float).reshape(-1, 2),
        np.array([_extent(name.text, _LOOKS[name.kind]) for name in names]).reshape(-1, 2),
        np.array([name.kind == "town" for name in names], bool),
        np.array([name.kind == "country" for name in names], bool),
        np.array([name.along or (0, 0) for name in names], float).reshape(-1, 2),
    )


def _extent(text: str, look: _Look) -> tuple[float, float]:
    """Letters are measured singly, since most of the names are never drawn."""
    width = sum(fonts.width(letter, look.size, look.bold) for letter in text)
    return min(width, _WIDEST), look.size * fonts.LINE_HEIGHT


def _covered(viewport: Viewport, clip: np.ndarray) -> np.ndarray:
    """A raster of where names cannot go, summed from its top left corner: towers, and no floor."""
    columns, rows = np.ceil((clip[2:] - clip[:2]) / _CELL).astype(int)
    corners = np.zeros((rows + 1, columns + 1), np.int32)
    projection, dots = viewport.projection, viewport.dots
    # From (u, v, 1) to right and up, and to how many times smaller things look there.
    space = np.vstack([viewport.floor[1:], viewport.floor[0] - projection.target])
    shrink = projection.convergence * space[:, :2] @ projection.axes[2, :2] + (0, 0, 1)
    view = np.vstack([projection.focal / _CELL * projection.axes[:2] @ space.T, shrink])
    lengths = np.array([dots.radius, dots.half_height, dots.pitch]) * projection.focal / _CELL
    upright, center = float(projection.axes[1, 2]), (projection.center - clip[:2]) / _CELL
    tallest = float(max(viewport.panel.dots.tallest, 1))
    for solid in viewport.panel.solids:
        feet, tops = (np.array(each, float) for each in (solid.shape.feet, solid.shape.tops))
        _add_towers(corners, feet, tops, tallest, view, center, lengths, upright, NEAR)

    # The floor is convex, so each row of the raster meets it in one stretch.
    ring = outline_of(viewport.panel)
    edges = viewport.place(np.stack([ring, np.roll(ring, 1, 0)], axis=1))
    edges = (projection.project_segments(edges) - clip[:2]) / _CELL
    return _summed(corners, np.ascontiguousarray(edges.reshape(-1, 4)), len(edges) == len(ring))


@kernel
def _add_towers(
    corners: np.ndarray,
    feet: np.ndarray,
    tops: np.ndarray,
    tallest: float,
    view: np.ndarray,
    center: np.ndarray,
    lengths: np.ndarray,
    upright: float,
    near: float,
) -> None:
    """Mark the corners of a box round each tower, so that running sums fill the boxes."""
    rows, columns = corners.shape[0] - 1, corners.shape[1] - 1
    radius, half_height, pitch = lengths[0], lengths[1], lengths[2]
    half = np.sqrt((half_height * upright) ** 2 + radius**2 * (1 - upright**2))
    for at in range(len(feet)):
        u, v = feet[at, 0], feet[at, 1]
        shrink = view[2, 0] * u + view[2, 1] * v + view[2, 2]
        if not shrink >= near:
            continue
        x = center[0] + (view[0, 0] * u + view[0, 1] * v + view[0, 2]) / shrink
        y = center[1] - (view[1, 0] * u + view[1, 1] * v + view[1, 2]) / shrink
        rise = (half_height + max(min(tops[at], tallest) - 1, 0) * pitch) * upright
        left, right = max(x - radius / shrink, 0), min(x + radius / shrink + 1, columns)
        top, bottom = max(y - (rise + half) / shrink, 0), min(y + half / shrink + 1, rows)
        if left < right and top < bottom:
            corners[int(top), int(left)] += 1
            corners[int(top), int(right)] -= 1
            corners[int(bottom), int(left)] -= 1
            corners[int(bottom), int(right)] += 1


@kernel
def _summed(corners: np.ndarray, edges: np.ndarray, whole: bool) -> np.ndarray:
    """Unless the ring of `edges` is `whole`, the floor reaches behind the eye, and is all about."""
    rows, columns = corners.shape[0] - 1, corners.shape[1] - 1
    sums, depths = np.zeros(corners.shape, np.int32), np.zeros(columns, np.int32)
    for row in range(rows):
        left, right, y = np.inf, -np.inf, row + 0.5
        for e in range(len(edges)):
            if (edges[e, 1] > y) != (edges[e, 3] > y):
                share = (y - edges[e, 1]) / (edges[e, 3] - edges[e, 1])
                x = edges[e, 0] + share * (edges[e, 2] - edges[e, 0])
                left, right = min(left, x), max(right, x)
        if not whole and not left < right:
            left, right = -np.inf, np.inf
        change = count = 0
        for column in range(columns):
            change += corners[row, column]
            depths[column] += change
            count += depths[column] > 0 or not left <= column + 0.5 <= right
            sums[row + 1, column + 1] = sums[row, column + 1] + count
    return sums


@kernel
def _place(
    spots: np.ndarray,
    sizes: np.ndarray,
    ends: np.ndarray,
    covered: np.ndarray,
    clip: np.ndarray,
    taken: np.ndarray,
    most: int,
    ways: np.ndarray,
    reaches: np.ndarray,
) -> np.ndarray:
    """The box of each name, or NaN. `ends` has the first and last of the `reaches` it tries."""
    boxes, placed = np.full((len(spots), 4), np.nan), np.empty(most, np.int64)
    count = 0
    for at in range(len(spots)):
        x, y, wide, high = spots[at, 0], spots[at, 1], sizes[at, 0], sizes[at, 1]
        for trial in range(ends[at, 0] * len(ways), (ends[at, 1] + 1) * len(ways)):
            reach, way = reaches[trial // len(ways)], trial % len(ways)
            dx, dy = ways[way, 0], ways[way, 1]
            aside = 1.6 if reach else 0.0
            x0 = x + reach * dx + (min(max(aside * dx, -1), 1) - 1) * wide / 2
            y0 = y + reach * dy + (min(max(aside * dy, -1), 1) - 1) * high / 2
            x1, y1 = x0 + wide, y0 + high
            # The end of a leader must show, or the name would seem to be of the place it is on.
            stub = _STUB if reach > 2 * _STUB else 0.0
            near_x, near_y = x0 - 1 - stub * max(dx, 0), y0 - stub * max(dy, 0)
            far_x, far_y = x1 + 1 - stub * min(dx, 0), y1 - stub * min(dy, 0)
            if near_x < clip[0] or near_y < clip[1] or far_x >= clip[2] or far_y >= clip[3]:
                continue
            left, right = int((near_x - clip[0]) / _CELL), int((far_x - clip[0]) / _CELL) + 1
            top, bottom = int((near_y - clip[1]) / _CELL), int((far_y - clip[1]) / _CELL) + 1
            hidden = covered[bottom, right] - covered[top, right]
            free = hidden == covered[bottom, left] - covered[top, left]
            for other in range(len(taken) if free else 0):
                free = free and not _meets(taken[other], x0 - 8, y0 - 6, x1 + 8, y1 + 8)
            for other in range(count if free else 0):
                box, spot = boxes[placed[other]], spots[placed[other]]
                free = free and not (
                    _meets(box, x0 - _GAP_X, y0 - _GAP_Y, x1 + _GAP_X, y1 + _GAP_Y)
                    or _crosses(box, x, y, min(max(x, x0), x1), min(max(y, y0), y1))
                )
                end_x, end_y = min(max(spot[0], box[0]), box[2]), min(max(spot[1], box[1]), box[3])
                free = free and not _crosses((x0, y0, x1, y1), spot[0], spot[1], end_x, end_y)
            if free:
                boxes[at, 0], boxes[at, 1], boxes[at, 2], boxes[at, 3] = x0, y0, x1, y1
                placed[count] = at
                count += 1
                break
        if count == most:
            break
    return boxes


@kernel
def _meets(box: np.ndarray, x0: float, y0: float, x1: float, y1: float) -> bool:
    return box[0] < x1 and x0 < box[2] and box[1] < y1 and y0 < box[3]


@kernel
def _crosses(box: np.ndarray | tuple, x0: float, y0: float, x1: float, y1: float) -> bool:
    """Whether a segment comes within two pixels of a box."""
    wide, high = (box[2] - box[0]) / 2 + 2, (box[3] - box[1]) / 2 + 2
    x, y = (x0 + x1 - box[0] - box[2]) / 2, (y0 + y1 - box[1] - box[3]) / 2
    dx, dy = (x1 - x0) / 2, (y1 - y0) / 2
    near = abs(x) <= wide + abs(dx) and abs(y) <= high + abs(dy)
    return near and abs(x * dy - y * dx) <= wide * abs(dy) + high * abs(dx)


def _draw(name: PlaceName, look: _Look, spot: list[float], box: list[float], under: Sketch) -> None:
    (x, y), (x0, y0, x1, y1) = spot, box
    if name.kind == "town":
        end = min(max(x, x0 - 1), x1 + 1), min(max(y, y0), y1)
        if abs(end[0] - x) + abs(end[1] - y) > 2 * _REACHES[1]:
            under.rule(spot, end, theme.RULE, 0.7)
        under.add(Disc((x, y), 2.0, theme.PLACE_NAME), Disc((x, y), 1.1, theme.LAND))
    text = fonts.shorten(name.text, look.size, _WIDEST, look.bold)
    under.add(Fill((x0 - 1, y0 + 2, x1 + 1, y1 - 1), look.ground, _BACKING))
    under.add(Text(text, (x0, y0, x1, y1), look.size, look.color, look.bold))
