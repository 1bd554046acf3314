"""Dates as the first edition of the rules read them. Views saved then depend on every detail."""

import re
from datetime import datetime

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dotstack._io.read.reading import Reading, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.types.gaps import GAPS
from stacking.errors import DataError

_SHAPE = re.compile(
    r"(?i)(\d{1,4}([-/.])\d\d?\2\d{4}|\d{4}([-/.])\d\d?\3\d\d?|\d\d?/\d\d?/\d\d|\d\d\.\d\d\.\d\d"
    r"|\d\d?[- ][a-z]{3,9}[- ,]+\d{2,4}|[a-z]{3,9}\.? \d\d?,? \d{4})"
    r"(?:[ T,]+(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?) ?([ap]m)?)?"
)
_ORDERS = {True: ("%d %m %Y", "%d %m %y"), False: ("%m %d %Y", "%m %d %y")}
_CLEAR = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")


def would_try(cells: pa.ChunkedArray) -> bool:
    """Whether a column starts as one that this edition took for dates."""
    few = [cell for cell in cells[:200].drop_null().to_pylist() if cell not in GAPS]
    return bool(few) and all(map(_SHAPE.fullmatch, few))


def as_dates(name: str, cells: pa.ChunkedArray, reading: Reading) -> pa.ChunkedArray | None:
    """Text cells as timestamps, or None if some are not dates.

    If the day could come first or second, and the reading does not say which, that is an error.
    """
    few = cells[:1000].drop_null()[:5].to_pylist()
    if not all(map(_SHAPE.fullmatch, few)):
        return None
    distinct = pc.unique(cells).drop_null()
    found = [match for cell in distinct.to_pylist() if (match := _SHAPE.fullmatch(cell))]
    if len(found) < len(distinct):
        return None
    days = pd.Series([re.sub(r"[-/., ]+", " ", match[1]) for match in found])
    orders = (True, False) if reading.dayfirst is None else (bool(reading.dayfirst),)
    ways = [way for first in orders if (way := _days(days, _ORDERS[first] + _CLEAR)) is not None]
    clocks = pd.to_timedelta(pd.Series([_clock(m[4], m[5]) for m in found]), errors="coerce")
    if not ways or clocks.isna().any():
        reading.note(
            Rule.STAYS_TEXT, f"{quoted(name)} is read as text: its dates fit no one calendar."
        )
        return None
    differ = ways[0] != ways[-1]
    # Nobody writes the month first with dots.
    if differ.any() and (doubt := found[int(differ.argmax())])[2] != ".":
        raise DataError(
            f"{quoted(doubt[0])} in column {quoted(name)} could have the day or the month first. "
            "Give dayfirst=True (--dayfirst) or dayfirst=False (--no-dayfirst)"
        )
    moments = pa.array(ways[0] + clocks).cast(pa.timestamp("us"), safe=False)
    return pc.take(moments, pc.index_in(cells, distinct))


def _days(days: pd.Series, formats: tuple[str, ...]) -> pd.Series | None:
    known: dict[str, datetime] = {}
    for day in days.unique():
        for spelling in formats:
            try:
                known[day] = datetime.strptime(day, spelling)
                break
            except ValueError:
                continue
        else:
            return None
    return days.map(known)


def _clock(time: str | None, half: str | None) -> str:
    hour, minute, second = [*(time or "0:00").split(":"), "00"][:3]
    if half:
        hour = str(int(hour) % 12 + (12 if half.lower() == "pm" else 0))
    return f"{hour}:{minute}:{second}"
