"""Axes of the time of day."""

import datetime as dt
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike

from stacking.errors import DataError
from stacking.scales.durations import (
    DAY,
    HOUR,
    MINUTE,
    NANOSECONDS,
    NOT_A_TIME,
    SECOND,
    TimeScale,
    clock_step,
)
from stacking.scales.rounding import multiples
from stacking.scales.scale import Tick

_WRITTEN = re.compile(r"\s*(\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?\s*")
_MICROSECOND = NANOSECONDS["us"]


@dataclass(frozen=True)
class ClockScale(TimeScale):
    """Times are counted from midnight, in microseconds."""

    unit: str = "us"

    def to_data(self, values: ArrayLike) -> pd.Series:
        counts = self._counts(values)
        in_day = counts.clip(0, DAY // _MICROSECOND - 1)
        times = pa.array(in_day, pa.time64("us"), mask=counts == NOT_A_TIME)
        return pd.Series(times.to_numpy(zero_copy_only=False), name=self.name, dtype=object)

    def from_data(self, value: Any) -> float:
        return self._working(self.exact(value))

    def exact(self, value: Any) -> int:
        """A time of day in nanoseconds since midnight. The day ends at "24:00"."""
        text = value.replace(tzinfo=None).isoformat() if isinstance(value, dt.time) else value
        if isinstance(text, str) and (found := _WRITTEN.fullmatch(text)):
            hours, minutes, seconds = found.groups("0")
            since = int(hours) * HOUR + int(minutes) * MINUTE + round(float(seconds) * SECOND)
            if since <= DAY:
                return since
        raise DataError(
            f'"{self.name}" holds times of day such as "09:30", and {value!r} is not one.'
        )

    def _ticks(self, low: float, high: float, most: int) -> list[Tick]:
        first, last = self._nanoseconds(low, high)
        step = clock_step(first, last, most) or DAY
        times = [k * step for k in multiples(max(first, 0), min(last, DAY), step)][:most]
        return [(self._working(time), _label(time, step)) for time in times]


def since_midnight(series: pd.Series) -> pd.Series:
    """Times of day as durations. One with a time zone counts as its own clock shows it."""
    if isinstance(series.dtype, pd.ArrowDtype):
        times = pa.array(series.array).cast(pa.time64("us"), safe=False)
    else:
        times = pa.array(series.to_numpy(), pa.time64("us"), mask=series.isna().to_numpy())
    counts = np.asarray(times.cast(pa.int64()).fill_null(NOT_A_TIME))
    return pd.Series(counts.view("m8[us]"), copy=False)


def _label(time: int, step: int) -> str:
    label = f"{time // HOUR:02}:{time % HOUR // MINUTE:02}"
    if step < MINUTE:
        label += f":{time % MINUTE // SECOND:02}"
    if step < SECOND:
        label += f".{time % SECOND:09}"[: 1 + len(f"{step:09}".rstrip("0"))]
    return label
