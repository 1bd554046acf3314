"""The `height` option: choosing a scale for the count axis, and putting a whole chart on it.

Kinds build their stacks a level to a dot. On another scale each stack gets more levels than it has
dots, and its rows share those out evenly, so that a class keeps its share of the stack's height.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from stacking.engine.chart import Chart, Layer
from stacking.engine.filtered import Reference
from stacking.engine.heights import ceiling_of
from stacking.engine.source import Source
from stacking.errors import check_choice
from stacking.scales.heights import HeightScale
from stacking.scene.marks import Bars, FlatLines, Note, Paths

_LEAST_RELIEF = 0.1
"""The share of the tallest stack's height that the bulk of the rows should reach."""
_COUNTABLE = 100
"""Up to this many dots in the tallest stack, even one dot is seen to rise."""
_FEW_STACKS = 50
"""So few stacks are read one by one, like bars, and are no landscape that could be flattened."""
_CROWD = 1000
_PLATEAU = 0.3
"""The share of the usual height that a level crowd gets, which would else be a solid block."""
_MOST_GIANTS = 5
_GIANT = 20.0
"""How many times the next tallest a stack must be, to be cut rather than shown whole."""
_LEAST_LEVELS = 2000.0
"""So many levels run together, and so cannot be counted as if they were rows."""


def with_height_scale(source: Source, chart: Chart, held: Reference | None = None) -> Chart:
    """The scale suits the chart's own stacks, unless it is `held` to others."""
    spec, style = source.spec, chart.panel.dots
    if "height" in (*spec.kind.ignored, *chart.unused) or not style.tallest:
        return chart
    standing = _standing(held.tallest if held else chart.every_layer)
    if held and not any(len(layer.membership.counts) for layer in standing):
        return chart
    name = spec.height
    if name == "auto":
        plain = style.cut or chart.whole or style.tallest <= _COUNTABLE
        best, cap = ("linear", 0.0) if plain else source.step(_remedy_for, standing)
        name = source.choose("height", best, first="linear")
        check_choice("height", name, ("linear", "sqrt", "log"))
        if cap := source.choose("cap", cap, first=0.0):
            return _cut_at(chart, spec.kind.options["cap"].values.check("cap", cap))
    if name == "linear":
        level = not (chart.panel.flat or chart.panel.parallel_axes) and source.step(
            _is_level, standing
        )
        return _with_style(chart, headroom=_PLATEAU * style.headroom) if level else chart
    high = style.tallest * style.unit
    every = _standing(held.chart.every_layer) if held else standing
    low = style.unit if name == "sqrt" else source.step(_foot_of_log, every)
    if low >= high:
        return chart
    scale = HeightScale(name, low, high, max(style.tallest, _LEAST_LEVELS))

    def rescaled(layers: Sequence[Layer]) -> tuple[Layer, ...]:
        return tuple(source.step(_rescaled, layer, scale, style.headroom) for layer in layers)

    def raised(marks: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(_raised(mark, scale, style.unit) for mark in marks)

    panel = replace(
        chart.panel,
        dots=replace(style, tallest=scale.levels, scale=scale),
        count=f"{chart.panel.count} ({scale.words})",
        marks=raised(chart.panel.marks),
    )
    grid = chart.grid and replace(
        chart.grid, cells=tuple(replace(c, marks=raised(c.marks)) for c in chart.grid.cells)
    )
    facts = (*chart.facts, f"heights are on a {scale.words}")
    layers, paged = rescaled(chart.layers), rescaled(chart.paged)
    return replace(chart, panel=panel, layers=layers, paged=paged, grid=grid, facts=facts)


def _standing(layers: Sequence[Layer]) -> list[Layer]:
    return [layer for layer in layers if not isinstance(layer.shape, FlatLines)]


def _remedy_for(layers: Sequence[Layer]) -> tuple[str, float]:
    """The mildest scale on which the stack that holds the median row is seen to rise, and a count
    to cut stacks at, or 0.

    A few giants that are many times all the rest, as placeholder values make, are cut: a log scale
    would bring them in, but would turn everything else into a thicket.
    """
    own = [each.counts_in_view[each.counts_in_view <= each.strays_over] for each in layers]
    counts = np.sort(np.concatenate(own)).astype(float)
    if len(counts) < _FEW_STACKS:
        return "linear", 0.0
    jumps = counts[-_MOST_GIANTS:] / counts[-_MOST_GIANTS - 1 : -1]
    if jumps.max() >= _GIANT:
        others = counts[: len(counts) - _MOST_GIANTS + int(np.argmax(jumps >= _GIANT))]
        if others.sum() > 0.1 * counts.sum() and _relief(others) >= 1.5 * _LEAST_RELIEF:
            return "linear", float(f"{1.3 * others[-1]:.2g}")
    if (relief := _relief(counts)) >= _LEAST_RELIEF:
        return "linear", 0.0
    return "sqrt" if math.sqrt(relief) >= _LEAST_RELIEF else "log", 0.0


def _relief(counts: np.ndarray) -> float:
    """The median row's stack over the tallest, of some that ascend.

    If the tallest has most of the rows, the median is that of the rest, unless those are few.
    """
    below = counts.cumsum()
    outweighs = 0.1 * below[-1] < below[-2] <= counts[-1]
    return counts[np.searchsorted(below, (below[-2] if outweighs else below[-1]) / 2)] / counts[-1]


def _cut_at(chart: Chart, cap: float) -> Chart:
    style = chart.panel.dots
    top, cut = ceiling_of(style.tallest, cap / style.unit)
    return _with_style(chart, tallest=top, cut=cut)


def _is_level(layers: Sequence[Layer]) -> bool:
    """Whether most of a crowd of stacks are nearly as tall as any."""
    counts = np.concatenate([layer.counts_in_view for layer in layers])
    return len(counts) >= _CROWD and bool(np.median(counts) > 0.4 * counts.max())


def _with_style(chart: Chart, **changes: Any) -> Chart:
    return replace(chart, panel=replace(chart.panel, dots=replace(chart.panel.dots, **changes)))


def _foot_of_log(layers: Sequence[Layer]) -> float:
    """A power of ten that is at most the smallest count, unless that is far below the largest."""
    counts = np.concatenate([layer.counts_in_view for layer in layers])
    return 10.0 ** math.floor(math.log10(max(counts.min(), 1e-9 * counts.max())) + 1e-9)


def _rescaled(layer: Layer, scale: HeightScale, headroom: float) -> Layer:
    if isinstance(layer.shape, FlatLines):
        return layer
    heights = np.maximum(scale.levels_of(layer.membership.counts), 1e-9)
    shape = replace(layer.shape, heights=heights)
    if isinstance(shape, Bars):
        corners = shape.ends.copy()
        corners[:, 1, 1] = np.minimum(heights / scale.levels, 1) * headroom
        shape = replace(shape, ends=corners)
    return replace(layer, shape=shape, stretched=True)


def _raised(mark: Any, scale: HeightScale, unit: float) -> Any:
    """A mark that stood at the height of some count, at that count's new height."""

    def level(old: Any) -> np.ndarray:
        return scale.levels_of((np.asarray(old) + 0.5) * unit) - 0.5

    if isinstance(mark, Paths) and mark.levels is not None:
        return replace(mark, levels=level(mark.levels))
    if isinstance(mark, Note) and mark.level is not None:
        return replace(mark, level=float(level(mark.level)))
    return mark
