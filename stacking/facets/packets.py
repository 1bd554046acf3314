"""Conditioning variables, the packets of rows that they make, and the panel of each packet."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from stacking.blocks import rows_of_each
from stacking.data.table import extent, format_value
from stacking.engine.sorting import codes_of
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.scales import Omitted, ScaledColumn
from stacking.scene.marks import Strip
from stacking.stats.shingles import numbers_of

MOST_PACKETS = 2000

_PAGE_PANELS = 240
_STRIP = 18.0


@dataclass(frozen=True, eq=False)
class GivenVariable:
    """For each level: its value, its strip, and its rows."""

    name: Hashable
    values: Sequence[Any]
    strips: Sequence[Strip]
    rows: Sequence[np.ndarray]
    omitted: Omitted


@dataclass(frozen=True, eq=False)
class Packet:
    levels: tuple[int, ...]
    rows: np.ndarray


def variable_of(source: Source, name: Hashable, intervals: Any) -> GivenVariable:
    if intervals is not None:
        return source.step(_shingled, source.column(name, "given"), intervals)
    return source.step(_by_level, name, source.place(name, "given", omit=False, categorical=True))


def directions(views: tuple[float, ...], rows: int) -> GivenVariable:
    """The viewing direction as a variable, with every row at each of its levels."""
    strips = [Strip("", turn % 360 / 360, min(turn % 360 / 360 + 0.03, 1)) for turn in views]
    return GivenVariable("view", views, strips, [np.arange(rows) for _ in views], {})


def packets_of(variables: Sequence[GivenVariable], rows: int) -> list[Packet]:
    """Every combination of levels, with the first variable changing fastest."""
    count = math.prod(len(variable.rows) for variable in variables)
    if count > MOST_PACKETS:
        raise DataError(f"given: that makes {count:,} panels, and at most {MOST_PACKETS:,} fit.")
    packets = [Packet((at,), own) for at, own in enumerate(variables[0].rows)]
    for variable in variables[1:]:
        earlier, packets = packets, []
        for at, own in enumerate(variable.rows):
            inside = np.zeros(rows, bool)
            inside[own] = True
            packets += [Packet((*p.levels, at), p.rows[inside[p.rows]]) for p in earlier]
    return packets


def shape_for(
    levels: Sequence[int],
    pixels: tuple[int, int],
    aspect: float,
    layout: Sequence[int] | None,
    slots: int,
    least: float = 0.0,
) -> tuple[int, int]:
    """Columns and rows. Two or more variables each get a dimension, if their panels then fit.

    `slots` counts skipped panels too, and `least` is the height that a panel's labels need.
    """
    count = max(slots, 1)
    if layout:
        columns = layout[0]
        return columns, layout[1] if len(layout) > 1 else math.ceil(count / columns)

    def width(shape: tuple[int, int]) -> float:
        height = (pixels[1] - 130) / shape[1] - _STRIP * len(levels)
        across = (pixels[0] - 160) / shape[0]
        return max(min(across, height / aspect), 1e-6) * (0.4 if height < least else 1)

    shown = min(count, _PAGE_PANELS)
    shapes = [(columns, math.ceil(shown / columns)) for columns in range(1, shown + 1)]
    best = max(shapes, key=lambda shape: width(shape) * (shown / math.prod(shape)) ** 0.5)
    if len(levels) > 1 and 0 < levels[0] * levels[1] <= _PAGE_PANELS:
        crossed = (levels[0], levels[1])
        tidy = [shape for shape in shapes if shape[0] % levels[0] == 0 == count % shape[0]]
        return (
            crossed
            if width(crossed) > 0.6 * width(best) or len(levels) > 2
            else max(tidy or [best], key=width)
        )
    return best


def slots_for(count: int, skip: Sequence[bool]) -> list[int]:
    """The panel of each packet, counted from the bottom left. `skip` repeats as need be."""
    if len(skip) and all(skip):
        raise DataError("skip must leave some panels to draw in.")
    slots: list[int] = []
    slot = 0
    while len(slots) < count:
        if not (len(skip) and skip[slot % len(skip)]):
            slots.append(slot)
        slot += 1
    return slots


def _by_level(name: Hashable, column: ScaledColumn) -> GivenVariable:
    scale, count = column.scale, len(column.scale.levels or ())
    if count > MOST_PACKETS:
        raise DataError(
            f'given: "{name}" has {count:,} values, and at most {MOST_PACKETS:,} make panels. '
            "Cut it into intervals with equal_count."
        )
    rows = rows_of_each(codes_of(column), count)
    values = scale.to_data(np.arange(count))
    # A bare number or truth value does not say what it is of.
    prefix = f"{name} = " if values.dtype.kind in "biuf" and not _are_years(values) else ""
    strips = [
        Strip(prefix + label, at / count, (at + 1) / count)
        for at, label in enumerate(scale.levels or ())
    ]
    return GivenVariable(name, list(values), strips, rows, column.omitted)


def _shingled(series: pd.Series, intervals: Sequence[tuple[float, float]]) -> GivenVariable:
    values = numbers_of(series)
    rows = [np.flatnonzero((values >= low) & (values <= high)) for low, high in intervals]
    finite = np.clip(intervals, *np.nan_to_num(extent(values, skip_missing=True)))
    shares = (finite - finite.min()) / (np.ptp(finite) or 1.0)
    strips = [
        Strip(f"{series.name}: {format_value(low)} to {format_value(high)}", *share)
        for (low, high), share in zip(intervals, shares.tolist(), strict=True)
    ]
    outside = ~np.isnan(values)
    for own in rows:
        outside[own] = False
    masks = {
        f'missing "{series.name}"': np.isnan(values),
        f'"{series.name}" in no interval': outside,
    }
    omitted = {why: np.flatnonzero(mask) for why, mask in masks.items() if mask.any()}
    levels = [pd.Interval(low, high, "both") for low, high in intervals]
    return GivenVariable(series.name, levels, strips, rows, omitted)


def _are_years(values: pd.Series) -> bool:
    return values.dtype.kind != "b" and bool((values.between(1000, 2200) & (values % 1 == 0)).all())
