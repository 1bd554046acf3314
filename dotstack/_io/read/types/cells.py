"""Which type a column of text cells really has."""

import re
import unicodedata

import pyarrow as pa
import pyarrow.compute as pc

from dotstack._io.read.reading import Reading, option, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.types import dates_edition1, numerals
from dotstack._io.read.types.gaps import ERRORS, GAPS, is_gap
from dotstack._io.read.types.quantities import is_quantity
from dotstack._io.read.types.second_look import second_look
from dotstack._io.read.types.strays import Interpreted
from stacking.errors import DataError

__all__ = ["GAPS", "interpret", "is_gap", "is_value", "sample"]

_TYPES = (
    pa.int64(),
    pa.float64(),
    pa.bool_(),
    pa.timestamp("us"),
    pa.timestamp("us", "UTC"),
    pa.timestamp("ns"),
    pa.timestamp("ns", "UTC"),
)
_SAMPLE = 200
_GAP_SET = pa.array(sorted(GAPS))


def sample(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """The first few cells that hold a value."""
    return _without_gaps(cells[: 5 * _SAMPLE]).drop_null()[:_SAMPLE]


def is_value(cell: str) -> bool:
    """A loose test for a number, with any currency, unit or flag, for telling data from names."""
    return numerals.is_number(cell) or is_quantity(cell)


def interpret(name: str, cells: pa.ChunkedArray, reading: Reading, mark: str | None) -> Interpreted:
    """A column of text under its type. `mark` is the decimal mark that the table shows."""
    values = _at_first_sight(name, cells, reading, mark)
    if not reading.follows(Rule.STRAY_WORDS):
        return Interpreted(values)
    return second_look(name, cells, values, reading, mark)


def _at_first_sight(
    name: str, cells: pa.ChunkedArray, reading: Reading, mark: str | None
) -> pa.ChunkedArray:
    """Numbers, booleans or dates if every cell is one or marks a gap; otherwise text.

    In text only an empty cell or a spreadsheet's error is missing, because NA is also Namibia.
    """
    few = sample(cells)
    if len(few) and mark != "," and (values := _convert(cells)) is not None:
        return _unless_codes(name, cells, values, reading, mark)
    text = pc.utf8_trim(cells, " \t\r\n\0\xa0\u3000")
    if pc.any(pc.starts_with(text, "#")).as_py():
        errors = pc.is_in(text, pa.array(ERRORS))
        if count := pc.sum(errors).as_py():
            first = text.filter(errors)[0]
            reading.note(
                Rule.ERROR_CELLS,
                f"{quoted(name)}: {count:,} error cell(s), {first}, are missing.",
                name,
            )
            text = _blank(text, errors)
    text = _blank(text, pc.equal(text, ""))
    if text.null_count == len(text):
        return text.cast(pa.float64())
    if _may_be_values(few):
        known = _without_gaps(text)
        if known.null_count < len(known):
            values = _values(name, known, reading, mark)
            if values is not None:
                return text if values.type == pa.string() else values
    return _composed(text)


def _may_be_values(few: pa.ChunkedArray) -> bool:
    hopeful = pc.match_substring_regex(few, r"\p{Nd}|^(?i:true|false|-?inf)")
    return bool(pc.any(hopeful).as_py()) or not len(few)


def _values(
    name: str, known: pa.ChunkedArray, reading: Reading, mark: str | None
) -> pa.ChunkedArray | None:
    """Text cells as numbers, dates or the like, with `mark` as the decimal mark if known.

    Codes that only look like numbers stay text. None means that no type fits.
    """
    values = _convert(known)
    if values is not None and not (mark == "," and values.type == pa.float64()):
        return _unless_codes(name, known, values, reading, mark)
    if not numerals.marks(numerals.plain(known[:_SAMPLE])):
        if values is None and not reading.follows(Rule.DATE_SPELLINGS):
            return dates_edition1.as_dates(name, known, reading)
        return values
    cells = numerals.plain(known)
    fits = numerals.marks(cells)
    if not fits:
        return values
    if len(fits) > 1 and (doubt := _first(cells, numerals.EITHER_WAY)):
        if mark is None and reading.facts.get("Separator") != "comma":
            raise DataError(
                f"{quoted(doubt)} in column {quoted(name)} could hold a decimal mark or a "
                f"thousands separator. Give {option('decimal', ',')} or {option('decimal', '.')}"
            )
        numerals.note_doubt(name, cells, mark or ".", reading)
    chosen = fits[0] if len(fits) == 1 else mark or "."
    return known if _are_codes(known, whole=False) else numerals.parse(cells, chosen)


def _composed(text: pa.ChunkedArray) -> pa.ChunkedArray:
    """macOS stores accents as separate characters, which would split one class in two."""
    data = (chunk.buffers()[2] for chunk in text.chunks)
    if not any(each is not None and _has_accent(each.to_pybytes()) for each in data):
        return text
    distinct = pc.unique(text).drop_null()
    joined = pa.array([unicodedata.normalize("NFC", cell) for cell in distinct.to_pylist()])
    return pc.take(joined, pc.index_in(text, distinct))


def _has_accent(utf8: bytes) -> bool:
    return b"\xcc" in utf8 or b"\xcd" in utf8


def _first(cells: pa.ChunkedArray, pattern: str) -> str | None:
    found = cells.filter(pc.match_substring_regex(cells, pattern))
    return found[0].as_py() if len(found) else None


def _without_gaps(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    cells = pc.ascii_trim_whitespace(cells)
    return _blank(cells, pc.is_in(cells, _GAP_SET))


def _blank(cells: pa.ChunkedArray, mask: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.if_else(mask, None, cells) if pc.any(mask).as_py() else cells


def _convert(cells: pa.ChunkedArray) -> pa.ChunkedArray | None:
    for kind in _TYPES:
        try:
            # A cast that fails still visits every cell, so a few go first.
            cells[:_SAMPLE].cast(kind)
            return cells.cast(kind)
        except pa.ArrowInvalid:
            continue
    return None


def _unless_codes(
    name: str, cells: pa.ChunkedArray, values: pa.ChunkedArray, reading: Reading, mark: str | None
) -> pa.ChunkedArray:
    if values.type not in (pa.int64(), pa.float64()):
        return values
    whole = values.type == pa.int64()
    if _are_codes(cells, whole):
        return cells
    if whole and re.search(r"(?i)(\b|_)(dat(e|um)|day)(\b|_)", name):
        low, high = pc.min_max(values).as_py().values()
        if low is not None and 20_000 < low <= high < 60_000:
            reading.note(
                Rule.SERIAL_DATES,
                f"{quoted(name)} is read as numbers. If they are a spreadsheet's serial dates, "
                "format them as dates there.",
                name,
            )
    if mark is None and reading.facts.get("Separator") == "semicolon":
        numerals.note_doubt(name, cells[:_SAMPLE], ".", reading)
    return values


def _are_codes(cells: pa.ChunkedArray, whole: bool) -> bool:
    """Whether numbers would lose a leading zero or the end of a long code, or misread 1E5."""
    padded = cells.filter(pc.starts_with(cells, "0"))
    if _first(padded.filter(pc.greater(pc.binary_length(padded), 1)), r"^0[0-9xX]"):
        return True
    if whole or not pc.all(pc.ascii_is_alnum(cells)).as_py():
        return False
    return _first(cells, r"^\d+E\d+$|^\d{19,}$") is not None
