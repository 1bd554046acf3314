"""A stack's place in the units of the data, and the way back from a place to a stack.

A place outlives its stack, so a label that is tied to one survives restacking. It maps the names of
axes to values: "lon" and "lat" on a map, and a pair for the two ends of a stack of curves. In a
trellis, "given NAME" has the level of each conditioning variable.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from stacking.data.table import format_value
from stacking.engine.chart import Chart, Layer
from stacking.errors import DataError
from stacking.scales import Scale
from stacking.scene.marks import Bars, Walls

if TYPE_CHECKING:
    from stacking.engine.model import Model

_SLACK = 0.02
"""How far beyond its axis a place may be, as the middle of a bar or a stack that was moved is."""


def scales_of(chart: Chart) -> dict[str, Scale]:
    scales = (chart.panel.x, chart.panel.y, *(axis.scale for axis in chart.panel.parallel_axes))
    return {scale.name: scale for scale in scales if scale}


def values_at(model: "Model", stack: int) -> dict[str, tuple[Any, ...]]:
    """For each axis, the value of a row of `stacks`, or the values of its two ends."""
    table, panel = model.stacks, model.chart.panel

    def cells(*names: str) -> tuple[Any, ...]:
        values = (table[name].iat[stack] for name in names)
        return tuple(v.item() if isinstance(v, np.number | np.bool_) else v for v in values)

    if model.chart.geography:
        return {"lon": cells("lon"), "lat": cells("lat")}
    if model.chart.parallel:
        axes = cells("left", "right") if "gap" in table else cells("column")
        return {name: cells(side) for name, side in zip(axes, "xy", strict=False)}
    assert panel.x
    if "gap" in table and panel.y:
        return {panel.x.name: cells("left", "right"), panel.y.name: cells("x", "y")}
    return {s.name: cells(side) for s, side in ((panel.x, "x"), (panel.y, "y")) if s}


_LEAST_REACH = 0.01


def place_of(model: "Model", stack: int) -> dict[str, Any]:
    """The place of a row of `stacks`."""
    place = {name: v if len(v) > 1 else v[0] for name, v in values_at(model, stack).items()}
    return place | _levels_at(model, stack)


def stack_at(
    model: "Model", layers: Sequence[Layer], place: Mapping[str, Any]
) -> tuple[Layer, int] | None:
    """The stack of some layers that is nearest a place. None if the place is not shown."""
    try:
        ends = _on_floor(model.chart, place)
    except (DataError, KeyError, TypeError, ValueError):
        return None  # It is a place on other axes.
    if ends is None:
        return None
    best, least = None, np.inf
    for layer in layers:
        levels = _levels_at(model, model.first_stack(layer.listing))
        if all(place.get(name, level) == level for name, level in levels.items()):
            distances = _distances(model.chart, layer, ends)
            if distances.min() < least:
                best, least = (layer, int(distances.argmin())), distances.min()
    # A filter may have taken the stack away, and its label must not pass to another.
    filtered = model.spec.where is not None or model.window
    return None if filtered and least > max(2 * model.chart.panel.dots.size, _LEAST_REACH) else best


def _levels_at(model: "Model", stack: int) -> dict[str, str]:
    """The levels of a stack's panel. In `stacks` they follow the panel's number."""
    grid = model.chart.grid
    strips = len(grid.cells[0].strips) if grid and grid.cells else 0
    given = strips - 1 if model.spec.views and strips else strips
    names = model.stacks.columns[1 : 1 + given]
    return {
        f"given {str(name).removeprefix('given ')}": format_value(model.stacks[name].iat[stack])
        for name in names
    }


def _on_floor(chart: Chart, place: Mapping[str, Any]) -> np.ndarray | None:
    """The two ends (2 x 2) of a stack at a place, which for a tower are the same."""
    panel = chart.panel
    if chart.geography:
        lon, lat = (np.array([float(place[name])] * 2) for name in ("lon", "lat"))
        ends = chart.geography.floor_of(lon, lat)
    elif chart.parallel:
        axes = panel.parallel_axes
        wanted = [name for name in place if not name.startswith("given ")]
        found = sorted([axis.scale.name for axis in axes].index(name) for name in wanted)
        if len(found) not in (1, 2):
            return None
        ends = np.empty((2, 2))
        for end, at in enumerate((found[0], found[-1])):
            value = place[axes[at].scale.name]
            v = axes[at].slot if pd.isna(value) else chart.parallel.v_of(at, value)
            ends[end] = axes[at].u, np.nan if v is None else v
    else:
        ends = np.zeros((2, 2))
        for axis, scale in enumerate((panel.x, panel.y)):
            if scale:
                value = place[scale.name]
                pair = value if isinstance(value, tuple | list) else (value, value)
                ends[:, axis] = scale.share([scale.from_data(each) for each in pair])
        if panel.baselines:
            ends[:, 1] = np.floor(ends[:, 1] * len(panel.baselines)) / len(panel.baselines)
    low, high = np.reshape(panel.floor, (2, 2))
    return ends if ((low - _SLACK <= ends) & (ends <= high + _SLACK)).all() else None


def _distances(chart: Chart, layer: Layer, ends: np.ndarray) -> np.ndarray:
    """From each stack to a place. A label never moves to another level, axis or gap."""
    shape, panel = layer.shape, chart.panel
    apart = np.abs(shape.ends - ends)
    if isinstance(shape, Bars):
        apart = np.abs(shape.feet[:, None] - ends) * (1, 0)
    fixed = [bool(scale and scale.levels) for scale in (panel.x, panel.y)]
    fixed[0] |= bool(chart.parallel)
    distances = np.linalg.norm(apart, axis=2).sum(axis=1)
    if isinstance(shape, Walls) == (ends[0, 0] == ends[1, 0]):
        return np.full(len(distances), np.inf)
    return np.where((apart[..., fixed] > 1e-6).any(axis=(1, 2)), np.inf, distances)
