"""Ties and tight clusters on a plane of cells."""

import numpy as np

from stacking.algorithms.dots.cuts import PEAK_ERRORS, PEAK_RATIO
from stacking.algorithms.dots.lattice import CELLS_PER_RADIUS
from stacking.jit import in_chunks, kernel

_X, _Y = np.mgrid[-4:5, -4:5].reshape(2, -1)
_SQUARED = _X**2 + _Y**2
_OFFSETS = np.column_stack([_X, _Y])
CORE, RING = _OFFSETS[_SQUARED <= 2], _OFFSETS[(_SQUARED >= 8) & (_SQUARED <= 18)]


def find_peaks(slots: np.ndarray, weights: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """The slots of the peaks, heaviest first and over a radius apart.

    The occupied cells are at `slots` of the table `areas`, which says how much data each cell has
    room for, and has an empty margin.
    """
    table, held = np.zeros(areas.size), np.zeros(len(slots))
    table[slots] = weights
    room, core, ring = areas.ravel(), CORE @ (areas.shape[1], 1), RING @ (areas.shape[1], 1)
    in_chunks(lambda a, b: _weigh(table, room, slots[a:b], core, ring, held[a:b]), len(slots))
    found = np.flatnonzero(held > 0)
    return thinned(slots[found], held[found], areas.shape)


def thinned(slots: np.ndarray, held: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Some peaks of a table, heaviest first, less those within a radius of a heavier one."""
    peaks, disc = slots[np.lexsort((slots, -held))], _OFFSETS[_SQUARED <= CELLS_PER_RADIUS**2]
    _thin(peaks, disc @ (shape[1], 1), np.zeros(shape[0] * shape[1], np.bool_))
    return peaks[peaks >= 0]


@kernel
def _weigh(
    table: np.ndarray,
    areas: np.ndarray,
    slots: np.ndarray,
    core: np.ndarray,
    ring: np.ndarray,
    held: np.ndarray,
) -> None:
    """Note in `held` the weight of each core that stands out from the ring around it."""
    for i in range(len(slots)):
        slot = slots[i]
        most = weight = room = 0.0
        for j in range(len(core)):
            cell = np.uint64(slot + core[j])
            most = table[cell] if table[cell] > most else most
            weight += table[cell]
            room += areas[cell]
        if most > table[slot]:
            continue
        total = squares = around = 0.0
        for j in range(len(ring)):
            cell = np.uint64(slot + ring[j])
            total += table[cell]
            squares += table[cell] * table[cell]
            around += areas[cell]
        mean = total / (around + 1e-9)
        variance = squares / (around + 1e-9) - mean * mean
        excess = weight - mean * room
        if weight > PEAK_RATIO * mean * room and excess * excess > PEAK_ERRORS**2 * variance * room:
            held[i] = weight


@kernel
def _thin(peaks: np.ndarray, disc: np.ndarray, taken: np.ndarray) -> None:
    """Set to -1 each peak that lies in the disc of an earlier one."""
    for i in range(len(peaks)):
        if taken[peaks[i]]:
            peaks[i] = -1
        else:
            for j in range(len(disc)):
                taken[peaks[i] + disc[j]] = True
