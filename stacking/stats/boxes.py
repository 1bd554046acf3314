"""Summaries of the values in each cell: Tukey's boxplot, and spread against level."""

from dataclasses import dataclass

import numpy as np

_FENCE = 1.5


@dataclass(frozen=True, eq=False)
class Boxes:
    """`five` has each cell's minimum, hinge, median, hinge and maximum, and `whiskers` its extreme
    values within the fences. `outlying` marks the values beyond them."""

    five: np.ndarray
    whiskers: np.ndarray
    outlying: np.ndarray


def boxes_of(values: np.ndarray, cells: np.ndarray, repeats: np.ndarray | None = None) -> Boxes:
    """Cells are numbered from 0 with none empty. `repeats` are whole numbers above 0."""
    if not len(values):
        return Boxes(np.empty((0, 5)), np.empty((0, 2)), np.empty(0, bool))
    order = np.lexsort((values, cells))
    ranked, counts = values[order], np.bincount(cells, repeats)[:, None]
    ranks = np.arange(1, len(values) + 1) if repeats is None else np.cumsum(repeats[order])
    hinge = np.floor((counts + 3) / 2) / 2
    depths = np.hstack([np.ones_like(hinge), hinge, (counts + 1) / 2, counts + 1 - hinge, counts])
    depths += np.cumsum(counts, axis=0) - counts
    below, above = (ranked[np.searchsorted(ranks, whole(depths))] for whole in (np.floor, np.ceil))
    five = below / 2 + above / 2

    reach = _FENCE * (five[:, 3] - five[:, 1])
    outlying = (values < (five[:, 1] - reach)[cells]) | (values > (five[:, 3] + reach)[cells])
    inside = order[~outlying[order]]
    starts = np.searchsorted(cells[inside], np.arange(len(five) + 1))
    return Boxes(five, values[inside[np.column_stack([starts[:-1], starts[1:] - 1])]], outlying)


def moments_of(
    values: np.ndarray, cells: np.ndarray, repeats: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Each cell's mean and standard deviation. The latter is 0 for a single value."""
    each = np.ones(len(values)) if repeats is None else repeats
    counts = np.bincount(cells, each)
    # Measured from one of its own values, a constant cell has a spread of exactly nothing.
    origins = np.zeros(len(counts))
    origins[cells] = values
    offsets = values - origins[cells]
    means = np.bincount(cells, each * offsets) / counts
    squares = np.bincount(cells, each * (offsets - means[cells]) ** 2)
    return origins + means, np.sqrt(squares / np.where(counts > 1, counts - 1, np.inf))


def spread_line(means: np.ndarray, deviations: np.ndarray) -> tuple[float, float]:
    """The slope and intercept of log10 spread on log10 level; NaN without two distinct levels."""
    x, y = np.log10(means), np.log10(deviations)
    if len(x) < 2 or np.ptp(x) < 1e-12:
        return np.nan, np.nan
    slope = float((x - x.mean()) @ (y - y.mean()) / ((x - x.mean()) ** 2).sum())
    return slope, float(y.mean() - slope * x.mean())
