"""The brushed stretches of parallel axes: a band, a handle at each end, and the bounds as text."""

from itertools import product

import numpy as np

from renderer.layout.sketch import Fill, Sketch, holds, moved_into, text_at
from renderer.layout.viewport import Viewport
from stacking.scene import theme
from stacking.scene.marks import Box, Stretch

HANDLE_REACH = 7.0
"""Half the length of a handle, in pixels."""

_HALF_BAND = 4.0
_BOUND_SIZE = 11.0


def ends_of(viewport: Viewport, u: float, stretch: Stretch) -> np.ndarray:
    """The pixels of its two handles."""
    return viewport.pixels(np.array([(u, v) for v in stretch.drawn]))


def draw_stretch(viewport: Viewport, u: float, stretch: Stretch, bounds: Box, over: Sketch) -> None:
    """The band is hollow, so that it hides none of the stacks on the axis."""
    ends, (foot, head) = ends_of(viewport, u, stretch), viewport.pixels(np.array([(u, 0), (u, 1)]))
    if not np.isfinite([*ends, foot, head]).all():
        return
    length = float(np.linalg.norm(head - foot))
    along = (head - foot) / length if length > 1 else np.array([0.0, -1.0])
    across = np.array([-along[1], along[0]])
    across = across if across[0] + 1e-3 * across[1] > 0 else -across
    x0, y0, x1, y1 = viewport.clip
    clip = x0 - HANDLE_REACH - 2, y0 - 2, x1 + HANDLE_REACH + 2, y1 + 2

    marks = Sketch()
    sides = [ends + side * _HALF_BAND * across for side in (-1, 1)]
    handles = [np.array([end - HANDLE_REACH * across, end + HANDLE_REACH * across]) for end in ends]
    for color, edge in ((theme.PAPER, 1.5), (theme.ACCENT, 0.0)):
        marks.rules(sides, color, 1.5 + edge)
        marks.rules(handles, color, 3.0 + edge)
    over.add(*marks.cut_to(clip).items)

    places = ends if stretch.texts[1] else ends.mean(axis=0, keepdims=True)
    for text, at, outward in zip(stretch.texts, places, (-along, along), strict=False):
        if holds(clip, *at):
            _write_bound(text, at, across, outward, bounds, over)
    for handle in handles:  # Ticks keep clear of the handles.
        (left, top), (right, bottom) = handle.min(axis=0), handle.max(axis=0)
        over.reserve((left + 4, top - 1, right - 3, bottom + 1))


def _write_bound(
    text: str, at: np.ndarray, across: np.ndarray, outward: np.ndarray, bounds: Box, over: Sketch
) -> None:
    """Beside its handle: opposite the ticks if there is room, and a little way along if need be."""
    for shift, side in product((0, 9, 16, -16, -24, 32), (1, -1)):
        place = at + side * (HANDLE_REACH + 5) * across + shift * outward
        away = np.clip(side * across * 1.6, -1, 1)
        label = text_at(text, place, away, _BOUND_SIZE, theme.INK, bold=True, room=190)
        fitted = moved_into(label, (bounds[0], bounds[1] + 2, *bounds[2:]))
        if fitted.box[0] == label.box[0] and over.write(fitted, bounds):
            x0, y0, x1, y1 = fitted.box
            over.items.insert(-1, Fill((x0 - 3, y0, x1 + 3, y1), theme.PAPER, 0.92))
            return
