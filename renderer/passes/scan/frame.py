"""Scanning one viewport: when it pays, running the kernels, and laying the result on the target."""

import math
from functools import partial

import numpy as np
from numpy import float32 as f32

from renderer.gl.objects import Texture
from renderer.gl.target import Rect, Target
from renderer.layout.viewport import Viewport
from renderer.passes.resources import ResourceCache, Tile
from renderer.passes.scan.lanes import LANES
from renderer.passes.scan.pieces import Eye, Lens, Pieces, Shades, place
from renderer.passes.scan.sweep import BAND, Look, Picture, sweep
from renderer.passes.shade import setting_of
from shaders.styling import HILL_LIGHT
from stacking.jit import cores
from stacking.scene import theme
from stacking.scene.marks import Shape, Solid, Towers, Walls
from stacking.threads import side_by_side

_MOST_THREADS = 8
_FEWEST_TOWERS, _FEWEST_WALLS, _FEWEST_FLAT = 1500, 700, 8000
"""Fewer are quick enough through OpenGL, and so a small table never waits for the compiler."""


def is_worth_scanning(viewport: Viewport) -> bool:
    shapes = [solid.shape for solid in viewport.panel.solids]
    towers = _FEWEST_FLAT if viewport.panel.flat else _FEWEST_TOWERS
    fewest = _FEWEST_WALLS if any(isinstance(shape, Walls) for shape in shapes) else towers
    many = sum(len(shape.heights) for shape in shapes) >= fewest
    return many and all(_can_scan(shape, viewport.panel.flat) for shape in shapes)


def _can_scan(shape: Shape, flat: bool) -> bool:
    plain_walls = isinstance(shape, Walls) and not (shape.arched or flat)
    return shape.bases is None and (plain_walls or isinstance(shape, Towers))


class Scan:
    """The stacks in one rectangle of a target. Its arrays serve frame after frame."""

    def __init__(self, rect: Rect) -> None:
        self.rect = rect
        width, height = rect[2] - rect[0], rect[3] - rect[1]
        shape = width, -(-height // LANES) * LANES
        colors, ids, levels = np.zeros((3, *shape), np.uint32)
        self._picture = Picture(colors, ids, levels, np.zeros((width, 2), np.int32))
        self._texture = Texture(shape[::-1], "uint8", 4)

    def draw(
        self, resources: ResourceCache, viewport: Viewport, tile: Tile, target: Target
    ) -> None:
        panel, lens, setting = (
            viewport.panel,
            _lens(viewport, tile, self.rect),
            setting_of(viewport),
        )
        shades = tuple(resources.upload(Shades, solid.shape, setting) for solid in panel.solids)
        marks = tuple((solid.shape, solid.runs) for solid in panel.solids)
        red, green, blue = (theme.faded_to(panel.dark) / 255).astype(f32)
        opacity = float(panel.dots.opacity)
        absorption = f32(-math.log1p(-opacity) if opacity < 1 else 0)
        # The selection goes first, and so lies in front of whatever would hide it.
        passes = {"plain": [False], "fade": [True, False], "hide": [True]}[panel.unselected]
        for number, selected in enumerate(passes):
            pieces = resources.upload(_pieces, marks, shades, panel.dots.tallest, selected)
            look = Look(absorption, f32(theme.FADE * number), (red, green, blue), number > 0)
            self._sweep(pieces, lens, look)
        self._lay_on(resources, target)

    def find(self, column: int, row: int) -> tuple[int, int]:
        """The id, from 1, and the level at a pixel of the target. Id zero is nothing."""
        x0, y0, x1, y1 = self.rect
        if x0 <= column < x1 and y0 <= row < y1 and self._picture.colors[column - x0, row - y0]:
            at = column - x0, row - y0
            return int(self._picture.ids[at]), int(self._picture.levels[at])
        return 0, 0

    def delete(self) -> None:
        self._texture.delete()

    def _sweep(self, pieces: Pieces, lens: Lens, look: Look) -> None:
        count = place(pieces.records, lens, pieces.placed, pieces.columns)
        tables = pieces.placed[:count], pieces.columns, pieces.runs
        bands, threads = np.arange(0, lens.width, BAND), min(cores(), _MOST_THREADS)
        shares = [bands[first::threads].copy() for first in range(threads)]
        draw = partial(sweep, *tables, Eye.of(lens), look, self._picture)
        side_by_side([partial(draw, share) for share in shares])

    def _lay_on(self, resources: ResourceCache, target: Target) -> None:
        firsts, stops = self._picture.drawn.T * LANES
        drawn = np.flatnonzero(firsts < stops)
        if not len(drawn):
            return
        left, right, (x, y) = int(drawn[0]), int(drawn[-1]) + 1, self.rect[:2]
        self._texture.write(0, left, self._picture.colors[left:right, :, None].view(np.uint8))
        bottom = min(y + int(stops.max()), self.rect[3])
        target.use(clip=(x + left, y + int(firsts.min()), x + right, bottom))
        resources.program("screen.vert", "scanned.frag").use(
            source=self._texture, corner=(x, target.size[1] - 1 - y)
        )
        resources.quads.cover_target()


def _pieces(marks: tuple, shades: tuple[Shades, ...], tallest: float, selected: bool) -> Pieces:
    return Pieces([Solid(*each) for each in marks], shades, tallest, selected)


def _lens(viewport: Viewport, tile: Tile, rect: Rect) -> Lens:
    projection, dots = viewport.projection, viewport.dots
    right, up, forward = projection.axes
    frame = np.array([right, (-right[1], right[0], 0.0), (0.0, 0.0, 1.0)])
    origin, along_u, along_v = (
        (viewport.floor - [projection.target, (0,) * 3, (0,) * 3]) @ frame.T
    ).tolist()
    x, y = (projection.center * tile.scale - tile.origin - rect[:2]).tolist()
    light = (np.multiply(HILL_LIGHT, (1, 1, -1)) @ projection.axes).tolist()
    cos, sin = float(up[2]), float(-forward[2])
    return Lens(
        x,
        y,
        float(projection.focal * tile.scale),
        float(projection.convergence * cos),
        cos,
        sin,
        tuple(origin),
        tuple(along_u),
        tuple(along_v),
        (light[0], light[1]),
        float(dots.radius),
        float(dots.half_height),
        float(dots.pitch),
        float(viewport.panel.dots.tallest),
        rect[2] - rect[0],
        rect[3] - rect[1],
    )
