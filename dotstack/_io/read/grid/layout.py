"""Where the table lies among the rows of a file: titles above, a header, notes below.

A first guess goes by how full the rows are. `headers` and `footnotes` then mend it by their types.
"""

import re
from collections import Counter
from dataclasses import dataclass

from dotstack._io.read.grid import headers, preambles
from dotstack._io.read.grid.footnotes import first_note
from dotstack._io.read.grid.rows import YEAR, Row, filled, shown
from dotstack._io.read.grid.type_rows import type_rows
from dotstack._io.read.reading import Reading, check_width, option, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.types.cells import GAPS
from dotstack._io.read.types.numerals import is_number
from stacking.errors import DataError

SAMPLED_ROWS = 200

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
    used = [at for at, row in enumerate(rows) if any(row)]
    if not used:
        raise DataError("it is empty")
    if reading.header and reading.header - 1 not in used:
        raise DataError(f"header is {reading.header}, but that row is empty or past the end")
    by_types = reading.header is None and reading.follows(Rule.HEADER_BY_TYPES)
    if by_types:
        at, has_header = _find_by_types(rows, reading)
    else:
        at = reading.header - 1 if reading.header else find_header(rows)
        has_header = bool(reading.header)
        at = at if has_header else _past_preamble(rows, at, usual_width(rows), reading)
    names, below = rows[at], [row for row in rows[at + 1 :] if any(row)]
    check_width(len(names))
    if reading.header is None and not by_types:
        has_header = not _is_numbers(names, below)
    if not has_header:
        note_top(rows[:at], at, False, reading)
        return Top([f"column{n + 1}" for n in range(len(names))], at)
    if below and all(len(row) == len(names) + 1 and not row[-1] for row in below):
        names = [*names, ""]
    elif below and not names[-1] and all(len(row) == len(names) - 1 for row in below):
        names = names[:-1]
    first = last = at
    units: list[int] = []
    if by_types and reading.follows(Rule.TYPE_ROWS) and (declared := type_rows(rows, at)):
        note_top(rows[:at], at, True, reading)
        reading.note(
            Rule.TYPE_ROWS,
            f"Skipped {len(declared)} row(s) of types under the header: {shown(rows[at + 1])}. "
            f"To keep them, give {option('header', at + 1)}.",
        )
        return Top(names, declared[-1] + 1)
    if by_types and below:
        first, last, units, names = headers.whole_header(rows, at, names)
    note_top(rows[:first], first, True, reading)
    if first < last:
        reading.facts["Header row"] = f"{first + 1} to {last + 1}"
        reading.note(
            Rule.HEADER_ROWS,
            f"Joined the names in rows {first + 1} to {last + 1}, as in {quoted(names[-1])}. "
            f"To use one row, give {option('header', last + 1)}.",
        )
    if reading.header is None and not units and last == at and below and rows[at + 1] is below[0]:
        possible = not by_types or headers.may_be_units(below[0])
        units = [at + 1] if possible and _are_units(below) else []
    if units:
        note_units(rows[units[0]], units, last, reading)
    if units and by_types:
        headers.keep_units(names, [rows[n] for n in units], reading)
    return Top(names, max([last, *units]) + 1)


def _find_by_types(rows: list[Row], reading: Reading) -> tuple[int, bool]:
    """The table's first row, and whether it is a header."""
    width = usual_width(rows)
    if width < 3:
        width = headers.headed_width(rows) or width
    at = find_header(rows, width if width != usual_width(rows) else None)
    at = headers.past_titles(rows, at, width)
    at = _past_preamble(rows, at, width, reading)
    below = [row for row in rows[at + 1 :] if any(row)]
    if not _is_data(rows[at], below):
        if not (reading.follows(Rule.CODES_ARE_DATA) and headers.holds_code(rows[at], below)):
            return at, True
        reading.note(Rule.CODES_ARE_DATA, f"{shown(rows[at])} has a code like those under it.")
        return at, False
    if (names := headers.over_data(rows, at, width)) is not None:
        return names, True
    if reading.follows(Rule.PREAMBLE) and preambles.is_station_row(rows[at], below):
        at = rows.index(below[0], at + 1)
        preambles.note_preamble(rows[:at], reading)
    return at, False


def _past_preamble(rows: list[Row], at: int, width: int, reading: Reading) -> int:
    start = preambles.past_preamble(rows, at, width) if reading.follows(Rule.PREAMBLE) else at
    if start > at:
        preambles.note_preamble(rows[:start], reading)
    return start


def note_top(above: list[Row], at: int, has_header: bool, reading: Reading) -> None:
    """Report a table that starts at the row `at`."""
    is_told = any(note.rule is Rule.PREAMBLE for note in reading.notes)
    if not is_told and (above := [row for row in above if any(row)]):
        reading.note(
            Rule.TITLES,
            f"Skipped {len(above)} row(s) above the {'header' if has_header else 'data'} in row "
            f"{at + 1}, from {shown(above[0])}. "
            "To choose the header's row, give header= (--header).",
        )
    reading.facts["Header row"] = str(at + 1) if has_header else "none"
    if not has_header and reading.header is None:
        reading.note(
            Rule.NO_HEADER,
            "The first row looks like data, so the columns are named column1, column2 and "
            f"so on. If it holds names, give {option('header', at + 1)}.",
        )


def note_units(first: Row, rows: list[int], header: int, reading: Reading) -> None:
    if len(rows) == 1:
        what = f"row {rows[0] + 1}, {shown(first)}, as units. To keep it"
    else:
        what = f"rows {rows[0] + 1} to {rows[-1] + 1}, from {shown(first)}. To keep them"
    reading.note(
        Rule.UNITS_ROW,
        f"Skipped {what}, give {option('header', header + 1)}.",
    )


def note_notes(below: list[Row], reading: Reading) -> None:
    if notes := [row for row in below if any(row)]:
        reading.note(
            Rule.NOTES_BELOW, f"Skipped {len(notes)} note(s) below the data: {shown(notes[0])}."
        )


def usual_width(rows: list[Row]) -> int:
    counts = Counter(len(row) for row in rows if any(row))
    return max(counts, key=lambda width: (counts[width], width), default=0)


def find_header(rows: list[Row], width: int | None = None) -> int:
    """The index of the row that starts the table, below any titles and remarks."""
    taken = [at for at, row in enumerate(rows) if any(row)]
    taken = [at for at in taken if not _is_remark(rows[at])] or taken
    width = width or usual_width([rows[at] for at in taken])
    used = len({n for at in taken for n, cell in enumerate(rows[at][:width]) if cell})
    first = taken[0]
    least_width = width if rows[taken[-1]][-1] else width - 1
    for at, following in zip(taken, [*taken[1:], None], strict=True):
        row = rows[at]
        if at != first and _has_values(row):
            if filled(row) <= used / 2 and filled(rows[first]) <= used / 2:
                continue
            # Only a title can stand above a table that has no header.
            titles = all(filled(rows[n]) == 1 for n in taken if n < at)
            return at if titles and len(rows[first]) < width > 2 and filled(row) > 1 else first
        unnamed_index = len(row) == 2 and not row[0]
        if len(row) < least_width or (filled(row) <= used / 2 and not unnamed_index):
            continue
        if following is not None and _gives_way(rows, at, following):
            continue
        return _after_details(rows, at)
    return first


def _gives_way(rows: list[Row], at: int, following: int) -> bool:
    """Whether this row only names groups of the columns that the next one names."""
    row, below = rows[at], rows[following]
    to_name = filled(below) if row[0] else filled(below) - 1
    return (
        len(set(filter(None, row))) < to_name
        and len(set(filter(None, below))) == filled(below)
        and not any(cell in GAPS or cell[0] in "([" for cell in below if cell)
        and not _has_values(below)
        and any(map(_has_values, rows[following + 1 : following + 3]))
    )


def _after_details(rows: list[Row], at: int) -> int:
    """In a narrow table, details such as `Exported,2024-01-01` are as wide as the header."""
    if filled(rows[at]) <= 2:
        for gap in range(at + 1, min(at + 12, len(rows) - 2)):
            if not any(rows[gap]) and any(names := rows[gap + 1]):
                words = not _has_values(names) and not any(cell in GAPS for cell in names)
                data = [row for row in rows[gap + 2 : gap + 7] if any(row)]
                headed = filled(names) > 1 and words and data and all(map(_has_values, data))
                return gap + 1 if headed and not all(map(_has_values, rows[at + 1 : gap])) else at
    return at


def last_rows(reading: Reading) -> int:
    """How many of a file's last rows are searched for notes."""
    return 500 if reading.follows(Rule.TOUCHING_NOTES) else 50


def count_notes(rows: list[Row], width: int, reading: Reading) -> int:
    """How many of these, the last rows of the data, are empty or are notes below the table."""
    end = len(rows)
    while end and (not any(rows[end - 1]) or _is_note(rows[end - 1], rows[: end - 1], width)):
        end -= 1
    gap = max((at for at in range(end) if not any(rows[at])), default=0)
    if gap and width > 1 and all(_is_prose(row, width) for row in rows[gap + 1 : end]):
        end = gap
    if width > 1 and reading.follows(Rule.TOUCHING_NOTES):
        end = min(end, first_note(rows, width))
    note_notes(rows[end:], reading)
    return len(rows) - end


def _is_note(row: Row, above: list[Row], width: int) -> bool:
    at = next(at for at, cell in enumerate(row) if cell)
    if _NOTE.match(row[at]):
        return len(row) != width or filled(row) == 1
    if width == 1 or filled(row) > 1 or len(row[at].split()) < 3 or is_number(row[at]):
        return False
    data = [other[at] for other in above[-20:] if filled(other) > 1 and len(other) > at]
    return len(row) < width or (bool(data) and all(map(is_number, data)))


def _is_prose(row: Row, width: int) -> bool:
    words = " ".join(row).split()
    return len(words) > max(filled(row), 2) and (len(row) != width or filled(row) == 1)


def _is_remark(row: Row) -> bool:
    return row[0].startswith(("```", "# ", "##", "//")) and (
        filled(row) == 1 or ":" in row[0] or len(row[0].split()) > 3
    )


def is_unnamed(row: Row, below: list[Row]) -> bool:
    """A looser test than `_is_data`, for when a comment offers names."""
    return _has_values(row) or _is_data(row, below)


def _is_data(row: Row, below: list[Row]) -> bool:
    return _is_numbers(row, below) or headers.is_data(row, below)


def _is_numbers(row: Row, below: list[Row]) -> bool:
    numbers = [cell for cell in row if is_number(cell)]
    counting = len(row) > 1 and row == [str(n) for n in range(len(row))]
    if not numbers or counting or all(map(YEAR.fullmatch, numbers)):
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
    return len(units) > 1 or units[0][0] in "([" or filled(row) == 1 < len(row)


def _numeric(rows: list[Row], width: int) -> list[int]:
    full = [row for row in rows[:20] if len(row) == width]
    columns = ([cell for cell in cells if cell not in GAPS] for cells in zip(*full, strict=True))
    return [n for n, cells in enumerate(columns) if cells and all(map(is_number, cells))]


def _has_values(row: Row) -> bool:
    """Several years in a row are the names of a wide table."""
    values = [cell for cell in row if is_number(cell) or _DATE.match(cell)]
    years = len(values) > 1 and all(map(YEAR.fullmatch, values)) and values == sorted(set(values))
    return bool(values) and not years
