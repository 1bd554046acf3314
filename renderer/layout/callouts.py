"""Labels on stacks: each in the best free place near its stack's top, with a leader line.

All the places that a label might take are scored at once, by how far off they are and what they
would hide. Then the labels choose in turn, on a raster of what has been taken.
"""

import math
from functools import lru_cache
from itertools import islice

import numpy as np

from renderer import text as fonts
from renderer.layout.silhouettes import crowd, outlines, summits
from renderer.layout.sketch import Disc, Fill, Sketch, text_at
from renderer.layout.viewport import Viewport
from stacking.scene import theme
from stacking.scene.marks import Box, Callout

ROOM_ABOVE = 30.0
"""The height that a panel gives up, so that labels can go above its tallest stacks."""

_SIZE, _DETAIL_SIZE = 12.0, 11.0
_WIDEST = 220.0
_PAD = 3.0
_CELL = 3.0
_LEADERS_TRIED = 12
_COARSE_CELL = 6.0
_HIDING_OTHERS, _HIDING_NAMED = 260.0, 4000.0
"""The cost, in pixels of leader, of a label that lies wholly over any stack, or a named one."""

_ANGLES = np.radians([0, 25, -25, 50, -50, 75, -75, 95, -95, 125, -125, 155, -155, 180])
_LENGTHS = np.array([10.0, 22.0, 38.0, 58.0, 84.0, 116.0, 156.0, 210.0, 280.0])
_WAYS = np.tile(np.column_stack([np.sin(_ANGLES), -np.cos(_ANGLES)]), (len(_LENGTHS), 1))
_STEPS = _WAYS * _LENGTHS.repeat(len(_ANGLES))[:, None]
_COSTS = _LENGTHS.repeat(len(_ANGLES)) + 9 * np.tile(np.abs(_ANGLES), len(_LENGTHS))

_Line = tuple[str, float, bool]
"""Text, its size, and whether it is bold."""


def draw_callouts(viewport: Viewport, bounds: Box, over: Sketch) -> None:
    """Label the stacks that are in view, within `bounds`. One with no free place is left off."""
    shapes = {solid.shape for solid in viewport.panel.solids}
    callouts = [each for each in viewport.panel.callouts if each.shape in shapes]
    if not callouts or min(bounds[2] - bounds[0], bounds[3] - bounds[1]) < 20:
        return
    named = _outlines_of(viewport, callouts)
    anchors = _anchors(viewport, named)
    widest = round(min(_WIDEST, bounds[2] - bounds[0] - 4 * _PAD))
    lines = [_lines_of(each, widest) for each in callouts]
    boxes = _places(np.nan_to_num(anchors), np.array([_extent(each) for each in lines]), bounds)

    hidden = _HIDING_OTHERS * _cover(crowd(viewport), bounds)
    hidden += _HIDING_NAMED * _cover(named.reshape(-1, 4), bounds)
    ends = np.clip(anchors[:, None], boxes[..., :2], boxes[..., 2:])
    lengths = np.linalg.norm(ends - anchors[:, None], axis=-1)
    costs = np.maximum(_COSTS, lengths) + _mean_within(hidden, boxes, bounds)
    costs[~(lengths >= 6)] = np.inf

    taken = _Taken(bounds, over.taken)
    for x, y in anchors[np.isfinite(anchors[:, 0])].tolist():
        taken.lines[taken.cells((x - 1, y - 1, x + 1, y + 1))] = True
    for at, order in enumerate(np.argsort(costs, axis=1, kind="stable")):
        order = order[np.isfinite(costs[at, order])]
        anchor = tuple(anchors[at].tolist())
        if place := taken.claim(anchor, boxes[at, order], ends[at, order]):
            _draw(lines[at], anchor, *place, over)


class _Taken:
    """The text and the leader lines in a box, with a raster of each."""

    def __init__(self, bounds: Box, texts: list[Box]) -> None:
        self._left, self._top = bounds[:2]
        shape = (int((bounds[3] - bounds[1]) / _CELL) + 1, int((bounds[2] - bounds[0]) / _CELL) + 1)
        self.text, self.lines = np.zeros(shape, bool), np.zeros(shape, bool)
        self._boxes = np.reshape(texts, (-1, 4))
        for box in texts:
            self.text[self.cells(box)] = True

    def cells(self, box: Box) -> tuple[slice, slice]:
        x0, x1 = (box[0] - self._left) / _CELL, (box[2] - self._left) / _CELL
        y0, y1 = (box[1] - self._top) / _CELL, (box[3] - self._top) / _CELL
        return (
            slice(max(int(y0), 0), max(math.ceil(y1), 0)),
            slice(max(int(x0), 0), max(math.ceil(x1), 0)),
        )

    def claim(
        self, anchor: tuple[float, float], boxes: np.ndarray, ends: np.ndarray
    ) -> tuple[Box, tuple[float, float]] | None:
        """Take the first free box whose leader crosses no text, or else the first free one."""
        x0, y0, x1, y1 = boxes.T[..., None]
        left, top, right, bottom = self._boxes.T
        free = ~((x0 < right) & (left < x1) & (y0 < bottom) & (top < y1)).any(axis=1)
        places = zip(boxes[free].tolist(), ends[free].tolist(), strict=True)
        off_lines = (place for place in places if not self.lines[self.cells(place[0])].any())
        chosen = None
        for box, end in islice(off_lines, _LEADERS_TRIED):
            leader = self._along(anchor, end)
            if not self.text[leader].any():
                chosen = box, end, leader
                break
            chosen = chosen or (box, end, leader)
        if not chosen:
            return None
        box, end, leader = chosen
        self.text[self.cells(box)] = self.lines[leader] = True
        self._boxes = np.vstack([self._boxes, box])
        return tuple(box), tuple(end)

    def _along(
        self, start: tuple[float, float], end: tuple[float, float]
    ) -> tuple[np.ndarray, np.ndarray]:
        steps = int(math.dist(start, end) / _CELL) + 2
        shares = np.arange(steps) / (steps - 1)
        rows = (start[1] - self._top + shares * (end[1] - start[1])) / _CELL
        columns = (start[0] - self._left + shares * (end[0] - start[0])) / _CELL
        return rows.astype(int), columns.astype(int)


def _outlines_of(viewport: Viewport, callouts: list[Callout]) -> np.ndarray:
    found: dict[Callout, np.ndarray] = {}
    for shape in {each.shape for each in callouts}:
        own = [each for each in callouts if each.shape is shape]
        boxes = outlines(viewport, shape, np.array([each.stack for each in own]))
        found.update(zip(own, boxes, strict=True))
    return np.array([found[each] for each in callouts])


def _anchors(viewport: Viewport, boxes: np.ndarray) -> np.ndarray:
    """The top of each stack's middle, or its highest point in view; NaN if none of it is."""
    x0, y0, x1, y1 = viewport.clip
    (x, top), bottom = summits(boxes).T, boxes[..., 3].max(axis=1)
    y = np.maximum(top, y0)
    seen = (x0 <= x) & (x <= x1) & (y <= np.minimum(bottom, y1))
    return np.where(seen[:, None], np.column_stack([x, y]), np.nan)


def _places(anchors: np.ndarray, sizes: np.ndarray, bounds: Box) -> np.ndarray:
    """The boxes (labels x places x 4) that each label might take, all within bounds."""
    sizes = sizes[:, None]
    corners = anchors[:, None] + _STEPS + (np.clip(1.6 * _WAYS, -1, 1) - 1) * sizes / 2
    corners = np.maximum(np.minimum(corners, bounds[2:] - sizes), bounds[:2])
    boxes = np.concatenate([corners, corners + sizes], axis=-1)
    boxes[boxes[..., 3] > bounds[3] + 1e-6] = np.nan
    return boxes


def _coarse(boxes: np.ndarray, bounds: Box) -> np.ndarray:
    """The nearest lines of the coarse raster to each side of some boxes, a side to a row."""
    low, high = np.tile(bounds[:2], 2), np.tile(bounds[2:], 2)
    cells = (np.clip(np.nan_to_num(boxes), low, high) - low) / _COARSE_CELL
    return np.moveaxis(cells.round().astype(int), -1, 0)


def _cover(boxes: np.ndarray, bounds: Box) -> np.ndarray:
    """A coarse raster of where any of some boxes lie."""
    _, _, columns, rows = _coarse(np.array(bounds), bounds)
    half = _COARSE_CELL / 2  # So that rounding leaves out no part of a box.
    x0, y0, x1, y1 = _coarse(boxes + np.array([-half, -half, half, half]), bounds)
    corners = np.zeros((rows + 1, columns + 1), np.int32)
    for y, x, sign in ((y0, x0, 1), (y0, x1, -1), (y1, x0, -1), (y1, x1, 1)):
        np.add.at(corners, (y, x), sign)
    return corners.cumsum(axis=0).cumsum(axis=1) > 0


def _mean_within(raster: np.ndarray, boxes: np.ndarray, bounds: Box) -> np.ndarray:
    sums = np.zeros(np.add(raster.shape, 1))
    sums[1:, 1:] = raster.cumsum(axis=0).cumsum(axis=1)
    x0, y0, x1, y1 = _coarse(boxes, bounds)
    total = sums[y1, x1] - sums[y0, x1] - sums[y1, x0] + sums[y0, x0]
    return total / np.maximum((x1 - x0) * (y1 - y0), 1)


def _lines_of(callout: Callout, widest: int) -> list[_Line]:
    return [
        *((line, _SIZE, True) for line in _wrapped(callout.text, _SIZE, True, widest)),
        *((s, _DETAIL_SIZE, False) for s in _wrapped(callout.detail, _DETAIL_SIZE, False, widest)),
    ]


@lru_cache(maxsize=1024)
def _wrapped(text: str, size: float, bold: bool, widest: int) -> tuple[str, ...]:
    """Lines that break between words, and within a word only if it is too wide alone."""
    lines: list[str] = []
    for paragraph in text.splitlines():
        rest = fonts.one_line(paragraph).strip()
        while rest:
            fits = len(rest)
            if fonts.width(rest, size, bold) > widest:
                fits = max(len(fonts.shorten(rest, size, widest, bold)) - 1, 1)
                fits = space if (space := rest.rfind(" ", 0, fits + 1)) > 0 else fits
            lines.append(rest[:fits])
            rest = rest[fits:].lstrip()
    return tuple(lines)


def _extent(lines: list[_Line]) -> tuple[float, float]:
    width = max(fonts.width(*line) for line in lines)
    return width + 2 * _PAD, sum(size for _, size, _ in lines) * fonts.LINE_HEIGHT + 2


def _draw(
    lines: list[_Line],
    anchor: tuple[float, float],
    box: Box,
    end: tuple[float, float],
    over: Sketch,
) -> None:
    over.rule(anchor, end, theme.PAPER, 2.2)
    over.rule(anchor, end, theme.INK)
    over.add(Disc(anchor, 2.6, theme.PAPER), Disc(anchor, 1.7, theme.INK))
    over.add(Fill(box, theme.PAPER, 0.85))
    y = box[1] + 1
    for text, size, bold in lines:
        color = theme.INK if bold else theme.SOFT_INK
        line = text_at(text, ((box[0] + box[2]) / 2, y), (0, 1), size, color, bold, 2 * _WIDEST)
        over.add(line)
        y = line.box[3]
