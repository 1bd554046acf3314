"""Which rows of a table in memory lie in a sight."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stacking.engine.building.towers import Ruler
from stacking.engine.source import Source
from stacking.jit import in_chunks, kernel
from stacking.scene.counting import as_input
from stacking.scene.marks import Box
from stacking.scene.sight import Sight

_BLOCK = 2048


class InSight(NamedTuple):
    """How many rows are in a sight's box, in view, and in the table."""

    boxed: int
    seen: int
    total: int


def rows_in_sight(source: Source, sight: Sight, floor: Sequence[Ruler], enough: float) -> InSight:
    """`floor` has the rulers that say where rows are drawn: along u, and perhaps along v."""
    return source.step(_counted, floor, source.step(rows_in_box, floor, sight.box), sight, enough)


def rows_in_box(floor: Sequence[Ruler], box: Box) -> np.ndarray:
    x, y = _x_and_y([each.values for each in floor])
    ends = [ruler.low + np.array(box[axis::2]) * ruler.span for axis, ruler in enumerate(floor)]
    (left, right), (bottom, top) = ends[0].tolist(), ends[-1].tolist()
    boxed, sides = np.empty(len(x), bool), (left, right, bottom, top)
    in_chunks(lambda a, b: _find_boxed(x[a:b], y[a:b], sides, boxed[a:b]), len(x))
    return boxed


def count_seen(
    drawn: Sequence[np.ndarray],
    scales: Sequence[tuple[float, float]],
    boxed: np.ndarray,
    sight: Sight,
    enough: float = math.inf,
) -> int:
    """How many `boxed` rows are in view, or any number from `enough` up to that.

    A column's scale is its value at share 0, and its span.
    """
    (x, y), edges = _x_and_y(drawn), sight.edges(len(drawn))
    ends = np.array([scales[0], scales[-1]], float)
    view = ends, edges, float(enough)
    return sum(in_chunks(lambda a, b: _count_seen(x[a:b], y[a:b], boxed[a:b], *view), len(x)))


def _counted(floor: Sequence[Ruler], boxed: np.ndarray, sight: Sight, enough: float) -> InSight:
    drawn, scales = [each.values for each in floor], [(each.low, each.span) for each in floor]
    seen = count_seen(drawn, scales, boxed, sight, enough)
    return InSight(int(np.count_nonzero(boxed)), seen, len(boxed))


def _x_and_y(columns: Sequence[np.ndarray]) -> list[np.ndarray]:
    return [as_input(each, each.dtype.type) for each in (columns[0], columns[-1])]


@kernel
def _find_boxed(
    x: np.ndarray, y: np.ndarray, sides: tuple[float, float, float, float], boxed: np.ndarray
) -> None:
    left, right, bottom, top = sides
    for at in range(len(x)):
        boxed[at] = (x[at] >= left) & (x[at] <= right) & (y[at] >= bottom) & (y[at] <= top)


@kernel
def _count_seen(
    x: np.ndarray,
    y: np.ndarray,
    boxed: np.ndarray,
    scales: np.ndarray,
    edges: np.ndarray,
    enough: float,
) -> int:
    """As `Sight.sees`, for the rows in the box. They are packed first, for vectorised loops."""
    rows, u, v = np.empty(_BLOCK, np.uint32), np.empty(_BLOCK), np.empty(_BLOCK)
    inside, seen = np.empty(_BLOCK, np.int64), 0
    for first in range(0, len(x), _BLOCK):
        count, some = 0, boxed[first : first + _BLOCK]
        for at in range(len(some)):
            rows[np.uint64(count)] = first + at
            count += some[at]
        for at in range(count):
            u[at], v[at] = x[rows[at]], y[rows[at]]
        low_u, span_u, low_v, span_v = scales[0, 0], scales[0, 1], scales[1, 0], scales[1, 1]
        for at in range(count):
            u[at], v[at], inside[at] = (u[at] - low_u) / span_u, (v[at] - low_v) / span_v, 1
        for edge in range(len(edges)):
            u0, v0, across, up = edges[edge, 0], edges[edge, 1], edges[edge, 2], edges[edge, 3]
            for at in range(count):
                inside[at] &= across * (v[at] - v0) - up * (u[at] - u0) >= 0
        for at in range(count):
            seen += inside[at]
        if seen >= enough:
            break
    return int(seen)
