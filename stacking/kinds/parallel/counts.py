"""Counting the strays of a parallel plot, at the ends of its axes and in its caption."""

from dataclasses import replace

import numpy as np

from stacking.engine.backend import RowStacks
from stacking.engine.building.margins import count_note, scaled_by_bulk
from stacking.engine.chart import Chart
from stacking.engine.facts import Beyond
from stacking.engine.source import Source
from stacking.kinds.parallel.axes import Axis
from stacking.kinds.parallel.strays import MARGIN


def with_strays(
    source: Source,
    chart: Chart,
    axes: list[Axis],
    in_gaps: list[RowStacks],
    standing: list[RowStacks],
) -> Chart:
    """`standing` are the stacks of the first layers, which have heights: on axes, or in gaps."""
    if not any(axis.margins for axis in axes):
        return chart
    notes, total = [], 0
    for at, axis in enumerate(axes):
        stacks = in_gaps[max(at - 1, 0)]
        for side in (-1, 1):
            if count := stacks.counts[axis.beyond(stacks.centers[:, min(at, 1)], side)].sum():
                way = -side if axis.mark.flipped else side
                end = np.array([axis.mark.u, 0.5 + way * (0.5 + MARGIN)])
                notes.append(count_note(count, end, np.array([0.0, way]), inside=way < 0))
                total += count.item()
    beyond = [_beyond(axes[at:], stacks) for at, stacks in enumerate(standing)]
    panel = replace(chart.panel, marks=(*chart.panel.marks, *notes))
    chart = replace(chart, panel=panel, facts=(Beyond(total, "value"), *chart.facts))
    return scaled_by_bulk(source, chart, beyond)


def _beyond(axes: list[Axis], stacks: RowStacks) -> np.ndarray:
    crossed = zip(axes, stacks.centers.T, strict=False)
    return np.any([axis.beyond(at, side) for axis, at in crossed for side in (-1, 1)], axis=0)
