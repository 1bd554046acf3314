"""Dot plots of one or two columns, and the scatter plot."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from stacking.algorithms.dots import Stacks, default_size
from stacking.data.table import typed
from stacking.engine.building.response import adjusted, known_shares, loess_fact, need_numbers
from stacking.engine.building.towers import (
    Ruler,
    points_at,
    rug,
    shares_of,
    stack_facts,
    stack_on,
    tower_layer,
)
from stacking.engine.chart import Chart, count_title, dot_style
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.scales import Scale, ScaledColumn
from stacking.scales.categories import holds_categories
from stacking.scene import theme
from stacking.scene.marks import Box, Panel, Paths, Polygons, corners_of, segments_of
from stacking.stats.loess import loess

_CURVE_POINTS = 50
_EXACT_POINTS = 200_000
"""Up to here a scatter plot draws each distinct point. Past it, those within a pixel merge."""


def dots(source: Source) -> Chart:
    spec = source.spec
    x = source.place(spec.x, "x")
    y = None if spec.y is None else source.place(spec.y, "y")
    if y is not None and y.scale.levels is None:
        return _on_plane(source, x, y)
    return _in_rows(source, x, y)


def scatter(source: Source) -> Chart:
    x, y = _scattered(source)
    rulers, points = [Ruler.of(x), Ruler.of(y)], max(source.cases(), 1)
    stacks = stack_on(source, rulers, 1e-9 if source.has_under(_EXACT_POINTS) else 0.003)
    size = source.spec.size or float(np.clip(0.035 / points**0.22, 0.0035, 0.012))
    layer = tower_layer(source, stacks, shares_of(stacks, rulers))
    style = replace(dot_style(source, [layer], size, 0.0), tallest=0.0, cut=False)
    across, up = 0.02 + size, 0.04 + 2 * size
    if not source.spec.size and (source.packet is not None or source.spec.bank):
        style = replace(style, pixels=float(np.clip(15 / points**0.25, 2.5, 8)))
        across, up = 0.06, 0.07
    up *= y.scale.levels is None or len(y.scale.levels) > 20
    panel = Panel((-across, -up, 1 + across, 1 + up), style, flat=True, x=x.scale, y=y.scale)
    scales = [x.scale, y.scale]
    chart = Chart(panel, (layer,), lambda: stack_table(stacks, scales), placed=(x, y))
    chart = replace(chart, limits_of=partial(_limits, scales))
    return _smoothed(source, chart) if source.spec.loess else chart


def _scattered(source: Source) -> tuple[ScaledColumn, ScaledColumn]:
    """The response is y, or x in a labelled dot plot."""
    spec = source.spec
    if spec.adjust is not None and not holds_categories(typed(source.column(spec.y, "y"))):
        return source.place(spec.x, "x"), adjusted(source, spec.y, "y")
    return adjusted(source, spec.x, "x"), source.place(spec.y, "y")


def _smoothed(source: Source, chart: Chart) -> Chart:
    span, degree, weights = source.spec.loess or 1.0, source.spec.degree, source.weights()
    need_numbers("loess", chart.placed)

    def curve() -> Paths | None:
        rows, shares = known_shares(source, chart.placed)
        if len(rows) < 2 or not np.ptp(shares[:, 0]):
            return None
        u = np.linspace(shares[:, 0].min(), shares[:, 0].max(), _CURVE_POINTS)
        counts = None if weights is None else weights[rows]
        v = loess(shares[:, 0], shares[:, 1], u, span, degree, counts)
        return Paths(segments_of([np.column_stack([u, v])]), theme.INK, 1.6)

    chart = replace(chart, facts=(loess_fact(span, degree),))
    line = source.recall(("loess", chart.placed, source.packet, weights, span, degree), curve)
    if line is None:
        return chart
    steps = line.segments[:, 1] - line.segments[:, 0]
    return replace(chart, panel=replace(chart.panel, marks=(line,)), slopes=(steps,))


def _in_rows(source: Source, x: ScaledColumn, y: ScaledColumn | None) -> Chart:
    """A flat dot plot, with a row of stacks for each level of y."""
    spec = source.spec
    placed = [x] if y is None else [x, y]
    rows = 1 if y is None else max(len(y.scale.levels or ()), 1)
    size = spec.size or dot_width(source, [x.scale])
    if spec.binwidth is not None:
        size = x.scale.width(spec.binwidth)
    rulers = [Ruler.of(column) for column in placed]
    stacks = stack_on(source, rulers, size)
    levels = np.zeros(len(stacks.counts)) if y is None else stacks.centers[:, 1]
    feet = np.column_stack([shares_of(stacks, rulers)[:, 0], levels / rows])
    layer = tower_layer(source, stacks, feet)
    left, _, right, _ = padded_floor(feet, size)
    panel = Panel(
        (left, 0.0, right, 1.0),
        dot_style(source, [layer], size, (0.97 if y is None else 0.86) / rows),
        flat=True,
        x=x.scale,
        y=y.scale if y else None,
        count=count_title(source),
        baselines=tuple(np.arange(rows) / rows),
    )
    scales = [column.scale for column in placed]
    facts = (stack_facts(stacks), dot_facts([x.scale], size))

    def ticks(shares: np.ndarray) -> np.ndarray:
        ends = points_at(np.column_stack([shares[:, 0], np.floor(shares[:, 1] * rows) / rows]))
        ends[:, 1, 1] += 0.06 / rows**0.5
        return ends

    chart = Chart(panel, (layer,), lambda: stack_table(stacks, scales), facts)
    chart = replace(chart, limits_of=partial(_limits, [x.scale]))
    return replace(chart, rug=lambda: replace(rug(rulers, ticks), width=1.0))


def _on_plane(source: Source, x: ScaledColumn, y: ScaledColumn) -> Chart:
    if source.spec.binwidth is not None:
        raise DataError("binwidth is for a dot plot of one column. With two, give size.")
    scales, rulers = [x.scale, y.scale], [Ruler.of(x), Ruler.of(y)]
    size = source.spec.size or dot_width(source, scales)
    stacks = stack_on(source, rulers, size)
    layer = tower_layer(source, stacks, shares_of(stacks, rulers))
    floor = padded_floor(layer.shape.feet, size)
    panel = Panel(
        floor,
        dot_style(source, [layer], size, 0.55),
        ground=(source.recall(("floor", floor), lambda: floor_mark(floor)),),
        x=x.scale,
        y=y.scale,
        count=count_title(source),
    )
    facts = (stack_facts(stacks), dot_facts(scales, size))
    chart = Chart(panel, (layer,), lambda: stack_table(stacks, scales), facts, True, (-28.0, 27.0))
    return replace(chart, rug=lambda: rug(rulers, points_at), limits_of=partial(_limits, scales))


def dot_width(source: Source, scales: Sequence[Scale]) -> float:
    """The default size, narrowed so that levels stand apart."""
    source.weights()
    size = default_size(max(source.cases(), 1), len(scales))
    if all(scale.levels is not None for scale in scales):
        size = max(size, 0.03)  # With nothing to resolve, a thin tower gains nothing.
    return min([size, *(0.7 / len(scale.levels) for scale in scales if scale.levels)])


def dot_facts(scales: Sequence[Scale], size: float) -> str:
    widths = [f"{width} in {scale.name}" for scale in scales if (width := scale.describe(size))]
    return f"a dot spans {' and '.join(widths)}" if widths else ""


def padded_floor(feet: np.ndarray, size: float) -> Box:
    """The unit square with room for whole dots, wherever they have been moved to."""
    pad = size / 2 + 0.02
    low, high = feet.min(axis=0, initial=0.0) - pad, feet.max(axis=0, initial=1.0) + pad
    return float(low[0]), float(low[1]), float(high[0]), float(high[1])


def floor_mark(floor: Box) -> Polygons:
    return Polygons(corners_of(floor)[[[0, 1, 2], [0, 2, 3]]], theme.FLOOR, backdrop=True)


def stack_table(stacks: Stacks, scales: Sequence[Scale]) -> pd.DataFrame:
    centers = {"xy"[axis]: s.to_data(stacks.centers[:, axis]) for axis, s in enumerate(scales)}
    return pd.DataFrame({**centers, "count": stacks.counts})


def _limits(scales: Sequence[Scale], box: Box) -> dict[Hashable, Any]:
    limits: dict[Hashable, Any] = {}
    for axis, scale in enumerate(scales):
        ends = scale.low + np.clip(box[axis::2], 0, 1) * scale.span
        if scale.levels is not None:
            ends = np.arange(*np.rint(ends).clip(0, len(scale.levels) - 1) + np.array([0, 1]))
        limits[scale.name] = tuple(scale.to_data(ends))
    return limits
