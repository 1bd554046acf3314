"""A model in one state of selection: its scene, and the way between its dots and its rows."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, get_args

import numpy as np

from stacking.choices import BrushUnit
from stacking.engine.cache import Cache
from stacking.engine.chart import Layer
from stacking.engine.crowding import turns_for
from stacking.engine.model import Model
from stacking.engine.order import DrawnOrder
from stacking.engine.ranges import marked_axes, true_ranges
from stacking.errors import DataError
from stacking.scene.items import Parts
from stacking.scene.marks import ColorBar, Key, KeyRoom, Legend, Panel, Runs, Scene, Solid
from stacking.scene.membership import Arrangement

UNITS = get_args(BrushUnit)

Dot = tuple[int, int, int]
"""A drawn dot: the number of its layer, of its stack in that layer, and of its level."""
Touched = Iterator[tuple[Layer, np.ndarray]]
"""Layers, each with a mask of the items in it that a gesture has touched."""


class Hit(NamedTuple):
    """A dot, as `Plot.pick` finds it.

    Attributes
    ----------
    row : int
        The position of its row in the table.
    stack : int
        The position of its stack in `Plot.stacks`.
    level : int
        Its place in that stack, from 0 at the foot.

    Examples
    --------
    >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
    >>> hit = plot.pick(*plot.locate(2))
    >>> hit
    Hit(row=2, stack=0, level=2)
    >>> len(plot.rows(hit.stack))
    3
    """

    row: int
    stack: int
    level: int


class Display(ABC):
    """Never changes. Shapes come from the model, so a new selection only remakes their colours.

    Each back end has a subclass, which works out the order and colours of each layer's rows.
    """

    def __init__(
        self,
        model: Model,
        state: Any,
        cache: Cache,
        selected: int,
        dressed: Sequence[tuple[DrawnOrder, Runs]],
    ) -> None:
        self.model, self.state, self.cache, self.selected = model, state, cache, selected
        self._orders = [order for order, _ in dressed]
        spec, chart = model.spec, model.chart
        solids = tuple(
            Solid(layer.shape, runs) for layer, (_, runs) in zip(chart.layers, dressed, strict=True)
        )
        panel = replace(
            model.panel, solids=solids, unselected=spec.unselected if selected else "plain"
        )
        self.ranges = true_ranges(model, state)
        """Those of the selection on parallel axes."""
        if self.ranges:
            panel = replace(panel, parallel_axes=marked_axes(model, self.ranges))
        keys: tuple[Key, ...] = model.coloring.keys + chart.keys
        if spec.sight or (spec.where is not None and not (model.window or chart.grid)):
            overview, its_keys = cache.step(_overview_of, model)
            panel = replace(panel, overview=overview)
            keys += (KeyRoom(its_keys),) if its_keys else ()
        self.scene = Scene(
            panel,
            "" if spec.title is None else str(spec.title),
            keys,
            model.caption(selected),
            chart.credit,
            chart.aside,
            chart.grid,
        )
        cache.settle()

    @abstractmethod
    def hit(self, layer: int, stack: int, level: int) -> Hit:
        """What a drawn dot stands for."""

    @abstractmethod
    def hover(self, layer: int, stack: int, level: int) -> tuple[int | None, list[tuple[str, str]]]:
        """The row of a dot, if it is known at once, and the lines of its tooltip."""

    @abstractmethod
    def dots_of(self, row: int) -> Iterator[Dot]:
        """The middle one of a row's dots, in each layer that it is in."""

    @abstractmethod
    def rows_at(self, dot: Dot | None, unit: str) -> Any:
        """The rows that a click chooses."""

    @abstractmethod
    def rows_of_class(self, color_indices: np.ndarray) -> Any:
        """The rows that have any of some colours of the legend."""

    @abstractmethod
    def shown(self, rows: Any) -> Any:
        """Those of some rows that are not hidden."""

    @abstractmethod
    def _rows(self, touched: Touched, unit: str) -> Any:
        """The rows that some items lead to, widened to their stacks or classes as `unit` says."""

    def rows_over(self, spans: list[np.ndarray], unit: str) -> Any:
        """The rows that a brush chooses, from the (stack, first, stop) covered in each layer."""

        def touched() -> Touched:
            for order, covered in zip(self._orders, spans, strict=True):
                if len(covered):
                    yield order.layer, order.items_over(covered, self.scene.panel.dots.tallest)

        return self._rows(touched(), unit)

    @property
    def parts(self) -> Parts | None:
        """Where weight columns are the classes, a class's rows are those with any of its weight."""
        items = [layer.membership.items for layer in self.model.chart.layers[:1]]
        return items[0] if items and isinstance(items[0], Parts) else None

    def _classes(self) -> np.ndarray:
        coloring = self.model.coloring
        if coloring.color_indices is None or not isinstance(coloring.keys[0], Legend):
            raise DataError('The unit "class" needs a plot that is coloured by class.')
        return coloring.color_indices


def _overview_of(model: Model) -> tuple[Panel, tuple[Legend | ColorBar, ...]]:
    """The panel, with shapes but no colours, and the keys of a model with no sight or query."""
    whole = model.changed(model.spec.seen(None).changed(where=None))
    uncolored = Runs(*np.empty((4, 0)))
    solids = tuple(Solid(layer.shape, uncolored) for layer in whole.chart.layers)
    return replace(whole.panel, solids=solids), whole.coloring.keys + whole.chart.keys


def drawn_order(
    model: Model, layer: Layer, arrangement: Arrangement, from_above: bool, cache: Cache
) -> DrawnOrder:
    """An arrangement as it is drawn: rotated, if it has several colours and stands in a crowd."""
    turns = None
    if model.crowding and arrangement.is_mixed:
        turns = cache.step(turns_for, layer, model.crowding, from_above)
    return cache.step(DrawnOrder, layer, arrangement, turns)
