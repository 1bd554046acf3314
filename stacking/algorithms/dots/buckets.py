"""Points sorted into square buckets, so that neighbours are found without neighbour lists."""

from typing import NamedTuple

import numpy as np

from stacking.jit import kernel


class Buckets(NamedTuple):
    """The occupied buckets. Points within reach of each other are at most one bucket apart.

    Bucket b holds sorted points edges[b] to edges[b + 1], and keys[b] is column * height + row.
    nearby[k, b] is the first bucket from two rows below b onward, in the column k - 2 from b's.
    """

    edges: np.ndarray
    keys: np.ndarray
    height: int
    nearby: np.ndarray


def sort_into_buckets(
    x: np.ndarray, y: np.ndarray, scales: tuple[float, float]
) -> tuple[Buckets, np.ndarray]:
    """The buckets for a reach of 1 / scale along each axis, and the order that sorts the points."""
    rows = _strips(y, scales[1])
    height = int(rows.max()) + 5
    keys = _strips(x, scales[0]) * height + rows
    order, starts = _sort_keys(keys)
    keys = np.append(keys[order[starts]], np.iinfo(np.int64).max)  # The last key ends every scan.
    nearby = np.empty((5, len(starts)), np.int64)
    for column in range(5):
        nearby[column] = np.searchsorted(keys, keys[:-1] + ((column - 2) * height - 2))
    return Buckets(np.append(starts, len(x)), keys, height, nearby), order


def _sort_keys(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """An order that sorts integers from 0 up, and where each run of equal ones starts in it."""
    if keys.max() > 4 * len(keys):
        order = np.argsort(keys)
        return order, np.flatnonzero(np.diff(keys[order], prepend=-1))
    sizes = np.bincount(keys)
    free = np.cumsum(sizes) - sizes
    starts = free[sizes > 0]
    order = np.empty(len(keys), np.int64)
    _deal(keys, free, order)
    return order, starts


@kernel
def _deal(keys: np.ndarray, free: np.ndarray, order: np.ndarray) -> None:
    for i in range(len(keys)):
        order[free[keys[i]]] = i
        free[keys[i]] += 1


def _strips(values: np.ndarray, scale: float) -> np.ndarray:
    low = float(values.min())
    if (float(values.max()) - low) * scale < 2**24:
        # Strips a little wider than the reach absorb the rounding of this product.
        return ((values - low) * (scale * (1 - 2**-24))).astype(np.int64)
    order = np.argsort(values)
    strips = np.empty(len(values), np.int64)
    with np.errstate(over="ignore"):
        _sweep_strips(values[order], order, scale, strips)
    return strips


@kernel
def _sweep_strips(values: np.ndarray, order: np.ndarray, scale: float, strips: np.ndarray) -> None:
    """Start strips at the data itself, which works however small the reach is beside the range."""
    strip = 0
    first = values[0]
    for i in range(len(values)):
        if (values[i] - first) * scale > 1.0:
            strip += 1
            first = values[i]
        strips[order[i]] = strip
