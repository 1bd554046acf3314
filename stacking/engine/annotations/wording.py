"""What the label of a stack says: its count, and where it stands."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from stacking.data.table import format_value
from stacking.engine.annotations.places import scales_of, values_at
from stacking.engine.source import Source
from stacking.maps.basemap import KM_PER_DEGREE
from stacking.maps.regions import own_regions
from stacking.maps.supplied import Boundaries
from stacking.maps.terrain import span_of
from stacking.maps.towns import town_at
from stacking.scales import Scale

if TYPE_CHECKING:
    from stacking.engine.model import Model


def count_text(count: float) -> str:
    """With thousands separators. Fractions show only while they matter."""
    count = float(count)
    if count >= 1e15:
        return format_value(count)
    return f"{count:,.0f}" if count >= 1000 else f"{count:.4g}"


def place_text(model: "Model", source: Source, stack: int) -> str:
    """Where a row of `stacks` stands, as finely as is worth reading."""
    table, scales = model.stacks, scales_of(model.chart)
    if model.chart.geography:
        if model.chart.regions and model.spec.get("region") is not None:
            return _region(model, source, stack)
        return _on_map(model, stack)
    values = values_at(model, stack)
    if "low" in table:
        return " to ".join(format_value(table[end].iat[stack]) for end in ("low", "high"))
    parts = {
        name: " to ".join(dict.fromkeys(_rounded(scales[name], end) for end in ends))
        for name, ends in values.items()
    }
    if "gap" in table:
        return "\n".join(f"{name} {part}" for name, part in parts.items())
    text = ", ".join(parts.values())
    # A bare number under a count would read as another count.
    return text if all(scales[name].levels for name in parts) else f"at {text}"


def _on_map(model: "Model", stack: int) -> str:
    """The user's own region there, or else a town, or else the degrees."""
    chart, basemap = model.chart, model.spec.basemap
    assert chart.geography
    lon, lat = (float(model.stacks[name].iat[stack]) for name in ("lon", "lat"))
    if isinstance(basemap, Boundaries):
        regions = chart.regions.regions if chart.regions else own_regions(basemap)
        found = int(regions.join(np.array([lon]), np.array([lat]))[0])
        if found >= 0 and not regions.names[found].isdigit():
            return regions.names[found]
    # Stacks that were made for a zoom are given the size that they seem to have.
    zoom = model.spec.sight.zoom if model.spec.sight else 1.0
    km = chart.panel.dots.size * span_of(chart.geography.plane.frame) / zoom
    if basemap not in (None, "none") and (town := town_at(lon, lat, km / 2)):
        return town
    digits = int(np.clip(math.ceil(-math.log10(km / KM_PER_DEGREE)), 0, 6))
    north, east = "S" if lat < 0 else "N", "W" if lon < 0 else "E"
    return f"{abs(lat):.{digits}f}°{north} {abs(lon):.{digits}f}°{east}"


def _rounded(scale: Scale, value: Any) -> str:
    """Numbers and times to about a thousandth of their axis."""
    if scale.levels is not None or pd.isna(value):
        return format_value(value)
    at = scale.from_data(value)
    near = scale.to_data([at, at + scale.span / 300])
    if isinstance(value, pd.Timestamp | pd.Timedelta):
        units = (u for u in ("D", "h", "min", "s", "ms") if pd.Timedelta(1, u) <= near[1] - near[0])
        if unit := next(units, None):
            clock = value.tz_localize(None) if isinstance(value, pd.Timestamp) else value
            value = clock.round(unit)
    elif isinstance(value, float) and (step := abs(near[1] - near[0])) > 0:
        value = round(value, -math.floor(math.log10(step)))
    return format_value(value)


def _region(model: "Model", source: Source, stack: int) -> str:
    """The region that has most of a stack's weight, and how many others share the stack."""
    known, rows, weights = model.chart.regions, model.members(stack), source.weights()
    assert known
    names = list(source.names(model.spec.region, "region"))
    given = pd.DataFrame({at: source.column(n, "region").iloc[rows] for at, n in enumerate(names)})
    _, firsts, spellings = np.unique(
        given.groupby(list(given), sort=False, dropna=False, observed=True).ngroup(),
        return_index=True,
        return_inverse=True,
    )
    found = np.array([known.region_of(int(row)) for row in rows[firsts]])[spellings]
    totals = np.bincount(found, None if weights is None else weights[rows])
    name, others = known.regions.label(int(totals.argmax())), np.count_nonzero(totals) - 1
    return f"{name} and {others:,} more" if others else name
