"""Merge identical rows into weighted points."""

from typing import NamedTuple

import numpy as np

from stacking.algorithms.dots.rows import Rows, read_row
from stacking.jit import kernel

_MIX_X = np.uint64(0x9E3779B97F4A7C15)
_MIX_Y = np.uint64(0xD6E8FEB86659FD93)
_HALF = np.uint64(32)

# For x and then y: the lowest value, the distance from it to the middle, and cells per unit.
Snap = tuple[tuple[float, float, float], tuple[float, float, float]]
_AS_GIVEN = (0.0, 0.0, 0.0), (0.0, 0.0, 0.0)


class Points(NamedTuple):
    """Points with positive int64 weights. In one dimension y is 0."""

    x: np.ndarray
    y: np.ndarray
    units: np.ndarray


def merge_few(rows: Rows, limit: int, snap: Snap = _AS_GIVEN) -> tuple[Points, np.ndarray] | None:
    """The distinct points and each row's point, or None as soon as they number over `limit`.

    With `snap`, the points are lattice cells.
    """
    limit = min(limit, rows.length)
    points = Points(np.empty(limit), np.empty(limit), np.zeros(limit, np.int64))
    places = np.empty(rows.length, np.int32)
    bits = (2 * limit).bit_length()
    table = np.zeros(1 << bits, np.int32)
    with np.errstate(over="ignore"):  # The hash wraps, which warns when the JIT is off.
        found = _merge(rows, snap, table, np.uint64(64 - bits), points, places)
    if found < 0:
        return None
    return Points(points.x[:found], points.y[:found], points.units[:found]), places


def merge_all(rows: Rows, snap: Snap) -> tuple[Points, np.ndarray]:
    """Merge equal points, however many are distinct. Small tables come first, to stay in cache."""
    limit = 2**17 - 1
    while (merged := merge_few(rows, limit, snap)) is None:
        limit = 8 * limit + 7
    return merged


def unmerged(rows: Rows) -> tuple[Points, np.ndarray]:
    """Each row that counts as a point of its own, for when merging would gain little."""
    x, y, units = (
        _column(rows.x, rows.x_step, rows.length),
        _column(rows.y, rows.y_step, rows.length),
        _column(rows.units, rows.unit_step, rows.length),
    )
    kept = np.isfinite(x) & np.isfinite(y) & (units > 0)
    places = np.cumsum(kept, dtype=np.int32) - 1
    places[~kept] = -1
    return Points(x[kept] + np.float64(0), y[kept] + np.float64(0), units[kept]), places


def _column(flat: np.ndarray, step: int, length: int) -> np.ndarray:
    return flat[::step] if step else np.broadcast_to(flat, length)


def merge_sorted(rows: Rows) -> tuple[Points, np.ndarray]:
    """Merge in one dimension by sorting, which leaves the points in ascending order."""
    x = _column(rows.x, rows.x_step, rows.length)
    # A single NaN would turn off NumPy's vectorised sort.
    order = np.argsort(np.nan_to_num(x) if np.isnan(x).any() else x)
    points = Points(np.empty(rows.length), np.zeros(rows.length), np.zeros(rows.length, np.int64))
    places = np.empty(rows.length, np.int32)
    units = rows.units[order * rows.unit_step] if rows.unit_step else rows.units.copy()
    found = _merge_runs(x[order], units, order, points, places)
    return Points(points.x[:found], points.y[:found], points.units[:found]), places


@kernel
def cell_of(value: float, axis: tuple[float, float, float]) -> float:
    """Far from zero the middle itself would be rounded, so this goes by way of the lowest value."""
    return np.rint((value - axis[0] - axis[1]) * axis[2])


@kernel
def _merge(
    rows: Rows,
    snap: Snap,
    table: np.ndarray,
    shift: np.uint64,
    points: Points,
    places: np.ndarray,
) -> int:
    """Merge equal rows through a hash table with linear probing, noting the point of each row.

    Returns the number of distinct points, or -1 if `points` has no room for them all.
    """
    xs, ys, totals = points
    found = 0
    for row in range(rows.length):
        x, y, units = read_row(rows, row)
        if units == 0:
            places[row] = -1
            continue
        if snap[0][2] > 0:
            x, y = cell_of(x, snap[0]), cell_of(y, snap[1])
        x += 0.0  # -0.0 equals 0.0 but would hash elsewhere.
        y += 0.0
        code = np.float64(x).view(np.uint64)
        code = (code ^ (code >> _HALF)) * _MIX_X + np.float64(y).view(np.uint64)
        slot = np.int64(((code ^ (code >> _HALF)) * _MIX_Y) >> shift)
        point = table[slot] - 1
        while point >= 0 and (xs[point] != x or ys[point] != y):
            slot = (slot + 1) & (len(table) - 1)
            point = table[slot] - 1
        if point < 0:
            if found == len(xs):
                return -1
            point = found
            found += 1
            table[slot] = found
            xs[point] = x
            ys[point] = y
        totals[point] += units
        places[row] = point
    return found


@kernel
def _merge_runs(
    x: np.ndarray, units: np.ndarray, order: np.ndarray, points: Points, places: np.ndarray
) -> int:
    xs, _, totals = points
    found = 0
    for i in range(len(x)):
        weight = units[i if len(units) > 1 else 0]
        if weight == 0 or not abs(x[i]) < np.inf:
            places[order[i]] = -1
            continue
        if found == 0 or x[i] != xs[found - 1]:
            xs[found] = x[i] + 0.0
            found += 1
        totals[found - 1] += weight
        places[order[i]] = found - 1
    return found
