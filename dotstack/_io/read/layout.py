"""Where the table lies among the rows of a file: titles above, a header, notes below."""

import re
from collections import Counter
from dataclasses import dataclass

from dotstack._io.read.cells import GAPS
from dotstack._io.read.numerals import is_number
from dotstack._io.read.reading import Reading, check_width, option, quoted
from dotstack._io.read.rules import Rule
from stacking.errors import DataError

Row = list[str]
SAMPLED_ROWS = 200

_YEAR = re.compile(r"(1[5-9]|2[01])\d\d")
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}")
_NOTE = re.compile(
    r"(?i)(sources?|notes?|quelle|fuente|fonte|footnotes?|remarks?)\s*:|[*†©#]+ |```|\x1a$"
    r"|\(\d+ rows?( affected)?\)"
)
_UNIT = re.compile(r"[(\[].{1,20}[)\]]|[^\d]{1,12}[23]?")


@dataclass(frozen=True)
class Top:
    names: list[str]
    start: int
    """The position of the first row of data."""


def find_top(rows: list[Row], reading: Reading) -> Top:
    """`rows` are the first of the file, with their cells stripped."""
    filled = [at for at, row in enumerate(rows) if any(row)]
    if not filled:
        raise DataError("it is empty")
    if reading.header and reading.header - 1 not in filled:
        raise DataError(f"header is {reading.header}, but that row is empty or past the end")
    at = reading.header - 1 if reading.header else find_header(rows)
    names, below = rows[at], [row for row in rows[at + 1 :] if any(row)]
    check_width(len(names))
    if above := [row for row in rows[:at] if any(row)]:
        reading.note(
            Rule.TITLES,
            f"Skipped {len(above)} row(s) above the header in row {at + 1}, from "
            f"{_shown(above[0])}. To choose the header's row, give header= (--header).",
        )
    if reading.header == 0 or (reading.header is None and _is_data(names, below)):
        reading.facts["Header row"] = "none"
        if reading.header is None:
            reading.note(
                Rule.NO_HEADER,
                "The first row looks like data, so the columns are named column1, column2 and "
                f"so on. If it holds names, give {option('header', at + 1)}.",
            )
        return Top([f"column{n + 1}" for n in range(len(names))], at)
    reading.facts["Header row"] = str(at + 1)
    if below and all(len(row) == len(names) + 1 and not row[-1] for row in below):
        names = [*names, ""]
    elif below and not names[-1] and all(len(row) == len(names) - 1 for row in below):
        names = names[:-1]
    if reading.header is None and below and rows[at + 1] is below[0] and _are_units(below):
        reading.note(
            Rule.UNITS_ROW,
            f"Skipped row {at + 2}, {_shown(below[0])}, as units. "
            f"To keep it, give {option('header', at + 1)}.",
        )
        return Top(names, at + 2)
    return Top(names, at + 1)


def usual_width(rows: list[Row]) -> int:
    counts = Counter(len(row) for row in rows if any(row))
    return max(counts, key=lambda width: (counts[width], width), default=0)


def find_header(rows: list[Row]) -> int:
    """The index of the row that starts the table, below any titles and remarks."""
    filled = [at for at, row in enumerate(rows) if any(row)]
    filled = [at for at in filled if not _is_remark(rows[at])] or filled
    width = usual_width([rows[at] for at in filled])
    used = len({n for at in filled for n, cell in enumerate(rows[at][:width]) if cell})
    first = filled[0]
    least_width = width if rows[filled[-1]][-1] else width - 1
    for at, following in zip(filled, [*filled[1:], None], strict=True):
        row = rows[at]
        if at != first and _has_values(row):
            if _count(row) <= used / 2 and _count(rows[first]) <= used / 2:
                continue
            # Only a title can stand above a table that has no header.
            titles = all(_count(rows[n]) == 1 for n in filled if n < at)
            return at if titles and len(rows[first]) < width > 2 and _count(row) > 1 else first
        unnamed_index = len(row) == 2 and not row[0]
        if len(row) < least_width or (_count(row) <= used / 2 and not unnamed_index):
            continue
        if following is not None and _gives_way(rows, at, following):
            continue
        return _after_details(rows, at)
    return first


def _gives_way(rows: list[Row], at: int, following: int) -> bool:
    """Whether this row only names groups of the columns that the next one names."""
    row, below = rows[at], rows[following]
    to_name = _count(below) if row[0] else _count(below) - 1
    return (
        len(set(filter(None, row))) < to_name
        and len(set(filter(None, below))) == _count(below)
        and not any(cell in GAPS or cell[0] in "([" for cell in below if cell)
        and not _has_values(below)
        and any(map(_has_values, rows[following + 1 : following + 3]))
    )


def _after_details(rows: list[Row], at: int) -> int:
    """In a narrow table, details such as `Exported,2024-01-01` are as wide as the header."""
    if _count(rows[at]) <= 2:
        for gap in range(at + 1, min(at + 12, len(rows) - 2)):
            if not any(rows[gap]) and any(names := rows[gap + 1]):
                words = not _has_values(names) and not any(cell in GAPS for cell in names)
                data = [row for row in rows[gap + 2 : gap + 7] if any(row)]
                headed = _count(names) > 1 and words and data and all(map(_has_values, data))
                return gap + 1 if headed and not all(map(_has_values, rows[at + 1 : gap])) else at
    return at


def count_notes(rows: list[Row], width: int, reading: Reading) -> int:
    """How many of these, the last rows of the data, are empty or are notes below the table."""
    end = len(rows)
    while end and (not any(rows[end - 1]) or _is_note(rows[end - 1], rows[: end - 1], width)):
        end -= 1
    gap = max((at for at in range(end) if not any(rows[at])), default=0)
    if gap and width > 1 and all(_is_prose(row, width) for row in rows[gap + 1 : end]):
        end = gap
    if notes := [row for row in rows[end:] if any(row)]:
        reading.note(
            Rule.NOTES_BELOW, f"Skipped {len(notes)} note(s) below the data: {_shown(notes[0])}."
        )
    return len(rows) - end


def _is_note(row: Row, above: list[Row], width: int) -> bool:
    at = next(at for at, cell in enumerate(row) if cell)
    if _NOTE.match(row[at]):
        return len(row) != width or _count(row) == 1
    if width == 1 or _count(row) > 1 or len(row[at].split()) < 3 or is_number(row[at]):
        return False
    data = [other[at] for other in above[-20:] if _count(other) > 1 and len(other) > at]
    return len(row) < width or (bool(data) and all(map(is_number, data)))


def _is_prose(row: Row, width: int) -> bool:
    words = " ".join(row).split()
    return len(words) > max(_count(row), 2) and (len(row) != width or _count(row) == 1)


def _is_remark(row: Row) -> bool:
    return row[0].startswith(("```", "# ", "##", "//")) and (
        _count(row) == 1 or ":" in row[0] or len(row[0].split()) > 3
    )


def _is_data(row: Row, below: list[Row]) -> bool:
    numbers = [cell for cell in row if is_number(cell)]
    counting = len(row) > 1 and row == [str(n) for n in range(len(row))]
    if not numbers or counting or all(map(_YEAR.fullmatch, numbers)):
        return False
    if len(numbers) == len(row):
        return True
    fractions = any(not cell.isdigit() for cell in numbers)
    return fractions and all(is_number(row[n]) for n in _numeric(below, len(row)))


def _are_units(below: list[Row]) -> bool:
    row = below[0]
    if set(row) <= {"", "-"} and not any("-" in other for other in below[1:]):
        return len(row) > 1 and len(below) > 1
    cells = [row[n] for n in _numeric(below[1:], len(row))]
    units = [cell for cell in cells if cell not in GAPS]
    if not units or _has_values(row) or not all(map(_UNIT.fullmatch, units)):
        return False
    return len(units) > 1 or units[0][0] in "([" or _count(row) == 1 < len(row)


def _numeric(rows: list[Row], width: int) -> list[int]:
    full = [row for row in rows[:20] if len(row) == width]
    columns = ([cell for cell in cells if cell not in GAPS] for cells in zip(*full, strict=True))
    return [n for n, cells in enumerate(columns) if cells and all(map(is_number, cells))]


def _has_values(row: Row) -> bool:
    """Several years in a row are the names of a wide table."""
    values = [cell for cell in row if is_number(cell) or _DATE.match(cell)]
    years = len(values) > 1 and all(map(_YEAR.fullmatch, values)) and values == sorted(set(values))
    return bool(values) and not years


def _count(row: Row) -> int:
    return len(row) - row.count("")


def _shown(row: Row) -> str:
    return quoted(", ".join(filter(None, row)))
