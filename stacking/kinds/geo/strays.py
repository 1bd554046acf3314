"""The strays of a map: which they are, where they are stacked, and how they are counted."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from stacking.blocks import with_values
from stacking.engine.building.margins import count_note, margin_for, set_apart
from stacking.engine.chart import Chart
from stacking.engine.source import Source
from stacking.maps.frame import MapFrame
from stacking.maps.places import Coordinates, Places
from stacking.maps.strays import Bulk, Strays, off_the_edge
from stacking.maps.terrain import on_floor, span_of
from stacking.scales import place
from stacking.scales.strays import FramedColumn, examples


def bulk_of(source: Source, places: Places, limits: tuple) -> Bulk | None:
    """The ranges of the coordinates without their strays, if they have any."""
    if not isinstance(places, Coordinates) or limits != (None, None):
        return None
    if any(each.dtype.kind not in "iuf" for each in places.columns):
        return None
    columns = [source.framed(source.step(place, each), each.name) for each in places.columns]
    if not any(isinstance(each, FramedColumn) for each in columns):
        return None
    return tuple((each.scale.low, each.scale.high) for each in columns)


def moved_to_edge(
    x: np.ndarray, y: np.ndarray, strays: Strays, frame: MapFrame, size: float
) -> tuple[np.ndarray, np.ndarray]:
    east, north = _places(frame, strays.lon, strays.lat, size).T
    return with_values(x, strays.rows, east), with_values(y, strays.rows, north)


def with_strays(
    source: Source, chart: Chart, strays: Strays, frame: MapFrame, size: float
) -> Chart:
    """The chart with a count at each side of the map that has strays."""
    feet, counts = chart.layers[0].shape.feet, chart.layers[0].membership.counts
    half = np.array(chart.panel.floor[2:]) / 2
    out = np.abs(feet - half) - half
    beyond, notes = out.max(axis=1) > margin_for(size) / 3, []
    for axis in (0, 1):
        for side in (-1, 1):
            own = beyond & (out.argmax(axis=1) == axis) & (side * (feet - half)[:, axis] > 0)
            if own.any():
                foot, outward = feet[own][counts[own].argmax()], side * np.eye(2)[axis]
                at = foot + outward * size / 2
                notes.append(count_note(counts[own].sum(), at, outward))
    table = partial(_true_table, chart.stacks, strays, frame, size, beyond, feet)
    panel = replace(chart.panel, marks=(*chart.panel.marks, *notes))
    return set_apart(source, replace(chart, panel=panel, stacks=table), beyond)


def _places(frame: MapFrame, lon: np.ndarray, lat: np.ndarray, size: float) -> np.ndarray:
    return off_the_edge(frame, lon, lat, margin_for(size) * span_of(frame))


def _true_table(
    stacks: Callable[[], pd.DataFrame],
    strays: Strays,
    frame: MapFrame,
    size: float,
    beyond: np.ndarray,
    feet: np.ndarray,
) -> pd.DataFrame:
    """A stack off the edge is listed at the place of the stray that stands nearest to it."""
    table, every = stacks(), np.arange(len(strays.rows))
    pair = [strays.lon, strays.lat]
    rows = np.concatenate([examples(pair, every), examples(pair[::-1], every)])
    lon, lat = strays.lon[rows], strays.lat[rows]
    places = on_floor(frame, _places(frame, lon, lat, size))
    nearest = [np.linalg.norm(places - foot, axis=1).argmin() for foot in feet[beyond]]
    table.loc[beyond, "lon"], table.loc[beyond, "lat"] = lon[nearest], lat[nearest]
    return table
