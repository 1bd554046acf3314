"""From a table of cells to its stacks: what each tile holds, and where its tower stands."""

from typing import NamedTuple

import numpy as np

from stacking.algorithms.dots.centers import FARTHEST, NEAREST
from stacking.algorithms.dots.paving.features import Room, peaks_in
from stacking.algorithms.dots.paving.mending import Tiles, mended
from stacking.algorithms.dots.paving.pattern import PERIOD
from stacking.algorithms.dots.paving.table import BLOCK, CellTable, Summary, block_columns
from stacking.algorithms.dots.peaks import CORE
from stacking.algorithms.dots.rows import label_rows
from stacking.algorithms.dots.tiles import MARGIN, SITES, UNCLAIMED
from stacking.jit import in_chunks, kernel

FEWEST_OCCUPIED = 4000
"""Fewer cells are quick to stack in any way, and may be ties that should stand on their values."""
_FARTHEST, _NEAREST = FARTHEST * BLOCK, NEAREST * BLOCK


class Paved(NamedTuple):
    """The `centers` (in cells from the middle one) and `counts` of the stacks, tallest first."""

    centers: np.ndarray
    counts: np.ndarray
    tile_of_slot: np.ndarray
    stack_of_tile: np.ndarray

    def labelled(self, slots: np.ndarray) -> np.ndarray:
        """The stack of each of some occupied slots, or of -1. This uses up `slots`."""
        return label_rows(label_rows(slots, self.tile_of_slot), self.stack_of_tile)


def pave(table: CellTable) -> Paved | None:
    """None if the cells are few, or their values are rounded or in bands."""
    weights = table.weights()
    summary = Summary.of(weights)
    room = Room.of(weights, summary) if summary.occupied.sum() > FEWEST_OCCUPIED else None
    if room is None:
        return None
    peaks = np.column_stack(np.divmod(peaks_in(weights, summary, room), weights.shape[1]))
    tiles = mended(weights.shape, summary, room, peaks)
    totals, centers, reaches = _gathered(weights, summary, tiles, peaks)
    into = np.arange(len(totals), dtype=np.int32)
    width, height = summary.blocks.shape
    _join(centers, totals, reaches, len(totals) - len(peaks), width, height, into)

    tile_of_slot, counts = tiles.claims.ravel(), np.zeros(len(totals), np.int64)
    if weights is table.units:
        np.add.at(counts, into, totals)
    else:
        _add_units(table.units.ravel(), tile_of_slot, into, counts)
    used = np.flatnonzero(counts)
    order = used[tallest_first(counts[used])]
    numbers = np.full(len(counts), -1, np.int32)
    numbers[order] = np.arange(len(order))
    return Paved(centers.take(order, 0) - table.middle, counts[order], tile_of_slot, numbers[into])


def tallest_first(counts: np.ndarray) -> np.ndarray:
    """A stable order. Where it can, it sorts keys that are all different, which is far quicker."""
    if counts.dtype.kind != "i" or counts.max(initial=0) >= 2**31:
        return np.argsort(-counts, kind="stable")
    return np.sort((-counts << 32) + np.arange(len(counts))) & 0xFFFFFFFF


def _gathered(
    weights: np.ndarray, summary: Summary, tiles: Tiles, peaks: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each tile's weight and centre, and how far from that its cells reach at most.

    The claim on each occupied cell is replaced by the number of its tile.
    """

    def gather(start: int, stop: int) -> np.ndarray:
        own, sums = block_columns(weights, start, stop), np.zeros((len(tiles.sites), 4), np.int64)
        _gather(weights, summary.occupied, tiles, own.start, own.stop, sums)
        return sums

    sums, *others = in_chunks(gather, weights.size)
    for other in others:
        sums += other
    totals = sums[:, 0].copy()
    if len(peaks):  # A peak stands at the mean of its core.
        cores = peaks[:, None] + CORE
        held = weights[cores[..., 0], cores[..., 1]].astype(np.int64)
        sums[-len(peaks) :, 0] = held.sum(axis=1)
        sums[-len(peaks) :, 1:3] = (cores * held[..., None]).sum(axis=1)
    centers, reaches = np.zeros((len(sums), 2)), np.zeros(len(sums))
    in_chunks(
        lambda a, b: _center(weights, tiles, totals, sums, a // 16, b // 16, centers, reaches),
        16 * len(sums),
    )
    return totals, centers, reaches


@kernel
def _gather(
    weights: np.ndarray, occupied: np.ndarray, tiles: Tiles, start: int, stop: int, sums: np.ndarray
) -> None:
    """Add up the weight, its moments and the occupied cells of each tile, in columns of blocks."""
    pattern, claims = tiles.pattern, tiles.claims
    for across in range(start, stop):
        left, first_x = across * BLOCK, across * BLOCK % PERIOD
        for up in range(occupied.shape[1]):
            if not occupied[across, up]:
                continue
            bottom, first_y = up * BLOCK, up * BLOCK % PERIOD
            square_x, square_y = np.uint64(left // PERIOD), np.uint64(bottom // PERIOD)
            is_mended = tiles.mended[across, up]
            for i in range(BLOCK):
                x = np.uint64(left + i)
                for j in range(BLOCK):
                    y = np.uint64(bottom + j)
                    weight = np.int64(weights[x, y])
                    if not weight:
                        continue
                    if is_mended and claims[x, y] != UNCLAIMED:
                        tile = tiles.claimants[np.uint64(claims[x, y] & SITES)]
                    else:
                        local = pattern.tiles[np.uint64(first_x + i), np.uint64(first_y + j)]
                        tile = pattern.numbers[square_x, square_y, local]
                    claims[x, y], own = tile, np.uint64(tile)
                    sums[own, 0] += weight
                    sums[own, 1] += weight * (left + i)
                    sums[own, 2] += weight * (bottom + j)
                    sums[own, 3] += 1


@kernel
def _add_units(units: np.ndarray, tiles: np.ndarray, into: np.ndarray, counts: np.ndarray) -> None:
    for slot in range(len(units)):
        if units[slot]:
            counts[into[tiles[slot]]] += units[slot]


@kernel
def _center(
    weights: np.ndarray,
    tiles: Tiles,
    totals: np.ndarray,
    sums: np.ndarray,
    start: int,
    stop: int,
    centers: np.ndarray,
    reaches: np.ndarray,
) -> None:
    """Stand each of some tiles at its mean, or as near as leaves all its cells in reach."""
    plain = len(tiles.pattern.sites)
    for tile in range(start, stop):
        if not totals[tile]:
            continue
        # Rounded to far less than a cell, so that a stack of one cell stands exactly on it.
        x = np.rint(sums[tile, 1] / sums[tile, 0] * 1024) / 1024
        y = np.rint(sums[tile, 2] / sums[tile, 0] * 1024) / 1024
        site_x, site_y = tiles.sites[tile, 0], tiles.sites[tile, 1]
        reach = 0.0
        if sums[tile, 3] > 1:
            off = np.sqrt((x - site_x) ** 2 + (y - site_y) ** 2)
            reach = tiles.pattern.radii[tile] + off if tile < plain else np.inf
            if reach > _FARTHEST or tiles.mended[int(site_x) // BLOCK, int(site_y) // BLOCK]:
                reach = _reach(weights, tiles.claims, tile, site_x, site_y, x, y)
            while reach > _FARTHEST:  # Every cell is in reach of the site itself.
                x, y = x + 0.2 * (site_x - x), y + 0.2 * (site_y - y)
                reach = _reach(weights, tiles.claims, tile, site_x, site_y, x, y)
        centers[tile, 0], centers[tile, 1], reaches[tile] = x, y, reach


@kernel
def _reach(
    weights: np.ndarray,
    tiles: np.ndarray,
    tile: int,
    site_x: float,
    site_y: float,
    x: float,
    y: float,
) -> float:
    """The distance from (x, y) to the farthest occupied cell of a tile."""
    left, bottom, most = int(site_x) - MARGIN + 1, int(site_y) - MARGIN + 1, 0.0
    for i in range(left, left + 2 * MARGIN):
        low, high = bottom + 2 * MARGIN, -1
        for j in range(bottom, bottom + 2 * MARGIN):
            column, line = np.uint64(i), np.uint64(j)
            if (tiles[column, line] == tile) & (weights[column, line] > 0):
                low, high = min(low, j), j
        if high >= 0:
            most = max(most, (i - x) ** 2 + max(y - low, high - y) ** 2)
    return float(np.sqrt(most))


@kernel
def _join(
    centers: np.ndarray,
    totals: np.ndarray,
    reaches: np.ndarray,
    first_peak: int,
    width: int,
    height: int,
    into: np.ndarray,
) -> None:
    """Where a boundary has parted a few close rows, the two stacks become one.

    Each must be the other's nearest. Two peaks stay apart, and one peak stays where it is.
    """
    heads, following = np.full(width * height, -1, np.int32), np.empty(len(totals), np.int32)
    nearest, least = into.copy(), np.full(len(totals), _NEAREST**2)
    for tile in range(len(totals)):
        if not totals[tile]:
            continue
        x, y = centers[tile, 0], centers[tile, 1]
        for across in range(int(x - _NEAREST) // BLOCK, int(x + _NEAREST) // BLOCK + 1):
            for up in range(int(y - _NEAREST) // BLOCK, int(y + _NEAREST) // BLOCK + 1):
                other = heads[across * height + up]
                while other >= 0:
                    square = (centers[other, 0] - x) ** 2 + (centers[other, 1] - y) ** 2
                    if square < least[tile]:
                        nearest[tile], least[tile] = other, square
                    if square < least[other]:
                        nearest[other], least[other] = tile, square
                    other = following[other]
        home = int(x) // BLOCK * height + int(y) // BLOCK
        following[tile], heads[home] = heads[home], tile
    for tile in range(min(first_peak, len(totals))):
        other = nearest[tile]
        if other > tile and nearest[other] == tile:
            share = 0.0 if other >= first_peak else totals[tile] / (totals[tile] + totals[other])
            apart = np.sqrt(least[tile])
            reach = max(reaches[other] + share * apart, reaches[tile] + (1 - share) * apart)
            if reach <= _FARTHEST:
                for axis in range(2):
                    centers[other, axis] += share * (centers[tile, axis] - centers[other, axis])
                into[tile] = other
