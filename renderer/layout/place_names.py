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
    trials, names = _trials(spots[seen], sizes[seen], ends, covered, clip, taken)
    boxes = _place(spots[seen], trials, names, most)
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
    return _summed(corners, edges.reshape(-1, 4), len(edges) == len(ring))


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


def _summed(corners: np.ndarray, edges: np.ndarray, whole: bool) -> np.ndarray:
    """Unless the ring of `edges` is `whole`, the floor reaches behind the eye, and is all about."""
    y, x = (np.arange(side - 1) + 0.5 for side in corners.shape)
    rows, met = np.nonzero((edges[:, 1] > y[:, None]) != (edges[:, 3] > y[:, None]))
    x0, y0, x1, y1 = edges[met].T
    crossings = x0 + (y[rows] - y0) / (y1 - y0) * (x1 - x0)
    left, right = np.full(len(y), np.inf), np.full(len(y), -np.inf)
    np.minimum.at(left, rows, crossings)
    np.maximum.at(right, rows, crossings)
    off_floor = ((x < left[:, None]) | (x > right[:, None])) & ((left < right) | whole)[:, None]
    depths = corners[:-1, :-1].cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)
    sums = np.zeros(corners.shape, np.int32)
    sums[1:, 1:] = (
        ((depths > 0) | off_floor).cumsum(axis=1, dtype=np.int32).cumsum(axis=0, dtype=np.int32)
    )
    return sums


def _trials(
    spots: np.ndarray,
    sizes: np.ndarray,
    ends: np.ndarray,
    covered: np.ndarray,
    clip: np.ndarray,
    taken: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Boxes that are clear of towers and other text, best first, and the name of each.

    `ends` has the first and last of the `_REACHES` that each name tries.
    """
    steps = np.arange(len(_REACHES))
    names, reaches = np.nonzero((steps >= ends[:, :1]) & (steps <= ends[:, 1:]))
    reach, size = _REACHES[reaches][:, None, None], sizes[names][:, None]
    aside = (np.where(reach > 0, 1.6, 0.0) * _WAYS).clip(-1, 1)
    low = spots[names][:, None] + reach * _WAYS + (aside - 1) * size / 2
    high = low + size
    # The end of a leader must show, or the name would seem to be of the place it is on.
    stub = np.where(reach > 2 * _STUB, _STUB, 0.0)
    near = (low - (1, 0) - stub * _WAYS.clip(min=0)).reshape(-1, 2).T
    far = (high + np.array((1, 0)) - stub * _WAYS.clip(max=0)).reshape(-1, 2).T
    on_page = (near[0] >= clip[0]) & (near[1] >= clip[1]) & (far[0] < clip[2]) & (far[1] < clip[3])
    kept = np.flatnonzero(on_page)
    left, top = ((near[:, kept] - clip[:2, None]) / _CELL).astype(int)
    right, bottom = ((far[:, kept] - clip[:2, None]) / _CELL).astype(int) + 1
    hidden = covered[bottom, right] - covered[top, right]
    kept = kept[hidden == covered[bottom, left] - covered[top, left]]
    boxes = np.hstack([low.reshape(-1, 2)[kept], high.reshape(-1, 2)[kept]])
    x0, y0, x1, y1 = (boxes + np.array((-8, -6, 8, 6))).T[:, :, None]
    met = (taken[:, 0] < x1) & (x0 < taken[:, 2]) & (taken[:, 1] < y1) & (y0 < taken[:, 3])
    clear = ~met.any(axis=1)
    return boxes[clear], names[kept[clear] // len(_WAYS)]


@kernel
def _place(spots: np.ndarray, trials: np.ndarray, names: np.ndarray, most: int) -> np.ndarray:
    """The box of each name, or NaN: its first trial that is clear of earlier names and leaders."""
    boxes, placed = np.full((len(spots), 4), np.nan), np.empty(most, np.int64)
    reached = np.empty((most, 4))
    count = 0
    for trial in range(len(trials)):
        at = names[trial]
        if count == most or (count and placed[count - 1] == at):
            continue
        x, y = spots[at, 0], spots[at, 1]
        x0, y0, x1, y1 = trials[trial, 0], trials[trial, 1], trials[trial, 2], trials[trial, 3]
        left, top = min(x, x0) - _GAP_X - 2, min(y, y0) - _GAP_Y - 2
        right, bottom = max(x, x1) + _GAP_X + 2, max(y, y1) + _GAP_Y + 2
        free = True
        for other in range(count):
            if reached[other, 0] > right or reached[other, 2] < left:
                continue
            if reached[other, 1] > bottom or reached[other, 3] < top:
                continue
            box, spot = boxes[placed[other]], spots[placed[other]]
            end_x, end_y = min(max(spot[0], box[0]), box[2]), min(max(spot[1], box[1]), box[3])
            if (
                _meets(box, x0 - _GAP_X, y0 - _GAP_Y, x1 + _GAP_X, y1 + _GAP_Y)
                or _crosses(box, x, y, min(max(x, x0), x1), min(max(y, y0), y1))
                or _crosses((x0, y0, x1, y1), spot[0], spot[1], end_x, end_y)
            ):
                free = False
                break
        if free:
            boxes[at, 0], boxes[at, 1], boxes[at, 2], boxes[at, 3] = x0, y0, x1, y1
            reached[count, 0], reached[count, 1] = min(x, x0), min(y, y0)
            reached[count, 2], reached[count, 3] = max(x, x1), max(y, y1)
            placed[count] = at
            count += 1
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
