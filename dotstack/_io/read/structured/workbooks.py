"""Excel and OpenDocument spreadsheets."""

import datetime as dt
import io
import re
import zipfile
import zlib
from typing import Any

import pandas as pd
import pyarrow as pa

from dotstack._io.read.grid import layout
from dotstack._io.read.grid.rows import Row
from dotstack._io.read.reading import MOST_SHEET_CELLS, Reading, option, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.source import Bytes
from dotstack._io.read.structured.old_excel import OldWorkbook
from dotstack._io.read.types.columns import tidy
from dotstack._io.read.types.numerals import is_number
from stacking.errors import DataError, suggest

# A compound file, or the bare first record that Excel 2 to 5 wrote.
_XLS = re.compile(
    rb"\xd0\xcf\x11\xe0|\x09(\0\x04|[\x02\x04]\x06|\x08[\x08\x10])\0..[\x05\x10]\0", re.DOTALL
)
_FRONT_MATTER = re.compile(
    r"(?i)(table.of.)?contents?|cover|title|index$|notes?\b|info|about|read.?me|meta.?dat|summary$"
    r"|structure$|definitions|guidance|terms|inhalt|titel|impressum|erläuterung|übersicht"
    r"|deckblatt|sommaire|présentation|[íi]ndice$|目次|目录"
)
_EXTENT = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]+)(\d+)"')


def is_xls(head: bytes) -> bool:
    return bool(_XLS.match(head))


def read_workbook(content: Bytes, reading: Reading) -> pd.DataFrame:
    reading.facts["Format"] = "spreadsheet"
    try:
        grid = _grid(content, reading)
    except _CalamineRefusalError as error:
        if content[:2] == b"PK":
            raise DataError(
                f"it is damaged, has a password, or is no workbook ({error})"
            ) from error
        grid = _choose(OldWorkbook(content), reading).to_python(skip_empty_area=False)
    top = layout.find_top(_shown(grid[: layout.SAMPLED_ROWS + (reading.header or 0)]), reading)
    body = grid[top.start :]
    last = _shown(body[-layout.last_rows(reading) :])
    body = body[: len(body) - layout.count_notes(last, len(top.names), reading)]
    columns = [as_column([row[at] for row in body]) for at in range(len(top.names))]
    return tidy(top.names, columns, reading)


class _CalamineRefusalError(Exception):
    """calamine cannot read a workbook."""


def _grid(content: Bytes, reading: Reading) -> list[list[Any]]:
    import python_calamine as calamine

    try:
        if content[:2] == b"PK":
            _survey(content, reading)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        return _choose(book, reading).to_python(skip_empty_area=False)
    except (
        calamine.CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        RuntimeError,
        EOFError,
    ) as error:
        raise _CalamineRefusalError(error) from error
    except BaseException as error:
        # A panic in Rust has a class that cannot be imported.
        if type(error).__name__ == "PanicException":
            raise _CalamineRefusalError(error) from error
        raise


def choose_name(names: list[str], wanted: str | int, plural: str) -> str:
    """The sheet or layer with this name, or at this place counting from 1."""
    text = str(wanted).strip().casefold()
    if found := [name for name in names if name.strip().casefold() == text]:
        return found[0]
    if text.isdecimal() and 1 <= int(text) <= len(names):
        return names[int(text) - 1]
    raise DataError(f'there is no sheet "{wanted}". {suggest(wanted, names, plural)}')


def as_column(cells: list[Any]) -> pa.ChunkedArray:
    """Numbers if all the cells are stored so, and otherwise text that is yet to be interpreted."""
    kinds = {type(cell) for cell in cells if cell != ""} - {type(None)}
    values = [None if cell == "" else cell for cell in cells]
    if kinds == {dt.timedelta}:
        return pa.chunked_array([values])
    if float in kinds and kinds <= {int, float} and any(value and value % 1 for value in values):
        return pa.chunked_array([[None if each is None else float(each) for each in values]])
    return pa.chunked_array([[_text(cell) for cell in cells]], pa.string())


def _text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53:
        return str(int(cell))
    return "" if cell is None else str(cell)


def _shown(rows: list[list[Any]]) -> list[Row]:
    return [[_text(cell).strip() for cell in row] for row in rows]


def _choose(book: Any, reading: Reading) -> Any:
    names = book.sheet_names
    if reading.sheet is not None:
        name = choose_name(names, reading.sheet, "sheets")
    else:
        sheets = {name: book.get_sheet_by_name(name) for name in names}
        filled = [name for name, sheet in sheets.items() if sheet.height]
        if not filled:
            raise DataError("it is empty")
        # A sheet of notes has one column, or a row or two.
        tables = [n for n in filled if sheets[n].width > 1 and sheets[n].height > 2]
        if reading.follows(Rule.FRONT_SHEETS):
            tables = [n for n in tables if not _is_front_matter(n, sheets[n])] or tables
        name = tables[0] if tables else max(filled, key=lambda n: sheets[n].height)
        if others := [other for other in filled if other != name]:
            reading.note(
                Rule.FIRST_SHEET,
                f"Read the sheet {quoted(name)}, not {', '.join(map(quoted, others[:10]))}. "
                f"To choose, give {option('sheet', others[0])}.",
            )
    reading.facts["Sheet"] = name
    return book.get_sheet_by_name(name) if reading.sheet is not None else sheets[name]


def _is_front_matter(name: str, sheet: Any) -> bool:
    rows = _shown(sheet.to_python(skip_empty_area=False, nrows=layout.SAMPLED_ROWS))
    full = [row for row in rows if len(row) - row.count("") > 1]
    numeric = [row for row in full if sum(map(is_number, row)) > 1]
    return len(full) < 2 or (
        bool(_FRONT_MATTER.match(name.strip())) and len(numeric) < len(full) / 2
    )


def _survey(content: Bytes, reading: Reading) -> None:
    """The parser fills a sheet's whole rectangle, and shows error cells as empty ones."""
    errors = 0
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml|content\.xml", name):
                xml = archive.read(name)
                errors += xml.count(b' t="e"') + xml.count(b'value-type="error"')
                if extent := _EXTENT.search(xml, 0, 4096):
                    width = sum(26**n * (c - 64) for n, c in enumerate(reversed(extent[1])))
                    if width * int(extent[2]) > MOST_SHEET_CELLS:
                        raise DataError(
                            f"a sheet spans more than the limit of {MOST_SHEET_CELLS:,} cells"
                        )
    if errors:
        reading.note(
            Rule.ERROR_CELLS, f"The workbook has {errors:,} error cell(s), which count as missing."
        )
