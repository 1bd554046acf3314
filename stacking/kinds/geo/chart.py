"""Towers on a map."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from stacking.algorithms.dots import default_size
from stacking.engine.building.towers import (
    Ruler,
    points_at,
    rug,
    stack_facts,
    stack_on,
    tower_layer,
)
from stacking.engine.chart import Chart, count_title, dot_style
from stacking.engine.source import Source, omitted_rows
from stacking.errors import DataError
from stacking.maps.distances import distance_text, kilometres
from stacking.maps.gazetteer import Gazetteer
from stacking.maps.insets import MAINLAND
from stacking.maps.places import Coordinates, places_of, project
from stacking.maps.terrain import on_floor, span_of, terrain
from stacking.scene.marks import Box, Panel, Paths

_WIDEST_IN_REGIONS = 0.04
"""A few rows would otherwise get dots that hide their regions, and merge their neighbours."""
_FINE_ROWS = 1_000_000
_LEAST_GAP = 1200.0
"""Km between insets on the stacking plane: more than any dot of the default size reaches."""


def geo(source: Source) -> Chart:
    spec, recall, places = source.spec, source.recall, places_of(source)
    names = [c.name for c in places.columns] if isinstance(places, Coordinates) else ["lon", "lat"]
    limits = source.limits(names[0], "lon"), source.limits(names[1], "lat")
    km = kilometres(spec.size) if isinstance(spec.size, str) else None
    gap = _gap(km or (spec.size or 0) * span_of(MAINLAND))
    coarse = spec.method == "grid" or (spec.method == "auto" and not source.has_under(_FINE_ROWS))
    how = (places, limits, spec.projection, gap, coarse)
    plane, x, y, omitted = recall(("project", how), lambda: project(*how))
    source.omitted |= omitted

    frame, span = plane.frame, span_of(plane.frame)
    rulers = [Ruler(x, frame.bounds[0], span), Ruler(y, frame.bounds[1], span)]
    widest = 2.0 if isinstance(places, Coordinates) else _WIDEST_IN_REGIONS
    size = km / span if km else spec.size or min(default_size(max(source.cases(), 1), 2), widest)
    if km and not 1e-12 <= size <= 2:
        raise DataError(f"size {spec.size} does not suit a map {distance_text(span)} across.")
    stacks = stack_on(source, rulers, size)
    layer = tower_layer(source, stacks, on_floor(frame, plane.drawn(stacks.centers)))
    look = (frame, plane.insets, spec.basemap, spec.crs)
    land = recall(("terrain", plane, look[2:]), lambda: terrain(*look))
    wide, tall = on_floor(frame, frame.bounds[2:]).tolist()
    panel = Panel(
        (0.0, 0.0, wide, tall),
        dot_style(source, [layer], size, 0.3 * max(wide, tall)),
        outline=land.outline,
        ground=land.marks,
        count=count_title(source),
        labels=land.labels,
        km=span if frame.has_one_scale else None,
    )

    def stack_table() -> pd.DataFrame:
        lon, lat = plane.inverse(stacks.centers)
        return pd.DataFrame({"lon": lon, "lat": lat, "count": stacks.counts})

    def row_marks() -> Paths:
        moved = plane.drawn(np.column_stack([x, y])).T if plane.insets else (x, y)
        longest = max(wide, tall)
        whole = [
            replace(r, values=v, span=span * longest) for r, v in zip(rulers, moved, strict=True)
        ]
        return rug(whole, lambda shares: points_at(shares * longest))

    def limits_of(box: Box) -> dict[Hashable, Any]:
        u, v = np.meshgrid(*(np.linspace(box[axis], box[axis + 2], 33) for axis in (0, 1)))
        lon, lat = frame.projection.inverse(u * span + frame.bounds[0], v * span + frame.bounds[1])
        if not np.isfinite(lon).any():
            raise DataError("No part of the globe is in view.")
        middle = frame.projection.lon0
        east = (lon - middle + 180) % 360 - 180 + middle
        ends = [(float(np.nanmin(side)), float(np.nanmax(side))) for side in (east, lat)]
        return dict(zip(names, ends, strict=True))

    weights, losses = source.weights(), dict(source.omitted)

    def placed() -> np.ndarray:
        mask = np.ones(len(x), bool)
        mask[omitted_rows(losses)] = False
        return mask

    regions = recall(
        ("regions", plane, spec.basemap, weights),
        lambda: Gazetteer(places, plane, spec.basemap, placed, weights),
    )
    dot = f"a dot spans {distance_text(size * span, 4 if km else 2)}"
    facts = (stack_facts(stacks), dot, frame.projection.name)
    chart = Chart(panel, (layer,), stack_table, facts, True, (0.0, 45.0), land.credit)

    def floor_of(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        return on_floor(frame, plane.drawn(np.column_stack(plane.forward(lon, lat))))

    chart = replace(chart, floor_of=floor_of)
    return replace(chart, rug=row_marks, limits_of=limits_of, regions=regions, remark=places.remark)


def _gap(dot: float) -> float:
    """The rows of one stack can be a quarter further apart than a dot is wide."""
    return max(_LEAST_GAP, 1.3 * dot)
