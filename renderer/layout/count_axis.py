"""The count axis of a panel in space.

It stands to the left of the floor and of the floor's labels, in a gutter from which marks are
clipped. It is level with the tallest stack in view and as far off, so that perspective leaves it
exactly to that stack's scale.
"""

import numpy as np

from renderer.layout.silhouettes import crowd, crowd_height
from renderer.layout.sketch import LABEL_SIZE, Gauge, Sketch, moved_into, text_at
from renderer.layout.ticks import count_ticks, fitting, widest_count
from renderer.layout.viewport import Viewport, floor_edges, peaks_of
from stacking.scene import theme
from stacking.scene.marks import Box, Panel

TITLE_BAND = 22.0
"""The height above the marks that is kept for the title."""

_TICK = 5.0
_GAP = 8.0
_SHORTEST = 14.0
_LEAST_SHOWN = 0.4
"""An axis that runs out of view moves down, until its scale has this share of the panel."""
_LONGEST_TITLE = 400.0
_LIFTS = (0.0, 8.0, 16.0, 32.0, 1e5)
"""How far the title rises, in turn, to get clear of the floor's labels."""


def gutter_width(panel: Panel) -> float:
    """The room that the axis and its ticks need."""
    return widest_count(panel.framed.dots.top_count) + 16 if panel.count else 0.0


def count_axis(viewport: Viewport, bounds: Box, over: Sketch, titled: bool = True) -> None:
    """Sketch the axis, unless it is too short to read. The floor's labels are in `over` already."""
    panel, (_, top, _, bottom) = viewport.panel, viewport.clip
    if not (panel.count and panel.dots.tallest):
        return
    foot, scale = _foot_and_scale(viewport)
    height = float(viewport.dots.top(max(panel.dots.tallest, 1.0)))
    top += 2
    first_dot = float(viewport.dots.top(1.0)) * scale
    least = min(height * scale, first_dot + _LEAST_SHOWN * (bottom - top))
    foot = min(max(foot, top + least), bottom)
    length = min(height * scale, foot - top)
    if length <= _SHORTEST or length < first_dot - 0.5:
        return
    if length < height * scale - 0.5:
        height = length / scale
    x = _clear_of_floor(viewport, bounds, over, foot - length, foot)
    over.rule((x, foot), (x, foot - length), theme.RULE)
    over.gauges.append(Gauge(x, foot, scale, length, -1))

    def anchors(heights: np.ndarray) -> np.ndarray:
        return np.column_stack([np.full(len(heights), x - _TICK - 3), foot - heights * scale])

    def ticks(most: int) -> list[tuple[float, str]]:
        found = count_ticks(viewport, height, most)
        return [(rise, label) for rise, label in found if rise * scale <= length + 0.5]

    if titled:
        _title(viewport, x, foot - length, bounds, over)
    reach = (bounds[0], bounds[1] - 8, bounds[2], bounds[3] + 8)
    for rise, label in fitting(ticks, max(int(length / 38) + 2, 3), anchors, (-1, 0)):
        if over.write(label, reach):
            over.rule((x, foot - rise * scale), (x - _TICK, foot - rise * scale), theme.RULE)
    over.reserve((x - _TICK, foot - length, x, foot))


def _foot_and_scale(viewport: Viewport) -> tuple[float, float]:
    """The y of the axis's foot, and the pixels in one unit of height there.

    In a movie, or with no tall stack in view, they are those of the place that is looked at.
    """
    projection, (x0, y0, x1, y1) = viewport.projection, viewport.clip
    place = projection.target
    if not viewport.panel.steady:
        feet, tops = peaks_of(viewport.panel if viewport.panel.zoom else viewport.panel.framed)
        x, y = viewport.pixels(feet).T
        seen = np.flatnonzero((x0 <= x) & (x <= x1) & (y0 <= y) & (y <= y1))
        if len(seen):
            place = viewport.place(feet[seen[tops[seen].argmax()]])
    scale = projection.focal * projection.axes[1, 2] / projection.shrink(place)
    return float(projection.project(place)[1]), float(scale)


def _clear_of_floor(
    viewport: Viewport, bounds: Box, over: Sketch, tip: float, foot: float
) -> float:
    """An x to the left of every mark, and of the labels that are level with the axis."""
    projection, edges = viewport.projection, floor_edges(viewport)
    if viewport.panel.steady == "turn" or not len(edges):
        left = viewport.clip[0]
    else:
        overhang = 1.2 * viewport.dots.radius * projection.focal
        left = min(float(edges[..., 0].min()) - overhang - _GAP, viewport.clip[2])
    left = max(left, viewport.clip[0])
    high, low = max(tip - TITLE_BAND - 4, viewport.clip[1]), min(foot + 8, viewport.clip[3])
    for x0, y0, _, y1 in over.taken:
        if x0 >= bounds[0] and y0 < low and high < y1:
            left = min(left, x0 - 2)
    return left - 3


def _title(viewport: Viewport, x: float, tip: float, bounds: Box, over: Sketch) -> None:
    """A title that is wider than the room to the left rises until it has cleared the marks."""
    name, room = viewport.panel.count or "", min(bounds[2] - bounds[0], _LONGEST_TITLE)
    title = text_at(name, (x + 3, tip - 8), (-1, -1), LABEL_SIZE, theme.INK, room=room)
    title = moved_into(title, bounds)
    if title.box[2] > x + 3.5:
        low = max(min(tip - 8, _skyline(viewport, title.box[2] + 3) - 3), bounds[1])
        lifted = text_at(name, (title.box[0], low), (1, -1), LABEL_SIZE, theme.INK, room=room)
        title = moved_into(lifted, bounds)
    for lift in _LIFTS:
        each = moved_into(title._replace(box=_raised(title.box, lift)), bounds)
        if over.write(each, bounds):
            if each.box[3] < tip - TITLE_BAND:
                over.rule((x, tip), (x, each.box[3] + 3), theme.GRID)
            return


def _skyline(viewport: Viewport, right: float) -> float:
    """A y that is above all the marks to the left of some x."""
    boxes = crowd(viewport)
    highest = boxes[boxes[:, 0] < right, 1].min(initial=np.inf)
    edges = floor_edges(viewport, crowd_height(viewport))
    along = np.linspace(0, 1, 17)[:, None, None]
    points = (edges[:, 0] + along * (edges[:, 1] - edges[:, 0])).reshape(17, -1, 2)
    # Both ends of each piece that reaches in, since it may rise between them.
    reaching = np.minimum(points[:-1, :, 0], points[1:, :, 0]) < right
    lows = np.minimum(points[:-1, :, 1], points[1:, :, 1])
    return float(min(highest, lows[reaching].min(initial=np.inf)))


def _raised(box: Box, by: float) -> Box:
    return box[0], box[1] - by, box[2], box[3] - by
