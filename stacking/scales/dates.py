"""Axes of dates. Ticks are round on the wall clock of the column's own time zone."""

import datetime as dt
import numbers
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from stacking.errors import DataError
from stacking.scales.durations import (
    DAY,
    HOUR,
    MINUTE,
    NANOSECONDS,
    SECOND,
    YEAR,
    TimeScale,
    clock_step,
    nanoseconds,
)
from stacking.scales.rounding import multiples, round_values
from stacking.scales.scale import Tick

# Not strftime, whose names follow the locale and so would vary between machines.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_DAYS_OF_MONTH = ((1, range(1, 32)), (2, range(1, 30, 2)), (7, (1, 8, 15, 22)), (15, (1, 15)))
_YEAR_LAST = re.compile(r"\s*(\d\d?)[./-](\d\d?)[./-]\d\d")
_EPOCH = dt.datetime(1970, 1, 1)
# Python's calendar runs from year 1 to 9999, and a locator looks a little beyond its view.
_EARLIEST, _LATEST = -1967 * YEAR, 8028 * YEAR


@dataclass(frozen=True)
class DateScale(TimeScale):
    """`frequency` is set for a column of periods, which are placed at their starts."""

    zone: dt.tzinfo | None = None
    frequency: Any = None

    def to_data(self, values: ArrayLike) -> pd.Series:
        dates = pd.Series(self._counts(values).view(f"M8[{self.unit}]"), name=self.name)
        if self.frequency is not None:
            return dates.dt.to_period(self.frequency)
        return dates if self.zone is None else dates.dt.tz_localize("UTC").dt.tz_convert(self.zone)

    def from_data(self, value: Any) -> float:
        return self._working(self.exact(value))

    def exact(self, value: Any) -> int:
        """A date in nanoseconds since 1970. With no zone of its own, it is in the column's."""
        if isinstance(value, pd.Period):
            value = value.start_time
        if isinstance(value, str) and (found := _YEAR_LAST.match(value)):
            first, second = map(int, found.groups())
            if first != second and max(first, second) <= 12:
                raise DataError(
                    f'"{self.name}" holds dates, and {value!r} could have the day or the month '
                    "first. Write it as YYYY-MM-DD."
                )
        try:
            # As text, 2005 is a year; as a number, pandas would take it for nanoseconds.
            moment = pd.Timestamp(str(value) if isinstance(value, numbers.Real) else value)
        except (TypeError, ValueError, OverflowError):
            moment = pd.NaT
        if moment is pd.NaT:
            raise DataError(f'"{self.name}" holds dates, and {value!r} is not one.')
        if moment.tzinfo is None or self.zone is None:
            moment = moment.tz_localize(self.zone, ambiguous=True, nonexistent="shift_forward")
        return nanoseconds(moment)

    def bin_edges(self, length: int) -> np.ndarray:
        """Working units from midnight of the first day, `length` nanoseconds apart, over the axis.

        Whole days, and even parts of a day that are longer than an hour, follow the wall clock.
        """
        size = NANOSECONDS[self.unit]
        low, high = self.on_wall_clock(np.array([self.low, self.high])).tolist()
        midnight, step = low - (round(low) + self.origin) % (DAY // size), length / size
        by_wall = length % DAY == 0 or (DAY % length == 0 and length > HOUR)
        if not by_wall:
            midnight = float(self.from_wall_clock(np.array([midnight]))[0])
            low, high = self.low, self.high
        edges = midnight + step * np.arange((low - midnight) // step, (high - midnight) // step + 2)
        return np.unique(self.from_wall_clock(edges)) if by_wall else edges

    def on_wall_clock(self, values: np.ndarray) -> np.ndarray:
        """Working units, moved so that each day of the column's time zone is as long as any."""
        if self.zone is None:
            return values
        walls = self.to_data(values).dt.tz_localize(None).array.asi8
        return (walls - self.origin).astype(float)

    def from_wall_clock(self, values: np.ndarray, later: int = 0) -> np.ndarray:
        """The working units of times on the wall clock, or of so many nanoseconds `later`."""
        values = values + later / NANOSECONDS[self.unit]
        if self.zone is None:
            return values
        walls = pd.DatetimeIndex(self._counts(values).view(f"M8[{self.unit}]"))
        earlier = np.ones(len(walls), bool)
        moments = walls.tz_localize(self.zone, ambiguous=earlier, nonexistent="shift_forward")
        return (moments.asi8 - self.origin).astype(float)

    def _ticks(self, low: float, high: float, most: int) -> list[Tick]:
        first, last = self._nanoseconds(low, high)
        first, last = max(first, _EARLIEST), min(last, _LATEST)
        if first > last:
            return []
        offset = self._offset(first)
        start, stop = first + offset, last + self._offset(last)
        step = clock_step(start, last + offset, most)
        if step and step <= HOUR:
            # Even steps of real time, so that the hour which clocks repeat keeps its ticks.
            instants = [k * step - offset for k in multiples(start, last + offset, step)]
        else:
            walls = (
                [k * step for k in multiples(start, stop, step)]
                if step
                else _calendar(start, stop, most)
            )
            instants = [self.exact(_moment(wall)) for wall in walls]
        instants = [instant for instant in instants if first <= instant <= last][:most]
        labels = _labels([instant + self._offset(instant) for instant in instants])
        return [(self._working(at), label) for at, label in zip(instants, labels, strict=True)]

    def _offset(self, instant: int) -> int:
        if self.zone is None:
            return 0
        local = _moment(instant).replace(tzinfo=dt.UTC).astimezone(self.zone)
        return _wall(local) - instant // SECOND * SECOND


def _moment(wall: int) -> dt.datetime:
    return _EPOCH + dt.timedelta(seconds=wall // SECOND)


def _wall(moment: dt.datetime) -> int:
    return round((moment.replace(tzinfo=None) - _EPOCH).total_seconds()) * SECOND


def _calendar(start: int, stop: int, most: int) -> list[int]:
    """The finest run of round days, months or years that has at most `most` members."""
    first, last = _moment(start), _moment(stop)
    days = (stop - start) / DAY
    if days < 184 * (most + 1):
        from matplotlib import dates

        rules: list[tuple[int, Any]]
        rules = [(gap, dates.DayLocator(which, tz=dt.UTC)) for gap, which in _DAYS_OF_MONTH]
        rules += [(31 * n, dates.MonthLocator(range(1, 13, n), tz=dt.UTC)) for n in (1, 2, 3, 6)]
        view = first.replace(tzinfo=dt.UTC), last.replace(tzinfo=dt.UTC)
        for gap, locator in rules:
            if days / gap < most + 1:
                ticks = dates.num2date(locator.tick_values(*view), dt.UTC)
                # With no tick in view, a locator answers with the view's own ends.
                walls = [wall for wall in map(_wall, ticks) if wall % DAY == 0]
                if len(walls) <= most:
                    return walls
    begins = first.year + 1 if _wall(dt.datetime(first.year, 1, 1)) < start else first.year
    if begins > last.year:
        return []
    years = round_values(Decimal(begins), last.year + Decimal("0.5"), most, whole=True)
    return [_wall(dt.datetime(int(year), 1, 1)) for year in years]


def _labels(walls: list[int]) -> list[str]:
    """Each label says what the ticks need, and names the day and year wherever they change."""
    moments = [_moment(wall) for wall in walls]
    timed = any(wall % DAY for wall in walls)
    if not timed and all(moment.day == 1 for moment in moments):
        if all(moment.month == 1 for moment in moments):
            return [str(moment.year) for moment in moments]
        return [f"{_MONTHS[moment.month - 1]} {moment.year}" for moment in moments]
    seconds = any(wall % MINUTE for wall in walls)
    decimals = max(len(f"{wall % SECOND:09}".rstrip("0")) for wall in walls)
    labels = []
    for wall, moment, before in zip(walls, moments, [None, *moments], strict=False):
        parts = []
        if before is None or before.date() != moment.date():
            parts.append(f"{moment.day} {_MONTHS[moment.month - 1]}")
        if before is None or before.year != moment.year:
            parts.append(str(moment.year))
        if timed:
            clock = moment.time().isoformat("seconds" if seconds else "minutes")
            parts.append(f"{clock}.{wall % SECOND:09}"[: 9 + decimals] if decimals else clock)
        labels.append(" ".join(parts))
    return labels
