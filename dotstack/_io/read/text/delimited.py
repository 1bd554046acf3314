"""CSV files. Cells are read as text first, since a parser's own guess loses leading zeros."""

import re

import pandas as pd
import pyarrow as pa
from pyarrow import csv

from dotstack._io.read.grid import layout
from dotstack._io.read.grid.rows import Row
from dotstack._io.read.reading import LONGEST_ROW, Reading, option, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.source import Bytes
from dotstack._io.read.text import aligned, short_rows
from dotstack._io.read.text.eurostat import unpacked
from dotstack._io.read.text.printed import read_printed
from dotstack._io.read.text.progress import watched
from dotstack._io.read.text.text_lines import (
    LINE,
    TOO_LONG,
    are_spaced_numbers,
    count_comments,
    find_separator,
    first_lines,
    is_incidental,
    split,
    top_rows,
    under_preamble,
    under_titles,
)
from dotstack._io.read.types.columns import tidy
from dotstack._io.read.types.numerals import EITHER_WAY, is_number
from stacking.errors import DataError

_NAMES = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", " ": "spaces"}
_OPEN_QUOTE = "a quotation mark is opened and never closed"
_RAGGED = re.compile(r"Expected (\d+) columns, got (\d+): (.*)")
_FRACTION = re.compile(r"-?(0|[1-9]\d*)\.\d+([eE][-+]?\d+)?")
_TAIL = 1 << 16


def read_delimited(content: Bytes, suffix: str, reading: Reading) -> pd.DataFrame:
    """Read UTF-8 text: find its separator, header and closing notes, and parse the rest."""
    comments = count_comments(content) if reading.follows(Rule.COMMENTS) else 0
    lines = first_lines(content, comments + layout.SAMPLED_ROWS + (reading.header or 0))
    if not any(line.strip() for line in lines):
        raise DataError("it is empty")
    if re.match(r"(?i)\s*<(!doctype|html|\?xml)", "".join(lines[:5])):
        raise DataError("it is a web page or XML, not a table")
    comments = comments if any(line.strip() for line in lines[comments:]) else 0
    declared = re.fullmatch(r'"?sep=(.)"?\s*', lines[0])
    mark = (
        reading.separator or (declared and declared[1]) or find_separator(lines[comments:], suffix)
    )
    newer = reading.follows(Rule.PRINTED_TABLES)
    if mark is None and reading.follows(Rule.HEADER_BY_TYPES):
        mark = _less_plain_separator(lines[comments:], reading)
    elif newer and mark and not (reading.separator or declared):
        mark = " " if is_incidental(lines[comments:], mark) else mark
    reading.facts |= {"Format": "text", "Separator": _NAMES.get(mark or "", mark or "none")}
    if mark == " ":
        text = str(content, "utf-8")
        if newer and (frame := read_printed(text, reading)) is not None:
            return frame
        content, mark = aligned.with_tabs(text, reading.header).encode(), "\t"
        lines, comments = first_lines(content, len(lines)), 0
    mark = mark or "\x1f"
    rows, ends = top_rows(lines, comments, mark, reading)
    if declared:
        rows[0] = []
    top = layout.find_top(rows, reading)
    start = len("".join(lines[: ends[top.start]]).encode())
    if any(f'{mark} "' in line for line in lines):
        # Arrow sees a quotation mark only at the very start of a cell.
        spaced = rb'("[^"]*")|(?<=' + re.escape(mark.encode()) + rb') +(?=")'
        content, start = re.sub(spaced, rb"\1", content[start:]), 0
    end = _end_of_data(content, start, mark, len(top.names), reading)
    plain = _fractions(rows[top.start :], len(top.names)) if reading.decimal != "," else []
    try:
        may_fill = reading.follows(Rule.SHORT_ROWS)
        table = _parse(
            content, (start, end), mark, len(top.names), plain, reading, may_fill=may_fill
        )
    except pa.ArrowInvalid as error:
        raise DataError(_explain(str(error), content, start)) from error
    names, columns = top.names, table.columns
    if reading.follows(Rule.PACKED_COLUMNS):
        names, columns = unpacked(names, columns, reading)
    return tidy(names, columns, reading, "." if plain else None)


def _less_plain_separator(lines: list[str], reading: Reading) -> str | None:
    """For a file that at first sight has one column."""
    if mark := under_titles(lines) or (reading.follows(Rule.PREAMBLE) and under_preamble(lines)):
        return mark
    if reading.follows(Rule.SPACED_NUMBERS) and are_spaced_numbers(lines):
        reading.note(
            Rule.SPACED_NUMBERS,
            "The numbers on each line are read as columns, though only spaces part them. "
            f"To keep them as one, give {option('separator', 'comma')}.",
        )
        return " "
    return None


def _end_of_data(content: Bytes, start: int, mark: str, width: int, reading: Reading) -> int:
    begin = max(start, len(content) - _TAIL)
    lines = LINE.findall(content[begin:])[begin > start :][-layout.last_rows(reading) :]
    if reading.follows(Rule.TOUCHING_NOTES):
        lines = _whole_rows(lines, mark)
    # A line with an odd number of quotation marks may be part of a cell.
    broken = [at for at, line in enumerate(lines) if line.count(b'"') % 2]
    lines = lines[broken[-1] + 1 :] if broken else lines
    rows = [split([line.decode()], mark)[0][0] for line in lines]
    notes = layout.count_notes(rows, width, reading)
    return len(content) - sum(map(len, lines[len(lines) - notes :]))


def _whole_rows(lines: list[bytes], mark: str) -> list[bytes]:
    """The last lines of a file, with those that share a quoted cell as one."""
    rows: list[bytes] = []
    for line in reversed(lines):
        if rows and rows[-1].count(b'"') % 2:
            rows[-1] = line + rows[-1]
        else:
            rows.append(line)
    # Inches are also written with a quotation mark, and then the lines were rows after all.
    whole = (len(split(first_lines(row, len(lines)), mark)[0]) == 1 for row in rows)
    return rows[::-1] if all(whole) else lines


def _fractions(rows: list[Row], width: int) -> list[int]:
    """Columns that are plainly no codes, which the parser may then convert itself."""
    full = [row for row in rows if len(row) == width]
    return [
        at
        for at, cells in enumerate(zip(*full, strict=True))
        if any(_FRACTION.fullmatch(cell) and not re.match(EITHER_WAY, cell) for cell in cells)
        and all(not cell or (is_number(cell) and not re.match(r"0\d", cell)) for cell in cells)
    ]


def _parse(
    content: Bytes,
    span: tuple[int, int],
    mark: str,
    width: int,
    plain: list[int],
    reading: Reading,
    *,
    may_fill: bool,
) -> pa.Table:
    """Parse a span of bytes. The `plain` columns are tried as floats, and the rest stay text."""
    names = [str(at) for at in range(width)]
    data = pa.py_buffer(content)[span[0] : span[1]]
    if not data.size:
        return pa.table({name: pa.array([], pa.string()) for name in names})
    has_quotes = content.find(b'"', *span) >= 0
    # In a file of one column, a blank line is a row with a missing value.
    parse = csv.ParseOptions(
        delimiter=mark, newlines_in_values=has_quotes, ignore_empty_lines=width > 1
    )
    blocks = csv.ReadOptions(block_size=LONGEST_ROW, column_names=names)

    def attempt(numeric: list[int]) -> pa.Table:
        kinds = dict.fromkeys(names, pa.string()) | {names[at]: pa.float64() for at in numeric}
        convert = csv.ConvertOptions(column_types=kinds, null_values=["", "NA"], check_utf8=False)
        with watched(data) as stream:
            return csv.read_csv(stream, blocks, parse, convert)

    comments: list[str] = []
    short: list[csv.InvalidRow] = []

    def misfit(row: csv.InvalidRow) -> str:
        if row.text.lstrip().startswith(("# ", "##")) and '"' not in row.text:
            comments.append(row.text)
            return "skip"
        if not row.text.strip(f"{mark} \t#"):
            return "skip"
        if may_fill and 1 < row.actual_columns < width and len(short) < short_rows.MOST:
            short.append(row)
            return "skip"
        return "error"

    try:
        table = attempt(plain)
    except pa.ArrowInvalid:
        blocks.use_threads = False
        parse.invalid_row_handler = misfit
        try:
            table = attempt([])
        except pa.ArrowInvalid as error:
            raise _too_short(short[0]) if short else error from None
    if short:
        texts = [row.text for row in short]
        if not (whole := short_rows.mended(data.to_pybytes(), mark, texts, table, reading)):
            raise _too_short(short[0])
        return _parse(whole, (0, len(whole)), mark, width, plain, reading, may_fill=False)
    if comments:
        reading.note(
            Rule.COMMENTS,
            f"Skipped {len(comments):,} comment(s) among the data: {quoted(comments[0])}.",
        )
    if has_quotes and table.num_rows:
        # An open quote in the last column swallows all later rows, and the parser does not object.
        last = str(table.columns[-1][-1].as_py())
        tail = bytes(content[max(span[0], span[1] - LONGEST_ROW) : span[1]])
        opened = tail.endswith(f'{mark}"{last}'.encode()) or re.search(r"[\r\n]", last)
        if opened and not tail.rstrip().endswith(b'"'):
            raise DataError(_OPEN_QUOTE)
    return table


def _too_short(row: csv.InvalidRow) -> pa.ArrowInvalid:
    """The error that the parser would have raised."""
    counts = f"Expected {row.expected_columns} columns, got {row.actual_columns}"
    return pa.ArrowInvalid(f"{counts}: {row.text}")


def _explain(message: str, content: Bytes, start: int) -> str:
    if ragged := _RAGGED.search(message):
        expected, found, row = ragged.groups()
        text = row.removesuffix(" ...").rstrip("\ufffd").encode()
        at = content.find(b"\n" + text, max(start - 1, 0))
        line = content[: at + 1].count(b"\n") + 1
        which = f"line {line:,}" if at >= 0 else "a row"
        return (
            f"the header has {expected} fields, but {which} has {found}: {quoted(row)}. If the "
            "file is not truncated, check its quotes, or give separator= (--separator) or "
            "header= (--header)"
        )
    if "straddl" in message or "cannot infer number of columns" in message:
        return f"{_OPEN_QUOTE}, or {TOO_LONG}"
    return message
