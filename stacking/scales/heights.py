"""Square root and logarithmic scales for the count axis."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

_ROUND_DIGITS = (1, 5, 2, 3)
"""Ticks are tried in this order, so that the roundest get their places first."""


@dataclass(frozen=True)
class HeightScale:
    """A stack of `low` is one dot, and one of `high` is `levels` tall. Both are counts."""

    name: Literal["sqrt", "log"]
    low: float
    high: float
    levels: float

    @property
    def words(self) -> str:
        return "square root scale" if self.name == "sqrt" else "log scale"

    def levels_of(self, counts: ArrayLike) -> np.ndarray:
        """The heights of stacks. One of less than `low` is that share of a dot."""
        counts = np.asarray(counts, float)
        raised = 1 + self._share(np.maximum(counts, self.low)) * (self.levels - 1)
        return np.where(counts < self.low, counts / self.low, raised)

    def ticks(self, most: int) -> list[float]:
        """About `most` round counts, or fewer, that lie well apart along the axis."""
        powers = range(math.floor(math.log10(self.high)), math.floor(math.log10(self.low)) - 1, -1)
        shares = {self.low: 0.0}
        for count in (float(f"{digit}e{power}") for digit in _ROUND_DIGITS for power in powers):
            if self.low < count <= self.high:
                share = float(self._share(np.array(count)))
                if min(abs(share - other) for other in shares.values()) >= 0.8 / most:
                    shares[count] = share
        return sorted(shares)

    def _share(self, counts: np.ndarray) -> np.ndarray:
        bend = np.sqrt if self.name == "sqrt" else np.log
        return (bend(counts) - bend(self.low)) / (bend(self.high) - bend(self.low))
