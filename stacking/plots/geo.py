"""Towers on a map."""

from dataclasses import replace

import numpy as np
import pandas as pd

from stacking import table
from stacking.dots import default_size
from stacking.errors import DataError
from stacking.geometry import theme
from stacking.geometry.scene import Box, EdgeLabel, Panel, Paths, Polygons, segments_of
from stacking.maps import Ground, MapFrame, find_coordinates, fit_map, ground
from stacking.plots.chart import Chart, count_title, dot_style
from stacking.plots.source import Lost, Source
from stacking.plots.towers import (
    Ruler,
    points_at,
    shares_of,
    specks,
    stack_facts,
    stack_on,
    tower_layer,
)

_OUTWARD = {"south": (0.0, -1.0), "west": (-1.0, 0.0)}


def geo(source: Source) -> Chart:
    spec = source.spec
    names = find_coordinates(list(source.frame.columns), spec.lon, spec.lat)
    columns = [source.column(name, role) for name, role in zip(names, ("lon", "lat"), strict=True)]
    limits = source.limits(names[0], "lon"), source.limits(names[1], "lat")
    frame, x, y, lost = source.recall(("project", names, limits), lambda: _project(columns, limits))
    source.lost |= lost

    x0, y0, x1, y1 = frame.bounds
    span = min(x1 - x0, y1 - y0)
    rulers = [Ruler(x, x0, span), Ruler(y, y0, span)]
    size = spec.size or default_size(max(source.cases(), 1), 2)
    stacks = stack_on(source, rulers, size)
    layer = tower_layer(source, stacks, shares_of(stacks, rulers))
    land = source.recall(("ground", frame, spec.basemap), lambda: ground(frame, spec.basemap))
    origin = np.array([x0, y0])
    panel = Panel(
        (0.0, 0.0, (x1 - x0) / span, (y1 - y0) / span),
        dot_style(source, [layer], size, 0.3 * max(x1 - x0, y1 - y0) / span),
        outline=(land.outline - origin) / span,
        ground=source.recall(("marks", land), lambda: _marks(land, origin, span)),
        count=count_title(source),
        labels=tuple(
            EdgeLabel(((x - x0) / span, (y - y0) / span), _OUTWARD[side], text)
            for x, y, text, side in land.graticule_labels
        ),
    )

    def stack_table() -> pd.DataFrame:
        lon, lat = frame.projection.inverse(*np.ascontiguousarray(stacks.centers.T))
        return pd.DataFrame({"lon": lon, "lat": lat, "count": stacks.counts})

    facts = (stack_facts(stacks), f"a dot spans {_distance(size * span)}", frame.projection.name)
    chart = Chart(panel, (layer,), stack_table, facts, True, (0.0, 45.0), land.credit)
    wide = max(panel.floor)
    whole = [replace(ruler, span=span * wide) for ruler in rulers]
    return replace(chart, specks=lambda: specks(whole, lambda shares: points_at(shares * wide)))


def _project(
    columns: list[pd.Series], limits: tuple
) -> tuple[MapFrame, np.ndarray, np.ndarray, Lost]:
    lon, lat = (_degrees(series) for series in columns)
    names = (str(columns[0].name), str(columns[1].name))
    lost: Lost = {}
    for name, values in zip(names, (lon, lat), strict=True):
        if not np.isfinite(values.sum()):
            lost |= {f'missing "{name}"': np.isnan(values), f'infinite "{name}"': np.isinf(values)}
    if lost:
        lon = np.where(np.isfinite(lon) & np.isfinite(lat), lon, np.nan)
        lat = np.where(np.isnan(lon), np.nan, lat)
    box = _box(lon, lat, limits)
    frame = fit_map(lon, lat, names=names, limits=box)
    if box:
        west, east, south, north = box
        width = east - west if east > west else east - west + 360
        outside = ((lon - west) % 360 > width) | (lat < south) | (lat > north)
        lost["outside the limits"] = outside
        lon = np.where(outside, np.nan, lon)
    rows = {why: np.flatnonzero(mask) for why, mask in lost.items() if mask.any()}
    return frame, *frame.projection.forward(lon, lat), rows


def _degrees(series: pd.Series) -> np.ndarray:
    series = table.typed(series)
    if series.dtype.kind not in "iuf" and len(series):
        raise DataError(f'"{series.name}" must hold degrees, but {table.why_not_numbers(series)}.')
    return table.floats(series)


def _box(lon: np.ndarray, lat: np.ndarray, limits: tuple) -> Box | None:
    """West, east, south and north, with the data's own range for whichever is not given."""
    if limits == (None, None):
        return None
    box: list[float] = []
    for values, given in zip((lon, lat), limits, strict=True):
        own = np.nan_to_num(table.extent(values, skip_missing=True))
        try:
            box += [float(b if a is None else a) for a, b in zip(given or own, own, strict=True)]
        except (TypeError, ValueError):
            raise DataError(f"The limits of a map are two degrees, not {given!r}.") from None
    return box[0], box[1], box[2], box[3]


def _marks(land: Ground, origin: np.ndarray, span: float) -> tuple[Polygons | Paths, ...]:
    def paths(lines: list[np.ndarray], color: tuple[int, int, int], width: float) -> Paths:
        return Paths((segments_of(lines) - origin) / span, color, width)

    return (
        Polygons((land.sea - origin) / span, theme.SEA, backdrop=True),
        Polygons((land.land - origin) / span, theme.LAND),
        paths(land.graticule, theme.GRATICULE, 0.7),
        paths(land.minor_borders, theme.MINOR_BORDER, 0.7),
        paths(land.borders, theme.BORDER, 0.8),
        paths([*land.coasts, land.outline], theme.COAST, 0.8),
    )


def _distance(km: float) -> str:
    number, unit = (km, "km") if km >= 1 else (km * 1000, "m")
    return f"{table.format_value(float(f'{number:.2g}'))} {unit}"
