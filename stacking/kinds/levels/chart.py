"""A column of labels for each factor. Each is a plate that fills with its selected share."""

import numpy as np

from stacking.engine.backend import RowStacks
from stacking.engine.building.bins import tallied
from stacking.engine.chart import Chart, Layer, joined
from stacking.engine.heights import levels_of, unit_for
from stacking.engine.sorting import sorted_levels
from stacking.engine.source import Source, only_in
from stacking.errors import DataError
from stacking.scales import ScaledColumn, place
from stacking.scene.marks import Bars, DotStyle, EdgeLabel, Panel

_MOST_LABELS = 200
_PLATE = (150, 196, 228)


def build(source: Source) -> Chart:
    names, weights = source.spec.columns or (), source.weights()
    if not names:
        raise DataError("levels needs the name of at least one column.")
    factors = [source.step(place, source.column(n, "columns"), categorical=True) for n in names]
    factors = [sorted_levels(source, each, each.scale.name, "columns", True) for each in factors]
    tallies = [source.step(_by_level, each, weights, source.packet) for each in factors]
    # Under a filter every label keeps its place, and one that has no rows has no plate.
    packet = source.packet if source.backend.paneled else None
    listed = [source.step(_by_level, each, weights, packet) for each in factors]
    unit, width = unit_for(source, tallies), 1 / len(names)
    pitch = 1 / (max(7, *(len(stacks.counts) for stacks in listed)) + 1)
    layers, labels, tables = [], [], []
    for index, (factor, stacks) in enumerate(zip(factors, tallies, strict=True)):
        scale, codes, u = factor.scale, stacks.centers[:, 0].astype(int), index * width
        layers.append(source.step(_plates, stacks, listed[index], unit, u, width, pitch))
        middle, room = u + width / 2, 0.9 * width
        labels.append(EdgeLabel((middle, 1 - pitch / 2), (0, 0), scale.name, room, bold=True))
        texts = (*(scale.levels or ()), "missing")
        named = listed[index].centers[:, 0].astype(int)
        labels += [
            EdgeLabel((middle, v + pitch / 2), (0, 0), texts[code], room)
            for v, code in zip(_feet(len(named), pitch), named, strict=True)
        ]
        tables.append({"column": scale.name, "x": scale.to_data(codes), "count": stacks.counts})
    style = DotStyle(0.01, opacity=source.spec.opacity, unit=unit)
    panel = Panel((0.0, 0.0, 1.0, 1.0), style, flat=True, labels=tuple(labels))
    return Chart(panel, tuple(layers), lambda: joined(tables), whole=True, color=_PLATE)


def _by_level(
    factor: ScaledColumn, weights: np.ndarray | None, packet: np.ndarray | None
) -> RowStacks:
    """Missing values are a last level."""
    count = len(factor.scale.levels or ())
    if count > _MOST_LABELS:
        raise DataError(f'"{factor.scale.name}" has {count:,} levels; at most {_MOST_LABELS} fit.')
    codes = np.nan_to_num(factor.values, nan=count).astype(int)
    return tallied(only_in(packet, codes), count + 1, weights)


def _feet(count: int, pitch: float) -> np.ndarray:
    """The v of the lower edge of each label, under the heading."""
    return 1 - pitch * (2 + np.arange(count))


def _plates(
    stacks: RowStacks, listed: RowStacks, unit: float, u: float, width: float, pitch: float
) -> Layer:
    v = _feet(len(listed.counts), pitch)[np.isin(listed.centers[:, 0], stacks.centers[:, 0])]
    origins = np.column_stack([np.full(len(v), u), v])[:, None]
    corners = origins + np.array([[0.03, 0.06], [0.97, 0.94]]) * (width, pitch)
    return Layer(Bars(corners, levels_of(stacks, unit), sideways=True), stacks.membership, unit)
