"""Sums, extremes and medians by group, of rows that may come in parts.

Each is exact, or rounded in a way that no order or division of the rows can change.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from stacking.jit import kernel

_DIGIT_BITS = 30
_DIGITS = 4
_MOST_CELLS = 1 << 20
_MOST_BINS = 4096


class Grouped(NamedTuple):
    """Some rows: the group of each, or -1, and its value, which is skipped unless it is finite.

    `weights` are floats, and `units` are the same in whole units. Both are empty if all are 1.
    """

    groups: np.ndarray
    values: np.ndarray
    weights: np.ndarray
    units: np.ndarray


Scan = Callable[[Callable[[Grouped], Any], Callable[..., Any]], Any]
"""One pass over the rows: it does some work on each part, and merges the results."""


def summary(how: str, scan: Scan, count: int) -> np.ndarray:
    """A value for each of `count` groups, or NaN. A "rate" is the weight over the plain sum."""
    if how in ("min", "max", "median"):
        low, high = scan(partial(_extremes, count), _merged_extremes)
        found = _medians(scan, low, high) if how == "median" else low if how == "min" else high
        return np.where(low <= high, found, np.nan)
    weight, total = _as_floats(scan(partial(_sums, count, how != "rate"), _merged_sums))
    with np.errstate(all="ignore"):
        found = {"sum": total, "mean": total / weight, "rate": weight / total}[how]
    return np.where((weight > 0) & np.isfinite(found), found, np.nan)


def _extremes(count: int, rows: Grouped) -> np.ndarray:
    ends = np.repeat([[np.inf], [-np.inf]], count, axis=1)
    _widen(rows.groups, rows.values, ends)
    return ends


def _merged_extremes(*parts: np.ndarray) -> np.ndarray:
    ends = np.array(parts)
    return np.array([ends[:, 0].min(axis=0), ends[:, 1].max(axis=0)])


@kernel
def _widen(groups: np.ndarray, values: np.ndarray, ends: np.ndarray) -> None:
    for row in range(len(groups)):
        group, value = groups[row], values[row]
        if group >= 0 and np.isfinite(value):
            ends[0, group], ends[1, group] = min(ends[0, group], value), max(ends[1, group], value)


def _sums(count: int, weighted: bool, rows: Grouped) -> np.ndarray:
    """Two sums for each group, of weights and of values.

    Floats add up differently in each order, so each is cut into whole digits of a fixed base.
    A sum is the highest place that any term reached, and the totals of the digits from there down.
    """
    sums = np.zeros((2 * count, 1 + _DIGITS), np.int64)
    _add_rows(rows.groups, rows.values, rows.weights, weighted, sums)
    return sums


@kernel
def _add_rows(
    groups: np.ndarray, values: np.ndarray, weights: np.ndarray, weighted: bool, sums: np.ndarray
) -> None:
    for row in range(len(groups)):
        group, value = groups[row], values[row]
        if group >= 0 and np.isfinite(value):
            weight = weights[row] if len(weights) else 1.0
            for side in range(2):
                term = weight if side == 0 else value * weight if weighted else value
                at, bits = 2 * group + side, np.float64(term).view(np.int64)
                exponent, digits = (bits >> 52) & 2047, bits & ((1 << 52) - 1)
                digits |= (1 << 52) if exponent else 0
                place, shift = divmod(max(int(exponent), 1), _DIGIT_BITS)
                if place + 2 > sums[at, 0]:
                    _raise_place(sums, at, place + 2)
                sign, mask = 1 | (bits >> 63), (1 << _DIGIT_BITS) - 1
                digit, digits = (digits << shift) & mask, digits >> (_DIGIT_BITS - shift)
                for step in range(3):
                    depth = sums[at, 0] - place - step
                    if depth < _DIGITS:
                        sums[at, 1 + depth] += sign * digit
                    digit, digits = digits & mask, digits >> _DIGIT_BITS


@kernel
def _raise_place(sums: np.ndarray, at: int, place: int) -> None:
    rise, sums[at, 0] = place - sums[at, 0], place
    for depth in range(_DIGITS - 1, -1, -1):
        sums[at, 1 + depth] = sums[at, 1 + depth - rise] if depth >= rise else 0


def _merged_sums(*parts: np.ndarray) -> np.ndarray:
    merged = np.zeros_like(parts[0])
    merged[:, 0] = np.max([part[:, 0] for part in parts], axis=0)
    for part in parts:
        for rise in range(_DIGITS):
            rows = merged[:, 0] - part[:, 0] == rise
            merged[rows, 1 + rise :] += part[rows, 1 : 1 + _DIGITS - rise]
    return merged


def _as_floats(sums: np.ndarray) -> np.ndarray:
    total = np.zeros(len(sums))
    with np.errstate(over="ignore", invalid="ignore"):
        for depth in range(_DIGITS):
            total += np.ldexp(sums[:, 1 + depth] * 1.0, (sums[:, 0] - depth) * _DIGIT_BITS - 1075)
    return total.reshape(-1, 2).T


class _Bins(NamedTuple):
    """The occupied cells, ascending, with the units and the extreme values in each."""

    cells: np.ndarray
    units: np.ndarray
    lows: np.ndarray
    highs: np.ndarray


def _medians(scan: Scan, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Each pass cuts the range that holds a group's median into bins, and keeps the right one."""
    low, high = low.copy(), high.copy()
    while len(pending := np.flatnonzero(low < high)):
        bins = int(np.clip(_MOST_CELLS // len(pending), 4, _MOST_BINS))
        found = scan(partial(_binned, pending, low.copy(), high.copy(), bins), _merged_bins)
        starts = np.searchsorted(found.cells, np.arange(len(pending)) * (bins + 2))
        ends = np.cumsum(found.units)
        before = ends[starts] - found.units[starts]
        totals = np.add.reduceat(found.units, starts)
        middle = np.searchsorted(ends, before + (totals + 1) // 2)
        low[pending], high[pending] = found.lows[middle], found.highs[middle]
        # Where exactly half lies up to the end of a bin, the median is in the gap after it.
        split = 2 * (ends[middle] - before) == totals
        between = found.highs[middle[split]] / 2 + found.lows[middle[split] + 1] / 2
        low[pending[split]] = high[pending[split]] = between
    return low


def _binned(
    pending: np.ndarray, low: np.ndarray, high: np.ndarray, bins: int, rows: Grouped
) -> _Bins:
    """Each pending group has a cell for the values below its range, `bins`, and one for above."""
    firsts = np.full(len(low), -1)
    firsts[pending] = np.arange(len(pending)) * (bins + 2)
    units = np.zeros(len(pending) * (bins + 2), np.int64)
    ends = np.empty((len(units), 2))
    _count(rows.groups, rows.values, rows.units, firsts, low, high, bins, units, ends)
    cells = np.flatnonzero(units)
    return _Bins(cells, units[cells], ends[cells, 0], ends[cells, 1])


@kernel
def _count(
    groups: np.ndarray,
    values: np.ndarray,
    own_units: np.ndarray,
    firsts: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    bins: int,
    units: np.ndarray,
    ends: np.ndarray,
) -> None:
    for row in range(len(groups)):
        group, value = groups[row], values[row]
        if group < 0 or firsts[group] < 0 or not np.isfinite(value):
            continue
        cell, least, greatest = firsts[group], low[group], high[group]
        if value > greatest:
            cell += bins + 1
        elif value >= least:
            shrink = 1.0 if np.isfinite(greatest - least) else 0.5
            share = (value * shrink - least * shrink) / (greatest * shrink - least * shrink)
            cell += 1 + min(int(share * bins), bins - 1)
        if not units[cell]:
            ends[cell, 0], ends[cell, 1] = value, value
        units[cell] += own_units[row] if len(own_units) else 1
        ends[cell, 0], ends[cell, 1] = min(ends[cell, 0], value), max(ends[cell, 1], value)


def _merged_bins(*parts: _Bins) -> _Bins:
    cells, units, lows, highs = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(cells, kind="stable")
    firsts = np.flatnonzero(np.diff(cells[order], prepend=-1))
    return _Bins(
        cells[order][firsts],
        np.add.reduceat(units[order], firsts),
        np.minimum.reduceat(lows[order], firsts),
        np.maximum.reduceat(highs[order], firsts),
    )
