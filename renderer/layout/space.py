"""The grid, axes and count axis of a panel whose floor lies in space."""

import numpy as np

from renderer.camera import Camera
from renderer.layout.flat import inset
from renderer.layout.parallel_axes import TITLE_ROOM, left_room
from renderer.layout.scale_bar import scale_bar
from renderer.layout.sketch import LABEL_SIZE, Sketch, holds, moved_into, text_at
from renderer.layout.ticks import count_ticks, fitting, most_ticks, widest_count, widest_tick
from renderer.layout.viewport import Viewport, count_pole, space_viewport
from stacking.scales import Scale
from stacking.scene import theme
from stacking.scene.marks import Box, Panel

_TICK = 5.0
_SHORTEST_POLE = 14.0


def set_in_space(
    panel: Panel, camera: Camera, bounds: Box, under: Sketch, over: Sketch
) -> Viewport:
    """Fit a panel in space into `bounds`. Its grid goes `under` the stacks, and labels `over`."""
    ticks = max(widest_tick(panel.x), widest_tick(panel.y))
    counts = widest_count(panel.dots.tallest * panel.dots.unit) + 12 if panel.count else 0.0
    if panel.parallel_axes:
        side, bottom = left_room(panel.parallel_axes[0]) / 2 + 16, TITLE_ROOM
    elif ticks:
        side, bottom = ticks + 24, 46.0
    elif panel.labels:
        side, bottom = 40.0, 18.0
    else:
        side, bottom = 0.0, 0.0
    box = inset(bounds, max(side, counts), 22.0 if panel.count else 0.0, side, bottom)
    viewport = space_viewport(panel, camera, box, bounds)
    if panel.count and panel.dots.tallest:
        count_axis(viewport, over)
    for axis, scale in enumerate((panel.x, panel.y)):
        if scale:
            floor_axis(viewport, axis, scale, under, over)
    for label in panel.labels:
        at, out = outward(viewport, np.array(label.at), np.array(label.outward))
        if np.isfinite(out).all():
            over.write(text_at(label.text, at + 7 * out, _away(out), 11.0, theme.RULE), bounds)
    if panel.km:
        scale_bar(viewport, panel.km, over)
    return viewport


def count_axis(viewport: Viewport, over: Sketch) -> None:
    """Sketch the upright count axis, unless it is too short to read or partly out of view."""
    foot, height = count_pole(viewport)
    base, tip = viewport.pixels(np.array([foot, foot]), np.array([0.0, height]))
    length = float(np.linalg.norm(tip - base))
    if not (length > _SHORTEST_POLE and holds(viewport.clip, *base) and holds(viewport.clip, *tip)):
        return
    over.rule(base, tip, theme.RULE)
    title = text_at(viewport.panel.count or "", tip - (0, 9), (0, -1), LABEL_SIZE, theme.INK)
    over.write(moved_into(title, viewport.clip), viewport.clip)

    def anchors(heights: np.ndarray) -> np.ndarray:
        return viewport.pixels(np.tile(foot, (len(heights), 1)), heights) - (_TICK + 3, 0)

    most = max(int(length / 38) + 2, 3)
    for rise, label in fitting(lambda n: count_ticks(viewport, height, n), most, anchors, (-1, 0)):
        if over.write(label, viewport.clip):
            at = viewport.pixels(foot, rise)
            over.rule(at, at - (_TICK, 0), theme.RULE)
    over.reserve((tip[0] - _TICK, tip[1], base[0], base[1] - 4))


def floor_axis(viewport: Viewport, axis: int, scale: Scale, under: Sketch, over: Sketch) -> None:
    """Grid lines across the floor, and labels along whichever edge is nearer the viewer."""
    floor, other = viewport.panel.floor, 1 - axis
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
    under.rules(segments(places(shares, near), places(shares, far)), theme.GRID)
    under.rules(edge, theme.RULE)

    sizes = np.array([np.subtract(label.box[2:], label.box[:2]) for _, label in labels] or [(0, 0)])
    at = middle + out * (_TICK + 9 + sizes.max(axis=0) @ np.abs(out))
    title = text_at(scale.name, at, away, LABEL_SIZE, theme.INK, room=220)
    if holds(viewport.clip, *middle):
        over.write(moved_into(title, viewport.clip), viewport.clip)
    for (_, label), at in zip(labels, viewport.pixels(places(shares, near)), strict=True):
        if holds(viewport.clip, *at) and over.write(label, viewport.clip):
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
