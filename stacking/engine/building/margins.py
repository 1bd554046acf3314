"""Where strays go: into stacks in a margin just outside the frame, with a count beside them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from stacking.blocks import with_values
from stacking.engine.building.axes import floor_mark
from stacking.engine.building.towers import Ruler
from stacking.engine.chart import Chart, Layer
from stacking.engine.facts import Beyond, count_text
from stacking.engine.heights import dot_style
from stacking.engine.source import Source
from stacking.scales import Scale, ScaledColumn
from stacking.scales.strays import FramedColumn, examples
from stacking.scene import theme
from stacking.scene.marks import Note, Paths, Shape

_LEAST_MARGIN = 0.03


def margin_for(size: float) -> float:
    """How far out strays stand, as a share of the axis: too far to share a stack with others."""
    return max(_LEAST_MARGIN, 1.5 * size)


def rulers_for(source: Source, columns: Sequence[ScaledColumn], size: float) -> list[Ruler]:
    """Rulers on which any strays are in the margins, for dots `size` wide."""
    return [Ruler.of(in_margins(source, column, margin_for(size))) for column in columns]


def in_margins(source: Source, column: ScaledColumn, margin: float) -> ScaledColumn:
    return source.step(_moved, column, margin) if isinstance(column, FramedColumn) else column


def in_frame(source: Source, column: ScaledColumn) -> np.ndarray:
    """The column's values, with NaN for any strays."""
    return in_margins(source, column, np.nan).values


def with_margins(
    source: Source, chart: Chart, columns: Sequence[ScaledColumn], size: float
) -> Chart:
    """A chart of towers on `rulers_for` some columns, with its strays counted and set apart."""
    framed = {at: each for at, each in enumerate(columns) if isinstance(each, FramedColumn)}
    if not framed:
        return chart
    panel, margin, layer = chart.panel, margin_for(size), chart.layers[0]
    feet, floor = layer.shape.feet, list(panel.floor)
    sides = np.zeros(feet.shape, int)
    for axis, column in framed.items():
        sides[feet[:, axis] < -margin / 2, axis] = -1
        sides[feet[:, axis] > 1 + margin / 2, axis] = 1
        # The floor is that of the whole table, so that panels agree.
        pad = margin + size / 2 + 0.02
        for side in sides_of(column):
            floor[axis + 1 + side] = -pad if side < 0 else 1 + pad
    marks: list[Paths | Note] = []
    rules = []
    for axis, column in framed.items():
        for side in sides_of(column):
            rule = np.reshape(floor, (2, 2))
            rule[:, axis] = 0.5 + side * (0.5 + margin / 2)
            rules.append(rule)
            if (own := sides[:, axis] == side).any():
                # In a flat panel the count is written inside the frame, clear of the ticks.
                counts = layer.membership.counts[own]
                at = (
                    np.array([0.0, 0.95])
                    if panel.baselines
                    else feet[own][counts.argmax()].clip(0, 1)
                )
                at[axis] = rule[0, axis] if panel.flat else floor[axis + 1 + side]
                marks.append(
                    count_note(counts.sum(), at, side * np.eye(2)[axis], inside=panel.flat)
                )
    scales = {"xy"[at]: closed((panel.x, panel.y)[at], column) for at, column in framed.items()}
    lines = Paths(np.array(rules), theme.RULE)
    ground = panel.ground
    if not panel.flat:
        ground = (source.step(floor_mark, (floor[0], floor[1], floor[2], floor[3])),)
    panel = replace(
        panel,
        floor=(floor[0], floor[1], floor[2], floor[3]),
        ground=(*ground, lines),
        x=scales.get("x", panel.x),
        y=scales.get("y", panel.y),
        marks=(*panel.marks, *marks),
    )
    table = partial(_true_table, chart.stacks, columns, sides, feet)
    return set_apart(
        source, replace(chart, panel=panel, stacks=table), np.abs(sides).sum(axis=1) > 0
    )


def set_apart(source: Source, chart: Chart, beyond: np.ndarray) -> Chart:
    """Count in the caption the stacks that are `beyond`, and scale heights by the others alone."""
    count = Beyond(chart.layers[0].membership.counts[beyond].sum().item())
    return scaled_by_bulk(source, replace(chart, facts=(count, *chart.facts)), [beyond])


def scaled_by_bulk(source: Source, chart: Chart, beyond: Sequence[np.ndarray]) -> Chart:
    """Keep the strays in the first layers from setting the range of heights, or of their tones."""
    pairs, style = list(zip(chart.layers, beyond, strict=False)), chart.panel.dots
    most = max((each.membership.counts[~far].max(initial=0) for each, far in pairs), default=0)
    if all(each.membership.counts.max(initial=0) <= most for each, _ in pairs):
        return chart
    # A panel of nothing but strays leaves the heights to the other panels.
    if style.tallest and (most or source.backend.partial):
        bulk = [replace(each, shape=_only(each.shape, ~far)) for each, far in pairs]
        own = dot_style(source, bulk, style.size, style.headroom)
        style = replace(style, tallest=own.tallest, cut=own.cut)
    toned = (source.step(_toned, each, most or 1) for each, _ in pairs)
    layers = (*toned, *chart.layers[len(pairs) :])
    return replace(chart, panel=replace(chart.panel, dots=style), layers=layers)


def count_note(count: float, at: np.ndarray, outward: np.ndarray, inside: bool = False) -> Note:
    """Such as "3 beyond", beside a place on the edge of the floor."""
    (u, v), (across, up) = at.tolist(), outward.tolist()
    text = f"{count_text(count)} beyond"
    return Note((u, v), text, theme.INK, 11.0, arrow=(across, up), inside=inside)


def sides_of(column: FramedColumn) -> list[int]:
    """The ends that have strays: -1 for the low one, and 1 for the high one."""
    return np.unique(np.sign(column.values[column.strays] - column.scale.low)).astype(int).tolist()


def closed(scale: Scale | None, column: FramedColumn) -> Scale:
    """The column's scale without ticks in its margins, where a place stands for no one value."""
    return replace(scale or column.scale, margins=tuple(sides_of(column)))


def middle_stray(column: FramedColumn, side: int) -> float:
    """The middle one of the distinct values beyond one end."""
    values = np.unique(column.values[column.strays])
    values = values[np.sign(values - column.scale.low) == side]
    return float(values[len(values) // 2])


def _moved(column: FramedColumn, margin: float) -> ScaledColumn:
    values, scale, strays = column.values, column.scale, column.strays
    low, high = scale.low - margin * scale.span, scale.high + margin * scale.span
    moved = with_values(values, strays, np.where(values[strays] < scale.low, low, high))
    return ScaledColumn(moved, scale, column.omitted)


def _only(shape: Shape, wanted: np.ndarray) -> Shape:
    seen = None if shape.seen is None else shape.seen[wanted]
    return replace(shape, ends=shape.ends[wanted], heights=shape.heights[wanted], seen=seen)


def _toned(layer: Layer, most: float) -> Layer:
    return replace(layer, tones=np.minimum(layer.membership.counts, most), strays_over=most)


def _true_table(
    stacks: Callable[[], pd.DataFrame],
    columns: Sequence[ScaledColumn],
    sides: np.ndarray,
    feet: np.ndarray,
) -> pd.DataFrame:
    """A stack in a margin is listed at the value of a stray: the nearest along that margin."""
    table = stacks()
    for axis, column in enumerate(columns):
        if not isinstance(column, FramedColumn):
            continue
        other = columns[axis - 1]
        rows = examples([column.values, other.values], column.strays)
        values, along = column.values[rows], np.clip(other.scale.share(other.values[rows]), 0, 1)
        for side in sides_of(column):
            own, near = sides[:, axis] == side, np.sign(values - column.scale.low) == side
            true = np.full(own.sum(), middle_stray(column, side))
            if other is not column and other.scale.levels is None:
                apart = np.abs(feet[own, 1 - axis, None] - along[near])
                true = values[near][np.nan_to_num(apart, nan=np.inf).argmin(axis=1)]
            table.loc[own, "xy"[axis]] = column.scale.to_data(true).array
    return table
