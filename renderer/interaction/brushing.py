"""What a polygon on screen covers. This tests geometry, not pixels, so it reaches hidden dots."""

import numpy as np

from renderer.camera import cut_to
from renderer.layout.viewport import Viewport
from shaders.styling import NEAR
from stacking.errors import DataError
from stacking.scene.marks import Bars, Box, Shape, Towers, Walls, corners_of
from stacking.selection.area import covered

_ARCH_PIECES = 16


def polygon_of(points: object) -> np.ndarray:
    """Corners as an array. Two are taken for the opposite corners of a rectangle."""
    try:
        corners = np.array(points, float)
    except (TypeError, ValueError):
        corners = np.empty(0)
    if (
        corners.ndim != 2
        or corners.shape[1] != 2
        or len(corners) < 2
        or not np.isfinite(corners).all()
    ):
        raise DataError("A brush is two corners of a rectangle, or three or more (x, y) pixels.")
    return (
        corners_of((*corners.min(axis=0), *corners.max(axis=0))) if len(corners) == 2 else corners
    )


def spans_in(viewport: Viewport, polygon: np.ndarray) -> list[np.ndarray]:
    """The spans that a polygon covers in each solid of a viewport.

    A span is a row of (stack, first level, level past the last).
    """
    polygon = _clipped(polygon, viewport.clip)
    if len(polygon) < 3:
        return [np.empty((0, 3), np.int64) for _ in viewport.panel.solids]
    return [_spans(viewport, solid.shape, polygon) for solid in viewport.panel.solids]


def _spans(viewport: Viewport, shape: Shape, polygon: np.ndarray) -> np.ndarray:
    """The covered spans of one shape. A bar that is touched at all is covered whole."""
    stacks, levels = np.arange(len(shape.heights)), np.ceil(shape.heights)
    if isinstance(shape, Bars):
        import shapely

        boxes = shapely.box(*viewport.pixels(shape.ends).reshape(-1, 4).T)
        touched = shapely.intersects(shapely.make_valid(shapely.Polygon(polygon)), boxes)
        return np.column_stack([stacks, 0 * stacks, levels]).astype(np.int64)[touched]

    levels = np.minimum(levels, np.ceil(viewport.panel.dots.tallest) or levels)
    steps = _ARCH_PIECES if isinstance(shape, Walls) and shape.arched else 1
    along = np.zeros(1) if isinstance(shape, Towers) else np.linspace(0, 1, steps + 1)
    low, high = (viewport.trace(shape, stacks, at, along) for at in (0 * levels, levels - 1))
    if len(along) == 2:
        low, high = _ahead(viewport, low, high)
    low, high = viewport.projection.project(low), viewport.projection.project(high)
    rise = (low[..., 1:] - high[..., 1:]) / np.maximum(levels - 1, 1)[:, None, None]
    stations = np.concatenate([low, rise], axis=-1)
    pieces = np.stack([stations[:, :steps], stations[:, -steps:]], axis=2).reshape(-1, 2, 3)
    return covered(polygon, stacks.repeat(steps), pieces, levels.repeat(steps))


def _ahead(viewport: Viewport, *lines: np.ndarray) -> list[np.ndarray]:
    """Segments with any end that is behind the eye drawn in to just before it."""
    shrink = viewport.projection.shrink(lines[0])
    change = shrink[:, ::-1] - shrink
    share = (np.maximum(NEAR - shrink, 0) / np.where(change > 0, change, np.inf)).clip(max=1)
    return [line + share[..., None] * (line[:, ::-1] - line) for line in lines]


def _clipped(polygon: np.ndarray, box: Box) -> np.ndarray:
    """The part of a polygon inside a box: what is cut off by the frame cannot be brushed."""
    for side, edge in enumerate(box):
        depth = (polygon[:, side % 2] - edge) * (1 if side < 2 else -1)
        polygon = polygon if (depth >= 0).all() else cut_to(polygon, depth)
    return polygon
