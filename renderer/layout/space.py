"""The grid and axes of a panel whose floor lies in space."""

import math

import numpy as np

from renderer.camera import Camera
from renderer.layout.callouts import ROOM_ABOVE
from renderer.layout.count_axis import TITLE_BAND, count_axis, gutter_width
from renderer.layout.flat import inset
from renderer.layout.parallel_axes import TITLE_ROOM, draw_parallel_axes, left_room
from renderer.layout.scale_bar import scale_bar
from renderer.layout.sketch import LABEL_SIZE, Fill, Sketch, Text, holds, moved_into, text_at
from renderer.layout.ticks import fitting, most_ticks, widest_tick
from renderer.layout.viewport import Viewport, space_viewport
from stacking.scales import Scale
from stacking.scene import theme
from stacking.scene.marks import Box, Panel

_TICK = 5.0
_GRID_REACH = 3.0
"""How many times their own length grid lines run on past axes that have followed the zoom."""


def set_in_space(
    panel: Panel, camera: Camera, bounds: Box, under: Sketch, over: Sketch
) -> tuple[Viewport, list[tuple[Box, int]]]:
    """Fit a panel in space into `bounds`. Its grid goes `under` the stacks, and labels `over`.

    The result also says where each parallel axis is named.
    """
    ticks = max(widest_tick(panel.x), widest_tick(panel.y))
    if panel.parallel_axes:
        left, right, bottom = left_room(panel.parallel_axes[0]) / 2 + 16, 16.0, TITLE_ROOM
    elif ticks:
        # Only from high up does a title stand beside the floor's widest part.
        side = ticks + 8 + 16 * math.sin(math.radians(camera.elevation)) ** 2
        left, right, bottom = side, side, 46.0
    elif panel.labels:
        left, right, bottom = 40.0, 40.0, 18.0
    else:
        left, right, bottom = 2.0, 2.0, 2.0
    clip = inset(bounds, gutter_width(panel), TITLE_BAND if panel.count else 0.0, 0, 0)
    box = inset(clip, left, ROOM_ABOVE if panel.framed.callouts else 2.0, right, bottom)
    viewport, lines = space_viewport(panel, camera, box, clip), Sketch()
    named = label_floor(viewport, lines, over)
    under.add(*lines.cut_to(clip).items)
    count_axis(viewport, bounds, over)
    return viewport, named


def label_floor(viewport: Viewport, under: Sketch, over: Sketch) -> list[tuple[Box, int]]:
    """Sketch the axes that lie on the floor, and say where each parallel axis is named."""
    panel, clip = viewport.panel, viewport.clip
    for axis, scale in enumerate((panel.x, panel.y)):
        if scale:
            floor_axis(viewport, axis, scale, under, over)
    for label in panel.labels:
        at, out = outward(viewport, np.array(label.at), np.array(label.outward))
        if np.isfinite(out).all():
            over.write(text_at(label.text, at + 7 * out, _away(out), 11.0, theme.RULE), clip)
    if panel.metric:
        scale_bar(viewport, np.array(panel.metric), over)
    elif panel.km:
        scale_bar(viewport, panel.km * np.eye(2), over)
    return draw_parallel_axes(viewport, clip, under, over) if panel.parallel_axes else []


def floor_axis(viewport: Viewport, axis: int, scale: Scale, under: Sketch, over: Sketch) -> None:
    """Grid lines across the floor, and labels along whichever edge is nearer the viewer."""
    whole, other = viewport.panel.floor, 1 - axis
    floor = viewport.axes_box or whole
    right, up, _ = viewport.projection.axes
    # Seen end on, both edges are as near: the left one is labelled.
    far_side = (
        viewport.floor[1 + other] @ (up + 1e-3 * viewport.projection.axes[2] + 0.01 * right) < 0
    )
    near, far = floor[other], floor[other + 2]
    if far_side:
        near, far = far, near
    start, stop = floor[axis], floor[axis + 2]

    def places(shares: np.ndarray, edge: float) -> np.ndarray:
        uv = np.full((len(shares), 2), edge)
        uv[:, axis] = shares
        return uv

    def segments(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return viewport.projection.project_segments(viewport.place(np.stack([a, b], axis=1)))

    ends = places(np.array([start, stop]), near)
    middle, out = outward(viewport, ends.mean(axis=0), np.eye(2)[other] * (near - far))
    edge = segments(ends[:1], ends[1:])
    along = edge[0, 1] - edge[0, 0] if len(edge) else np.zeros(2)
    length = min(float(np.linalg.norm(along)), 2000.0)
    out = _square_to(along, np.nan_to_num(out))
    away = _away(out)

    labels = fitting(
        lambda n: scale.ticks(start, stop, n),
        most_ticks(scale, length, 75),
        lambda shares: viewport.pixels(places(shares, near)) + (_TICK + 3) * out,
        away,
    )
    shares = np.array([share for share, _ in labels])
    reach = _GRID_REACH * abs(far - near)
    low, high = (
        max(floor[other] - reach, whole[other]),
        min(floor[other + 2] + reach, whole[other + 2]),
    )
    first, last = (high, low) if far_side else (low, high)
    under.rules(segments(places(shares, first), places(shares, last)), theme.GRID)
    if viewport.axes_box:  # It runs among the stacks.
        line = Sketch()
        line.rules(edge, theme.PAPER, 2.2)
        line.rules(edge, theme.INK)
        over.add(*line.cut_to(viewport.clip).items)
    else:
        under.rules(edge, theme.RULE)

    def write(text: Text) -> bool:
        written = over.write(text, viewport.clip)
        if written and viewport.axes_box:
            x0, y0, x1, y1 = text.box
            over.items.insert(-1, Fill((x0 - 3, y0, x1 + 3, y1), theme.PAPER, 0.85))
        return written

    sizes = np.array([np.subtract(label.box[2:], label.box[:2]) for _, label in labels] or [(0, 0)])
    at = middle + out * (_TICK + 9 + sizes.max(axis=0) @ np.abs(out))
    title = text_at(scale.title, at, away, LABEL_SIZE, theme.INK, room=220)
    if holds(viewport.clip, *middle):
        write(moved_into(title, viewport.clip))
    for (_, label), at in zip(labels, viewport.pixels(places(shares, near)), strict=True):
        if holds(viewport.clip, *at) and write(label):
            over.rule(at, at + _TICK * out, theme.RULE)


def outward(viewport: Viewport, at: np.ndarray, step: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The pixel of a place on the floor, and the unit direction on screen of a step from it."""
    here, there = viewport.pixels(np.array([at, at + 1e-3 * step]))
    length = np.linalg.norm(there - here)
    return here, (there - here) / length if length > 1e-6 else np.array([0.0, 1.0])


def _square_to(along: np.ndarray, roughly: np.ndarray) -> np.ndarray:
    """The unit normal of `along` that is nearer `roughly`; downward when that cannot tell."""
    length = np.linalg.norm(along)
    if length < 1:
        return np.array([0.0, 1.0])
    normal = np.array([-along[1], along[0]]) / length
    return normal if normal @ roughly + 0.01 * normal[1] > 0 else -normal


def _away(direction: np.ndarray) -> tuple[float, float]:
    x, y = np.clip(direction * 1.6, -1, 1)
    return float(x), float(y)
