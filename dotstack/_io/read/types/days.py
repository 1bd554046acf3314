"""The ways of spelling a day: in numbers, in either order, or with the name of its month."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import date

from dotstack._io.read.types.months import months_for
from stacking.data.names import vocabulary, words_of

Days = list[date | None]

_YEAR_FIRST = re.compile(
    r"(\d{4})(?:([-/.]) ?(\d\d?)\2 ?(\d\d?)\.?| ?[年년] ?(\d\d?) ?[月월](?: ?(\d\d?) ?[日일])?)",
    re.ASCII,
)
_YEAR_LAST = re.compile(
    r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})|(\d\d?)(/)(\d\d?)/(\d\d)|(\d\d)([-.])(\d\d)\10(\d\d)",
    re.ASCII,
)
_FILLERS = vocabulary("de del of the le den st nd rd th er o г года р року r feira")  # noqa: RUF001
_WEEKDAYS = vocabulary(
    "mon tue tues wed thu thur thurs fri sat sun "
    "monday tuesday wednesday thursday friday saturday sunday"
)
_PLAIN_MARKS = re.compile(r"[^:;()\[\]#&+=<>|_]*")
_LONGEST = 60
_PIVOT = 69
"""A year of two digits is in the last century from this up, as in POSIX."""
_YEARS = range(1000, 2300)


def count_days(texts: list[str]) -> int:
    """How many of some texts are spelled as days, even if there is no such day."""
    pairs = zip(texts, spelled_days(texts)[0], strict=True)
    return sum(bool(day or _numbers(text)) for text, day in pairs)


def spelled_days(texts: list[str]) -> tuple[Days, Days]:
    """Each text's day if the day comes before the month, and if after. None if it is no day."""
    texts = [unicodedata.normalize("NFKC", text) if len(text) < _LONGEST else "" for text in texts]
    numbers = [_numbers(text) for text in texts]
    named = _named(
        [text if found is None else "" for text, found in zip(texts, numbers, strict=True)]
    )
    first, second = (
        [_day(*found[way]) if found else day for found, day in zip(numbers, named, strict=True)]
        for way in (0, 1)
    )
    return first, second


def _numbers(text: str) -> tuple[tuple[int, int, int], tuple[int, int, int]] | None:
    """Year, month and day, in the two orders that a text allows."""
    if found := _YEAR_FIRST.fullmatch(text):
        parts = int(found[1]), int(found[3] or found[5]), int(found[4] or found[6] or 1)
        return parts, parts
    if found := _YEAR_LAST.fullmatch(text):
        one, _, other, year = filter(None, found.groups())
        return (_year(year), int(other), int(one)), (_year(year), int(one), int(other))
    return None


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (1900 if year >= _PIVOT else 2000)


def _day(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None


def _named(texts: list[str]) -> Days:
    split = [
        [word for word in words_of(text.lower()) if word not in _FILLERS]
        if _PLAIN_MARKS.fullmatch(text)
        else []
        for text in texts
    ]
    # Of two words, the first can only be the weekday.
    weekdays = [own.pop(0) if sum(map(str.isalpha, own)) == 2 else "" for own in split]
    months = months_for(Counter(word for own in split for word in own if word.isalpha()))
    days = [_with_month(own, months) for own in split]
    falls_on = defaultdict(set)
    for word, day in zip(weekdays, days, strict=True):
        if word and day:
            falls_on[word].add(day.weekday())
    # Weekdays of any language are known by always falling on the same day of the week.
    regular = 2 < len(falls_on) <= 7 and all(len(found) == 1 for found in falls_on.values())
    known = {"", *_WEEKDAYS, *(falls_on if regular else ())}
    return [day if word in known else None for word, day in zip(weekdays, days, strict=True)]


def _with_month(words: list[str], months: Mapping[str, int]) -> date | None:
    numbers = [word for word in words if word.isascii() and word.isdigit()]
    names = [word for word in words if word not in numbers]
    if len(names) != 1 or names[0] not in months:
        return None
    match [len(number) for number in numbers]:
        case [4] if int(numbers[0]) in _YEARS:
            return _day(int(numbers[0]), months[names[0]], 1)
        case [4, 1 | 2]:
            return _day(int(numbers[0]), months[names[0]], int(numbers[1]))
        case [1 | 2, 2 | 4]:
            return _day(_year(numbers[1]), months[names[0]], int(numbers[0]))
    return None
