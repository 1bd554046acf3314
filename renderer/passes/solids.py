"""Stacks: their shadows, the opaque pass, and depth peeling for the translucent one."""

from typing import Any

import numpy as np

from renderer.gl.target import Target
from renderer.layout.stage import Stage
from renderer.passes.kit import Kit, Tile
from renderer.passes.tables import RunTables, ShapeTables
from stacking.geometry import theme

_PEELS = 4
"""Translucent layers put in exact order. Whatever lies behind them is blended back to front."""
_FADE = 0.8
_SHADOW_FROM = 4.0
"""The radius in pixels from which a dot's shadow is worth its fill rate."""


class Solids:
    """Draws the stacks of one stage. Their ids count up from `first_id`, solid by solid."""

    def __init__(self, kit: Kit, stage: Stage, tile: Tile, first_id: int) -> None:
        self._kit, self._stage, self._first_id = kit, stage, first_id
        self._clip = tile.rect(stage.clip)
        dots, style = stage.dots, stage.panel.dots
        self._uniforms = {
            "view": tile.view(stage),
            "dots": (dots.radius, dots.half_height, dots.pitch, style.tallest),
            "opacity": style.opacity,
        }

    def draw(self, target: Target, spare: list[Target]) -> None:
        """`spare` is three targets of the same size, needed only for translucent dots."""
        panel = self._stage.panel
        if panel.unselected != "hide":
            target.use(clip=self._clip)
            self._shadows()
            self._pass(target, spare, lit=False, fade=_FADE * (panel.unselected == "fade"))
        if panel.unselected != "plain":
            # A fresh depth buffer puts the selection in front of whatever would hide it.
            target.fill_depth(1.0)
            self._pass(target, spare, lit=True, fade=0.0)

    def _pass(self, target: Target, spare: list[Target], **look: Any) -> None:
        if self._stage.panel.dots.opacity >= 1:
            target.use(depth=True, ids=True, clip=self._clip)
            self._stacks(**look)
            return
        front, layer, peeled = spare
        front.clear((0, 0, 0, 0))
        peeled.fill_depth(0.0)
        for number in range(_PEELS):
            layer.clear((0, 0, 0, 0))
            layer.use("replace", depth=True, ids=number == 0, clip=self._clip)
            self._stacks(**look, peeled=peeled)
            front.use("under", clip=self._clip)
            self._copy(layer)
            layer, peeled = peeled, layer
        target.use(clip=self._clip)
        self._stacks(**look, peeled=peeled)
        self._copy(front)

    def _stacks(self, lit: bool, fade: float, peeled: Target | None = None) -> None:
        first_id = self._first_id
        for solid in self._stage.panel.solids:
            shape = self._kit.upload(ShapeTables, solid.shape)
            runs = self._kit.upload(RunTables, solid.shape, solid.runs)
            order = runs.lit if lit else shape.order
            defines = ["MANY_RUNS"] * runs.many + ["PEEL"] * bool(peeled)
            self._kit.program("towers.vert", "towers.frag", *defines).use(
                **self._uniforms,
                items=order.items,
                order=order.table,
                walk=order.walk(self._stage.lens.axes[2]),
                shape=shape.places,
                paint=runs.paint,
                runs=runs.runs,
                first_id=first_id,
                fade=(*np.divide(theme.PAPER, 270), fade),
                peeled=peeled and peeled.depth,
            )
            self._kit.quads.draw(order.items)
            first_id += len(solid.shape.heights)

    def _shadows(self) -> None:
        stage = self._stage
        seen = stage.dots.radius * stage.lens.focal - _SHADOW_FROM
        if stage.panel.flat or seen <= 0:
            return
        strength = 0.4 * min(seen, 1.0) * stage.panel.dots.opacity
        strength *= 1.0 if stage.panel.unselected == "plain" else 1 - _FADE
        for solid in stage.panel.solids:
            items = len(solid.shape.heights)
            places = self._kit.upload(ShapeTables, solid.shape).places
            self._kit.program("shadows.vert", "shadows.frag").use(
                **self._uniforms, items=items, shape=places, strength=strength
            )
            self._kit.quads.draw(items)

    def _copy(self, source: Target) -> None:
        self._kit.program("screen.vert", "copy.frag").use(source=source.color)
        self._kit.quads.cover_target()
