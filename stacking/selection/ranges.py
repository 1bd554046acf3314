"""The part of a query that is about one column, as a choice among that column's steps.

A range slider reads its place from `where`, and writes it back there, so the two always agree.
"""

import datetime as dt
from typing import Any

import numpy as np
import pandas as pd

from stacking.scales.steps import Steps
from stacking.selection.evaluation import passing
from stacking.selection.grammar import clauses_of, parsed, spelled_name, spelled_value


def split(query: str | None, name: str) -> tuple[list[str], list[str]]:
    """The clauses that name just one column, and the others."""
    clauses = clauses_of(query or "")
    own = [each for each in clauses if parsed(each).columns == {name}]
    return own, [each for each in clauses if each not in own]


def with_clause(query: str | None, name: str, clause: str) -> str | None:
    """The query with a clause, which may be empty, in place of those that name just one column."""
    return " and ".join(filter(None, [*split(query, name)[1], clause])) or None


def steps_passing(query: str | None, steps: Steps, samples: pd.Series) -> np.ndarray:
    """A mask of the steps that a query lets through, as judged by `samples_of` them."""
    own, passed = split(query, steps.name)[0], np.zeros(len(steps), bool)
    if not own:
        return ~passed
    passed[steps.counts > 0] = passing(" and ".join(own), samples.to_frame(steps.name))
    return passed


def samples_of(steps: Steps, series: pd.Series) -> pd.Series:
    """The value in one row of each step that has any."""
    rows = np.zeros(len(steps) + 1, np.int64)
    rows[steps.codes] = np.arange(len(series))
    return series.iloc[rows[:-1][steps.counts > 0]].reset_index(drop=True)


def range_clause(steps: Steps, first: int, last: int) -> str:
    """A query for the rows from one step to another. An end that is the column's is left open."""
    name = spelled_name(steps.name)
    starts = [_spelled(value) for value in steps.texts or steps.values]
    low = starts[first] if first else None
    if last == len(steps) - 1:
        return f"{name} >= {low}" if low else ""
    if first == last and not steps.binned:
        return f"{name} == {starts[first]}"
    high = f"< {starts[last + 1]}" if steps.binned else f"<= {starts[last]}"
    return f"{low} <= {name} {high}" if low else f"{name} {high}"


def class_clause(steps: Steps, wanted: np.ndarray) -> str:
    """A query for the rows of some classes, by way of the shorter list."""
    if wanted.all():
        return ""
    name, excluding = spelled_name(steps.name), wanted.sum() > len(wanted) / 2
    listed = ", ".join(_spelled(steps.values[at]) for at in np.flatnonzero(wanted != excluding))
    return f"{name} not in [{listed}]" if excluding else f"{name} in [{listed}]"


def _spelled(value: Any) -> str:
    if isinstance(value, dt.datetime):
        return spelled_value(str(value).removesuffix(" 00:00:00"))
    if isinstance(value, dt.timedelta):
        return spelled_value(str(value).removeprefix("0 days "))
    return spelled_value(value.item() if isinstance(value, np.generic) else value)
