"""Columns that take few values, and the step to which they were recorded."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from stacking.blocks import by_block
from stacking.scales.numeric import NumberScale
from stacking.scales.scale import Scale

_FIRST_BLOCK = 1 << 13
_ROUNDING = 2.0**-22
"""What a few operations in float32 may leave, as a share of the largest value."""
_MOST_STEPS = 5000
_MOST_TICKED = 12


@dataclass(frozen=True)
class Steps:
    """`count` places that are `step` apart, from `first`."""

    first: float
    step: float
    count: int


def distinct_values(values: np.ndarray, most: int) -> np.ndarray | None:
    """The values that occur, ascending, unless there are over `most`. That shows early.

    Values that differ by rounding alone count as one.
    """

    def of_block(some: np.ndarray, rows: slice) -> np.ndarray:
        return np.unique(some[rows])[: most + 1]  # NaN comes last.

    found, start = np.empty(0), 0
    while start < len(values):
        some = values[start : max(8 * start, _FIRST_BLOCK)]
        found = np.unique(np.concatenate([found, *by_block(partial(of_block, some), len(some))]))
        found, start = found[~np.isnan(found)], start + len(some)
        if len(found) > most:
            return None
    if not len(found):
        return None
    return found[np.append(True, np.diff(found) > _same_within(found))]


def telling_rows(values: np.ndarray, most: int) -> np.ndarray:
    """Some rows that `distinct_values` cannot tell from all, whatever other rows join them."""
    for some in (values[:_FIRST_BLOCK], values):
        rows = np.flatnonzero(~pd.Series(some, copy=False).duplicated().to_numpy())
        rows = rows[~np.isnan(some[rows])]
        if len(rows) > most:
            break
    return rows[: most + 1]


def rounding_error(distinct: np.ndarray) -> float:
    """How far ascending values may lie from the decimals that they stand for."""
    if not (distinct % 1).any():
        return 0.0
    with np.errstate(over="ignore"):
        single = (distinct.astype(np.float32) == distinct).all()
    # Far from zero, what would be rounding in float32 is a real difference in float64.
    error = float(np.abs(distinct).max()) * _ROUNDING if single else _same_within(distinct)
    return min(error, float(np.diff(distinct).min(initial=np.inf)) / 4)


def steps_of(distinct: np.ndarray | None) -> Steps | None:
    """The longest step that leads to each of some ascending values, if it is not very short."""
    if distinct is None or len(distinct) < 2:
        return None
    error, span = rounding_error(distinct), distinct[-1] - distinct[0]
    shares, slack = (distinct - distinct[0]) / span, error / span + 1e-12
    tried = np.arange(len(distinct) - 1, _MOST_STEPS + 1)
    for start in range(0, len(shares), 16):
        places = tried[:, None] * shares[start : start + 16]
        fits = np.abs(places - np.rint(places)).max(axis=1) <= np.minimum(tried * slack, 0.1)
        tried = tried[fits]
    if not len(tried):
        return None
    first, last = (_shortest(float(end), error) for end in distinct[[0, -1]])
    return Steps(first, (last - first) / int(tried[0]), int(tried[0]) + 1)


def ticked_at_values(scale: Scale, distinct: np.ndarray | None) -> Scale:
    """The scale, with a tick on each value if a few evenly spaced numbers take up most of it."""
    if not isinstance(scale, NumberScale) or distinct is None or len(distinct) > _MOST_TICKED:
        return scale
    steps = steps_of(distinct)
    if steps is None or steps.count > min(_MOST_TICKED, 2 * len(distinct)):
        return scale
    if steps.step * steps.count < scale.span / 2:
        return scale
    places = (steps.first + steps.step * at for at in range(steps.count))
    return replace(scale, favored=tuple(_shortest(at, steps.step * 1e-3) for at in places))


def _same_within(ascending: np.ndarray) -> float:
    size, span = float(np.abs(ascending).max()), float(ascending[-1] - ascending[0])
    return min(size * _ROUNDING, span * 2e-6) if (ascending % 1).any() else 0.0


def _shortest(value: float, error: float) -> float:
    """The number with the fewest decimals that is within an error of a value."""
    if not error:
        return value
    most = 1 - math.floor(math.log10(error))
    rounded = (round(value, decimals) for decimals in range(max(most, 0) + 1))
    return next((each for each in rounded if abs(each - value) <= error), value) + 0.0
