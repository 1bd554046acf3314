"""Laying tiles afresh where the pattern meets a peak or an edge."""

from typing import NamedTuple

import numpy as np

from stacking.algorithms.dots.paving.features import Room, around, has_room
from stacking.algorithms.dots.paving.pattern import PERIOD, Pattern
from stacking.algorithms.dots.paving.table import BLOCK, Summary
from stacking.algorithms.dots.tiles import (
    AREA,
    MARGIN,
    MOST_PULL,
    SITES,
    UNCLAIMED,
    WORK_OF_A_SITE,
    claim_cells,
)
from stacking.jit import in_chunks, kernel

_DENSE = 12
"""With fewer cells of a block occupied, chance hides any unevenness of the tiles."""
_MOST_ROUNDS, _FEWEST_ROUNDS, _WORK = 10, 2, 12_000
_FARTHEST_MOVE = 5.0
_STRETCH = 6 * BLOCK
_SPOTS = 1.5 * (np.argwhere(np.hypot(*np.mgrid[-3:4, -3:4]) < 3.1) - 3)
"""Places spread evenly over a round tile."""


class Tiles(NamedTuple):
    """The pattern, and the `claims` that take its place in the blocks that are `mended`.

    The site of a claim is `claimants[claim & SITES]`. `sites` are the pattern's, then those that
    have moved, and last the peaks. A cell that nothing claims keeps its tile of the pattern.
    """

    pattern: Pattern
    mended: np.ndarray
    claims: np.ndarray
    claimants: np.ndarray
    sites: np.ndarray


def mended(shape: tuple[int, ...], summary: Summary, room: Room, peaks: np.ndarray) -> Tiles:
    """`peaks` has the column and line of each. One takes the place of the site nearest to it."""
    pattern = Pattern.over(shape)
    x, y = peaks.T
    hosts = pattern.numbers[x // PERIOD, y // PERIOD, pattern.tiles[x % PERIOD, y % PERIOD]]
    disturbed = room.lacking_blocks()
    disturbed[x // BLOCK, y // BLOCK] = True
    shifted = around(disturbed & around(summary.occupied >= _DENSE, np.maximum), np.maximum)
    loosened = around(shifted, np.maximum)

    across, up = pattern.sites.T.astype(np.int64) // BLOCK
    homes = across * loosened.shape[1] + up
    moving, gone = loosened.take(homes), np.zeros(len(homes), bool)
    gone[hosts] = True
    starts = pattern.sites.copy()
    starts[moving], surplus = _ashore(starts[moving], room)
    gone[moving] |= surplus
    changed = np.zeros_like(loosened)
    changed.put(homes[moving | gone], True)
    changed[x // BLOCK, y // BLOCK] = True
    blocks = around(changed, np.maximum) & (around(summary.occupied, np.maximum) > 0)
    moving &= ~gone & blocks.take(homes)
    fixed = np.flatnonzero(around(blocks, np.maximum).take(homes) & ~moving & ~gone)

    sites = np.vstack([pattern.sites[fixed], starts[moving], peaks])
    pulls = np.concatenate([pattern.pulls[fixed], pattern.pulls[moving], np.zeros(len(peaks))])
    pinned = np.arange(len(sites)) >= len(sites) - len(peaks)
    loose = np.append(np.ones(moving.sum(), bool), loosened[x // BLOCK, y // BLOCK])
    claims = np.empty(shape, np.int32)
    free = np.append(shifted.take(homes[moving]), np.zeros(len(peaks), bool))[loose]
    _relax(sites, pulls, pinned, len(fixed) + np.flatnonzero(loose), free, room, blocks, claims)
    claimants = np.append(fixed, len(homes) + np.arange(len(sites) - len(fixed)))
    every = np.vstack([pattern.sites, sites[len(fixed) :]])
    return Tiles(pattern, blocks, claims, claimants.astype(np.int32), every)


def _ashore(sites: np.ndarray, room: Room) -> tuple[np.ndarray, np.ndarray]:
    """Each site in the middle of the room that is round it, and which sites there is no room for.

    Each stretch of an edge keeps as many of its cut tiles as their parts would make whole ones.
    """
    shares = np.empty(len(sites))
    _center_in_room(sites, _SPOTS, room, shares)
    cut, surplus = np.flatnonzero((shares > 0) & (shares < 1)), shares == 0
    stretches = _stretches(sites[cut])
    order = np.lexsort((-shares[cut], stretches))
    cut, (_, firsts, own) = cut[order], np.unique(stretches[order], True, True)
    surplus[cut] = np.arange(len(cut)) - firsts[own] + 0.5 > np.bincount(own, shares[cut])[own]
    return sites, surplus


def _stretches(sites: np.ndarray) -> np.ndarray:
    return (sites // _STRETCH).astype(np.int64) @ (2**20, 1)


def _relax(
    sites: np.ndarray,
    pulls: np.ndarray,
    pinned: np.ndarray,
    loose: np.ndarray,
    free: np.ndarray,
    room: Room,
    blocks: np.ndarray,
    claims: np.ndarray,
) -> None:
    """As `lay_tiles` does, for the `loose` sites alone. It fills in the `claims` of some blocks.

    Those that are not `free` to move only pull, and so ease the change into the pattern.
    """
    rounds = int(np.clip(_WORK // len(loose), _FEWEST_ROUNDS, _MOST_ROUNDS)) if len(loose) else 0
    starts, ends = sites[loose], np.subtract(claims.shape, MARGIN + 1)
    low, high = (starts - _FARTHEST_MOVE).clip(MARGIN), np.minimum(starts + _FARTHEST_MOVE, ends)
    sums, stretch = np.empty((len(loose), 4)), np.unique(_stretches(starts), False, True)[1]

    def measure(start: int, stop: int) -> None:
        own = slice(start // WORK_OF_A_SITE, stop // WORK_OF_A_SITE)
        _measure(sites, loose[own], room, blocks, claims, sums[own])

    for done in range(rounds + 1):
        _clear(blocks, claims)
        claim_cells(sites, pulls, pinned, claims)
        if done == rounds:
            return
        in_chunks(measure, len(loose) * WORK_OF_A_SITE)
        left = 1 - done / rounds
        if left > 0.3:
            own = np.flatnonzero(free & (sums[:, 2] > 0))
            sites[loose[own]] = (sums[own, :2] / sums[own, 2:3]).clip(low[own], high[own])
        # Neighbours go halfway to sharing what room they have, as more comes from fixed tiles.
        shares = (np.bincount(stretch, sums[:, 3]) / np.bincount(stretch))[stretch]
        pulled = pulls[loose] + min(0.4, 0.1 + left) * ((shares + AREA) / 2 - sums[:, 3])
        pulls[loose] = pulled.clip(-MOST_PULL, MOST_PULL)


@kernel
def _center_in_room(sites: np.ndarray, spots: np.ndarray, room: Room, shares: np.ndarray) -> None:
    """Find the share of each site's spots that have room. If only some do, move it among them."""
    for site in range(len(sites)):
        count, across, up = 0, 0.0, 0.0
        for spot in range(len(spots)):
            x, y = sites[site, 0] + spots[spot, 0], sites[site, 1] + spots[spot, 1]
            if has_room(room, int(np.rint(x)), int(np.rint(y))):
                count, across, up = count + 1, across + spots[spot, 0], up + spots[spot, 1]
        shares[site] = count / len(spots)
        if 0 < count < len(spots):
            sites[site, 0] += across / count
            sites[site, 1] += up / count


@kernel
def _clear(blocks: np.ndarray, claims: np.ndarray) -> None:
    for across in range(len(blocks)):
        for up in range(blocks.shape[1]):
            if blocks[across, up]:
                for x in range(BLOCK):
                    for y in range(BLOCK):
                        claims[np.uint64(across * BLOCK + x), np.uint64(up * BLOCK + y)] = UNCLAIMED


@kernel
def _measure(
    sites: np.ndarray,
    loose: np.ndarray,
    room: Room,
    blocks: np.ndarray,
    claims: np.ndarray,
    sums: np.ndarray,
) -> None:
    """For each loose site: the x, y and number of its cells that have room, and that room."""
    for at in range(len(loose)):
        site = loose[at]
        left, bottom = int(sites[site, 0]) - MARGIN + 2, int(sites[site, 1]) - MARGIN + 2
        xs = ys = cells = 0
        area = 0.0
        for x in range(left, left + 2 * MARGIN - 2):
            column, own = np.uint64(x), 0.0
            for y in range(bottom, bottom + 2 * MARGIN - 2):
                line = np.uint64(y)
                is_own = (claims[column, line] & SITES) == site and blocks[x >> 3, y >> 3]
                if is_own and has_room(room, x, y):
                    xs, ys, cells, own = xs + x, ys + y, cells + 1, own + room.lines[line]
            area += own * room.columns[column]
        sums[at, 0], sums[at, 1], sums[at, 2], sums[at, 3] = xs, ys, cells, area
