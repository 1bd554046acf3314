"""Colouring a layer's stacks, and the key that explains the colours."""

from dataclasses import dataclass, replace

import numpy as np

from stacking.geometry import theme
from stacking.geometry.items import Parts
from stacking.geometry.pile import Arrangement
from stacking.geometry.scene import Color, ColorBar, Legend, Runs
from stacking.plots.chart import Chart, Layer
from stacking.plots.source import Source
from stacking.plots.wide import shading_of
from stacking.scales import RAMP_STEPS, Shading, number_scale, ramp
from stacking.scales.numeric import LogScale
from stacking.scales.palettes import CLASS_COLORS, MISSING_COLOR

_SKEWED = 25
"""Heights get a log ramp when the tallest is this many times the median, and the range
spans some two decades or more."""


@dataclass(frozen=True, eq=False)
class Coloring:
    """A shade for each row, or one for all. With `heights`, shade 0 is the stack's own colour."""

    shades: np.ndarray | None
    palette: np.ndarray
    keys: tuple[Legend | ColorBar, ...] = ()
    heights: ColorBar | None = None


def coloring_of(source: Source, chart: Chart) -> Coloring:
    shading, name = source.shading(), source.spec.ramp
    dark = source.spec.theme == "dark"
    if isinstance(shading, Shading):
        return source.recall(("classes", shading, dark), lambda: _by_column(shading, dark))
    if shading is None and chart.inks is not None:
        return Coloring(None, chart.inks)
    if chart.layers and isinstance(parts := chart.layers[0].pile.items, Parts):
        how = (parts, source.spec.colors, name)
        return source.recall(("parts", how), lambda: _by_part(shading_of(*how)))
    if shading is None and (chart.by_height or name):
        title = chart.panel.count or "count"
        key = ("heights", chart.every_layer, name, title, dark)
        return source.recall(key, lambda: _by_height(chart.every_layer, title, name, dark))
    return source.recall(("plain", shading or chart.color), lambda: _plain(shading or chart.color))


def class_colors(coloring: Coloring, rows: np.ndarray) -> dict[str, str]:
    """The `colors` under which some rows keep their own in a plot of just those.

    Past the usual number of colours, classes share them by frequency, and are coloured afresh.
    """
    legend = coloring.keys[0] if coloring.keys else None
    if coloring.shades is None or not isinstance(legend, Legend):
        return {}
    present = [legend.entries[shade] for shade in np.unique(coloring.shades[rows])]
    if len(legend.entries) >= len(CLASS_COLORS):
        return {}
    return {label: f"#{bytes(color).hex()}" for label, color in present if color != MISSING_COLOR}


def painted(coloring: Coloring, paint: np.ndarray | None, inks: tuple[Color, ...]) -> Coloring:
    """Painted rows get shades of their own, after the others."""
    if paint is None:
        return coloring
    own = 0 if coloring.shades is None else coloring.shades
    shades = np.where(paint > 0, paint + np.uint8(len(coloring.palette) - 1), own).astype(np.uint8)
    return replace(
        coloring, shades=shades, palette=np.vstack([coloring.palette, np.array(inks, np.uint8)])
    )


def runs_of(layer: Layer, arrangement: Arrangement, coloring: Coloring, lit: np.ndarray) -> Runs:
    colors = coloring.palette[arrangement.shades]
    if bar := coloring.heights:
        own = arrangement.shades == 0
        colors[own] = _height_colors(bar, _tones(layer))[arrangement.stacks[own]]
    if layer.ink:
        colors[:] = layer.ink
    first = level_from(arrangement.lows / layer.unit, layer.shape.heights[arrangement.stacks])
    return Runs(arrangement.starts, first, colors, lit)


def level_from(position: np.ndarray | float, height: np.ndarray | float) -> np.ndarray:
    """The first level whose middle is at or past a position. A row owns the dots whose middles it
    covers, and the top row of a stack always owns the top dot."""
    return np.minimum(np.ceil(np.asarray(position) - 0.5), np.ceil(height) - 1).astype(np.int64)


def _tones(layer: Layer) -> np.ndarray:
    return layer.pile.counts if layer.tones is None else layer.tones


def _plain(color: tuple[int, int, int]) -> Coloring:
    return Coloring(None, np.array([color], np.uint8))


def _by_column(shading: Shading, dark: bool = False) -> Coloring:
    if dark and shading.labels:  # The black class would be lost on the paper.
        black = ~shading.palette.any(axis=1, keepdims=True)
        shading = replace(shading, palette=np.where(black, np.uint8(240), shading.palette))
    colors = [tuple(color) for color in shading.palette.tolist()]
    keys: tuple[Legend | ColorBar, ...]
    if shading.scale is None:
        keys = (Legend(shading.name, tuple(zip(shading.labels or (), colors, strict=True))),)
    else:
        keys = (ColorBar(shading.name, shading.palette[:RAMP_STEPS], shading.scale),)
        keys += (Legend("", (("missing", colors[-1]),)),) * shading.missing
    return Coloring(shading.shades, shading.palette, keys)


def _by_part(shading: Shading) -> Coloring:
    """The shades belong to the parts of rows, which supply them."""
    return replace(_by_column(shading), shades=None)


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
