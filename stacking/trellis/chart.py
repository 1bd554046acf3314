"""Any plot kind, built once for each packet on the scales of the whole table."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from stacking.dots import Stacks
from stacking.errors import DataError
from stacking.geometry.items import ROWS, Items, Subset
from stacking.geometry.pile import Pile
from stacking.geometry.scene import Cell, Grid
from stacking.plots.chart import Chart
from stacking.plots.request import Request
from stacking.plots.source import Source
from stacking.trellis.packets import (
    Packet,
    Variable,
    conditions,
    packets_of,
    shape_for,
    slots_for,
    variable_of,
)

_SMALLEST_DOT = 3.0
"""In pixels: the default size is raised to this, in panels too small for the usual floor."""


class PacketSource(Source):
    """Scales come from the whole table, and stacks from one packet's rows."""

    def __init__(self, whole: Source, rows: np.ndarray, panels: int, width: float) -> None:
        vars(self).update(vars(whole))
        self._whole, self._panels, self._width = whole, panels, width
        self.lost = dict(whole.lost)
        self.packet: np.ndarray = rows

    @property
    def whole(self) -> Source:
        return self._whole

    def cases(self) -> int:
        """That of an average panel, so that all have one dot size."""
        key = ("cases", self.weights(), self.lost)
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

    def pile(self, stacks: Stacks, items: Items) -> Pile:
        narrowed = items is ROWS and len(stacks.labels) != len(self.frame)
        return super().pile(stacks, Subset(self.packet, len(self.frame)) if narrowed else items)

    def within(self, labels: np.ndarray) -> np.ndarray:
        return Subset(self.packet, len(labels)).give(labels[self.packet])


def conditioned(source: Source, build: Callable[[Source], Chart]) -> Chart:
    spec = source.spec
    if spec.bootstrap or spec.contours:
        raise DataError("given cannot be combined with bootstrap or contours.")
    variables = [variable_of(source, *condition) for condition in conditions(spec.given)]
    for variable in variables:
        source.lost |= variable.lost
    key = ("packets", variables)
    packets = source.recall(key, lambda: packets_of(variables, len(source.frame)))
    if not packets:
        return build(PacketSource(source, np.empty(0, np.int64), 1, spec.pixels[0]))

    levels = [len(variable.rows) for variable in variables]
    aspect = _shape_of(source, build)
    columns, rows = shape_for(levels, spec.pixels, aspect, spec.layout)
    slots = slots_for(len(packets), spec.skip)
    pages = slots[-1] // (columns * rows) + 1
    if spec.page > pages:
        raise DataError(f"page must be from 1 to {pages}, not {spec.page}.")
    width = min(spec.pixels[0] / columns, spec.pixels[1] / rows)
    sources = [PacketSource(source, packet.rows, len(packets), width) for packet in packets]
    charts = _on_one_height_scale(sources, build)
    for each in sources:
        for why, lost in each.lost.items():
            known = source.lost.setdefault(why, lost)
            source.lost[why] = known if known is lost else np.union1d(known, lost)

    shown = [at for at, slot in enumerate(slots) if slot // (columns * rows) + 1 == spec.page]
    cells = tuple(
        Cell(
            slots[at] % columns,
            slots[at] // columns % rows,
            tuple(v.strips[level] for v, level in zip(variables, packets[at].levels, strict=True)),
            len(charts[at].layers),
            charts[at].panel.ground,
            charts[at].panel.labels,
        )
        for at in shown
    )
    across, up = _gaps(spec.between)
    used = max((cell.row for cell in cells), default=0) + 1 if pages == 1 else rows
    first, stacks = charts[0], sum(len(p.counts) for chart in charts for p in chart.piles)
    facts = (
        f"{len(packets):,} panels" + f", page {spec.page} of {pages}" * (pages > 1),
        f"{stacks:,} stacks" * any("stack" in fact and fact[0].isdigit() for fact in first.facts),
        *(fact for fact in first.facts if not fact[:1].isdigit()),
    )
    return replace(
        first,
        layers=tuple(layer for at in shown for layer in charts[at].layers),
        paged=tuple(layer for chart in charts for layer in chart.layers),
        stacks=lambda: _stack_table(charts, variables, packets),
        facts=facts,
        grid=Grid(cells, columns, used, across, up, None if first.panel.flat else aspect),
        pages=pages,
        specks=None,
    )


def _shape_of(source: Source, build: Callable[[Source], Chart]) -> float:
    """The height over the width that suits a panel, from a chart of no rows."""
    panel = build(PacketSource(source, np.empty(0, np.int64), 1, 1000.0)).panel
    u0, v0, u1, v1 = panel.floor
    if not panel.flat:
        return 0.2 + 0.7 * panel.depth * (v1 - v0) / (u1 - u0)
    return 0.7 if panel.y is None or panel.y.levels is None else max(len(panel.y.levels) / 16, 0.3)


def _on_one_height_scale(
    sources: list[PacketSource], build: Callable[[Source], Chart]
) -> list[Chart]:
    """Stacks are remembered, so building again with a shared unit and top costs little."""
    charts = [build(each) for each in sources]
    filled = [chart.panel.dots for chart in charts if any(len(p.counts) for p in chart.piles)]
    unit = max((style.unit for style in filled), default=1.0)
    tallest = max((style.tallest * style.unit / unit for style in filled), default=0.0)
    cut = any(style.cut for style in filled)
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
