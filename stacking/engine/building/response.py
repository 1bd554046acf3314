"""A plot's response, adjusted for other columns and smoothed."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.scales import ScaledColumn, place
from stacking.scales.numeric import NumberScale
from stacking.stats.residuals import partial_residuals

_FEW_VALUES = 12
"""A number with no more values than this is adjusted for as a factor."""


def adjusted(source: Source, name: Hashable, role: str) -> ScaledColumn:
    """A column on its axis; with `adjust`, its partial residuals, to which any limits apply."""
    names = source.names(source.spec.adjust, "adjust")
    if not names:
        return source.place(name, role)
    series, log, limits = source.column(name, role), source.is_log(name), source.limits(name, role)
    others = [source.place(other, "adjust") for other in names]
    title = f"{name}, adjusted for {', '.join(map(str, names))}"
    column = source.step(_residuals, series, others, source.weights(), log, limits, title)
    source.omitted |= column.omitted
    return column


def _residuals(
    series: pd.Series,
    others: Sequence[ScaledColumn],
    weights: np.ndarray | None,
    log: bool,
    limits: Any,
    title: str,
) -> ScaledColumn:
    raw = place(series, log=log)
    if raw.scale.levels is not None or not (log or isinstance(raw.scale, NumberScale)):
        raise DataError(f'adjust needs numbers in "{series.name}".')
    factors, covariates = [], []
    for other in others:
        codes, values = pd.factorize(other.values)
        if other.scale.levels is None and len(values) > _FEW_VALUES:
            covariates.append(other.values)
        else:
            factors.append(np.where(codes < 0, np.nan, codes))
    left = partial_residuals(raw.values, factors, covariates, weights)
    found = place(pd.Series(10**left if log else left, name=title), log=log, limits=limits)
    omitted = {why: rows for why, rows in found.omitted.items() if why != f'missing "{title}"'}
    return ScaledColumn(found.values, found.scale, raw.omitted | omitted)


def known_shares(
    columns: Sequence[ScaledColumn], packet: np.ndarray | None, weights: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    """The panel's rows that have a place on every axis, and their shares of the axes (N x D)."""
    rows = np.arange(len(columns[0].values)) if packet is None else packet
    shares = np.column_stack([each.scale.share(each.values[rows]) for each in columns])
    known = np.isfinite(shares).all(axis=1)
    if weights is not None:
        known &= weights[rows] > 0
    return rows[known], shares[known]


def need_numbers(what: str, columns: Sequence[ScaledColumn]) -> None:
    for each in columns:
        if each.scale.levels:
            raise DataError(f'{what} needs numbers or dates, but "{each.scale.name}" has levels.')


def loess_fact(span: float, degree: int) -> str:
    return f"loess of span {span:.3g} and degree {degree}"
