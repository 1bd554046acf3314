"""One column of pixels while it is drawn, in *blocks* of as many rows as there are lanes.

A pixel has the nearest fragment that fills it, which is *solid*, and over that a *veil* of those
that only partly do: smoothed edges, and translucent dots.
"""

from typing import NamedTuple

import numpy as np

from renderer.passes.scan.column import Hit
from renderer.passes.scan.lanes import (
    LANES,
    Lanes,
    floor,
    greatest,
    least,
    load,
    most,
    smallest,
    store,
    where,
    whole,
)
from renderer.passes.scan.pieces import Record, record_type
from shaders.styling import CUT_COLOR
from stacking.jit import inlined

FAR = 1e30
LEAST_COVER = 0.02
_OPAQUE = 0.99

BLOCK = record_type(
    LANES,
    f4="ahead depth red green blue veil_depth veil_red veil_green veil_blue veil",
    u4="id level",
)
"""`ahead` is how far across the floor the solid fragment is. No piece beyond that can show."""

Runs = tuple[np.ndarray, np.ndarray]
"""The first level of each run, and its colour from 0 to 1."""


class Fragments(NamedTuple):
    """What one piece gives one block."""

    hit: Hit
    cover: Lanes
    ahead: Lanes
    depth: Lanes
    is_cut: Lanes
    light: Lanes
    """The colour is multiplied by the crowd's `light` and by its `own`, and `white` is added."""
    own: Lanes
    white: Lanes


@inlined
def clear(block: Record) -> None:
    for far in (block.ahead, block.depth, block.veil_depth):
        store(far, 0, FAR)
    for color in (block.red, block.green, block.blue):
        store(color, 0, 0)
    for veil in (block.veil_red, block.veil_green, block.veil_blue, block.veil):
        store(veil, 0, 0)
    store(block.id, 0, 0)


@inlined
def next_open(links: np.ndarray, block: int) -> int:
    """The first open block from one on. A closed one links to a later one, an open to itself."""
    at = np.uint32(block)
    while links[at] != at:
        links[at] = links[links[at]]
        at = links[at]
    return int(at)


@inlined
def put(block: Record, piece: Record, new: Fragments, runs: Runs, absorption: np.float32) -> float:
    """Add a piece's fragments. The result is how far ahead a piece must be to show here no more.

    One dot lets exp(-`absorption`) of the light through, except that zero means none at all.
    """
    cover, depth = new.cover, new.depth
    old_depth, veil_depth = load(block.depth, 0), load(block.veil_depth, 0)
    shows = (cover >= LEAST_COVER) & (depth < old_depth)
    if absorption > 0:
        cover = cover * _opacity(piece, new.hit, absorption)
    fills = shows & (cover >= 1)
    edges = shows & ~fills
    # A fragment goes over the whole veil, or else under it.
    over, old_veil = shows & (depth < veil_depth), load(block.veil, 0)
    kept = where(over, 1 - cover, 1)
    share = where(edges, where(over, cover, cover * (1 - old_veil)), 0)
    veil = old_veil * kept + share

    level = least(whole(least(new.hit.steps, 2e9)) + piece.first, piece.last)
    level = where(new.hit.height >= piece.top, piece.last, level)
    old_id = load(block.id, 0)
    names = shows & ((old_id == 0) | ((over | (old_veil < 0.5 * cover)) & (new.cover >= 0.5)))
    store(block.id, 0, where(names, piece.id, old_id))
    store(block.level, 0, where(names, level, load(block.level, 0)))

    red, green, blue = _colors(piece, level, new.is_cut, runs)
    # No channel clips, so the hue is kept.
    light = least(new.light, 1 / most(most(red, green), most(blue, 1e-3))) * new.own
    _mix(block.red, block.veil_red, red * light + new.white, fills, kept, share)
    _mix(block.green, block.veil_green, green * light + new.white, fills, kept, share)
    _mix(block.blue, block.veil_blue, blue * light + new.white, fills, kept, share)

    store(block.veil, 0, veil)
    store(block.depth, 0, where(fills, depth, old_depth))
    store(block.veil_depth, 0, where(over, where(fills, FAR, depth), veil_depth))
    ahead = load(block.ahead, 0)
    ahead = where(fills | (shows & (veil >= _OPAQUE)), least(ahead, new.ahead), ahead)
    store(block.ahead, 0, ahead)
    return greatest(ahead)


@inlined
def _mix(
    solid: np.ndarray, veil: np.ndarray, channel: Lanes, fills: Lanes, kept: Lanes, share: Lanes
) -> None:
    store(solid, 0, where(fills, channel, load(solid, 0)))
    store(veil, 0, load(veil, 0) * kept + share * channel)


@inlined
def _colors(piece: Record, level: Lanes, is_cut: Lanes, runs: Runs) -> tuple[Lanes, Lanes, Lanes]:
    firsts, colors = runs
    run, count = np.uint64(piece.first_run), np.uint64(piece.stop_run - piece.first_run)
    mixed = count > 1
    while count > 1:
        half = count >> np.uint64(1)
        run += half * np.uint64(firsts[run + half] <= smallest(level))
        count -= half
    red = where(is_cut, CUT_COLOR[0], colors[run, 0])
    green = where(is_cut, CUT_COLOR[1], colors[run, 1])
    blue = where(is_cut, CUT_COLOR[2], colors[run, 2])
    run += np.uint64(1)
    while mixed and run < piece.stop_run and firsts[run] <= greatest(level):
        own = (level >= firsts[run]) & ~is_cut
        red, green = where(own, colors[run, 0], red), where(own, colors[run, 1], green)
        blue = where(own, colors[run, 2], blue)
        run += np.uint64(1)
    return red, green, blue


@inlined
def _opacity(piece: Record, hit: Hit, absorption: np.float32) -> Lanes:
    """That of all the dots of one stack that each ray goes through. It is never quite 1."""
    chord = 2 * hit.inside * piece.sin / max(piece.cos, 1e-6)
    passed = floor(least(hit.height, chord) * (1 / piece.pitch) + 1e-3)
    layers = 1 + passed * min(0.5 * piece.pitch, 1)
    # The 16th root of the exponential, by its series.
    x = least(layers * (absorption / 16), 1)
    through = 1 / (1 + x * (1 + x * (0.5 + x * (1 / 6))))
    for _ in range(4):
        through = through * through
    return least(1 - through, 0.9999)
