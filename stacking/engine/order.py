"""Which rows of a layer are at which levels of its stacks, as they are drawn."""

import numpy as np

from stacking.engine.chart import Layer
from stacking.scene.membership import Arrangement, merged
from stacking.scene.rotation import Rotation


class DrawnOrder:
    """Joins an `Arrangement`, whose positions are weights, to the levels of a layer's shape.

    With `turns`, its stacks are rotated. A row owns the dots whose middles it covers, and the top
    row of a stack always owns the top dot.
    """

    def __init__(self, layer: Layer, arrangement: Arrangement, turns: np.ndarray | None) -> None:
        self.layer, self.arrangement = layer, arrangement
        self._rotation = None if turns is None else Rotation(arrangement, turns)
        self._heights = heights = layer.shape.heights
        units = layer.membership.counts / heights if layer.stretched else layer.unit
        self._units = np.broadcast_to(units, len(heights))
        """The weight of one level of each stack."""

    def runs(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each run of one colour, from the foot up: its stack, first level and colour index."""
        sorted_runs = self.arrangement
        stacks, low, colors = sorted_runs.stacks, sorted_runs.lows, sorted_runs.color_indices
        if self._rotation:
            run, low, _ = self._rotation.as_drawn(stacks, low, low + sorted_runs.sizes)
            stacks, colors = stacks[run], colors[run]
        return stacks, self._level_from(stacks, low), colors

    def position_at(self, stack: int, level: int, lowest_edge: bool = False) -> float:
        """The sorted position of the row that owns a dot, or else that of its `lowest_edge`."""
        drawn = (level + (0.0 if lowest_edge else 0.5)) * self._units[stack]
        if level + 1 >= self._heights[stack] > 1:
            drawn = np.inf
        drawn = min(drawn, self.layer.membership.counts[stack] * (1 - 1e-12))
        return self._rotation.sorted_position(stack, drawn) if self._rotation else float(drawn)

    def level_of(self, stack: int, position: float) -> int:
        """The level that a sorted position is drawn in."""
        drawn = self._rotation.drawn_position(stack, position) if self._rotation else position
        level = np.ceil(drawn / self._units[stack] - 1 + 1e-9)
        return max(int(min(level, np.ceil(self._heights[stack]) - 1)), 0)

    def dots_below(self, stack: int, level: int) -> int:
        """The level that a dot would have on a linear scale."""
        return int((level + 0.5) * self._units[stack] / self.layer.unit)

    def items_over(self, spans: np.ndarray, tallest: float) -> np.ndarray:
        """A mask of the items that own any dot of some rows of (stack, first level, stop)."""
        stacks, first, stop = spans.T
        units, drawn = self._units[stacks], np.minimum(self._heights[stacks], tallest)
        low = np.where(first == 0, -np.inf, (first + 0.5) * units)
        high = np.where(stop >= drawn, np.inf, (stop - 0.5) * units)
        whole = np.isinf(low) & np.isinf(high)
        if self._rotation and not whole.all():
            tops = self.layer.membership.counts[stacks]
            source, low, high = self._rotation.as_sorted(
                stacks, low.clip(max=tops * (1 - 1e-12)), high
            )
            stacks, whole = stacks[source], whole[source]
            # A piece that ends at a cut must not reach the row that begins there.
            high = np.where(high > low, np.nextafter(high, 0), high)
            low[whole], high[whole] = -np.inf, np.inf
        return self.arrangement.rows_within(stacks, low, high)

    def selected_stretches(self, mask: np.ndarray | None) -> np.ndarray:
        """Rows of (stack, first level, stop) for the rows of a mask, or else for those gathered.

        However light, each has at least one dot.
        """
        arrangement = self.arrangement
        if mask is None:  # A rotation keeps these among themselves.
            gathered = arrangement.gathered
            stacks, low = arrangement.stacks[gathered], arrangement.lows[gathered]
            high = low + arrangement.sizes[gathered]
        else:
            membership = self.layer.membership
            items = np.flatnonzero(membership.items.gather(mask) & (membership.labels >= 0))
            items = items[np.argsort(membership.labels[items], kind="stable")]
            stacks, (low, high) = membership.labels[items], arrangement.extents(items)
            if self._rotation:
                source, low, high = self._rotation.as_drawn(stacks, low, high)
                stacks = stacks[source]
        heights, first = self._heights[stacks], self._level_from(stacks, low).clip(0)
        to_top = high / self._units[stacks] >= heights - 1e-6
        stop = np.where(to_top, np.ceil(heights), self._level_from(stacks, high))
        return merged(
            np.column_stack([stacks, first, np.maximum(stop, first + 1)]).astype(np.int64)
        )

    def _level_from(self, stacks: np.ndarray, drawn: np.ndarray) -> np.ndarray:
        """The first level whose middle is at or past each of some drawn positions."""
        levels = np.ceil(drawn / self._units[stacks] - 0.5)
        return np.minimum(levels, np.ceil(self._heights[stacks]) - 1).astype(np.int64)
