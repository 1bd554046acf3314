"""A chart of some rows that keeps the frame, the dots and the count scale of the whole table's."""

from dataclasses import replace
from typing import Any

import numpy as np

from stacking.engine.backend import Backend
from stacking.engine.chart import Chart
from stacking.engine.options.spec import FIRST_RELEASE
from stacking.engine.source import SharedHeights, Source
from stacking.facets.chart import chart_of
from stacking.maps.filtered import FilteredGazetteer

UNMARKED: dict[str, Any] = {"panel": None, "hline": (), "vline": ()}
"""Values for a chart that is only measured, so that no panel function is called for it."""


def heights_of(*charts: Chart) -> SharedHeights:
    """The count scale that holds some charts of one unit."""
    styles = [chart.panel.dots for chart in charts]
    tallest = max(np.inf if style.cut else style.tallest for style in styles)
    return SharedHeights(styles[0].unit, tallest)


def source_for(source: Source, backend: Backend, **values: Any) -> Source:
    """A source with another back end and some other values. What has been chosen stays so."""
    spec, chosen, other = source.spec, source.usage.chosen, source.through(backend)
    recorded = spec.recorded
    if chosen:
        recorded = dict(chosen) if recorded == FIRST_RELEASE else {**recorded, **chosen}
    other.spec = replace(spec, values={**spec.values, **values}, recorded=recorded)
    return other


def source_like(
    source: Source, whole: Chart, backend: Backend, heights: SharedHeights, **values: Any
) -> Source:
    """A source for some of the rows of a `whole` chart, which `source` has just built."""
    if source.spec.bank is True and whole.grid:
        values["bank"] = whole.grid.aspect
    some = source_for(source, backend, **values)
    some.shared = heights
    return some


def held_chart(some: Source, whole: Chart) -> Chart:
    chart, frame = chart_of(some), whole.panel
    dots = replace(chart.panel.dots, size=frame.dots.size, pixels=frame.dots.pixels)
    panel = replace(chart.panel, floor=frame.floor, depth=frame.depth, dots=dots)
    if some.spec.play is not None:
        panel = replace(panel, steady="step")
    regions = whole.regions
    if regions and some.packet is not None:
        regions = some.step(FilteredGazetteer, regions, some.packet)
    return replace(chart, panel=panel, view=whole.view, regions=regions)
