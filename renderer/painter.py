"""Draws sheets into a target of its own, and says what is at a pixel of the result.

A window and an offscreen picture differ only in the context that their painter is given.
"""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from renderer.gl.context import Context
from renderer.gl.objects import largest_side
from renderer.gl.target import Target
from renderer.layout import Sheet
from renderer.layout.sketch import Sketch
from renderer.layout.stage import Stage
from renderer.passes.ground import draw_ground, draw_paths
from renderer.passes.kit import Kit, Tile
from renderer.passes.overlay import Overlay
from renderer.passes.solids import Solids
from stacking.geometry import theme
from stacking.geometry.scene import Paths


class Found(NamedTuple):
    """A dot, by its place in what was drawn."""

    sheet: int
    stage: int
    solid: int
    stack: int
    level: int


class Painter:
    def __init__(self, context: Context) -> None:
        self.context = context
        with context:
            self.largest_side = largest_side()
            self._kit = Kit()
            self._overlay = Overlay(self._kit)
            self._target = Target((1, 1))
        self._spare: list[Target] = []
        self._sheets: list[Sheet] = []
        self._tile = Tile((1, 1))
        self._owners: list[tuple[int, int, int]] = []
        self._first_ids: list[int] = []

    def shows(self, sheets: Sequence[Sheet], tile: Tile) -> bool:
        return self._sheets == list(sheets) and self._tile == tile

    def draw(self, sheets: Sequence[Sheet], tile: Tile, transparent: bool = False) -> None:
        with self.context:
            self._sheets, self._owners, self._first_ids = [], [], [1]
            self._make_targets(sheets, tile.size)
            self._target.clear((0, 0, 0, 0) if transparent else _paper(sheets[0]), ids=True)
            for sheet in () if transparent else sheets:
                if sheet.dark != sheets[0].dark:
                    self._target.clear(_paper(sheet), clip=tile.rect(sheet.box))
            for number, sheet in enumerate(sheets):
                self._draw_sheet(number, sheet, tile, transparent)
            self._kit.sweep()
            self._sheets, self._tile = list(sheets), tile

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
                self._overlay.draw(sketch.themed(self._sheets[0].dark), self._tile)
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
            found, level = self._target.read_id(int(column), int(row))
        if not found:
            return None
        owner = int(np.searchsorted(self._first_ids, found, "right")) - 1
        return Found(*self._owners[owner], found - self._first_ids[owner], level)

    def present(self, window_size: tuple[int, int], sketch: Sketch) -> None:
        """Copy the last frame to the window, and draw a sketch over the copy."""
        with self.context:
            self._target.copy_to_window(window_size)
            self._overlay.draw(
                sketch.themed(self._sheets[0].dark), Tile(window_size, self._tile.scale)
            )

    def _draw_sheet(self, number: int, sheet: Sheet, tile: Tile, transparent: bool) -> None:
        target = self._target
        first = sheet.stages[0] if sheet.stages else None
        for stage in sheet.stages:
            if first and stage is not first and _same_ground(first, stage, tile):
                target.copy_within(tile.rect(first.clip), tile.rect(stage.clip))
            else:
                target.use(clip=tile.rect(stage.clip))
                draw_ground(self._kit, stage, tile, transparent)
        target.use(clip=tile.rect(sheet.body))
        self._overlay.draw(sheet.under, tile)
        places = count()
        for index, stage in enumerate(sheet.stages):
            Solids(self._kit, stage, tile, self._first_ids[-1]).draw(target, self._spare)
            for mark in stage.panel.marks:
                if isinstance(mark, Paths):
                    target.use(clip=tile.rect(stage.clip))
                    draw_paths(self._kit, stage, tile, mark)
            for solid in stage.panel.solids:
                self._owners.append((number, index, next(places)))
                self._first_ids.append(self._first_ids[-1] + len(solid.shape.heights))
        target.use()
        self._overlay.draw(sheet.over, tile)

    def _make_targets(self, sheets: Sequence[Sheet], size: tuple[int, int]) -> None:
        if self._target.size != size:
            for target in (self._target, *self._spare):
                target.delete()
            self._target, self._spare = Target(size), []
        opacities = (stage.panel.dots.opacity for sheet in sheets for stage in sheet.stages)
        if not self._spare and min(opacities, default=1) < 1:
            self._spare = [Target(size, self._target.ids) for _ in range(3)]


def _paper(sheet: Sheet) -> tuple[float, ...]:
    return (*np.divide(theme.shown(theme.PAPER, sheet.dark), 255), 1)


def _same_ground(first: Stage, other: Stage, tile: Tile) -> bool:
    """Whether a stage's ground is the first one's pixels, moved. Maps are slow to draw again."""
    x0, y0, x1, y1 = tile.rect(first.clip)
    whole = min(x0, y0) >= 0 and x1 <= tile.size[0] and y1 <= tile.size[1]
    aligned = not (((other.lens.center - first.lens.center) * tile.scale).round(6) % 1).any()
    same = other.panel.ground == first.panel.ground and other.lens.axes is first.lens.axes
    return bool(first.panel.outline is not None and same and whole and aligned)
