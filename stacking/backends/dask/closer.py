"""Stacking afresh what a camera has zoomed in on, as `engine.building.closer` does in memory.

One pass finds the range of the rows in the sight's box, and of those on each side of it whose
stacks it cuts. Another counts each of these *groups* in cells of its own. Both read only the
partitions that have rows in the stacks near the box.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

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
from stacking.backends.dask.partition import GROUPS, Closer, Floor, Partition, Plan, positions_in
from stacking.backends.dask.partitions import Partitions, folded, results
from stacking.backends.dask.tally import EntryCounts, EntryMembership, Tally, tally_again
from stacking.engine.backend import RowStacks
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
    """The stacks near a box, which of them stand in it, and the partitions with their rows."""

    floor: Floor
    stacks: np.ndarray
    standing: np.ndarray
    partitions: Sequence[int]
    found: Found


def nearby(
    partitions: Partitions,
    plan: Plan,
    counted: Tally,
    whole: EntryMembership,
    feet: np.ndarray,
    floor: Floor,
    sight: Sight,
) -> Nearby:
    subject, keys, axes = whole.subject, whole.entries.keys, len(floor.lows)
    box, feet = np.array(floor.box), feet[:, :axes]
    standing = np.asarray(((feet >= box[:axes]) & (feet <= box[2 : 2 + axes])).all(axis=1))
    near, cells = standing | floor.has_insets, plan.lattices[subject]
    slack = np.zeros(2) if isinstance(cells, np.ndarray) else cells.sides
    places, touched = middles(cells, keys // plan.color_count), np.ones(len(keys), bool)
    for axis, (low, high) in enumerate(floor.ends):
        touched &= (places[axis] >= low - slack[axis]) & (places[axis] <= high + slack[axis])
    near[whole.labels[touched]] = True

    stacks, own = np.flatnonzero(near), near[whole.labels]
    keys, labels = keys[own], (np.cumsum(near) - 1)[whole.labels[own]]
    numbers = counted.partitions_with(subject, keys)
    found = Found(0, 0, np.empty(0, complex), np.full((len(stacks), GROUPS, 4), np.inf))
    if numbers:
        work = partial(_of_part, plan, subject, keys, labels, len(stacks), floor, sight)
        tasks = partitions.tasks(work, plan.columns)
        found = results([folded([tasks[at] for at in numbers], _merged)], watch=True)[0]
    return Nearby(floor, stacks, standing[stacks], numbers, found)


def stacked_closer(
    partitions: Partitions,
    plan: Plan,
    counted: Tally,
    whole: RowStacks,
    near: Nearby,
    requests: tuple[Request, Request],
    separate: bool,
) -> tuple[RowStacks, Plan, Tally]:
    """The stacks for a coarse and a fine request, with the plan and tally of their entries."""
    old, (coarse, fine), colors = whole.membership, requests, plan.color_count
    assert isinstance(old, EntryMembership)
    cut = near.standing | np.isfinite(near.found.corners[:, 0, 0])
    split = np.zeros(len(whole.counts), bool)
    split[near.stacks[cut]] = True
    stays = ~split[old.labels]
    groups = _groups(near.found, cut, requests, cell_count(plan.lattices[old.subject]), colors)
    plan = replace(plan, closer=Closer(old.entries.keys[~stays], near.floor, groups))
    fresh, parts = tally_again(partitions, plan, counted, near.partitions, old.subject)

    kept = np.flatnonzero(~split)
    centers, counts, method = [whole.centers[kept]], [whole.counts[kept]], whole.method
    labels = [(np.cumsum(~split) - 1)[old.labels[stays]]]
    entries = [EntryCounts(*(each[stays] for each in old.entries))]
    for group, (cells, first) in groups.items():
        start, stop = np.searchsorted(
            fresh.keys, np.array([first, first + cell_count(cells)]) * colors
        )
        own = EntryCounts(*(each[start:stop] for each in fresh))
        numbers, rows = own.keys // colors - first, int(own.rows.sum())
        stacks = stacks_of(coarse if group else fine, cells, numbers, own.units, rows, plan.shift)
        if group == 0:
            stacks, method = separated(stacks, fine) if separate else stacks, stacks.method
        labels.append(stacks.labels + sum(map(len, counts)))
        centers.append(stacks.centers)
        counts.append(stacks.counts)
        entries.append(own)

    every = EntryCounts(*map(np.concatenate, zip(*entries, strict=True)))
    totals = np.concatenate(counts)
    order = np.argsort(-totals, kind="stable")
    numbered = np.argsort(order).astype(np.int32)[np.concatenate(labels)]
    membership = EntryMembership.of(old.subject, every, numbered, totals[order], plan.shift)
    found = RowStacks(np.concatenate(centers)[order], totals[order], numbered, method, membership)
    return found, plan, Tally({old.subject: every}, counted.rows, parts)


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


def _of_part(
    plan: Plan,
    subject: Hashable,
    keys: np.ndarray,
    labels: np.ndarray,
    count: int,
    floor: Floor,
    sight: Sight,
    frame: pd.DataFrame,
    _: int,
) -> Found:
    part = Partition(frame, plan)
    rows, entries = positions_in(keys, part.keys(subject))
    columns = [column[rows] for column in part.columns(subject)]
    drawn = part.as_drawn(columns, floor)
    groups = floor.groups_of(drawn)
    slots, corners = labels[entries] * GROUPS + groups, np.full((4, count * GROUPS), np.inf)
    x, y = (columns[axis].astype(float, copy=False) for axis in (0, -1))
    for least, values in zip(corners, (x, y, -x, -y), strict=True):
        np.minimum.at(least, slots, values)
    inner = np.flatnonzero(groups == 0)
    seen = int(sight.sees(floor.shares([each[inner] for each in drawn]).T).sum())
    points = np.unique(as_points([x[inner], y[inner]])) if len(inner) <= MOST_POINTS else None
    return Found(len(inner), seen, points, corners.T.reshape(count, GROUPS, 4))


def _merged(*parts: Found) -> Found:
    boxed, points = sum(part.boxed for part in parts), None
    if boxed <= MOST_POINTS:
        points = np.unique(np.concatenate([p.points for p in parts if p.points is not None]))
    corners = np.min([part.corners for part in parts], axis=0)
    return Found(boxed, sum(part.seen for part in parts), points, corners)
