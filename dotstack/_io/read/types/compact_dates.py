"""Dates that are written as one run of digits, such as 19470315, and so look like numbers."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dotstack._io.read.reading import Reading, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.types.strays import only
from stacking.data.names import says_code, says_date, says_measure, says_month
from stacking.data.texts import Texts, encoded

_YEARS = 1700, 2100
_NO_DATE = (0, 99999999)
_UNNAMED_DAYS, _UNNAMED_MONTHS = 5, 3
"""Any of 28 serial numbers in a row may pass for dates. So many, across so many months, cannot."""


def as_compact_dates(name: str, numbers: Texts, reading: Reading) -> pa.ChunkedArray | None:
    """Whole numbers as the dates that they spell, if they all do."""
    first = next((each for each in numbers[:200].to_pylist() if each), None)
    is_possible = first is None or 10**5 <= first < 10**14
    if not is_possible or says_code(name) or (says_measure(name) and not says_date(name)):
        return None
    if first is None and not says_date(name):
        return None
    if first is not None and _spelled(name, np.array([first]), reading, trying=True) is None:
        return None
    distinct, places = encoded(numbers)
    digits = distinct.to_numpy()
    known = ~np.isin(digits, _NO_DATE)
    moments = _spelled(name, digits[known], reading) if known.any() else None
    if moments is None:
        return None
    example = f"{digits[known][0]} is {str(moments[0]).replace('T', ' ').removesuffix(' 00:00:00')}"
    gaps = "" if known.all() else f", and {digits[~known][0]} is missing"
    reading.note(Rule.COMPACT_DATES, f"{quoted(name)} is read as dates: {example}{gaps}.", name)
    values = np.zeros(len(digits), "datetime64[us]")
    values[known] = moments
    return pa.chunked_array([only(pa.array(values), known).take(places)])


def _spelled(
    name: str, digits: np.ndarray, reading: Reading, trying: bool = False
) -> np.ndarray | None:
    """When `trying` one value, it is enough that it could be a date."""
    length, named = len(str(digits.max())), says_date(name)
    if length == 6:
        return _days(digits // 100, digits % 100, digits * 0 + 1) if says_month(name) else None
    if length in (10, 12, 14):
        return _with_times(digits * 10 ** (14 - length)) if named or length > 10 else None
    front, back = np.divmod(digits, 10_000)
    if (days := _days(front, back // 100, back % 100)) is not None:
        months = len(np.unique(digits // 100))
        varied = len(digits) >= _UNNAMED_DAYS and months >= _UNNAMED_MONTHS
        return days if named or varied or trying else None
    if not named:
        return None
    ways = {True: _days(back, front % 100, front // 100), False: _days(back, *divmod(front, 100))}
    found = [d for order, d in ways.items() if d is not None and reading.dayfirst in (None, order)]
    if len(found) > 1 and not trying and (found[0] != found[1]).any():
        text = f"{quoted(name)} is not read as dates, since the day or the month could be first."
        reading.note(Rule.COMPACT_DATES, f"{text} Give dayfirst= (--dayfirst).", name)
        return None
    return found[0] if found else None


def _days(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> np.ndarray | None:
    far = (year == 9999) & (month == 12) & (day == 31)
    if not (
        (((year >= _YEARS[0]) & (year <= _YEARS[1])) | far) & (month >= 1) & (month <= 12)
    ).all():
        return None
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1)
    return days.astype("datetime64[s]") if (days.astype(months.dtype) == months).all() else None


def _with_times(digits: np.ndarray) -> np.ndarray | None:
    day, clock = np.divmod(digits, 10**6)
    hour, minute, second = clock // 10_000, clock // 100 % 100, clock % 100
    days = _days(day // 10_000, day // 100 % 100, day % 100)
    if days is None or (clock > 240_000).any() or (np.maximum(minute, second) > 59).any():
        return None
    return days + (hour * 3600 + minute * 60 + second)


def padded_digits(text: Texts, few: list[str]) -> pa.ChunkedArray | None:
    """Text such as 01152019 or 20141013T093000 as whole numbers, if it is all like that."""
    if not few or not all(len(cell) in (8, 13, 15) and cell[:8].isdigit() for cell in few):
        return None
    if not pc.all(pc.match_substring_regex(text, r"^\d{8}([T:_ ]\d{4}(\d\d)?)?$")).as_py():
        return None
    return pc.replace_substring_regex(text, "[T:_ ]", "").cast(pa.int64())
