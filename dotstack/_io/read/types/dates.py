"""Columns of dates that are not plain ISO ones: a day, and perhaps a time and an offset."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dotstack._io.read.reading import Reading, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.types import clocks, dates_edition1
from dotstack._io.read.types.days import Days, count_days, spelled_days
from dotstack._io.read.types.gaps import is_gap
from dotstack._io.read.types.strays import Attempt, Distinct, Interpreted
from stacking.data.texts import Texts, encoded, groups_of, mapped
from stacking.errors import DataError

_PARTS = (
    rf"^(?P<day>.{{5,60}}?)(?:(?:[ T,]+| at | à | um )(?P<clock>{clocks.CLOCK})"
    rf" ?(?P<offset>{clocks.OFFSET})?(?P<year> \d{{4}})?)?$"
)
_ASK = "Give dayfirst=True (--dayfirst) or dayfirst=False (--no-dayfirst)"
_STAMPED_ROWS = 10
_DAY = 24 * 60 * clocks.MINUTE


class UnknownOrderError(DataError):
    """Every date in a column could have its day or its month first."""


def as_dates(name: str, text: Texts, few: list[str], reading: Reading) -> Interpreted | None:
    """`few` is a sample of the cells."""
    few = [cell for cell in few if not is_gap(cell)]
    tried = [found["day"] + (found["year"] or "") for found in map(_parts_of, few) if found]
    if not tried or count_days(tried) < len(few) / 4:
        return None
    column = Distinct(name, text)
    parts = groups_of(column.cells, _PARTS)
    written, day_of = encoded(pc.binary_join_element_wise(parts["day"], parts["year"], ""))
    days, doubt = _in_best_order(written.to_pylist(), reading)
    midnights = pc.multiply(pa.array(days, pa.date32()).cast(pa.int32()).cast(pa.int64()), _DAY)
    times = mapped(parts["clock"], clocks.microseconds_of, pa.int64())
    local = pc.add(midnights.take(day_of), times)
    attempt = Attempt(column, _with_offsets(name, local, parts["offset"], reading))
    impossible = pc.any(pc.and_(times.is_null(), midnights.take(day_of).is_valid())).as_py()
    if not attempt.has_few_strays():
        attempt.refused(reading, Rule.IMPOSSIBLE_TIMES if impossible else Rule.STAYS_TEXT)
        return None
    if doubt:
        cause = f"{quoted(doubt)} in column {quoted(name)} could have the day or the month first"
        # A file that an earlier edition read, with this column as text, is still read.
        # Nor is one refused for a stamp, such as its own date, that is the same in every row.
        is_stamp = len(column.cells) == 1 and attempt.kept >= _STAMPED_ROWS
        if not (attempt.lost or is_stamp) and dates_edition1.would_try(text):
            raise UnknownOrderError(f"{cause}. {_ASK}")
        reading.note(Rule.STAYS_TEXT, f"{cause}, so it is read as text. {_ASK}.", name)
        return None
    rule = Rule.IMPOSSIBLE_TIMES if impossible else Rule.STRAY_WORDS
    return attempt.accepted(reading, "possible times" if impossible else "dates", rule)


def order_shown(few: list[str]) -> bool | None:
    """Whether some cells have the day first, if they are dates that can be read only one way."""
    found = [parts["day"] for parts in map(_parts_of, few) if parts]
    first, second = (sum(map(bool, days)) for days in spelled_days(found))
    return first > second if first != second and max(first, second) == len(few) else None


def _parts_of(cell: str) -> re.Match[str] | None:
    return re.match(_PARTS, cell, re.ASCII)


def _in_best_order(written: list[str], reading: Reading) -> tuple[Days, str]:
    """The days, and a text that shows the doubt if nothing tells which order is meant."""
    first, second = spelled_days(written)
    if reading.dayfirst is not None:
        return first if reading.dayfirst else second, ""
    counts = [sum(map(bool, days)) for days in (first, second)]
    if counts[0] != counts[1]:
        return (first, second)[int(np.argmax(counts))], ""
    doubts = [text for text, a, b in zip(written, first, second, strict=True) if a != b]
    # Nobody writes the month first with dots.
    if not doubts or "." in doubts[0]:
        return first, ""
    monthly = [days for days in (first, second) if _are_months(days)]
    return (monthly[0], "") if monthly else (first, doubts[0])


def _are_months(days: Days) -> bool:
    """The first of every month, in several years, is likelier than twelve days of each January."""
    known = [day for day in days if day]
    return len(known) > 12 == len({day.month for day in known}) and all(d.day == 1 for d in known)


def _with_offsets(name: str, local: pa.Array, offsets: pa.Array, reading: Reading) -> pa.Array:
    """Times that lack an offset, among those that have one, cannot be placed."""
    given = pc.and_(pc.not_equal(offsets, ""), local.is_valid()).fill_null(False)
    if not pc.any(given).as_py():
        return local.cast(pa.timestamp("us"))
    east = mapped(pc.if_else(given, offsets, None), _minutes_east, pa.int64())
    moments = pc.subtract(local, pc.multiply(east, clocks.MINUTE)).cast(pa.timestamp("us", "UTC"))
    return clocks.in_own_zone(name, moments, set(pc.unique(east).drop_null().to_pylist()), reading)


def _minutes_east(offset: str) -> int | None:
    minutes = clocks.minutes_east(offset)
    return minutes if abs(minutes) <= 18 * 60 else None
