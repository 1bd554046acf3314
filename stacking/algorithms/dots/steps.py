"""How values are spaced along one axis: at any cell, or at the steps of their own rounding."""

import math
from typing import NamedTuple

import numpy as np

from stacking.algorithms.dots.cuts import equal_parts

# A rounding is believed if this share of the weight lies at regular steps.
REGULAR = 0.6
_FEWEST_VALUES = 5
_LIGHT, _MOSTLY = 0.1, 0.8


class Steps(NamedTuple):
    """The occupied `cells` of an axis, ascending, and their `numbers` in steps of `pitch` cells.

    Data that is not rounded has a pitch of 1. A cell that is not `on_step` holds stray values
    between rounded ones. Point i is in `cells[at[i]]`.
    """

    cells: np.ndarray
    numbers: np.ndarray
    on_step: np.ndarray
    pitch: float
    at: np.ndarray

    def per_stack(self, dot: float) -> int:
        """How many steps a stack takes, if a dot is `dot` cells wide.

        Values over a radius apart stand alone, and closer ones at least in threes, as in the paper.
        """
        steps = dot / self.pitch
        return 1 if steps < 1.98 else max(math.ceil(steps - 0.1), 3)


def steps_of(positions: np.ndarray, weights: np.ndarray, dot: int) -> Steps:
    """The steps of points whose `positions` are whole numbers of cells, `dot` of them to a dot."""
    cells, at = distinct(positions)
    totals = np.bincount(at, weights)
    # A few rows in a rounded column are often not rounded. They go with the nearest step.
    on_step = _heavy(cells, totals, dot)
    mostly = totals[on_step].sum() >= _MOSTLY * totals.sum()
    pitch = _pitch(cells[on_step], totals[on_step]) if mostly else 1.0
    if pitch < 2:
        on_step, pitch = np.ones(len(cells), bool), _pitch(cells, totals)
    if pitch == 1:
        return Steps(cells, cells - cells[0], on_step, pitch, at)
    marks = cells[on_step]
    gaps = np.diff(marks)
    straddled = gaps < min(pitch / 3, dot / 2)  # A tight cluster may lie in two cells.
    gaps = np.select([straddled, gaps <= math.ceil(pitch)], [0, 1], np.rint(gaps / pitch))
    nearest = np.searchsorted((marks[1:] + marks[:-1]) / 2, cells)
    numbers = np.append(0, np.cumsum(gaps))[nearest] + np.rint((cells - marks[nearest]) / pitch)
    numbers = np.maximum.accumulate(numbers - numbers[0]).astype(np.int64)
    return Steps(cells, numbers, on_step, pitch, at)


def bands_of(steps: Steps, dot: int, coarse: bool) -> np.ndarray:
    """For each occupied cell of an axis, a band that is at most about a dot wide, or else -1."""
    starts = np.append(True, np.diff(steps.cells) > dot)
    if coarse and steps.pitch > 1:
        return equal_parts(steps.numbers, starts, steps.per_stack(dot))
    runs = np.cumsum(starts) - 1
    lengths = steps.cells[np.append(starts[1:], True)] - steps.cells[starts]
    return np.where(lengths[runs] < dot, runs, -1)


def _heavy(cells: np.ndarray, totals: np.ndarray, dot: int) -> np.ndarray:
    """The cells that are not far lighter than another within a dot or so."""
    blocks, firsts, block_of = np.unique(cells // dot, True, True)
    own, beside = np.maximum.reduceat(totals, firsts), np.diff(blocks) == 1
    before, after = np.where(beside, own[:-1], 0), np.where(beside, own[1:], 0)
    most = np.max([own, np.append(0, before), np.append(after, 0)], axis=0)
    return totals >= _LIGHT * most[block_of]


def distinct(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct integers, and the place of each value among them. It seldom needs to sort."""
    low = values.min()
    if values.max() - low > 4 * len(values):
        return np.unique(values, return_inverse=True)
    offsets = values - low
    present = np.bincount(offsets) > 0
    return np.flatnonzero(present) + low, (np.cumsum(present) - 1)[offsets]


def closed_up(numbers: np.ndarray, widest: int) -> np.ndarray:
    """Ascending integers, from 0 and with no gap wider than this."""
    return np.append(0, np.cumsum(np.minimum(np.diff(numbers), widest)))


def _pitch(cells: np.ndarray, weights: np.ndarray) -> float:
    """Any n steps of a rounding span one of two neighbouring numbers of cells. Chance gaps vary."""
    if len(cells) < _FEWEST_VALUES:
        return 1.0
    # Roots, so that one great tie does not outvote the rest.
    votes = np.sqrt(weights)
    gaps, share = commonest_pair(np.diff(cells), np.minimum(votes[1:], votes[:-1]))
    if share < REGULAR:
        return 1.0
    steps = min(32 if gaps < 2 else 4, len(cells) // 2)
    spans = cells[steps:] - cells[:-steps]
    span, share = commonest_pair(spans, np.minimum(votes[steps:], votes[:-steps]))
    return span / steps if share >= REGULAR else 1.0


def commonest_pair(values: np.ndarray, votes: np.ndarray) -> tuple[float, float]:
    """The mean of the two neighbouring integers with the most votes, and their share of votes."""
    kinds, at = distinct(values)
    totals = np.bincount(at, votes)
    totals[:-1] += np.where(np.diff(kinds) == 1, totals[1:], 0)
    low = kinds[totals.argmax()]
    inside = (values == low) | (values == low + 1)
    return low + float(np.mean(values[inside] - low)), float(totals.max() / votes.sum())
