"""Draws layouts into a target of its own, and says what is at a pixel of the result.

A window and an offscreen picture differ only in the context that their painter is given.
"""

from collections.abc import Sequence
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from renderer.gl.context import Context
from renderer.gl.objects import largest_side
from renderer.gl.target import Target, within
from renderer.layout import PageLayout
from renderer.layout.sketch import Sketch
from renderer.layout.viewport import Viewport
from renderer.passes.ground import draw_ground, draw_paths
from renderer.passes.overlay import Overlay
from renderer.passes.resources import ResourceCache, Tile
from renderer.passes.solids import Solids
from stacking.jit import is_compiling
from stacking.scene import theme
from stacking.scene.marks import Paths

if TYPE_CHECKING:
    from renderer.passes.scan.frame import Scan

_FEW_STACKS, _FEW_DOTS = 500, 12_000
"""Under either of these, a plot is not worth loading the compiler for."""


class Found(NamedTuple):
    """A dot, by its place in what was drawn."""

    layout: int
    viewport: int
    solid: int
    stack: int
    level: int


class Painter:
    def __init__(self, context: Context) -> None:
        self.context = context
        with context:
            self.largest_side = largest_side()
            self._resources = ResourceCache()
            self._overlay = Overlay(self._resources)
            self._target = Target((1, 1))
        self._spare: list[Target] = []
        self._kept: Target | None = None
        self.scans = context.driver().is_software
        """Whether crowds are drawn by the processor itself, and not through the shaders."""
        self._scanned: list[tuple[Scan, int]] = []
        self._has_ids = False
        """Whether the target has the last frame's ids. A scan keeps its own."""
        self._layouts: list[PageLayout] = []
        self._tile = Tile((1, 1))
        self._owners: list[tuple[int, int, int]] = []
        self._first_ids: list[int] = []

    def shows(self, layouts: Sequence[PageLayout], tile: Tile) -> bool:
        return self._layouts == list(layouts) and self._tile == tile

    def draw(self, layouts: Sequence[PageLayout], tile: Tile, transparent: bool = False) -> None:
        with self.context:
            self._layouts, self._owners, self._first_ids = [], [], [1]
            self._scanned = []
            self._make_target(tile.size)
            viewports = [each for layout in layouts for each in layout.viewports]
            self._has_ids = not all(map(self._will_scan, viewports))
            paper = (0, 0, 0, 0) if transparent else _paper(layouts[0])
            self._target.clear(paper, ids=self._has_ids, depth=self._has_ids)
            for layout in () if transparent else layouts:
                if layout.dark != layouts[0].dark:
                    self._target.clear(_paper(layout), clip=tile.rect(layout.box))
            for number, layout in enumerate(layouts):
                self._draw_layout(number, layout, tile, transparent)
            self._resources.sweep()
            self._layouts, self._tile = list(layouts), tile

    def pixels(self) -> np.ndarray:
        """The last frame as premultiplied RGBA, until the next call. This waits for the GPU."""
        with self.context:
            return self._target.read_color()

    def pixels_under(self, sketch: Sketch) -> np.ndarray:
        """A copy of the last frame, with a sketch drawn over it."""
        if not sketch.items:
            return self.pixels().copy()
        with self.context:
            copy = Target(self._target.size, self._target.ids)
            try:
                self._target.copy_to(copy)
                self._overlay.draw(sketch.themed(self._layouts[0].dark), self._tile)
                return copy.read_color()
            finally:
                copy.delete()

    def find(self, x: float, y: float) -> Found | None:
        """The dot of the last frame at a logical pixel."""
        tile = self._tile
        column, row = np.floor(np.multiply((x, y), tile.scale) - tile.origin)
        if not (0 <= column < tile.size[0] and 0 <= row < tile.size[1]):
            return None
        with self.context:
            found, level = self._target.read_id(int(column), int(row)) if self._has_ids else (0, 0)
        for scan, first_id in self._scanned:
            own, own_level = scan.find(int(column), int(row))
            if own:
                found, level = first_id + own - 1, own_level
        if not found:
            return None
        owner = int(np.searchsorted(self._first_ids, found, "right")) - 1
        return Found(*self._owners[owner], found - self._first_ids[owner], level)

    def keep(self, old_share: float = 0.0) -> None:
        """Keep a copy of the last frame, for `present` to show over later ones.

        Some share of an earlier copy may stay in it, so that a fade can begin during another.
        """
        with self.context:
            old, self._kept = self._kept, Target(self._target.size, self._target.ids)
            self._target.copy_to(self._kept)
            if old:
                self._lay_over(old, old_share, (0, 0))
                old.delete()

    def present(
        self,
        window_size: tuple[int, int],
        sketch: Sketch,
        kept_share: float = 0.0,
        stretch: float = 1.0,
    ) -> None:
        """Copy the last frame to the window. Some of the kept one goes over it, then a sketch."""
        with self.context:
            self._target.copy_to_window(window_size, stretch)
            if self._kept and stretch == 1:
                self._lay_over(self._kept, kept_share, (0, window_size[1] - self._target.size[1]))
            self._overlay.draw(
                sketch.themed(self._layouts[0].dark), Tile(window_size, self._tile.scale * stretch)
            )

    def _lay_over(self, frame: Target, share: float, corner: tuple[int, int]) -> None:
        if share > 0 and frame.size == self._target.size:
            program = self._resources.program("screen.vert", "dissolve.frag")
            program.use(source=frame.color, corner=corner, share=share)
            with within(corner, frame.size):
                self._resources.quads.cover_target()

    def _draw_layout(self, number: int, layout: PageLayout, tile: Tile, transparent: bool) -> None:
        """Draw one layout, and note which ids belong to which of its solids, for `find`."""
        target = self._target
        first = layout.viewports[0] if layout.viewports else None
        for viewport in layout.viewports:
            if first and viewport is not first and _same_ground(first, viewport, tile):
                target.copy_within(tile.rect(first.clip), tile.rect(viewport.clip))
            else:
                target.use(clip=tile.rect(viewport.clip))
                draw_ground(self._resources, viewport, tile, transparent)
        target.start_drawing()
        target.use(clip=tile.rect(layout.body))
        self._overlay.draw(layout.under, tile)
        places = count()
        for index, viewport in enumerate(layout.viewports):
            self._draw_solids(viewport, tile)
            for mark in viewport.panel.marks:
                if isinstance(mark, Paths):
                    target.use(clip=tile.rect(viewport.clip))
                    draw_paths(self._resources, viewport, tile, mark)
            for solid in viewport.panel.solids:
                self._owners.append((number, index, next(places)))
                self._first_ids.append(self._first_ids[-1] + len(solid.shape.heights))
        target.use()
        self._overlay.draw(layout.over, tile)

    def _will_scan(self, viewport: Viewport) -> bool:
        if not self.scans or (not is_compiling() and _is_small(viewport)):
            return False
        from renderer.passes.scan.frame import is_worth_scanning  # This imports numba.

        return is_worth_scanning(viewport)

    def _draw_solids(self, viewport: Viewport, tile: Tile) -> None:
        solids = Solids(self._resources, viewport, tile, self._first_ids[-1])
        if not self._will_scan(viewport):
            if not self._spare and viewport.panel.dots.opacity < 1:
                self._spare = [Target(tile.size, self._target.ids) for _ in range(3)]
            solids.draw(self._target, self._spare)
        elif rect := tile.within(viewport.clip):
            from renderer.passes.scan.frame import Scan

            solids.draw_shadows(self._target)
            scan = self._resources.upload(Scan, rect)
            scan.draw(self._resources, viewport, tile, self._target)
            self._scanned.append((scan, self._first_ids[-1]))

    def _make_target(self, size: tuple[int, int]) -> None:
        if self._target.size != size:
            for target in (self._target, *self._spare):
                target.delete()
            self._target, self._spare = Target(size), []


def _is_small(viewport: Viewport) -> bool:
    heights = [solid.shape.heights for solid in viewport.panel.solids]
    return sum(map(len, heights)) < _FEW_STACKS or sum(map(np.sum, heights)) < _FEW_DOTS


def _paper(layout: PageLayout) -> tuple[float, ...]:
    return (*np.divide(theme.shown(theme.PAPER, layout.dark), 255), 1)


def _same_ground(first: Viewport, other: Viewport, tile: Tile) -> bool:
    """Whether a viewport's ground is the first one's pixels, moved. Maps are slow to draw again."""
    x0, y0, x1, y1 = tile.rect(first.clip)
    whole = min(x0, y0) >= 0 and x1 <= tile.size[0] and y1 <= tile.size[1]
    aligned = not (
        ((other.projection.center - first.projection.center) * tile.scale).round(6) % 1
    ).any()
    same = (
        other.panel.ground == first.panel.ground and other.projection.axes is first.projection.axes
    )
    return bool(first.panel.outline is not None and same and whole and aligned)
