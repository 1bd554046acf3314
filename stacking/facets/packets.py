"""Conditioning variables, the packets of rows that they make, and the panel of each packet."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from stacking.data.table import extent, format_value
from stacking.engine.source import Omitted, Source
from stacking.errors import DataError
from stacking.scene.marks import Strip
from stacking.stats.shingles import Shingle, equal_count, intervals_of, numbers_of

MOST_PACKETS = 2000

_PAGE_PANELS = 240
_STRIP = 18.0


@dataclass(frozen=True, eq=False)
class Variable:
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


def conditions(given: Any, source: Source) -> tuple[tuple[Hashable, Any], ...]:
    """(column, intervals or None) for each variable, from any of the ways to give them."""
    if given is None:
        return ()
    if isinstance(given, Mapping):
        return tuple(
            (name, None if how is None else tuple(map(tuple, intervals_of(how, name).tolist())))
            for name, how in given.items()
        )
    if isinstance(given, Shingle):
        if given.name is None:
            raise DataError('given: this shingle has no name. Give it as {"column": shingle}.')
        return conditions({given.name: given}, source)
    if isinstance(given, list | tuple):
        return tuple(condition for each in given for condition in conditions(each, source))
    if isinstance(given, str) and ":" in given and given not in source.frame.columns:
        return source.recall(("spelled", given), lambda: _spelled(given, source))
    return ((given, None),)


def variable_of(source: Source, name: Hashable, intervals: Any) -> Variable:
    if intervals is not None:
        series = source.column(name, "given")
        return source.recall(("shingle", name, intervals), lambda: _shingled(series, intervals))
    placed = source.place(name, "given", lose=False, categorical=True)

    def make() -> Variable:
        scale, count = placed.scale, len(placed.scale.levels or ())
        if count > MOST_PACKETS:
            raise DataError(
                f'given: "{name}" has {count:,} values, and at most {MOST_PACKETS:,} make panels. '
                "Cut it into intervals with equal_count."
            )
        codes = np.nan_to_num(placed.values, nan=count).astype(np.int16)
        order = np.argsort(codes, kind="stable")
        rows = np.split(order, np.cumsum(np.bincount(codes, minlength=count + 1))[:-1])[:-1]
        values = scale.to_data(np.arange(count))
        # A bare number or truth value does not say what it is of.
        prefix = f"{name} = " * (values.dtype.kind in "biuf" and not _are_years(values))
        strips = [
            Strip(prefix + label, at / count, (at + 1) / count)
            for at, label in enumerate(scale.levels or ())
        ]
        return Variable(name, list(values), strips, rows, placed.omitted)

    return source.recall(("variable", placed), make)


def directions(source: Source) -> Variable:
    """The viewing direction as a variable, with every row at each of its levels."""
    views = source.spec.views

    def make() -> Variable:
        strips = [Strip("", turn % 360 / 360, min(turn % 360 / 360 + 0.03, 1)) for turn in views]
        return Variable("view", views, strips, [np.arange(len(source.frame)) for _ in views], {})

    return source.recall(("views", views), make)


def packets_of(variables: Sequence[Variable], rows: int) -> list[Packet]:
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


def _spelled(text: str, source: Source) -> tuple[tuple[Hashable, Any], ...]:
    """A shingle from "E:9", "E:9:0.25" or "E:0.5..0.8,0.7..1.2"."""
    cuts = [at for at, mark in enumerate(text) if mark == ":"]
    cut = max((at for at in cuts if text[:at] in map(str, source.frame.columns)), default=cuts[0])
    series, how = source.column(text[:cut], "given"), text[cut + 1 :]
    try:
        if ".." in how:
            pairs = [[float(end) for end in pair.split("..")] for pair in how.split(",")]
        else:
            number, _, overlap = how.partition(":")
            cutting = int(number), float(overlap or 0.5)
    except ValueError:
        raise DataError(
            f'given: "{text}" is not a column, COLUMN:NUMBER:OVERLAP or COLUMN:LOW..HIGH,LOW..HIGH.'
        ) from None
    shingle = pairs if ".." in how else equal_count(series, *cutting)
    return conditions({series.name: shingle}, source)


def _shingled(series: pd.Series, intervals: Sequence[tuple[float, float]]) -> Variable:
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
    return Variable(series.name, levels, strips, rows, omitted)


def _are_years(values: pd.Series) -> bool:
    return values.dtype.kind != "b" and bool((values.between(1000, 2200) & (values % 1 == 0)).all())
