"""The axes of a parallel plot, flat or in space."""

import math
from functools import partial

import numpy as np

from renderer import text as fonts
from renderer.layout.handles import draw_stretch
from renderer.layout.sketch import LABEL_SIZE, Fill, Sketch, Text, holds, moved_into, text_at
from renderer.layout.ticks import Ticks, fitting, widest_tick
from renderer.layout.viewport import Viewport
from stacking.data.table import format_value
from stacking.scales import Scale
from stacking.scales.numeric import NumberScale
from stacking.scene import theme
from stacking.scene.marks import Box, ParallelAxis, Walls

TITLE_ROOM = 44.0
"""The height under the floor for two staggered rows of titles."""

_TICK_SIZE = 11.0
_CROWDED = 64.0
"""With gaps narrower than this, numeric axes are labelled only near their ends."""


def left_room(axis: ParallelAxis) -> float:
    """The width of the labels of the first axis."""
    return max(widest_tick(axis.scale), 0.0 if axis.slot is None else 42.0)


def draw_parallel_axes(
    viewport: Viewport, bounds: Box, under: Sketch, over: Sketch
) -> list[tuple[Box, int]]:
    """Sketch the axes, and return the box and axis index of each title that found room."""
    axes, front = viewport.panel.parallel_axes, viewport.panel.floor[1]
    feet = viewport.pixels(np.array([(axis.u, front) for axis in axes]))
    steps = np.linalg.norm(np.diff(feet, axis=0), axis=1)
    gap = float(np.median(steps[np.isfinite(steps)])) if np.isfinite(steps).any() else 200.0
    lines = np.array([[(axis.u, axis.slot or 0.0), (axis.u, 1.0)] for axis in axes])
    (over if viewport.panel.flat else under).rules(
        _within(viewport, viewport.projection.project_segments(viewport.place(lines))),
        theme.SOFT_INK,
    )

    titles = []
    backward = viewport.projection.axes[2, 1] < -1e-6 and not viewport.panel.flat
    if backward:  # From behind, the far ends are the near ones.
        feet = viewport.pixels(np.array([(axis.u, viewport.panel.floor[3]) for axis in axes]))
    for index, (axis, foot) in enumerate(zip(axes, feet, strict=True)):
        if viewport.panel.flat:
            foot = np.array([foot[0], min(foot[1], viewport.clip[3])])
        name = f"{axis.scale.title} (flipped)" if axis.flipped else axis.scale.title
        size = LABEL_SIZE if gap > _CROWDED else _TICK_SIZE
        drops = (5, 22, 39) if gap > _CROWDED else (4 + 21 * (index % 2), 40)
        for drop in drops if holds(bounds, *foot) else ():
            at = foot + np.array([0, drop])
            title = text_at(name, at, (0, 1), size, theme.INK, room=min(1.9 * gap, 220))
            if over.write(title := moved_into(title, bounds), bounds):
                titles.append((title.box, index))
                over.rule(foot, at if drop > 5 else foot, theme.GRID)
                break
    # Ticks would seem to belong to the walls that hide their axis, so it gives its range instead.
    walled = any(isinstance(solid.shape, Walls) for solid in viewport.panel.solids[:1])
    for (x0, _, x1, y1), index in titles if walled else ():
        if not axes[index].scale.levels:
            ends = _range_of(axes[index].scale)
            if axes[index].flipped != backward:
                ends.reverse()
            over.write(text_at(" to ".join(ends), ((x0 + x1) / 2, y1), (0, 1), _TICK_SIZE), bounds)
    for axis in axes:
        for stretch in axis.brushed:
            draw_stretch(viewport, axis.u, stretch, bounds, over)
    for axis in axes:
        _label(viewport, axis, gap, bounds, over, walled and axis is not axes[0])
    return titles


def _range_of(scale: Scale) -> list[str]:
    """The ends of an axis. Plain numbers are rounded to about a hundredth of it."""
    ends = scale.to_data([scale.low, scale.high])
    if isinstance(scale, NumberScale):
        ends = ends.round(2 - math.floor(math.log10(scale.span)))
    return [format_value(end) for end in ends]


def _label(
    viewport: Viewport, axis: ParallelAxis, gap: float, bounds: Box, over: Sketch, hidden: bool
) -> None:
    """Write the ticks of one axis. `gap` is the distance to the next, in pixels.

    A numeric axis is labelled only near its ends if the axes are crowded, and otherwise not at all
    if it is `hidden` by walls.
    """

    def anchors(v: np.ndarray) -> np.ndarray:
        return viewport.pixels(np.column_stack([np.full(len(v), axis.u), v]))

    length = float(
        np.nan_to_num(np.linalg.norm(np.diff(anchors(np.array([0.0, 1.0])), axis=0)), nan=600)
    )
    spacing = _TICK_SIZE * fonts.LINE_HEIGHT * 1.3 if axis.scale.levels else 75
    most = min(max(int(length / spacing) + 1, 3), 200)
    ticks = [(v, label.text) for v, label in fitting(partial(_ticks, axis), most, anchors, (-1, 0))]
    if (hidden or gap < _CROWDED) and not axis.scale.levels:
        ticks = [] if hidden and gap >= _CROWDED else ticks[:: max(len(ticks) - 1, 1)]
    if axis.slot is not None:
        ticks.insert(0, (axis.slot, "missing"))
    room = max(min(gap - 10, 150), 44)
    for (_, text), at in zip(ticks, anchors(np.array([v for v, _ in ticks], float)), strict=True):
        if holds(viewport.clip, *at):
            label = text_at(text, at - (7, 0), (-1, 0), _TICK_SIZE, theme.INK, room=room)
            if _on_plate(label, bounds, over):
                over.rule(at - (4, 0), at, theme.SOFT_INK)


def _ticks(axis: ParallelAxis, most: int) -> Ticks:
    ticks = axis.scale.ticks(0.0, 1.0, most)
    return [(1 - share, label) for share, label in ticks] if axis.flipped else ticks


def _on_plate(label: Text, bounds: Box, over: Sketch) -> bool:
    """Labels lie among the lines, so each has a pale plate behind it."""
    if not over.write(label, bounds):
        return False
    x0, y0, x1, y1 = label.box
    over.items.insert(-1, Fill((x0 - 2, y0 + 1, x1 + 2, y1), theme.PAPER, 0.78))
    return True


def _within(viewport: Viewport, segments: np.ndarray) -> np.ndarray:
    """In a flat panel, the upright segments cut to its box."""
    if not viewport.panel.flat:
        return segments
    x0, y0, x1, y1 = viewport.clip
    segments = segments[(x0 <= segments[:, 0, 0]) & (segments[:, 0, 0] <= x1)]
    return segments.clip((x0, y0), (x1, y1))
