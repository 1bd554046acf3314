"""Stacking afresh, with finer dots, the rows that a camera has zoomed in on.

No row is left out. Those outside the sight's box stay in the stacks of the whole plot. A stack that
the box cuts through is split, and its outer rows are stacked apart on each side of the box, so that
nothing stands in view for rows that are not there.

        +--------+-----+--------+
        |        |above|        |
        |  left  | box | right  |
        |        |below|        |
        +--------+-----+--------+
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from stacking.algorithms.dots import Stacks
from stacking.algorithms.dots.methods import pave_some
from stacking.algorithms.dots.paving import tallest_first
from stacking.algorithms.dots.rows import label_rows
from stacking.deferred import later
from stacking.engine.backend import RowStacks
from stacking.engine.building.sighting import rows_in_box
from stacking.engine.building.towers import Ruler, separated
from stacking.engine.request import Request
from stacking.engine.source import Source
from stacking.jit import in_chunks, kernel
from stacking.scene.counting import as_input
from stacking.scene.items import ROWS, Items
from stacking.scene.marks import Box
from stacking.scene.membership import Membership
from stacking.scene.sight import Sight

_MANY_ROWS, _MUCH_OF_THE_TABLE = 500_000, 0.15
"""With more rows in the box than both of these, they are read in place and not copied."""

Part = tuple[np.ndarray | None, Stacks]
"""Some items, and their stacks. With None, the stacks have a label or -1 for every item."""


def stacked_closer(
    source: Source,
    sight: Sight,
    whole: RowStacks,
    feet: np.ndarray,
    floor: Sequence[Ruler],
    requests: tuple[Request, Request],
) -> RowStacks:
    """The `whole` plot's stacks, which stand at `feet`, with those in sight stacked again.

    The `requests` are for the whole plot's dots, and for the finer ones.
    """
    boxed = source.step(rows_in_box, floor, sight.box)
    given = whole, feet, *requests, floor, sight.box, boxed, source.spec.separate
    return source.backend.refined(requests[1], lambda: source.step(_merged, *given))


def _shares(floor: Sequence[Ruler], rows: np.ndarray) -> np.ndarray:
    """The places (N x 1 or N x 2) of some rows on the floor."""
    return np.array([(each.values[rows].astype(float) - each.low) / each.span for each in floor]).T


def _merged(
    whole: RowStacks,
    feet: np.ndarray,
    coarse: Request,
    fine: Request,
    floor: Sequence[Ruler],
    box: Box,
    boxed: np.ndarray,
    separate: bool,
) -> RowStacks:
    old, items = whole.membership, whole.membership.items
    labels, inside = as_input(old.labels, np.int32), items.take(boxed)
    if not len(whole.counts):
        return whole
    if old.placed < len(labels):
        inside = inside & (labels >= 0)
    # A centre can lie in the box though all its rows are outside.
    split = _sides(feet[:, : len(floor)], box) == 0
    in_chunks(lambda a, b: _mark(labels[a:b], inside[a:b], split), len(labels))
    outer = np.concatenate(in_chunks(partial(_left_outside, labels, inside, split), len(labels)))

    inner, near = _near(fine, items, inside)
    parts: list[Part] = [(inner, separated(near, fine) if separate else near)]
    sides = _sides(_shares(floor, items.rows_of(outer)), box)
    for side in np.flatnonzero(np.bincount(sides)):
        own = outer[sides == side]
        parts.append((own, _among_their_rows(coarse.of_rows(items.rows_of(own)))))

    kept = np.flatnonzero(~split)
    counts = np.concatenate([whole.counts[kept], *(part.counts for _, part in parts)])
    centers = np.concatenate([whole.centers[kept], *(part.centers for _, part in parts)])
    order = tallest_first(counts)
    numbers = np.empty(len(order), np.int32)
    numbers[order] = np.arange(len(order))
    fresh = later(partial(_relabelled, labels, split, parts, numbers))
    membership = Membership(fresh, counts[order], old.weights, items)
    method = near.method if len(near.counts) else whole.method
    return RowStacks(centers.take(order, 0), membership.counts, fresh, method, membership)


def _near(fine: Request, items: Items, inside: np.ndarray) -> Part:
    many = np.count_nonzero(inside) > max(_MANY_ROWS, _MUCH_OF_THE_TABLE * len(inside))
    plain = items is ROWS and fine.weights is None and len(fine.columns) == 2
    in_place = many and plain and (fine.method == "even" or fine.even_if_needed)
    if in_place and (stacks := pave_some(fine.columns, inside, fine.size, fine.spans)):
        return None, fine.snapped(stacks)
    inner = np.concatenate(in_chunks(lambda a, b: a + np.flatnonzero(inside[a:b]), len(inside)))
    return inner, fine.of_rows(items.rows_of(inner)).run()


def _left_outside(
    labels: np.ndarray, inside: np.ndarray, split: np.ndarray, start: int, stop: int
) -> np.ndarray:
    """Some items that are in split stacks, but not in the box."""
    found, or_none = np.empty(stop - start, bool), np.append(split, False)
    _find_outside(labels[start:stop], inside[start:stop], or_none, found)
    return start + np.flatnonzero(found)


def _relabelled(
    old: np.ndarray, split: np.ndarray, parts: Sequence[Part], numbers: np.ndarray
) -> np.ndarray:
    """`numbers` are those of the stacks that were not split, and then those of each part."""
    first, renumbered = int((~split).sum()), np.full(len(split) + 1, -1, np.int32)
    renumbered[np.flatnonzero(~split)] = numbers[:first]
    # Where the first part has a label for every item, those are filled in, which saves memory.
    labels = parts[0][1].labels if parts[0][0] is None else np.full(len(old), -1, np.int32)
    for own, part in parts:
        found = label_rows(part.labels, numbers[first:])
        if own is not None:
            labels[own] = found
        first += len(part.counts)
    in_chunks(lambda a, b: _fill_in(labels[a:b], old[a:b], renumbered), len(old))
    return labels


def _sides(places: np.ndarray, box: Box) -> np.ndarray:
    """For each place, 0 in the box; 1 and 2 to its left and right; 3 and 4 below and above it."""
    sides = np.zeros(len(places), np.int8)
    for axis in reversed(range(places.shape[1])):
        sides[places[:, axis] < box[axis]] = 2 * axis + 1
        sides[places[:, axis] > box[axis + 2]] = 2 * axis + 2
    return sides


def _among_their_rows(request: Request) -> Stacks:
    """Stacking by cells can leave a centre a little beyond all the rows, and so in the box."""
    stacks = request.run()
    low, high = ([end(column) for column in request.columns] for end in (np.min, np.max))
    return replace(stacks, centers=stacks.centers.clip(low, high))


@kernel
def _fill_in(labels: np.ndarray, old: np.ndarray, renumbered: np.ndarray) -> None:
    """Split stacks, and the label -1, are renumbered as -1."""
    for at in range(len(labels)):
        labels[at] = max(labels[at], renumbered[old[at]])


@kernel
def _mark(labels: np.ndarray, inside: np.ndarray, split: np.ndarray) -> None:
    for at in range(len(labels)):
        # It seldom writes, or threads would fight over the memory.
        if inside[at] > split[np.uint32(max(labels[at], 0))]:
            split[labels[at]] = True


@kernel
def _find_outside(
    labels: np.ndarray, inside: np.ndarray, split: np.ndarray, found: np.ndarray
) -> None:
    for at in range(len(labels)):
        found[at] = split[labels[at]] > inside[at]
