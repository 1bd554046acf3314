"""Towers on a map that is fitted to the rows."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from stacking.engine.backend import RowStacks
from stacking.engine.building.towers import (
    Ruler,
    points_at,
    rug,
    rug_grid,
    rug_of_drawn,
    stack_on,
    tower_layer,
    with_weights_as_classes,
)
from stacking.engine.building.zooming import in_view, look_at, zoomable
from stacking.engine.chart import Chart
from stacking.engine.facts import StackCount
from stacking.engine.heights import count_title, dot_style
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.kinds.geo.ground import places_of, with_ground
from stacking.kinds.geo.placeholders import without_placeholders
from stacking.kinds.geo.size import default_size_on_map, dot_phrase, metric_in
from stacking.kinds.geo.strays import bulk_of, moved_to_edge, with_strays
from stacking.maps.distances import distance_text, kilometres
from stacking.maps.insets import MAINLAND, Plane
from stacking.maps.places import Coordinates, project
from stacking.maps.terrain import on_floor, span_of
from stacking.scene.marks import Box, Panel, Paths

_HEADROOM = 0.3
_FINE_ROWS = 1_000_000
_LEAST_GAP = 1200.0
"""Km between insets on the stacking plane: more than any dot of the default size reaches."""


def build(source: Source) -> Chart:
    spec, step = source.spec, source.step
    places = without_placeholders(source, places_of(source))
    names = [c.name for c in places.columns] if isinstance(places, Coordinates) else ["lon", "lat"]
    names = ["lon", "lat"] if names[0] == names[1] else names
    limits = source.limits(names[0], "lon"), source.limits(names[1], "lat")
    km = kilometres(spec.size) if isinstance(spec.size, str) else None
    gap = _gap(km or (spec.size or 0) * span_of(MAINLAND))
    many = not source.backend.has_under(_FINE_ROWS)
    coarse = spec.method in ("grid", "even") or (spec.method == "auto" and many)
    bulk = bulk_of(source, places, limits)
    plane, x, y, omitted, strays = step(project, places, limits, spec.projection, gap, coarse, bulk)
    source.omitted |= omitted

    frame, span = plane.frame, span_of(plane.frame)
    size = km / span if km else spec.size or default_size_on_map(source, places)
    if km and not 1e-12 <= size <= 2:
        raise DataError(f"size {spec.size} does not suit a map {distance_text(span)} across.")
    if strays:
        x, y = step(moved_to_edge, x, y, strays, frame, size)
    rulers = [Ruler("east", x, frame.bounds[0], span), Ruler("north", y, frame.bounds[1], span)]
    whole = stack_on(source, rulers, size)
    floor = step(_as_drawn, rulers, plane) if spec.sight else None
    look = look_at(source, whole, step(_feet, whole, plane), rulers, size, floor)
    stacks = with_weights_as_classes(source, look.stacks)
    layer = tower_layer(source, stacks, step(_feet, stacks, plane))
    wide, tall = on_floor(frame, frame.bounds[2:]).tolist()
    longest = max(wide, tall)
    layer = in_view(source, layer, look.size, _HEADROOM * longest)
    panel = Panel(
        (0.0, 0.0, wide, tall),
        dot_style(source, [layer], look.apparent_size, _HEADROOM * longest),
        count=count_title(source),
        km=span if frame.has_one_scale else None,
        metric=metric_in(spec.sight, plane) if spec.sight and spec.axes else None,
    )
    dot = dot_phrase(spec, frame, look.size * span)
    chart = Chart(
        panel,
        (layer,),
        partial(_stack_table, stacks, plane),
        (StackCount.of(stacks), dot, frame.projection.name),
        by_height=True,
        view=(0.0, 45.0),
        rug=partial(
            rug_of_drawn,
            source,
            _rug,
            rulers,
            plane,
            *rug_grid(source, (0.0, 0.0, longest, longest)),
        ),
        limits_of=partial(_limits_in, plane, names),
        remark=places.remark,
        unused=() if isinstance(places, Coordinates) else ("fit",),
    )
    chart = with_ground(source, chart, places, plane, limits)
    return zoomable(source, with_strays(source, chart, strays, frame, size) if strays else chart)


def _gap(dot: float) -> float:
    """The rows of one stack can be a quarter further apart than a dot is wide."""
    return max(_LEAST_GAP, 1.3 * dot)


def _feet(stacks: RowStacks, plane: Plane) -> np.ndarray:
    return on_floor(plane.frame, plane.drawn(stacks.centers))


def _stack_table(stacks: RowStacks, plane: Plane) -> pd.DataFrame:
    lon, lat = plane.inverse(stacks.centers)
    return pd.DataFrame({"lon": lon, "lat": lat, "count": stacks.counts})


def _as_drawn(rulers: list[Ruler], plane: Plane) -> list[Ruler]:
    """Rulers that have the rows of any insets where the map shows them."""
    if not plane.insets:
        return rulers
    moved = plane.drawn(np.column_stack([ruler.values for ruler in rulers])).T
    return [replace(ruler, values=own) for ruler, own in zip(rulers, moved, strict=True)]


def _rug(rulers: list[Ruler], plane: Plane, box: Box, cells: int) -> Paths:
    return rug(_as_drawn(rulers, plane), points_at, box, cells)


def _limits_in(plane: Plane, names: list[Hashable], box: Box) -> dict[Hashable, Any]:
    frame, span = plane.frame, span_of(plane.frame)
    u, v = np.meshgrid(*(np.linspace(box[axis], box[axis + 2], 33) for axis in (0, 1)))
    lon, lat = frame.projection.inverse(u * span + frame.bounds[0], v * span + frame.bounds[1])
    if not np.isfinite(lon).any():
        raise DataError("No part of the globe is in view.")
    middle = frame.projection.lon0
    east = (lon - middle + 180) % 360 - 180 + middle
    ends = [(float(np.nanmin(side)), float(np.nanmax(side))) for side in (east, lat)]
    return dict(zip(names, ends, strict=True))
