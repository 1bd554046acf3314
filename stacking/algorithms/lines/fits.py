"""Many least-squares lines at once."""

from dataclasses import dataclass

import numpy as np

from stacking.errors import DataError
from stacking.progress import tracked

_BLOCK = 2_000_000
"""Resampled rows held at one time."""
_MOST_DRAWS = 150_000_000_000
"""Resamples times rows. More take over an hour, and with weights over two."""
_FLAT = 1e-12
"""A spread of x this small beside its distance from the overall mean is rounding error."""


@dataclass(frozen=True, eq=False)
class Fits:
    """Line i passes through (`x[i]`, `y[i]`). Its slope is NaN if it had too few points."""

    x: np.ndarray
    y: np.ndarray
    slope: np.ndarray
    size: np.ndarray
    spread: np.ndarray
    """The sum of squares of x about its mean."""
    residual: np.ndarray
    """The sum of squared residuals."""

    def at(self, x: float) -> np.ndarray:
        return self.y + self.slope * (x - self.x)


def fit_groups(
    groups: np.ndarray, x: np.ndarray, y: np.ndarray, weights: np.ndarray | None, count: int
) -> Fits:
    """A line for each of `count` groups. Every row must be in one."""
    origin, terms = _terms(x, y)
    weighted = terms if weights is None else terms * weights
    return _solve(origin, np.array([np.bincount(groups, term, count) for term in weighted]))


def fit_resamples(
    x: np.ndarray, y: np.ndarray, weights: np.ndarray | None, count: int, seed: int
) -> Fits:
    """A line for each of `count` resamples with replacement. Weights count as repeated rows."""
    if count * len(x) > _MOST_DRAWS:
        raise DataError(
            f"bootstrap: {count:,} resamples of {len(x):,} rows would take over an hour. Lower it "
            f"to {_MOST_DRAWS // len(x):,} or less; a few thousand are enough for most uses."
        )
    origin, terms = _terms(x, y)
    random, rows = np.random.default_rng(seed), len(x)
    sums = np.zeros((len(terms), count))
    step = max(_BLOCK // max(rows, 1), 1)
    starts = range(0, count if rows else 0, step)
    for start in tracked(starts, "Resampling", len(starts)):
        block = min(step, count - start)
        if weights is None:
            drawn = random.integers(rows, size=(block, rows)) + rows * np.arange(block)[:, None]
            times = np.bincount(drawn.ravel(), minlength=block * rows).reshape(block, rows)
        else:
            total = weights.sum()
            times = random.multinomial(max(round(total), rows), weights / total, block)
        sums[:, start : start + block] = terms @ times.T
    return _solve(origin, sums)


def theory(fits: Fits, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean and standard error at x of a typical one of these lines, under normal errors."""
    good = np.isfinite(fits.slope)
    size, spread = fits.size[good], fits.spread[good]
    center = np.average(fits.x[good], weights=size)
    slope = np.average(fits.slope[good], weights=spread)
    if (freedom := np.maximum(size - 2, 0).sum()) >= 1:
        variance = fits.residual[good].sum() / freedom
    else:  # Lines through two points leave no residuals, but their slopes still show the error.
        variance = (spread * (fits.slope[good] - slope) ** 2).sum() / max(len(size) - 1, 1)
    mean = np.average(fits.y[good], weights=size) + slope * (x - center)
    return mean, np.sqrt(variance * (1 / size.mean() + (x - center) ** 2 / spread.mean()))


def _terms(x: np.ndarray, y: np.ndarray) -> tuple[tuple[float, float], np.ndarray]:
    """What is summed for a fit, taken about the means so that large offsets cancel exactly."""
    origin = (float(x.mean()), float(y.mean())) if len(x) else (0.0, 0.0)
    dx, dy = x - origin[0], y - origin[1]
    return origin, np.array([np.ones(len(x)), dx, dy, dx * dx, dx * dy, dy * dy])


def _solve(origin: tuple[float, float], sums: np.ndarray) -> Fits:
    size, sx, sy, sxx, sxy, syy = sums
    with np.errstate(invalid="ignore", divide="ignore"):
        x, y = sx / size, sy / size
        spread, cross = sxx - sx * x, sxy - sx * y
        slope = np.where(spread > _FLAT * sxx, cross / spread, np.nan)
    residual = np.maximum(syy - sy * y - slope * cross, 0)
    return Fits(x + origin[0], y + origin[1], slope, size, spread, residual)
