"""Longitudes and latitudes in degrees, minutes and seconds, or with a point of the compass."""

import re
from collections.abc import Hashable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from stacking.data.names import vocabulary, words_of
from stacking.data.texts import groups_of

_POINT = "[NSEWOLnsewol]"
_NUMBER = r"\d\d?(?:[.,]\d+)?"
_DEGREE, _MINUTE, _SECOND = "[°º˚*d:]", "['′\u2019\u2018\xb4`m:]", "[\"″”“'′\u2019\xb4]{1,2}"
ANGLE = (
    rf"(?P<front>{_POINT})? ?(?P<sign>[-+−])?(?P<degrees>\d{{1,7}}(?:[.,]\d+)?)"
    rf"(?:(?: ?{_DEGREE} ?|[- ])(?P<minutes>{_NUMBER})"
    rf"(?:(?: ?{_MINUTE} ?|[- ])(?P<seconds>{_NUMBER}) ?(?:{_SECOND})?| ?{_MINUTE})?| ?[°º˚])?"
    rf" ?(?P<back>{_POINT})?"
)
_PLAINLY = re.compile(rf"[°º˚].*(['′\u2019]|{_POINT}$)|^[NSEW].*[°º˚]")
_EAST_IS_O = vocabulary("lange laenge langengrad laengengrad lengte lengtegraad")


def is_angle(cell: str) -> bool:
    return bool(re.fullmatch(ANGLE, cell, re.ASCII))


def is_plainly_angle(cell: str) -> bool:
    """Whether a cell is an angle of a place, whatever its column is called. 12°N is; 12° is not."""
    return is_angle(cell) and bool(_PLAINLY.search(cell))


def degrees_of(cells: pa.Array, name: Hashable = "") -> np.ndarray:
    """Decimal degrees, with NaN for a cell that is no angle."""
    parts = groups_of(pc.utf8_trim_whitespace(cells), f"^{ANGLE}$")
    degrees, minutes, seconds = (_floats(parts[each]) for each in ("degrees", "minutes", "seconds"))
    letters = pc.binary_join_element_wise(parts["front"], parts["back"], _nothing(cells))
    points = pc.utf8_upper(letters).fill_null("")
    lettered = _is_in(points, *"NSEWOL")
    # In 4230N and 0013105E, the last digits are the minutes and the seconds.
    digits = pc.find_substring_regex(parts["degrees"], "[.,]|$").fill_null(0).to_numpy()
    packed = lettered & np.isnan(minutes) & (digits > 3)
    to_seconds = np.where(digits > 5, degrees, degrees // 1 * 100 + degrees % 1 * 60)
    with np.errstate(invalid="ignore"):
        degrees = np.where(packed, to_seconds // 10_000, degrees)
        minutes = np.where(packed, to_seconds // 100 % 100, minutes)
        seconds = np.where(packed, to_seconds % 100, seconds)
        halved = (degrees % 1 > 0) & ~np.isnan(minutes)
    minutes, seconds = np.nan_to_num(minutes), np.nan_to_num(seconds)
    size = degrees + minutes / 60 + seconds / 3600
    most = np.where(_is_in(points, "N", "S"), 90, 360)
    wrong = (
        halved | (minutes > 60) | (seconds > 60) | (size > most) | ~(lettered | _is_in(points, ""))
    )
    minus = _is_in(parts["sign"], "-", "−") | _is_in(points, "S", "W", *_west(points, name))
    return np.where(wrong, np.nan, np.where(minus, -size, size))


def _west(points: pa.Array, name: Hashable) -> tuple[str, ...]:
    """O is west in French, Spanish and Portuguese, and east in German and Dutch."""
    is_east = _is_in(points, "W").any() or not _EAST_IS_O.isdisjoint(words_of(name))
    return () if is_east else ("O",)


def _floats(numbers: pa.Array) -> np.ndarray:
    given = pc.if_else(pc.equal(numbers, ""), None, pc.replace_substring(numbers, ",", "."))
    return given.cast(pa.float64()).to_numpy(zero_copy_only=False)


def _is_in(cells: pa.Array, *wanted: str) -> np.ndarray:
    return pc.is_in(cells, pa.array(wanted, cells.type)).to_numpy(zero_copy_only=False)


def _nothing(like: pa.Array) -> pa.Scalar:
    return pa.scalar("", like.type)
