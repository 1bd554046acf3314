"""Pictures and picking with no window."""

from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from renderer.gl.context import offscreen_context
from renderer.layout import PageLayout

if TYPE_CHECKING:
    from renderer.painter import Found, Painter
    from renderer.passes.resources import Tile

LARGEST_TILE = 4096


def render(
    layouts: Sequence[PageLayout],
    size: tuple[int, int],
    scale: float = 1.0,
    transparent: bool = False,
) -> np.ndarray:
    """An RGBA picture of `size` logical pixels, drawn in tiles if it is large."""
    painter = _painter()
    from renderer.passes.resources import Tile

    width, height = (max(round(side * scale), 1) for side in size)
    step = min(LARGEST_TILE, painter.largest_side)
    picture = np.empty((height, width, 4), np.uint8)
    with painter.context:
        for y, x in product(range(0, height, step), range(0, width, step)):
            part = picture[y : y + step, x : x + step]
            painter.draw(layouts, Tile((part.shape[1], part.shape[0]), scale, (x, y)), transparent)
            part[:] = _straighten(painter.pixels()) if transparent else painter.pixels()
    return picture


def find(layout: PageLayout, x: float, y: float) -> "Found | None":
    """The dot at a pixel. The last frame answers if it is of this layout."""
    painter = _painter()
    from renderer.passes.resources import Tile

    layouts, size = [layout], (round(layout.box[2]), round(layout.box[3]))
    step = min(LARGEST_TILE, painter.largest_side)
    if not (0 <= x < size[0] and 0 <= y < size[1]):
        return None
    left, top = int(x // step * step), int(y // step * step)
    tile = Tile((min(step, size[0] - left), min(step, size[1] - top)), 1.0, (left, top))
    with painter.context:
        if not painter.shows(layouts, tile):
            painter.draw(layouts, tile)
        return painter.find(x, y)


def painter_showing(layouts: Sequence[PageLayout], tile: "Tile") -> "Painter":
    """The process's painter, with these layouts as its last frame."""
    painter = _painter()
    if not painter.shows(layouts, tile):
        painter.draw(layouts, tile)
    return painter


@cache
def _painter() -> "Painter":
    # The context comes first: it turns a missing GL library into a GraphicsError.
    context = offscreen_context()
    from renderer.painter import Painter

    return Painter(context)


def _straighten(premultiplied: np.ndarray) -> np.ndarray:
    """Divide colour by alpha, as PNG expects; otherwise soft edges come out dark."""
    alpha = premultiplied[..., 3:].astype(np.uint16)
    color = (premultiplied[..., :3] * np.uint16(255) + alpha // 2) // np.maximum(alpha, 1)
    return np.concatenate([np.minimum(color, 255), alpha], axis=-1).astype(np.uint8)
