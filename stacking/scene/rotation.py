"""Turning the order of each stack's rows round, so that any of its colours may come out on top.

An `Arrangement` sorts a stack by colour. Where only the tops of stacks show, that shows only the
last colour. So each stack is cut at a place of its own, like a pack of cards, and its two parts
change places. Selected rows that gather at the foot are cut apart from the rest, and stay there.

    sorted    a a a a a a b b b c          A *sorted* position is along the first line,
    drawn     b b c a a a a a a b          and a *drawn* one along the second.
"""

from typing import NamedTuple

import numpy as np

from stacking.jit import kernel
from stacking.scene.membership import Arrangement


class Pieces(NamedTuple):
    """Parts of some ranges, in order of stack and then of position. `source` numbers the range."""

    source: np.ndarray
    low: np.ndarray
    high: np.ndarray


class Rotation:
    """Each stack's rows move up by the share `turns` of their number, and wrap round at the top."""

    def __init__(self, arrangement: Arrangement, turns: np.ndarray) -> None:
        counts = arrangement.membership.counts
        stacks, sizes, gathered = arrangement.stacks, arrangement.sizes, arrangement.gathered
        self._tops = np.bincount(stacks, sizes, len(counts))
        foot = np.bincount(stacks[gathered], sizes[gathered], len(counts))
        lower, upper = foot * turns, (self._tops - foot) * turns
        if counts.dtype.kind == "i":  # No dot is cut in two.
            lower, upper = np.floor(lower), np.floor(upper)
        zero, tops = np.zeros(len(counts)), self._tops
        # Four blocks, by their edges. Sorted block k is drawn as block k ^ 1.
        self._sorted = np.column_stack([zero, foot - lower, foot, tops - upper, tops])
        self._drawn = np.column_stack([zero, lower, foot, foot + upper, tops])

    def sorted_position(self, stack: int, drawn: float) -> float:
        return self._moved(self._drawn[stack], self._sorted[stack], drawn)

    def drawn_position(self, stack: int, position: float) -> float:
        return self._moved(self._sorted[stack], self._drawn[stack], position)

    def as_drawn(self, stacks: np.ndarray, low: np.ndarray, high: np.ndarray) -> Pieces:
        """Where some sorted ranges, which are in order of stack, are drawn."""
        return _pieces(self._sorted, self._drawn, stacks, low, high)

    def as_sorted(self, stacks: np.ndarray, low: np.ndarray, high: np.ndarray) -> Pieces:
        """The sorted positions of some drawn ranges, which are in order of stack."""
        return _pieces(self._drawn, self._sorted, stacks, low, high)

    @staticmethod
    def _moved(old: np.ndarray, new: np.ndarray, position: float) -> float:
        position = min(max(position, 0.0), old[-1] * (1 - 1e-12))
        block = int(np.searchsorted(old, position, "right")) - 1
        return float(new[block ^ 1] + (position - old[block]))


def _pieces(
    old: np.ndarray, new: np.ndarray, stacks: np.ndarray, low: np.ndarray, high: np.ndarray
) -> Pieces:
    starts = np.searchsorted(stacks, np.arange(len(old) + 1))
    room = len(stacks) + 3 * np.count_nonzero(np.diff(starts))
    low, high = np.array(low, np.float64), np.array(high, np.float64)
    found = Pieces(np.empty(room, np.int64), np.empty(room), np.empty(room))
    count = _cut(old, new, starts, low, high, *found)
    return Pieces(*(each[:count] for each in found))


@kernel
def _cut(
    old: np.ndarray,
    new: np.ndarray,
    starts: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    sources: np.ndarray,
    lows: np.ndarray,
    highs: np.ndarray,
) -> int:
    """The ranges of a stack do not overlap, so its three cuts make at most three more of them."""
    count = 0
    for stack in range(len(old)):
        for block in range(4):
            first, stop = old[stack, block ^ 1], old[stack, (block ^ 1) + 1]
            for at in range(starts[stack], starts[stack + 1] if stop > first else 0):
                reaches_in = high[at] > first or low[at] == high[at] == first
                if low[at] < stop and reaches_in and count < len(sources):
                    sources[count] = at
                    lows[count] = new[stack, block] + (max(low[at], first) - first)
                    highs[count] = new[stack, block] + (min(high[at], stop) - first)
                    count += 1
    return count
