"""Stacks: their shadows, the opaque pass, and depth peeling for the translucent one."""

import math
from itertools import accumulate
from typing import Any

from renderer.gl.target import Target
from renderer.layout.stage import Stage
from renderer.passes.horizon import is_crowded
from renderer.passes.kit import Kit, Tile
from renderer.passes.tables import Order, RunTables, ShapeTables, Stretches, Unhidden
from stacking.geometry import theme
from stacking.geometry.scene import Bars, Solid, Threads, Towers, Walls

_PEELS = 4
"""Translucent layers put in exact order. Whatever lies behind them is blended back to front."""
_BEAD_SHARES = (1 / 700, 1 / 1400, 1 / 5600)
"""Stacks within a share of the tallest are drawn as beads: the first that is under half a pixel."""
_LARGEST_BEAD = 12.0
_SHADOW_FROM = 4.0
"""The radius in pixels from which a dot's shadow is worth its fill rate."""


class Solids:
    """Draws the stacks of one stage. Their ids count up from `first_id`, solid by solid."""

    def __init__(self, kit: Kit, stage: Stage, tile: Tile, first_id: int) -> None:
        self._kit, self._stage, self._scale = kit, stage, tile.scale
        self._tile, solids = tile, stage.panel.solids
        ids = accumulate((len(solid.shape.heights) for solid in solids), initial=first_id)
        self._solids = list(zip(solids, ids, strict=False))
        # Solids come in order along u. Like their stacks, they are drawn from the far end.
        standing = [pair for pair in self._solids if isinstance(pair[0].shape, Towers | Walls)]
        self._standing = standing[::-1] if stage.lens.axes[2, 0] > 0 else standing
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
            self._pass(target, spare, lit=False, fade=theme.FADE * (panel.unselected == "fade"))
        if panel.unselected != "plain":
            # A fresh depth buffer puts the selection in front of whatever would hide it.
            target.fill_depth(1.0)
            self._pass(target, spare, lit=True, fade=0.0)

    def _pass(self, target: Target, spare: list[Target], **look: Any) -> None:
        target.use(ids=True, clip=self._clip)
        self._flat(**look)
        if self._stage.panel.dots.opacity >= 1 or not self._standing:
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
        for solid, first_id in self._standing:
            shape, peel = solid.shape, ["PEEL"] * bool(peeled)
            walls = shape if isinstance(shape, Walls) else None
            arched = bool(walls and walls.arched)
            more: dict[str, Any] = {"peeled": peeled and peeled.depth, "arched": float(arched)}
            if walls:
                defines = peel + ["ARCHED"] * arched
                self._draw("walls", defines, solid, first_id, lit, fade, **more)
            elif not peeled and shape.bases is None:
                self._towers(solid, first_id, lit, fade)
                continue
            for end in range(2 * walls.capped if walls else 1):
                self._draw("towers", peel, solid, first_id, lit, fade, end=end, **more)

    def _towers(self, solid: Solid, first_id: int, lit: bool, fade: float) -> None:
        """Opaque towers on the floor, by the quickest way that gives the same picture."""
        stage, stretches, dots = self._stage, self._stretches(solid, lit), self._stage.dots
        zoom = stage.lens.focal * self._scale
        rise = stage.panel.dots.tallest * dots.pitch * stage.lens.axes[1, 2] * zoom
        share = next((share for share in _BEAD_SHARES if share * rise < 0.5), None)
        small = max(dots.radius, dots.half_height) * zoom < _LARGEST_BEAD
        order: Order | Unhidden
        if stretches.grounded and is_crowded(stage, stretches.heights):
            order = self._kit.upload(Unhidden, stage, self._tile, stretches)
        elif small and share:
            low = 1 + share * stage.panel.dots.tallest if dots.pitch else math.inf
            beads, order = stretches.orders(low)
            self._draw("beads", ["POINTS"], solid, first_id, lit, fade, beads)
        else:
            order = stretches.orders()[1]
        self._draw("towers", [], solid, first_id, lit, fade, order, end=0, arched=0.0)

    def _stretches(self, solid: Solid, lit: bool) -> Stretches:
        if lit:
            return self._kit.upload(RunTables, solid.shape, solid.runs).lit
        return self._kit.upload(ShapeTables, solid.shape).whole

    def _flat(self, lit: bool, fade: float) -> None:
        for solid, first_id in self._solids:
            if isinstance(shape := solid.shape, Threads):
                heaviest = self._kit.upload(ShapeTables, shape).heaviest
                half_width = (shape.width + 0.4 * lit) * self._scale / 2
                opacity = max(shape.opacity, 0.6 * lit)
                thread = (half_width, opacity, math.log(max(heaviest, 30)))
                self._draw("threads", ["FLAT"], solid, first_id, lit, fade, thread=thread)
            elif isinstance(shape, Bars):
                self._draw("bars", ["FLAT"], solid, first_id, lit, fade, sideways=shape.sideways)

    def _draw(
        self,
        name: str,
        defines: list[str],
        solid: Solid,
        first_id: int,
        lit: bool,
        fade: float,
        order: Order | Unhidden | None = None,
        **uniforms: Any,
    ) -> None:
        shape = self._kit.upload(ShapeTables, solid.shape)
        runs = self._kit.upload(RunTables, solid.shape, solid.runs)
        order = order or self._stretches(solid, lit).orders()[1]
        defines = defines + ["MANY_RUNS"] * (runs.many and name != "beads")
        self._kit.program(f"{name}.vert", f"{name}.frag", *defines).use(
            **self._uniforms,
            **uniforms,
            items=order.items,
            order=order.table,
            walk=order.walk(None if name == "threads" else self._stage.lens.axes[2]),
            shape=shape.places,
            paint=runs.paint,
            runs=runs.runs,
            first_id=first_id,
            fade=(*theme.faded_to(self._stage.panel.dark) / 255, fade),
        )
        quads = self._kit.quads
        (quads.draw_points if name == "beads" else quads.draw)(order.items)

    def _shadows(self) -> None:
        stage = self._stage
        seen = stage.dots.radius * stage.lens.focal - _SHADOW_FROM
        if stage.panel.flat or seen <= 0:
            return
        strength = 0.4 * min(seen, 1.0) * stage.panel.dots.opacity
        strength *= 1.0 if stage.panel.unselected == "plain" else 1 - theme.FADE
        for solid in stage.panel.solids:
            if not isinstance(solid.shape, Towers) or solid.shape.bases is not None:
                continue
            items = len(solid.shape.heights)
            places = self._kit.upload(ShapeTables, solid.shape).places
            self._kit.program("shadows.vert", "shadows.frag").use(
                **self._uniforms, items=items, shape=places, strength=strength
            )
            self._kit.quads.draw(items)

    def _copy(self, source: Target) -> None:
        self._kit.program("screen.vert", "copy.frag").use(source=source.color)
        self._kit.quads.cover_target()
