"""Counting rows into bins that are known beforehand, as bars and labels do."""

import numpy as np

from stacking.engine.backend import RowStacks
from stacking.scene.membership import Membership


def tallied(bins: np.ndarray, count: int, weights: np.ndarray | None) -> RowStacks:
    """The occupied bins as stacks, each centred on its number. Rows in bin -1 are left out."""
    known = None
    if weights is not None:
        bins, known = np.where(weights > 0, bins, -1), np.nan_to_num(weights)
    totals = np.bincount(bins + 1, known, count + 1)[1:]
    occupied = np.flatnonzero(totals)
    numbers = np.full(count + 1, -1, np.int32)
    numbers[occupied] = np.arange(len(occupied))
    counts, labels = totals[occupied], numbers[bins]
    if known is None or (counts.sum() < 2**53 and not (known % 1).any()):
        counts = counts.astype(np.int64)
    membership = Membership(labels, counts, weights)
    return RowStacks(occupied[:, None] * 1.0, counts, labels, "bins", membership)
