"""CSV files. Cells are read as text first, since a parser's own guess loses leading zeros."""

import csv as python_csv
import re
from itertools import islice

import pandas as pd
import pyarrow as pa
from pyarrow import csv

from dotstack._io.read import aligned, layout
from dotstack._io.read.columns import tidy
from dotstack._io.read.layout import Row
from dotstack._io.read.numerals import EITHER_WAY, is_number
from dotstack._io.read.progress import watched
from dotstack._io.read.reading import LONGEST_ROW, Reading, check_width, quoted
from dotstack._io.read.source import Bytes
from stacking.errors import DataError

_NAMES = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", " ": "spaces"}
_OPEN_QUOTE = "a quotation mark is opened and never closed"
_TOO_LONG = f"a row is longer than the limit of {LONGEST_ROW >> 20} MB"
_RAGGED = re.compile(r"Expected (\d+) columns, got (\d+): (.*)")
_LINE = re.compile(rb"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_FRACTION = re.compile(r"-?(0|[1-9]\d*)\.\d+([eE][-+]?\d+)?")
_TAIL = 1 << 16


def read_delimited(content: Bytes, suffix: str, reading: Reading) -> pd.DataFrame:
    """Read UTF-8 text: find its separator, header and closing notes, and parse the rest."""
    lines = _first_lines(content, layout.SAMPLED_ROWS + (reading.header or 0))
    if not any(line.strip() for line in lines):
        raise DataError("it is empty")
    if re.match(r"(?i)\s*<(!doctype|html|\?xml)", "".join(lines[:5])):
        raise DataError("it is a web page or XML, not a table")
    declared = re.fullmatch(r'"?sep=(.)"?\s*', lines[0])
    mark = reading.separator or (declared[1] if declared else _separator(lines, suffix))
    reading.facts |= {"Format": "text", "Separator": _NAMES.get(mark or "", mark or "none")}
    if mark == " ":
        content, mark = aligned.with_tabs(str(content, "utf-8"), reading.header).encode(), "\t"
        lines = _first_lines(content, len(lines))
    mark = mark or "\x1f"
    rows, ends = _split(lines, mark)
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
        table = _parse(content, (start, end), mark, len(top.names), plain)
    except pa.ArrowInvalid as error:
        raise DataError(_explain(str(error), content, start)) from error
    return tidy(top.names, table.columns, reading, "." if plain else None)


def _first_lines(content: Bytes, count: int) -> list[str]:
    found = [match[0] for match in islice(_LINE.finditer(content, 0, 2 * LONGEST_ROW), count)]
    if any(len(line) > LONGEST_ROW for line in found):
        raise DataError(_TOO_LONG)
    cut_short = sum(map(len, found)) == 2 * LONGEST_ROW
    return [line.decode() for line in found[: len(found) - cut_short]]


def _split(lines: list[str], mark: str) -> tuple[list[Row], list[int]]:
    """Rows, and how many lines lie before each row and after the last."""
    python_csv.field_size_limit(max(python_csv.field_size_limit(), 2 * LONGEST_ROW))
    reader = python_csv.reader(lines, delimiter=mark, skipinitialspace=True)
    rows, ends = [], [0]
    for row in reader:
        check_width(len(row))
        rows.append([cell.strip() for cell in row])
        ends.append(reader.line_num)
    return rows, ends


def _separator(lines: list[str], suffix: str) -> str | None:
    """The mark that splits most rows alike. None for a single column."""
    shares = {}
    for mark in "\t;,|":
        if any(mark in line for line in lines):
            rows = [row for row in _split(lines, mark)[0] if any(row)]
            if rows and len(names := rows[layout.find_header(rows)]) > 1:
                alike = sum(len(row) == len(names) for row in rows) / len(rows)
                if alike >= 0.3 or names is rows[0]:
                    shares[mark] = alike
    best = max(shares, key=shares.__getitem__, default=None)
    if (best is None or shares[best] < 0.3) and aligned.is_aligned(lines, suffix):
        return " "
    return best


def _end_of_data(content: Bytes, start: int, mark: str, width: int, reading: Reading) -> int:
    begin = max(start, len(content) - _TAIL)
    lines = _LINE.findall(content[begin:])[begin > start :][-50:]
    # A line with an odd number of quotation marks may be part of a cell.
    broken = [at for at, line in enumerate(lines) if line.count(b'"') % 2]
    lines = lines[broken[-1] + 1 :] if broken else lines
    rows = [_split([line.decode()], mark)[0][0] for line in lines]
    notes = layout.count_notes(rows, width, reading)
    return len(content) - sum(map(len, lines[len(lines) - notes :]))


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
    content: Bytes, span: tuple[int, int], mark: str, width: int, plain: list[int]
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

    try:
        table = attempt(plain)
    except pa.ArrowInvalid:
        blocks.use_threads = False
        parse.invalid_row_handler = lambda row: "error" if row.text.strip(f"{mark} \t") else "skip"
        table = attempt([])
    if has_quotes and table.num_rows:
        # An open quote in the last column swallows all later rows, and the parser does not object.
        last = str(table.columns[-1][-1].as_py())
        tail = bytes(content[max(span[0], span[1] - LONGEST_ROW) : span[1]])
        opened = tail.endswith(f'{mark}"{last}'.encode()) or re.search(r"[\r\n]", last)
        if opened and not tail.rstrip().endswith(b'"'):
            raise DataError(_OPEN_QUOTE)
    return table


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
        return f"{_OPEN_QUOTE}, or {_TOO_LONG}"
    return message
