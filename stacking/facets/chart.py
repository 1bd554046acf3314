"""Any plot kind, built once for each packet on the scales of the whole table."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from stacking.algorithms.dots import Stacks
from stacking.engine.building.response import known_shares
from stacking.engine.chart import Chart
from stacking.engine.request import Request
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.facets.drawing import drawn_on
from stacking.facets.packets import (
    Packet,
    Variable,
    conditions,
    directions,
    packets_of,
    shape_for,
    slots_for,
    variable_of,
)
from stacking.scene.items import ROWS, Items, Subset
from stacking.scene.marks import Cell, Grid
from stacking.scene.membership import Membership
from stacking.stats.banking import banking

_LABEL_PITCH = 11.0
_SMALLEST_DOT = 3.0
"""In pixels: the default size is raised to this, in panels too small for the usual floor."""


class PacketSource(Source):
    """Scales come from the whole table, and stacks from one packet's rows."""

    def __init__(self, whole: Source, rows: np.ndarray, panels: int, width: float) -> None:
        vars(self).update(vars(whole))
        self._whole, self._panels, self._width = whole, panels, width
        self.omitted = dict(whole.omitted)
        self.packet: np.ndarray = rows

    @property
    def whole(self) -> Source:
        return self._whole

    def cases(self) -> int:
        """That of an average panel, so that all have one dot size."""
        key = ("cases", self.weights(), self.omitted)
        each = self.recall(key, super().cases) // self._panels
        return max(min(each, int((0.25 * self._width / _SMALLEST_DOT) ** 4)), 1)

    def stack(self, request: Request) -> Stacks:
        if not request.by_row:
            return super().stack(request)
        rows, weights = self.packet, request.weights

        def make() -> Stacks:
            columns = [column[rows] for column in request.columns]
            some = None if weights is None else weights[rows]
            stacks = replace(request, columns=columns, weights=some).run()
            whole = Subset(rows, len(self.frame)).give
            return replace(stacks, labels=whole(stacks.labels)) if self.is_wide else stacks

        return self.recall(("stack", rows, *vars(request).values()), make)

    def membership(self, stacks: Stacks, items: Items) -> Membership:
        narrowed = items is ROWS and len(stacks.labels) != len(self.frame)
        return super().membership(
            stacks, Subset(self.packet, len(self.frame)) if narrowed else items
        )

    def within(self, labels: np.ndarray) -> np.ndarray:
        return Subset(self.packet, len(labels)).give(labels[self.packet])


def in_panels(source: Source, build: Callable[[Source], Chart]) -> Chart:
    """The chart of a spec: one panel or many, with their marks and their shape."""
    spec = source.spec
    if spec.given is not None or spec.views:
        return conditioned(source, build)
    chart = drawn_on(source, build(source), {})
    if not spec.bank:
        return chart
    if chart.grid:
        return replace(chart, grid=replace(chart.grid, aspect=_banked([source], [chart])))
    if chart.aside:
        raise DataError("bank cannot be combined with contours.")
    panel = chart.panel
    cell = Cell(0, 0, (), len(chart.layers), panel.ground, panel.labels, panel.marks)
    return replace(chart, grid=Grid((cell,), 1, 1, aspect=_banked([source], [chart])))


def conditioned(source: Source, build: Callable[[Source], Chart]) -> Chart:
    spec = source.spec
    if spec.bootstrap or spec.contours:
        raise DataError("given and views cannot be combined with bootstrap or contours.")
    variables = [variable_of(source, *condition) for condition in conditions(spec.given, source)]
    if spec.views:
        variables.append(directions(source))
    for variable in variables:
        source.omitted |= variable.omitted
    key = ("packets", variables)
    packets = source.recall(key, lambda: packets_of(variables, len(source.frame)))
    if not packets:
        return build(PacketSource(source, np.empty(0, np.int64), 1, spec.pixels[0]))

    levels = [len(variable.rows) for variable in variables]
    aspect, least = _shape_of(source, build)
    slots = slots_for(len(packets), spec.skip)
    shape = partial(shape_for, levels, spec.pixels, layout=spec.layout, slots=slots[-1] + 1)
    columns, rows = shape(aspect, least=least)
    width = min(spec.pixels[0] / columns, spec.pixels[1] / rows)
    parts = len(packets) // max(len(spec.views), 1)
    sources = [PacketSource(source, packet.rows, parts, width) for packet in packets]
    charts = _on_one_height_scale(sources, build)

    def draw(some: Iterable[int]) -> None:
        for at in some:
            own = zip(variables, packets[at].levels, strict=True)
            charts[at] = drawn_on(sources[at], charts[at], {v.name: v.values[n] for v, n in own})

    # Banking goes by the curves of every page. Otherwise only this page's need be drawn.
    draw(range(len(packets)) if spec.bank is True else ())
    if spec.bank:
        aspect = _banked(sources, charts)
        columns, rows = shape(aspect, least=least)
    pages = slots[-1] // (columns * rows) + 1
    if spec.page > pages:
        raise DataError(f"page must be from 1 to {pages}, not {spec.page}.")
    for each in sources:
        for why, omitted in each.omitted.items():
            known = source.omitted.setdefault(why, omitted)
            source.omitted[why] = known if known is omitted else np.union1d(known, omitted)

    shown = [at for at, slot in enumerate(slots) if slot // (columns * rows) + 1 == spec.page]
    draw(() if spec.bank is True else shown)
    cells = tuple(
        Cell(
            slots[at] % columns,
            slots[at] // columns % rows,
            tuple(v.strips[level] for v, level in zip(variables, packets[at].levels, strict=True)),
            len(charts[at].layers),
            charts[at].panel.ground,
            charts[at].panel.labels,
            charts[at].panel.marks,
            "no rows" * (not any(len(membership.counts) for membership in charts[at].memberships)),
            spec.views[packets[at].levels[-1]] if spec.views else None,
        )
        for at in shown
    )
    across, up = _gaps(spec.between)
    used = max((cell.row for cell in cells), default=0) + 1 if pages == 1 else rows
    first, stacks = charts[0], sum(len(p.counts) for chart in charts for p in chart.memberships)
    shaped = spec.bank or not first.panel.flat
    facts = (
        f"{len(packets):,} panels" + f", page {spec.page} of {pages}" * (pages > 1),
        f"{stacks:,} stacks" * any("stack" in fact and fact[0].isdigit() for fact in first.facts),
        *dict.fromkeys(fact for chart in charts for fact in chart.facts if not fact[:1].isdigit()),
    )
    return replace(
        first,
        layers=tuple(layer for at in shown for layer in charts[at].layers),
        paged=tuple(layer for chart in charts for layer in chart.layers),
        stacks=lambda: _stack_table(charts, variables, packets),
        facts=facts,
        grid=Grid(cells, columns, used, across, up, aspect if shaped else None),
        view=(0.0, first.view[1]) if spec.views else first.view,
        pages=pages,
        rug=None,
    )


def _shape_of(source: Source, build: Callable[[Source], Chart]) -> tuple[float, float]:
    """The height over the width that suits a panel, and the pixels that its labels need."""
    panel = build(PacketSource(source, np.empty(0, np.int64), 1, 1000.0)).panel
    u0, v0, u1, v1 = panel.floor
    if not panel.flat:
        return 0.2 + 0.65 * panel.depth * (v1 - v0) / (u1 - u0), 0.0
    if source.spec.views:
        raise DataError("views needs a plot in space, such as a map, towers or a wireframe.")
    levels = len(panel.y.levels or ()) if panel.y else 0
    return (min(max(levels / 16, 0.3), 3.0) if levels else 0.7), levels * _LABEL_PITCH


def _banked(sources: Sequence[Source], charts: Sequence[Chart]) -> float:
    """A panel's height over its width: as given, or so that its curves centre on 45 degrees."""
    if (bank := sources[0].spec.bank) is not True:
        return float(bank)
    first = charts[0]
    steps = [each for chart in charts for each in chart.slopes]
    if not (first.panel.flat and (steps or first.placed)):
        raise DataError("bank=True needs a scatter plot, or lines on a flat one. Give a number.")
    for source in () if steps else sources:
        shares = known_shares(source, first.placed)[1]
        steps.append(np.diff(shares[np.argsort(shares[:, 0], kind="stable")], axis=0))
    u0, v0, u1, v1 = first.panel.floor
    return banking(*np.concatenate(steps).T) * (v1 - v0) / (u1 - u0)


def _on_one_height_scale(
    sources: list[PacketSource], build: Callable[[Source], Chart]
) -> list[Chart]:
    """Stacks are remembered, so building again with a shared unit and top costs little."""
    charts = [build(each) for each in sources]
    filled = [chart.panel.dots for chart in charts if any(len(p.counts) for p in chart.memberships)]
    unit = max((style.unit for style in filled), default=1.0)
    tallest = max((style.tallest * style.unit / unit for style in filled), default=0.0)
    cut = any(style.cut for style in filled)
    if all((c.panel.dots.unit, c.panel.dots.tallest) == (unit, tallest) for c in charts):
        return charts
    for each in sources:
        each.unit, each.tallest = unit, np.inf if cut else tallest
    return [build(each) for each in sources]


def _gaps(between: Any) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """One gap for both directions, or one for each, where each may be a pattern that repeats."""
    try:
        if isinstance(between, dict):
            between = (between.get("x", 0), between.get("y", 0))
        across, up = (between, between) if np.isscalar(between) else between
        gaps = [np.atleast_1d(np.asarray(side, float)) for side in (across, up)]
        if all(
            side.ndim == 1 and len(side) and ((side >= 0) & (side <= 20)).all() for side in gaps
        ):
            return tuple(gaps[0].tolist()), tuple(gaps[1].tolist())
    except (TypeError, ValueError):
        pass
    raise DataError(f"between must be gaps of 0 to 20 lines, as in (0, [0, 1]), not {between!r}.")


def _stack_table(
    charts: list[Chart], variables: list[Variable], packets: list[Packet]
) -> pd.DataFrame:
    tables = [chart.stacks() for chart in charts]
    owner = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
    table = pd.concat([each for each in tables if len(each)] or tables[:1], ignore_index=True)
    levels = np.array([packet.levels for packet in packets])[owner]
    given = {"panel": owner}
    for index, variable in enumerate(variables):
        name = f"given {variable.name}" if variable.name in (*table, "panel") else variable.name
        given[name] = pd.Series(variable.values).array[levels[:, index]]  # type: ignore[index]
    return pd.concat([pd.DataFrame(given), table], axis=1)
