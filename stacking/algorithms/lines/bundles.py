"""Lines that are stacked at each end, gathered so that each pair of stacks is drawn once."""

from dataclasses import dataclass

import numpy as np

from stacking.algorithms.dots import Stacks


@dataclass(frozen=True, eq=False)
class Bundles:
    """Bundle b joins stacks `ends[b]`, where it lies on top of `bases[b]` other lines."""

    labels: np.ndarray
    counts: np.ndarray
    ends: np.ndarray
    bases: np.ndarray


def bundle(left: Stacks, right: Stacks) -> Bundles:
    """At each end, bundles bound for taller stacks lie higher, so that few pass through others."""
    lines, width = np.flatnonzero((left.labels >= 0) & (right.labels >= 0)), len(right.counts)
    pairs = left.labels[lines].astype(np.int64) * width + right.labels[lines]
    labels = np.full(len(left.labels), -1, np.int32)
    pairs, labels[lines], counts = np.unique(pairs, return_inverse=True, return_counts=True)
    ends = np.column_stack(np.divmod(pairs, max(width, 1)))
    bases = np.empty((len(pairs), 2))
    for side, other in ((0, right), (1, left)):
        own = ends[:, side]
        order = np.lexsort((other.counts[ends[:, 1 - side]], own))
        below = np.cumsum(counts[order]) - counts[order]
        bases[order, side] = below - below[np.searchsorted(own[order], own[order])]
    return Bundles(labels, counts, ends, bases)
