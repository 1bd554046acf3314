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
from typing import NamedTuple

import numpy as np

from stacking.algorithms.dots import Stacks
from stacking.algorithms.dots.rows import label_rows
from stacking.engine.backend import RowStacks
from stacking.engine.building.towers import Ruler, request_for, separated
from stacking.engine.request import Request
from stacking.engine.source import Source
from stacking.jit import in_chunks
from stacking.scene.items import ROWS
from stacking.scene.marks import Box
from stacking.scene.membership import Membership
from stacking.scene.sight import Sight

_BLOCK = 1 << 16


class RowsInSight(NamedTuple):
    """For each row of a table, whether it lies in a sight's box; and how many are in view."""

    boxed: np.ndarray
    seen: int


def rows_in_sight(source: Source, sight: Sight, floor: Sequence[Ruler]) -> RowsInSight:
    """`floor` has the rulers that say where rows are drawn: along u, and perhaps along v."""
    boxed = source.step(_boxed, floor, sight.box)
    return RowsInSight(boxed, source.step(_count_seen, floor, boxed, sight))


def stacked_closer(
    source: Source,
    sight: Sight,
    whole: RowStacks,
    feet: np.ndarray,
    rulers: Sequence[Ruler],
    floor: Sequence[Ruler],
    sizes: tuple[float, float],
    may_even: bool = True,
) -> RowStacks:
    """The `whole` plot's stacks, which stand at `feet`, with those in sight stacked again.

    `sizes` are the width of the whole plot's dots, and that of the finer ones.
    """
    coarse, fine = (request_for(source, rulers, size, ROWS) for size in sizes)
    fine = replace(fine, even_if_needed=may_even and fine.method == "auto")
    box, boxed = sight.box, rows_in_sight(source, sight, floor).boxed
    given = whole, feet, coarse, fine, floor, box, boxed, source.spec.separate
    return source.backend.refined(fine, lambda: source.step(_merged, *given))


def _boxed(floor: Sequence[Ruler], box: Box) -> np.ndarray:
    boxed = np.ones(len(floor[0].values), bool)
    ends = [ruler.low + np.array(box[axis::2]) * ruler.span for axis, ruler in enumerate(floor)]

    def scan(start: int, stop: int) -> None:
        for block in _blocks(start, stop):
            for ruler, (low, high) in zip(floor, ends, strict=True):
                values = ruler.values[block]
                boxed[block] &= (values >= low) & (values <= high)

    in_chunks(scan, len(boxed))
    return boxed


def _count_seen(floor: Sequence[Ruler], boxed: np.ndarray, sight: Sight) -> int:
    def count(start: int, stop: int) -> int:
        found = (block.start + np.flatnonzero(boxed[block]) for block in _blocks(start, stop))
        return sum(int(sight.sees(_shares(floor, rows)).sum()) for rows in found if len(rows))

    return sum(in_chunks(count, len(boxed)))


def _blocks(start: int, stop: int) -> list[slice]:
    """Pieces small enough that NumPy's temporary arrays stay in the processor's cache."""
    return [slice(at, min(at + _BLOCK, stop)) for at in range(start, stop, _BLOCK)]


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
    inner = np.flatnonzero(items.take(boxed) & (old.labels >= 0))
    # A centre can lie in the box though all its rows are outside.
    split = _sides(feet[:, : len(floor)], box) == 0
    split[old.labels[inner]] = True
    is_outer = old.rows_in(np.flatnonzero(split))
    is_outer[inner] = False
    outer = np.flatnonzero(is_outer)

    request = fine.of_rows(items.rows_of(inner))
    near = separated(request.run(), request) if separate else request.run()
    parts = [(inner, near)]
    sides = _sides(_shares(floor, items.rows_of(outer)), box)
    for side in np.flatnonzero(np.bincount(sides)):
        own = outer[sides == side]
        parts.append((own, _among_their_rows(coarse.of_rows(items.rows_of(own)))))

    kept = np.flatnonzero(~split)
    counts = np.concatenate([whole.counts[kept], *(part.counts for _, part in parts)])
    centers = np.concatenate([whole.centers[kept], *(part.centers for _, part in parts)])
    order = np.argsort(-counts, kind="stable")
    numbers = np.argsort(order).astype(np.int32)
    renumbered = np.full(len(whole.counts), -1, np.int32)
    renumbered[kept], first = numbers[: len(kept)], len(kept)
    labels = label_rows(old.labels.astype(np.int32), renumbered)
    for own, part in parts:
        labels[own] = numbers[first:][part.labels]
        first += len(part.counts)
    membership = Membership(labels, counts[order], old.weights, items)
    method = near.method if len(inner) else whole.method
    return RowStacks(centers[order], membership.counts, labels, method, membership)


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
