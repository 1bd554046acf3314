"""Stacking afresh what a camera has zoomed in on, as `engine.building.closer` does in memory.

One pass finds the range of the rows in the sight's box, and of those on each side of it whose
stacks it cuts. Another counts each of these *groups* in cells of its own. Both are over the
rows that were gathered from the stacks near the box.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from stacking.backends.dask.cells import (
    MOST_POINTS,
    Cells,
    as_points,
    cell_count,
    is_of_points,
    lattice_over,
    middles,
    stacks_of,
)
from stacking.backends.dask.entries import EntryCounts, positions_in
from stacking.backends.dask.gathering import Gathered
from stacking.backends.dask.groups import GROUPS, Closer, Floor, KeyedRows, corners_of
from stacking.backends.dask.partition import Plan
from stacking.backends.dask.partitions import folded, results
from stacking.backends.dask.tally import EntryMembership, Tally, tally_again
from stacking.engine.backend import RowStacks
from stacking.engine.building.sighting import count_seen
from stacking.engine.building.towers import separated
from stacking.engine.request import Request
from stacking.errors import DataError
from stacking.scene.sight import Sight


@dataclass(frozen=True, eq=False)
class Found:
    """How many rows are in the box and in view, and the distinct points of the former, if few.

    `corners` (stack x group x 4) has the least x and y of some rows, and minus the greatest.
    """

    boxed: int
    seen: int
    points: np.ndarray | None
    corners: np.ndarray


@dataclass(frozen=True, eq=False)
class Nearby:
    """The stacks near a box, which of them stand in it, and their entries, with a label each."""

    floor: Floor
    stacks: np.ndarray
    standing: np.ndarray
    entries: EntryCounts
    labels: np.ndarray


def nearby(plan: Plan, whole: EntryMembership, feet: np.ndarray, floor: Floor) -> Nearby:
    keys, axes = whole.entries.keys, len(floor.lows)
    box, feet = np.array(floor.box), feet[:, :axes]
    standing = np.asarray(((feet >= box[:axes]) & (feet <= box[2 : 2 + axes])).all(axis=1))
    near, cells = standing | floor.has_insets, plan.lattices[whole.subject]
    slack = np.zeros(2) if isinstance(cells, np.ndarray) else cells.sides
    places, touched = middles(cells, keys // plan.color_count), np.ones(len(keys), bool)
    for axis, (low, high) in enumerate(floor.ends):
        touched &= (places[axis] >= low - slack[axis]) & (places[axis] <= high + slack[axis])
    near[whole.labels[touched]] = True

    stacks, own = np.flatnonzero(near), near[whole.labels]
    labels = (np.cumsum(near, dtype=np.int32) - 1)[whole.labels[own]]
    return Nearby(floor, stacks, standing[stacks], whole.entries.taken(own), labels)


def found_in(rows: Gathered, near: Nearby, sight: Sight) -> Found:
    count = len(near.stacks)
    if not rows.pieces:
        return Found(0, 0, np.empty(0, complex), np.full((count, GROUPS, 4), np.inf))
    work = partial(_of_piece, near.entries.keys, near.labels, count, near.floor, sight)
    return results([folded(rows.tasks(work), _merged)], watch=True)[0]


def stacked_closer(
    plan: Plan,
    gathered: Gathered,
    whole: RowStacks,
    near: Nearby,
    found: Found,
    requests: tuple[Request, Request],
    separate: bool,
) -> tuple[RowStacks, Plan, Tally]:
    """The stacks for a coarse and a fine request, with the plan and tally of their entries."""
    old, (coarse, fine), colors = whole.membership, requests, plan.color_count
    assert isinstance(old, EntryMembership)
    cut = near.standing | np.isfinite(found.corners[:, 0, 0])
    split = np.zeros(len(whole.counts), bool)
    split[near.stacks[cut]] = True
    stays = ~split[old.labels]
    groups = _groups(found, cut, requests, cell_count(plan.lattices[old.subject]), colors)
    closer, counted = Closer(old.entries.keys[~stays], near.floor, groups, colors), gathered.counted
    fresh, parts = tally_again(counted, old.subject, closer, gathered.pieces)

    kept = np.flatnonzero(~split)
    centers, counts, method = [whole.centers[kept]], [whole.counts[kept]], whole.method
    labels = [(np.cumsum(~split) - 1)[old.labels[stays]]]
    entries = [old.entries.taken(stays)]
    for group, (cells, first) in groups.items():
        start, stop = np.searchsorted(
            fresh.keys, np.array([first, first + cell_count(cells)]) * colors
        )
        own = fresh.taken(slice(start, stop))
        numbers, rows = own.keys // colors - first, int(own.rows.sum())
        stacks = stacks_of(coarse if group else fine, cells, numbers, own.units, rows, plan.shift)
        if group == 0:
            stacks, method = separated(stacks, fine) if separate else stacks, stacks.method
        labels.append(stacks.labels + sum(map(len, counts)))
        centers.append(stacks.centers)
        counts.append(stacks.counts)
        entries.append(own)

    every = EntryCounts.joined(entries)
    totals = np.concatenate(counts)
    order = np.argsort(-totals, kind="stable")
    numbered = np.argsort(order).astype(np.int32)[np.concatenate(labels)]
    membership = EntryMembership.of(old.subject, every, numbered, totals[order], plan.shift)
    merged = RowStacks(np.concatenate(centers)[order], totals[order], numbered, method, membership)
    return merged, replace(plan, closer=closer), Tally({old.subject: every}, counted.rows, parts)


def _groups(
    found: Found, cut: np.ndarray, requests: tuple[Request, Request], first: int, colors: int
) -> dict[int, tuple[Cells, int]]:
    """The cells of each group that has rows, and the number of the first of them."""
    groups: dict[int, tuple[Cells, int]] = {}
    for group, corners in enumerate(found.corners[cut].min(axis=0, initial=np.inf)):
        request = requests[group == 0]
        if np.isfinite(corners[0]):
            used = np.arange(2) < len(request.columns)
            low, high = (np.where(used, end + 0.0, 0.0) for end in (corners[:2], -corners[2:]))
            points = found.points if is_of_points(request) else None
            cells = lattice_over(request, low, high) if points is None else points
            groups[group], first = (cells, first), first + cell_count(cells)
    if first * colors >= 2**63:
        raise DataError("This view is too close for a Dask table.")
    return groups


def _of_piece(
    keys: np.ndarray, labels: np.ndarray, count: int, floor: Floor, sight: Sight, rows: KeyedRows
) -> Found:
    entries = positions_in(keys, rows.keys)
    groups = floor.groups_of(rows.drawn, entries >= 0)
    slots = (labels * GROUPS)[entries] + groups
    slots[entries < 0] = -1
    corners, drawn = corners_of(rows.columns, slots, count * GROUPS), rows.drawn[: len(floor.lows)]
    inner = groups == 0
    boxed = int(np.count_nonzero(inner))
    seen = count_seen(drawn, list(zip(floor.lows, floor.spans, strict=True)), inner, sight)
    points = None
    if boxed <= MOST_POINTS:
        points = np.unique(as_points([column[inner] for column in rows.columns]))
    return Found(boxed, seen, points, corners.reshape(count, GROUPS, 4))


def _merged(*parts: Found) -> Found:
    boxed, points = sum(part.boxed for part in parts), None
    if boxed <= MOST_POINTS:
        points = np.unique(np.concatenate([p.points for p in parts if p.points is not None]))
    corners = np.min([part.corners for part in parts], axis=0)
    return Found(boxed, sum(part.seen for part in parts), points, corners)
