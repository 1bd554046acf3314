"""Telling the bulk of a column from the few strays that would squeeze it.

There are two sorts of stray. *Wild* values lie many times the span of the rest away. A *thin
tail* is nearer, but takes most of the axis for very few rows. Both are judged from the column's
`Tails`, which add up across the parts of a table.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from stacking.blocks import by_block, rows_where
from stacking.scales.placing import ScaledColumn

LEAST_GAIN = 2.5
"""How many times larger the bulk must be drawn, for strays to be worth framing out."""

_TAIL_VALUES = 1024
_FEWEST_ROWS = 10
_WILD_SHARE, _RARE_SHARE, _THIN_SHARE = 0.05, 0.01, 0.005
_GAP, _FAR = 4.0, 20.0
"""In spans of the rest: a gap that makes rare values wild, and a distance that makes any so."""
_THIN_GAIN = 3.0
_REACH = 0.5
"""A thin tail stays in the frame for this share of the span of the rest."""
_BLOCK, _GLANCE = 1 << 16, 1 << 14


@dataclass(frozen=True, eq=False)
class FramedColumn(ScaledColumn):
    """A column whose axis stops short of the rows in `strays`. They keep their true `values`."""

    strays: np.ndarray


@dataclass(frozen=True, eq=False)
class Tails:
    """The outermost distinct values of a column, ascending, with the rows and weight at each.

    `amounts` has a column for rows and one for weight, and `totals` are those of all the values.
    """

    values: np.ndarray
    amounts: np.ndarray
    totals: np.ndarray


def tails_of(values: np.ndarray, weights: np.ndarray | None, rows: np.ndarray) -> Tails:
    """The tails among some `rows`: the `outer_rows` of a part, or `deciding_rows` of a whole."""
    count = len(values) - len(rows_where(np.isnan, values))
    if weights is None:  # Rounded values may put millions of rows in the tails.
        parts = by_block(lambda some: np.unique(values[rows[some]], return_counts=True), len(rows))
        distinct, counts = map(np.concatenate, zip(*parts, strict=True))
        return summed(distinct, [counts, counts], np.array([count, count], float))
    totals = np.array([count, np.nansum(weights, where=~np.isnan(values))])
    return summed(values[rows], [None, np.nan_to_num(weights[rows])], totals)


def outer_rows(values: np.ndarray) -> np.ndarray:
    """All the rows of the tails, and some others. A sample's tails lie within the column's."""
    sample = np.unique(_sample(values, _BLOCK))
    if len(sample) <= 2 * _TAIL_VALUES:
        return rows_where(lambda some: ~np.isnan(some), values)
    rows, start = np.empty(0, np.int64), 0
    while start < len(values):  # The tails found so far narrow the search of the rest.
        low, high = sample[_TAIL_VALUES], sample[-1 - _TAIL_VALUES]
        firsts = range(start, min(max(4 * start, 4 * _BLOCK), len(values)), _BLOCK)
        blocks = ((first, values[first : first + _BLOCK]) for first in firsts)
        found = [first + np.flatnonzero((some < low) | (some > high)) for first, some in blocks]
        rows, start = np.concatenate([rows, *found]), firsts[-1] + _BLOCK
        ends = sample[: _TAIL_VALUES + 1], values[rows], sample[-1 - _TAIL_VALUES :]
        sample = np.unique(np.concatenate(ends))
    own = values[rows]
    return rows[(own < sample[_TAIL_VALUES]) | (own > sample[-1 - _TAIL_VALUES])]


def summed(values: np.ndarray, amounts: list[np.ndarray | None], totals: np.ndarray) -> Tails:
    """The tails of values that may repeat. An amount of None is one for each."""
    codes, distinct = pd.factorize(values + 0.0)
    kept = np.argsort(distinct)
    if len(kept) > 2 * _TAIL_VALUES:
        kept = np.concatenate([kept[:_TAIL_VALUES], kept[-_TAIL_VALUES:]])
    sums = [np.bincount(codes, each, len(distinct))[kept] for each in amounts]
    return Tails(distinct[kept], np.column_stack(sums).astype(float), totals)


def is_well_spread(column: ScaledColumn) -> bool:
    """Whether there can be no strays, since many rows lie far apart.

    A sample only suggests where to look, so the order of the rows cannot change a plot.
    """
    values, span = column.values, column.scale.span
    sample = _sample(values, _GLANCE)
    for share, gain in ((_WILD_SHARE, _GAP + 1), (_THIN_SHARE, _THIN_GAIN)):
        depths = [int(len(sample) * share * times) for times in (8, 4, 2, 1.3) if len(sample)]
        pairs = ((sample[at], sample[-1 - at]) for at in depths)
        apart = next(((low, high) for low, high in pairs if (high - low) * gain > span), None)
        if not (apart and _has_outside(values, *apart, max(share * len(values), 1))):
            return False
    return True


def deciding_rows(values: np.ndarray) -> np.ndarray:
    """Enough rows to tell the strays of a whole column, however few its distinct values."""
    sample = _sample(values, _GLANCE)
    if len(sample) > _GLANCE / 4:
        depth = int(len(sample) * 2 * _WILD_SHARE)
        low, high = sample[depth], sample[-1 - depth]
        few = len(np.unique(sample)) <= 2 * _TAIL_VALUES
        if few and _has_outside(values, low, high, 1.5 * _WILD_SHARE * len(values)):
            return rows_where(lambda some: (some <= low) | (some >= high), values)
    return outer_rows(values)


def _sample(values: np.ndarray, most: int) -> np.ndarray:
    """Some of the known values, ascending."""
    sample = values[:: len(values) // most + 1]
    return np.sort(sample[~np.isnan(sample)])


def _has_outside(values: np.ndarray, low: float, high: float, rows: float) -> bool:
    """Whether more than so many rows reach `low`, and as many `high`. It stops once they do."""
    below = above = 0
    for start in range(0, len(values), _BLOCK):
        block = values[start : start + _BLOCK]
        below += int(np.count_nonzero(block <= low))
        above += int(np.count_nonzero(block >= high))
        if min(below, above) > rows:
            return True
    return False


def bulk_of(tails: Tails) -> tuple[float, float] | None:
    """The least and greatest value to frame, unless that is best done for all of them."""
    values, rows = tails.values, tails.totals[0]
    if rows < _FEWEST_ROWS or not tails.totals[1] > 0:
        return None
    # Each end is read inward, and the high one negated, so that both are alike.
    depth = min(len(values), _TAIL_VALUES)
    ends = [values[:depth], -values[::-1][:depth]]
    shares = [_shares_before(each[:depth], tails) for each in (tails.amounts, tails.amounts[::-1])]

    def within(side: int, share: float) -> int:
        return int(np.searchsorted(shares[side], share * (1 + 1e-9), "right")) - 1

    core = [within(side, max(_WILD_SHARE, 1 / rows)) for side in (0, 1)]
    outer = [ends[side][: core[side] + 1] for side in (0, 1)]
    # Each value stands for a step's width, so that an 8 among counts of 0 and 1 is not wild.
    step = np.diff(np.union1d(outer[0], -outer[1])).min(initial=np.inf)
    tame = [
        _wild_values(outer[side], shares[side], -outer[other][-1], step, rows)
        for side, other in ((0, 1), (1, 0))
    ]
    thick = [within(side, shares[side][tame[side]] + _THIN_SHARE) for side in (0, 1)]

    def span(first: list[int]) -> float:
        return float(-ends[1][first[1]] - ends[0][first[0]])

    kept = tame
    if 0 < span(thick) * _THIN_GAIN < span(tame):
        fences = (ends[side][thick[side]] - _REACH * span(thick) for side in (0, 1))
        near = [max(int(np.searchsorted(ends[s], at)), tame[s]) for s, at in enumerate(fences)]
        kept = near if span(near) * LEAST_GAIN <= span(tame) else tame
    if not 0 < span(kept) * LEAST_GAIN <= span([0, 0]):
        return None
    return float(ends[0][kept[0]]), float(-ends[1][kept[1]])


def _shares_before(amounts: np.ndarray, tails: Tails) -> np.ndarray:
    """The share that lies outside each value: of the rows or of the weight, whichever is more."""
    return ((np.cumsum(amounts, axis=0) - amounts) / tails.totals).max(axis=1)


def _wild_values(
    end: np.ndarray, shares: np.ndarray, far_end: float, step: float, rows: float
) -> int:
    """How many of the ascending values at one end lie across a wide gap, or very far out."""
    spans, before = far_end - end[1:], np.arange(1, len(end))
    # The commonest of them may be a placeholder, which any number of rows can have.
    others = shares[before] - np.maximum.accumulate(np.diff(shares[: len(end)]))
    few = others <= max(_RARE_SHARE, 2 / rows)
    wide = few & (spans > 0) & (np.diff(end) / _GAP > spans + step)
    core = far_end - end[-1]
    far_out = np.count_nonzero((end[-1] - end) / _FAR > core + step) if core > 0 else 0
    return int(max(before[wide].max(initial=0), far_out))


def examples(columns: list[np.ndarray], rows: np.ndarray) -> np.ndarray:
    """One of the rows for each of their values in the first column, whatever their order."""
    rows = rows[np.lexsort([column[rows] for column in reversed(columns)])]
    return rows[np.unique(columns[0][rows], return_index=True)[1]]
