"""Ranges of a parallel axis: between values of its column, and places along it.

Rows are always chosen by the values, so a range that is dragged selects just what its labels say.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from stacking.data.table import format_value
from stacking.kinds.parallel.strays import MARGIN
from stacking.scales.categories import CategoryScale, find_levels
from stacking.scales.dates import DateScale
from stacking.scales.durations import DAY, HOUR, MINUTE, NANOSECONDS, SECOND, TimeScale
from stacking.scales.numeric import LogScale, NumberScale, as_number
from stacking.scene.marks import Stretch
from stacking.selection.brushed import AxisRange

if TYPE_CHECKING:
    from stacking.kinds.parallel.axes import Axis

_STOPS = 100
"""A dragged end has at least this many places to stop at, unless the values are coarser."""
_LEVEL_REACH = 0.35
"""How far a handle stands from its level, as a share of the way to the next."""
_TIME_STEPS = (DAY, HOUR, MINUTE, SECOND, 10**6, 10**3, 1)
_SAMPLE = 1000

Rounding = Callable[[float], int]


@dataclass(frozen=True, eq=False)
class LevelBounds:
    """The `AxisBounds` of a categorical axis."""

    axis: "Axis"
    scale: CategoryScale

    def of_values(self, low: Any, high: Any) -> AxisRange:
        start, stop = self._places[find_levels(self.scale.values, [low, high], self.scale.name)]
        return self.along(start, stop)

    def along(self, start: float, stop: float) -> AxisRange:
        return self._of(self._within(start, stop))

    def edited(self, old: AxisRange, held: Stretch, start: float, stop: float) -> AxisRange:
        others = self._marked(old) & ~self._within(held.start, held.stop)
        length = abs(stop - start)
        if math.isclose(length, held.stop - held.start):  # It is slid, and keeps its number.
            start = held.start + round((start - held.start) / self._step) * self._step
            stop = start + length
        marked = others | self._within(start, stop)
        return self._of(marked) if marked.any() else old

    def stretches(self, brushed: AxisRange) -> tuple[Stretch, ...]:
        order, labels = np.argsort(self._places), self.scale.levels or ()
        edges = np.flatnonzero(np.diff(self._marked(brushed)[order], prepend=False, append=False))
        reach, found = _LEVEL_REACH * self._step, []
        for first, last in zip(order[edges[::2]], order[edges[1::2] - 1], strict=True):
            start, stop = float(self._places[first]) - reach, float(self._places[last]) + reach
            texts = labels[first], "" if last == first else labels[last]
            found.append(Stretch(start, stop, (start, stop), texts))
        return tuple(found)

    def reported(self, brushed: AxisRange) -> list[Any]:
        return list(self._of(self._marked(brushed)).levels or ())

    @property
    def _places(self) -> np.ndarray:
        return self.axis.v(np.arange(len(self.scale.values), dtype=float), slotted=False)

    @property
    def _step(self) -> float:
        return 1 / self.scale.span

    def _within(self, start: float, stop: float) -> np.ndarray:
        return (self._places >= min(start, stop)) & (self._places <= max(start, stop))

    def _marked(self, brushed: AxisRange) -> np.ndarray:
        marked = np.zeros(len(self.scale.values), bool)
        marked[find_levels(self.scale.values, list(brushed.levels or ()), self.scale.name)] = True
        return marked

    def _of(self, marked: np.ndarray) -> AxisRange:
        """The levels go in the axis's order, whether or not it is flipped."""
        order = np.argsort(-self._places if self.axis.mark.flipped else self._places)
        levels = self.scale.values.iloc[order[marked[order]]]
        return AxisRange(self.scale.name, levels=tuple(levels.tolist()))


@dataclass(frozen=True, eq=False)
class ValueBounds:
    """The `AxisBounds` of an axis of numbers or times."""

    axis: "Axis"

    def of_values(self, low: Any, high: Any) -> AxisRange:
        scale = self.axis.column.scale
        ends = sorted(map(self._in_own_type, (low, high)), key=scale.from_data)
        return AxisRange(scale.name, *ends)

    def along(self, start: float, stop: float) -> AxisRange:
        low, high = sorted(map(self._share, (start, stop)))
        ends = [self._value(low, math.ceil), self._value(high, math.floor)]
        if ends[0] > ends[1]:  # It lies between two values that the column can have.
            ends = [self._value(share, round, fine=True) for share in (low, high)]
        return self.of_values(*ends)

    def edited(self, old: AxisRange, held: Stretch, start: float, stop: float) -> AxisRange:
        values = (old.high, old.low) if self.axis.mark.flipped else (old.low, old.high)
        ends = zip(values, held.drawn, (start, stop), strict=True)
        return self.of_values(
            *(value if v == was else self._value(self._share(v), round) for value, was, v in ends)
        )

    def stretches(self, brushed: AxisRange) -> tuple[Stretch, ...]:
        ends = [brushed.low, brushed.high][:: -1 if self.axis.mark.flipped else 1]
        start, stop = map(self.axis.v_of, ends)
        sides = self.axis.margins.reach if self.axis.margins else {}
        room = [MARGIN * (side in sides) for side in (-1, 1)][
            :: -1 if self.axis.mark.flipped else 1
        ]
        first, last = np.clip([start, stop], -room[0], 1 + room[1]).tolist()
        texts = _text(ends[0]), "" if ends[0] == ends[1] else _text(ends[1])
        return (Stretch(start, stop, (first, last), texts),)

    def reported(self, brushed: AxisRange) -> tuple[Any, Any]:
        return brushed.low, brushed.high

    def _in_own_type(self, value: Any) -> Any:
        scale = self.axis.column.scale
        if not isinstance(scale, TimeScale):
            return as_number(value, scale.name)
        working = scale.from_data(value)
        if isinstance(value, pd.Timedelta | pd.Timestamp) and not getattr(scale, "zone", None):
            return value.tz_localize(None) if isinstance(value, pd.Timestamp) else value
        own = scale.to_data([working]).iloc[0]
        if scale.from_data(own) == working:
            return own
        return pd.Timestamp(value) if isinstance(scale, DateScale) else value

    def _share(self, v: float) -> float:
        """A true share of the scale. In a margin that is as far as its last stray."""
        share = 1 - v if self.axis.mark.flipped else v
        side, past = (1, share - 1) if share > 1 else (-1, -share)
        reach = self.axis.margins.reach.get(side) if self.axis.margins else None
        if past > MARGIN / 2 and reach:
            return 0.5 + side * (0.5 + reach[1])
        return min(max(share, 0.0), 1.0)

    def _value(self, share: float, rounding: Rounding, fine: bool = False) -> Any:
        """A round value near a share. At an end of the axis it takes in the last row there.

        Where the column's own values are coarse, it is one of those, unless it is to be `fine`.
        """
        scale = self.axis.column.scale
        working = scale.low + share * scale.span
        if not 0 < share < 1:
            rounding = math.floor if share <= 0 else math.ceil
        if isinstance(scale, TimeScale):
            return self._time(scale, working, rounding, fine)
        number, span = float(scale.to_data([working]).iloc[0]), scale.span
        if isinstance(scale, LogScale):
            span = number * min(span * math.log(10), 1.0)
        power = math.floor(math.log10(span / _STOPS))
        if isinstance(scale, NumberScale | LogScale) and scale.whole and not fine:
            power = max(power, 0)
        steps = rounding(round(number / 10.0**power, 9))
        return steps * 10**power if power >= 0 else float(Decimal(steps).scaleb(power))

    def _time(self, scale: TimeScale, working: float, rounding: Rounding, fine: bool) -> Any:
        size, sample = NANOSECONDS[scale.unit], self.axis.column.values[:_SAMPLE]
        times = np.append(sample[np.isfinite(sample)], working)
        if isinstance(scale, DateScale):
            times = scale.on_wall_clock(times)
        for length in (each for each in _TIME_STEPS if each >= size):
            step = length // size
            steps = (times + scale.origin % step) / step
            is_coarse = not fine and np.allclose(steps[:-1], steps[:-1].round(), 0, 1e-6)
            if is_coarse or step <= scale.span / _STOPS:
                break
        rounded = np.array([rounding(steps[-1]) * step - scale.origin % step], float)
        if isinstance(scale, DateScale):
            rounded = scale.from_wall_clock(rounded)
        return scale.to_data(rounded).iloc[0]


def bounds_of(axis: "Axis") -> LevelBounds | ValueBounds:
    scale = axis.column.scale
    return LevelBounds(axis, scale) if isinstance(scale, CategoryScale) else ValueBounds(axis)


def _text(value: Any) -> str:
    """A number has more digits than usual where it needs them."""
    text = format_value(value)
    if isinstance(value, float) and float(text.replace(",", "").replace("−", "-")) != value:
        text = f"{value:,.9g}".replace("-", "−")
    return text.replace("inf", "∞")
