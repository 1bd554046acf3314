"""Any plot kind, built once for each packet on the scales of the whole table."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from stacking.engine.building.response import known_shares
from stacking.engine.chart import Chart
from stacking.engine.conditions import conditions
from stacking.engine.facts import Beyond, Fact, OutOfView, StackCount
from stacking.engine.source import SharedHeights, Source
from stacking.errors import DataError
from stacking.facets.backend import PanelBackend
from stacking.facets.drawing import drawn_on
from stacking.facets.packets import (
    GivenVariable,
    Packet,
    directions,
    packets_of,
    shape_for,
    slots_for,
    variable_of,
)
from stacking.facets.recounting import FilterBackend
from stacking.scales import Omitted
from stacking.scene.marks import Cell, Grid
from stacking.stats.banking import banking

_LABEL_PITCH = 11.0
_USUAL_STRETCH, _STRETCH = 1.25, 1.6
"""A panel in space is shaped for tall stacks at its back. With none there, it can be wider."""


def chart_of(source: Source) -> Chart:
    """The chart of a spec: one panel or many, with their marks and their shape."""
    spec = source.spec
    if spec.given is not None or spec.views:
        return _conditioned(source)
    chart = drawn_on(source, spec.kind.build(source), {})
    if not spec.bank:
        return chart
    if chart.grid:
        return replace(chart, grid=replace(chart.grid, aspect=_banked([source], [chart])))
    if chart.aside:
        raise DataError("bank cannot be combined with contours.")
    panel = chart.panel
    cell = Cell(0, 0, (), len(chart.layers), panel.ground, panel.labels, panel.marks)
    return replace(chart, grid=Grid((cell,), 1, 1, aspect=_banked([source], [chart])))


def gather_omitted(source: Source, parts: Iterable[Omitted]) -> None:
    """Add to a source the rows that others have omitted."""
    for part in parts:
        for why, rows in part.items():
            known = source.omitted.setdefault(why, rows)
            source.omitted[why] = known if known is rows else source.step(_union, known, rows)


def _union(some: np.ndarray, others: np.ndarray) -> np.ndarray:
    return np.union1d(some, others)


def _conditioned(source: Source) -> Chart:
    spec = source.spec
    variables = [variable_of(source, *condition) for condition in conditions(source)]
    if spec.views:
        variables.append(source.step(directions, spec.views, len(source.frame)))
    for variable in variables:
        source.omitted |= variable.omitted
    packets = source.step(packets_of, variables, len(source.frame))
    if not packets:
        return spec.kind.build(_for_panel(source, np.empty(0, np.int64), -1, 1, spec.pixels[0]))

    levels = [len(variable.rows) for variable in variables]
    aspect, least = _shape_of(source)
    slots = slots_for(len(packets), spec.skip)
    shape = partial(shape_for, levels, spec.pixels, layout=spec.layout, slots=slots[-1] + 1)
    columns, rows = shape(aspect, least=least)
    width = min(spec.pixels[0] / columns, spec.pixels[1] / rows)
    parts = len(packets) // max(len(spec.views), 1)
    sources = [_for_panel(source, each.rows, at, parts, width) for at, each in enumerate(packets)]
    charts = _on_one_height_scale(sources)

    def draw(some: Iterable[int]) -> None:
        for at in some:
            own = zip(variables, packets[at].levels, strict=True)
            charts[at] = drawn_on(sources[at], charts[at], {v.name: v.values[n] for v, n in own})

    # Banking goes by the curves of every page. Otherwise only this page's need be drawn.
    draw(range(len(packets)) if spec.bank is True else ())
    if spec.bank:
        aspect = _banked(sources, charts)
        columns, rows = shape(aspect, least=least)
    elif not charts[0].panel.flat and slots[-1] < columns * rows:
        # With one page, no panel can move to another. So they are arranged by their usual shape.
        columns, rows = shape(aspect / _USUAL_STRETCH, least=least)
    pages = slots[-1] // (columns * rows) + 1
    if spec.page > pages:
        raise DataError(f"page must be from 1 to {pages}, not {spec.page}.")
    gather_omitted(source, [each.omitted for each in sources])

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
            "" if _stacks_in(charts[at]) else "no rows",
            spec.views[packets[at].levels[-1]] if spec.views else None,
        )
        for at in shown
    )
    across, up = _gaps(spec.between)
    used = max((cell.row for cell in cells), default=0) + 1 if pages == 1 else rows
    first = charts[0]
    shaped = spec.bank or not first.panel.flat
    stretch = 1.0 if spec.bank else _STRETCH
    return replace(
        first,
        layers=tuple(layer for at in shown for layer in charts[at].layers),
        paged=tuple(layer for chart in charts for layer in chart.layers),
        stacks=lambda: _stack_table(charts, variables, packets),
        facts=_facts(charts, spec.page, pages),
        grid=Grid(cells, columns, used, across, up, aspect if shaped else None, stretch),
        view=(0.0, first.view[1]) if spec.views else first.view,
        pages=pages,
        rug=None,
    )


def _for_panel(source: Source, rows: np.ndarray, number: int, panels: int, width: float) -> Source:
    backend = source.backend
    panel = PanelBackend(backend, source.cache, rows, number, panels, width)
    own = source.through(backend.over(panel) if isinstance(backend, FilterBackend) else panel)
    own.shared = source.shared
    return own


def _stacks_in(chart: Chart) -> int:
    return sum(len(membership.counts) for membership in chart.memberships)


def _facts(charts: Sequence[Chart], page: int, pages: int) -> tuple[Fact, ...]:
    """The number of panels and of their stacks, and whatever is not said of one panel alone."""
    panels = f"{len(charts):,} panels"
    facts: list[Fact] = [f"{panels}, page {page} of {pages}" if pages > 1 else panels]
    if any(isinstance(fact, StackCount) for fact in charts[0].facts):
        facts.append(f"{sum(map(_stacks_in, charts)):,} stacks")
    every = [fact for chart in charts for fact in chart.facts]
    if beyond := [fact for fact in every if isinstance(fact, Beyond)]:
        facts.insert(0, replace(beyond[0], count=sum(fact.count for fact in beyond)))
    facts.insert(0, OutOfView(sum(fact.count for fact in every if isinstance(fact, OutOfView))))
    shared = (fact for chart in charts for fact in chart.facts if isinstance(fact, str))
    return (*facts, *dict.fromkeys(shared))


def _shape_of(source: Source) -> tuple[float, float]:
    """The height over the width that suits a panel, and the pixels that its labels need."""
    panel = source.spec.kind.build(_for_panel(source, np.empty(0, np.int64), -1, 1, 1000.0)).panel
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
    if not (first.panel.flat and (steps or first.point_columns)):
        raise DataError("bank=True needs a scatter plot, or lines on a flat one. Give a number.")
    for source in () if steps else sources:
        shares = known_shares(first.point_columns, source.packet, source.weights())[1]
        steps.append(np.diff(shares[np.argsort(shares[:, 0], kind="stable")], axis=0))
    u0, v0, u1, v1 = first.panel.floor
    return banking(*np.concatenate(steps).T) * (v1 - v0) / (u1 - u0)


def _on_one_height_scale(sources: list[Source]) -> list[Chart]:
    """Stacking is memoised, so building again with a shared unit and top costs little."""
    build = sources[0].spec.kind.build
    charts = [build(each) for each in sources]
    filled = [chart.panel.dots for chart in charts if _stacks_in(chart)]
    filled = filled or ([charts[0].panel.dots] if sources[0].shared.unit else [])
    unit = max((style.unit for style in filled), default=1.0)
    tallest = max((style.tallest * style.unit / unit for style in filled), default=0.0)
    if all((c.panel.dots.unit, c.panel.dots.tallest) == (unit, tallest) for c in charts):
        return charts
    cut = any(style.cut for style in filled)
    for each in sources:
        each.shared = SharedHeights(unit, np.inf if cut else tallest)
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
    charts: list[Chart], variables: list[GivenVariable], packets: list[Packet]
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
