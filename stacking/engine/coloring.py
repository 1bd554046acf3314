"""Colouring a layer's stacks, and the key that explains the colours."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stacking.engine.chart import Chart, Layer
from stacking.engine.order import DrawnOrder
from stacking.engine.row_colors import row_colors
from stacking.engine.source import Source
from stacking.engine.wide import part_colors
from stacking.scales import RAMP_STEPS, ColoredColumn, number_scale, ramp
from stacking.scales.numeric import LogScale
from stacking.scales.palettes import CLASS_COLORS, MISSING_COLOR
from stacking.scene import theme
from stacking.scene.items import Parts
from stacking.scene.marks import Color, ColorBar, Legend, Runs

_SKEWED = 25
"""Heights get a log ramp when the tallest is this many times the median, and the range
spans some two decades or more."""


@dataclass(frozen=True, eq=False)
class Coloring:
    """A colour index for each row, or one for all.

    With `heights`, index 0 stands for the colour of the stack's own height.
    """

    color_indices: np.ndarray | None
    palette: np.ndarray
    keys: tuple[Legend | ColorBar, ...] = ()
    heights: ColorBar | None = None


def coloring_of(source: Source, chart: Chart) -> Coloring:
    spec, step, colored = source.spec, source.step, row_colors(source)
    dark = spec.theme == "dark"
    if isinstance(colored, ColoredColumn):
        return step(_by_column, colored, dark)
    if colored is None and chart.inks is not None:
        return Coloring(None, chart.inks)
    if chart.layers and isinstance(parts := chart.layers[0].membership.items, Parts):
        return step(_by_part, parts, spec.colors, spec.ramp)
    if colored is None and (chart.by_height or spec.ramp):
        return step(_by_height, chart.every_layer, chart.panel.count or "count", spec.ramp, dark)
    return step(_plain, colored or chart.color)


def class_colors(coloring: Coloring, rows: np.ndarray) -> dict[str, str]:
    """The `colors` under which some rows keep their own in a plot of just those.

    Past the usual number of colours, classes share them by frequency, and are coloured afresh.
    """
    legend = coloring.keys[0] if coloring.keys else None
    if coloring.color_indices is None or not isinstance(legend, Legend):
        return {}
    present = [
        legend.entries[color_column] for color_column in np.unique(coloring.color_indices[rows])
    ]
    if len(legend.entries) >= len(CLASS_COLORS):
        return {}
    return {label: f"#{bytes(color).hex()}" for label, color in present if color != MISSING_COLOR}


def painted(coloring: Coloring, paint: np.ndarray | None, inks: tuple[Color, ...]) -> Coloring:
    """Painted rows get colour indices of their own, after the others."""
    if paint is None:
        return coloring
    own = 0 if coloring.color_indices is None else coloring.color_indices
    color_indices = np.where(paint > 0, paint + np.uint8(len(coloring.palette) - 1), own).astype(
        np.uint8
    )
    return replace(
        coloring,
        color_indices=color_indices,
        palette=np.vstack([coloring.palette, np.array(inks, np.uint8)]),
    )


def runs_of(order: DrawnOrder, coloring: Coloring, scattered: np.ndarray | None = None) -> Runs:
    """`scattered` is a mask of the selected rows, unless those have gathered at the foot."""
    layer, (stacks, first, color_indices) = order.layer, order.runs()
    colors = coloring.palette[color_indices]
    if bar := coloring.heights:
        own = color_indices == 0
        colors[own] = _height_colors(bar, _tones(layer))[stacks[own]]
    if layer.ink:
        colors[:] = layer.ink
    starts = np.searchsorted(stacks, np.arange(len(layer.shape.heights) + 1))
    return Runs(starts, first, colors, order.selected_stretches(scattered))


def _tones(layer: Layer) -> np.ndarray:
    return layer.membership.counts if layer.tones is None else layer.tones


def _plain(color: tuple[int, int, int]) -> Coloring:
    return Coloring(None, np.array([color], np.uint8))


def _by_column(colored: ColoredColumn, dark: bool = False) -> Coloring:
    if dark and colored.labels:  # The black class would be lost on the paper.
        black = ~colored.palette.any(axis=1, keepdims=True)
        colored = replace(colored, palette=np.where(black, np.uint8(240), colored.palette))
    colors = [tuple(color) for color in colored.palette.tolist()]
    keys: tuple[Legend | ColorBar, ...]
    if colored.scale is None:
        keys = (Legend(colored.name, tuple(zip(colored.labels or (), colors, strict=True))),)
    else:
        keys = (ColorBar(colored.name, colored.palette[:RAMP_STEPS], colored.scale),)
        if colored.missing:
            keys += (Legend("", (("missing", colors[-1]),)),)
    return Coloring(colored.color_indices, colored.palette, keys)


def _by_part(parts: Parts, colors: Any, ramp_name: str | None) -> Coloring:
    """The colour indices belong to the parts of rows, which supply them."""
    return replace(_by_column(part_colors(parts, colors, ramp_name)), color_indices=None)


def _by_height(layers: tuple[Layer, ...], title: str, name: str | None, dark: bool) -> Coloring:
    counts = np.concatenate([np.empty(0), *map(_tones, layers)])
    if not len(counts) or counts.min() == counts.max():
        return _plain(theme.DOT)
    low, high = float(counts.min()), float(counts.max())
    log = high > _SKEWED * np.median(counts) and high > 200 * low
    scale = number_scale(title, low, high, log=log, whole=bool((counts % 1 == 0).all()))
    # Tall is dark. The ends of the ramp are left off: one is lost on the ground, one in shadow.
    colors = ramp(name, RAMP_STEPS) if name else ramp("viridis_r", RAMP_STEPS + 14)[9:-5]
    if dark and not name:
        colors = ramp("viridis", RAMP_STEPS + 14)[14:]
    bar = ColorBar(title, colors, scale)
    return Coloring(None, colors[:1], (bar,), bar)


def _height_colors(bar: ColorBar, counts: np.ndarray) -> np.ndarray:
    working = np.log10(counts) if isinstance(bar.scale, LogScale) else counts
    steps = bar.scale.share(working) * len(bar.colors)
    return bar.colors[steps.clip(0, len(bar.colors) - 1).astype(int)]
