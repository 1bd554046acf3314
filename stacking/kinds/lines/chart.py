"""Curves, one for each case, stacked between stations on one shared scale."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from stacking.algorithms.lines.curves import at_stations
from stacking.engine.backend import RowStacks
from stacking.engine.building.curves import DEPTH, cases_of, line_panel, measured
from stacking.engine.building.line_colors import color_rule, mixed_colors, typical_rows
from stacking.engine.building.sizes import dot_size
from stacking.engine.building.towers import Ruler, stack_on
from stacking.engine.building.walls import ends_between, line_size, tube_size, wall_layer
from stacking.engine.chart import Chart, Layer, joined
from stacking.engine.facts import PanelFact, StackCount
from stacking.engine.heights import unit_for
from stacking.engine.source import Source
from stacking.scales import ColoredColumn, Scale, ScaledColumn
from stacking.scene.items import Cases

_STATIONS = 40
"""By default, the most stations. Curves that share no more values of x than this keep them."""


class _Curves(NamedTuple):
    """The stations as shares of x, each curve's y at each, and the curves in each gap."""

    stations: np.ndarray
    values: list[np.ndarray]
    in_gaps: list[Cases]
    too_short: np.ndarray


def build(source: Source) -> Chart:
    spec = source.spec
    x, y = source.place(spec.x, "x"), measured(source, spec.y, "y")
    weights = source.weights()
    cases, count = cases_of(source, spec.by)
    curves = source.step(_sampled, x, y, cases, count, spec.stations)
    if len(curves.too_short):
        source.omitted["in a curve too short to join two stations"] = curves.too_short
    if colors := mixed_colors(source, cases, count):
        curves = source.step(_in_typical_colors, curves, x, colors, weights)

    size, stations = dot_size(source, line_size(count)), curves.stations
    rulers = [Ruler(at, own, y.scale.low, y.scale.span) for at, own in enumerate(curves.values)]
    in_gaps = [
        stack_on(source, rulers[gap : gap + 2], size, items)
        for gap, items in enumerate(curves.in_gaps)
    ]
    unit = unit_for(source, in_gaps)
    layers = tuple(
        source.step(_walls, stacks, (stations[gap], stations[gap + 1]), y.scale, unit)
        for gap, stacks in enumerate(in_gaps)
    )

    def table() -> pd.DataFrame:
        at = x.scale.to_data(x.scale.low + stations * x.scale.span)
        return joined(
            {"gap": gap, "left": at[gap], "right": at[gap + 1]}
            | {name: y.scale.to_data(stacks.centers[:, side]) for side, name in enumerate("xy")}
            | {"count": stacks.counts}
            for gap, stacks in enumerate(in_gaps)
        )

    panel = line_panel(source, layers, tube_size(size, DEPTH, in_gaps), x.scale, y.scale, 0.28)
    if source.packet is not None:
        count = len(pd.unique(cases[cases >= 0]))
    facts = (
        PanelFact(f"{count:,} curves at {len(stations)} stations"),
        StackCount.of(*in_gaps),
        f"a stack spans {y.scale.describe(size)} in {y.scale.name}",
    )
    rule = (f"{color_rule(colors)} in each gap",) if colors else ()
    return Chart(panel, layers, table, facts + rule, by_height=True, view=(-22.0, 36.0))


def _sampled(
    x: ScaledColumn, y: ScaledColumn, cases: np.ndarray, count: int, asked: int | None
) -> _Curves:
    shares = x.scale.share(x.values)
    stations = _stations(shares[cases >= 0], asked)
    values, nearest = at_stations(cases, shares, y.values, count, stations)
    drawn = np.isfinite(values[:-1] + values[1:]).any(axis=0)
    too_short = np.flatnonzero(~np.append(drawn, True)[cases])
    return _Curves(stations, list(values), [Cases(cases, rows) for rows in nearest[:-1]], too_short)


def _in_typical_colors(
    curves: _Curves, x: ScaledColumn, colors: ColoredColumn, weights: np.ndarray | None
) -> _Curves:
    """In each gap, a curve's rows from the left station up to the right one give its colour."""
    cases, nearest = curves.in_gaps[0].cases, np.array([each.rows for each in curves.in_gaps])
    gaps = np.searchsorted(curves.stations, x.scale.share(x.values), "right") - 1
    inside = (cases >= 0) & (gaps >= 0) & (gaps < len(nearest))
    groups = np.where(inside, gaps * nearest.shape[1] + cases, -1)
    typical = typical_rows(colors, groups, weights, nearest.ravel()).reshape(nearest.shape)
    return curves._replace(in_gaps=[Cases(cases, rows) for rows in typical])


def _stations(shares: np.ndarray, asked: int | None) -> np.ndarray:
    distinct = np.sort(pd.unique(shares))
    if asked is None and 2 <= len(distinct) <= _STATIONS:
        return distinct
    ends = distinct[[0, -1]] if len(distinct) > 1 else (0.0, 1.0)
    return np.linspace(ends[0], ends[1], asked or _STATIONS)


def _walls(stacks: RowStacks, u: tuple[float, float], scale: Scale, unit: float) -> Layer:
    return wall_layer(stacks, ends_between(u, scale.share(stacks.centers)), unit)
