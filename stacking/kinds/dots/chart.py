"""Dot plots of one or two columns."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from stacking.algorithms.dots import default_size
from stacking.engine.backend import RowStacks
from stacking.engine.building.axes import dot_span, floor_mark, limits_in, stack_table
from stacking.engine.building.margins import rulers_for, with_margins
from stacking.engine.building.sizes import dot_size
from stacking.engine.building.towers import (
    Ruler,
    points_at,
    rug,
    rug_grid,
    rug_of_drawn,
    shares_of,
    stack_on,
    tower_layer,
    with_weights_as_classes,
)
from stacking.engine.building.zooming import Look, in_view, look_at, zoomable
from stacking.engine.chart import Chart
from stacking.engine.facts import StackCount
from stacking.engine.heights import count_title, dot_style
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.kinds.dots.values import STOUT, few_values, on_values, room, stacked_by_day
from stacking.scales import Scale, ScaledColumn
from stacking.scales.resolution import ticked_at_values
from stacking.scene.marks import Box, DotStyle, Panel, Paths

_WIDEST_TOWER = 0.035
"""Wider dots, as a small table would get, hide each other and the floor."""
_STOUTEST = {1: 0.05, 2: 0.07}
"""By the number of columns, the width of a stack that has a value to itself."""
_HEADROOM = 0.55
_THINNEST = 0.006
_FLAT_SHAPE = 0.5
"""About the height of a flat plot over its width."""


def build(source: Source) -> Chart:
    spec = source.spec
    x = source.place(spec.x, "x", fit=True)
    y = None if spec.y is None else source.place(spec.y, "y", fit=True)
    if y is not None and y.scale.levels is None:
        return _on_plane(source, x, y)
    return _in_rows(source, x, y)


def _in_rows(source: Source, x: ScaledColumn, y: ScaledColumn | None) -> Chart:
    """A flat dot plot, with a row of stacks for each level of y."""
    spec = source.spec
    columns = [x] if y is None else [x, y]
    rows = 1 if y is None else max(len(y.scale.levels or ()), 1)
    values = [few_values(source, x)]
    if spec.binwidth is None:
        size = _size(source, [x.scale], values)
    else:
        size = x.scale.width(spec.binwidth)
    rulers = rulers_for(source, columns, size)
    stacks = stacked_by_day(source, x, rulers, size) or stack_on(source, rulers, size)
    if spec.binwidth is None:
        stacks = on_values(source, stacks, [x.scale], values, size)
    feet = source.step(_feet_in_rows, stacks, rulers, rows)
    look = look_at(source, stacks, feet, rulers, size, rulers[:1])
    stacks = _finished(source, look, stacks, [x.scale], values)
    layer = tower_layer(source, stacks, source.step(_feet_in_rows, stacks, rulers, rows))
    layer = in_view(source, layer, look.size)
    style = dot_style(source, [layer], look.apparent_size, (0.97 if y is None else 0.86) / rows)
    left, _, right, _ = _padded_floor(feet, size)
    panel = Panel(
        (left, 0.0, right, 1.0),
        _flattened(source, [x.scale], style),
        flat=True,
        x=ticked_at_values(x.scale, values[0]),
        y=y.scale if y else None,
        count=count_title(source),
        baselines=tuple(np.arange(rows) / rows),
    )
    chart = Chart(
        panel,
        (layer,),
        partial(stack_table, stacks, [column.scale for column in columns]),
        (StackCount.of(stacks), dot_span([x.scale], look.size)),
        limits_of=partial(limits_in, [x.scale]),
        rug=partial(rug_of_drawn, source, _rug_in_rows, rulers, rows, *rug_grid(source)),
    )
    return zoomable(source, with_margins(source, chart, columns, size))


def _on_plane(source: Source, x: ScaledColumn, y: ScaledColumn) -> Chart:
    if source.spec.binwidth is not None:
        raise DataError("binwidth is for a dot plot of one column. With two, give size.")
    scales = [x.scale, y.scale]
    values = [few_values(source, x), few_values(source, y)]
    size = _size(source, scales, values)
    rulers = rulers_for(source, [x, y], size)
    stacks = on_values(source, stack_on(source, rulers, size), scales, values, size)
    feet = source.step(shares_of, stacks, rulers)
    look = look_at(source, stacks, feet, rulers, size)
    stacks = _finished(source, look, stacks, scales, values)
    layer = tower_layer(source, stacks, source.step(shares_of, stacks, rulers))
    layer, floor = in_view(source, layer, look.size, _HEADROOM), _padded_floor(feet, size)
    panel = Panel(
        floor,
        _flattened(source, scales, dot_style(source, [layer], look.apparent_size, _HEADROOM)),
        ground=(source.step(floor_mark, floor),),
        x=ticked_at_values(x.scale, values[0]),
        y=ticked_at_values(y.scale, values[1]),
        count=count_title(source),
    )
    chart = Chart(
        panel,
        (layer,),
        partial(stack_table, stacks, scales),
        (StackCount.of(stacks), dot_span(scales, look.size)),
        by_height=True,
        view=(-28.0, 27.0),
        limits_of=partial(limits_in, scales),
        rug=partial(rug_of_drawn, source, rug, rulers, points_at, *rug_grid(source)),
    )
    return zoomable(source, with_margins(source, chart, [x, y], size))


def _finished(
    source: Source,
    look: Look,
    whole: RowStacks,
    scales: Sequence[Scale],
    values: Sequence[np.ndarray | None],
) -> RowStacks:
    """The stacks of a look, with any new ones on their values, and with their classes."""
    stacks = look.stacks
    if stacks is not whole:
        stacks = on_values(source, stacks, scales, values, look.size)
    return with_weights_as_classes(source, stacks)


def _size(source: Source, scales: Sequence[Scale], values: Sequence[np.ndarray | None]) -> float:
    """The user's size, or the usual one, made stout where each stack has a value to itself."""
    usual = _default_size(source, scales)
    best = usual if len(scales) == 1 else min(usual, _WIDEST_TOWER)
    if any(own is not None for own in values):
        best = max(best, min(STOUT * min(map(room, scales, values)), _STOUTEST[len(scales)]))
    return dot_size(source, best, first=usual)


def _flattened(source: Source, scales: Sequence[Scale], style: DotStyle) -> DotStyle:
    """Stout dots become coins as their stacks grow, or one ball would be much of a low stack."""
    spec, usual = source.spec, _default_size(source, scales)
    if spec.size or spec.binwidth is not None or not spec.is_default("aspect"):
        return style
    stout = style.size > usual or all(scale.levels for scale in scales)
    if not (stout and style.tallest and source.choose("resolution", True, first=False)):
        return style
    upright = _FLAT_SHAPE if len(scales) == 1 else 1.0
    thickness = max(style.headroom * upright / style.tallest, _THINNEST)
    return replace(style, aspect=min(thickness / style.size, 1.0))


def _default_size(source: Source, scales: Sequence[Scale]) -> float:
    """The usual size for the number of rows, narrowed so that levels stand apart."""
    size = default_size(source.cases(), len(scales))
    if all(scale.levels is not None for scale in scales):
        size = max(size, 0.03)  # With nothing to resolve, a thin tower gains nothing.
    return min([size, *(0.7 / len(scale.levels) for scale in scales if scale.levels)])


def _feet_in_rows(stacks: RowStacks, rulers: Sequence[Ruler], rows: int) -> np.ndarray:
    levels = stacks.centers[:, 1] if len(rulers) > 1 else np.zeros(len(stacks.counts))
    return np.column_stack([shares_of(stacks, rulers)[:, 0], levels / rows])


def _rug_in_rows(rulers: Sequence[Ruler], rows: int, box: Box, cells: int) -> Paths:
    def ticks(shares: np.ndarray) -> np.ndarray:
        ends = points_at(np.column_stack([shares[:, 0], np.floor(shares[:, 1] * rows) / rows]))
        ends[:, 1, 1] += 0.06 / rows**0.5
        return ends

    return replace(rug(rulers, ticks, (box[0], 0.0, box[2], 1.0), cells), width=1.0)


def _padded_floor(feet: np.ndarray, size: float) -> Box:
    """The unit square with room for whole dots, wherever they have been moved to."""
    pad = size / 2 + 0.02
    left, bottom = (float(side.min(initial=0.0)) - pad for side in feet.T)
    right, top = (float(side.max(initial=1.0)) + pad for side in feet.T)
    return left, bottom, right, top
