"""Stacks and their runs as the tables that stack.vert.glsl reads."""

from itertools import chain

import numpy as np

from renderer.gl.objects import Table
from renderer.layout.stage import Stage
from renderer.passes.horizon import showing
from renderer.passes.kit import Tile
from stacking.geometry.scene import Runs, Shape


class Order:
    """Entries sorted three ways (by u, by v, by height), to be walked from either end.

    Edges are smoothed by blending, which wants what is behind to be drawn first. One of these six
    walks is near enough for any camera, so that turning sorts and uploads nothing.
    """

    def __init__(self, shape: Shape, entries: np.ndarray) -> None:
        self.items = len(entries)
        stacks = entries[:, 0]
        keys = (*shape.feet[stacks].T, shape.tops[stacks])
        orders = [np.argsort(key.astype(np.float32)) for key in keys]
        self.table = Table(entries[np.concatenate(orders)].astype(np.uint32))

    def walk(self, forward: np.ndarray | None) -> tuple[int, int]:
        """The first entry and the step, for a viewer looking along `forward` or straight down."""
        if forward is None or forward[2] < -0.9:
            return 2 * self.items, 1
        axis = int(abs(forward[1]) > abs(forward[0]))
        return ((axis + 1) * self.items - 1, -1) if forward[axis] > 0 else (axis * self.items, 1)

    def delete(self) -> None:
        self.table.delete()


class Unhidden:
    """An order for one view only, without what is hidden from it."""

    def __init__(self, stage: Stage, tile: Tile, shape: Shape) -> None:
        entries = showing(stage, tile, shape)
        self.items, self.table = len(entries), Table(entries)

    def walk(self, forward: np.ndarray | None) -> tuple[int, int]:
        return 0, 1

    def delete(self) -> None:
        self.table.delete()


class ShapeTables:
    def __init__(self, shape: Shape) -> None:
        rows = np.zeros((len(shape.heights), 8), np.float32)
        rows[:, :4], rows[:, 4] = shape.ends.reshape(-1, 4), shape.heights
        rows[:, 5:7] = 0 if shape.bases is None else shape.bases
        self.heaviest = float(shape.heights.max(initial=1))
        self.places = Table(rows.reshape(-1, 4))
        self.levels = float(shape.heights.sum())
        self._shape = shape
        self._orders: dict[float, list[Order]] = {}

    def orders(self, low: float = 0.0) -> list[Order]:
        """The stacks of one dot to `low` levels, and then the others."""
        if low not in self._orders:
            heights = self._shape.heights
            short = (heights >= 1) & (heights <= low)
            self._orders[low] = [
                Order(self._shape, np.flatnonzero(m)[:, None]) for m in (short, ~short)
            ]
        return self._orders[low]

    def delete(self) -> None:
        self.places.delete()
        for order in chain(*self._orders.values()):
            order.delete()


class RunTables:
    def __init__(self, shape: Shape, runs: Runs) -> None:
        colors = runs.colors @ np.array([1, 1 << 8, 1 << 16])
        first, many = runs.starts[:-1], np.diff(runs.starts)
        paint = np.column_stack([first, many, colors[first], np.ceil(shape.heights)])
        self.many = len(colors) > len(first)
        self.paint = Table(paint.astype(np.uint32))
        self.runs = Table(np.column_stack([runs.first, colors]).astype(np.uint32))
        self.lit = Order(shape, np.pad(runs.lit, ((0, 0), (0, 1))))

    def delete(self) -> None:
        for part in (self.paint, self.runs, self.lit):
            part.delete()
