"""The scenery under one view of a map: what it has now, and the work that would improve it."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from stacking.engine.chart import Geography
from stacking.engine.model import Model
from stacking.maps.tiled import TileRequest
from stacking.scene.marks import Scene
from stacking.scene.scenery import Scenery, with_scenery
from stacking.scene.sight import Sight

_FINER, _COARSER = 1.3, 1.6
"""How many times a pixel may shrink or grow before scenery is made again."""


class _Order(NamedTuple):
    """All that one scenery is made from."""

    map: Geography
    dark: bool
    scale: float
    sight: Sight

    def is_for(self, model: Model) -> bool:
        other = model.chart.geography
        return bool(
            other
            and (other.ground, other.tiles) == (self.map.ground, self.map.tiles)
            and (not other.tiles or model.panel.dark == self.dark)
        )

    def serves(self, model: Model, sight: Sight, scale: float) -> bool:
        fine = -math.log(_FINER) <= math.log(sight.pixel / self.sight.pixel) <= math.log(_COARSER)
        dense = scale <= self.scale or not self.map.tiles
        return self.is_for(model) and fine and dense and sight.is_within(self.sight.box)


class Backdrop:
    """The newest order wins. Its work may be done on any thread."""

    def __init__(self) -> None:
        self._ordered: _Order | None = None
        self._made: tuple[_Order, Scenery] | None = None
        self._finished: _Order | None = None

    def scenery_for(self, model: Model) -> Scenery | None:
        made = self._made
        return made[1] if made and made[0].is_for(model) else None

    def under(self, scene: Scene, model: Model) -> Scene:
        scenery, geography = self.scenery_for(model), model.chart.geography
        return with_scenery(scene, geography.ground, scenery) if scenery and geography else scene

    def work_for(
        self, model: Model, sight: Sight, scale: float, wake: Callable[[], object]
    ) -> Callable[[], None] | None:
        """What must be done for a sight, unless it is under way. It calls `wake` at each gain."""
        geography, ordered = model.chart.geography, self._ordered
        if geography is None or (ordered and ordered.serves(model, sight, scale)):
            return None
        order = self._ordered = _Order(geography, model.panel.dark, scale, sight)
        return lambda: self._make(order, model, wake)

    def finish(self, model: Model, sight: Sight, scale: float) -> None:
        """Have the whole scenery for a sight, however long its tiles take."""
        if self._ordered is not self._finished:
            self.give_up()
        if work := self.work_for(model, sight, scale, lambda: None):
            work()

    def give_up(self) -> None:
        if self._ordered is not self._finished:
            self._ordered = None

    def _make(self, order: _Order, model: Model, wake: Callable[[], object]) -> None:
        def is_wanted() -> bool:
            return self._ordered is order

        scenery = order.map.scenery(order.sight)
        if tiles := order.map.tiles:
            # Tiles that are in sight already are better than the bundled map, until new ones come.
            made = self._made
            stale = not (
                made and made[0].is_for(model) and order.sight.is_within(made[0].sight.box)
            )
            if stale and is_wanted():
                self._made = order, scenery
                wake()
            plane = order.map.plane
            scenery = tiles.scenery(
                TileRequest(plane, order.sight, scenery, order.dark, order.scale, is_wanted)
            )
            scenery = scenery if model.spec.axes else replace(scenery, names=())
        if is_wanted():
            self._made, self._finished = (order, scenery), order
