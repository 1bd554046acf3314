"""Sketches: text, rules, boxes and discs, in one draw call."""

import math

import numpy as np

from renderer import text as fonts
from renderer.gl.objects import Mesh, Texture, largest_side
from renderer.layout.sketch import Disc, Fill, Rule, Sketch, Text
from renderer.passes.resources import ResourceCache, Tile

_CORNERS = np.array([[0, 0], [1, 0], [0, 1], [0, 1], [1, 0], [1, 1]], np.float32)
_NO_GLYPH = (0, 0, 0, 0)
_MOST_KNOWN = 5000

Quad = tuple[float, ...]
"""Corner, two sides, texel box, half extents from the spine, radius, is it text, colour."""


class Overlay:
    def __init__(self, resources: ResourceCache) -> None:
        self._resources = resources
        self._mesh = Mesh([4, 4, 4])
        self._atlas = _Atlas(1024)

    def draw(self, sketch: Sketch, tile: Tile) -> None:
        try:
            quads = [quad for item in sketch.items if (quad := self._known(item, tile))]
        except _AtlasFullError:
            self._draw_afresh(sketch, tile)
            return
        if not quads:
            return
        rows = np.array(quads, np.float32)[:, None, :]
        x, y = _CORNERS[None, :, :1], _CORNERS[None, :, 1:]
        vertices = np.empty((len(quads), 6, 12), np.float32)
        vertices[..., 0:2] = rows[..., 0:2] + x * rows[..., 2:4] + y * rows[..., 4:6] - tile.origin
        vertices[..., 2:4] = rows[..., 6:8] + _CORNERS * rows[..., 8:10]
        vertices[..., 4:6] = (2 * _CORNERS - 1) * rows[..., 10:12]
        vertices[..., 6:8] = rows[..., 12:14]
        vertices[..., 8:] = rows[..., 14:] / (255, 255, 255, 1)
        self._mesh.write(vertices.reshape(-1, 12))
        self._resources.program("overlay.vert", "overlay.frag").use(
            size=tile.size, atlas=self._atlas.texture
        )
        self._mesh.draw()

    def _draw_afresh(self, sketch: Sketch, tile: Tile) -> None:
        """Empty the atlas of old text; if it held none, grow it, or draw in halves."""
        stale, side = self._atlas.stale, self._atlas.texture.size[0]
        can_grow = 2 * side <= min(largest_side(), 16384)
        self._atlas.texture.delete()
        self._atlas = _Atlas(side * 2 if can_grow and not stale else side)
        self._atlas.stale = False
        if stale or can_grow:
            self.draw(sketch, tile)
        elif half := len(sketch.items) // 2:
            self.draw(Sketch(sketch.items[:half]), tile)
            self.draw(Sketch(sketch.items[half:]), tile)
        self._atlas.stale = True

    def _known(self, item: Text | Rule | Fill | Disc, tile: Tile) -> Quad | None:
        """An item's quad, from a cache, since titles and keys stay put while the camera moves."""
        quads, key = self._atlas.quads, (item, tile.scale)
        if key not in quads:
            if len(quads) > _MOST_KNOWN:
                quads.clear()
            quads[key] = self._quad(item, tile)
        return quads[key]

    def _quad(self, item: Text | Rule | Fill | Disc, tile: Tile) -> Quad | None:
        scale = tile.scale
        if isinstance(item, Rule):
            return _rule(item, scale)
        if isinstance(item, Disc):
            radius = item.radius * scale
            reach = radius + 1
            x, y = (side * scale - reach for side in item.center)
            sides = (2 * reach, 0, 0, 2 * reach)
            return (x, y, *sides, *_NO_GLYPH, reach, reach, radius, 0, *item.color, 1)
        x, y, right, bottom = (round(side * scale) for side in item.box)
        if isinstance(item, Fill):
            sides = (right - x, 0, 0, bottom - y)
            return (x, y, *sides, *_NO_GLYPH, 0, 0, 1, 0, *item.color, item.opacity)
        if not item.text:
            return None
        u, v, wide, high, margin = self._atlas.find(item.text, item.size * scale, item.bold)
        place = (x - margin, y - margin, wide, 0, 0, high)
        return (*place, u, v, wide, high, 0, 0, 0, 1, *item.color, 1)


def _rule(rule: Rule, scale: float) -> Quad | None:
    x0, y0, x1, y1 = (side * scale for side in (*rule.start, *rule.end))
    width = rule.width * scale
    # Level and upright rules snap to the pixels, which keeps them crisp.
    centering = 0.5 * (round(width) % 2)
    if abs(x1 - x0) < 0.01:
        x0 = x1 = math.floor(x0 + 0.5 - centering) + centering
    if abs(y1 - y0) < 0.01:
        y0 = y1 = math.floor(y0 + 0.5 - centering) + centering
    length = math.hypot(x1 - x0, y1 - y0)
    if length < 0.01:
        return None
    reach = width / 2 + 0.5
    nx, ny = (y0 - y1) / length * reach, (x1 - x0) / length * reach
    place = (x0 - nx, y0 - ny, x1 - x0, y1 - y0, 2 * nx, 2 * ny)
    return (*place, *_NO_GLYPH, 0, reach, width / 2, 0, *rule.color, 1)


class _AtlasFullError(Exception):
    pass


class _Atlas:
    """Whole lines of text, rasterised at their exact size and packed on shelves."""

    def __init__(self, side: int) -> None:
        self.texture = Texture((side, side), "uint8", 1)
        self.stale = True
        self.quads: dict[tuple[tuple, float], Quad | None] = {}
        self._found: dict[tuple[str, float, bool], tuple[int, ...]] = {}
        self._x = self._y = self._shelf = 0

    def find(self, text: str, size: float, bold: bool) -> tuple[int, ...]:
        """The line's texel box (x, y, width, height) and the margin inside it."""
        key = (text, size, bold)
        if key not in self._found:
            cover, margin = fonts.rasterise(*key)
            (high, wide), side = cover.shape, self.texture.size[0]
            if self._x + wide > side:
                self._x, self._y, self._shelf = 0, self._y + self._shelf, 0
            if wide > side or self._y + high > side:
                raise _AtlasFullError
            self.texture.write(self._x, self._y, cover)
            self._found[key] = (self._x, self._y, wide, high, margin)
            self._x, self._shelf = self._x + wide, max(self._shelf, high)
        return self._found[key]
