"""The passes over rows behind `membership`. An empty array stands for one that is not given.

Rows lie up a stack in order of *key*, and then of position in the table. A key is a colour index,
plus `color_count` if other rows are `gathered` at the foot and this one is not. A *cell* is the
rows of one key in one stack, and is numbered `stack * keys + key`.
"""

import numpy as np

from stacking.jit import kernel

_BLOCK = 4096


def as_input(values: np.ndarray | None, dtype: type) -> np.ndarray:
    """A read-only view, empty for None, so that each kernel compiles for one signature."""
    view: np.ndarray = np.ascontiguousarray([] if values is None else values, dtype).view()
    view.flags.writeable = False
    return view


@kernel
def _key(color_indices: np.ndarray, gathered: np.ndarray, color_count: int, row: int) -> int:
    key = int(color_indices[row]) if len(color_indices) else 0
    return key + color_count * (1 - int(gathered[row])) if len(gathered) else key


@kernel
def _cells(
    labels: np.ndarray,
    color_indices: np.ndarray,
    gathered: np.ndarray,
    color_count: int,
    keys: int,
    first: int,
    nowhere: int,
    cells: np.ndarray,
) -> None:
    """The cells of a block of rows. Each loop is plain enough to be vectorised."""
    stop = first + len(cells)
    stacks, colors, ahead = labels[first:stop], color_indices[first:stop], gathered[first:stop]
    for at in range(len(cells)):
        cells[at] = stacks[at] * keys
    for at in range(len(colors)):
        cells[at] += colors[at]
    for at in range(len(ahead)):
        cells[at] += 0 if ahead[at] else color_count
    for at in range(len(cells)):
        cells[at] = nowhere if stacks[at] < 0 else cells[at]


@kernel
def group(labels: np.ndarray, starts: np.ndarray, order: np.ndarray) -> None:
    """Counting-sort the rows by stack into `order`. Stack s then begins at `starts[s]`."""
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
    color_indices: np.ndarray,
    gathered: np.ndarray,
    weights: np.ndarray,
    color_count: int,
    keys: int,
    start: int,
    stop: int,
    sizes: np.ndarray,
) -> None:
    """Add to `sizes` the weight in each cell of the rows from `start` to `stop`."""
    block, spare = np.empty(_BLOCK, np.uint32), np.zeros(len(sizes) + 1)
    for first in range(start, stop, _BLOCK):
        cells = block[: min(_BLOCK, stop - first)]
        _cells(labels, color_indices, gathered, color_count, keys, first, len(sizes), cells)
        some = weights[first : first + len(cells)]
        for at in range(len(cells)):
            spare[cells[at]] += some[at] if len(some) else 1.0
    sizes += spare[:-1]


@kernel
def accumulate(starts: np.ndarray, sizes: np.ndarray, lows: np.ndarray) -> None:
    """A running sum that restarts at each stack, where one long sum would lose small runs."""
    for stack in range(len(starts) - 1):
        low = 0.0
        for run in range(starts[stack], starts[stack + 1]):
            lows[run] = low
            low += sizes[run]


@kernel
def nth(
    members: np.ndarray,
    color_indices: np.ndarray,
    gathered: np.ndarray,
    weights: np.ndarray,
    color_count: int,
    key: int,
    position: float,
) -> int:
    """The member with this key that covers `position` in its cell, or else the last one."""
    found = -1
    for row in members:
        if _key(color_indices, gathered, color_count, row) == key:
            found = row
            position -= weights[row] if len(weights) else 1.0
            if position < 0:
                break
    return found


@kernel
def before(
    members: np.ndarray,
    color_indices: np.ndarray,
    gathered: np.ndarray,
    weights: np.ndarray,
    color_count: int,
    wanted: int,
) -> tuple[int, float]:
    """The key of the row `wanted`, and the weight of the rows below it in its cell."""
    key = _key(color_indices, gathered, color_count, wanted)
    total = 0.0
    for row in members:
        if row == wanted:
            break
        if _key(color_indices, gathered, color_count, row) == key:
            total += weights[row] if len(weights) else 1.0
    return key, total


@kernel
def within(
    labels: np.ndarray,
    color_indices: np.ndarray,
    gathered: np.ndarray,
    weights: np.ndarray,
    color_count: int,
    keys: int,
    start: int,
    stop: int,
    state: np.ndarray,
    ranges: np.ndarray,
    fates: np.ndarray,
    found: np.ndarray,
) -> None:
    """Marks the rows that reach into a range of their stack.

    A cell's `state` is its position so far, then a copy of the row of `ranges` that it has got to:
    low, high, and the next row. The last cell takes the rows of no stack. A cell's fate is 0 if it
    is wholly out, 1 if wholly in, and 2 if its rows must be counted off, which is the slow part.
    """
    block, doubtful = np.empty(_BLOCK, np.uint32), np.empty(_BLOCK, np.uint32)
    for first in range(start, stop, _BLOCK):
        cells = block[: min(_BLOCK, stop - first)]
        _cells(labels, color_indices, gathered, color_count, keys, first, len(state) - 1, cells)
        some, marks = weights[first : first + len(cells)], found[first : first + len(cells)]
        count = np.uint64(0)
        for at in range(len(cells)):
            fate = fates[cells[at]]
            marks[at], doubtful[count] = fate == 1, at
            count += np.uint64(fate >> 1)
        for at in doubtful[:count]:
            cell = cells[at]
            low = state[cell, 0]
            high = state[cell, 0] = low + (some[at] if len(some) else 1.0)
            while low > state[cell, 2]:
                following = int(state[cell, 3])
                for part in range(3):
                    state[cell, part + 1] = ranges[following, part]
            marks[at] = high > state[cell, 1]


@kernel
def positions(runs: np.ndarray, weights: np.ndarray, lows: np.ndarray, found: np.ndarray) -> None:
    """Fill `found` with where each row starts in its stack. This uses up `lows`."""
    for row in range(len(runs)):
        if runs[row] >= 0:
            found[row] = lows[runs[row]]
            lows[runs[row]] += weights[row] if len(weights) else 1.0


@kernel
def look_up(labels: np.ndarray, wanted: np.ndarray, found: np.ndarray) -> None:
    for row in range(len(labels)):
        found[row] = wanted[labels[row]]
