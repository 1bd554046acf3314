"""The result of stacking."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Stacks:
    """Stacks of dots, numbered in the order they were placed.

    Attributes:
        centers: One row per stack and one column per dimension, in the data's units.
        counts: Each stack's total weight: int64 if the weights are whole and fit, else float64.
        labels: Each row's stack as int32, or -1 if the row was left out.
        method: The method that was used: "exact", "grid" or "wilkinson".
    """

    centers: np.ndarray
    counts: np.ndarray
    labels: np.ndarray
    method: str
