"""The result of stacking."""

from dataclasses import dataclass

import numpy as np

from stacking.deferred import deferrable


@deferrable("labels", "Each row's stack as int32, or -1 if the row was left out.")
@dataclass(frozen=True, eq=False)
class Stacks:
    """Stacks of dots, as `stack` returns them, numbered in the order they were placed.

    Attributes
    ----------
    centers : numpy.ndarray
        One row for each stack and one column for each dimension, in the data's units.
    counts : numpy.ndarray
        Each stack's total weight: int64 if the weights are whole and fit, else float64.
    labels : numpy.ndarray
        Each row's stack as int32, or -1 if the row was left out.
    method : {"exact", "grid", "even", "wilkinson"}
        The method that was used.

    Examples
    --------
    >>> stacks = dotstack.stack([5.0, 1.0, float("nan"), 1.25], size=1)
    >>> stacks.counts.tolist(), stacks.labels.tolist(), stacks.method
    ([2, 1], [1, 0, -1, 0], 'exact')
    """

    centers: np.ndarray
    counts: np.ndarray
    labels: np.ndarray
    method: str
