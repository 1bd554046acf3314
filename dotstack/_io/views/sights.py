"""The sight that a saved plot was stacked for."""

from typing import Any

import numpy as np

from dotstack._io.views.checks import listed, member
from renderer.camera import Camera
from stacking.errors import DataError
from stacking.scene.sight import Sight

_MOST_CORNERS = 16
_FARTHEST = 1e6


def sight_from(plot: Any) -> Sight | None:
    """Views before version 3 have none, and nor has a plot that was stacked whole."""
    if (record := member(plot, "sight", dict, None)) is None:
        return None
    ring = np.array(listed(record, "corners", _MOST_CORNERS), float)
    box = np.array(listed(record, "box", 4), float)
    lean = np.array(listed(record, "lean", 2), float)
    zoom, pixel = member(record, "zoom", float), member(record, "pixel", float)
    shaped = (ring.shape[1:], box.shape, lean.shape) == ((2,), (4,), (2,))
    near = shaped and (np.abs(np.r_[ring.ravel(), box, lean]) < _FARTHEST).all()
    near = near and (box[:2] < box[2:]).all()
    if not (near and 1 <= zoom == Camera(zoom=zoom).zoom and 0 < pixel < _FARTHEST):
        raise DataError('"sight" is not a part of the floor that a camera could see.')
    u0, v0, u1, v1 = box.tolist()
    corners = tuple((u, v) for u, v in ring.tolist())
    return Sight(corners, (u0, v0, u1, v1), zoom, pixel, (float(lean[0]), float(lean[1])))
