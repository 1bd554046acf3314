"""The loop over columns of pixels: each one's pieces are put in order, and drawn from the front."""

from typing import NamedTuple

import numpy as np
from numpy import float32 as f32

from renderer.passes.scan.lanes import LANES, Lanes, load, real, smallest, store, where, whole
from renderer.passes.scan.pieces import Eye
from renderer.passes.scan.pixels import BLOCK, FAR, Runs, clear, next_open, put
from renderer.passes.scan.towers import tower_fragments, tower_span
from renderer.passes.scan.walls import wall_fragments, wall_span
from stacking.jit import fast_kernel, inlined

BAND = 24
"""Threads take columns in bands this wide."""

_MOST_MOVES = 16
_NEXT = np.uint64(1)
_ZERO, _HALF = f32(0), f32(0.5)


class Look(NamedTuple):
    absorption: f32
    """One dot lets exp(-absorption) of the light through. Zero means that dots are opaque."""
    fade: f32
    faded_to: tuple[f32, f32, f32]
    behind: bool
    """Whether the picture has an earlier pass in it, which stays in front."""


class Picture(NamedTuple):
    """Column by column: premultiplied RGBA, and the id and level of each pixel that is not clear.

    Columns are a whole number of blocks long.
    """

    colors: np.ndarray
    ids: np.ndarray
    levels: np.ndarray
    drawn: np.ndarray
    """For each column, the first block that is drawn on and the one past the last."""


@fast_kernel
def sweep(
    placed: np.ndarray,
    columns: np.ndarray,
    runs: Runs,
    eye: Eye,
    look: Look,
    picture: Picture,
    bands: np.ndarray,
) -> None:
    """Draw the bands that start at some columns."""
    count, (width, height) = len(placed), picture.colors.shape
    blocks = np.empty(height // LANES, BLOCK)
    closed_from, links = np.empty(len(blocks), f32), np.empty(len(blocks) + 1, np.uint32)
    in_band, in_column = np.empty(count + 1, np.uint32), np.empty(count + 1, np.uint32)
    firsts, lasts = np.empty(count + 1, np.int32), np.empty(count + 1, np.int32)
    nearest, spans = np.empty(count + 1, f32), np.empty((count + 1, 2), np.int32)
    order, slots = np.empty(count, np.uint32), np.empty(count + 2, np.uint32)
    for band in bands:
        band_end, members = min(band + BAND, width), np.uint64(0)
        for at in range(count):
            in_band[members], firsts[members], lasts[members] = at, columns[0, at], columns[1, at]
            members += np.uint64((columns[0, at] < band_end) & (columns[1, at] >= band))
        for column in range(band, band_end):
            x, present = f32(column) + _HALF, np.uint64(0)
            for at in range(members):
                in_column[present] = in_band[at]
                present += np.uint64((firsts[at] <= column) & (column <= lasts[at]))
            shown, first, stop = _slices(
                placed, in_column, int(present), x, eye, height, nearest, spans
            )
            if not look.behind:
                _wipe(picture, column)
            if not shown:
                continue

            colors = picture.colors[column]
            for block in range(first, stop):
                clear(blocks[block])
                hidden = look.behind and smallest(load(colors, block * LANES)) >> 24 == 255
                closed_from[block], links[block] = FAR, block + hidden
            links[stop] = stop
            slack = _put_in_order(nearest, shown, order, slots)
            if look.absorption > 0:
                _finish_order(nearest, shown, order)
            for rank in range(shown):
                at = order[rank]
                block, passed = next_open(links, spans[at, 0]), nearest[at] - slack
                while block < spans[at, 1]:
                    here = np.uint64(block)
                    if closed_from[here] <= passed:
                        links[here] = block + 1
                    else:
                        piece, y = placed[in_column[at]], f32(block * LANES) + _HALF
                        if piece.is_wall:
                            new = wall_fragments(piece, x, y, eye)
                        else:
                            new = tower_fragments(piece, x, y, eye)
                        closed_from[here] = put(blocks[here], piece, new, runs, look.absorption)
                    block = next_open(links, block + 1)
            _lay_down(blocks, first, stop, look, picture, column)


@inlined
def _slices(
    placed: np.ndarray,
    pieces: np.ndarray,
    count: int,
    x: f32,
    eye: Eye,
    height: int,
    nearest: np.ndarray,
    spans: np.ndarray,
) -> tuple[int, int, int]:
    """Keep the `pieces` that touch a column, with their least distances and spans of blocks.

    The result is their number, and the span of them all.
    """
    shown, least, most = np.uint64(0), np.int32(height), np.int32(0)
    for at in range(count):
        piece = placed[pieces[at]]
        near, top, bottom = wall_span(piece, x, eye) if piece.is_wall else tower_span(piece, x)
        first = np.int32(min(max(top + _HALF, _ZERO), f32(height)))
        stop = np.int32(min(max(bottom + _HALF, _ZERO), f32(height)))
        pieces[shown], nearest[shown] = pieces[at], near
        spans[shown, 0], spans[shown, 1] = first // LANES, (stop + LANES - 1) // LANES
        touches = first < stop
        least, most = min(least, first) if touches else least, max(most, stop) if touches else most
        shown += np.uint64(touches)
    return np.int64(shown).item(), int(least // LANES), int((most + LANES - 1) // LANES)


@inlined
def _put_in_order(nearest: np.ndarray, count: int, order: np.ndarray, slots: np.ndarray) -> f32:
    """A counting sort. None comes before another that is nearer by more than the result."""
    low = high = nearest[0]
    for at in range(count):
        low, high = min(low, nearest[at]), max(high, nearest[at])
    per_length = (f32(count) - _HALF) / (high - low) if high > low else _ZERO
    for slot in range(count + 2):
        slots[slot] = 0
    for at in range(count):
        slots[np.uint64(np.int32((nearest[at] - low) * per_length)) + _NEXT] += 1
    total = np.uint32(0)
    for slot in range(count + 1):
        slots[slot] = total = np.uint32(total + slots[slot])
    for at in range(count):
        own = np.uint64(np.int32((nearest[at] - low) * per_length))
        order[slots[own]] = at
        slots[own] += 1
    return (high - low) / (f32(count) - _HALF)


@inlined
def _finish_order(nearest: np.ndarray, count: int, order: np.ndarray) -> None:
    """Translucent layers that changed places from column to column would show as streaks."""
    for rank in range(1, count):
        moving, at = order[rank], rank
        while at > max(rank - _MOST_MOVES, 0) and nearest[order[at - 1]] > nearest[moving]:
            order[at] = order[at - 1]
            at -= 1
        order[at] = moving


@inlined
def _wipe(picture: Picture, column: int) -> None:
    colors, drawn = picture.colors, picture.drawn
    for row in range(drawn[column, 0] * LANES, drawn[column, 1] * LANES):
        colors[column, np.uint64(row)] = 0
    drawn[column, 0], drawn[column, 1] = colors.shape[1], 0


@inlined
def _lay_down(
    blocks: np.ndarray, first: int, stop: int, look: Look, picture: Picture, column: int
) -> None:
    """Put a finished column under whatever the picture has there."""
    colors, ids, levels = picture.colors[column], picture.ids[column], picture.levels[column]
    drawn, (red, green, blue) = picture.drawn, look.faded_to
    drawn[column, 0], drawn[column, 1] = min(drawn[column, 0], first), max(drawn[column, 1], stop)
    for number in range(first, stop):
        block, start = blocks[number], number * LANES
        front, veil = load(colors, start), load(block.veil, 0)
        through = where(load(block.depth, 0) < FAR, 1 - veil, 0)
        room, alpha = real(255 - (front >> 24)), veil + through
        kept, faded = room * (1 - look.fade), room * look.fade * alpha
        added = (
            _channel(block.veil_red, block.red, through, kept, faded * red)
            | _channel(block.veil_green, block.green, through, kept, faded * green) << 8
            | _channel(block.veil_blue, block.blue, through, kept, faded * blue) << 16
            | whole(room * alpha + 0.5) << 24
        )
        store(colors, start, front + added)
        store(ids, start, where(front == 0, load(block.id, 0), load(ids, start)))
        store(levels, start, where(front == 0, load(block.level, 0), load(levels, start)))


@inlined
def _channel(
    veil: np.ndarray, solid: np.ndarray, through: Lanes, kept: Lanes, faded: Lanes
) -> Lanes:
    return whole(kept * (load(veil, 0) + through * load(solid, 0)) + faded + 0.5)
