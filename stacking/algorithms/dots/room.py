"""How much room for data each cell of a table has. Even stacks have equal shares of it."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from stacking.algorithms.dots.steps import REGULAR, Steps, closed_up, commonest_pair
from stacking.algorithms.dots.tiles import MARGIN


def room_along(steps: Steps, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each point's place along one side of a table, and the room at each place.

    There is none in the margins, in a gap wider than a dot, or between rounded values.
    """
    places = closed_up(steps.cells, 2 * MARGIN) + MARGIN
    gaps = np.diff(places)
    empty = gaps > MARGIN
    room = np.repeat(np.where(empty, 0, 1 / steps.pitch), gaps)
    room = np.pad(room, (MARGIN, MARGIN + 2)).astype(np.float32)
    if steps.pitch > 1:
        room[MARGIN : places[-1]][np.repeat(np.diff(steps.numbers) <= 1, gaps)] = 0
        room[places] = steps.on_step
    else:
        room[places] = widths_of(places, np.bincount(steps.at, weights))
    return places[steps.at], room


def widths_of(places: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """1, except at the ends of the range, and where a rounding finer than a cell beats with cells.

    Then every so many cells hold one value more than the others, or one less.
    """
    widths = np.ones(len(totals))
    if len(totals) < MARGIN:
        return widths
    ratios = totals / np.median(sliding_window_view(np.pad(totals, 4, "reflect"), 9), axis=1)
    for low, high in ((1.18, 2.3), (0.43, 0.85)):
        odd = np.flatnonzero((ratios > low) & (ratios < high))
        if len(odd) > 5:
            gap, share = commonest_pair(np.diff(places[odd]), np.sqrt(totals[odd[1:]]))
            if gap > 2 and share >= REGULAR:
                widths[odd] = np.median(ratios[odd])
    widths[[0, -1]] = np.clip(ratios[[0, -1]], 0.1, 1)
    return widths


def within_shores(areas: np.ndarray, slots: np.ndarray) -> np.ndarray:
    """The table with no room just beyond a sharp edge, where full cells give way to none.

    Otherwise a tile across such an edge would be a sliver. `slots` are the occupied cells.
    """
    occupied = np.zeros(areas.shape, bool)
    occupied.flat[slots] = True
    vacant = ~occupied & (areas > 0)
    full = occupied & ~_spread(vacant, 2)
    shore = vacant & ~_spread(occupied, 2) & _spread(full, 5)
    if not shore.any():
        return areas
    return np.where(vacant & _spread(shore, 6), np.float32(0), areas)


def _spread(mask: np.ndarray, cells: int) -> np.ndarray:
    """True within a square that reaches this many cells from any true one."""
    mask = mask.copy()
    for side in (mask, mask.T):
        before = side.copy(order="K")
        for shift in range(1, cells + 1):
            side[shift:] |= before[:-shift]
            side[:-shift] |= before[shift:]
    return mask
