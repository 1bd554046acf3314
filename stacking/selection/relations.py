"""How the rows of two tables are related. Each function gives the relation both ways."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from stacking.data.table import typed
from stacking.errors import DataError
from stacking.selection.model import Relation

Both = tuple[Relation, Relation]
Keys = Sequence[tuple[pd.Series, pd.Series]]
"""Pairs of columns, one from each table, that must agree."""


def by_row(a: pd.DataFrame, b: pd.DataFrame) -> Both:
    """By index label, so that a filtered or sorted copy follows.

    Tables of one length whose labels are all the same, or all different, are matched by position.
    """
    if a.index.equals(b.index):
        return same_rows()
    codes, labels = pd.factorize(a.index.to_flat_index().append(b.index.to_flat_index()))
    ours, theirs = codes[: len(a)], codes[len(a) :]
    if not (len(a) and len(b)) or np.isin(theirs, ours[ours >= 0], kind="table").any():
        return _joined(ours, theirs, len(labels))
    if len(a) != len(b):
        raise DataError(
            f"These tables have {len(a):,} and {len(b):,} rows, and no index label in common. "
            "Name a key with on=."
        )
    return same_rows()


def same_rows() -> Both:
    return (lambda chosen: chosen), (lambda chosen: chosen)


def by_position(positions: np.ndarray, rows: int) -> Both:
    """The second table is the rows at `positions` of the first."""

    def back(chosen: np.ndarray) -> np.ndarray:
        found = np.zeros(rows, bool)
        found[positions[chosen]] = True
        return found

    return (lambda chosen: chosen[positions]), back


def by_key(keys: Keys) -> Both:
    """An equi-join. A missing key matches nothing."""
    codes = _codes(keys)
    return _join_on(codes, len(keys[0][0]), np.ones(len(codes), bool))


def by_subset(keys: Keys) -> Both:
    """Rows are related if one's keys, leaving out those missing, are all among the other's.

    So a row of a margin, with its summed-over factors left empty, is related to its cells. Rows
    are grouped by which keys they have, and each pair of groups is one join.
    """
    codes, rows = _codes(keys), len(keys[0][0])
    patterns, pattern = np.unique(codes >= 0, axis=0, return_inverse=True)
    in_a = np.arange(len(codes)) < rows
    joins = [
        _join_on(codes[:, shared], rows, pattern == np.where(in_a, i, j))
        for i in np.unique(pattern[:rows])
        for j in np.unique(pattern[rows:])
        if (shared := patterns[i] & patterns[j]).sum() == min(patterns[i].sum(), patterns[j].sum())
    ]

    def union(side: int, size: int) -> Relation:
        return lambda chosen: np.any([np.zeros(size, bool), *(j[side](chosen) for j in joins)], 0)

    return union(0, len(codes) - rows), union(1, rows)


def by_test(a: pd.DataFrame, b: pd.DataFrame, test: Callable[[Any, Any], Any]) -> Both:
    """`test(row of a, row of b)`, asked of every pair that a selection touches, once."""
    rows = cache(lambda side: [row for _, row in (a, b)[side].iterrows()])

    @cache
    def related(side: int, at: int) -> np.ndarray:
        own, step = rows(side)[at], 1 - 2 * side
        return np.flatnonzero([bool(test(*(own, other)[::step])) for other in rows(1 - side)])

    def relation(side: int) -> Relation:
        def follow(chosen: np.ndarray) -> np.ndarray:
            found = np.zeros(len((b, a)[side]), bool)
            for at in np.flatnonzero(chosen).tolist():
                found[related(side, at)] = True
            return found

        return follow

    return relation(0), relation(1)


def _codes(keys: Keys) -> np.ndarray:
    """A column of codes for each key, for the rows of both tables in turn; -1 if missing."""
    columns = []
    for pair in keys:
        (left, ours), (right, theirs) = (pd.factorize(typed(series)) for series in pair)
        ours, theirs = (pd.Index(np.asarray(levels, object)) for levels in (ours, theirs))
        for holds, types in (("text", ("string",)), ("dates", ("datetime", "datetime64", "date"))):
            kinds = {levels.inferred_type in types for levels in (ours, theirs) if len(levels)}
            if len(kinds) > 1 and not (ours.get_indexer(theirs) >= 0).any():
                names = f'"{pair[0].name}" and "{pair[1].name}"'
                raise DataError(f"on: {names} cannot match: only one holds {holds}.")
        found = ours.get_indexer(theirs)
        found = np.where(found < 0, len(ours) + np.arange(len(theirs)), found)
        columns.append(np.concatenate([left, np.append(found, -1)[right]]))
    return np.column_stack(columns)


def _join_on(codes: np.ndarray, rows: int, wanted: np.ndarray) -> Both:
    key = np.zeros(len(codes), np.int64)
    for column in codes.T:
        key = pd.factorize(key * (column.max(initial=0) + 2) + column + 1)[0]
    key[~wanted | (codes < 0).any(axis=1)] = -1
    return _joined(key[:rows], key[rows:], int(key.max(initial=0)) + 1)


def _joined(a: np.ndarray, b: np.ndarray, keys: int) -> Both:
    def relation(source: np.ndarray, target: np.ndarray) -> Relation:
        def follow(chosen: np.ndarray) -> np.ndarray:
            hit = np.zeros(keys + 1, bool)
            hit[source[chosen]] = True
            hit[-1] = False
            return hit[target]

        return follow

    return relation(a, b), relation(b, a)
