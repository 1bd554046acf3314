"""Layouts drawn with a pen, in the order of `renderer.painter`. No OpenGL is needed."""

from collections.abc import Sequence

import numpy as np

from renderer.camera import cut_to
from renderer.export.outlines import outlines_of
from renderer.export.pen import Pen, ellipse, rectangle
from renderer.export.stacks import draw_stacks
from renderer.layout import PageLayout
from renderer.layout.sketch import Disc, Fill, Rule, Sketch
from renderer.layout.viewport import Viewport
from shaders.styling import NEAR
from stacking.progress import tracked
from stacking.scene import theme
from stacking.scene.marks import Box, Image, Paths, Polygons, corners_of

_IMAGE_SCALE = 3


def draw(pen: Pen, layouts: Sequence[PageLayout], transparent: bool) -> None:
    """Draw one page: the paper, and then for each layout its ground, stacks and sketches."""
    if not transparent:
        for layout in sorted(layouts, key=lambda layout: bool(layout.viewports)):
            pen.fill([rectangle(layout.box)], theme.shown(theme.PAPER, layout.dark))
    for layout in layouts:
        for viewport in layout.viewports:
            pen.clip(viewport.clip)
            for mark in viewport.panel.ground:
                if isinstance(mark, Image):
                    _image(pen, viewport, mark)
                elif isinstance(mark, Paths):
                    _paths(pen, viewport, mark)
                elif not (transparent and mark.backdrop):
                    _polygons(pen, viewport, mark)
        pen.clip(layout.body)
        _sketch(pen, layout.under)
        for viewport in tracked(layout.viewports, "Drawing panels", len(layout.viewports)):
            pen.clip(viewport.clip)
            draw_stacks(pen, viewport)
            for over in viewport.panel.marks:
                if isinstance(over, Paths):
                    _paths(pen, viewport, over)
        pen.clip(None)
        _sketch(pen, layout.over)


def _sketch(pen: Pen, sketch: Sketch) -> None:
    for item in sketch.items:
        if isinstance(item, Rule):
            if item.start != item.end:
                pen.stroke([np.array([item.start, item.end])], item.color, item.width)
        elif isinstance(item, Disc):
            pen.fill([ellipse(*item.center, item.radius, item.radius)], item.color)
        elif isinstance(item, Fill):
            # On whole pixels, as in the GL picture, so that neighbours leave no seam on a screen.
            x0, y0, x1, y1 = map(round, item.box)
            pen.fill([rectangle((x0, y0, x1, y1))], item.color, item.opacity)
        elif item.text:
            pen.text(item)


def _polygons(pen: Pen, viewport: Viewport, mark: Polygons) -> None:
    """One path for all the triangles, wound alike, so that their shared edges leave no seam."""
    a, b, c = np.moveaxis(mark.triangles, 1, 0)
    backward = (b - a)[:, 0] * (c - a)[:, 1] < (b - a)[:, 1] * (c - a)[:, 0]
    points = viewport.place(
        np.where(backward[:, None, None], mark.triangles[:, ::-1], mark.triangles)
    )
    ahead = viewport.projection.shrink(points) - NEAR
    whole, cut = (ahead >= 0).all(axis=1), (ahead < 0).any(axis=1) & (ahead > 0).any(axis=1)
    pixels = viewport.projection.project(points[whole])
    rings = outlines_of(pixels[_in_view(viewport, pixels)])
    rings += [
        list(map(tuple, viewport.projection.project(cut_to(*pair)).tolist()))
        for pair in zip(points[cut], ahead[cut], strict=True)
    ]
    if rings:
        pen.fill(rings, theme.shown(mark.color, viewport.panel.dark))


def _paths(pen: Pen, viewport: Viewport, mark: Paths) -> None:
    heights = 0.0 if mark.levels is None else viewport.center_height(mark.levels)
    pixels = viewport.projection.project_segments(viewport.place(mark.segments, heights))
    pixels = pixels[_in_view(viewport, pixels)]
    if len(pixels):
        breaks = np.flatnonzero((pixels[1:, 0] != pixels[:-1, 1]).any(axis=1)) + 1
        lines = [np.vstack([run[0, 0], run[:, 1]]) for run in np.split(pixels, breaks)]
        pen.stroke(lines, theme.shown(mark.color, viewport.panel.dark), mark.width)


def _image(pen: Pen, viewport: Viewport, mark: Image) -> None:
    """Neither format has perspective, so the image is warped beforehand."""
    from PIL import Image as Pillow

    x0, y0, x1, y1 = box = _box_on_page(viewport, mark)
    if x1 - x0 < 1 or y1 - y0 < 1:
        return
    (u0, v0, u1, v1), (high, wide) = mark.box, mark.pixels.shape[:2]
    middle = viewport.on_floor(viewport.projection.target)
    places = middle + corners_of((-1, -1, 1, 1)) * 0.1 / max(viewport.projection.convergence, 1)
    screen = (viewport.pixels(places) - (x0, y0)) * _IMAGE_SCALE
    texels = (places - (u0, v1)) / (u1 - u0, v0 - v1) * (wide, high)
    rows = []
    for (x, y), (s, t) in zip(screen, texels, strict=True):
        rows += [[x, y, 1, 0, 0, 0, -s * x, -s * y], [0, 0, 0, x, y, 1, -t * x, -t * y]]
    if np.linalg.matrix_rank(screen - screen[0], tol=1e-6) < 2:
        return  # Seen edge on.
    size = (round((x1 - x0) * _IMAGE_SCALE), round((y1 - y0) * _IMAGE_SCALE))
    terms = np.linalg.solve(rows, texels.ravel()).tolist()
    warped = Pillow.fromarray(mark.pixels).transform(
        size, Pillow.Transform.PERSPECTIVE, terms, Pillow.Resampling.BILINEAR
    )
    pen.image(np.asarray(warped), box)


def _box_on_page(viewport: Viewport, mark: Image) -> Box:
    corners = viewport.place(corners_of(mark.box))
    if (viewport.projection.shrink(corners) < NEAR).any():
        return viewport.clip
    pixels = viewport.projection.project(corners)
    x0, y0 = np.maximum(np.floor(pixels.min(axis=0)), viewport.clip[:2]).tolist()
    x1, y1 = np.minimum(np.ceil(pixels.max(axis=0)), viewport.clip[2:]).tolist()
    return x0, y0, x1, y1


def _in_view(viewport: Viewport, pixels: np.ndarray) -> np.ndarray:
    low, high = pixels.min(axis=1), pixels.max(axis=1)
    return ((high >= viewport.clip[:2]) & (low <= viewport.clip[2:])).all(axis=1)
