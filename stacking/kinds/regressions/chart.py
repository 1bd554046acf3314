"""Least-squares lines, stacked at stations along x so that their ends form dot plots."""

from dataclasses import replace
from itertools import pairwise
from statistics import NormalDist

import numpy as np
import pandas as pd

from stacking.algorithms.dots import Stacks, default_size
from stacking.algorithms.lines.bundles import bundle
from stacking.algorithms.lines.fits import Fits, fit_groups, fit_resamples, theory
from stacking.engine.building.towers import Ruler, stack_facts, stack_on
from stacking.engine.building.walls import ends_between
from stacking.engine.chart import Chart, Layer, joined
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.kinds.lines.chart import cases_of, line_panel, measured
from stacking.scales import Scale, ScaledColumn
from stacking.scene import theme
from stacking.scene.items import ROWS, Cases, Items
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

_FINEST = 0.014
_DEPTH = 1.1
_BANDS = {0.99: (226, 235, 244), 0.95: (190, 213, 233), 0.8: (140, 182, 216), 0.5: (84, 146, 196)}


def regressions(source: Source) -> Chart:
    spec = source.spec
    if spec.bootstrap and spec.by is not None:
        raise DataError("Give by or bootstrap, not both: a line is a group or a resample.")
    if spec.bootstrap and spec.color in source.frame.columns:
        raise DataError(f'color: a resample has no one value of "{spec.color}".')
    x, y = measured(source, spec.x, "x"), measured(source, spec.y, "y")
    weights = source.weights()
    cases, count = cases_of(source, spec.by)
    key = ("fits", x, y, weights, cases, spec.bootstrap, spec.seed)
    fits, items, table = source.recall(key, lambda: _fit(source, x, y, cases, count))
    fitted = np.isfinite(fits.slope)
    unfit = np.append(~fitted if table is None else not fitted.any(), False)
    if unfit.any():
        reason = f'in a group too small to fit, with fewer than two values of "{x.scale.name}"'
        source.omitted[reason] = np.flatnonzero(unfit[cases])

    u = np.linspace(0, 1, spec.stations or 2)
    at = x.scale.low + u * x.scale.span
    values = source.recall(("values", fits, len(u)), lambda: [fits.at(place) for place in at])
    scale = _spanning(y.scale, np.concatenate(values), source.limits(spec.y, "y") is not None)
    scale = scale if source.packet is None else y.scale
    size = spec.size or max(default_size(len(fitted) or 1, 1), _FINEST)
    # Weights went into the fits. From here on, every line counts once.
    rulers = [Ruler(column, scale.low, scale.span) for column in values]
    stations = [stack_on(source, [ruler], size, None) for ruler in rulers]
    layers = source.recall(("bundles", stations), lambda: _layers(stations, u, scale, items))

    def stack_table() -> pd.DataFrame:
        places = x.scale.to_data(at)
        return joined(
            {"station": index, "x": places[index], "y": scale.to_data(stacks.centers[:, 0])}
            | {"count": stacks.counts}
            for index, stacks in enumerate(stations)
        )

    panel = line_panel(source, layers, min(size, 0.03) * _DEPTH, x.scale, scale, 0.45)
    failed = int((~fitted).sum())
    facts = (
        f"{int(fitted.sum()):,} lines" + f" ({failed:,} too small to fit)" * bool(failed),
        stack_facts(*stations),
        f"a stack spans {scale.describe(size)} in {scale.name}",
    )
    chart = Chart(
        replace(panel, count="lines", depth=_DEPTH),
        layers,
        stack_table,
        facts,
        True,
        (-40.0, 22.0),
        table=table,
    )
    if not (spec.contours and fitted.any()):
        return chart
    key_entries = tuple((f"{level:.0%}", color) for level, color in reversed(_BANDS.items()))
    aside = source.recall(("contours", fits, scale.low), lambda: _contours(fits, x.scale, scale))
    return replace(chart, aside=aside, keys=(Legend("confidence", key_entries),))


def _fit(
    source: Source, x: ScaledColumn, y: ScaledColumn, cases: np.ndarray, count: int
) -> tuple[Fits, Items, pd.DataFrame | None]:
    """The lines, what they stand for, and for resamples a table with a row for each."""
    spec, weights, rows = source.spec, source.weights(), np.flatnonzero(cases >= 0)
    points = x.values[rows], y.values[rows], None if weights is None else weights[rows]
    if spec.bootstrap:
        fits = fit_resamples(*points, spec.bootstrap, spec.seed or 0)
        table = pd.DataFrame({"intercept": fits.at(0.0), "slope": fits.slope})
        return fits, ROWS, table.rename_axis("resample")
    firsts = np.zeros(count, np.int64)
    firsts[cases[rows[::-1]]] = rows[::-1]
    return fit_groups(cases[rows], *points, count), Cases(cases, firsts), None


def _spanning(scale: Scale, values: np.ndarray, keep_ends: bool) -> Scale:
    """The y scale, fitted to the lines. They lie far closer together than their points do."""
    values = values[np.isfinite(values)]
    values = np.append(values, [scale.low, scale.high] * keep_ends)
    if not len(values) or np.ptp(values) <= 1e-9 * scale.span:
        return scale
    return replace(scale, low=float(values.min()), high=float(values.max()))


def _layers(stations: list[Stacks], u: np.ndarray, scale: Scale, items: Items) -> tuple[Layer, ...]:
    """The dots at each station, and then the tubes between them."""
    listed = [Membership(stacks.labels, stacks.counts, None, items) for stacks in stations]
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
        for side in (0, 1)[gap > 0 :]:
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
