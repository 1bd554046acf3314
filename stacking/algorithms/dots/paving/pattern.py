"""The square of equal tiles that repeats across a table. scripts/paving_pattern.py makes it."""

from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from stacking.algorithms.dots.tiles import MARGIN, SITES, UNCLAIMED, claim_cells

PERIOD = 448
"""In cells. So long a repeat, of 56 dots, does not show as a pattern."""
STEPS = 64
"""The file has the x, y and pull of each site, in these parts of one."""
FILE = Path(__file__).with_name("pattern.npy")


class Pattern(NamedTuple):
    """The `sites` that lie in a table, with their `pulls` and the `radii` of their tiles.

    The cell at (x, y) is in the tile `numbers[x // PERIOD, y // PERIOD, tiles[x % PERIOD,
    y % PERIOD]]`. That is -1 for a tile whose site is not well inside the table.
    """

    sites: np.ndarray
    pulls: np.ndarray
    radii: np.ndarray
    tiles: np.ndarray
    numbers: np.ndarray

    @classmethod
    @lru_cache(2)
    def over(cls, shape: tuple[int, ...]) -> "Pattern":
        records = _records()
        tiles, owners, shifts, radii = _square()
        across, up = (-(-side // PERIOD) for side in shape)
        x = records[:, 0] + PERIOD * np.arange(across)[:, None, None]
        y = records[:, 1] + PERIOD * np.arange(up)[:, None]
        inside = (x >= MARGIN) & (x < shape[0] - MARGIN) & (y >= MARGIN) & (y < shape[1] - MARGIN)
        own = x, y, records[:, 2], radii
        x, y, pulls, radii = (np.broadcast_to(each, inside.shape)[inside] for each in own)
        numbered = np.full((across + 2, up + 2, len(records)), -1, np.int32)
        numbered[1:-1, 1:-1][inside] = np.arange(len(x))
        beside = numbered[
            np.arange(1, across + 1)[:, None, None] + shifts[:, 0],
            np.arange(1, up + 1)[:, None] + shifts[:, 1],
            owners,
        ]
        numbers = np.concatenate([numbered[1:-1, 1:-1], beside], axis=2)
        return cls(np.column_stack([x, y]), pulls, radii, tiles, numbers)


def tiles_of(records: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each cell's tile in one square of a pattern.

    A tile may belong to a site of the next square. Those are numbered after the square's own, and
    for each there follow the number of its site and the shift to its square.
    """
    shifts = np.array([(0, 0), *((x, y) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y)])
    places = records[:, :2] + PERIOD * shifts[:, None]
    squares, owners = np.nonzero(((places > -MARGIN) & (places < PERIOD + MARGIN)).all(axis=2))
    side = PERIOD + 4 * MARGIN
    claims = np.full((side, side), UNCLAIMED, np.int32)
    sites, pulls = places[squares, owners] + 2 * MARGIN, records[owners, 2]
    claim_cells(sites, pulls, np.zeros(len(sites), bool), claims)
    tiles = claims[2 * MARGIN : -2 * MARGIN, 2 * MARGIN : -2 * MARGIN] & SITES
    return tiles.astype(np.uint16), owners[len(records) :], shifts[squares[len(records) :]]


@cache
def _records() -> np.ndarray:
    return np.load(FILE) / STEPS


@cache
def _square() -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """`tiles_of` the pattern, and how far from its site each tile reaches."""
    records = _records()
    tiles, owners, shifts = tiles_of(records)
    sites = np.vstack([records[:, :2], records[owners, :2] + PERIOD * shifts])
    cells, radii = np.arange(PERIOD), np.zeros(len(sites))
    squares = (sites[:, 0][tiles] - cells[:, None]) ** 2 + (sites[:, 1][tiles] - cells) ** 2
    np.maximum.at(radii, tiles.ravel(), squares.ravel())
    np.maximum.at(radii, owners, radii[len(records) :].copy())
    return tiles, owners, shifts, np.sqrt(radii[: len(records)])
