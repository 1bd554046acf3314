"""A dot for each distinct point, with a smooth curve if one is asked for."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from stacking.data.table import typed
from stacking.engine.backend import RowStacks
from stacking.engine.building.axes import limits_in, stack_table
from stacking.engine.building.margins import rulers_for, with_margins
from stacking.engine.building.response import adjusted, known_shares, loess_fact, need_numbers
from stacking.engine.building.sizes import dot_size
from stacking.engine.building.towers import Ruler, shares_of, stack_on, tower_layer
from stacking.engine.building.zooming import (
    closer_stacks,
    count_in_sight,
    in_view,
    sight_of,
    zoomable,
)
from stacking.engine.chart import Chart
from stacking.engine.heights import dot_style
from stacking.engine.source import Source
from stacking.scales import ScaledColumn
from stacking.scales.categories import holds_categories
from stacking.scene import theme
from stacking.scene.marks import Panel, Paths, segments_of
from stacking.stats.loess import loess

_CURVE_POINTS = 50
_EXACT_POINTS = 200_000
"""Up to here each distinct point is drawn. Past it, those within a pixel merge."""
_SAME_PLACE, _PIXEL = 1e-9, 0.003


def build(source: Source) -> Chart:
    spec, (x, y) = source.spec, _columns(source)
    points = source.cases()
    size = dot_size(source, _size_for(points))
    rulers = rulers_for(source, [x, y], size)
    stacks, shown = _points(source, rulers, size)
    layer = tower_layer(source, stacks, source.step(shares_of, stacks, rulers))
    layer = in_view(source, layer, 0.0)
    style = replace(dot_style(source, [layer], shown, 0.0), tallest=0.0, cut=False)
    across, up = 0.02 + size, 0.04 + 2 * size
    if not spec.size and (source.backend.partial or spec.bank):
        style = replace(style, pixels=float(np.clip(15 / points**0.25, 2.5, 8)))
        across, up = 0.06, 0.07
    if y.scale.levels is not None and len(y.scale.levels) <= 20:
        up = 0.0  # The outer levels already lie half a step inside the ends.
    scales = [x.scale, y.scale]
    chart = Chart(
        Panel((-across, -up, 1 + across, 1 + up), style, flat=True, x=x.scale, y=y.scale),
        (layer,),
        partial(stack_table, stacks, scales),
        point_columns=(x, y),
        limits_of=partial(limits_in, scales),
    )
    chart = _smoothed(source, chart) if spec.loess else replace(chart, unused=("degree",))
    return zoomable(source, with_margins(source, chart, [x, y], size))


def _size_for(points: float) -> float:
    return float(np.clip(0.035 / max(points, 1) ** 0.22, 0.0035, 0.012))


def _points(source: Source, rulers: Sequence[Ruler], size: float) -> tuple[RowStacks, float]:
    """The points to draw, and their size on screen. Zooming in parts those that were merged."""
    merged = _SAME_PLACE if _has_few_rows(source) else _PIXEL
    stacks, sight = stack_on(source, rulers, merged, may_even=False), sight_of(source)
    if sight is None:
        return stacks, size
    feet = source.step(shares_of, stacks, rulers)
    boxed, seen, total = count_in_sight(source, sight, stacks, feet, rulers)
    if merged == _PIXEL:
        fine = _SAME_PLACE if boxed <= _EXACT_POINTS else _PIXEL / sight.zoom
        stacks = closer_stacks(source, sight, stacks, feet, rulers, rulers, (merged, fine), False)
    return stacks, source.spec.size or max(size, _size_for(source.cases() * seen / max(total, 1)))


def _has_few_rows(source: Source) -> bool:
    table = source.backend.whole
    if table.has_under(math.inf):
        return table.has_under(_EXACT_POINTS)
    return table.cases(None, source.omitted) <= _EXACT_POINTS


def _columns(source: Source) -> tuple[ScaledColumn, ScaledColumn]:
    """The response is y, or x in a labelled dot plot."""
    spec = source.spec
    if spec.adjust is not None and not holds_categories(typed(source.column(spec.y, "y"))):
        return source.place(spec.x, "x", fit=True), _response(source, spec.y, "y")
    return _response(source, spec.x, "x"), source.place(spec.y, "y", fit=True)


def _response(source: Source, name: Hashable, role: str) -> ScaledColumn:
    column = adjusted(source, name, role)
    return source.framed(column, name) if source.limits(name, role) is None else column


def _smoothed(source: Source, chart: Chart) -> Chart:
    span, degree, columns = source.spec.loess, source.spec.degree, chart.point_columns
    need_numbers("loess", columns)
    chart = replace(chart, facts=(loess_fact(span, degree),))
    curve = source.step(_curve, columns, source.packet, source.weights(), span, degree)
    if curve is None:
        return chart
    steps = curve.segments[:, 1] - curve.segments[:, 0]
    return replace(chart, panel=replace(chart.panel, marks=(curve,)), slopes=(steps,))


def _curve(
    columns: Sequence[ScaledColumn],
    packet: np.ndarray | None,
    weights: np.ndarray | None,
    span: float,
    degree: int,
) -> Paths | None:
    rows, shares = known_shares(columns, packet, weights)
    if len(rows) < 2 or not np.ptp(shares[:, 0]):
        return None
    u = np.linspace(max(shares[:, 0].min(), 0), min(shares[:, 0].max(), 1), _CURVE_POINTS)
    counts = None if weights is None else weights[rows]
    v = loess(shares[:, 0], shares[:, 1], u, span, degree, counts)
    return Paths(segments_of([np.column_stack([u, v])]), theme.INK, 1.6)
