"""Towers that follow the camera: the size of their dots, and heights that suit what is in view."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from stacking.algorithms.dots import default_size
from stacking.engine.backend import RowStacks
from stacking.engine.building.closer import stacked_closer
from stacking.engine.building.sighting import InSight, rows_in_sight
from stacking.engine.building.sizes import chosen_share
from stacking.engine.building.towers import Ruler, request_for
from stacking.engine.chart import Chart, Layer
from stacking.engine.facts import OutOfView
from stacking.engine.heights import size_is_given
from stacking.engine.options.spec import IN_VIEW
from stacking.engine.request import Request
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.scene.items import ROWS
from stacking.scene.membership import Membership
from stacking.scene.sight import Sight

_WIDEST = 0.022
"""Dots grow on screen as fewer rows are in view, but only to this: a closer look must part them."""
_FINEST_ON_A_PLANE = 0.013
"""A zoomed floor fills the whole picture, and finer dots would make several times the stacks."""
_LEAST_HEADROOM = 6.0
"""In dots, the room that is left for towers of a size that the user gave, at any zoom."""


class Look(NamedTuple):
    """The stacks to draw, and the width of the dots in view."""

    stacks: RowStacks
    size: float
    """As a share of the axis."""
    apparent_size: float
    """The share that would look as wide at zoom 1, or else the user's size. Styles take this."""


@runtime_checkable
class Remote(Protocol):
    """A back end whose rows are elsewhere, and which does there what `closer` does in memory."""

    def count_in_sight(
        self, sight: Sight, whole: RowStacks, feet: np.ndarray, floor: Sequence[Ruler]
    ) -> InSight: ...

    def stack_closer(
        self,
        sight: Sight,
        whole: RowStacks,
        feet: np.ndarray,
        floor: Sequence[Ruler],
        requests: tuple[Request, Request],
        separate: bool,
    ) -> RowStacks:
        """The `requests` are for the whole plot's dots, and for the finer ones."""

    def rows_in(self, membership: Membership, stacks: np.ndarray) -> int:
        """How many rows are in the stacks of a mask."""


def count_in_sight(
    source: Source,
    sight: Sight,
    whole: RowStacks,
    feet: np.ndarray,
    floor: Sequence[Ruler],
    enough: float = math.inf,
) -> InSight:
    """Once `enough` rows are found to be in view, no more of them need be counted."""
    if isinstance(source.backend, Remote):
        return source.backend.count_in_sight(sight, whole, feet, floor)
    return rows_in_sight(source, sight, floor, enough)


def closer_stacks(
    source: Source,
    sight: Sight,
    whole: RowStacks,
    feet: np.ndarray,
    rulers: Sequence[Ruler],
    floor: Sequence[Ruler],
    sizes: tuple[float, float],
    may_even: bool = True,
) -> RowStacks:
    """`stacked_closer`, wherever the rows are."""
    coarse, fine = (request_for(source, rulers, size, ROWS) for size in sizes)
    requests = (
        replace(coarse, method="grid") if coarse.method in ("auto", "even") else coarse,
        replace(fine, even_if_needed=may_even and fine.method == "auto", paved=True),
    )
    if not isinstance(source.backend, Remote):
        return stacked_closer(source, sight, whole, feet, floor, requests)
    return source.backend.stack_closer(sight, whole, feet, floor, requests, source.spec.separate)


def look_at(
    source: Source,
    whole: RowStacks,
    feet: np.ndarray,
    rulers: Sequence[Ruler],
    size: float,
    floor: Sequence[Ruler] | None = None,
) -> Look:
    """The `whole` plot's stacks, of some `size`, as the spec's sight would have them.

    The `floor` says where rows are drawn, if the rulers that they are stacked on do not.
    """
    sight = sight_of(source)
    if sight is None or size_is_given(source.spec):
        return Look(whole, size, size)
    floor = floor or rulers
    rows = max(source.backend.whole.cases(None, source.omitted), 1)
    size_for = partial(_apparent_size, size, rows, len(floor))
    enough = next(2**power for power in itertools.count() if size_for(2**power) == size_for(rows))
    apparent = size_for(count_in_sight(source, sight, whole, feet, floor, enough).seen)
    fine = chosen_share(source, f"size{IN_VIEW}", min(apparent / sight.zoom, size))
    if fine == size:
        return Look(whole, size, size * sight.zoom)
    stacks = closer_stacks(source, sight, whole, feet, rulers, floor, (size, fine))
    return Look(stacks, fine, fine * sight.zoom)


def sight_of(source: Source) -> Sight | None:
    if source.spec.sight and not _can_zoom(source):
        raise DataError("The panels of a Dask table cannot be stacked afresh for a closer view.")
    return source.spec.sight


def in_view(source: Source, layer: Layer, size: float, headroom: float = 0.0) -> Layer:
    """A layer that knows which of its towers are in view.

    They are `size` wide, and the whole plot has some `headroom`, if they stand in space.
    """
    if (sight := sight_of(source)) is None:
        return layer
    thickness = size * source.spec.aspect
    room = _headroom(headroom, sight, thickness if size_is_given(source.spec) else 0.0)
    return source.step(_with_seen, layer, sight, size, thickness, room)


def zoomable(source: Source, chart: Chart) -> Chart:
    """A finished chart of a `Look`. Its dots and their headroom shrink as the zoom grows."""
    sight, panel, layer = sight_of(source), chart.panel, chart.layers[0]
    if sight is None:
        return replace(chart, zooms=_can_zoom(source))
    style = panel.dots
    if not panel.flat:
        thickness = style.size * style.aspect if style.fixed else 0.0
        style = replace(style, headroom=_headroom(style.headroom, sight, thickness))
    if not style.fixed and panel.count:
        style = replace(style, size=style.size / sight.zoom)
    if isinstance(source.backend, Remote):
        outside = ~sight.sees(layer.shape.feet, sight.pixel)
        unseen = OutOfView(source.backend.rows_in(layer.membership, outside))
    else:
        unseen = OutOfView(source.step(_rows_outside, layer, sight))
    panel = replace(panel, dots=style, zoom=sight.zoom)
    return replace(chart, panel=panel, facts=(unseen, *chart.facts), zooms=True)


def _apparent_size(size: float, rows: int, dimensions: int, seen: int) -> float:
    """The dots for a view in which some of the `rows` are `seen`. More never make them wider."""
    growth = default_size(seen, dimensions) / default_size(rows, dimensions)
    # In steps, so that a small pan leaves the dots as they are.
    apparent = min(size * 2 ** (math.floor(2 * math.log2(max(growth, 1))) / 2), max(size, _WIDEST))
    return max(apparent, _FINEST_ON_A_PLANE) if dimensions == 2 else apparent


def _can_zoom(source: Source) -> bool:
    return source.backend.has_under(math.inf) or isinstance(source.backend, Remote)


def _headroom(whole: float, sight: Sight, fixed_thickness: float) -> float:
    return min(max(whole / sight.zoom, _LEAST_HEADROOM * fixed_thickness), whole)


def _with_seen(layer: Layer, sight: Sight, size: float, thickness: float, room: float) -> Layer:
    shape = layer.shape
    seen = sight.sees_towers(shape.feet, np.minimum(shape.heights * thickness, room), size)
    return replace(layer, shape=replace(shape, seen=seen))


def _rows_outside(layer: Layer, sight: Sight) -> int:
    """The rows of the stacks whose feet are out of view."""
    membership, outside = layer.membership, ~sight.sees(layer.shape.feet, sight.pixel)
    if membership.weights is None:
        return int(membership.counts[outside].sum())
    return int(membership.items.spread(membership.rows_in(np.flatnonzero(outside))).sum())
