"""The frame, grid and axes of a flat panel."""

import numpy as np

from renderer.camera import Camera
from renderer.layout.callouts import ROOM_ABOVE
from renderer.layout.parallel_axes import TITLE_ROOM, left_room
from renderer.layout.sketch import (
    LABEL_SIZE,
    LONGEST_TICK,
    TICK_SIZE,
    Gauge,
    Sketch,
    Text,
    moved_into,
    text_at,
)
from renderer.layout.ticks import count_ticks, fitting, most_ticks, widest_count, widest_tick
from renderer.layout.viewport import SPREAD_TO, WELL_FILLED, Viewport, flat_viewport
from renderer.text import LINE_HEIGHT
from stacking.scales import Scale
from stacking.scene import theme
from stacking.scene.marks import Box, Panel, Towers

_TICK = 5.0
_SMALLEST_TEXT = 7.5
"""Levels are named in smaller text, down to this, before any goes unnamed."""
_MOST_STEMS = 1000
_LEAST_BAND = 34.0
"""The height that a row of stacks needs to carry a count axis of its own."""


def set_flat(panel: Panel, camera: Camera, bounds: Box, under: Sketch, over: Sketch) -> Viewport:
    """Fit a flat panel into `bounds`. Its grid goes `under` the stacks, and its axes `over`."""
    counts = widest_count(panel.framed.dots.top_count) + 14 if panel.count else 0.0
    left = widest_tick(panel.y) + 14 if panel.y else counts
    right = max(counts if panel.y else 0.0, min(widest_tick(panel.x) / 2, 30))
    top = 26.0 if panel.y or panel.count else 0.0
    above = ROOM_ABOVE if panel.framed.callouts else 0.0
    bottom = 48.0 if panel.x else 0.0
    if panel.parallel_axes:
        left, right, bottom = left_room(panel.parallel_axes[0]), 12.0, TITLE_ROOM
    box = inset(bounds, left, top + above, right, bottom)
    if len(panel.baselines) == 1 and panel.dots.size:
        box = _snug(panel.framed, box)
    viewport = flat_viewport(panel, camera, box)

    def heading(text: str, at: tuple[float, float], away: tuple[int, int]) -> None:
        room = (bounds[2] - bounds[0]) * 0.7
        over.write(text_at(text, at, away, LABEL_SIZE, theme.INK, room=room), bounds)

    if panel.x:
        heading(panel.x.title, ((box[0] + box[2]) / 2, box[3] + 29), (0, 1))
        x_axis(viewport, panel.x, bounds, under, over)
    if panel.y:
        heading(panel.y.title, (bounds[0], box[1] - 9), (1, -1))
        y_axis(viewport, panel.y, bounds, under, over)
    for label in panel.labels:
        text = text_at(
            label.text,
            viewport.pixels(np.array(label.at)),
            label.outward,
            LABEL_SIZE,
            theme.INK,
            label.bold,
            label.room * viewport.floor[1, 0],
        )
        over.write(text, box)
    if panel.count:
        side = -1 if panel.y else 1
        at = (bounds[2] if panel.y else bounds[0], box[1] - 9)
        if count_axes(viewport, -side, bounds, under, over):
            heading(panel.count, at, (side, -1))
    return viewport


def inset(box: Box, left: float, top: float, right: float, bottom: float) -> Box:
    """A box less its margins, which give way when it is small."""
    across = min(1.0, 0.6 * (box[2] - box[0]) / max(left + right, 1))
    down = min(1.0, 0.6 * (box[3] - box[1]) / max(top + bottom, 1))
    x0, y0 = box[0] + left * across, box[1] + top * down
    return x0, y0, box[2] - right * across, box[3] - bottom * down


def x_axis(viewport: Viewport, scale: Scale, bounds: Box, under: Sketch, over: Sketch) -> None:
    x0, y0, x1, y1 = viewport.clip
    start, stop = visible(viewport, 0)

    def anchors(shares: np.ndarray) -> np.ndarray:
        x = x0 + (shares - start) / (stop - start) * (x1 - x0)
        return np.column_stack([x, np.full(len(x), y1 + _TICK + 2)])

    over.rule((x0, y1), (x1, y1), theme.RULE)
    most = most_ticks(scale, x1 - x0, 90)
    # A level is better named in part than passed over, while a few letters still fit.
    slot = (x1 - x0) / (stop - start) / len(scale.levels or " ") - 10
    room = min(slot, LONGEST_TICK) if scale.levels and slot > 44 else LONGEST_TICK
    for _, label in fitting(
        lambda n: scale.ticks(start, stop, n), most, anchors, (0, 1), room=room
    ):
        x = (label.box[0] + label.box[2]) / 2
        over.write(moved_into(label, bounds), bounds)
        over.rule((x, y1), (x, y1 + _TICK), theme.RULE)
        if len(viewport.panel.baselines) != 1 and viewport.panel.ruled:
            under.rule((x, y0), (x, y1), theme.GRID)


def y_axis(viewport: Viewport, scale: Scale, bounds: Box, under: Sketch, over: Sketch) -> None:
    x0, y0, x1, y1 = viewport.clip
    start, stop = visible(viewport, 1)
    rows = len(viewport.panel.baselines)
    band = (y1 - y0) / (stop - start) / max(rows, 1)
    # A row of stacks is named at its baseline, which is half a band below its level's middle.
    drop = max(band / 2 - 9, 0) if rows else 0.0

    def anchors(shares: np.ndarray) -> np.ndarray:
        y = y1 - (shares - start) / (stop - start) * (y1 - y0) + drop
        return np.column_stack([np.full(len(y), x0 - _TICK - 3), y])

    most, size = most_ticks(scale, y1 - y0, 70), TICK_SIZE
    snug = (y1 - y0) / (stop - start) / scale.span / LINE_HEIGHT - 0.01
    if scale.levels and _SMALLEST_TEXT <= snug < size:
        most, size = len(scale.levels), int(snug * 2) / 2
    for _, label in fitting(lambda n: scale.ticks(start, stop, n), most, anchors, (-1, 0), size):
        y = _middle_y(label)
        if y <= y1 + 1 and over.write(label, bounds) and viewport.panel.ruled:
            y += min(band / 2, 9) if rows else 0.0
            under.rule((x0, y), (x1, y), theme.RULE if band > _LEAST_BAND and rows else theme.GRID)


def count_axes(viewport: Viewport, side: int, bounds: Box, under: Sketch, over: Sketch) -> bool:
    """A count axis left (-1) or right (1) of each row of stacks; False if none has room."""
    x0, y0, x1, y1 = viewport.clip
    panel, zoom = viewport.panel, viewport.projection.focal
    height = panel.dots.headroom * viewport.floor[2, 2]
    if height * zoom < _LEAST_BAND or not panel.dots.tallest:
        return False
    ticks = count_ticks(viewport, height, min(max(int(height * zoom / 55) + 1, 3), 400))
    x = (x1 if side > 0 else x0) + side * (_TICK + 3)
    for baseline in panel.baselines:
        foot = viewport.pixels(np.array([0.0, baseline]))[1]
        if foot > y0 and foot - height * zoom < y1:
            length = min(height * zoom, foot - y0)
            over.gauges.append(Gauge(x1 if side > 0 else x0, float(foot), zoom, length, side))
        for rise, label in ticks:
            y = foot - rise * zoom
            if y0 <= y <= min(y1, foot) + 0.5 and over.write(
                text_at(label, (x, y), (side, 0)), bounds
            ):
                under.rules([np.array([(x0, y), (x1, y)])] if rise > 1e-6 else [], theme.GRID)
    return True


def stems(viewport: Viewport, under: Sketch) -> None:
    """Dots that have moved apart are strung on a line, so that they still read as one stack."""
    dots, lines = viewport.dots, Sketch()
    if not viewport.panel.flat or dots.pitch <= 2.001 * dots.half_height:
        return
    for solid in viewport.panel.solids:
        shape = solid.shape
        if isinstance(shape, Towers) and len(shape.heights) <= _MOST_STEMS:
            tall = shape.heights > 1
            levels = np.minimum(shape.heights[tall], viewport.panel.dots.tallest) - 1
            ends = [
                viewport.pixels(shape.feet[tall], viewport.center_height(n)) for n in (0, levels)
            ]
            lines.rules(np.stack(ends, axis=1), theme.RULE)
    under.add(*lines.cut_to(viewport.clip).items)


def visible(viewport: Viewport, axis: int) -> tuple[float, float]:
    """The shares of the u (0) or v (1) axis at the edges of the box."""
    x0, y0, x1, y1 = viewport.clip
    low, high = viewport.under(x0, y1), viewport.under(x1, y0)
    assert low is not None and high is not None
    return round(float(low[axis]), 12), round(float(high[axis]), 12)


def _snug(panel: Panel, box: Box) -> Box:
    """One row of stacks too short to spread over the box gets a shorter one, not an empty sky."""
    dots = flat_viewport(panel, Camera(), box).dots
    needed = float(dots.top(panel.dots.tallest)) / panel.dots.headroom
    height = box[3] - box[1]
    spare = height - max(needed / SPREAD_TO, 0.3 * height) if needed < WELL_FILLED * height else 0.0
    return box[0], box[1] + spare / 2, box[2], box[3] - spare / 2


def _middle_y(text: Text) -> float:
    return (text.box[1] + text.box[3]) / 2
