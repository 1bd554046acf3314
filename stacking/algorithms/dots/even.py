"""The even method: count the cells, share them out in equal catchments, label the rows."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np

from stacking import jit
from stacking.algorithms.dots.centers import Groups, centered
from stacking.algorithms.dots.cuts import cut_line
from stacking.algorithms.dots.grid import stack_cells
from stacking.algorithms.dots.lattice import CELLS_PER_RADIUS, Lattice
from stacking.algorithms.dots.merge import Points
from stacking.algorithms.dots.peaks import find_peaks
from stacking.algorithms.dots.room import room_along, within_shores
from stacking.algorithms.dots.steps import Steps, bands_of, closed_up, distinct, steps_of
from stacking.algorithms.dots.tiles import lay_tiles
from stacking.threads import side_by_side

_DOT = 2 * CELLS_PER_RADIUS
# With one rounded value to this many cells, a tile has too few for tiles to be made equal.
_COARSE = 3.5
_LARGEST_TABLE = 2**24
_MANY_CELLS = 200_000

A = TypeVar("A")
T = TypeVar("T")


def stack_evenly(
    cells: Points, lattice: Lattice, dimensions: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Centres (in cells), counts and each cell's stack, from the cells' weights alone.

    The cells must be in order of x and then y, so that sums of floats do not follow row order.
    """
    places = [axis.astype(np.int64) for axis in cells[:dimensions]]
    weights = _plain(cells.units)
    dot = _DOT * lattice.split
    if dimensions == 1:
        groups = _along(
            steps_of(places[0], weights, dot), np.zeros(len(weights), np.int64), weights, dot
        )
    else:
        groups = _on_plane(places[0], places[1], weights)
    centers, labels = centered(cells[:dimensions], weights, groups, dot)
    counts = np.zeros(len(centers), np.int64)
    np.add.at(counts, labels, cells.units)
    order = np.argsort(-counts, kind="stable")
    return centers[order], counts[order], np.argsort(order).astype(np.int32)[labels]


def _both(work: Callable[[A], T], x: A, y: A, cells: int) -> tuple[T, T]:
    """The same work for each axis, at once if there are enough cells for that to pay."""
    if cells < _MANY_CELLS or jit.cores() < 2:
        return work(x), work(y)
    across, up = side_by_side([partial(work, x), partial(work, y)])
    return across, up


def _plain(units: np.ndarray) -> np.ndarray:
    """Weights as shares of the heaviest, rounded so as not to depend on their unit."""
    return (units / units.max()).astype(np.float32).astype(np.float64)


def _along(steps: Steps, bands: np.ndarray, weights: np.ndarray, dot: int) -> Groups:
    """Cut each band into stacks along one axis."""
    width = steps.per_stack(dot)
    numbers = closed_up(steps.numbers, 4 * width)
    places, at = distinct(bands * (numbers[-1] + 4 * width) + numbers[steps.at])
    labels, cores = cut_line(places, np.bincount(at, weights), width)
    return Groups(labels[at], steps.on_step[steps.at] if width == 1 else cores[at])


def _on_plane(x: np.ndarray, y: np.ndarray, weights: np.ndarray) -> Groups:
    """Cells in bands, such as those of a category, are cut along them. The rest are tiled."""
    axes = _both(lambda axis: steps_of(axis, weights, _DOT), x, y, len(x))
    labels, cores = np.zeros(len(x), np.int64), np.zeros(len(x), bool)
    left, coarse = np.ones(len(x), bool), axes[0].pitch * axes[1].pitch >= _COARSE
    for across, along in (axes, axes[::-1]):
        bands = bands_of(across, _DOT, coarse)[across.at]
        own = np.flatnonzero(left & (bands >= 0))
        if len(own):
            found = _along(along._replace(at=along.at[own]), bands[own], weights[own], _DOT)
            labels[own], cores[own], left[own] = found.labels + labels.max() + 1, found.cores, False
    if left.all():
        return _tiled(*axes, weights)
    if left.any():
        rest = weights[left]
        found = _tiled(steps_of(x[left], rest, _DOT), steps_of(y[left], rest, _DOT), rest)
        labels[left], cores[left] = found.labels + labels.max() + 1, found.cores
    return Groups(labels, cores)


def _tiled(across: Steps, up: Steps, weights: np.ndarray) -> Groups:
    (x, columns), (y, lines) = _both(
        lambda axis: room_along(axis, weights), across, up, len(weights)
    )
    if len(columns) * len(lines) > _LARGEST_TABLE:
        return _in_halves(x, y, weights)
    areas = np.outer(columns, lines)
    slots = x * len(lines) + y
    peaks = find_peaks(slots, weights, areas)
    tiles = lay_tiles(within_shores(areas, slots), (columns, lines), peaks)
    cores = np.zeros(areas.size, bool)
    cores[peaks[:, None] + (np.arange(-1, 2)[:, None] * len(lines) + np.arange(-1, 2)).ravel()] = 1
    labels = tiles[slots]
    # Cells that no site reaches are stacked by blocks a little over half a dot wide.
    lost = np.flatnonzero(labels < 0)
    labels[lost] = labels.max() + 1 + x[lost] // 5 * len(lines) + y[lost] // 5
    return Groups(labels, cores[slots])


def _in_halves(x: np.ndarray, y: np.ndarray, weights: np.ndarray) -> Groups:
    """A plane too large for one table is halved until each part fits, or is mostly empty."""
    if len(x) * _DOT**2 < np.ptp(x) * float(np.ptp(y)):
        units = np.ceil(weights * 2.0**30).astype(np.int64)
        labels = stack_cells(Points(x * 1.0, y * 1.0, units), 2)[2]
        return Groups(labels, np.zeros(len(x), bool))
    longer = x if np.ptp(x) > np.ptp(y) else y
    # The cut goes where it meets the least weight, and so passes by any peak.
    low = longer.min() + np.ptp(longer) // 3
    met = np.convolve(np.bincount(longer, weights), np.ones(_DOT), "same")
    below = longer < low + met[low : low + np.ptp(longer) // 3].argmin()
    labels, cores = np.zeros(len(x), np.int64), np.zeros(len(x), bool)
    for half in (below, ~below):
        found = _on_plane(x[half], y[half], weights[half])
        labels[half], cores[half] = found.labels + labels.max() + 1, found.cores
    return Groups(labels, cores)
