"""The many ways to spell `given`, brought to one form."""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from stacking.engine.columns import ColumnReader
from stacking.errors import DataError
from stacking.stats.shingles import ShingleIntervals, equal_count, intervals_of


class Condition(NamedTuple):
    """A column to condition on: by its levels, or else by some intervals."""

    name: Hashable
    intervals: tuple[tuple[float, float], ...] | None


def conditions(reader: ColumnReader) -> tuple[Condition, ...]:
    return _conditions(reader.spec.given, reader)


def _conditions(given: Any, reader: ColumnReader) -> tuple[Condition, ...]:
    if given is None:
        return ()
    if isinstance(given, Mapping):
        return tuple(_condition(name, how) for name, how in given.items())
    if isinstance(given, ShingleIntervals):
        if given.name is None:
            raise DataError('given: this shingle has no name. Give it as {"column": shingle}.')
        return (_condition(given.name, given),)
    if isinstance(given, list | tuple):
        return tuple(condition for each in given for condition in _conditions(each, reader))
    if isinstance(given, str) and ":" in given and given not in reader.frame.columns:
        cuts = [at for at, mark in enumerate(given) if mark == ":"]
        known = set(map(str, reader.frame.columns))
        cut = max((at for at in cuts if given[:at] in known), default=cuts[0])
        series = reader.column(given[:cut], "given")
        return (reader.step(_spelled_shingle, series, given[cut + 1 :], given),)
    return (Condition(given, None),)


def _condition(name: Hashable, how: Any) -> Condition:
    if how is None:
        return Condition(name, None)
    return Condition(name, tuple(map(tuple, intervals_of(how, name).tolist())))


def _spelled_shingle(series: pd.Series, how: str, text: str) -> Condition:
    """`how` is the end of a `text` such as "E:9", "E:9:0.25" or "E:0.5..0.8,0.7..1.2"."""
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
    return _condition(series.name, pairs if ".." in how else equal_count(series, *cutting))
