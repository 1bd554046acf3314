"""Line stacks between two stations: the step that parallel plots and stacked curves share."""

import numpy as np

from stacking.algorithms.dots import Stacks, default_size
from stacking.engine.chart import Layer, levels_of
from stacking.engine.source import Source
from stacking.scene.marks import Walls
from stacking.scene.membership import Membership

_FINEST = 0.03
"""The floor of the default size. The walls in a gap go as its inverse square, and each one is
filled along its whole length."""


def line_size(cases: int) -> float:
    return max(default_size(max(cases, 1), 2), _FINEST)


def tube_size(size: float, depth: float, in_gaps: list[Stacks]) -> float:
    """Tubes are drawn thinner than they are stacked, or they would fill the floor.

    A few can afford to be stout, which lets short stacks be counted.
    """
    walls = max(sum(len(stacks.counts) for stacks in in_gaps), 1)
    return min(0.3 * size * depth, float(np.clip(0.06 / walls**0.5, 0.0065, 0.02)))


def ends_between(u: tuple[float, float], v: np.ndarray) -> np.ndarray:
    """The ends (S x 2 x 2) of lines across a gap, from their two values of v (S x 2)."""
    return np.stack([np.broadcast_to(u, v.shape), v], axis=-1)


def wall_layer(
    source: Source, stacks: Stacks, membership: Membership, ends: np.ndarray, unit: float
) -> Layer:
    arched = source.spec.anchored

    def make() -> Layer:
        return Layer(Walls(ends, levels_of(stacks, unit), arched=arched), membership, unit)

    return source.recall(("walls", stacks, unit, arched, ends), make)
