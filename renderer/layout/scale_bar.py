"""A map's scale bar.

It lies on the floor, square to the viewer. All of such a line is equally far off, so perspective
leaves it evenly scaled, whatever the camera's angles and zoom.
"""

import math

import numpy as np

from renderer.layout.sketch import Fill, Sketch, text_at
from renderer.layout.viewport import Viewport, floor_edges
from stacking.maps.distances import distance_text
from stacking.scene import theme

_LONGEST = 150.0
_MARGIN = 12.0


def scale_bar(viewport: Viewport, metric: np.ndarray, over: Sketch) -> None:
    """Draw it as low and as far right as the floor in sight allows.

    The `metric` turns a step on the floor into km east and north.
    """
    longest = min(_LONGEST, (viewport.clip[2] - viewport.clip[0]) / 5)
    for right, y in _places(viewport, longest)[:6]:
        ends = viewport.under(right - longest, y), viewport.under(right, y)
        if ends[0] is None or ends[1] is None:
            return
        most = float(np.linalg.norm((ends[1] - ends[0]) @ metric))
        power = 10.0 ** math.floor(math.log10(most))
        length = max(step * power for step in (1, 2, 5) if step * power <= most * (1 + 1e-9))
        left = right - longest * length / most
        text = text_at(distance_text(length), ((left + right) / 2, y - 3), (0, -1), 11.0)
        if over.write(text, viewport.clip):
            over.items.insert(
                -1, Fill((left - 5, text.box[1] - 1, right + 5, y + 4), theme.PAPER, 0.8)
            )
            over.reserve((left - 5, text.box[1] - 1, right + 5, y + 4))
            over.rule((left, y), (right, y), theme.SOFT_INK, 1.5)
            for x in (left, right):
                over.rule((x, y), (x, y - 5), theme.SOFT_INK)
            return


def _places(viewport: Viewport, length: float) -> list[tuple[float, float]]:
    """The right ends of rows of pixels where the floor has room for a bar, from the lowest up."""
    edges = floor_edges(viewport)
    if not len(edges):
        return []
    x0, y0, x1, y1 = viewport.clip
    (ax, ay), (bx, by) = edges.transpose(1, 2, 0)
    rows = np.arange(min(y1, edges[..., 1].max()) - _MARGIN, y0, -8.0)[:, None].round() + 0.5
    crosses = (ay > rows) != (by > rows)
    x = ax + (rows - ay) * (bx - ax) / np.where(crosses, by - ay, 1)
    left = np.maximum(np.where(crosses, x, np.inf).min(axis=1), x0)
    right = np.minimum(np.where(crosses, x, -np.inf).max(axis=1), x1) - 2 * _MARGIN
    roomy = right - left > length + _MARGIN
    return list(zip(right[roomy].tolist(), rows[roomy, 0].tolist(), strict=True))
