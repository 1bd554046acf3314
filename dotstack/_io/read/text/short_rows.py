"""Rows that stop early because their last cells are empty."""

import re
from itertools import pairwise

import pyarrow as pa
import pyarrow.compute as pc

from dotstack._io.read.grid.rows import Kind, Row, kind_of, value_columns
from dotstack._io.read.reading import Reading, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.text.text_lines import split

MOST = 1_000_000
_SAMPLE = 200
# The shares of whole rows in which a column must be empty: the last, and any other that is omitted.
_OFTEN, _SOMETIMES = 0.1, 0.02


def mended(
    data: bytes, mark: str, short: list[str], whole: pa.Table, reading: Reading
) -> bytes | None:
    """`data` with its `short` rows filled out. None if they may have lost more than empty cells."""
    rows = [split([text], mark)[0][0] for text in short]
    is_cut_off = data.endswith(short[-1].encode())
    if is_cut_off or not whole.num_rows or not _only_omit_gaps(rows, whole):
        return None
    ends = _ends(data, short)
    if len(ends) < len(short):
        return None
    reading.note(
        Rule.SHORT_ROWS,
        f"{len(rows):,} row(s) have fewer than {whole.num_columns} fields, and their last cells "
        f"are taken to be empty: {quoted(short[0])}.",
    )
    parts = [
        data[start:end] + mark.encode() * (whole.num_columns - len(row))
        for (start, end), row in zip(pairwise([0, *ends]), rows, strict=True)
    ]
    return b"".join([*parts, data[ends[-1] :]])


def _only_omit_gaps(rows: list[Row], whole: pa.Table) -> bool:
    omitted = whole.columns[min(map(len, rows)) :]
    empty = [pc.mean(pc.equal(pc.ascii_trim_whitespace(each), "")).as_py() for each in omitted]
    if not empty or empty[-1] < _OFTEN or min(empty) < _SOMETIMES:
        return False
    # A field lost from the middle moves the later ones into columns of another type.
    columns = [[cell.strip() for cell in each[:_SAMPLE].to_pylist()] for each in whole.columns]
    typed = value_columns([list(row) for row in zip(*columns, strict=True)], 1)
    return all(
        kind_of(row[n]) in (kind, Kind.GAP)
        for row in rows[:_SAMPLE]
        for n, kind in typed.items()
        if n < len(row)
    )


def _ends(data: bytes, short: list[str]) -> list[int]:
    """Where each of these rows ends, as far as they are found."""
    ends: list[int] = []
    for text in map(str.encode, short):
        at = data.find(text, ends[-1] if ends else 0)
        while at >= 0 and not _is_row(data, at, at + len(text)):
            at = data.find(text, at + 1)
        if at < 0:
            break
        ends.append(at + len(text))
    return ends


def _is_row(data: bytes, start: int, end: int) -> bool:
    return bool(re.fullmatch(rb"[\r\n]*", data[max(start - 1, 0) : start] + data[end : end + 1]))
