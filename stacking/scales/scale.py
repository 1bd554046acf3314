"""What every axis can do.

A value has three forms: *data* (the column's own type), *working units* (float64, in which rows
are stacked) and *share* (0 at the low end of the axis, 1 at the high end).
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from stacking.data.units import titled
from stacking.errors import DataError

Tick = tuple[float, str]

_VIEWS_CACHED = 64
# A tick at the very end of the view must survive the rounding of shares.
_SLACK = 1e-9


@dataclass(frozen=True)
class Scale(ABC):
    """An axis from `low` to `high`, in working units."""

    name: str
    low: float
    high: float
    levels: tuple[str, ...] | None = field(default=None, kw_only=True)
    ordered: bool = field(default=False, kw_only=True)
    margins: tuple[int, ...] = field(default=(), kw_only=True)
    """The ends past which strays stand, and so there are no ticks: -1 for low, 1 for high."""
    measured_in: str = field(default="", kw_only=True)
    """The unit that a file gave for the column, such as "kg"."""
    _cache: dict[tuple[float, float, int], list[Tick]] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    @property
    def title(self) -> str:
        return titled(self.name, self.measured_in)

    @property
    def span(self) -> float:
        return self.high - self.low

    def share(self, values: ArrayLike) -> np.ndarray:
        """Working units as shares of the axis."""
        shares = np.subtract(values, self.low, dtype=np.float64)
        shares /= self.span
        return shares

    def ticks(self, start: float, stop: float, most: int) -> list[Tick]:
        """At most `most` round ticks, as (share, label), between two shares."""
        view = (float(min(start, stop)), float(max(start, stop)), int(most))
        found = self._cache.get(view)
        if found is None:
            if len(self._cache) >= _VIEWS_CACHED:
                self._cache.clear()
            found = self._cache[view] = self._find_ticks(*view)
        return list(found)

    def _find_ticks(self, start: float, stop: float, most: int) -> list[Tick]:
        start = max(start, 0.0) if -1 in self.margins else start
        stop = min(stop, 1.0) if 1 in self.margins else stop
        slack = (stop - start) * _SLACK
        low, high = self.low + (start - slack) * self.span, self.low + (stop + slack) * self.span
        if most < 1 or not 0 < high - low < math.inf:
            return []
        return [((at - self.low) / self.span, label) for at, label in self._ticks(low, high, most)]

    @abstractmethod
    def _ticks(self, low: float, high: float, most: int) -> list[Tick]:
        """Ticks in working units."""

    @abstractmethod
    def to_data(self, values: ArrayLike) -> pd.Series:
        """Working units back in the column's own type."""

    @abstractmethod
    def from_data(self, value: Any) -> float:
        """One value of the column's own type in working units."""

    @abstractmethod
    def describe(self, share: float) -> str:
        """A length along the axis, in data units, for the key."""

    @abstractmethod
    def width(self, binwidth: Any) -> float:
        """A length in data units as a share of the axis."""


def padded(name: str, low: float, high: float, pad: float) -> tuple[float, float]:
    """Ends that are apart: a single value sits in the middle, and no value gives 0..1."""
    if math.isnan(low) or math.isnan(high):
        return 0.0, 1.0
    if low == high:
        pad = max(pad, abs(low) * 1e-9)
        low, high = low - pad, high + pad
    if not math.isfinite(high - low):
        raise DataError(f'"{name}" runs from {low:g} to {high:g}, which is too wide for an axis.')
    return float(low), float(high)
