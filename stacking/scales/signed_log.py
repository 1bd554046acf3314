"""A scale like a logarithm that also has a place for zero and for negative numbers."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from stacking.errors import DataError
from stacking.scales.numeric import as_number
from stacking.scales.rounding import label_run
from stacking.scales.scale import Scale, Tick


@dataclass(frozen=True)
class SignedLogScale(Scale):
    """Working units are asinh(number / knee): linear within `knee` of zero, and then a log."""

    knee: float = 1.0

    def to_data(self, values: ArrayLike) -> pd.Series:
        return pd.Series(np.sinh(values, dtype=np.float64) * self.knee, name=self.name)

    def from_data(self, value: Any) -> float:
        return math.asinh(as_number(value, self.name) / self.knee)

    def describe(self, share: float) -> str:
        return ""

    def width(self, binwidth: Any) -> float:
        raise DataError(f'binwidth does not apply to the colours of "{self.name}".')

    def _ticks(self, low: float, high: float, most: int) -> list[Tick]:
        """Zero and powers of ten, with their triples if there is room."""
        first = round(math.log10(self.knee))
        decades = math.ceil(max(-low, high) / math.log(10)) + 1
        for digits, stride in [((1, 3), 1), *(((1,), n) for n in range(1, decades + 1))]:
            powers = range(first, first + decades, stride)
            sizes = [Decimal(digit).scaleb(power) for power in powers for digit in digits]
            values = [*(-size for size in reversed(sizes)), Decimal(0), *sizes]
            ticks = [(self.from_data(value), label_run([value])[0]) for value in values]
            # Ticks beside zero would crowd it, where the others are far apart.
            room = (high - low) / (1.5 * most)
            ticks = [
                (at, text) for at, text in ticks if low <= at <= high and not 0 < abs(at) < room
            ]
            if len(ticks) <= most:
                return ticks
        return ticks[:most]
