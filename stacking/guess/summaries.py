"""Tables whose rows are figures for regions and periods, and not single cases.

Counting such rows shows nothing, and adding them all up counts the same people many times.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from stacking.data.names import says_year, vocabulary, words_of
from stacking.data.totals import is_group_of_places, is_total
from stacking.guess.roles import Roles
from stacking.guess.sample import Sample
from stacking.selection.grammar import spelled_name, spelled_value

_COUNTS = vocabulary(
    """count counts n freq frequency total number cases confirmed deaths population pop
    poptotal totalpop people
    persons inhabitants einwohner poblacion populacao anzahl nombre casos 人口"""
)
_RATIOS = vocabulary(
    """per rate ratio pct percent percentage share density mean avg average median index growth
    change"""
)
_VALUES = vocabulary("value values valeur valor wert obs")
_SERIES = vocabulary("indicator series variable measure metric element item unit units freq indic")
_MOST_PARTS, _FEWEST_PARTS = 3, 5
_MANY_REGIONS = 30
_UNEVEN, _VERY_UNEVEN = 20, 100
"""The ninth decile over the first."""


@dataclass(frozen=True)
class Clause:
    """Part of a `where` query, and why it is there."""

    query: str
    reason: str


def count_among(sample: Sample, measures: list[Hashable], is_summary: bool) -> Hashable | None:
    """A measure that can be added up, by its name and its values.

    Unless the rows are known to be a summary, its name must say nothing else, as "cases" does.
    """
    for known in (_COUNTS, _VALUES):
        for name in sorted(measures, key=lambda name: "total" not in words_of(name)):
            words, values = set(words_of(name)), sample[name].dropna()
            is_named = words & known and (is_summary or words <= known | {"of"})
            is_whole = known is _VALUES or not (values % 1).any() or values.median() > 1000
            if is_named and is_whole and not _is_ratio(name) and can_weigh(sample.whole[name]):
                return name
    # Only what grows with the size of a region differs so much from one to the next.
    for name in measures[:1] if is_summary else ():
        low, high = sample[name].quantile([0.1, 0.9])
        if can_weigh(sample.whole[name]) and high > _VERY_UNEVEN * low > 0 and not _is_ratio(name):
            return name
    return None


def _is_ratio(name: Hashable) -> bool:
    return "%" in str(name) or not _RATIOS.isdisjoint(words_of(name))


def adds_up(sample: Sample, name: Hashable) -> bool:
    """Whether a figure may be a weight, and so be summed where neighbours share a stack.

    Among many regions, counts are whole or differ hugely, as the regions' sizes do. Rates do
    neither, or else a column of one value, such as the indicator's name, calls them so.
    """
    if not can_weigh(sample.whole[name]):
        return False
    values = sample[name].dropna()
    if len(values) < _MANY_REGIONS:
        return True
    constants = (each for each in sample.names if sample.levels(each) == 1)
    about = " ".join(str(sample[each].dropna().iloc[0]) for each in constants)
    if _is_ratio(about):
        return False
    return not (values % 1).any() or bool(values.quantile(0.9) > _UNEVEN * values.quantile(0.1))


def can_weigh(series: pd.Series) -> bool:
    return series.dtype.kind in "iuf" and bool(series.min() >= 0 and 0 < series.max() < np.inf)


def period_column(sample: Sample, regions: tuple[Hashable, ...]) -> Hashable | None:
    """The years or dates of a panel, in which most regions have a row for most periods."""
    for name in sample.names:
        kind = sample[name].dtype.kind
        is_period = says_year(name) or {"time", "period"} & set(words_of(name))
        if (kind == "M" or (kind in "iuf" and is_period)) and sample.levels(name) > 1:
            sizes = sample.whole.groupby([*regions, name], observed=True).size()
            places = sizes.index.droplevel(-1).nunique()
            is_regular = (sizes == sizes.median()).mean() > 0.8
            if is_regular and len(sizes) > 0.3 * places * sample.whole[name].nunique():
                return name
    return None


def latest_period(frame: pd.DataFrame, period: Hashable, value: Hashable) -> Clause:
    """The last that is fairly complete."""
    counts = frame[value].notna().groupby(frame[period]).sum()
    latest = counts.index[counts >= counts.max() / 2].max()
    shown = str(latest).removesuffix(" 00:00:00") if isinstance(latest, pd.Timestamp) else latest
    shown = shown.item() if isinstance(shown, np.generic) else shown
    shown = int(shown) if isinstance(shown, float) and shown.is_integer() else shown
    return Clause(f"{spelled_name(str(period))} == {spelled_value(shown)}", "the latest period")


def without_the_sum(frame: pd.DataFrame, region: Hashable, weight: Hashable) -> Iterator[Clause]:
    """Leave out a region that holds all the others, as Scotland does its councils."""
    sums = frame[weight].groupby(frame[region], observed=True).sum().sort_values()
    # It may be only the second, under a greater whole.
    for at in range(max(len(sums) - 2, _FEWEST_PARTS), len(sums)):
        label, is_sum = sums.index[at], np.isclose(sums.iloc[at], sums.iloc[:at].sum(), rtol=0.005)
        if is_sum and isinstance(label, str) and not is_group_of_places(label):
            yield Clause(f"{spelled_name(str(region))} != {spelled_value(label)}", "no totals")


def without_double_counts(
    sample: Sample, roles: Roles, regions: tuple[Hashable, ...], adding: bool
) -> Iterator[tuple[Hashable, Clause]]:
    """Leave out a factor's total. When `adding` values, also keep just one of several series."""
    settled: list[Hashable] = []
    for name in roles.factors:
        if name in regions or sample.levels(name) < 2 or sample.texts(name) is None:
            continue
        if any(_go_together(sample, name, other) for other in settled):
            continue
        rows = sample[name].value_counts(sort=False)
        levels, column = [str(level) for level in rows.index], spelled_name(str(name))
        totals = [level for level in levels if is_total(level)]
        totals = totals or ["T"] * (set(levels) == {"T", "M", "F"})
        if len(totals) == 1 and adding and len(levels) - 1 > _MOST_PARTS:
            # Many parts often overlap, as ages 15-24 and 15-64 do.
            clause = Clause(f"{column} == {spelled_value(totals[0])}", "totals, not their parts")
        elif len(totals) == 1 and len(levels) > 2:
            clause = Clause(f"{column} != {spelled_value(totals[0])}", "no totals")
        elif adding and _SERIES.intersection(words_of(name)):
            clause = Clause(f"{column} == {spelled_value(str(rows.idxmax()))}", "one series")
        else:
            continue
        settled.append(name)
        yield name, clause


def _go_together(sample: Sample, one: Hashable, other: Hashable) -> bool:
    """Whether the other settles this one, as a code settles its label."""
    pairs = pd.concat([sample[one], sample[other]], axis=1).drop_duplicates()
    return len(pairs.dropna()) <= sample.levels(other)
