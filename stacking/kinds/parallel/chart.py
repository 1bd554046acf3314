"""Parallel coordinates: flat lines, dot towers on the axes, or walls of stacked lines."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from stacking.algorithms.dots import default_size
from stacking.engine.backend import RowStacks
from stacking.engine.building.axes import floor_mark
from stacking.engine.building.sizes import chosen_share, dot_size
from stacking.engine.building.towers import stack_each, tower_layer
from stacking.engine.building.walls import ends_between, line_size, tube_size, wall_layer
from stacking.engine.chart import Chart, Layer, joined
from stacking.engine.facts import PanelFact, StackCount
from stacking.engine.heights import count_title, dot_style, levels_of, unit_for
from stacking.engine.source import Source
from stacking.kinds.parallel.axes import SLOT, Axis, axes_of
from stacking.kinds.parallel.counts import with_strays
from stacking.scene.marks import FlatLines, Panel
from stacking.scene.membership import Membership

_EXACT_SEGMENTS = 25_000
"""Up to this many segments, flat lines are each row's own. Past it, one stands for a line stack."""
_FINEST_DOT = 0.014
_VIEW = (-8.0, 42.0)


def build(source: Source) -> Chart:
    axes = axes_of(source)
    draw = {"dots": _dots, "stacks": _stacks, "lines": _lines}[source.spec.style]
    return replace(draw(source, axes.shown), parallel=axes)


def _dots(source: Source, axes: list[Axis]) -> Chart:
    size = dot_size(source, max(default_size(source.cases(), 1), _FINEST_DOT))
    on_axes = stack_each(source, [[axis.ruler] for axis in axes], size)
    in_gaps = _flat_stacks(source, axes, None)
    unit = unit_for(source, on_axes + in_gaps)
    towers = [
        tower_layer(source, stacks, source.step(_feet, axis, stacks), unit)
        for axis, stacks in zip(axes, on_axes, strict=True)
    ]
    layers = (*towers, *_flat_lines(source, axes, in_gaps, unit, 0.5, towers))
    panel = _panel(source, axes, layers, min(size * _depth(axes), 0.025, 0.3 / len(axes)))
    facts = (StackCount.of(*on_axes), f"a dot spans {size:.1%} of its axis")
    table = partial(_axis_table, axes, on_axes)
    chart = Chart(panel, layers, table, facts, view=_VIEW, unused=("anchored",))
    return with_strays(source, chart, axes, in_gaps, on_axes)


def _stacks(source: Source, axes: list[Axis]) -> Chart:
    size, step = dot_size(source, line_size(source.cases())), source.step
    in_gaps = stack_each(source, [[a.ruler, b.ruler] for a, b in pairwise(axes)], size)
    unit = unit_for(source, in_gaps)
    layers = tuple(
        step(wall_layer, stacks, step(_ends, pair, stacks), unit, bool(source.spec.anchored))
        for pair, stacks in zip(pairwise(axes), in_gaps, strict=True)
    )
    panel = _panel(source, axes, layers, tube_size(size, _depth(axes), in_gaps))
    facts = (StackCount.of(*in_gaps), f"a stack spans {size:.1%} of its axes")
    table = partial(_gap_table, axes, in_gaps)
    chart = Chart(panel, layers, table, facts, by_height=True, view=_VIEW)
    return with_strays(source, chart, axes, in_gaps, in_gaps)


def _lines(source: Source, axes: list[Axis]) -> Chart:
    in_gaps = _flat_stacks(source, axes, source.spec.size)
    layers = _flat_lines(source, axes, in_gaps, unit_for(source, in_gaps), 1.0, None)
    panel = replace(_panel(source, axes, layers, 0.002), flat=True, ground=(), count=None)
    merged = source.spec.size or not _draws_each_row(source, axes)
    facts = (PanelFact(f"a line for each of {StackCount.of(*in_gaps)}"),) if merged else ()
    unused = ("anchored", "method", "separate", "height", "aspect", "overlap", "cap", "annotate")
    chart = Chart(panel, layers, partial(_gap_table, axes, in_gaps), facts, unused=unused)
    return with_strays(source, chart, axes, in_gaps, [])


def _draws_each_row(source: Source, axes: list[Axis]) -> bool:
    return source.backend.has_under(_EXACT_SEGMENTS / (len(axes) - 1))


def _flat_stacks(source: Source, axes: list[Axis], size: float | None) -> list[RowStacks]:
    usual = 1e-9 if _draws_each_row(source, axes) else line_size(source.cases())
    size = size or chosen_share(source, "line_size", usual)
    return stack_each(source, [[a.ruler, b.ruler] for a, b in pairwise(axes)], size, plain=True)


def _flat_lines(
    source: Source,
    axes: list[Axis],
    in_gaps: list[RowStacks],
    unit: float,
    strength: float,
    towers: list[Layer] | None,
) -> tuple[Layer, ...]:
    """Under `towers`, a line belongs to the stack at its left end."""
    crowd = max(*(len(stacks.counts) for stacks in in_gaps), 1)
    opacity = strength * float(np.clip(9 / crowd**0.5, 0.12, 0.9))
    layers = []
    for gap, (pair, stacks) in enumerate(zip(pairwise(axes), in_gaps, strict=True)):
        listed = towers[gap].membership if towers else None
        layers.append(source.step(_line_layer, pair, stacks, unit, opacity, listed))
    return tuple(layers)


def _line_layer(
    pair: tuple[Axis, Axis],
    stacks: RowStacks,
    unit: float,
    opacity: float,
    listed: Membership | None,
) -> Layer:
    shape = FlatLines(_ends(pair, stacks), levels_of(stacks, unit), width=1.1, opacity=opacity)
    return Layer(shape, stacks.membership, unit, listed)


def _feet(axis: Axis, stacks: RowStacks) -> np.ndarray:
    v = axis.v(stacks.centers[:, 0])
    return np.column_stack([np.full(len(v), axis.mark.u), v])


def _ends(pair: tuple[Axis, Axis], stacks: RowStacks) -> np.ndarray:
    v = np.column_stack([axis.v(stacks.centers[:, side]) for side, axis in enumerate(pair)])
    return ends_between((pair[0].mark.u, pair[1].mark.u), v)


def _depth(axes: list[Axis]) -> float:
    return float(np.clip(0.6 - 0.03 * len(axes), 0.42, 0.48))


def _panel(source: Source, axes: list[Axis], layers: tuple[Layer, ...], size: float) -> Panel:
    front = SLOT if any(axis.mark.slot is not None for axis in axes) else 0.0
    floor = (-0.03, front - 0.04, 1.03, 1.04)
    return Panel(
        floor,
        dot_style(source, layers, size, 0.24),
        depth=_depth(axes),
        ground=(source.step(floor_mark, floor),),
        parallel_axes=tuple(axis.mark for axis in axes),
        count=count_title(source),
    )


def _axis_table(axes: list[Axis], on_axes: list[RowStacks]) -> pd.DataFrame:
    return joined(
        {"axis": at, "column": axis.mark.scale.name, "x": axis.values(stacks.centers[:, 0])}
        | {"count": stacks.counts}
        for at, (axis, stacks) in enumerate(zip(axes, on_axes, strict=True))
    )


def _gap_table(axes: list[Axis], in_gaps: list[RowStacks]) -> pd.DataFrame:
    return joined(
        {"gap": gap, "left": a.mark.scale.name, "right": b.mark.scale.name}
        | {"x": a.values(stacks.centers[:, 0]), "y": b.values(stacks.centers[:, 1])}
        | {"count": stacks.counts}
        for gap, ((a, b), stacks) in enumerate(zip(pairwise(axes), in_gaps, strict=True))
    )
