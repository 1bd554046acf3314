"""The ranges that are brushed on parallel axes, and what becomes of them as brushes combine.

A selection has ranges only while it is just the rows that lie in all of them.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any


@dataclass(frozen=True)
class AxisRange:
    """From `low` to `high` of a column, both included; or some of its `levels`."""

    name: str
    low: Any = None
    high: Any = None
    levels: tuple[Any, ...] | None = None
    among: Hashable = field(default=None, compare=False)
    """Stands for the rows that the plot drew when this was brushed."""


Ranges = tuple[AxisRange, ...]


def combined_ranges(old: Ranges, new: AxisRange, mode: str, was_empty: bool) -> Ranges:
    """The ranges after a brush, or none if the selection can no longer be put as ranges.

    `was_empty` is whether no row was selected before.
    """
    if mode == "replace" or (was_empty and mode in ("union", "toggle")):
        return (new,)
    same = next((each for each in old if each.name == new.name), None)
    if same is None:
        return (*old, new) if old and mode == "intersect" else ()
    if mode in ("union", "toggle") and len(old) > 1:
        return ()
    try:
        merged = _of_values(same, new, mode) if new.levels is None else _of_levels(same, new, mode)
    except TypeError:  # One is a period, and the other a date within one.
        return ()
    return () if merged is None else with_range(old, merged)


def with_range(ranges: Ranges, new: AxisRange) -> Ranges:
    """The ranges, with a new one in place of that on its axis."""
    return tuple(new if each.name == new.name else each for each in ranges)


def _of_values(old: AxisRange, new: AxisRange, mode: str) -> AxisRange | None:
    lows, highs = (old.low, new.low), (old.high, new.high)
    if max(lows) > min(highs):
        return old if mode == "difference" else None
    if mode == "intersect":
        return replace(new, low=max(lows), high=min(highs))
    return replace(new, low=min(lows), high=max(highs)) if mode == "union" else None


def _of_levels(old: AxisRange, new: AxisRange, mode: str) -> AxisRange | None:
    before, brushed = set(old.levels or ()), set(new.levels or ())
    after = {
        "union": before | brushed,
        "intersect": before & brushed,
        "difference": before - brushed,
        "toggle": before ^ brushed,
    }[mode]
    listed = dict.fromkeys((*(old.levels or ()), *(new.levels or ())))
    return replace(new, levels=tuple(each for each in listed if each in after)) if after else None
