"""The part of its floor that a viewport shows."""

import math

import numpy as np

from renderer.camera import cut_to
from renderer.layout.viewport import Viewport
from shaders.styling import NEAR
from stacking.scene.marks import Box, corners_of
from stacking.scene.sight import Sight

_FARTHEST = 1.5
"""In diagonals of the viewport. From low down, the floor further off than this is a sliver."""
_MARGIN = 0.1
_TALLEST = 0.9
"""The share of the viewport's height that a tower may take, at its near edge."""
_LONGEST_LEAN = 4.0
_DIGITS = 9


def sight_of(viewport: Viewport, zoom: float) -> Sight:
    projection, clip = viewport.projection, viewport.clip
    pixel = 1 / (projection.focal * float(np.linalg.norm(viewport.floor[1])))
    ring = _floor_under(viewport, clip)
    # Towers that stand below the bottom edge reach up into the picture.
    below = 0.0 if viewport.panel.flat else _TALLEST * (clip[3] - clip[1]) * projection.axes[1, 2]
    wide, tall = _MARGIN * (clip[2] - clip[0]), _MARGIN * (clip[3] - clip[1])
    roomy = (clip[0] - wide, clip[1] - tall, clip[2] + wide, clip[3] + max(tall, below))
    around = np.concatenate([ring, _floor_under(viewport, roomy)])
    low, high = around.min(axis=0), around.max(axis=0)
    step = 2.0 ** np.floor(np.log2(np.maximum(high - low, 1e-12) / 20))
    u0, v0, u1, v1 = np.r_[np.floor(low / step) * step, np.ceil(high / step) * step].tolist()
    corners = tuple((u, v) for u, v in ring.round(_DIGITS + round(math.log10(zoom))).tolist())
    return Sight(corners, (u0, v0, u1, v1), zoom, pixel, _lean(viewport))


def _lean(viewport: Viewport) -> tuple[float, float]:
    if viewport.panel.flat:
        return 0.0, 0.0
    projection = viewport.projection
    right, up, forward = projection.axes
    below = (viewport.clip[3] - projection.center[1]) / projection.focal
    dip = below * projection.convergence * up[2] - forward[2]
    run = min(up[2] / max(dip, 1e-9), _LONGEST_LEAN)
    u, v = viewport.on_floor(run * np.array([-right[1], right[0], 0.0])).round(_DIGITS).tolist()
    return u, v


def _floor_under(viewport: Viewport, box: Box) -> np.ndarray:
    """The convex ring of the floor's plane that lies under a box of pixels, and is not far off."""
    projection = viewport.projection
    if viewport.panel.flat:
        corners = [viewport.under(x, y) for x, y in corners_of(box)[::-1]]
        return np.array(corners)
    reach = _FARTHEST * math.dist(viewport.clip[:2], viewport.clip[2:]) / projection.focal
    right = projection.axes[0]
    ahead = np.array([-right[1], right[0], 0.0])
    points = projection.target + reach * corners_of((-1, -1, 1, 1)) @ [right, ahead]
    points = cut_to(points, projection.shrink(points) - max(NEAR, 0.3))
    for axis, side, edge in ((0, 1, box[0]), (1, 1, box[1]), (0, -1, box[2]), (1, -1, box[3])):
        # This is linear on the floor, as the pixel itself is not.
        inside = side * (projection.project(points)[:, axis] - edge) * projection.shrink(points)
        if inside.min() < 0 <= inside.max():
            points = cut_to(points, inside)
    return np.array([viewport.on_floor(point) for point in points])
