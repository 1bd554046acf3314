"""Which stacks keep their colours in sorted bands, and which are rotated to show them fairly."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stacking.engine.chart import Layer
from stacking.scene.marks import Panel, Towers, Walls

FROM_ABOVE = 85.0
"""From this elevation on, little but the top of any tower shows."""

_SMALL_PLOT = 5000
"""A plot of fewer rows and dots than this is read dot by dot, as the papers' figures are."""
_FEW_STACKS, _LARGE_TABLE = 60, 30_000
"""So few stacks keep their sorted bands, unless the table has this many rows."""
_SLENDER = 8.0
"""A tower this many dots wide tall shows mostly its side, and not its top."""
_MOST_HIDDEN = 0.15
_SIGHT_SLOPE = 0.6
"""About the tangent of the elevation that plots open at."""
_CANDIDATES, _NEIGHBOURS = 100, 1000


class Crowding(NamedTuple):
    """In units of the u axis: a dot's width and its rise. Then the levels shown, and v's length."""

    width: float
    pitch: float
    tallest: float
    depth: float
    large: bool = False


def crowding_of(panel: Panel, layers: Sequence[Layer], rows: int) -> Crowding | None:
    """None if every stack of a plot of some rows is to keep its sorted bands."""
    style = panel.dots
    if not style.tallest:  # Each stack is a single dot.
        return Crowding(0.0, 0.0, 0.0, 0.0)
    dots = (
        max(float(layer.membership.counts.sum()) / style.unit for layer in layers) if layers else 0
    )
    if panel.flat or max(rows, dots) < _SMALL_PLOT:
        return None
    pitch = min(style.size * style.aspect * (1 - style.overlap), style.headroom / style.tallest)
    return Crowding(style.size, pitch, style.tallest, panel.depth, rows >= _LARGE_TABLE)


def turns_for(layer: Layer, crowding: Crowding, from_above: bool) -> np.ndarray | None:
    """The share by which to rotate each stack of a layer, or None to leave them all sorted.

    The shares are evenly spread and shuffled, so each colour is on top as often as it should be.
    """
    shape, (width, pitch, tallest, depth, large) = layer.shape, crowding
    count = len(shape.heights)
    if not isinstance(shape, Towers | Walls) or shape.bases is not None:
        return None
    sides_show = pitch > 0 and not from_above
    if sides_show and count <= _FEW_STACKS and not large:
        return None
    # Unlike a Generator, this gives the same numbers in every release of NumPy.
    seed = (count + int(layer.membership.counts[: count // 2].sum() % 2**31)) % 2**32
    turns = (np.random.RandomState(seed).permutation(count) + 0.5) / max(count, 1)
    if sides_show and isinstance(shape, Towers):
        rises = np.minimum(shape.heights, tallest) * pitch
        turns[_standing_free(shape.feet * (1, depth), rises, width)] = 0.0
    return turns


def _standing_free(feet: np.ndarray, rises: np.ndarray, width: float) -> np.ndarray:
    """The slender towers of which no other hides more than the foot, from any direction."""
    tallest = np.argsort(-rises, kind="stable")[:_NEIGHBOURS]
    slender = tallest[:_CANDIDATES][rises[tallest[:_CANDIDATES]] >= _SLENDER * width]
    distances = np.linalg.norm(feet[slender, None] - feet[tallest], axis=2)
    hidden = rises[tallest] - _SIGHT_SLOPE * distances
    hidden[np.arange(len(slender)), np.arange(len(slender))] = 0.0
    return slender[hidden.max(axis=1, initial=0) <= _MOST_HIDDEN * rises[slender]]
