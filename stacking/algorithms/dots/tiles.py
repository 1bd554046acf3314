"""Even stacks on a plane: irregular tiles of equal area, with one centred on each peak.

A cell belongs to the site with the least squared distance less *pull*. Each round moves the sites
to the middles of their tiles, and gives more pull to those whose tiles are too small. That is a
capacity-constrained Voronoi diagram, stopped long before it could settle into a honeycomb.
"""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from stacking.jit import in_chunks, kernel

MARGIN = 8
"""The empty cells that a table needs on every side."""
AREA = 56.0
"""In cells: what each dot has when dots are packed as tightly as they can be."""
_REACH = 7.2
_CORE = 2.9
MOST_PULL = 16.0
# A claim on a cell is its cost, above the number of the site. The least claim wins.
_SITE_BITS = 19
SITES = 2**_SITE_BITS - 1
UNCLAIMED = 2**31 - 1
_COST_STEPS = 32.0
# Small tables can afford the rounds that even out the last cell or two.
_FEWEST_ROUNDS, _MOST_ROUNDS, _WORK = 10, 60, 200_000
WORK_OF_A_SITE = 150
"""In rows that would take as long to count."""


def lay_tiles(areas: np.ndarray, sides: Sequence[np.ndarray], peaks: np.ndarray) -> np.ndarray:
    """Each slot's tile, or -1 if no site reaches it.

    `areas` is a table of the room in each cell: the product of the room along its two `sides`, or
    none. `peaks` are slots in it.
    """
    sites = scattered(sides)
    claims = np.empty(areas.size, np.int32)
    across, up = (float(side.sum(dtype=np.float64)) for side in sides)
    share = across * up / len(sites)
    x, y = np.rint(sites).astype(np.int64).T
    at_sea = (areas[x, y] == 0) & (sides[0][x] * sides[1][y] > 0)
    sites = sites if at_sea.all() else sites[~at_sea]
    pulls, pinned = np.zeros(len(sites)), np.zeros(len(sites), bool)

    room, height = areas.ravel(), areas.shape[1]

    def claim(start: int, stop: int) -> None:
        """Threads share out the table's columns, by the slots at which those begin."""
        left, right = -(-start // height), -(-stop // height)
        claims[left * height : right * height] = UNCLAIMED
        _claim(sites, pulls, pinned, height, claims, 2 * MARGIN, left, right)

    def claim_and_measure(start: int, stop: int) -> np.ndarray:
        claim(start, stop)
        sums = np.zeros((len(sites), 4))
        _measure(claims, room, height, -(-start // height), -(-stop // height), sums)
        return sums

    rounds = int(np.clip(_WORK // len(sites), _FEWEST_ROUNDS, _MOST_ROUNDS))
    for done in range(rounds):
        if done == 2 and len(peaks):
            in_chunks(claim, len(claims))
            sites, pulls, pinned = _pinned(sites, pulls, claims[peaks] & SITES, peaks, areas)
        # Whole numbers and float32s add up exactly in float64, and so alike on any threads.
        sums = reduce(np.add, in_chunks(claim_and_measure, len(claims)))
        left = 1 - done / rounds
        if left > 0.3:
            moving = ~pinned & (sums[:, 2] > 0)
            np.divide(sums[:, :2], sums[:, 2:3], out=sites, where=moving[:, None])
        pulls += min(0.4, 0.1 + left) * AREA * (1 - sums[:, 3] / share)
        np.clip(pulls, -MOST_PULL, MOST_PULL, out=pulls)
    in_chunks(claim, len(claims))
    return np.where(claims == UNCLAIMED, -1, claims & SITES)


def claim_cells(
    sites: np.ndarray, pulls: np.ndarray, pinned: np.ndarray, claims: np.ndarray
) -> None:
    """Let some sites bid for the cells of a table. Threads share out its columns."""
    width, height = claims.shape
    work = len(sites) * WORK_OF_A_SITE

    def claim(start: int, stop: int) -> None:
        columns = start * width // work, stop * width // work
        _claim(sites, pulls, pinned, height, claims.ravel(), 2 * MARGIN, *columns)

    if work:
        in_chunks(claim, work)


def scattered(sides: Sequence[np.ndarray]) -> np.ndarray:
    """A site in each of many equal boxes. These come of cuts at random, so they form no rows."""
    random = np.random.RandomState(0)  # Its numbers are the same in every release of NumPy.
    gaps = [np.diff(np.flatnonzero(side)) for side in sides]
    sizes = np.array([[each[each <= MARGIN].sum() + 1.0 for each in gaps]])
    whole, corners = sizes[0].copy(), np.zeros((1, 2))
    counts, placed = np.array([max(round(whole.prod() / AREA), 1)]), []
    while len(counts):
        last = counts == 1
        placed.append(corners[last] + sizes[last] * random.uniform(0.1, 0.9, (last.sum(), 2)))
        corners, sizes, counts = corners[~last], sizes[~last], counts[~last]
        first = np.rint(counts * random.uniform(0.3, 0.7, len(counts))).astype(np.int64)
        longer = sizes * np.eye(2)[sizes.argmax(axis=1)]
        taken = longer * (first / counts)[:, None]
        corners = np.vstack([corners, corners + taken])
        sizes = np.vstack([sizes - longer + taken, sizes - taken])
        counts = np.append(first, counts - first)
    totals = [np.append(0, np.cumsum(side, dtype=np.float64)) for side in sides]
    shares = zip((np.vstack(placed) / whole).T, totals, strict=True)
    x, y = (np.interp(each * sums[-1], sums, np.arange(len(sums))) - 0.5 for each, sums in shares)
    return np.column_stack([x, y])[np.lexsort((y, x // MARGIN))]  # In the order of memory.


def _pinned(
    sites: np.ndarray, pulls: np.ndarray, hosts: np.ndarray, peaks: np.ndarray, areas: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each peak becomes a site, in place of the one whose tile it was in."""
    kept = ~np.isin(np.arange(len(sites)), hosts)
    peaks = peaks[: SITES - kept.sum()]
    sites = np.concatenate([sites[kept], np.column_stack(np.divmod(peaks, areas.shape[1]))])
    return sites, np.append(pulls[kept], np.zeros(len(peaks))), np.arange(len(sites)) >= kept.sum()


@kernel
def _claim(
    sites: np.ndarray,
    pulls: np.ndarray,
    pinned: np.ndarray,
    height: int,
    claims: np.ndarray,
    side: int,
    start: int,
    stop: int,
) -> None:
    """Let each site claim the cells in its reach, in some columns and a square of this `side`.

    A peak outbids all others for its core.
    """
    squares = np.empty(2 * MARGIN, np.int32)
    reach = np.int32(_REACH**2 * _COST_STEPS)
    for site in range(len(sites)):
        x, y = sites[site, 0], sites[site, 1]
        left, bottom = int(x) - MARGIN + 1, int(y) - MARGIN + 1
        if left >= stop or left + 2 * MARGIN <= start:
            continue
        core = np.int32(_CORE**2 * _COST_STEPS if pinned[site] else -1)
        base = np.int32((_CORE**2 + MOST_PULL - pulls[site]) * _COST_STEPS)
        for j in range(2 * MARGIN):
            squares[j] = (bottom + j - y) * (bottom + j - y) * _COST_STEPS
        for i in range(max(left, start), min(left + 2 * MARGIN, stop)):
            across = np.int32((i - x) * (i - x) * _COST_STEPS)
            first = np.uint64(i * height + bottom)
            # This is vectorised, and so nine times as fast, only if `side` is not a constant.
            for j in range(side):
                square = np.int32(across + squares[j])
                cost = square if square <= core else np.int32(square + base)
                bid = np.int32((cost << _SITE_BITS) | site)
                bid = bid if square <= reach else np.int32(UNCLAIMED)
                cell = first + np.uint64(j)
                claims[cell] = min(bid, claims[cell])


@kernel
def _measure(
    claims: np.ndarray, areas: np.ndarray, height: int, start: int, stop: int, sums: np.ndarray
) -> None:
    """Add up, for each tile, the x, y and number of its cells that have room, and that room."""
    for x in range(start, stop):
        for y in range(height):
            cell = np.uint64(x * height + y)
            if claims[cell] != UNCLAIMED and areas[cell] > 0:
                site = np.uint64(claims[cell] & SITES)
                sums[site, 0] += x
                sums[site, 1] += y
                sums[site, 2] += 1
                sums[site, 3] += areas[cell]
