"""One value for each stack, as `reduce` or `per` asks."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from stacking.data.table import extent, typed, why_not_numbers
from stacking.engine.chart import Chart
from stacking.engine.heights import count_title
from stacking.engine.options import Spec
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.scales import place
from stacking.scales.categories import holds_categories
from stacking.scales.colors import plain_numbers
from stacking.scene.items import Cases
from stacking.scene.membership import Membership
from stacking.stats.summaries import Grouped, summary

_TITLES = {"mean": "mean", "median": "median", "sum": "total", "min": "least", "max": "greatest"}

Summarise = Callable[[str, Sequence[Membership]], Sequence[np.ndarray]]
"""From the name of a summary and some stackings, to its plain number for each of their stacks."""


@dataclass(frozen=True, eq=False)
class StackValues:
    """The `values` of the stacks of some memberships, end to end, under the title of their key."""

    how: str
    values: pd.Series
    counts: np.ndarray
    """The counts, in dots, of the stacks that the chart lists. Those come first."""
    spans: Mapping[Membership, slice]

    @property
    def title(self) -> str:
        return str(self.values.name)


def summary_asked(spec: Spec) -> tuple[str, Hashable] | None:
    """The summary that colours the stacks, and the column that it is of."""
    if "reduce" in spec.kind.ignored:
        return None
    if spec.per is not None:
        return "rate", spec.per
    return (spec.reduce, spec.color) if spec.reduce else None


def summarised_column(source: Source) -> tuple[pd.Series, np.ndarray]:
    """The column to summarise, and its values as plain numbers."""
    asked = summary_asked(source.spec)
    assert asked
    how, name = asked
    if name is None:
        raise DataError(f'reduce="{how}" needs a column to summarise. Name one as color.')
    series = source.column(name, "per" if how == "rate" else "color")
    return source.step(_checked, series, how)


def stack_values(source: Source, chart: Chart, summarise: Summarise | None) -> StackValues | None:
    """`summarise` is given where the rows are not in memory."""
    if not (asked := summary_asked(source.spec)):
        return None
    (how, name), (series, numbers) = asked, summarised_column(source)
    drawn = (layer.membership for layer in chart.every_layer)
    memberships = list(dict.fromkeys([*chart.memberships, *drawn]))
    if summarise:
        found = summarise(how, memberships)
    else:
        weights = source.weights()
        shift = 0 if weights is None or how != "median" else source.step(_shift, weights)
        found = [source.step(_in_memory, how, m, numbers, weights, shift) for m in memberships]
    title = f"{count_title(source)} per {name}" if how == "rate" else f"{_TITLES[how]} {name}"
    counts = source.step(_dots_in, chart.memberships, chart.panel.dots.unit)
    return source.step(_joined, how, title, series, memberships, found, counts)


def grouped(
    groups: np.ndarray, values: np.ndarray, weights: np.ndarray | None, shift: int | None
) -> Grouped:
    """With a `shift`, weights are also counted in units of 2 ** -`shift`."""
    weights = np.empty(0) if weights is None else np.where(groups >= 0, weights, 0.0)
    units = np.empty(0, np.int64)
    if shift is not None:
        units = np.maximum(np.rint(np.ldexp(weights, shift)).astype(np.int64), 1)
    # Arrays of one type, so that each kernel is compiled once.
    views = [np.ascontiguousarray(groups, np.int32).view(), np.ascontiguousarray(values).view()]
    for view in views:
        view.flags.writeable = False
    return Grouped(views[0], views[1], weights, units)


def _checked(series: pd.Series, how: str) -> tuple[pd.Series, np.ndarray]:
    series = typed(series)
    if series.dtype.kind not in "biuf" and (how in ("rate", "sum") or holds_categories(series)):
        keyword = "per" if how == "rate" else f'reduce="{how}"'
        raise DataError(
            f'{keyword} needs numbers in "{series.name}", but {why_not_numbers(series)}.'
        )
    numbers = plain_numbers(series)
    if how == "rate" and extent(numbers, skip_missing=True)[0] < 0:
        raise DataError(f'per: "{series.name}" has negative values, and so cannot give a rate.')
    return series, numbers


def _shift(weights: np.ndarray) -> int:
    """The finest unit in which the total weight fits in 61 bits."""
    return 61 - math.frexp(float(np.nansum(weights)))[1]


def _in_memory(
    how: str, membership: Membership, numbers: np.ndarray, weights: np.ndarray | None, shift: int
) -> np.ndarray:
    items = membership.items
    # A curve is summarised over all its rows. In a rate it counts once, as it does in its stack.
    if isinstance(items, Cases) and how != "rate":
        groups = items.give(membership.labels)
    else:
        groups, numbers, weights = membership.labels, items.take(numbers), membership.weights
    if weights is not None:
        groups = np.where(weights > 0, groups, -1)
    rows = grouped(groups, numbers, weights, shift if how == "median" else None)
    return summary(how, partial(_all_at_once, rows), len(membership.counts))


def _all_at_once(rows: Grouped, work: Callable[[Grouped], Any], _: Callable[..., Any]) -> Any:
    return work(rows)


def _dots_in(memberships: Sequence[Membership], unit: float) -> np.ndarray:
    return np.concatenate([np.empty(0), *(each.counts for each in memberships)]) / unit


def _joined(
    how: str,
    title: str,
    series: pd.Series,
    memberships: Sequence[Membership],
    found: Sequence[np.ndarray],
    counts: np.ndarray,
) -> StackValues:
    values = pd.Series(np.concatenate([np.empty(0), *found]))
    if series.dtype.kind not in "biuf":
        times: Any = place(series.iloc[:0]).scale
        values = replace(times, origin=0).to_data(values.to_numpy())
    ends = np.cumsum([0, *map(len, found)]).tolist()
    spans = dict(zip(memberships, map(slice, ends, ends[1:]), strict=True))
    return StackValues(how, values.rename(title), counts, spans)
