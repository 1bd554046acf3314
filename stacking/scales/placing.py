"""A column to positions along an axis, with an account of every row that has no place."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from stacking.blocks import rows_where
from stacking.data.table import extent, floats, holds_times_of_day, typed, why_not_numbers
from stacking.errors import DataError
from stacking.scales import categories
from stacking.scales.clock import ClockScale, since_midnight
from stacking.scales.dates import DateScale
from stacking.scales.durations import DAY, HOUR, NANOSECONDS, NOT_A_TIME, SECOND, DurationScale
from stacking.scales.numeric import NumberScale, as_number, number_scale
from stacking.scales.scale import Scale, padded

MOST_LEVELS = 5000

_EXACT_IN_FLOAT = 2**53
_SAMPLE = 4096

Omitted = dict[str, np.ndarray]
"""The positions of the rows that are left out, under the reason for each."""
Bounds = tuple[Any, Any]


@dataclass(frozen=True, eq=False)
class ScaledColumn:
    """A column on its axis.

    `values` are in the scale's working units, and NaN in the rows that `omitted` lists by reason.
    They may be a read-only view of the caller's column.
    """

    values: np.ndarray
    scale: Scale
    omitted: Omitted


def place(
    series: pd.Series,
    *,
    log: bool = False,
    limits: tuple | list | None = None,
    categorical: bool = False,
) -> ScaledColumn:
    """Fit an axis to a column. `limits` is (low, high) in its own type, or the levels to show."""
    name = "" if series.name is None else str(series.name)
    if not (log or categorical) and holds_times_of_day(series):
        return _place_times(since_midnight(series), name, limits, clock=True)
    series = typed(series)
    if log and categorical:
        raise DataError(f'"{name}" cannot be both categories and on a log axis.')
    if log and series.dtype.kind not in "iuf":
        raise DataError(f'A log axis needs numbers in "{name}", but {why_not_numbers(series)}.')
    if categorical or categories.holds_categories(series):
        return _place_categories(series, name, limits)
    if series.dtype.kind in "iuf":
        return _place_numbers(series, name, log, limits)
    return _place_times(series, name, limits)


def _place_numbers(series: pd.Series, name: str, log: bool, limits: Any) -> ScaledColumn:
    bounds = _bounds(limits, name, lambda value: as_number(value, name))
    values = floats(series)
    ends = extent(values)
    integers = series.dtype.kind != "f"
    if integers and not log:
        low, high = extent(values, skip_missing=True) if math.isnan(ends[0]) else ends
        if max(-low, high) >= _EXACT_IN_FLOAT:
            return _place_huge_integers(series, name, bounds)
    values, low, high, omitted = _sift(values, ends, name, bounds, log)
    scale = number_scale(name, low, high, log=log, whole=integers or _looks_whole(values, bounds))
    return ScaledColumn(np.log10(values) if log else values, scale, omitted)


def _looks_whole(values: np.ndarray, bounds: Bounds) -> bool:
    """Whether floats are integers that a missing value widened. Only the ticks depend on it."""
    sample = values[:: max(1, len(values) // _SAMPLE)]
    sample = np.append(sample[~np.isnan(sample)], [end for end in bounds if math.isfinite(end)])
    return bool(len(sample) and (sample == np.rint(sample)).all())


def _place_huge_integers(series: pd.Series, name: str, bounds: Bounds) -> ScaledColumn:
    dtype = np.uint64 if series.dtype.kind == "u" else np.int64
    counts = series.to_numpy(dtype=dtype, na_value=0)
    missing = series.isna().to_numpy() if series.hasnans else None
    values, origin, low, high, omitted = _offsets(counts, missing, name, bounds)
    scale = NumberScale(name, *padded(name, low, high, 0.5), whole=True, origin=origin)
    return ScaledColumn(values, scale, omitted)


def _place_times(series: pd.Series, name: str, limits: Any, clock: bool = False) -> ScaledColumn:
    frequency = series.dtype.freq if isinstance(series.dtype, pd.PeriodDtype) else None
    times = series.array if frequency is None else series.array.to_timestamp()
    size = NANOSECONDS[times.unit]
    blank: ClockScale | DateScale | DurationScale
    if clock:
        blank, pad = ClockScale(name, 0, 1), HOUR
    elif times.dtype.kind == "m":
        blank, pad = DurationScale(name, 0, 1, unit=times.unit), SECOND
    else:
        blank, pad = DateScale(name, 0, 1, unit=times.unit, zone=times.tz, frequency=frequency), DAY
    bounds = _bounds(limits, name, lambda value: Fraction(blank.exact(value), size))
    counts = times.asi8
    missing = counts == NOT_A_TIME if len(counts) and counts.min() == NOT_A_TIME else None
    values, origin, low, high, omitted = _offsets(counts, missing, name, bounds)
    low, high = padded(name, low, high, pad / size)
    return ScaledColumn(values, replace(blank, low=low, high=high, origin=origin), omitted)


def _offsets(
    counts: np.ndarray, missing: np.ndarray | None, name: str, bounds: Bounds
) -> tuple[np.ndarray, int, float, float, Omitted]:
    """64-bit integers as floats from an origin among them, so that neighbours stay apart."""
    least, greatest = extent(counts if missing is None else counts[~missing])
    # Beyond this spread, a difference would not fit in int64.
    if greatest - least < 2**63:
        origin = int(min(max(least, bounds[0]), greatest))
        values = np.empty(len(counts))
        np.subtract(counts.view(np.int64), counts.dtype.type(origin).view(np.int64), out=values)
    else:
        origin, values = 0, counts.astype(np.float64)
    ends = (float(least - origin), float(greatest - origin))
    if missing is not None:
        values[missing] = np.nan
        ends = (math.nan, math.nan)
    shifted = (float(bounds[0] - origin), float(bounds[1] - origin))
    values, low, high, omitted = _sift(values, ends, name, shifted, log=False)
    return values, origin, low, high, omitted


def _bounds(limits: Any, name: str, convert: Callable[[Any], Any]) -> Bounds:
    """The limits as comparable numbers, infinite where an end is open."""
    if limits is None:
        return -math.inf, math.inf
    ends = _listed(limits)
    if ends is None or len(ends) != 2:
        raise DataError(f'The limits of "{name}" must be a pair (low, high), not {limits!r}.')
    low = -math.inf if ends[0] is None else convert(ends[0])
    high = math.inf if ends[1] is None else convert(ends[1])
    if low > high:
        raise DataError(f'The limits of "{name}" are reversed: {ends[0]} is above {ends[1]}.')
    return low, high


def _listed(limits: Any) -> list[Any] | None:
    if isinstance(limits, Iterable) and not isinstance(limits, str | Mapping):
        return list(limits)
    return None


def _sift(
    values: np.ndarray, ends: Bounds, name: str, bounds: Bounds, log: bool
) -> tuple[np.ndarray, float, float, Omitted]:
    """Blank the rows that have no place, and find the ends of the axis.

    `ends` is the extent of the values, NaN if any is missing. It rules out most faults, so that
    a clean column is not read again.
    """
    omitted: Omitted = {}

    def blank(reason: str, mask: np.ndarray) -> None:
        nonlocal values
        rows = omitted[reason] = np.flatnonzero(mask)
        if len(rows):
            # Views of the caller's column are read-only.
            values = values if values.flags.writeable else values.copy()
            values[rows] = np.nan

    low, high = ends
    floor, ceiling = bounds
    if math.isnan(low):
        omitted[f'missing "{name}"'] = rows_where(np.isnan, values)
        low, high = extent(values, skip_missing=True)
    faults = len(omitted)
    if math.isinf(low) or math.isinf(high):
        blank(f'infinite "{name}"', np.isinf(values))
    if log and low <= 0:
        blank(f'zero or negative "{name}" on a log axis', values <= 0)
    if low < floor or high > ceiling:
        blank(f'"{name}" outside the limits', (values < floor) | (values > ceiling))
    if len(omitted) > faults:
        low, high = extent(values, skip_missing=True)
    low = floor if math.isfinite(floor) else low
    high = ceiling if math.isfinite(ceiling) else high
    low, high = (high if math.isnan(low) else low), (low if math.isnan(high) else high)
    return values, low, high, _without_empty(omitted)


def _without_empty(omitted: Omitted) -> Omitted:
    return {reason: rows for reason, rows in omitted.items() if len(rows)}


def _place_categories(series: pd.Series, name: str, limits: Any) -> ScaledColumn:
    codes, levels = categories.encode(series)
    shown = _shown_levels(codes, levels, name, limits)
    table = np.full(len(levels) + 1, np.nan)
    table[shown] = np.arange(len(shown))
    values = categories.recode(codes, table)
    omitted: Omitted = {}
    if len(codes) and codes.min() < 0:
        omitted[f'missing "{name}"'] = np.flatnonzero(codes < 0)
    if len(shown) < len(levels):
        left_out = np.flatnonzero(np.isnan(values) & (codes >= 0))
        omitted[f'infinite "{name}"' if limits is None else f'"{name}" outside the limits'] = (
            left_out
        )
    kept = levels.iloc[shown].reset_index(drop=True)
    scale = categories.category_scale(name, kept, categories.has_own_order(series))
    return ScaledColumn(values, scale, _without_empty(omitted))


def _shown_levels(codes: np.ndarray, levels: pd.Series, name: str, limits: Any) -> np.ndarray:
    if limits is not None:
        wanted = _listed(limits)
        if not wanted:
            raise DataError(f'The limits of "{name}" must list the levels to show, not {limits!r}.')
        return pd.unique(categories.find_levels(levels, wanted, name))
    shown = np.arange(len(levels))
    if levels.dtype.kind == "f":
        shown = np.flatnonzero(np.isfinite(floats(levels)))
    elif len(levels) > MOST_LEVELS:
        shown = np.flatnonzero(categories.count_levels(codes, len(levels)))
    if len(shown) > MOST_LEVELS:
        message = f'"{name}" has {len(shown):,} levels, and an axis can show {MOST_LEVELS:,}.'
        if categories.holds_categories(levels):
            message += f" It is taken as categories because {why_not_numbers(levels)}."
        raise DataError(message)
    return shown[categories.level_order(levels.iloc[shown])]
