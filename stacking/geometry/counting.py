"""The passes over rows behind `pile`. An empty array stands for one that is not given."""

import numpy as np

from stacking.jit import kernel


def as_input(values: np.ndarray | None, dtype: type) -> np.ndarray:
    """A read-only view, empty for None, so that each kernel compiles for one signature."""
    view: np.ndarray = np.ascontiguousarray([] if values is None else values, dtype).view()
    view.flags.writeable = False
    return view


@kernel
def _key(shades: np.ndarray, gathered: np.ndarray, kinds: int, row: int) -> int:
    key = int(shades[row]) if len(shades) else 0
    return key + kinds * (1 - int(gathered[row])) if len(gathered) else key


@kernel
def group(labels: np.ndarray, starts: np.ndarray, order: np.ndarray) -> None:
    for label in labels:
        if label >= 0:
            starts[label + 2] += 1
    for stack in range(2, len(starts)):
        starts[stack] += starts[stack - 1]
    for row in range(len(labels)):
        if labels[row] >= 0:
            order[starts[labels[row] + 1]] = row
            starts[labels[row] + 1] += 1


@kernel
def tally(
    labels: np.ndarray,
    shades: np.ndarray,
    gathered: np.ndarray,
    weights: np.ndarray,
    kinds: int,
    keys: int,
    start: int,
    stop: int,
    sizes: np.ndarray,
) -> None:
    for row in range(start, stop):
        if labels[row] >= 0:
            cell = labels[row] * keys + _key(shades, gathered, kinds, row)
            sizes[cell] += weights[row] if len(weights) else 1.0


@kernel
def pile_up(starts: np.ndarray, sizes: np.ndarray, lows: np.ndarray) -> None:
    """A running sum that restarts at each stack, where one long sum would lose small runs."""
    for stack in range(len(starts) - 1):
        low = 0.0
        for run in range(starts[stack], starts[stack + 1]):
            lows[run] = low
            low += sizes[run]


@kernel
def nth(
    members: np.ndarray,
    shades: np.ndarray,
    gathered: np.ndarray,
    weights: np.ndarray,
    kinds: int,
    key: int,
    position: float,
) -> int:
    found = -1
    for row in members:
        if _key(shades, gathered, kinds, row) == key:
            found = row
            position -= weights[row] if len(weights) else 1.0
            if position < 0:
                break
    return found


@kernel
def before(
    members: np.ndarray,
    shades: np.ndarray,
    gathered: np.ndarray,
    weights: np.ndarray,
    kinds: int,
    wanted: int,
) -> tuple[int, float]:
    key = _key(shades, gathered, kinds, wanted)
    total = 0.0
    for row in members:
        if row == wanted:
            break
        if _key(shades, gathered, kinds, row) == key:
            total += weights[row] if len(weights) else 1.0
    return key, total


@kernel
def within(
    labels: np.ndarray,
    shades: np.ndarray,
    gathered: np.ndarray,
    weights: np.ndarray,
    kinds: int,
    keys: int,
    start: int,
    stop: int,
    cells: np.ndarray,
    found: np.ndarray,
) -> None:
    """Marks rows that reach into their cell's range. A cell is (position so far, low, high)."""
    for row in range(start, stop):
        if labels[row] >= 0:
            cell = labels[row] * keys + _key(shades, gathered, kinds, row)
            low = cells[cell, 0]
            high = low + (weights[row] if len(weights) else 1.0)
            cells[cell, 0] = high
            found[row] |= (high > cells[cell, 1]) & (low <= cells[cell, 2])


@kernel
def positions(runs: np.ndarray, weights: np.ndarray, lows: np.ndarray, found: np.ndarray) -> None:
    for row in range(len(runs)):
        if runs[row] >= 0:
            found[row] = lows[runs[row]]
            lows[runs[row]] += weights[row] if len(weights) else 1.0


@kernel
def look_up(labels: np.ndarray, wanted: np.ndarray, found: np.ndarray) -> None:
    for row in range(len(labels)):
        found[row] = wanted[labels[row]]
