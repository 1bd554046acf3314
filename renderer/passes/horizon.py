"""Leaving out the parts of towers that others hide, where a crowd of them would be slow to fill.

Towers stand upright on screen, and a far one's foot is above a near one's. So, going from the
front, each column of pixels is hidden up to a *horizon*, and a tower shows only above the lowest
horizon that it spans. Ray-cast fragments write their own depth, which keeps a GPU from doing this.
"""

import math

import numpy as np

from renderer.layout.viewport import Viewport
from renderer.passes.resources import Tile
from shaders.styling import LEAST_RADIUS
from stacking.jit import kernel

_LEAST_TOWERS = 2000
_LEAST_FILL = 0.5
"""The share of the panel that the towers, side by side, must fill for the sweep to pay."""


def is_crowded(viewport: Viewport, heights: np.ndarray) -> bool:
    """Whether opaque towers of these heights are slower to fill than to sweep."""
    dots, projection, (x0, y0, x1, y1) = viewport.dots, viewport.projection, viewport.clip
    style = viewport.panel.dots
    rises = np.minimum(heights, style.tallest).sum() * dots.pitch * projection.axes[1, 2]
    filled = rises * 2 * dots.radius * projection.focal**2
    roomy = len(heights) >= _LEAST_TOWERS and filled > _LEAST_FILL * (x1 - x0) * (y1 - y0)
    return bool(roomy and style.opacity >= 1 and not viewport.panel.flat)


def showing(
    viewport: Viewport, tile: Tile, feet: np.ndarray, heights: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The towers that may show, from back to front, and the first level of each that may.

    Last comes the first row of the tile's pixels from which each is hidden, which is at least 1.
    """
    projection, dots = viewport.projection, viewport.dots
    heights = np.minimum(heights, viewport.panel.dots.tallest)
    centers = viewport.place(feet, dots.half_height)
    distance = centers[:, :2] @ projection.axes[2, :2] / math.hypot(*projection.axes[2, :2])
    pixels = projection.project(centers) * tile.scale - tile.origin
    order = np.flatnonzero(np.isfinite(pixels[:, 0]))
    order = order[np.argsort(distance[order])]
    zoom = projection.focal * tile.scale / projection.shrink(centers[order])
    rise = dots.pitch * projection.axes[1, 2] * zoom
    top = pixels[order, 1] - np.maximum(heights[order] - 1, 0) * rise
    floors = np.empty(len(order))
    horizon = np.full(tile.size[0], float(tile.size[1]))
    radius = np.maximum(dots.radius * zoom, LEAST_RADIUS)
    waist = _waist(viewport, rise, zoom)
    # Half a pixel square to the outline is further across, where that slants into a waist.
    solid = radius * waist - 0.5 / np.maximum(waist, 0.1)
    _sweep(distance[order], pixels[order, 0], top, radius, solid, dots.radius, horizon, floors)

    # A dot reaches this far above its centre, so one cut lower leaves no trace.
    reach = max(dots.radius, dots.half_height) * zoom + 2
    first = np.floor((pixels[order, 1] - floors - reach) / rise).clip(0)
    seen = top - reach < floors
    first = np.minimum(first, np.maximum(np.ceil(heights[order]) - 2, 0))
    hidden_from = np.ceil(floors).clip(1, tile.size[1])
    return order[seen][::-1], first[seen][::-1], hidden_from[seen][::-1]


def _waist(viewport: Viewport, rise: np.ndarray, zoom: np.ndarray) -> np.ndarray:
    """The share of each tower's width that its outline keeps between two dots."""
    dots, axes = viewport.dots, viewport.projection.axes
    high = math.hypot(dots.half_height * axes[1, 2], dots.radius * axes[2, 2]) * zoom
    return 0.98 * np.sqrt(np.maximum(1 - (rise / (2 * high)) ** 2, 0))


@kernel
def _sweep(
    distance: np.ndarray,
    x: np.ndarray,
    top: np.ndarray,
    radius: np.ndarray,
    solid: np.ndarray,
    lag: float,
    horizon: np.ndarray,
    floors: np.ndarray,
) -> None:
    """Fills `floors` with the lowest horizon over each tower. Pixels count downward.

    A tower touches the pixels within `radius` of its axis, and fills those within `solid`.
    """
    ahead, width = 0, len(horizon)
    for tower in range(len(x)):
        # A tower less than a radius nearer may pass through this one, and so hides none of it.
        while distance[ahead] + lag < distance[tower]:
            first = math.ceil(x[ahead] - solid[ahead] - 0.5)
            last = math.floor(x[ahead] + solid[ahead] - 0.5)
            for column in range(max(first, 0), min(last + 1, width)):
                horizon[column] = min(horizon[column], top[ahead])
            ahead += 1
        # The smoothed edge reaches pixels whose centres are up to half a pixel outside.
        first, last = math.ceil(x[tower] - radius[tower] - 1), math.floor(x[tower] + radius[tower])
        floors[tower] = -np.inf
        for column in range(max(first, 0), min(last + 1, width)):
            floors[tower] = max(floors[tower], horizon[column])
