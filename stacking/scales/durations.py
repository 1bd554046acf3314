"""Axes of elapsed time, and what they share with axes of dates."""

import datetime as dt
import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from stacking.errors import DataError
from stacking.scales.rounding import label_rounded, multiples, round_values
from stacking.scales.scale import Scale, Tick

SECOND = 10**9
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
YEAR = DAY * 1461 // 4
NANOSECONDS = {"s": SECOND, "ms": 10**6, "us": 10**3, "ns": 1}
NOT_A_TIME = np.iinfo(np.int64).min

_CLOCK_STEPS = (
    *(digit * 10**power for power in range(9) for digit in (1, 2, 5)),
    *(count * unit for unit in (SECOND, MINUTE) for count in (1, 2, 5, 10, 15, 30)),
    *(count * HOUR for count in (1, 2, 3, 6, 12)),
)
_WORDS = ((YEAR, "year"), (DAY, "day"), (HOUR, "hour"), (MINUTE, "minute"), (SECOND, "second"))
_FRACTIONS = ((10**6, "ms"), (10**3, "µs"), (1, "ns"))


@dataclass(frozen=True)
class TimeScale(Scale):
    """Working units are the column's own `unit`, counted from `origin` in that unit."""

    origin: int = 0
    unit: str = "ns"

    def describe(self, share: float) -> str:
        length = share * self.span * NANOSECONDS[self.unit]
        for size, word in _WORDS:
            if length >= size:
                number = label_rounded(length / size)
                return f"{number} {word}" + ("" if number == "1" else "s")
        size, symbol = _fraction(length)
        return f"{label_rounded(length / size)} {symbol}"

    def width(self, binwidth: Any) -> float:
        return self.length(binwidth) / NANOSECONDS[self.unit] / self.span

    def length(self, binwidth: Any) -> int:
        """A width in nanoseconds."""
        length = _length(binwidth)
        if length is None or length <= 0:
            raise DataError(
                f'binwidth for "{self.name}" must be a positive length of time, such as "7D" or '
                f'"90min", not {binwidth!r}.'
            )
        return length

    def _working(self, nanoseconds: int) -> float:
        size = NANOSECONDS[self.unit]
        return (nanoseconds - self.origin * size) / size

    def _nanoseconds(self, low: float, high: float) -> tuple[int, int]:
        size = NANOSECONDS[self.unit]
        origin = self.origin * size
        return origin + math.ceil(low * size), origin + math.floor(high * size)

    def _counts(self, values: ArrayLike) -> np.ndarray:
        offsets = np.rint(np.atleast_1d(np.asarray(values, dtype=np.float64)))
        known = np.isfinite(offsets)
        counts = np.full(len(offsets), NOT_A_TIME)
        counts[known] = offsets[known].astype(np.int64) + self.origin
        return counts


@dataclass(frozen=True)
class DurationScale(TimeScale):
    def to_data(self, values: ArrayLike) -> pd.Series:
        return pd.Series(self._counts(values).view(f"m8[{self.unit}]"), name=self.name)

    def from_data(self, value: Any) -> float:
        return self._working(self.exact(value))

    def exact(self, value: Any) -> int:
        """A duration in nanoseconds."""
        length = _length(value)
        if length is None:
            raise DataError(
                f'"{self.name}" holds durations such as "2h", and {value!r} is not one.'
            )
        return length

    def _ticks(self, low: float, high: float, most: int) -> list[Tick]:
        first, last = self._nanoseconds(low, high)
        step = clock_step(first, last, most)
        if step:
            lengths = [k * step for k in multiples(first, last, step)]
        else:
            days = round_values(Decimal(first) / DAY, Decimal(last) / DAY, most, whole=True)
            lengths = [int(day) * DAY for day in days]
        return [(self._working(length), _label(length)) for length in lengths]


def clock_step(first: int, last: int, most: int) -> int | None:
    """The finest round step under a day, in nanoseconds, that gives at most `most` ticks."""
    for step in _CLOCK_STEPS:
        if last // step + -first // step < most:
            return step
    return None


def nanoseconds(value: pd.Timestamp | pd.Timedelta) -> int:
    """A time in nanoseconds, as a Python integer, since int64 reaches only 292 years."""
    return int(value.asm8.view(np.int64)) * NANOSECONDS[value.unit]


def _length(value: Any) -> int | None:
    if isinstance(value, str):
        # pandas would read a bare number as nanoseconds, which nobody means.
        if value.strip() != "0" and not any(char.isalpha() or char == ":" for char in value):
            return None
    elif not isinstance(value, dt.timedelta | np.timedelta64 | pd.offsets.Tick):
        return 0 if isinstance(value, int | float) and value == 0 else None
    try:
        length = pd.Timedelta(value)
    except (ValueError, OverflowError):
        return None
    return None if length is pd.NaT else nanoseconds(length)


def _fraction(length: float) -> tuple[int, str]:
    return next((each for each in _FRACTIONS if length >= each[0]), _FRACTIONS[-1])


def _label(length: int) -> str:
    if length <= 0:
        return "−" + _label(-length) if length else "0"
    parts = []
    for size, symbol in ((DAY, "d"), (HOUR, "h"), (MINUTE, "min")):
        count, length = divmod(length, size)
        if count:
            parts.append(f"{count:,} {symbol}")
    if length:
        size, symbol = (SECOND, "s") if parts or length >= SECOND else _fraction(length)
        parts.append(f"{Decimal(length) / size:f} {symbol}")
    return " ".join(parts)
