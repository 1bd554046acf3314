"""What the types of a table's columns say of its top: which rows are names, units or data."""

import re
import unicodedata
from collections import Counter
from itertools import groupby, takewhile
from statistics import median

from dotstack._io.read.grid.codes import begins_with_code
from dotstack._io.read.grid.rows import (
    VALUES,
    YEAR,
    Kind,
    Row,
    are_years,
    filled,
    kind_of,
    value_columns,
)
from dotstack._io.read.reading import Reading

_BODY = 30
_MOST_HEADER_ROWS = 5
_LONGEST_UNIT = 24
_UNIT = re.compile(
    r"""(?ix)
      [(\[] .{1,40} [)\]] | .{0,12} [%‰$€£¥°℃²³] .{0,12}
    | ([^\W\d]{1,6}|1) / [^\W\d]{1,6} [23]? | [^\W\d]{1,6} (\ [^\W\d]{1,3}-[123])+
    | [kcmµn]?m[23]? | [kmµ]?g | m?l | m?s | [kmg]?wh? | [hk]?pa | mb | pp[mbt] | [acfhktv]
    | ft | n?mi | mph | kts? | yr | hr | min | sec | deg\w* | utc | usd | eur | gbp
    | (second|minute|hour|day|year|met(er|re)|tonne|thousand|million|person|dollar|unit)s?
    | per\ ?cent | number | anzahl | 人 | 千人 | 円 | 世帯
    """
)
# The US Geological Survey gives each column's width and type under its name.
_FORMAT = re.compile(r"\d+[sdn]")


def is_unit(cell: str) -> bool:
    return bool(_UNIT.fullmatch(cell)) and kind_of(cell) is Kind.WORD


def may_be_units(row: Row) -> bool:
    """A name with nothing but one mark after it is a row whose values are withheld."""
    said = {cell for cell in row[1:] if kind_of(cell) is not Kind.GAP}
    return kind_of(row[0]) is Kind.GAP or len(said) > 1 or any(map(is_unit, said))


def keep_units(names: Row, rows: list[Row], reading: Reading) -> None:
    """`rows` lie between the names and the data. Of many, only one called Unit holds units."""
    called = [row for row in rows if row[0].lower() in ("unit", "units")]
    units = called[0] if called else rows[0] if len(rows) < 3 else []
    for name, unit in zip(names, units, strict=False):
        unit = unit[1:-1].strip() if unit[:1] + unit[-1:] in ("()", "[]") else unit
        is_label = unit.lower() in ("unit", "units") or _FORMAT.fullmatch(unit)
        if name and len(unit) <= _LONGEST_UNIT and kind_of(unit) is not Kind.GAP and not is_label:
            reading.units.setdefault(unicodedata.normalize("NFC", " ".join(name.split())), unit)


def past_titles(rows: list[Row], at: int, width: int) -> int:
    """The header's row, or the first of the data, if the row `at` is too empty to be either."""
    full = [n for n in range(at, len(rows)) if len(rows[n]) == width and filled(rows[n]) > 1]
    full = [n for n in full[:_BODY] if any(kind_of(cell) in VALUES for cell in rows[n])]
    if not full or (full[0] == at and filled(rows[at]) > width / 2):
        return at
    usual = median(filled(rows[n]) for n in full)
    if filled(rows[at]) >= usual or (filled(rows[at]) >= usual - 1 and not rows[at][0]):
        return at
    typed = value_columns([rows[n] for n in full], 0.7)
    start = next((n for n in full if filled(rows[n]) > usual / 2 + 0.5), full[0])
    best = max(range(at, max(start, at + 1)), key=lambda n: filled(rows[n]))
    if best != at and _names_values(rows[best], typed) and not _has_units(rows[best], typed):
        return best
    first = min(next(c for c, cell in enumerate(rows[n]) if cell) for n in full)
    is_title = any(rows[at][: first + 1]) and filled(rows[at]) <= usual / 2 and usual > 2
    return start if is_title and filled(rows[best]) <= usual / 2 else at


def over_data(rows: list[Row], at: int, width: int) -> int | None:
    """The row of names next to a row `at` that looks like data, if there is one after all.

    It may be too sparse to have been found, or be a row of dates over columns of numbers.
    """
    body = [row for row in rows[at + 1 : at + _BODY] if len(row) == width and filled(row) > 1]
    typed = value_columns(body, 0.6)

    def count(n: int, like_data: bool) -> int:
        kinds = {c: kind_of(rows[n][c]) for c in typed} if len(rows[n]) == width else {}
        return sum((k is typed[c]) == like_data for c, k in kinds.items() if k is not Kind.GAP)

    near = range(at, min(at + _MOST_HEADER_ROWS, len(rows)))
    start = next((n for n in near if count(n, True)), 0)
    if not start or count(start - 1, False) < max(len(typed) / 2, 2):
        return None
    under_names = start > 1 and _has_units(rows[start - 1], typed) and count(start - 2, False)
    return start - 2 if under_names else start - 1


def headed_width(rows: list[Row]) -> int:
    """The width of the largest block of rows that has names over numbers, or else 0.

    A small table may have fewer rows than its titles and notes, which are then narrower.
    """
    blocks = [list(block) for _, block in groupby(filter(any, rows), len)]
    headed = [
        block
        for block in blocks
        if len(block) > 2 and len(block[0]) > 2 and filled(block[0]) > 1
        if all(YEAR.match(cell) for cell in block[0] if kind_of(cell) is Kind.NUMBER)
        if Kind.NUMBER in map(kind_of, block[-1][1:])
    ]
    return len(max(headed, key=lambda block: len(block) * len(block[0]))[0]) if headed else 0


def _names_values(row: Row, typed: dict[int, Kind]) -> bool:
    return sum(n < len(row) and kind_of(row[n]) is Kind.WORD for n in typed) > 0.7 * len(typed)


def _has_units(row: Row, typed: dict[int, Kind]) -> bool:
    return sum(n < len(row) and is_unit(row[n]) for n in typed) > len(typed) / 2


def is_data(row: Row, below: list[Row]) -> bool:
    """Whether a first row is like the rows below it, and unlike a row of names."""
    body = [other for other in below[: 4 * _BODY] if len(other) == len(row)]
    typed = value_columns(body[:_BODY], 0.9)
    if not body or row in body or any(kind_of(row[n]) not in (typed[n], Kind.GAP) for n in typed):
        return False
    words = [n for n, cell in enumerate(row) if n not in typed and kind_of(cell) is Kind.WORD]
    repeated = sum(any(other[n] == row[n] for other in body) for n in words)
    values = {n: row[n] for n in typed if kind_of(row[n]) in VALUES}
    if not values:
        return not typed and repeated > max(len(row) / 2, 2)
    if repeated or any(typed[n] is Kind.MOMENT for n in values):
        return True
    numbers = list(values.values())
    if are_years([cell for cell in numbers if YEAR.match(cell)]) and YEAR.match(numbers[-1]):
        # Unless the columns hold years too, these name them.
        return all(YEAR.match(body[0][n]) for n in values if YEAR.match(row[n])) and len(row) > 2
    return not _count_up(numbers, body[0], list(values))


def holds_code(row: Row, below: list[Row]) -> bool:
    """Whether a first row that `is_data` leaves in doubt has a code like those below it."""
    body = [other for other in below[: 4 * _BODY] if len(other) == len(row)]
    if row in body or not begins_with_code(row, body):
        return False
    typed = value_columns(body[:_BODY], 0.9)
    years = are_years([row[n] for n in typed])
    return not years and all(kind_of(row[n]) in (typed[n], Kind.GAP) for n in typed)


def _count_up(numbers: Row, following: Row, columns: list[int]) -> bool:
    """Ages, hours and percentiles name columns in rising order, and pandas numbers from 0."""
    if len(numbers) == 1:
        return numbers[0] == "0" or _shape(numbers[0]) != _shape(following[columns[0]])
    digits = [re.sub(r"[^\d.]", "", cell) for cell in numbers]
    keys = [float(each) for each in digits if re.fullmatch(r"\d+(\.\d+)?", each)]
    return len(keys) == len(numbers) and keys == sorted(set(keys))


def _shape(number: str) -> str:
    return re.sub(r"[\d,]+", "0", number.lstrip("+-"))


def whole_header(rows: list[Row], at: int, names: Row) -> tuple[int, int, list[int], Row]:
    """The first and last rows of the header found at `at`, any rows of units, and the names."""
    rows = [*rows[:at], names, *rows[at + 1 :]]
    below, units = _rows_below(rows, at, len(names))
    if details := _details(rows, at):
        below, units = [], details
    last = max([at, *below])
    data = [row for row in rows[max([last, *units]) + 1 :] if len(row) == len(names)][:_BODY]
    fullest = max(data, key=filled, default=[])
    above = _rows_above(rows, at, joined(rows[at : last + 1]), fullest) if any(fullest) else []
    first = min([at, *above])
    return first, last, units, joined(rows[first : last + 1])


def _details(rows: list[Row], at: int) -> list[int]:
    """Time series come with rows such as `Unit` and `Release date` between names and periods."""
    near = [n for n in range(at + 1, min(at + _BODY, len(rows))) if any(rows[n])]
    details = list(takewhile(lambda n: rows[n][0][:1].isalpha(), near))
    periods = [rows[n][0] for n in near[len(details) :]][:_MOST_HEADER_ROWS]
    numeric = sum(Kind.NUMBER in map(kind_of, rows[n][1:]) for n in details)
    if len(periods) < 3 or not all(map(YEAR.match, periods)) or len(details) < 3 + 3 * numeric:
        return []
    if not value_columns([rows[n][1:2] or [""] for n in near[len(details) :]], 0.7):
        return []
    return details


def _rows_below(rows: list[Row], at: int, width: int) -> tuple[list[int], list[int]]:
    """The rows under the header `at` that carry on its names, and those of units after them."""
    near = range(at + 1, min(at + _MOST_HEADER_ROWS, len(rows)))
    wordy: list[int] = []
    for n in near:
        if wordy and len(rows[n]) == width and not any(rows[n]):
            continue  # A level of the names that no column uses.
        values = [cell for cell in rows[n] if kind_of(cell) in VALUES and not is_unit(cell)]
        years = len(values) > 1 and all(map(YEAR.fullmatch, values))
        years = years and not _is_whole(rows[at], rows[n]) and not YEAR.match(rows[n][0])
        if len(rows[n]) != width or not any(rows[n][1:]) or (values and not years):
            break
        wordy.append(n)
    if at + 1 < len(rows) and len(rows[at + 1]) > 1 and all(map(_FORMAT.fullmatch, rows[at + 1])):
        return [], [at + 1]
    body = [row for row in rows[max([at, *wordy]) + 1 :] if len(row) == width][:_BODY]
    typed = value_columns(body, 0.9)
    seen = {row[n] for row in body for n in typed}
    more: list[int] = []
    names = rows[at]
    for n in wordy:
        row = rows[n]
        said = [row[c] for c in typed if kind_of(row[c]) is not Kind.GAP and row[c] not in seen]
        labels = [cell for c, cell in enumerate(row) if cell and c not in typed]
        if not said:
            break
        units = sum(map(is_unit, said)) > len(said) / 2 and all(map(is_unit, labels[1:]))
        if _is_whole(names, row):
            is_data = len(said) == 1 and bool(labels) and not is_unit(labels[0])
            # Census tables describe each column in a second row.
            describes = len(set(said)) == len(typed) and sum(map(len, said)) > 30
            found = (units and not is_data) or (len(set(said)) > 1 and (describes or not labels))
            if len(said) >= len(typed) - (0 in typed):
                # The Japan Meteorological Agency names the stations, then what they all measure.
                if not (names[0] or units) and _labels_periods(row[0], body):
                    return [*more, n], []
                found |= not row[0] and not labels and all(other[0] for other in body)
            # Loggers write another row under the units, such as Avg, Max, Avg.
            further = [m for m in wordy if m == n + 1 and _names_values(rows[m], typed)]
            return more, [n, *further] if found else []
        if labels and not may_be_units(row):
            break
        more.append(n)
        names = joined([names, row])
    return more, []


def _labels_periods(cell: str, body: list[Row]) -> bool:
    return cell.isalpha() and all(row[0][:1].isdigit() for row in body)


def _rows_above(rows: list[Row], at: int, names: Row, data: Row) -> list[int]:
    """The rows over the header `at` that it needs, for every column to have a name of its own."""
    above: list[int] = []
    for n in range(at - 1, max(at - _MOST_HEADER_ROWS, -1), -1):
        row = rows[n]
        if _is_whole(names, data) or len(row) != len(names):
            break
        first = next(c for c, cell in enumerate(data) if cell)
        if not any(row[first + 1 :]):
            break
        longer = joined([row, names])
        if len(set(longer) - {""}) <= len(set(names) - {""}):
            break
        above.insert(0, n)
        names = longer
    return above


def _is_whole(names: Row, below: Row) -> bool:
    """Whether each filled column has a name of its own. The first may go without."""
    used = [name for name, cell in zip(names, below, strict=False) if name or cell]
    return all(used[1:]) and max(Counter(used).values(), default=1) == 1


def joined(rows: list[Row]) -> Row:
    """One name for each column. A name over a group of columns is written only in the first."""
    names, current = [], [""] * len(rows)
    for cells in zip(*rows, strict=False):
        lowest = max((level for level, cell in enumerate(cells) if cell), default=-1)
        highest = next((level for level, cell in enumerate(cells) if cell), 0)
        current[highest:] = cells[highest:]
        names.append(" ".join(dict.fromkeys(filter(None, current[: lowest + 1]))))
        if not cells[-1]:
            current = [""] * len(rows)
    return names + rows[0][len(names) :]
