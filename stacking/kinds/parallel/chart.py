"""Parallel coordinates: flat lines, dot towers on the axes, or walls of stacked lines."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from stacking.algorithms.dots import Stacks, default_size
from stacking.engine.building.towers import membership_of, stack_facts, stack_on, tower_layer
from stacking.engine.building.walls import ends_between, line_size, tube_size, wall_layer
from stacking.engine.chart import Chart, Layer, count_title, dot_style, joined, levels_of, unit_for
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.kinds.dots.chart import floor_mark
from stacking.kinds.parallel.axes import SLOT, Axis, axes_of
from stacking.scene.marks import FlatLines, Panel

STYLES = ("dots", "stacks", "lines")

_EXACT_SEGMENTS = 25_000
"""Up to this many segments, flat lines are each row's own. Past it, one stands for a line stack."""
_FINEST_DOT = 0.014
_VIEW = (-14.0, 40.0)


def parallel(source: Source) -> Chart:
    style = source.spec.style
    if style not in STYLES:
        raise DataError(f"style must be one of {', '.join(STYLES)}, not {style!r}.")
    order, axes = axes_of(source)
    chart = {"dots": _dots, "stacks": _stacks, "lines": _lines}[style](source, axes)

    def between(parallel_axis: int, low: float, high: float) -> np.ndarray:
        values = axes[parallel_axis].ruler.values
        known = ~np.isnan(values)
        v = axes[parallel_axis].v(np.where(known, values, 0))
        return known & (v >= min(low, high) - 1e-12) & (v <= max(low, high) + 1e-12)

    def v_of(parallel_axis: int, value: Any) -> float:
        return float(
            axes[parallel_axis].v(
                np.array([axes[parallel_axis].placed.scale.from_data(value)]), False
            )[0]
        )

    return replace(chart, axes=tuple(order), between=between, v_of=v_of)


def _dots(source: Source, axes: list[Axis]) -> Chart:
    size = source.spec.size or max(default_size(max(source.cases(), 1), 1), _FINEST_DOT)
    on_axes = [stack_on(source, [axis.ruler], size) for axis in axes]
    in_gaps = _flat_stacks(source, axes, None)
    unit = unit_for(source, on_axes + in_gaps)
    towers = []
    for axis, stacks in zip(axes, on_axes, strict=True):
        v = axis.v(stacks.centers[:, 0])
        feet = np.column_stack([np.full(len(v), axis.parallel_axis.u), v])
        towers.append(tower_layer(source, stacks, feet, unit))
    threads = _threads(source, axes, in_gaps, unit, 0.5, towers)
    layers = (*towers, *threads)

    def table() -> pd.DataFrame:
        return joined(
            {
                "axis": at,
                "column": axis.parallel_axis.scale.name,
                "x": axis.values(stacks.centers[:, 0]),
            }
            | {"count": stacks.counts}
            for at, (axis, stacks) in enumerate(zip(axes, on_axes, strict=True))
        )

    panel = _panel(source, axes, layers, min(size * _depth(axes), 0.025, 0.3 / len(axes)))
    facts = (stack_facts(*on_axes), f"a dot spans {size:.1%} of its axis")
    return Chart(panel, layers, table, facts, view=_VIEW)


def _stacks(source: Source, axes: list[Axis]) -> Chart:
    size = source.spec.size or line_size(source.cases())
    in_gaps = [stack_on(source, [a.ruler, b.ruler], size) for a, b in pairwise(axes)]
    unit = unit_for(source, in_gaps)
    layers = tuple(
        wall_layer(source, stacks, membership_of(source, stacks), _ends(source, pair, stacks), unit)
        for pair, stacks in zip(pairwise(axes), in_gaps, strict=True)
    )
    panel = _panel(source, axes, layers, tube_size(size, _depth(axes), in_gaps))
    facts = (stack_facts(*in_gaps), f"a stack spans {size:.1%} of its axes")
    return Chart(panel, layers, lambda: _gap_table(axes, in_gaps), facts, True, _VIEW)


def _lines(source: Source, axes: list[Axis]) -> Chart:
    in_gaps = _flat_stacks(source, axes, source.spec.size)
    layers = _threads(source, axes, in_gaps, unit_for(source, in_gaps), 1.0, None)
    panel = replace(_panel(source, axes, layers, 0.002), flat=True, ground=(), count=None)
    merged = source.spec.size or not _draws_each_row(source, axes)
    facts = (f"a line for each of {stack_facts(*in_gaps)}",) * bool(merged)
    return Chart(panel, layers, lambda: _gap_table(axes, in_gaps), facts)


def _draws_each_row(source: Source, axes: list[Axis]) -> bool:
    return source.has_under(_EXACT_SEGMENTS / (len(axes) - 1))


def _flat_stacks(source: Source, axes: list[Axis], size: float | None) -> list[Stacks]:
    size = size or (1e-9 if _draws_each_row(source, axes) else line_size(source.cases()))
    return [stack_on(source, [a.ruler, b.ruler], size, plain=True) for a, b in pairwise(axes)]


def _threads(
    source: Source,
    axes: list[Axis],
    in_gaps: list[Stacks],
    unit: float,
    strength: float,
    towers: list[Layer] | None,
) -> tuple[Layer, ...]:
    """Flat lines. Under `towers`, a line belongs to the stack at its left end."""
    crowd = max(*(len(stacks.counts) for stacks in in_gaps), 1)
    opacity = strength * float(np.clip(9 / crowd**0.5, 0.12, 0.9))

    def layer(gap: int) -> Layer:
        stacks, listed = in_gaps[gap], towers[gap].membership if towers else None
        ends, membership = (
            _ends(source, (axes[gap], axes[gap + 1]), stacks),
            membership_of(source, stacks),
        )
        shape = FlatLines(ends, levels_of(stacks, unit), width=1.1, opacity=opacity)
        key = ("threads", ends, unit, opacity, listed)
        return source.recall(key, lambda: Layer(shape, membership, unit, listed))

    return tuple(map(layer, range(len(in_gaps))))


def _ends(source: Source, pair: tuple[Axis, Axis], stacks: Stacks) -> np.ndarray:
    def make() -> np.ndarray:
        v = np.column_stack([axis.v(stacks.centers[:, side]) for side, axis in enumerate(pair)])
        return ends_between((pair[0].parallel_axis.u, pair[1].parallel_axis.u), v)

    return source.recall(
        ("ends", stacks, [(a.parallel_axis.u, a.parallel_axis.flipped) for a in pair]), make
    )


def _depth(axes: list[Axis]) -> float:
    return float(np.clip(1.0 - 0.1 * len(axes), 0.5, 0.75))


def _panel(source: Source, axes: list[Axis], layers: tuple[Layer, ...], size: float) -> Panel:
    front = SLOT if any(axis.parallel_axis.slot is not None for axis in axes) else 0.0
    floor = (-0.03, front - 0.04, 1.03, 1.04)
    return Panel(
        floor,
        dot_style(source, layers, size, 0.24),
        depth=_depth(axes),
        ground=(source.recall(("floor", floor), lambda: floor_mark(floor)),),
        parallel_axes=tuple(axis.parallel_axis for axis in axes),
        count=count_title(source),
    )


def _gap_table(axes: list[Axis], in_gaps: list[Stacks]) -> pd.DataFrame:
    return joined(
        {"gap": gap, "left": a.parallel_axis.scale.name, "right": b.parallel_axis.scale.name}
        | {"x": a.values(stacks.centers[:, 0]), "y": b.values(stacks.centers[:, 1])}
        | {"count": stacks.counts}
        for gap, ((a, b), stacks) in enumerate(zip(pairwise(axes), in_gaps, strict=True))
    )
