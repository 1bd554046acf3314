"""`play`: the window of steps that is shown, and the scales that hold every such window."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from stacking.engine.backend import Backend
from stacking.engine.cache import Cache
from stacking.engine.chart import Chart, Layer
from stacking.engine.coloring import RemoteColors
from stacking.engine.columns import Usage
from stacking.engine.filtered import Reference, Window
from stacking.engine.options import Spec
from stacking.engine.source import SharedHeights, Source
from stacking.engine.stack_values import stack_values, summary_asked
from stacking.errors import DataError
from stacking.facets.chart import chart_of
from stacking.facets.holding import UNMARKED, heights_of, source_like
from stacking.facets.recounting import FilterBackend
from stacking.scales import Omitted
from stacking.scales.colors import plain_numbers
from stacking.scales.steps import Steps, steps_of
from stacking.scene.items import ROWS, Parts
from stacking.scene.membership import Membership
from stacking.scene.sight import Sight

_NO_SAY = (
    *("where", "during", "page", "title", "theme", "opacity", "axes", "unselected", "ramp"),
    *("colors", "center", "annotate", "aspect", "overlap", "height", "points", *UNMARKED),
)
"""Options that change neither the stacks of a step nor their values."""


@dataclass(eq=False)
class _Survey:
    """A step that stands for the survey of these arguments, and is filled in when first needed.

    The survey cannot be a step itself, since it builds charts upon the results in the cache.
    """

    frame: pd.DataFrame
    spec: Spec
    width: int
    found: dict[Sight | None, tuple[Reference, SharedHeights]] = field(default_factory=dict)
    """For the whole plot, which a zoomed one is framed by, and for the latest sight."""


def window_of(source: Source, kept: np.ndarray | None) -> tuple[Window, Omitted]:
    """The window that `during` names, or else the first step that has any of the rows `kept`.

    The rows that are in no step follow.
    """
    spec = source.spec
    if pd.api.types.is_list_like(spec.play) and spec.play not in list(source.frame.columns):
        raise DataError("play must be the name of one column.")
    read = len(source.usage.columns)
    series = source.column(spec.play, "play")
    del source.usage.columns[read:]  # It has no axis, so a new kind must not start from it.
    try:
        steps = source.step(steps_of, series)
    except DataError as error:
        raise DataError(f"play: {error}") from None
    if not len(steps):
        raise DataError(f'play: "{steps.name}" has no values to step through.')
    ends = [steps.holding(value, "during") for value in spec.during]
    ends = ends or [source.step(_first_step, steps, kept)]
    if ends[0] > ends[-1]:
        raise DataError(f"during: {spec.during[0]} comes after {spec.during[-1]}.")
    return Window(steps, ends[0], ends[-1]), source.step(_in_no_step, steps, series)


def rows_in(steps: Steps, first: int, last: int, kept: np.ndarray | None) -> np.ndarray:
    inside = steps.codes == first if first == last else steps.codes >= first
    if first != last:
        inside &= steps.codes <= last
    if kept is not None:
        inside &= kept
    return inside


def over_every_step(
    source: Source, whole: Chart, backend: Backend, window: Window
) -> tuple[Reference, SharedHeights]:
    """The stacks of each place of the window, and their count scale. `where` has no say in it."""
    spec, panel = source.spec, whole.panel
    if not ((panel.dots.tallest and not panel.z) or summary_asked(spec)):
        return Reference(whole, whole.every_layer), heights_of(whole)
    idle = _NO_SAY if summary_asked(spec) else (*_NO_SAY, "color")
    values = {name: value for name, value in spec.values.items() if name not in idle}
    values["parts"] = spec.color is None  # Several weights are then classes.
    survey = source.step(
        _Survey, source.frame, replace(spec.seen(None), values=values), window.width
    )
    known = survey.found
    found = known.get(spec.sight) or _surveyed(source, whole, backend, window)
    survey.found = {sight: known[sight] for sight in known if sight is None} | {spec.sight: found}
    return found


def _surveyed(
    source: Source, whole: Chart, backend: Backend, window: Window
) -> tuple[Reference, SharedHeights]:
    """One window's rows are in memory at a time. Only its counts and values are kept."""
    unit, steps = SharedHeights(whole.panel.dots.unit), window.steps
    charts: list[Chart] = []
    values: dict[Membership, np.ndarray] = {}
    for first in range(len(steps) - window.width + 1):
        if not steps.counts[first : first + window.width].any():
            continue
        cache, kept = Cache(source.cache), rows_in(steps, first, first + window.width - 1, None)
        some = source_like(source, whole, FilterBackend(backend, cache, kept), unit, **UNMARKED)
        some.cache, some.step = cache, cache.step
        some.usage = Usage(chosen=dict(source.usage.chosen))
        chart = chart_of(some)
        layers = tuple(map(_without_rows, chart.every_layer))
        if found := stack_values(some, chart, None):
            numbers = plain_numbers(found.values)
            for layer, bare in zip(chart.every_layer, layers, strict=True):
                values[bare.membership] = numbers[found.spans[layer.membership]]
        charts.append(replace(whole, panel=chart.panel, layers=layers, paged=()))
    every = replace(whole, layers=tuple(each for c in charts for each in c.layers), paged=())
    tallest = max(charts, key=lambda chart: chart.panel.dots.tallest)
    remote = RemoteColors(None, lambda _, some: [values[each] for each in some])  # type: ignore[arg-type]
    return Reference(every, tallest.layers, remote), heights_of(*charts)


def _without_rows(layer: Layer) -> Layer:
    old = layer.membership
    items = old.items if isinstance(old.items, Parts) else ROWS
    bare = Membership(np.empty(0, np.int32), old.counts, None, items)
    return replace(layer, membership=bare, listed=None)


def _first_step(steps: Steps, kept: np.ndarray | None) -> int:
    if kept is None:
        return int(np.argmax(steps.counts > 0))
    first = int(steps.codes.min(initial=len(steps), where=kept & (steps.codes >= 0)))
    return first % len(steps)


def _in_no_step(steps: Steps, series: pd.Series) -> Omitted:
    rows = np.flatnonzero(steps.codes < 0)
    missing = series.iloc[rows].isna().to_numpy()
    found = {f'missing "{steps.name}"': rows[missing], f'infinite "{steps.name}"': rows[~missing]}
    return {why: some for why, some in found.items() if len(some)}
