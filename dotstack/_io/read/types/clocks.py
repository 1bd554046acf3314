"""Times of day, and their offsets from UTC."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from dotstack._io.read.reading import Reading, quoted
from dotstack._io.read.rules import Rule
from stacking.data.texts import Texts

CLOCK = r"\d\d?:\d\d(?::\d\d(?:[.,]\d{1,9})?)?(?: ?[AaPp]\.?[Mm]\.?)?"
OFFSET = r"Z|UTC|GMT|(?:UTC|GMT)? ?[+-]\d\d?(?::?\d\d)?"
MINUTE = 60_000_000
"""In microseconds."""

_CLOCK = re.compile(r"(\d+):(\d+)(?::(\d+)(?:[.,](\d+))?)? ?([ap])?", re.I)
_OFFSET = re.compile(r"([+-])(\d\d?)(?::?(\d\d))?$")
_ISO_OFFSET = re.compile(r"([+-])(\d\d)(?::?(\d\d))?$")


def microseconds_of(clock: str) -> int | None:
    """Since midnight. None for a time that no clock shows, though ISO's 24:00 is allowed."""
    if not (found := _CLOCK.match(clock)):
        return 0
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    if half := found[5]:
        if hour > (12 if half in "aA" else 23):
            return None
        hour = hour % 12 + (12 if half in "pP" else 0)
    is_leap_second = (minute, second) == (59, 60)
    if minute > 59 or (second > 59 and not is_leap_second) or (hour, minute, second) > (24, 0, 0):
        return None
    return (hour * 60 + minute) * MINUTE + second * 10**6 + int((found[4] or "")[:6].ljust(6, "0"))


def minutes_east(offset: str, pattern: re.Pattern[str] = _OFFSET) -> int:
    found = pattern.search(offset)
    return int(f"{found[1]}1") * (int(found[2]) * 60 + int(found[3] or 0)) if found else 0


def in_own_zone(name: str, moments: Texts, offsets: set[int], reading: Reading) -> Texts:
    """Moments in UTC, shown at the one offset that they were written with."""
    if len(offsets) > 1:
        low, high = _written(min(offsets)), _written(max(offsets))
        text = f"{quoted(name)} has offsets from {low} to {high}, so its times are given in UTC."
        reading.note(Rule.TIME_ZONES, text, name)
    zone = _written(min(offsets)) if len(offsets) == 1 and offsets != {0} else "UTC"
    return moments.cast(pa.timestamp(moments.type.unit, zone))


def iso_offsets(cells: Texts) -> set[int]:
    """Those of ISO times that all have one, in minutes east."""
    endings = pc.unique(pc.utf8_slice_codeunits(pc.ascii_rtrim_whitespace(cells), -6))
    return {minutes_east(ending, _ISO_OFFSET) for ending in endings.drop_null().to_pylist()}


def _written(minutes: int) -> str:
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"
