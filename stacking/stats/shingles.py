"""Shingles: intervals of a number, which may overlap."""

from collections.abc import Hashable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from stacking.data.table import floats, typed, why_not_numbers
from stacking.errors import DataError


@dataclass(frozen=True, eq=False)
class ShingleIntervals:
    """Closed `intervals` (K x 2) of the column `name`, and how many values fell in each."""

    name: Hashable
    intervals: np.ndarray
    counts: np.ndarray


def equal_count(values: Any, number: int = 6, overlap: float = 0.5) -> ShingleIntervals:
    """Intervals that hold about equally many values, each sharing `overlap` of them with the next.

    The ends are values of the data. Heavy ties can give fewer intervals than `number`.
    """
    if not (isinstance(number, Integral) and 1 <= number <= 10_000):
        raise DataError(f"number must be a whole number from 1 to 10,000, not {number!r}.")
    if not (isinstance(overlap, Real) and 0 <= overlap < 1):
        raise DataError(f"overlap must be at least 0 and below 1, not {overlap!r}.")
    series = pd.Series(values)
    ordered = numbers_of(series)
    ordered = np.sort(ordered[np.isfinite(ordered)])
    if not len(ordered):
        raise DataError("equal_count needs at least one finite value.")
    each = len(ordered) / (number * (1 - overlap) + overlap)
    starts = np.arange(number) * (1 - overlap) * each
    ranks = np.rint(np.column_stack([1 + starts, each + starts])).astype(int) - 1
    intervals = ordered[np.sort(ranks.clip(0, len(ordered) - 1), axis=1)]
    intervals = intervals[np.append(True, np.diff(intervals, axis=0).any(axis=1))]
    low, high = intervals.T
    return ShingleIntervals(
        series.name,
        intervals,
        np.searchsorted(ordered, high, "right") - np.searchsorted(ordered, low),
    )


def numbers_of(series: pd.Series) -> np.ndarray:
    series = typed(series)
    if series.dtype.kind not in "iuf" and len(series):
        raise DataError(f"A shingle needs numbers, but {why_not_numbers(series)}.")
    return floats(series)


def intervals_of(given: Any, name: Hashable) -> np.ndarray:
    """The intervals of a shingle, or of a list of (low, high)."""
    try:
        intervals = np.array(
            given.intervals if isinstance(given, ShingleIntervals) else given, float
        )
    except (TypeError, ValueError):
        intervals = np.empty(0)
    if intervals.ndim != 2 or intervals.shape[1] != 2 or not (np.diff(intervals) >= 0).all():
        raise DataError(
            f'given: the intervals of "{name}" must be pairs (low, high), not {given!r}.'
        )
    return intervals
