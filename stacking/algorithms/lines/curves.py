"""Curves sampled anywhere, read off at common stations."""

import numpy as np


def at_stations(
    cases: np.ndarray, x: np.ndarray, y: np.ndarray, count: int, stations: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each case's value at each station (stations x cases), and its row nearest that station.

    `x` and `stations` are shares of the axis. Rows with case -1 are passed over, and rows of a case
    at one x are averaged. Values are interpolated along straight lines, and are NaN outside a
    case's own range: nothing is extrapolated.
    """
    rows = np.flatnonzero(cases >= 0)
    if not len(rows):
        return np.full((len(stations), count), np.nan), np.zeros((len(stations), count), np.int64)
    rows = rows[np.lexsort((y[rows], x[rows], cases[rows]))]
    firsts = np.flatnonzero(np.r_[True, (np.diff(cases[rows]) != 0) | (np.diff(x[rows]) != 0)])
    means = np.add.reduceat(y[rows], firsts) / np.diff(np.r_[firsts, len(rows)])
    rows = rows[firsts]
    case, at = cases[rows], x[rows]

    # Complex numbers sort by their real part and then their imaginary part: by case, then by x.
    wanted = np.arange(count) + 1j * stations[:, None]
    found = np.searchsorted(case + 1j * at, wanted)
    starts = np.searchsorted(case, np.arange(count + 1))
    first, last = starts[:-1].clip(max=len(rows) - 1), (starts[1:] - 1).clip(0)
    after = np.minimum(np.maximum(found, first), last)
    before = np.maximum(after - 1, first)
    gap = at[after] - at[before]
    share = ((stations[:, None] - at[before]) / np.where(gap > 0, gap, 1)).clip(0, 1)
    values = np.where(
        share == 1, means[after], means[before] + share * np.subtract(means[after], means[before])
    )
    inside = (stations[:, None] >= at[first] - 1e-12) & (stations[:, None] <= at[last] + 1e-12)
    values[~inside | (starts[1:] == starts[:-1])] = np.nan
    return values, rows[np.where(share < 0.5, before, after)]
