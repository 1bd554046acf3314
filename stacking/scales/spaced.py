"""An axis of levels that are not evenly spaced, since gaps part them into groups."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from stacking.scales.categories import CategoryScale
from stacking.scales.scale import Tick


@dataclass(frozen=True)
class SpacedScale(CategoryScale):
    """`places` has the middle of each level in working units, ascending."""

    places: np.ndarray = field(compare=False, repr=False)

    def to_data(self, values: ArrayLike) -> pd.Series:
        borders = (self.places[1:] + self.places[:-1]) / 2
        return super().to_data(np.searchsorted(borders, np.asarray(values, float)))

    def from_data(self, value: Any) -> float:
        return float(self.places[int(super().from_data(value))])

    def _ticks(self, low: float, high: float, most: int) -> list[Tick]:
        labels = self.levels or ()
        first, stop = np.searchsorted(self.places, (low, high)).tolist()
        stride = max(1, math.ceil((stop - first) / most))
        shown = range(first + -first % stride, stop, stride)
        return [(float(self.places[at]), labels[at]) for at in shown]
