"""Line stacks between two stations: what parallel plots and stacked curves have in common."""

from collections.abc import Sequence

import numpy as np

from stacking.algorithms.dots import Stacks, default_size
from stacking.engine.backend import RowStacks
from stacking.engine.chart import Layer
from stacking.engine.heights import levels_of
from stacking.scene.marks import Walls

_FINEST = 0.03
"""The floor of the default size. The walls in a gap go as its inverse square, and each one is
filled along its whole length."""


def line_size(cases: int) -> float:
    return max(default_size(max(cases, 1), 2), _FINEST)


def tube_size(size: float, depth: float, in_gaps: Sequence[Stacks]) -> float:
    """Tubes are drawn thinner than they are stacked, or they would fill the floor.

    A few can afford to be stout, which lets short stacks be counted.
    """
    walls = max(sum(len(stacks.counts) for stacks in in_gaps), 1)
    return min(0.3 * size * depth, float(np.clip(0.06 / walls**0.5, 0.0065, 0.02)))


def ends_between(u: tuple[float, float], v: np.ndarray) -> np.ndarray:
    """The ends (S x 2 x 2) of lines across a gap, from their two values of v (S x 2)."""
    return np.stack([np.broadcast_to(u, v.shape), v], axis=-1)


def wall_layer(stacks: RowStacks, ends: np.ndarray, unit: float, arched: bool = False) -> Layer:
    return Layer(Walls(ends, levels_of(stacks, unit), arched=arched), stacks.membership, unit)
