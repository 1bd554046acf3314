"""Heiberger's boxplot matrix: a box, or a dot plot, for each cell of a cross-classification."""

from typing import Any

import numpy as np

from stacking.algorithms.dots import default_size
from stacking.engine.backend import RowStacks
from stacking.engine.building import crossing
from stacking.engine.building.axes import dot_span
from stacking.engine.building.crossing import Side
from stacking.engine.building.sizes import dot_size
from stacking.engine.building.towers import Ruler, stack_on, tower_layer
from stacking.engine.chart import Chart, Layer, joined
from stacking.engine.facts import PanelFact, StackCount, counted
from stacking.engine.heights import count_title, dot_style, unit_for
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.kinds.boxmatrix.entries import BOX, FOR_DOTS, box_width, entries
from stacking.scales import Scale, ScaledColumn
from stacking.scene import theme
from stacking.scene.items import Subset
from stacking.scene.marks import Bars, DotStyle, FlatLines, Panel, Towers
from stacking.scene.membership import Membership
from stacking.stats.boxes import boxes_of

_OUTLIER_STEPS = 4096
"""Outliers closer than this many to the axis share a dot."""
_MOST_COUNTED = 2**31


def build(source: Source) -> Chart:
    spec = source.spec
    if spec.response is None:
        return entries(source)
    response = crossing.measure_of(source)
    rows = crossing.factors_of(source, spec.rows, "rows", True)
    columns = crossing.factors_of(source, spec.columns, "columns", True)
    if spec.transpose:
        rows, columns = columns, rows
    paneled, within = (columns, rows) if spec.dots else (rows, columns)
    if source.backend.paneled:
        # A panel of a trellis holds no panels of its own, so its cells lie side by side.
        paneled, within = [], rows + columns
    outer, inner = crossing.side_of(source, paneled), crossing.side_of(source, within)
    crossing.check_panels(outer)
    members = crossing.rows_by_level(source, response, outer, inner)
    return (_dots if spec.dots else _boxes)(source, response, outer, inner, members)


def _boxes(
    source: Source, response: ScaledColumn, outer: Side, inner: Side, members: list[np.ndarray]
) -> Chart:
    spec, weights = source.spec, source.weights()
    if weights is not None and (np.nansum(weights % 1) or np.nansum(weights) > _MOST_COUNTED):
        raise DataError(
            f"weight: hinges need whole repeat counts, {_MOST_COUNTED:,} at most in all. "
            "Stacked dots take any weights."
        )
    built = [source.step(_row_of_boxes, response, inner, rows, weights) for rows in members]

    def tables() -> Any:
        for level, (_, cells, numbers) in enumerate(built):
            factors = outer.at(np.full(len(cells), level)) | inner.at(cells)
            yield crossing.labelled(factors, numbers)

    size = 0.028 if source.backend.paneled else max(0.009, 6 / spec.pixels[0])
    style = DotStyle(dot_size(source, size), opacity=spec.opacity)
    x = inner.scale() if inner.values else None
    filled = sum(len(cells) for _, cells, _ in built)
    empty = len(outer) * len(inner) - filled
    facts = [PanelFact(counted(filled, "box", "boxes"))]
    if empty:
        facts.append(PanelFact(counted(empty, "empty cell")))
    return Chart(
        Panel((0.0, -0.09, 1.0, 1.09), style, flat=True, x=x, y=response.scale),
        tuple(layer for layers, _, _ in built for layer in layers),
        lambda: joined(tables()),
        tuple(facts),
        color=BOX,
        unused=FOR_DOTS,
        grid=crossing.grid_of(outer, len(built[0][0])),
    )


def _row_of_boxes(
    response: ScaledColumn, side: Side, rows: np.ndarray, weights: np.ndarray | None
) -> tuple[list[Layer], np.ndarray, dict[str, Any]]:
    """The layers of one panel, the levels that have a box in it, and their numbers."""
    scale, items, values = response.scale, Subset(rows, len(side.codes)), response.values[rows]
    repeats = None if weights is None else weights[rows]
    cells, labels = np.unique(side.codes[rows], return_inverse=True)
    boxes = boxes_of(values, labels, repeats)
    membership = _membership(labels, repeats, items)
    heights = membership.counts.astype(float)
    u, half = (cells + 0.5) / len(side), box_width(len(side)) / 2
    low, high = scale.share(boxes.whiskers).T
    lower, median, upper = scale.share(boxes.five[:, 1:4]).T

    def ends(reach: float, start: np.ndarray, stop: np.ndarray) -> np.ndarray:
        return np.column_stack([u - reach, start, u + reach, stop]).reshape(-1, 2, 2)

    def line(places: np.ndarray, width: float = 1.2) -> Layer:
        return Layer(
            FlatLines(places, np.ones(len(cells)), width=width),
            membership,
            whole=True,
            ink=theme.INK,
        )

    far = np.flatnonzero(boxes.outlying)
    v = scale.share(values[far])
    steps = labels[far] * (_OUTLIER_STEPS + 1) + np.rint(v * _OUTLIER_STEPS)
    _, firsts, dots = np.unique(steps, return_index=True, return_inverse=True)
    outliers = _membership(Subset(far, len(rows)).give(dots), repeats, items)
    feet = np.column_stack([u[labels[far]], v])[firsts]
    layers = [
        Layer(Towers.on(feet, outliers.counts.astype(float)), outliers, listed=membership),
        line(ends(0, low, lower)),
        line(ends(0, upper, high)),
        line(ends(half / 2, low, low)),
        line(ends(half / 2, high, high)),
        # Filled sideways, so that a selected share is not read as a range of values.
        Layer(Bars(ends(half, lower, upper), heights, sideways=True), membership, whole=True),
        line(ends(half, median, median), 2.0),
    ]
    names = ("min", "lower_hinge", "median", "upper_hinge", "max", "lower_whisker", "upper_whisker")
    summary = zip(names, np.hstack([boxes.five, boxes.whiskers]).T, strict=True)
    beyond = np.bincount(labels[far], None if repeats is None else repeats[far], len(cells))
    numbers = {"count": membership.counts} | {name: scale.to_data(at) for name, at in summary}
    return layers, cells, numbers | {"outliers": beyond.astype(np.int64)}


def _membership(labels: np.ndarray, repeats: np.ndarray | None, items: Subset) -> Membership:
    counts = np.bincount(labels + 1, repeats)[1:].astype(np.int64)
    return Membership(labels.astype(np.int32), counts, repeats, items)


def _dots(
    source: Source, response: ScaledColumn, outer: Side, inner: Side, members: list[np.ndarray]
) -> Chart:
    """Stacks rise up the page, so the response runs across it and each column is a panel."""
    scale, count = response.scale, len(inner)
    each_cell = max(source.cases() // (len(outer) * count), 1)
    size = dot_size(source, min(default_size(each_cell, 1), 0.012 * len(outer)))

    parts = [source.step(_rulers_for, response, inner, rows) for rows in members]
    stackings = [stack_on(source, rulers, size, items) for rulers, items in parts]
    unit = unit_for(source, stackings)
    layers = tuple(
        tower_layer(source, stacks, source.step(_feet, stacks, scale, count), unit)
        for stacks in stackings
    )

    def tables() -> Any:
        for level, stacks in enumerate(stackings):
            x, cells = stacks.centers.T
            factors = inner.at(cells.astype(int)) | outer.at(np.full(len(x), level))
            yield crossing.labelled(factors, {"x": scale.to_data(x), "count": stacks.counts})

    pad = size / 2 + 0.03
    panel = Panel(
        (-pad, 0.0, 1 + pad, 1.0),
        dot_style(source, layers, size, 0.86 / count),
        flat=True,
        x=scale,
        y=inner.scale(-1) if inner.values else None,
        count=count_title(source),
        baselines=tuple(np.arange(count) / count),
    )
    facts = (StackCount.of(*stackings), dot_span([scale], size))
    grid = crossing.grid_of(outer, 1, across=True)
    return Chart(panel, layers, lambda: joined(tables()), facts, grid=grid)


def _rulers_for(response: ScaledColumn, side: Side, rows: np.ndarray) -> tuple[list[Ruler], Subset]:
    """The response and the level of some rows, and those rows as items."""
    scale = response.scale
    values = Ruler(scale.name, response.values[rows], scale.low, scale.span)
    levels = Ruler(side.name, side.codes[rows].astype(float), 0.0, 1.0, levels=True)
    return [values, levels], Subset(rows, len(side.codes))


def _feet(stacks: RowStacks, scale: Scale, levels: int) -> np.ndarray:
    x, level = stacks.centers.T
    return np.column_stack([scale.share(x), 1 - (level + 1) / levels])
