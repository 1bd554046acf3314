"""What the first lines of a text file show: its comments, its separator and its first rows."""

import csv
import re
from itertools import islice
from statistics import median

from dotstack._io.read.grid import headers, layout
from dotstack._io.read.grid.printed_names import words_of
from dotstack._io.read.grid.rows import Row, value_columns
from dotstack._io.read.reading import LONGEST_ROW, Reading, check_width
from dotstack._io.read.source import Bytes
from dotstack._io.read.text import aligned
from dotstack._io.read.types.cells import is_gap, is_value
from dotstack._io.read.types.numerals import is_number
from stacking.errors import DataError

TOO_LONG = f"a row is longer than the limit of {LONGEST_ROW >> 20} MB"
LINE = re.compile(rb"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_COMMENTS = re.compile(rb"(?:(?:#[^\r\n]*+|[ \t]*+)(?:\r\n?|\n))++")
_GROUPED = re.compile(r"[-+\u2212]?\d{1,3}(\s\d{3})+([.,]\d+)?")
_ONE_NAME = re.compile(r'(?i)^"[^"]*"$|\b(point|location|position|coord\w*|number)$')
_SPACED_NUMBERS = re.compile(r"(?<!\S)[-+.,\d]++  ++[-+]?\.?\d")


def first_lines(content: Bytes, count: int) -> list[str]:
    found = [match[0] for match in islice(LINE.finditer(content, 0, 2 * LONGEST_ROW), count)]
    if any(len(line) > LONGEST_ROW for line in found):
        raise DataError(TOO_LONG)
    cut_short = sum(map(len, found)) == 2 * LONGEST_ROW
    return [line.decode() for line in found[: len(found) - cut_short]]


def split(lines: list[str], mark: str) -> tuple[list[Row], list[int]]:
    """Rows, and how many lines lie before each row and after the last."""
    csv.field_size_limit(max(csv.field_size_limit(), 2 * LONGEST_ROW))
    reader = csv.reader(lines, delimiter=mark, skipinitialspace=True)
    rows, ends = [], [0]
    for row in reader:
        check_width(len(row))
        rows.append([cell.strip() for cell in row])
        ends.append(reader.line_num)
    return rows, ends


def find_separator(lines: list[str], suffix: str) -> str | None:
    """The mark that splits most rows alike. None for a single column."""
    shares = {}
    for mark in "\t;,|":
        if any(mark in line for line in lines):
            rows = [row for row in split(lines, mark)[0] if any(row)]
            if rows and len(names := rows[layout.find_header(rows)]) > 1:
                alike = sum(len(row) == len(names) for row in rows) / len(rows)
                if alike >= 0.3 or names is rows[0]:
                    shares[mark] = alike
    best = max(shares, key=shares.__getitem__, default=None)
    if (best is None or shares[best] < 0.3) and aligned.is_aligned(lines, suffix):
        return " "
    return best


def count_comments(content: Bytes) -> int:
    """How many lines the comments at the top take. One alone may be a header, and counts as 0."""
    found = _COMMENTS.match(content, 0, LONGEST_ROW)
    lines = LINE.findall(found[0]) if found else []
    # Colours and ranks, such as #ff0000 and #1, begin every row of some tables.
    is_data = found and len(content) - found.end() < 2
    return len(lines) if sum(bool(line.strip()) for line in lines) > 1 and not is_data else 0


def top_rows(
    lines: list[str], comments: int, mark: str, reading: Reading
) -> tuple[list[Row], list[int]]:
    """As `split`, but a comment is one cell whatever it holds, unless it is the header."""
    rows, ends = split(lines[comments:], mark)
    above = [[f"# {line.strip('# ').strip()}"] if line.strip() else [] for line in lines[:comments]]
    data = [row for row in rows if any(row)]
    worded = [at for at in range(comments) if lines[at].strip("# \t\r\n")]
    if worded and data:
        at = reading.header - 1 if reading.header else worded[-1]
        names = split([lines[at].lstrip("# ")], mark)[0][0] if at in worded else []
        fits = len(names) == len(data[0]) > 1 and reading.header is None
        if names and (reading.header or (fits and layout.is_unnamed(data[0], data[1:]))):
            above[at:] = [names] + [[] for _ in above[at + 1 :]]
    return above + rows, [*range(comments), *(comments + end for end in ends)]


def under_titles(lines: list[str]) -> str | None:
    """The separator of a small table that has more titles and notes than rows."""
    widths = {mark: headers.headed_width(split(lines, mark)[0]) for mark in "\t;,"}
    return max(widths, key=widths.__getitem__) if any(widths.values()) else None


def under_preamble(lines: list[str]) -> str | None:
    """The separator of regular rows that no line above them matches in its count of fields."""
    for mark in "\t;,|":
        if not any(mark in line for line in lines):
            continue
        rows = [row for row in split(lines, mark)[0] if any(row)]
        width = layout.usual_width(rows)
        regular = [at for at, row in enumerate(rows) if len(row) == width]
        if width < 2 or len(regular) < max(len(rows) / 2, 2) or regular[0] < 2:
            continue
        names, body = rows[regular[0] - 1], [rows[at] for at in regular]
        # A separator closes the header alone, or every row but the header.
        if names[width:] == [""] or (len(names) == width - 1 > 1 and not any(r[-1] for r in body)):
            return mark
        # Addresses and grouped thousands hold commas too, but they are one column.
        is_prose = sum(f"{mark} " in line for line in lines) > len(regular) / 2
        is_grouped = all(is_value(mark.join(row)) for row in body)
        if width > 2 and not (is_prose or is_grouped) and len(value_columns(body, 0.9)) > 1:
            return mark
    return None


def are_spaced_numbers(lines: list[str]) -> bool:
    """Whether each line is several numbers, and not one grouped number, a code or a place."""
    lines = [line.strip() for line in lines if line.strip() and not line.startswith("#")]
    rows = list(map(str.split, lines))
    if len(rows) < 2 or len(rows[0]) < 2 or any(len(row) != len(rows[0]) for row in rows):
        return False
    has_names = not all(map(is_number, rows[0]))
    if has_names and (_ONE_NAME.search(lines[0]) or any('"' in line for line in lines[1:])):
        return False
    cells = [cell for row in rows[has_names:] for cell in row if not is_gap(cell)]
    is_grouped = all(map(_GROUPED.fullmatch, lines[has_names:]))
    is_code = any(re.fullmatch(r"(0|\+)\d+", cell) for cell in cells) and "." not in "".join(cells)
    return bool(cells) and all(map(is_number, cells)) and not (is_grouped or is_code)


def is_incidental(lines: list[str], mark: str) -> bool:
    """Whether a mark is only incidental, in a table whose columns are set apart by spaces."""
    lines = [line for line in lines if line.strip()]
    rows = [row for row in split(lines, mark)[0] if any(row)]
    words = [len(words_of(line)) for line in lines]
    if mark == "\t" and len(set(words)) == 1 and len(set(map(len, rows))) > 1:
        return True
    if sum(any(map(_SPACED_NUMBERS.search, row)) for row in rows) < max(0.8 * (len(rows) - 1), 1):
        return False
    names = rows[layout.find_header(rows)]
    if len(names) != layout.usual_width(rows) or any(map(_SPACED_NUMBERS.search, names)):
        return mark == "\t" or median(words) + 1 >= len(names)
    return mark == "\t" and words[0] == words[-1] > len(names)
