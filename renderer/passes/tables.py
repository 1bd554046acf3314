"""Stacks and their runs as the tables that stack.vert.glsl reads."""

from itertools import chain

import numpy as np

from renderer.gl.objects import TableTexture
from renderer.layout.viewport import Origin, Viewport
from renderer.passes.dashes import phases
from renderer.passes.horizon import showing
from renderer.passes.resources import Tile
from renderer.passes.rims import rim_pieces
from renderer.passes.shade import Setting, shade_table
from stacking.scene.marks import FlatLines, Runs, Shape


class Order:
    """Entries sorted three ways (by u, by v, by height), to be walked from either end.

    Edges are smoothed by blending, which wants what is behind to be drawn first. One of these six
    walks is near enough for any camera, so that turning sorts and uploads nothing. Entries that
    are pieces of stacks have their own `places`: u, v and level.
    """

    def __init__(self, shape: Shape, entries: np.ndarray, places: np.ndarray | None = None) -> None:
        self.items = len(entries)
        stacks = entries[:, 0]
        keys = (*shape.feet[stacks].T, shape.tops[stacks]) if places is None else places.T
        precision = np.float32 if shape.seen is None else np.float64
        orders = [np.argsort(key.astype(precision)) for key in keys]
        self.table = _entries(entries[np.concatenate(orders)])

    def walk(self, forward: np.ndarray | None) -> tuple[int, int]:
        """The first entry and the step, for a viewer looking along `forward` or straight down."""
        if forward is None or forward[2] < -0.9:
            return 2 * self.items, 1
        axis = int(abs(forward[1]) > abs(forward[0]))
        return ((axis + 1) * self.items - 1, -1) if forward[axis] > 0 else (axis * self.items, 1)

    def delete(self) -> None:
        self.table.delete()


class Stretches:
    """The parts of a shape's stacks that one pass draws: rows of (stack, first level, stop)."""

    def __init__(self, shape: Shape, rows: np.ndarray) -> None:
        self.shape, self.rows = shape, rows
        self.heights = np.minimum(shape.heights[rows[:, 0]], rows[:, 2])
        self.heights_in_view = (
            self.heights if shape.seen is None else self.heights[shape.seen[rows[:, 0]]]
        )
        self.grounded = not rows[:, 1].any()
        self._orders: dict[float, list[Order]] = {}
        self._rims: dict[float, Order] = {}

    def orders(self, low: float = 0.0) -> list[Order]:
        """Two orders: of the stretches from one dot to `low` levels tall, and of the others."""
        if low not in self._orders:
            short = (self.heights >= 1) & (self.heights <= low)
            self._orders[low] = [Order(self.shape, self.rows[some]) for some in (short, ~short)]
        return self._orders[low]

    def rims(self, tallest: float) -> Order:
        """The pieces of the top and bottom tubes of arches that are cut at `tallest`."""
        if tallest not in self._rims:
            self._rims[tallest] = Order(self.shape, *rim_pieces(self.shape, self.rows, tallest))
        return self._rims[tallest]

    def delete(self) -> None:
        for order in chain(*self._orders.values(), self._rims.values()):
            order.delete()


class Unhidden:
    """An order for one view only, without what is hidden from it."""

    def __init__(self, viewport: Viewport, tile: Tile, stretches: Stretches) -> None:
        rows = stretches.rows
        feet = stretches.shape.feet[rows[:, 0]]
        seen, first, hidden_from = showing(viewport, tile, feet, stretches.heights)
        self.items = len(seen)
        self.table = _entries(np.column_stack([rows[seen, 0], first, rows[seen, 2], hidden_from]))

    def walk(self, forward: np.ndarray | None) -> tuple[int, int]:
        return 0, 1

    def delete(self) -> None:
        self.table.delete()


class PlaceTable(TableTexture):
    """The places, from an origin, and the heights of a shape's stacks."""

    def __init__(self, shape: Shape, origin: Origin) -> None:
        rows = np.zeros((len(shape.heights), 8), np.float32)
        rows[:, :4], rows[:, 4] = (shape.ends - origin).reshape(-1, 4), shape.heights
        rows[:, 5:7] = 0 if shape.bases is None else shape.bases
        if isinstance(shape, FlatLines):
            rows[:, 7] = phases(shape)
        super().__init__(rows.reshape(-1, 4))


class ShapeTables:
    """The orders in which to draw all of a shape's stacks. A selection leaves them alone."""

    def __init__(self, shape: Shape) -> None:
        self.heaviest = float(shape.heights.max(initial=1))
        stacks = np.arange(len(shape.heights))
        whole = np.column_stack([stacks, 0 * stacks, np.ceil(shape.heights)])
        self.whole = Stretches(shape, whole.astype(np.uint32))

    def delete(self) -> None:
        self.whole.delete()


class ShadeTable(TableTexture):
    """How a shape's stacks shade each other. Neither the camera nor a selection changes it."""

    def __init__(self, shape: Shape, setting: Setting | None) -> None:
        super().__init__(shade_table(shape, setting))


class RunTables:
    """The colours and selected stretches of a shape's stacks on the GPU."""

    def __init__(self, shape: Shape, runs: Runs) -> None:
        colors = runs.colors @ np.array([1, 1 << 8, 1 << 16])
        first, many = runs.starts[:-1], np.diff(runs.starts)
        self.many = bool((colors != colors[first].repeat(many)).any())
        self.paint = _entries(
            np.column_stack([first, many if self.many else 0 * many, colors[first]])
        )
        self.runs = TableTexture(np.column_stack([runs.first, colors]).astype(np.uint32))
        self.selected = Stretches(shape, runs.selected)

    def delete(self) -> None:
        for part in (self.paint, self.runs, self.selected):
            part.delete()


def _entries(rows: np.ndarray) -> TableTexture:
    """Three or four integers to a texel. Textures of three channels are not to be relied on."""
    return TableTexture(np.pad(rows.astype(np.uint32), ((0, 0), (0, 4 - rows.shape[1]))))
