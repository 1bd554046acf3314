"""Lines above a table that pass for its header or its data: a station, a place, the settings."""

import re
from collections import Counter
from statistics import median

from dotstack._io.read.grid import headers
from dotstack._io.read.grid.printed_names import WORD, words_of
from dotstack._io.read.grid.rows import VALUES, Kind, Row, are_years, kind_of, shown, value_columns
from dotstack._io.read.reading import Reading
from dotstack._io.read.rules import Rule

_BODY = 30
_FEWEST_ROWS = 4
_MOST_DETAILS = 6
_MOST_STATION_LINES = 3
_FAR = 10


def past_preamble(rows: list[Row], at: int, width: int) -> int:
    """The table's first row, if `at` only starts a preamble. Most rows have `width` fields."""
    used = [n for n in range(at, len(rows)) if any(rows[n])]
    if width < 2 or len(used) <= _FEWEST_ROWS:
        return at
    return _past_ragged(rows, used, width) or _past_details(rows, used, width) or at


def note_preamble(above: list[Row], reading: Reading) -> None:
    above = [row for row in above if any(row)]
    reading.note(
        Rule.PREAMBLE,
        f"{len(above)} row(s) at the top do not fit the table under them, and are left out, from "
        f"{shown(above[0])}. To choose the header's row, or 0 for none, give header= (--header).",
    )


def _past_ragged(rows: list[Row], used: list[int], width: int) -> int | None:
    """The first row of the usual width, if those above it have other widths and name nothing."""
    place = next((i for i, n in enumerate(used) if len(rows[n]) == width), 0)
    above = [rows[n] for n in used[:place]]
    body = [rows[n] for n in used[place:][:_BODY]]
    whole = [row for row in body if len(row) == width]
    if not above or len(whole) < _FEWEST_ROWS or body[:_FEWEST_ROWS] != whole[:_FEWEST_ROWS]:
        return None
    if not (typed := value_columns(whole[1:], 0.9)):
        return None
    if _names_all(whole[0], whole[1:], typed):
        # Unless these are the units of a header that has a field too many or too few.
        is_close = abs(len(above[-1]) - width) == 1 and _is_wordy(above[-1])
        return None if is_close and _are_units(whole[0], typed) else used[place]
    extent = max(map(_extent, whole))
    if any(_is_wordy(row) and _extent(row) > max(width / 2, 1) for row in above):
        return None  # A header that does not fit is a fault to report.
    if any(extent <= len(row) < width or _extent(row) == width for row in above):
        return None  # Only a closing separator sets it apart.
    alike = Counter(len(row) for row in above if len(row) > width / 2 and _is_like(row, typed))
    if max(alike.values(), default=0) > max(len(above) / 2, 1):
        return None  # They are rows of data too.
    is_short = len(above[0]) < width and _is_like(above[0], typed)
    return None if is_short and not all(row[-1] for row in whole) else used[place]


def _past_details(rows: list[Row], used: list[int], width: int) -> int | None:
    """The header under a row of names and a row of their values, which describe the whole file."""
    first = rows[used[0]]
    for place in range(2, min(_MOST_DETAILS, len(used) - 2)):
        values, names = rows[used[place - 1]], rows[used[place]]
        if len(names) != width or names == first or not _is_wordy(names) or _is_wordy(values):
            continue
        body = [rows[n] for n in used[place + 1 :][:_BODY] if len(rows[n]) == width]
        typed = value_columns(body, 0.9)
        if len(typed) < 2 or not _names_all(names, body, typed) or _are_units(names, typed):
            continue
        between = [rows[n] for n in used[1:place]]
        if any(_is_like(row, typed) and _extent(row) == _extent(names) for row in between):
            return None
        is_pair = place == 2 and _is_wordy(first) and all(values[: _extent(first)])
        if _extent(first) != _extent(names) or (is_pair and not _is_like(values, typed)):
            return used[place]
    return None


def _extent(row: Row) -> int:
    return next((n for n in range(len(row), 0, -1) if row[n - 1]), 0)


def _is_wordy(row: Row) -> bool:
    values = [cell for cell in row if kind_of(cell) in VALUES]
    return not values or (len(values) > 1 and are_years(values))


def _is_like(row: Row, typed: dict[int, Kind]) -> bool:
    return all(kind_of(row[n]) in (kind, Kind.GAP) for n, kind in typed.items() if n < len(row))


def _are_units(row: Row, typed: dict[int, Kind]) -> bool:
    """Year, Day and Hour are as likely to be names."""
    units = [n for n in typed if headers.is_unit(row[n]) and not row[n].istitle()]
    return len(units) > len(typed) / 2


def _names_all(row: Row, body: list[Row], typed: dict[int, Kind]) -> bool:
    """Whether a row has a word of its own for each column that holds anything."""
    names = [row[n] for n, cells in enumerate(zip(*body, strict=True)) if any(cells)]
    is_distinct = all(names[1:]) and len(set(names)) == len(names)
    return is_distinct and all(kind_of(row[n]) is Kind.WORD for n in typed if n or row[0])


def is_station_row(row: Row, below: list[Row]) -> bool:
    """Whether a first row of whole numbers identifies a station and its instruments.

    It is far out of the order of the first column, and far beyond the values in half of them.
    """
    if len(row) < 4 or len(below) < _BODY or not all(re.fullmatch(r"\d{1,15}", c) for c in row):
        return False
    try:
        columns = [[abs(float(c)) for c in cells] for cells in zip(*below, strict=True)]
    except ValueError:
        return False
    pairs = zip(row, columns, strict=False)
    far = [int(cell) > _FAR * max(1, *cells) and set(cell) != {"9"} for cell, cells in pairs]
    return far[0] and columns[0] == sorted(columns[0]) and sum(far) >= max(len(row) / 2, 3)


def count_station_lines(lines: list[str], body: list[int]) -> int:
    """How many first lines of printed data have neither the fields nor the places of the rest."""
    rest = [lines[at] for at in body[_MOST_STATION_LINES:][: 4 * _BODY]]
    widths = {len(words_of(line)) for line in rest}
    if len(rest) < _FEWEST_ROWS or len(widths) > 1:
        return 0
    width = widths.pop()
    first = [lines[at] for at in body[: _MOST_STATION_LINES + 1]]
    count = next(n for n, line in enumerate(first) if len(words_of(line)) == width)
    if not count:
        return 0
    above = [words_of(line.lstrip("#% ")) for line in lines[: body[0]] if line][-2:]
    if any(_is_wordy(words) and len(words) > max(width / 2, 1) for words in above):
        return 0  # Under a header, it is a row.
    values = median(map(_count_values, rest))
    inked = {at for line in rest for at, letter in enumerate(line) if letter != " "}
    is_aligned = sum(at - 1 not in inked for at in inked) >= width
    for line in first[:count]:
        words = list(WORD.finditer(line))
        astray = sum(not inked.issuperset(range(*word.span())) for word in words)
        if _count_values(line) == values or (is_aligned and astray < len(words) / 2):
            return 0
    return count


def _count_values(line: str) -> int:
    return sum(kind_of(word) in VALUES for word in words_of(line))
