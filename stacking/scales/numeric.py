"""Linear and logarithmic axes."""

import math
import numbers
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from stacking.errors import DataError
from stacking.scales.rounding import label_rounded, label_run, multiples, round_steps, round_values
from stacking.scales.scale import Scale, Tick, padded

_LOG_DIGITS = ((1, 2, 5), (1, 3))
_LARGEST_POWER = 308.0


@dataclass(frozen=True)
class NumberScale(Scale):
    """Working units are the number less `origin`, which is zero unless float64 is too coarse."""

    whole: bool = False
    origin: int = 0
    favored: tuple[float, ...] = ()
    """The places of ticks, where the column has only a few values, evenly spaced."""

    def to_data(self, values: ArrayLike) -> pd.Series:
        return pd.Series(np.add(values, float(self.origin), dtype=np.float64), name=self.name)

    def from_data(self, value: Any) -> float:
        return float(as_number(value, self.name) - self.origin)

    def describe(self, share: float) -> str:
        return label_rounded(share * self.span)

    def width(self, binwidth: Any) -> float:
        return _above(0, binwidth, f'binwidth for "{self.name}" must be a number') / self.span

    def _ticks(self, low: float, high: float, most: int) -> list[Tick]:
        # The shortest repr, since the float nearest to 0.3 lies just below that tick.
        ends = (Decimal(repr(end)) + self.origin for end in (low, high))
        values = round_values(next(ends), next(ends), most, whole=self.whole)
        favored = [Decimal(repr(at)) + self.origin for at in self.favored if low <= at <= high]
        if len(favored) > 1 and (len(favored) <= most or not set(values) <= set(favored)):
            values = favored[:: math.ceil(len(favored) / most)]
        years = self.whole and self.low + self.origin >= 999.5 and self.high + self.origin <= 2200.5
        labels = label_run(values, years=years)
        return [(float(at - self.origin), text) for at, text in zip(values, labels, strict=True)]


@dataclass(frozen=True)
class LogScale(Scale):
    """Working units are log10 of the number. A length along the axis is a ratio."""

    whole: bool = False

    def to_data(self, values: ArrayLike) -> pd.Series:
        return pd.Series(np.power(10.0, values, dtype=np.float64), name=self.name)

    def from_data(self, value: Any) -> float:
        number = as_number(value, self.name)
        if number <= 0:
            raise DataError(f'"{self.name}" is on a log axis, which has no place for {value}.')
        return float(np.log10(float(number)))

    def describe(self, share: float) -> str:
        ratio = 10 ** min(share * self.span, _LARGEST_POWER)
        digits = 2 - math.floor(math.log10(ratio - 1)) if 1 < ratio < 1.1 else 2
        return "×" + label_rounded(ratio, digits)

    def width(self, binwidth: Any) -> float:
        ratio = _above(1, binwidth, f'binwidth for "{self.name}", on a log axis, must be a ratio')
        return math.log10(ratio) / self.span

    def _ticks(self, low: float, high: float, most: int) -> list[Tick]:
        low, high = max(low, -_LARGEST_POWER), min(high, _LARGEST_POWER)
        if low >= high:
            return []
        least, greatest = Decimal(repr(10**low)), Decimal(repr(10**high))
        values = _log_values(least, greatest, most)
        if self.whole:
            values = [value for value in values if value >= 1]
        labels = [label_run([value])[0] for value in values]
        if len(values) < min(3, most) and high - low < 1:
            values = round_values(least, greatest, most, whole=self.whole)
            labels = label_run(values)
        return [(float(at.log10()), text) for at, text in zip(values, labels, strict=True)]


def _log_values(least: Decimal, greatest: Decimal, most: int) -> list[Decimal]:
    powers = range(least.adjusted(), greatest.adjusted() + 1)
    for digits in _LOG_DIGITS:
        values = [Decimal(digit).scaleb(power) for power in powers for digit in digits]
        values = [value for value in values if least <= value <= greatest]
        if len(values) <= most:
            return values
    low, high = least.log10(), greatest.log10()
    stride = next(s for s in round_steps(Decimal(1)) if len(multiples(low, high, s)) <= most)
    return [Decimal(1).scaleb(k * int(stride)) for k in multiples(low, high, stride)]


def as_number(value: Any, name: str) -> int | float:
    """A limit or other single value as a number. Integers stay exact."""
    try:
        number = int(value) if isinstance(value, numbers.Integral) else float(value)
    except (TypeError, ValueError):
        number = math.nan
    if math.isnan(number):
        raise DataError(f'"{name}" holds numbers, and {value!r} is not one.')
    return number


def _above(floor: int, value: Any, rule: str) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not floor < number < math.inf:
        raise DataError(f"{rule} above {floor}, not {value!r}.")
    return number


def number_scale(
    name: str, low: float, high: float, *, log: bool = False, whole: bool = False
) -> Scale:
    """An axis between two numbers in data units. `whole` keeps its ticks to whole numbers."""
    if low > high:
        raise DataError(f'The limits of "{name}" are reversed: {low} is above {high}.')
    if not log:
        pad = min(0.5, abs(low) / 2) or 0.5
        return NumberScale(name, *padded(name, low, high, pad), whole=whole)
    if low <= 0:
        raise DataError(f'"{name}" is on a log axis, which has no place for {low}.')
    ends = np.log10([float(low), float(high)]).tolist()
    return LogScale(name, *padded(name, ends[0], ends[1], 0.5), whole=whole)
