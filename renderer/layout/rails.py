"""The axes of a parallel plot, flat or in space."""

import math
from functools import partial

import numpy as np

from renderer import text as fonts
from renderer.layout.sketch import LABEL_SIZE, Fill, Sketch, Text, holds, moved_into, text_at
from renderer.layout.stage import Stage
from renderer.layout.ticks import Ticks, fitting, widest_tick
from stacking.geometry import theme
from stacking.geometry.scene import Box, Rail, Walls
from stacking.scales import Scale
from stacking.scales.numeric import NumberScale
from stacking.table import format_value

TITLE_ROOM = 44.0
"""The height under the floor for two staggered rows of titles."""

_TICK_SIZE = 11.0
_CROWDED = 64.0
"""With gaps narrower than this, numeric axes are labelled only near their ends."""


def left_room(rail: Rail) -> float:
    """The width of the labels of the first axis."""
    return max(widest_tick(rail.scale), 42.0 * (rail.slot is not None))


def draw_rails(stage: Stage, bounds: Box, under: Sketch, over: Sketch) -> list[tuple[Box, int]]:
    """Returns the box of each title that was drawn, with the index of its rail."""
    rails, front = stage.panel.rails, stage.panel.floor[1]
    feet = stage.pixels(np.array([(rail.u, front) for rail in rails]))
    steps = np.linalg.norm(np.diff(feet, axis=0), axis=1)
    gap = float(np.median(steps[np.isfinite(steps)])) if np.isfinite(steps).any() else 200.0
    lines = np.array([[(rail.u, rail.slot or 0.0), (rail.u, 1.0)] for rail in rails])
    (over if stage.panel.flat else under).rules(
        _within(stage, stage.lens.project_segments(stage.place(lines))), theme.SOFT_INK
    )

    titles = []
    backward = stage.lens.axes[2, 1] < -1e-6 and not stage.panel.flat
    if backward:  # From behind, the far ends are the near ones.
        feet = stage.pixels(np.array([(rail.u, stage.panel.floor[3]) for rail in rails]))
    for index, (rail, foot) in enumerate(zip(rails, feet, strict=True)):
        if stage.panel.flat:
            foot = np.array([foot[0], min(foot[1], stage.clip[3])])
        name = rail.scale.name + " (flipped)" * rail.flipped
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
    walled = any(isinstance(solid.shape, Walls) for solid in stage.panel.solids[:1])
    for (x0, _, x1, y1), index in titles if walled else ():
        if not rails[index].scale.levels:
            ends = _range_of(rails[index].scale)[:: -1 if rails[index].flipped != backward else 1]
            over.write(text_at(" to ".join(ends), ((x0 + x1) / 2, y1), (0, 1), _TICK_SIZE), bounds)
    for rail in rails:
        _label(stage, rail, gap, bounds, over, walled and rail is not rails[0])
    return titles


def _range_of(scale: Scale) -> list[str]:
    """The ends of an axis. Plain numbers are rounded to about a hundredth of it."""
    ends = scale.to_data([scale.low, scale.high])
    if isinstance(scale, NumberScale):
        ends = ends.round(2 - math.floor(math.log10(scale.span)))
    return [format_value(end) for end in ends]


def _label(stage: Stage, rail: Rail, gap: float, bounds: Box, over: Sketch, hidden: bool) -> None:
    def anchors(v: np.ndarray) -> np.ndarray:
        return stage.pixels(np.column_stack([np.full(len(v), rail.u), v]))

    length = float(
        np.nan_to_num(np.linalg.norm(np.diff(anchors(np.array([0.0, 1.0])), axis=0)), nan=600)
    )
    spacing = _TICK_SIZE * fonts.LINE_HEIGHT * 1.3 if rail.scale.levels else 75
    most = min(max(int(length / spacing) + 1, 3), 200)
    ticks = [(v, label.text) for v, label in fitting(partial(_ticks, rail), most, anchors, (-1, 0))]
    if (hidden or gap < _CROWDED) and not rail.scale.levels:
        ticks = [] if hidden and gap >= _CROWDED else ticks[:: max(len(ticks) - 1, 1)]
    if rail.slot is not None:
        ticks.insert(0, (rail.slot, "missing"))
    room = max(min(gap - 10, 150), 44)
    for (_, text), at in zip(ticks, anchors(np.array([v for v, _ in ticks], float)), strict=True):
        if holds(stage.clip, *at):
            label = text_at(text, at - (7, 0), (-1, 0), _TICK_SIZE, theme.INK, room=room)
            if _on_plate(label, bounds, over):
                over.rule(at - (4, 0), at, theme.SOFT_INK)


def _ticks(rail: Rail, most: int) -> Ticks:
    ticks = rail.scale.ticks(0.0, 1.0, most)
    return [(1 - share, label) for share, label in ticks] if rail.flipped else ticks


def _on_plate(label: Text, bounds: Box, over: Sketch) -> bool:
    """Labels lie among the lines, so each has a pale plate behind it."""
    if not over.write(label, bounds):
        return False
    x0, y0, x1, y1 = label.box
    over.items.insert(-1, Fill((x0 - 2, y0 + 1, x1 + 2, y1), theme.PAPER, 0.78))
    return True


def _within(stage: Stage, segments: np.ndarray) -> np.ndarray:
    """In a flat panel, the upright segments cut to its box."""
    if not stage.panel.flat:
        return segments
    x0, y0, x1, y1 = stage.clip
    segments = segments[(x0 <= segments[:, 0, 0]) & (segments[:, 0, 0] <= x1)]
    return segments.clip((x0, y0), (x1, y1))
