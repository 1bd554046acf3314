"""Roughly where stacks lie on the page, for labels to point at or keep clear of."""

import numpy as np

from renderer.layout.viewport import Viewport, peaks
from stacking.scene.marks import Bars, FlatLines, Shape, Towers, Walls

_ALONG = np.linspace(0, 1, 9)
"""A wall or a bar is taken as this many posts."""
_MOST_WALLS = 400


def posts_of(shape: Shape, stacks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The feet (S x P x 2) and levels (S x P) of upright posts along some stacks.

    The middle post of each is at its summit.
    """
    ends = shape.ends[stacks]
    feet = ends[:, :1] + _ALONG[:, None] * (ends[:, 1:] - ends[:, :1])
    if isinstance(shape, Bars):
        feet[..., 1] = ends[:, :1, 1]
    return feet, np.repeat(shape.tops[stacks][:, None], len(_ALONG), axis=1)


def outlines(viewport: Viewport, shape: Shape, stacks: np.ndarray) -> np.ndarray:
    """A box round each post (S x P x 4) of some stacks; NaN behind the eye."""
    feet, levels = posts_of(shape, stacks)
    levels = np.minimum(levels, viewport.panel.dots.tallest)
    if isinstance(shape, Walls) and shape.arched:
        levels = 1 + (levels - 1) * 4 * _ALONG * (1 - _ALONG)
    boxes = _boxes(viewport, feet, levels, 0.0 if isinstance(shape, Bars) else viewport.dots.radius)
    if not isinstance(shape, Towers):
        reach = np.abs(boxes[:, -1:, 0] - boxes[:, :1, 0]) / (len(_ALONG) - 1) / 2
        boxes[:, 1:-1, 0] -= reach
        boxes[:, 1:-1, 2] += reach
    return boxes


def summits(boxes: np.ndarray) -> np.ndarray:
    """The pixel at the top of each stack, from its `outlines`."""
    left, top, right, _ = boxes[:, len(_ALONG) // 2].T
    return np.column_stack([(left + right) / 2, top])


def crowd(viewport: Viewport) -> np.ndarray:
    """Boxes (N x 4) round the tallest stacks of a panel."""
    shapes = [s.shape for s in viewport.panel.solids if not isinstance(s.shape, FlatLines)]
    boxes = [np.empty((0, 4))]
    for shape in shapes:
        if isinstance(shape, Towers):
            feet, levels, _ = peaks(shape)
            levels = np.minimum(levels, viewport.panel.dots.tallest)
            boxes.append(_boxes(viewport, feet, levels, viewport.dots.radius))
        else:
            tallest = np.argsort(-shape.tops)[: _MOST_WALLS // len(shapes) + 1]
            boxes.append(outlines(viewport, shape, tallest).reshape(-1, 4))
    found = np.concatenate(boxes)
    return found[np.isfinite(found).all(axis=1)]


def crowd_height(viewport: Viewport) -> float:
    """A height that the stacks outside the `crowd` do not pass."""
    rest = max((peaks(solid.shape)[2] for solid in viewport.panel.solids), default=0.0)
    return float(viewport.dots.top(max(min(rest, viewport.panel.dots.tallest), 1.0)))


def _boxes(viewport: Viewport, feet: np.ndarray, levels: np.ndarray, radius: float) -> np.ndarray:
    projection, points = viewport.projection, viewport.place(feet)
    x, y = np.moveaxis(projection.project(points), -1, 0)
    scale = projection.focal / np.maximum(projection.shrink(points), 1e-6)
    rise = viewport.dots.top(levels) * projection.axes[1, 2] * scale
    half = radius * scale
    return np.stack([x - half, y - rise, x + half, y - half * projection.axes[2, 2]], axis=-1)
