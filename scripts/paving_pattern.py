"""Rebuilds the repeating tiles of stacking/algorithms/dots/paving.

Saved views are stacked afresh when they open, so a different pattern needs a new recorded choice.
"""

import numpy as np

from stacking.algorithms.dots.paving.pattern import FILE, PERIOD, STEPS, tiles_of
from stacking.algorithms.dots.tiles import AREA, MOST_PULL, scattered

MOVES, ROUNDS = 8, 120


def pattern() -> np.ndarray:
    sites = scattered([np.ones(PERIOD)] * 2) % PERIOD
    records = np.column_stack([sites, np.zeros(len(sites))])
    for done in range(ROUNDS):
        tiles, owners, shifts = tiles_of(records)
        reached = tiles < len(records) + len(owners)
        own = np.append(np.arange(len(records)), owners)[tiles[reached]]
        shifts = np.vstack([np.zeros((len(records), 2)), shifts])[tiles[reached]]
        cells, areas = np.argwhere(reached) - PERIOD * shifts, np.bincount(own)
        if done < MOVES:
            for axis in (0, 1):
                records[:, axis] = np.bincount(own, cells[:, axis]) / areas
        records[:, 2] += (0.05 + 0.35 * (1 - done / ROUNDS)) * (AREA - areas)
        records[:, 2] = records[:, 2].clip(-MOST_PULL, MOST_PULL)
        records = np.rint(records * STEPS) / STEPS
        records[:, :2] %= PERIOD
    order = np.lexsort((records[:, 1], records[:, 0] // 8))
    return (records[order] * STEPS).astype(np.int16)


if __name__ == "__main__":
    np.save(FILE, pattern())
