"""A first plot of a table: a map if it has any location, or else its best columns."""

import logging
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from stacking.data.names import says_code, says_year
from stacking.engine.options import Spec
from stacking.guess import summaries
from stacking.guess.locations import Location, location_of
from stacking.guess.roles import FEW_LEVELS, Roles, columns_for, latest_of, periods_of, roles_of
from stacking.guess.sample import Sample, with_index
from stacking.guess.summaries import Clause
from stacking.kinds import KINDS

_CROWD = 20_000
"""Rows."""
_STRIPS, _OUT_OF_PLACE = 5, 0.1
"""Along each axis; and the share of rows that must differ from an even mixture in those cells."""
_NEARLY_ALL = 0.98
_LONGEST_LABEL = 40
_ROWS_IN_A_SUMMARY = 1.2
"""For each region. With more, they are taken for cases, to be counted."""


def first_spec(frame: pd.DataFrame) -> Spec:
    """What has to be assumed is logged."""
    frame = with_index(frame)
    sample, location = Sample(frame), location_of(frame)
    roles, periods = roles_of(sample), periods_of(sample)
    own = location.columns if location else ()
    roles = Roles(
        *([n for n in names if n not in own] for names in (roles.measures, roles.factors))
    )
    latest = latest_of(frame, periods) if periods else None
    if location and location.warning:
        _say(location.warning)

    clauses: list[Clause] = []
    if location and not location.is_projected:
        kind, keywords = (
            "geo",
            location.keywords | _figures(sample, roles, location, latest, clauses),
        )
    elif location and own[0] != own[1]:
        kind, keywords = "dots", {"x": own[0], "y": own[1]}
    elif latest is not None:
        kind, keywords = "dots", {"x": latest}
    else:
        kind = "dots" if roles.measures else "parallel" if len(roles.factors) > 1 else "bars"
        keywords = columns_for(KINDS[kind], sample, _for_a_plane(sample, roles))
        keywords |= {"style": "stacks"} if kind == "parallel" else {}

    factors = roles.factors
    adding = "weight" in keywords or "reduce" in keywords
    if adding or kind != "geo":
        for name, clause in summaries.without_double_counts(sample, roles, own, adding):
            clauses.append(clause)
            factors = [each for each in factors if each != name or " != " in clause.query]
    if location and location.are_regions and "weight" in keywords:
        clauses += summaries.without_the_sum(frame, own[-1], keywords["weight"])
    if clauses:
        keywords["where"] = " and ".join(clause.query for clause in clauses)
        reasons = ", ".join(dict.fromkeys(clause.reason for clause in clauses))
        _say(f"Only rows where {keywords['where']} are drawn: {reasons}.")
    plane = [keywords.get(name) for name in (("lon", "lat") if kind == "geo" else ("x", "y"))]
    if len(frame) > _CROWD and all(n is not None and sample.numbers(n) is not None for n in plane):
        factors = [name for name in factors if _varies_across(sample, name, plane)]
    keywords.setdefault("color", _classes_among(sample, factors))
    return Spec.of(KINDS[kind], **keywords)


def _figures(
    sample: Sample, roles: Roles, location: Location, latest: Hashable | None, clauses: list[Clause]
) -> dict[str, Any]:
    """Keywords for the figure that each row of a map holds, unless the rows are single cases."""
    frame = sample.whole
    if latest is not None:
        _say(f'The table has a column for each period. The map shows "{latest}".')
        return _shown_by(latest, summaries.adds_up(sample, latest))
    if not location.are_regions:
        return {}
    period = summaries.period_column(sample, location.columns)
    numbers = [n for n in roles.measures if n != period and sample.numbers(n) is not None]
    places = len(frame[list(location.columns)].drop_duplicates())
    is_summary = period is not None or len(frame) <= _ROWS_IN_A_SUMMARY * places
    count = summaries.count_among(sample, numbers, is_summary)
    graded = [name for name in numbers if sample.levels(name) > min(FEW_LEVELS, len(frame) / 2)]
    if count is None and not (is_summary and graded):
        return {}
    value = graded[0] if count is None else count
    if period is not None:
        clauses.append(summaries.latest_period(frame, period, value))
    return _shown_by(value, count is not None and summaries.adds_up(sample, count))


def _shown_by(name: Hashable, adds_up: bool) -> dict[str, Any]:
    return {"weight": name} if adds_up else {"color": name, "reduce": "mean"}


def _for_a_plane(sample: Sample, roles: Roles) -> Roles:
    """The best two measures, with time or "x" running across. A yes or no makes a poor axis."""

    def runs_across(name: Hashable) -> bool:
        return sample[name].dtype.kind == "M" or says_year(name) or str(name).lower() == "x"

    graded = [name for name in roles.measures if sample.levels(name) > 2] or roles.measures[:1]
    # With a row for each year, the table is a series in time.
    graded.sort(key=lambda name: not (says_year(name) and sample[name].is_unique))
    return Roles(sorted(graded[:2], key=runs_across, reverse=True), roles.factors)


def _classes_among(sample: Sample, factors: list[Hashable]) -> Hashable | None:
    """A factor with a few classes, which most rows have, and which are not nearly all one."""
    for name in sorted(factors, key=says_code):
        levels, column = sample.levels(name), sample[name]
        is_fit = 1 < levels <= FEW_LEVELS and levels < len(column) and sample.filled(name) > 0.5
        if is_fit:
            shares = column.value_counts(normalize=True)
            labels = shares.index.astype(str).str
            is_readable = labels.len().to_numpy().mean() <= _LONGEST_LABEL
            if shares.max() < _NEARLY_ALL and is_readable and not labels.isdigit().all():
                return name
    return None


def _varies_across(sample: Sample, factor: Hashable, plane: list[Hashable]) -> bool:
    """Classes that are mixed alike everywhere only speckle a crowd, and hide how dense it is."""
    if not 1 < sample.levels(factor) <= FEW_LEVELS:
        return False
    across, up = (np.ceil(sample[name].rank(pct=True) * _STRIPS) for name in plane)
    cells = (across * _STRIPS + up).to_numpy(float, na_value=np.nan)
    rows = pd.crosstab(cells, pd.factorize(sample[factor])[0]).to_numpy()
    if_alike = np.outer(rows.sum(axis=1), rows.sum(axis=0)) / max(rows.sum(), 1)
    return bool(np.abs(rows - if_alike).sum() / 2 > _OUT_OF_PLACE * rows.sum())


def _say(sentence: str) -> None:
    logging.getLogger("dotstack").warning("%s", sentence)
