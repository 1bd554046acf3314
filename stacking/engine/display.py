"""A model in one state of selection: its scene, and the way between its dots and its rows."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from stacking.engine.chart import Layer
from stacking.engine.coloring import level_from, painted, runs_of
from stacking.engine.model import Model
from stacking.engine.source import Memory
from stacking.errors import DataError, check_choice
from stacking.scene.items import Parts
from stacking.scene.marks import Bars, FlatLines, Legend, Runs, Scene, Solid
from stacking.scene.membership import Arrangement, merged
from stacking.selection.state import State

UNITS = ("dot", "stack", "class")

_SINGLE_DOTS = 120
"""In stacks taller than this single dots cannot be seen, so selected ones gather at the foot."""


class Hit(NamedTuple):
    """A dot: its row's position in the table, its row of `Plot.stacks`, and its level from 0."""

    row: int
    stack: int
    level: int


class Display:
    """Never changes. Shapes come from the model, so a new selection only remakes the runs."""

    def __init__(self, model: Model, state: State, earlier: "Display | None" = None) -> None:
        self.model, self.state = model, state
        self._memory: Memory = Memory(earlier._memory if earlier else None)
        recall = self._memory.recall
        self._mask = recall(("mask", state.bits), state.mask) if state.count else None
        self._coloring = recall(
            ("paint", model.coloring, state.paint),
            lambda: painted(model.coloring, state.paint, state.inks),
        )
        self.selected = state.count
        self._finish([self._dress(layer) for layer in model.chart.layers])

    def hit(self, layer: int, stack: int, level: int) -> Hit:
        """What a drawn dot stands for."""
        found = self.model.chart.layers[layer]
        shape, listing = found.shape, found.listing
        top = level + 1 >= shape.heights[stack] > 1
        position = (level + 0.5) * found.unit
        if self._gathers(found) and self._mask is not None and level == 0:
            position = 0.0  # A selected row lighter than a dot is lit there all the same.
        item = self._arrangements[layer].row_at(stack, np.inf if top else position)
        listed = self.model.first_stack(listing) + listing.labels[item]
        base = 0 if shape.bases is None else round(shape.bases[stack, 0])
        return Hit(found.membership.items.row_of(item), int(listed), level + base)

    def hover(self, layer: int, stack: int, level: int) -> tuple[int | None, list[tuple[str, str]]]:
        """The row of a dot, and the lines of its tooltip."""
        hit = self.hit(layer, stack, level)
        if self.model.chart.layers[layer].whole:
            return None, self.model.describe(hit.row, hit.stack, whole=True)
        return hit.row, self.model.describe(hit.row, hit.stack)

    def dots_of(self, row: int) -> Iterator[tuple[int, int, int]]:
        """The layer, stack and level of the middle one of a row's dots, in each layer."""
        for index, layer in enumerate(self.model.chart.layers):
            item = layer.membership.items.item_of(row)
            if item >= 0 and (stack := int(layer.membership.labels[item])) >= 0:
                low, high = np.divide(self._arrangements[index].extent(item), layer.unit)
                level = level_from((low + high) / 2 - 0.5 + 1e-9, layer.shape.heights[stack])
                yield index, stack, max(int(level), 0)

    def rows_at(self, dot: tuple[int, int, int] | None, unit: str) -> np.ndarray:
        """The mask that a click on a (layer, stack, level) chooses."""
        if dot is None:
            return self._rows(iter(()), unit)
        layer = self.model.chart.layers[dot[0]]
        items = np.zeros(len(layer.membership.labels), bool)
        if self.parts and unit == "class":
            items[self._arrangements[dot[0]].row_at(dot[1], (dot[2] + 0.5) * layer.unit)] = True
        else:
            items[layer.membership.items.item_of(self.hit(*dot).row)] = True
        return self._rows(iter([(layer, items)]), unit)

    def rows_over(self, spans: list[np.ndarray], unit: str) -> np.ndarray:
        """The mask that a brush chooses, from the (stack, first, stop) covered in each layer."""

        def touched() -> Iterator[tuple[Layer, np.ndarray]]:
            layers = zip(self.model.chart.layers, self._arrangements, spans, strict=True)
            for layer, arrangement, covered in layers:
                if len(covered):
                    stacks, first, stop = covered.T
                    drawn = np.minimum(layer.shape.heights[stacks], self.scene.panel.dots.tallest)
                    low = np.where(first == 0, -np.inf, (first + 0.5) * layer.unit)
                    high = np.where(stop >= drawn, np.inf, (stop - 0.5) * layer.unit)
                    yield layer, arrangement.rows_within(stacks, low, high)

        return self._rows(touched(), unit)

    def rows_of_class(self, color_indices: np.ndarray) -> np.ndarray:
        wanted = np.zeros(len(self.model.coloring.palette), bool)
        wanted[color_indices] = True
        if parts := self.parts:
            return self.shown((parts.weights[:, wanted] > 0).any(axis=1) & self._placed(parts))
        rows = wanted[self._classes()]
        rows[self.model.left_out] = False
        return self.shown(rows)

    def shown(self, rows: np.ndarray) -> np.ndarray:
        """Those of some rows that are not hidden."""
        hiding = self._mask is not None and self.model.spec.unselected == "hide"
        return rows & self._mask if hiding else rows

    @property
    def parts(self) -> Parts | None:
        """Where weight columns are the classes, a class's rows are those with any of its weight."""
        items = [layer.membership.items for layer in self.model.chart.layers[:1]]
        return items[0] if items and isinstance(items[0], Parts) else None

    def _placed(self, parts: Parts) -> np.ndarray:
        return parts.give(self.model.chart.layers[0].membership.labels) >= 0

    def _classes(self) -> np.ndarray:
        coloring = self.model.coloring
        if coloring.color_indices is None or not isinstance(coloring.keys[0], Legend):
            raise DataError('The unit "class" needs a plot that is coloured by class.')
        return coloring.color_indices

    def _finish(self, dressed: list[tuple[Arrangement, Solid]]) -> None:
        self._memory.settle()
        model, spec = self.model, self.model.spec
        self._arrangements = [arrangement for arrangement, _ in dressed]
        unselected: Any = spec.unselected if self.selected else "plain"
        self.scene = Scene(
            replace(model.panel, solids=tuple(s for _, s in dressed), unselected=unselected),
            "" if spec.title is None else str(spec.title),
            model.coloring.keys + model.chart.keys,
            model.caption(self.selected),
            model.chart.credit,
            model.chart.aside,
            model.chart.grid,
        )

    def _rows(self, touched: Iterator[tuple[Layer, np.ndarray]], unit: str) -> np.ndarray:
        check_choice("unit", unit, UNITS)
        rows = None
        for layer, items in touched:
            membership = layer.listing
            if self.scene.panel.unselected == "hide" and self._mask is not None:
                items = items & membership.items.gather(self._mask)
            if unit == "class" and self.parts:
                return self.rows_of_class(np.flatnonzero(items) % len(self.parts.names))
            if unit == "stack" or (unit == "dot" and (layer.whole or self.model.chart.whole)):
                items = membership.rows_in(membership.labels[items])
            rows = (
                membership.items.spread(items)
                if rows is None
                else rows | membership.items.spread(items)
            )
        if rows is None:
            rows = np.zeros(self.state.rows, bool)
        if unit == "class":
            color_indices = self.model.coloring.color_indices
            return self.rows_of_class(
                np.empty(0, int) if color_indices is None else color_indices[rows]
            )
        return self.shown(rows)

    def _gathers(self, layer: Layer) -> bool:
        flat = isinstance(layer.shape, FlatLines | Bars)
        seen = 0 < self.model.panel.dots.tallest <= _SINGLE_DOTS and not self.model.panel.dots.cut
        return flat or not seen or self.model.spec.unselected == "hide"

    def _dress(self, layer: Layer) -> tuple[Arrangement, Solid]:
        coloring, recall, membership = self._coloring, self._memory.recall, layer.membership
        color_indices, kinds, mask = coloring.color_indices, len(coloring.palette), self._mask
        gathered = mask if self._gathers(layer) else None

        def arrange() -> Arrangement:
            own = membership.items.color_indices(color_indices)
            first = None if gathered is None else membership.items.gather(gathered)
            return Arrangement(membership, own, kinds, first)

        def runs() -> Runs:
            selected = selected_stretches(layer, arrangement, mask if gathered is None else None)
            return runs_of(layer, arrangement, coloring, selected)

        arrangement = recall(("arrange", membership, color_indices, kinds, gathered), arrange)
        key = ("runs", layer, arrangement, coloring, mask)
        return arrangement, Solid(layer.shape, recall(key, runs))


def selected_stretches(
    layer: Layer, arrangement: Arrangement, mask: np.ndarray | None
) -> np.ndarray:
    """The selected stretches of a layer's stacks: the rows of a mask, or else those gathered.

    However light, each has at least one dot.
    """
    if mask is None:
        stacks, low = (
            arrangement.stacks[arrangement.gathered],
            arrangement.lows[arrangement.gathered],
        )
        high = low + arrangement.sizes[arrangement.gathered]
    else:
        items = np.flatnonzero(layer.membership.items.gather(mask) & (layer.membership.labels >= 0))
        stacks, (low, high) = layer.membership.labels[items], arrangement.extents(items)
    heights = layer.shape.heights[stacks]
    first = level_from(low / layer.unit, heights).clip(0)
    to_top = high / layer.unit >= heights - 1e-6
    stop = np.where(to_top, np.ceil(heights), level_from(high / layer.unit, heights))
    return merged(np.column_stack([stacks, first, np.maximum(stop, first + 1)]).astype(np.int64))
