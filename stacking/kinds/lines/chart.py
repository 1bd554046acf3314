"""Curves, one for each case, stacked between stations on one shared scale."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from stacking.algorithms.lines.curves import at_stations
from stacking.engine.building.towers import Ruler, membership_of, stack_facts, stack_on
from stacking.engine.building.walls import ends_between, line_size, tube_size, wall_layer
from stacking.engine.chart import Chart, Layer, count_title, dot_style, joined, unit_for
from stacking.engine.source import Source, omitted_rows
from stacking.errors import DataError
from stacking.kinds.dots.chart import floor_mark
from stacking.scales import Scale, ScaledColumn
from stacking.scene.items import Cases
from stacking.scene.marks import Panel

_DEPTH = 0.6
_STATIONS = 40
"""By default, the most stations. Curves that share no more values of x than this keep them."""


def lines(source: Source) -> Chart:
    spec = source.spec
    x, y = source.place(spec.x, "x"), measured(source, spec.y, "y")
    source.weights()
    cases, count = cases_of(source, spec.by)

    def sample() -> tuple[np.ndarray, list[np.ndarray], list[Cases], np.ndarray]:
        shares = x.scale.share(x.values)
        stations = _stations(shares[cases >= 0], spec.stations)
        values, nearest = at_stations(cases, shares, y.values, count, stations)
        drawn = np.isfinite(values[:-1] + values[1:]).any(axis=0)
        short = np.flatnonzero(~np.append(drawn, True)[cases])
        return stations, list(values), [Cases(cases, rows) for rows in nearest[:-1]], short

    stations, values, items, short = source.recall(("curves", x, y, cases, spec.stations), sample)
    if len(short):
        source.omitted["in a curve too short to join two stations"] = short

    size = spec.size or line_size(count)
    rulers = [Ruler(column, y.scale.low, y.scale.span) for column in values]
    in_gaps = [stack_on(source, rulers[at : at + 2], size, each) for at, each in enumerate(items)]
    unit = unit_for(source, in_gaps)

    def layer(gap: int) -> Layer:
        stacks, u = in_gaps[gap], (stations[gap], stations[gap + 1])
        ends = source.recall(
            ("ends", stacks), lambda: ends_between(u, y.scale.share(stacks.centers))
        )
        return wall_layer(source, stacks, membership_of(source, stacks, items[gap]), ends, unit)

    def table() -> pd.DataFrame:
        at = x.scale.to_data(x.scale.low + stations * x.scale.span)
        return joined(
            {"gap": gap, "left": at[gap], "right": at[gap + 1]}
            | {name: y.scale.to_data(stacks.centers[:, side]) for side, name in enumerate("xy")}
            | {"count": stacks.counts}
            for gap, stacks in enumerate(in_gaps)
        )

    layers = tuple(map(layer, range(len(in_gaps))))
    panel = line_panel(source, layers, tube_size(size, _DEPTH, in_gaps), x.scale, y.scale, 0.28)
    spans = f"a stack spans {y.scale.describe(size)} in {y.scale.name}"
    facts = (f"{count:,} curves at {len(stations)} stations", stack_facts(*in_gaps), spans)
    return Chart(panel, layers, table, facts, True, (-22.0, 36.0))


def measured(source: Source, name: Hashable, role: str) -> ScaledColumn:
    """A column between whose values a line means something."""
    placed = source.place(name, role)
    if placed.scale.levels:
        raise DataError(f'{role}: "{name}" must hold numbers or times, not categories.')
    return placed


def cases_of(source: Source, by: Hashable) -> tuple[np.ndarray, int]:
    """The case of each row (-1 if it is lost), and how many there are. No `by` makes one case."""
    series = None if by is None else source.column(by, "by")

    def factorise() -> tuple[np.ndarray, int, np.ndarray]:
        if series is None:
            return np.zeros(len(source.frame), np.int64), 1, np.empty(0, np.int64)
        codes, levels = pd.factorize(series)
        return codes, len(levels), np.flatnonzero(codes < 0)

    codes, count, missing = source.recall(("by", by), factorise)
    if len(missing):
        source.omitted[f'missing "{by}"'] = missing

    def without_omitted() -> np.ndarray:
        cases = codes.copy()
        cases[omitted_rows(source.omitted)] = -1
        return source.within(cases)

    return source.recall(("cases", source.packet, codes, source.omitted), without_omitted), count


def line_panel(
    source: Source, layers: tuple[Layer, ...], size: float, x: Scale, y: Scale, headroom: float
) -> Panel:
    floor = (-0.02, -0.04, 1.02, 1.04)
    return Panel(
        floor,
        dot_style(source, layers, size, headroom),
        depth=_DEPTH,
        ground=(source.recall(("floor", floor), lambda: floor_mark(floor)),),
        x=x,
        y=y,
        count=count_title(source),
    )


def _stations(shares: np.ndarray, asked: int | None) -> np.ndarray:
    distinct = np.sort(pd.unique(shares))
    if asked is None and 2 <= len(distinct) <= _STATIONS:
        return distinct
    ends = distinct[[0, -1]] if len(distinct) > 1 else (0.0, 1.0)
    return np.linspace(ends[0], ends[1], asked or _STATIONS)
