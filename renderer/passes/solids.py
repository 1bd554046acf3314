"""Stacks: their shadows, the opaque pass, and depth peeling for the translucent one."""

import math
from itertools import accumulate
from typing import Any

from renderer.gl.target import Target
from renderer.layout.viewport import Viewport
from renderer.passes.horizon import is_crowded
from renderer.passes.resources import ResourceCache, Tile
from renderer.passes.shade import setting_of
from renderer.passes.tables import (
    Order,
    PlaceTable,
    RunTables,
    ShadeTable,
    ShapeTables,
    Stretches,
    Unhidden,
)
from shaders import styling
from stacking.scene import theme
from stacking.scene.marks import Bars, FlatLines, Solid, Towers, Walls

_PEELS = 4
"""Translucent layers put in exact order. Whatever lies behind them is blended back to front."""
_SPRITE_SHARES = (1 / 700, 1 / 1400, 1 / 5600)
"""Shares of the tallest stack. Stacks within the first that is under half a pixel are sprites."""
_LARGEST_SPRITE = 12.0
_SHADOW_FROM = 4.0
"""The radius in pixels from which a dot's shadow is worth its fill rate."""


class Solids:
    """Draws the stacks of one viewport. Their ids count up from `first_id`, solid by solid."""

    def __init__(
        self, resources: ResourceCache, viewport: Viewport, tile: Tile, first_id: int
    ) -> None:
        self._resources, self._viewport, self._scale = resources, viewport, tile.scale
        self._tile, solids = tile, viewport.panel.solids
        ids = accumulate((len(solid.shape.heights) for solid in solids), initial=first_id)
        self._solids = list(zip(solids, ids, strict=False))
        # Solids come in order along u. Like their stacks, they are drawn from the far end.
        standing = [pair for pair in self._solids if isinstance(pair[0].shape, Towers | Walls)]
        self._standing = standing[::-1] if viewport.projection.axes[2, 0] > 0 else standing
        self._clip = tile.rect(viewport.clip)
        dots, style = viewport.dots, viewport.panel.dots
        self._uniforms = {
            "view": tile.view(viewport),
            "dots": (dots.radius, dots.half_height, dots.pitch, style.tallest),
            "opacity": style.opacity,
        }

    def draw(self, target: Target, spare: list[Target]) -> None:
        """Draw the shadows, the stacks and then the selection.

        `spare` is three targets of the same size, needed only for translucent dots.
        """
        panel = self._viewport.panel
        self.draw_shadows(target)
        if panel.unselected != "hide":
            fade = theme.FADE if panel.unselected == "fade" else 0.0
            self._pass(target, spare, selected=False, fade=fade)
        if panel.unselected != "plain":
            # A fresh depth buffer puts the selection in front of whatever would hide it.
            target.fill_depth(1.0)
            self._pass(target, spare, selected=True, fade=0.0)

    def _pass(self, target: Target, spare: list[Target], **look: Any) -> None:
        """Draw the flat stacks and then the standing ones.

        Translucent ones are depth-peeled: each round draws the nearest layer behind those already
        peeled, and blends it under them in `front`.
        """
        target.use(ids=True, clip=self._clip)
        self._flat(**look)
        if self._viewport.panel.dots.opacity >= 1 or not self._standing:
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

    def _stacks(self, selected: bool, fade: float, peeled: Target | None = None) -> None:
        for solid, first_id in self._standing:
            shape, peel = solid.shape, ["PEEL"] if peeled else []
            walls = shape if isinstance(shape, Walls) else None
            more: dict[str, Any] = {"peeled": peeled and peeled.depth}
            if walls and walls.arched:
                rims = self._stretches(solid, selected).rims(self._viewport.panel.dots.tallest or 1)
                self._draw("arches", peel, solid, first_id, selected, fade, **more)
                self._draw("rims", peel, solid, first_id, selected, fade, rims, **more)
                continue
            if walls:
                self._draw("walls", peel, solid, first_id, selected, fade, **more)
                if not walls.capped:
                    continue
            elif not peeled and shape.bases is None:
                self._towers(solid, first_id, selected, fade)
                continue
            for end in range(2 if walls else 1):
                self._draw("towers", peel, solid, first_id, selected, fade, end=end, **more)

    def _towers(self, solid: Solid, first_id: int, selected: bool, fade: float) -> None:
        """Opaque towers on the floor, by the quickest way that looks the same."""
        viewport, dots = self._viewport, self._viewport.dots
        stretches = self._stretches(solid, selected)
        zoom = viewport.projection.focal * self._scale
        rise = viewport.panel.dots.tallest * dots.pitch * viewport.projection.axes[1, 2] * zoom
        share = next((share for share in _SPRITE_SHARES if share * rise < 0.5), None)
        small = max(dots.radius, dots.half_height) * zoom < _LARGEST_SPRITE
        order: Order | Unhidden
        if stretches.grounded and is_crowded(viewport, stretches.heights_in_view):
            order = self._resources.upload(Unhidden, viewport, self._tile, stretches)
        elif small and share:
            low = 1 + share * viewport.panel.dots.tallest if dots.pitch else math.inf
            sprites, order = stretches.orders(low)
            self._draw("sprites", ["POINTS"], solid, first_id, selected, fade, sprites)
        else:
            order = stretches.orders()[1]
        self._draw("towers", [], solid, first_id, selected, fade, order, end=0)

    def _stretches(self, solid: Solid, selected: bool) -> Stretches:
        if selected:
            return self._resources.upload(RunTables, solid.shape, solid.runs).selected
        return self._resources.upload(ShapeTables, solid.shape).whole

    def _flat(self, selected: bool, fade: float) -> None:
        for solid, first_id in self._solids:
            if isinstance(shape := solid.shape, FlatLines):
                heaviest = self._resources.upload(ShapeTables, shape).heaviest
                width, opacity = shape.width, shape.opacity
                if selected:
                    width += styling.SELECTED_LINE_WIDENING
                    opacity = max(opacity, styling.SELECTED_LINE_OPACITY)
                most = math.log(max(heaviest, styling.HEAVY_LINE_LEVELS))
                line = (width * self._scale / 2, opacity, most)
                self._draw("flat_lines", ["FLAT"], solid, first_id, selected, fade, line=line)
            elif isinstance(shape, Bars):
                self._draw(
                    "bars", ["FLAT"], solid, first_id, selected, fade, sideways=shape.sideways
                )

    def _draw(
        self,
        name: str,
        defines: list[str],
        solid: Solid,
        first_id: int,
        selected: bool,
        fade: float,
        order: Order | Unhidden | None = None,
        **uniforms: Any,
    ) -> None:
        """Draw one solid with the shaders called `name`, uploading its tables if they are new."""
        places = self._resources.upload(PlaceTable, solid.shape, self._viewport.origin)
        runs = self._resources.upload(RunTables, solid.shape, solid.runs)
        order = order or self._stretches(solid, selected).orders()[1]
        if "FLAT" not in defines:
            setting = setting_of(self._viewport)
            uniforms["shade"] = self._resources.upload(ShadeTable, solid.shape, setting)
        if runs.many and name != "sprites":
            defines = [*defines, "MANY_RUNS"]
        self._resources.program(f"{name}.vert", f"{name}.frag", *defines).use(
            **self._uniforms,
            **uniforms,
            items=order.items,
            order=order.table,
            walk=order.walk(None if name == "flat_lines" else self._viewport.projection.axes[2]),
            shape=places,
            paint=runs.paint,
            runs=runs.runs,
            first_id=first_id,
            fade=(*theme.faded_to(self._viewport.panel.dark) / 255, fade),
        )
        quads = self._resources.quads
        (quads.draw_points if name == "sprites" else quads.draw)(order.items)

    def draw_shadows(self, target: Target) -> None:
        viewport = self._viewport
        seen = viewport.dots.radius * viewport.projection.focal - _SHADOW_FROM
        if viewport.panel.flat or seen <= 0 or viewport.panel.unselected == "hide":
            return
        target.use(clip=self._clip)
        strength = 0.4 * min(seen, 1.0) * viewport.panel.dots.opacity
        if viewport.panel.unselected != "plain":
            strength *= 1 - theme.FADE
        for solid in viewport.panel.solids:
            if not isinstance(solid.shape, Towers) or solid.shape.bases is not None:
                continue
            items = len(solid.shape.heights)
            places = self._resources.upload(PlaceTable, solid.shape, viewport.origin)
            self._resources.program("shadows.vert", "shadows.frag").use(
                **self._uniforms, items=items, shape=places, strength=strength
            )
            self._resources.quads.draw(items)

    def _copy(self, source: Target) -> None:
        self._resources.program("screen.vert", "copy.frag").use(source=source.color)
        self._resources.quads.cover_target()
