"""CSV files. Every cell is read as text first, since a parser's own guess loses leading zeros."""

import codecs
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pyarrow as pa
from pyarrow import csv

from dotstack._read.cells import interpret
from dotstack._read.frames import to_frame
from stacking.errors import DataError

# A row must fit in one block.
_BLOCK = 1 << 22
_NOT_UTF8 = "it is not UTF-8 text; save it again with that encoding"
_OPEN_QUOTE = "a quotation mark is opened and never closed"
_RAGGED = re.compile(r"(?:Row #(\d+): )?Expected (\d+) columns, got (\d+): (.*)")


def read_delimited(file: Path, compression: str | None) -> pd.DataFrame:
    with pa.input_stream(file, compression) as stream:
        head = stream.read(_BLOCK)
    try:
        table = _read_cells(file, compression, head)
    except pa.ArrowInvalid as error:
        raise DataError(_explain(str(error))) from error
    if _ends_inside_quotes(table, file, compression):
        raise DataError(_OPEN_QUOTE)
    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        columns = list(pool.map(interpret, table.columns))
    return to_frame(pa.Table.from_arrays(columns, names=table.column_names))


def _read_cells(file: Path, compression: str | None, head: bytes) -> pa.Table:
    text = _decode(head)
    header = text.lstrip("\r\n")
    first_line = header.partition("\n")[0]
    delimiter = next((mark for mark in ",\t;" if mark in first_line), ",")
    parse = csv.ParseOptions(delimiter=delimiter, newlines_in_values=True)
    names = _names(header, delimiter)
    if "\n" not in header and "\r" not in header:
        return pa.Table.from_arrays([pa.array([], pa.string())] * len(names), names=names)
    # In a file of one column, a blank line is a row with a missing value.
    parse.ignore_empty_lines = len(names) > 1
    skipped = text[: len(text) - len(header)].count("\n")
    blocks = csv.ReadOptions(block_size=_BLOCK, skip_rows=skipped)
    as_text = csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()))
    with pa.input_stream(file, compression) as stream:
        return csv.read_csv(stream, blocks, parse, as_text)


def _decode(head: bytes) -> str:
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raise DataError(_NOT_UTF8)
    if b"\0" in head:
        raise DataError("it is a binary file, not CSV or Parquet")
    try:
        # Incremental, because the block may end in the middle of a character.
        text = codecs.getincrementaldecoder("utf-8-sig")().decode(head)
    except UnicodeDecodeError as error:
        raise DataError(_NOT_UTF8) from error
    if not text.strip():
        raise DataError("it is empty")
    return text


def _names(text: str, delimiter: str) -> list[str]:
    # Only the header matters here, and the block's last row may be cut short.
    parse = csv.ParseOptions(
        delimiter=delimiter, newlines_in_values=True, invalid_row_handler=lambda row: "skip"
    )
    block = (text + "\n").encode()
    options = csv.ReadOptions(use_threads=False, block_size=len(block))
    return list(csv.read_csv(pa.BufferReader(block), options, parse).column_names)


def _explain(message: str) -> str:
    if ragged := _RAGGED.search(message):
        number, expected, found, row = ragged.groups()
        which = f"row {number}" if number else "a row"
        return f"the header has {expected} fields, but {which} has {found}: {row}"
    if "UTF8" in message:
        return _NOT_UTF8
    if "straddl" in message or "cannot infer number of columns" in message:
        return f"{_OPEN_QUOTE}, or a row is longer than {_BLOCK >> 20} MB"
    return message


def _ends_inside_quotes(table: pa.Table, file: Path, compression: str | None) -> bool:
    """An open quote in the last column swallows all later rows, and the parser does not object."""
    if not table.num_rows or not re.search(r"[\r\n]", table.columns[-1][-1].as_py()):
        return False
    tail = b""
    with pa.input_stream(file, compression) as stream:
        while block := stream.read(_BLOCK):
            tail = block.rstrip() or tail
    return not tail.endswith(b'"')
