"""A column cut into a few round steps: the frames of `play`, and the bars under a range slider."""

import datetime as dt
import math
import re
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from stacking.data.table import extent, floats, format_value, holds_times_of_day, typed
from stacking.errors import DataError
from stacking.scales import categories
from stacking.scales.clock import since_midnight
from stacking.scales.dates import DateScale
from stacking.scales.placing import place

MOST_LEVELS = 1000

_MOST_VALUES = 100
_MOST_NUMBER_BINS = 50
_FEWEST_BINS = 12
_ROWS_IN_BIN = 20
_SAMPLE = 20_000
_TAIL = 0.005
_LENGTHS = (
    *(f"{n}{unit}" for unit in ("us", "ms") for n in (1, 10, 100)),
    *(f"{n}{unit}" for unit in ("s", "min") for n in (1, 5, 15)),
    *("1h", "3h", "6h", "1D", "7D"),
)
_MONTHS = (1, 3, 12, 24, 60, 120, 240, 600, 1200, 6000, 12_000, 120_000)
_A_MONDAY = pd.Timestamp("1970-01-05")
_ISO = re.compile(r"\d{4}-\d\d(-\d\d([ T]\d\d:\d\d(:\d\d(\.\d+)?)?)?)?")
_CALENDARS = (
    "january february march april may june july august september october november december",
    "monday tuesday wednesday thursday friday saturday sunday",
)


@dataclass(frozen=True, eq=False)
class Steps:
    """`codes` has the step of each row, or -1 where it has no value.

    Each step is one of `values`, or if they are `binned`, runs from there up to the next.
    """

    name: str
    codes: np.ndarray
    counts: np.ndarray
    values: list[Any]
    labels: list[tuple[str, str]]
    """The words for where each step begins and ends, which may be the same."""
    binned: bool
    ordered: bool = True
    """Whether the steps are in the order in which a query compares their values."""
    top: Any = None
    """If they are binned, the greatest value, or the end of its bin."""
    blank: pd.Series | None = None
    """No rows, of the type that the values are read as, unless they are classes."""
    texts: list[str] | None = None
    """Where dates were written as text, the least that is not before each step."""

    def __len__(self) -> int:
        return len(self.values)

    def words(self, first: int, last: int) -> str:
        start, end = self.labels[first][0], self.labels[last][1]
        return start if start == end else f"{start} to {end}"

    def holding(self, value: Any, role: str) -> int:
        """The step that a value is in. `role` is the keyword that gave it."""
        if self.blank is None:
            return int(categories.find_levels(pd.Series(self.values), [value], self.name)[0])
        try:
            known = _read_as(self.blank, value)
        except (TypeError, ValueError, OverflowError):
            raise DataError(f'{role}: {value!r:.60} is not a value of "{self.name}".') from None
        at = sum(each <= known for each in self.values) - 1
        if at < 0 or not (known <= self.top if self.binned else known == self.values[at]):
            span = self.words(0, len(self) - 1)
            raise DataError(f'{role}: no step of "{self.name}", from {span}, has {value!r:.60}.')
        return at


def steps_of(series: pd.Series, most_levels: int = MOST_LEVELS) -> Steps:
    """Classes, and numbers or times that have few values, get a step each. Others are binned."""
    name = str(series.name)
    series = since_midnight(series) if holds_times_of_day(series) else typed(series)
    if categories.holds_categories(series):
        return _of_classes(series, name, most_levels)
    if isinstance(series.dtype, pd.PeriodDtype):
        series = series.dt.to_timestamp()
    return _of_quantities(series, name, len(series))


def _of_classes(series: pd.Series, name: str, most: int) -> Steps:
    codes, levels = categories.encode(series)
    used = np.flatnonzero(categories.count_levels(codes, len(levels)))
    values, own_order = levels.iloc[used].tolist(), categories.has_own_order(series)
    dated = all(isinstance(each, str) and _ISO.fullmatch(each) for each in values)
    if dated and len(used) > _MOST_VALUES:
        dates = pd.Series(pd.to_datetime(values, format="ISO8601", errors="coerce"))
        if not dates.hasnans:
            steps = _of_quantities(dates, name, len(series))
            texts = np.array(values, object)[np.argsort(dates.to_numpy(), kind="stable")]
            firsts = texts[np.searchsorted(np.sort(steps.codes), np.arange(len(steps)))]
            return _recoded(
                replace(steps, texts=firsts.tolist()), codes, len(levels), used, steps.codes
            )
    if len(used) > most:
        raise DataError(
            f'"{name}" has {len(used):,} classes, and at most {most:,} can be stepped through.'
        )
    order = None if own_order else _calendar_order(values)
    if order is None:
        order = categories.level_order(levels.iloc[used])
    listed = levels.iloc[used[order]]
    labels = [(label, label) for label in categories.level_labels(listed)]
    ordered = dated or (own_order and series.dtype.kind != "b")
    steps = Steps(name, codes, codes, listed.tolist(), labels, False, ordered)
    return _recoded(steps, codes, len(levels), used, np.argsort(order))


def _recoded(
    steps: Steps, codes: np.ndarray, levels: int, used: np.ndarray, places: np.ndarray
) -> Steps:
    """The steps, for rows with the `codes` of some levels. Those `used` are at these `places`."""
    table = np.full(levels + 1, -1, np.int16 if len(steps) < 2**15 else np.int32)
    table[used] = places
    own = categories.recode(codes, table)
    return replace(steps, codes=own, counts=categories.count_levels(own, len(steps)))


def _calendar_order(values: list[Any]) -> np.ndarray | None:
    """The order of the English names of months or days, which may be cut to three letters."""
    for names in map(str.split, _CALENDARS):
        places = {spelt: at for at, name in enumerate(names) for spelt in (name, name[:3])}
        found = [places.get(str(value).casefold(), -1) for value in values[:30]]
        if found and min(found) >= 0 and len(values) == len(found):
            return np.argsort(found, kind="stable")
    return None


def _of_quantities(series: pd.Series, name: str, rows: int) -> Steps:
    """Dates are cut by the wall clock of their own time zone."""
    kind, blank = series.dtype.kind, series.iloc[:0].copy()
    if kind in "mM":
        values = (series.dt.tz_localize(None) if kind == "M" else series).to_numpy()
    else:
        exact = kind in "iu" and isinstance(series.dtype, np.dtype)
        values = series.to_numpy() if exact or series.dtype == np.float32 else floats(series)
    known = np.isfinite(values)
    finite = values if known.all() else values[known]
    if not len(finite):
        return Steps(name, np.full(len(values), -1, np.int16), np.empty(0, int), [], [], False)
    sample = np.sort(finite[:: len(finite) // _SAMPLE + 1])
    few = len(np.unique(sample)) <= _MOST_VALUES
    distinct = np.sort(pd.unique(finite)) if few else sample
    if binned := not (few and _stand_alone(distinct, rows)):
        most = int(np.clip(rows // _ROWS_IN_BIN, _FEWEST_BINS, _MOST_VALUES))
        starts, labels, top = _bins(finite, sample, most)
    else:
        starts = _scalars(distinct)
        labels, top = [(word, word) for word in _words(starts)], None
    edges = np.array(starts[1:]).astype(values.dtype) if binned else distinct[1:]
    codes = np.searchsorted(edges, values, "right").astype(np.int16)
    codes[~known] = -1
    counts = categories.count_levels(codes, len(starts))
    return Steps(name, codes, counts, starts, labels, binned, top=top, blank=blank)


def _stand_alone(distinct: np.ndarray, rows: int) -> bool:
    """Whether values are few, and repeat. Fractions must be about evenly spaced too."""
    if len(distinct) <= _FEWEST_BINS or len(distinct) > min(rows // 2, _MOST_VALUES):
        return len(distinct) <= _FEWEST_BINS
    if distinct.dtype.kind != "f" or not (distinct % 1).any():
        return True
    return bool(np.ptp(distinct) <= 1.5 * len(distinct) * np.diff(distinct).min())


def _bins(
    finite: np.ndarray, sample: np.ndarray, most: int
) -> tuple[list[Any], list[tuple[str, str]], Any]:
    """The starts of the bins, their labels and their end. Far strays get a bin at either end."""
    timed = finite.dtype.kind in "mM"
    ends = extent(finite.view(np.int64) if timed else finite)
    least, greatest = _scalars(np.array(ends).astype(finite.dtype))
    tail = int(_TAIL * len(sample))
    low, high = _scalars(sample[[tail, -1 - tail]])
    reach = high - low
    low = low if reach and low - least > reach else least
    high = high if reach and greatest - high > 2 * reach else greatest
    if finite.dtype.kind == "M":
        edges, labels = _date_bins(low, high, pd.DatetimeIndex(sample), most)
    elif timed:
        edges, labels = _duration_bins(low, high, most)
    else:
        exact = finite.dtype.kind != "f" or max(-least, greatest) < 2**53
        whole = exact and not (sample % 1).any() and not (finite % 1).any()
        edges, labels = _number_bins(low, high, min(most, _MOST_NUMBER_BINS), whole)
    starts, top = edges[:-1], max(greatest, edges[-2]) if finite.dtype.kind in "iu" else edges[-1]
    if least < edges[0]:
        starts, labels = [least, *starts], [_span(least, edges[0]), *labels]
    if greatest >= edges[-1]:
        starts, labels, top = [*starts, edges[-1]], [*labels, _span(edges[-1], greatest)], greatest
    return starts, labels, top


def _number_bins(
    low: float, high: float, most: int, whole: bool
) -> tuple[list[Any], list[tuple[str, str]]]:
    first, last = Decimal(repr(low)), Decimal(repr(high))
    rough = (last - first) / most or Decimal(1)
    widths = (Decimal(n).scaleb(rough.adjusted()) for n in (1, 2, 5, 10))
    width = max(next(each for each in widths if each >= rough), Decimal(int(whole)))
    numbers = range(math.floor(first / width), math.floor(last / width) + 2)
    edges = [(int if whole else float)(number * width) for number in numbers]
    ends = [edge - 1 for edge in edges[1:]] if whole else edges[1:]
    words = _words([*edges[:-1], *ends])
    return edges, list(zip(words[: len(ends)], words[len(ends) :], strict=True))


def _duration_bins(
    low: pd.Timedelta, high: pd.Timedelta, most: int
) -> tuple[list[Any], list[tuple[str, str]]]:
    lengths = [*_LENGTHS[:-1], *(f"{n * 10**power}D" for power in range(5) for n in (2, 5, 10))]
    width = next(each for each in map(pd.Timedelta, lengths) if (high - low) / each < most)
    edges = [number * width for number in range(low // width, high // width + 2)]
    return edges, list(map(_span, edges, edges[1:]))


def _date_bins(
    low: pd.Timestamp, high: pd.Timestamp, sample: pd.DatetimeIndex, most: int
) -> tuple[list[Any], list[tuple[str, str]]]:
    """The finest of the clock's and the calendar's steps that is no finer than the dates are."""
    low, high, day = low.as_unit("us"), high.as_unit("us"), pd.Timedelta("1D")
    monthly = bool(sample.is_normalized and (sample.day == 1).all())
    for width in () if monthly else (pd.Timedelta(each).as_unit("us") for each in _LENGTHS):
        if (high - low) / width < most and (width >= day or not sample.is_normalized):
            first, last = ((end - _A_MONDAY) // width for end in (low, high))
            edges = [_A_MONDAY + number * width for number in range(first, last + 2)]
            ends = [edge - day for edge in edges[1:]] if width >= day else edges[1:]
            return edges, list(map(_span, edges, ends))
    first, last = (12 * end.year + end.month - 1 for end in (low, high))
    months = next(each for each in _MONTHS if (last - first) / each < most)
    numbers = np.arange(first // months, last // months + 2) * months - 12 * 1970
    starts, ends = numbers.astype("M8[M]"), (numbers[1:] - 1).astype("M8[M]")
    unit = "M8[M]" if months < 12 else "M8[Y]"
    labels = zip(map(str, starts.astype(unit)), map(str, ends.astype(unit)), strict=False)
    return _scalars(starts.astype("M8[s]")), list(labels)


def _scalars(values: np.ndarray) -> list[Any]:
    if values.dtype == np.float32:  # As they were written: 0.1, and not 0.10000000149.
        return [float(str(each)) for each in values]
    return pd.Series(values).tolist()


def _span(start: Any, end: Any) -> tuple[str, str]:
    return format_value(start), format_value(end)


def _words(values: list[Any]) -> list[str]:
    """Dates that all begin a month or a year are named by that."""
    words = list(map(format_value, values))
    if len(set(words)) < len(set(values)):
        return list(map(str, values))
    for ending in ("-01-01", "-01") if isinstance(values[0], dt.date) and len(words) > 1 else ():
        if all(len(word) == 10 and word.endswith(ending) for word in words):
            return [word.removesuffix(ending) for word in words]
    return words


def _read_as(blank: pd.Series, value: Any) -> Any:
    if blank.dtype.kind == "M":
        scale = place(blank).scale
        assert isinstance(scale, DateScale)
        if getattr(value, "tzinfo", 0) is None:
            return pd.Timestamp(value)
        moment = pd.Timestamp(np.datetime64(scale.exact(value) // 1000, "us"), tz="UTC")
        return moment.tz_convert(scale.zone).tz_localize(None)
    if blank.dtype.kind == "m":
        text = str(value)
        return pd.Timedelta(f"{text}:00" if text.count(":") == 1 else text)
    if blank.dtype == np.float32:
        return float(str(np.float32(value)))
    return value if isinstance(value, int) else float(value)
