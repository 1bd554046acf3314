"""Colouring a layer's stacks, and the key that explains the colours."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from stacking.data.units import titled
from stacking.engine.chart import Chart, Layer
from stacking.engine.order import DrawnOrder
from stacking.engine.row_colors import ColorCensus, color_limits, row_colors
from stacking.engine.source import Source
from stacking.engine.stack_colors import stack_colors
from stacking.engine.stack_values import StackValues, Summarise, stack_values
from stacking.engine.wide import part_colors
from stacking.scales import RAMP_STEPS, ColoredColumn, number_scale, ramp
from stacking.scales.numeric import LogScale, as_number
from stacking.scales.palettes import CLASS_COLORS, DIVERGING, MISSING_COLOR, Ramp
from stacking.scales.ramps import ramp_range
from stacking.scene import theme
from stacking.scene.items import Parts
from stacking.scene.marks import Color, ColorBar, Legend, Runs

_CROWD = 50
_SKEWED = 25
"""Heights get a log ramp when the tallest is this many times the median, and the range
spans some two decades or more."""
_OF_RANGES = ("center", "limits")
_OF_RAMPS = ("ramp", *_OF_RANGES)


@dataclass(frozen=True, eq=False)
class Coloring:
    """A colour index for each row, or one for all.

    With `heights` or `values`, index 0 stands for the stack's own colour.
    """

    color_indices: np.ndarray | None
    palette: np.ndarray
    keys: tuple[Legend | ColorBar, ...] = ()
    heights: ColorBar | None = None
    values: StackValues | None = None
    value_colors: np.ndarray | None = None
    idle: Mapping[str, str] = field(default_factory=dict)
    """A warning for each colour option that was given, and has no effect."""
    caveat: str = ""
    """A sentence on what the omitted rows do to the colours."""

    def of_stacks(self, layer: Layer) -> np.ndarray | None:
        """The own colour of each of a layer's stacks, where they have them."""
        if self.values and self.value_colors is not None:
            return self.value_colors[self.values.spans[layer.membership]]
        return _height_colors(self.heights, _tones(layer)) if self.heights else None


_Outcome = tuple[Coloring, tuple[str, ...], str]
"""A colouring, the options that it has no use for, and why."""


class RemoteColors(NamedTuple):
    """What colouring needs of a table whose rows are not in memory."""

    census: ColorCensus
    summarise: Summarise


def coloring_of(source: Source, chart: Chart, remote: RemoteColors | None = None) -> Coloring:
    if values := stack_values(source, chart, remote.summarise if remote else None):
        coloring, unused, why = _for_stacks(source, values, chart)
    else:
        coloring, unused, why = _for_rows(source, chart, remote.census if remote else None)
    spec = source.spec
    given = [name for name in unused if not spec.is_default(name)]
    idle = {name: f"{name} has no effect, since {why}." for name in given}
    if chart.panel.z:  # The wires of a surface take the ramp, whatever its dots do.
        idle.pop("ramp", None)
    if idle.pop("limits", None) and color_limits(source, spec.color) is not None:
        idle["limits"] = f"The limits of the colours have no effect, since {why}."
    return source.step(replace, coloring, idle=idle) if idle else coloring


def _for_stacks(source: Source, values: StackValues, chart: Chart) -> _Outcome:
    per, weights = source.spec.per, source.weights()
    zeros = per is not None and weights is not None and source.step(_has_zeros, weights)
    coloring = source.step(
        _by_value, values, stack_colors(source, values, chart.every_layer), per, zeros
    )
    unused = ("colors",) if per is None else ("color", "colors")
    return coloring, unused, f"each stack is coloured by its {values.title}"


def _for_rows(source: Source, chart: Chart, census: ColorCensus | None) -> _Outcome:
    spec, step, colored = source.spec, source.step, row_colors(source, census)
    dark, limits = spec.theme == "dark", color_limits(source)
    if isinstance(colored, ColoredColumn):
        unused = () if colored.scale else _OF_RANGES if colored.stepped else _OF_RAMPS
        return step(_by_column, colored, dark), unused, f'"{colored.name}" is coloured by class'
    if colored is None and chart.inks is not None:
        return Coloring(None, chart.inks), _OF_RAMPS, "this plot has colours of its own"
    if chart.layers and isinstance(parts := chart.layers[0].membership.items, Parts):
        unused = _OF_RANGES if spec.colors is None else _OF_RAMPS
        return step(_by_part, parts, spec.colors, spec.ramp), unused, "the weights are classes"
    asked = any(option is not None for option in (spec.ramp, spec.center, limits))
    if colored is None and (chart.by_height or asked):
        title = chart.panel.count or "count"
        coloring = step(_by_height, chart.every_layer, title, spec.ramp, dark, limits, spec.center)
        return coloring, () if coloring.heights else _OF_RAMPS, "no two stacks differ in height"
    return step(_plain, colored or chart.color), _OF_RAMPS, "all rows have one colour"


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
    colors = coloring.palette.take(color_indices, axis=0)
    if (of_stacks := coloring.of_stacks(layer)) is not None:
        np.copyto(colors, of_stacks.take(stacks, axis=0), where=(color_indices == 0)[:, None])
    if layer.ink:
        colors[:] = layer.ink
    starts = np.searchsorted(stacks, np.arange(len(layer.shape.heights) + 1))
    return Runs(starts, first, colors, order.selected_stretches(scattered))


def _tones(layer: Layer) -> np.ndarray:
    return layer.membership.counts if layer.tones is None else layer.tones


def _has_zeros(weights: np.ndarray) -> bool:
    return bool((weights == 0).any())


def _plain(color: tuple[int, int, int]) -> Coloring:
    return Coloring(None, np.array([color], np.uint8))


def _by_column(colored: ColoredColumn, dark: bool = False) -> Coloring:
    if dark and colored.labels:  # The black class would be lost on the paper.
        black = ~colored.palette.any(axis=1, keepdims=True)
        colored = replace(colored, palette=np.where(black, np.uint8(240), colored.palette))
    colors = [tuple(color) for color in colored.palette.tolist()]
    keys: tuple[Legend | ColorBar, ...]
    if (along := colored.along) is None:
        keys = (Legend(colored.name, tuple(zip(colored.labels or (), colors, strict=True))),)
    else:
        steps, notes = colored.palette[:RAMP_STEPS], (along.note,) if along.note else ()
        title = titled(colored.name, along.scale.measured_in)
        keys = (ColorBar(title, steps, along.scale, along.open_ends, notes),)
        if colored.missing:
            keys += (Legend("", (("missing", colors[-1]),)),)
    return Coloring(colored.color_indices, colored.palette, keys)


def _by_value(values: StackValues, colored: ColoredColumn, per: Any, zeros: bool) -> Coloring:
    """`zeros` says whether rows were omitted for having no weight."""
    (bar, *others), caveat = _by_column(colored).keys, ""
    assert isinstance(bar, ColorBar)
    if per is not None and zeros:
        bar = replace(bar, notes=(*bar.notes, "without rows that count 0"))
        caveat = f'Rows that count 0 are in no stack, so the rates leave out their "{per}" too.'
    colors = colored.palette[colored.color_indices]
    keys = (bar, *others)
    return Coloring(
        None, colored.palette[:1], keys, values=values, value_colors=colors, caveat=caveat
    )


def _by_part(parts: Parts, colors: Any, ramp_name: Ramp | None) -> Coloring:
    """The colour indices belong to the parts of rows, which supply them."""
    return replace(_by_column(part_colors(parts, colors, ramp_name)), color_indices=None)


def _by_height(
    layers: tuple[Layer, ...], title: str, name: Ramp | None, dark: bool, limits: Any, center: Any
) -> Coloring:
    counts = np.concatenate([np.empty(0), *(each.shape.in_view(_tones(each)) for each in layers)])
    if not len(counts) or (counts.min() == counts.max() and limits is None and center is None):
        return _plain(theme.DOT)
    low, high = float(counts.min()), float(counts.max())
    if low > high / 4 and center is None and len(counts) > _CROWD:
        low = 0.0  # Or the whole ramp would go to the sampling noise of a level crowd.
    log = high > _SKEWED * np.median(counts) and high > 200 * low
    if limits is not None or (center is not None and as_number(center, title) <= 0):
        log = False
    usual = float(np.quantile(counts, 0.1, method="lower"))
    if log and center is None and usual > 100 * low:
        limits = float(f"{usual:.1g}"), None  # A few tiny stacks would take most of a log ramp.
    whole = number_scale(title, low, high, log=log, whole=bool((counts % 1 == 0).all()))
    along = ramp_range(whole, limits=limits, center=center)
    if name or center is not None:
        colors = along.colors(name or DIVERGING)
    elif dark:
        colors = ramp("viridis", RAMP_STEPS + 14)[14:]
    else:
        # Tall is dark. The ends of the ramp are left off: one is lost on the ground, one in shadow.
        colors = ramp("viridis_r", RAMP_STEPS + 14)[9:-5]
    bar = ColorBar(title, colors, along.scale, along.open_ends)
    return Coloring(None, colors[:1], (bar,), bar)


def _height_colors(bar: ColorBar, counts: np.ndarray) -> np.ndarray:
    working = np.log10(counts) if isinstance(bar.scale, LogScale) else counts
    steps = bar.scale.share(working) * len(bar.colors)
    return bar.colors.take(steps.clip(0, len(bar.colors) - 1).astype(int), axis=0)
