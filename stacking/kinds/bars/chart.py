"""Aggregate views for linking: histograms, bar charts and factor labels."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from stacking.algorithms.dots import Stacks
from stacking.engine.building.towers import membership_of
from stacking.engine.chart import Chart, Layer, count_title, dot_style, joined, levels_of, unit_for
from stacking.engine.sorting import sorted_levels
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.scales import Scale, ScaledColumn, place
from stacking.scene.marks import Bars, DotStyle, EdgeLabel, Panel

_HEADROOM = 0.97
_MOST_BINS = 5000
_MOST_LABELS = 200
_PLATE = (150, 196, 228)


def bars(source: Source) -> Chart:
    spec = source.spec
    x, weights = source.place(spec.x, "x"), source.weights()
    if spec.bins and spec.binwidth is not None:
        raise DataError("Give bins or binwidth, not both.")
    edges = _edges(x.scale, spec.bins, spec.binwidth, source.cases())

    def count() -> Stacks:
        shares = x.scale.share(x.values)
        # Bins hold their left edge, and the last one its right edge too, whatever the rounding.
        bins = np.searchsorted(edges[1:-1], shares + 1e-12, "right")
        return _tallied(
            source.within(np.where(np.isnan(shares), -1, bins)), len(edges) - 1, weights
        )

    stacks = source.recall(("bins", source.packet, x, weights, edges.tolist()), count)
    bins, unit = stacks.centers[:, 0].astype(int), unit_for(source, [stacks])
    inset = 0.1 * np.diff(edges)[bins] * (x.scale.levels is not None)

    def layer() -> Layer:
        heights = levels_of(stacks, unit)
        tallest = min(
            heights.max(initial=source.tallest), math.inf if spec.cap is None else spec.cap / unit
        )
        tops = np.minimum(heights / tallest, 1) * _HEADROOM
        corners = [edges[bins] + inset, np.zeros(len(bins)), edges[bins + 1] - inset, tops]
        shape = Bars(np.column_stack(corners).reshape(-1, 2, 2), heights)
        return Layer(shape, membership_of(source, stacks), unit)

    def table() -> pd.DataFrame:
        low, high = (x.scale.low + edges[bins + side] * x.scale.span for side in (0, 1))
        ends = {} if x.scale.levels else {"low": low, "high": high}
        places = {name: x.scale.to_data(at) for name, at in {"x": (low + high) / 2, **ends}.items()}
        return pd.DataFrame(places | {"count": stacks.counts})

    layers = (source.recall(("bars", stacks, unit, source.tallest, spec.cap), layer),)
    panel = Panel(
        (edges[0] - 0.02, 0.0, edges[-1] + 0.02, 1.0),
        dot_style(source, layers, 0.0, _HEADROOM),
        flat=True,
        x=x.scale,
        count=count_title(source),
        baselines=(0.0,),
    )
    return Chart(panel, layers, table, whole=True)


def levels(source: Source) -> Chart:
    """A column of labels for each factor. Each is a plate that fills with its selected share."""
    names, weights = source.spec.columns or (), source.weights()
    if not names:
        raise DataError("levels needs the name of at least one column.")
    factors = [source.column(name, "columns") for name in names]
    placed = [
        source.recall(("levels", series.name), partial(place, series, categorical=True))
        for series in factors
    ]
    placed = [sorted_levels(source, each, each.scale.name, "columns") for each in placed]
    tallies = [_factor(source, column, weights) for column in placed]
    unit, width = unit_for(source, tallies), 1 / len(names)
    step = 1 / (max(7, *(len(stacks.counts) for stacks in tallies)) + 1)
    layers, labels, tables = [], [], []
    for index, (column, stacks) in enumerate(zip(placed, tallies, strict=True)):
        scale, codes = column.scale, stacks.centers[:, 0].astype(int)
        u, v = index * width, 1 - step * (2 + np.arange(len(codes)))
        key = ("plates", stacks, unit, u, width, step)
        layers.append(source.recall(key, partial(_plates, source, stacks, unit, u, v, width, step)))
        texts = [(*(scale.levels or ()), "missing")[code] for code in codes]
        middle = EdgeLabel((u + width / 2, 1 - step / 2), (0, 0), scale.name, 0.9 * width, True)
        labels.append(middle)
        labels += [
            replace(middle, at=(middle.at[0], at + step / 2), text=text, bold=False)
            for at, text in zip(v, texts, strict=True)
        ]
        tables.append({"column": scale.name, "x": scale.to_data(codes), "count": stacks.counts})
    style = DotStyle(0.01, opacity=source.spec.opacity, unit=unit)
    panel = Panel((0.0, 0.0, 1.0, 1.0), style, flat=True, labels=tuple(labels))
    return Chart(panel, tuple(layers), lambda: joined(tables), whole=True, color=_PLATE)


def _plates(
    source: Source, stacks: Stacks, unit: float, u: float, v: np.ndarray, width: float, step: float
) -> Layer:
    origins = np.column_stack([np.full(len(v), u), v])[:, None]
    corners = origins + np.array([[0.03, 0.06], [0.97, 0.94]]) * (width, step)
    return Layer(
        Bars(corners, levels_of(stacks, unit), sideways=True), membership_of(source, stacks), unit
    )


def _factor(source: Source, column: ScaledColumn, weights: np.ndarray | None) -> Stacks:
    count = len(column.scale.levels or ())
    if count > _MOST_LABELS:
        raise DataError(f'"{column.scale.name}" has {count:,} levels; at most {_MOST_LABELS} fit.')

    def tally() -> Stacks:
        return _tallied(
            source.within(np.nan_to_num(column.values, nan=count).astype(int)), count + 1, weights
        )

    return source.recall(("factor", source.packet, column, weights), tally)


def _tallied(bins: np.ndarray, count: int, weights: np.ndarray | None) -> Stacks:
    """The occupied bins as stacks, each centred on its number."""
    if weights is not None:
        bins, weights = np.where(weights > 0, bins, -1), np.nan_to_num(weights)
    totals = np.bincount(bins + 1, weights, count + 1)[1:]
    occupied = np.flatnonzero(totals)
    numbers = np.full(count + 1, -1, np.int32)
    numbers[occupied] = np.arange(len(occupied))
    counts = totals[occupied]
    whole = weights is None or (counts.sum() < 2**53 and not (weights % 1).any())
    return Stacks(
        occupied[:, None] * 1.0, counts.astype(np.int64) if whole else counts, numbers[bins], "bins"
    )


def _edges(scale: Scale, bins: int | None, binwidth: object, cases: int) -> np.ndarray:
    """The edges of the bins, as shares. By default they are round numbers, or whole months."""
    if binwidth is not None:
        width = scale.width(binwidth)
        if 1 / width > _MOST_BINS:
            raise DataError(f"binwidth {binwidth!r} would make more than {_MOST_BINS:,} bins.")
        zero = -scale.low / scale.span
        first, last = (math.floor((end - zero) / width + 1e-9) for end in (0, 1))
        return zero + width * np.arange(first, last + 2)
    if scale.levels is not None or bins:
        return np.linspace(0, 1, (len(scale.levels or ()) or bins or 1) + 1)
    most = int(np.clip(4 * cases ** (1 / 3), 8, 80))
    ticks = np.array([share for share, _ in scale.ticks(-1.0, 2.0, 3 * most)])
    below, above = ticks[ticks <= 1e-9], ticks[ticks > 1 + 1e-9]
    if not (len(below) and len(above)):
        return np.linspace(0, 1, most // 2)
    return ticks[(ticks >= below[-1]) & (ticks <= above[0])]
