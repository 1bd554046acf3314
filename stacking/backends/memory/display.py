"""A table in memory in one state of selection."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stacking.backends.memory.model import MemoryModel
from stacking.engine.cache import Cache
from stacking.engine.chart import Layer
from stacking.engine.coloring import painted, runs_of
from stacking.engine.display import UNITS, Display, Dot, Hit, Touched, drawn_order
from stacking.engine.facts import caption_of
from stacking.errors import check_choice
from stacking.scene.marks import Bars, FlatLines
from stacking.scene.membership import Arrangement, Membership
from stacking.selection.state import State

_SINGLE_DOTS = 120
"""In stacks taller than this single dots cannot be seen, so selected ones gather at the foot."""


class MemoryDisplay(Display):
    model: MemoryModel

    def __init__(
        self, model: MemoryModel, state: State, earlier: Display | None, from_above: bool
    ) -> None:
        cache = Cache(earlier.cache if earlier else None)
        mask = self._mask = cache.step(_mask_of, state.rows, state.bits) if state.count else None
        coloring = cache.step(painted, model.coloring, state.paint, state.inks)
        colors = coloring.color_indices, len(coloring.palette)
        dressed = []
        for layer in model.chart.layers:
            gathered, scattered = (mask, None) if _gathers(model, layer) else (None, mask)
            arrangement = cache.step(_arranged, layer.membership, *colors, gathered)
            order = drawn_order(model, layer, arrangement, from_above, cache)
            dressed.append((order, cache.step(runs_of, order, coloring, scattered)))
        super().__init__(model, state, cache, state.count, dressed)
        if window := model.window:
            title = caption_of([self.scene.title, window.words])
            self.scene = replace(self.scene, title=title)

    def hit(self, layer: int, stack: int, level: int) -> Hit:
        found, order = self.model.chart.layers[layer], self._orders[layer]
        shape, listing, item = found.shape, found.listing, self._item_at(layer, stack, level)
        listed = self.model.first_stack(listing) + listing.labels[item]
        base = 0 if shape.bases is None else round(shape.bases[stack, 0])
        row = found.membership.items.row_of(item)
        return Hit(row, int(listed), order.dots_below(stack, level) + base)

    def hover(self, layer: int, stack: int, level: int) -> tuple[int | None, list[tuple[str, str]]]:
        hit = self.hit(layer, stack, level)
        if self.model.chart.layers[layer].whole:
            return None, self.model.describe(hit.row, hit.stack, whole=True)
        return hit.row, self.model.describe(hit.row, hit.stack)

    def dots_of(self, row: int) -> Iterator[Dot]:
        for index, layer in enumerate(self.model.chart.layers):
            item = layer.membership.items.item_of(row)
            if item >= 0 and (stack := int(layer.membership.labels[item])) >= 0:
                order = self._orders[index]
                yield index, stack, order.level_of(stack, sum(order.arrangement.extent(item)) / 2)

    def rows_at(self, dot: Dot | None, unit: str) -> np.ndarray:
        if dot is None:
            return self._rows(iter(()), unit)
        layer = self.model.chart.layers[dot[0]]
        items = np.zeros(len(layer.membership.labels), bool)
        if self.parts and unit == "class":
            items[self._item_at(*dot)] = True
        else:
            items[layer.membership.items.item_of(self.hit(*dot).row)] = True
        return self._rows(iter([(layer, items)]), unit)

    def rows_of_class(self, color_indices: np.ndarray) -> np.ndarray:
        wanted = np.zeros(len(self.model.coloring.palette), bool)
        wanted[color_indices] = True
        if parts := self.parts:
            placed = parts.give(self.model.chart.layers[0].membership.labels) >= 0
            return self.shown((parts.weights[:, wanted] > 0).any(axis=1) & placed)
        rows = wanted[self._classes()]
        rows[self.model.left_out] = False
        return self.shown(rows)

    def shown(self, rows: np.ndarray) -> np.ndarray:
        hiding = self._mask is not None and self.model.spec.unselected == "hide"
        rows = rows if self.model.kept is None else rows & self.model.kept
        return rows & self._mask if hiding else rows

    def _item_at(self, layer: int, stack: int, level: int) -> int:
        order = self._orders[layer]
        # A selected row lighter than a dot is shown at the foot all the same.
        at_foot = level == 0 and self._mask is not None and _gathers(self.model, order.layer)
        return order.arrangement.row_at(stack, order.position_at(stack, level, at_foot))

    def _rows(self, touched: Touched, unit: str) -> np.ndarray:
        check_choice("unit", unit, UNITS)
        rows = None
        for layer, items in touched:
            listing = layer.listing
            if self.scene.panel.unselected == "hide" and self._mask is not None:
                items = items & listing.items.gather(self._mask)
            if unit == "class" and self.parts:
                return self.rows_of_class(np.flatnonzero(items) % len(self.parts.names))
            if unit == "stack" or (unit == "dot" and (layer.whole or self.model.chart.whole)):
                items = listing.rows_in(listing.labels[items])
            found = listing.items.spread(items)
            rows = found if rows is None else rows | found
        if rows is None:
            rows = np.zeros(self.state.rows, bool)
        if unit == "class":
            classes = self.model.coloring.color_indices
            return self.rows_of_class(np.empty(0, int) if classes is None else classes[rows])
        return self.shown(rows)


def _gathers(model: MemoryModel, layer: Layer) -> bool:
    """Whether selected rows move to the foot of their stacks."""
    style, flat = model.panel.dots, isinstance(layer.shape, FlatLines | Bars)
    dots_show = 0 < style.tallest <= _SINGLE_DOTS and not style.cut
    return flat or not dots_show or model.spec.unselected == "hide"


def _mask_of(rows: int, bits: np.ndarray) -> np.ndarray:
    return State(rows, bits).mask()


def _arranged(
    membership: Membership,
    color_indices: np.ndarray | None,
    color_count: int,
    gathered: np.ndarray | None,
) -> Arrangement:
    items = membership.items
    first = None if gathered is None else items.gather(gathered)
    return Arrangement(membership, items.color_indices(color_indices), color_count, first)
