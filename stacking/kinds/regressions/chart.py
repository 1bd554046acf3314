"""Least-squares lines, stacked at stations along x so that their ends form dot plots."""

from dataclasses import replace
from itertools import pairwise
from statistics import NormalDist

import numpy as np
import pandas as pd

from stacking.algorithms.dots import default_size
from stacking.algorithms.lines.bundles import bundle
from stacking.algorithms.lines.fits import Fits, fit_groups, fit_resamples, theory
from stacking.engine.backend import RowStacks
from stacking.engine.building.curves import cases_of, line_panel, measured
from stacking.engine.building.line_colors import color_rule, mixed_colors, typical_rows
from stacking.engine.building.sizes import dot_size
from stacking.engine.building.towers import Ruler, stack_on
from stacking.engine.building.walls import ends_between
from stacking.engine.chart import Chart, Layer, joined
from stacking.engine.facts import PanelFact, StackCount
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.scales import ColoredColumn, Scale, ScaledColumn
from stacking.scene import theme
from stacking.scene.items import Cases, Items
from stacking.scene.marks import (
    DotStyle,
    Legend,
    Panel,
    Paths,
    Polygons,
    Towers,
    Walls,
    segments_of,
)
from stacking.scene.membership import Membership

_RESAMPLES = Items()
"""Each is a row of the table of resamples. They are not `ROWS`, which a filter would thin."""
_FINEST = 0.014
_DEPTH, _NARROW_DEPTH = 1.1, 0.7
"""The length of the y axis over that of x. A narrow band of lines is seen better on a short one."""
_VIEW = (-40.0, 22.0)
_FEWEST_LINES = 30
"""Fewer lines than this make no dot plot, however small the dots."""
_BANDS = {0.99: (226, 235, 244), 0.95: (190, 213, 233), 0.8: (140, 182, 216), 0.5: (84, 146, 196)}


def build(source: Source) -> Chart:
    spec = source.spec
    if source.backend.paneled and (spec.bootstrap or spec.contours):
        raise DataError("given and views cannot be combined with bootstrap or contours.")
    if spec.bootstrap and spec.by is not None:
        raise DataError("Give by or bootstrap, not both: a line is a group or a resample.")
    if spec.bootstrap and spec.color in source.frame.columns:
        raise DataError(f'color: a resample has no one value of "{spec.color}".')
    x, y = measured(source, spec.x, "x"), measured(source, spec.y, "y")
    weights, paneled = source.weights(), source.backend.paneled
    every = cases_of(source.through(source.backend.whole), spec.by)[0]
    cases, count = cases_of(source, spec.by)
    resampling = spec.bootstrap, spec.seed or 0
    fits, items, table = source.step(_fit, x, y, weights, cases, count, *resampling)
    fitted = np.isfinite(fits.slope)
    unfit = np.append(~fitted if table is None else not fitted.any(), False)
    if unfit.any():
        reason = f'in a group too small to fit, with fewer than two values of "{x.scale.name}"'
        source.omitted[reason] = np.flatnonzero(unfit[cases])
    colors = mixed_colors(source, cases, count) if isinstance(items, Cases) else None
    if colors and isinstance(items, Cases):
        items = source.step(_in_typical_colors, items, colors, weights)

    at = x.scale.low + np.linspace(0, 1, spec.stations or 2) * x.scale.span
    values = source.step(_values_at, fits, at.tolist())
    # Panels share one axis and one size, so none can go by its own lines.
    scale, spread, of_all = y.scale, 1.0, values
    if not paneled:  # A filter keeps the axis of all the rows, unless its own lines need more.
        all_fits = source.step(_fit, x, y, weights, every, count, *resampling)[0]
        of_all = source.step(_values_at, all_fits, at.tolist())
        limited = source.limits(spec.y, "y") is not None
        scale = _spanning(y.scale, np.concatenate([*of_all, *values]), limited)
        spread = _spread(of_all, scale)
    usual = max(default_size(len(fitted) or 1, 1), _FINEST)
    size = dot_size(source, usual * spread, first=usual)
    narrow = spread < 1 and source.choose("end_on", True, first=False)
    depth, view = (_NARROW_DEPTH, _along(of_all, scale)) if narrow else (_DEPTH, _VIEW)
    # Weights went into the fits. From here on, every line counts once.
    rulers = [Ruler(index, own, scale.low, scale.span) for index, own in enumerate(values)]
    stations = [stack_on(source, [ruler], size, items, weighted=False) for ruler in rulers]
    layers = source.step(_layers, stations, scale)

    def stack_table() -> pd.DataFrame:
        places = x.scale.to_data(at)
        return joined(
            {"station": index, "x": places[index], "y": scale.to_data(stacks.centers[:, 0])}
            | {"count": stacks.counts}
            for index, stacks in enumerate(stations)
        )

    panel = line_panel(
        source, layers, min(size, 0.03) * depth, x.scale, scale, 0.2 if narrow else 0.45
    )
    lines, failed = f"{int(fitted.sum()):,} lines", int((~fitted).sum())
    if source.packet is not None and table is None:
        failed = len(pd.unique(cases[cases >= 0])) - int(fitted.sum())
    facts = (
        PanelFact(f"{lines} ({failed:,} too small to fit)" if failed else lines),
        StackCount.of(*stations),
        f"a stack spans {scale.describe(size)} in {scale.name}",
    )
    rule = (color_rule(colors),) if colors else ()
    chart = Chart(
        replace(panel, count="lines", depth=depth),
        layers,
        stack_table,
        facts + rule,
        by_height=True,
        view=view,
        table=table,
    )
    if not (spec.contours and fitted.any()):
        return chart
    key_entries = tuple((f"{level:.0%}", color) for level, color in reversed(_BANDS.items()))
    aside = source.step(_contours, fits, x.scale, scale)
    return replace(chart, aside=aside, keys=(Legend("confidence", key_entries),))


def _fit(
    x: ScaledColumn,
    y: ScaledColumn,
    weights: np.ndarray | None,
    cases: np.ndarray,
    count: int,
    resamples: int | None,
    seed: int,
) -> tuple[Fits, Items, pd.DataFrame | None]:
    """The lines, what they stand for, and for resamples a table with a row for each."""
    rows = np.flatnonzero(cases >= 0)
    points = x.values[rows], y.values[rows], None if weights is None else weights[rows]
    if resamples:
        fits = fit_resamples(*points, resamples, seed)
        table = pd.DataFrame({"intercept": fits.at(0.0), "slope": fits.slope})
        return fits, _RESAMPLES, table.rename_axis("resample")
    firsts = np.zeros(count, np.int64)
    firsts[cases[rows[::-1]]] = rows[::-1]
    return fit_groups(cases[rows], *points, count), Cases(cases, firsts), None


def _in_typical_colors(items: Cases, colors: ColoredColumn, weights: np.ndarray | None) -> Cases:
    return Cases(items.cases, typical_rows(colors, items.cases, weights, items.rows))


def _spread(values: list[np.ndarray], scale: Scale) -> float:
    """How much finer than usual to stack, where lines keep to a narrow and sloping band.

    The slope then takes up most of the axis, and leaves little of it to the dot plot at an end.
    """
    known = [own[np.isfinite(own)] for own in values]
    if len(known[0]) < _FEWEST_LINES:
        return 1.0
    widest = max(float(np.ptp(own)) for own in known) / scale.span
    return float(np.clip(2.5 * widest, 0.05, 1.0)) if widest > 1e-9 else 1.0


def _along(values: list[np.ndarray], scale: Scale) -> tuple[float, float]:
    """A view from the left end, nearly along a band of lines. From the side it is a slab."""
    rise = float(np.nanmean(values[-1] - values[0])) / scale.span * _NARROW_DEPTH
    heading = float(np.degrees(np.arctan(rise)))
    return round(heading - 90 - float(np.copysign(9, heading))), 18.0


def _values_at(fits: Fits, places: list[float]) -> list[np.ndarray]:
    return [fits.at(place) for place in places]


def _spanning(scale: Scale, values: np.ndarray, keep_ends: bool) -> Scale:
    """The y scale, fitted to the lines. They lie far closer together than their points do."""
    values = values[np.isfinite(values)]
    values = np.append(values, [scale.low, scale.high]) if keep_ends else values
    if not len(values) or np.ptp(values) <= 1e-9 * scale.span:
        return scale
    return replace(scale, low=float(values.min()), high=float(values.max()))


def _layers(stations: list[RowStacks], scale: Scale) -> tuple[Layer, ...]:
    """The dots at each station, and then the tubes between them."""
    listed, u = [stacks.membership for stacks in stations], np.linspace(0, 1, len(stations))
    items = listed[0].items
    dots, tubes = [], []
    for gap, pair in enumerate(pairwise(stations)):
        bundles = bundle(*pair)
        membership, heights = (
            Membership(bundles.labels, bundles.counts, None, items),
            bundles.counts * 1.0,
        )
        joins = list(zip(pair, bundles.ends.T, strict=True))
        v = np.column_stack([scale.share(stacks.centers[end, 0]) for stacks, end in joins])
        tones = np.column_stack([stacks.counts[end] for stacks, end in joins])
        ends = ends_between((u[gap], u[gap + 1]), v)
        walls = Walls(ends, heights, bundles.bases, capped=False)
        tubes.append(Layer(walls, membership, listed=listed[gap], tones=tones.mean(axis=1)))
        for side in (1,) if gap else (0, 1):
            towers = Towers.on(ends[:, side], heights, bundles.bases[:, side])
            dots.append(Layer(towers, membership, listed=listed[gap + side], tones=tones[:, side]))
    return (*dots, *tubes)


def _contours(fits: Fits, x: Scale, y: Scale) -> Panel:
    """The bands within which normal theory puts a line, as in a textbook."""
    u = np.linspace(0, 1, 81)
    mean, error = theory(fits, x.low + u * x.span)
    marks: list[Polygons | Paths] = []
    for level, color in _BANDS.items():
        reach = NormalDist().inv_cdf((1 + level) / 2) * error
        low, high = (np.column_stack([u, y.share(mean + side * reach)]) for side in (-1, 1))
        strip = [(low[:-1], low[1:], high[1:]), (low[:-1], high[1:], high[:-1])]
        marks.append(Polygons(np.concatenate([np.stack(half, axis=1) for half in strip]), color))
        marks.append(Paths(segments_of([low, high]), color, 1.5))
    marks.append(Paths(segments_of([np.column_stack([u, y.share(mean)])]), theme.INK, 1.2))
    floor = (0.0, -0.04, 1.0, 1.04)
    return Panel(floor, DotStyle(0.01), flat=True, ground=tuple(marks), x=x, y=y)
