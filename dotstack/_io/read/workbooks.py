"""Excel and OpenDocument spreadsheets."""

import datetime as dt
import io
import re
import zipfile
import zlib
from typing import Any

import pandas as pd
import pyarrow as pa

from dotstack._io.read import layout
from dotstack._io.read.columns import tidy
from dotstack._io.read.reading import MOST_SHEET_CELLS, Reading, option, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.source import Bytes
from stacking.errors import DataError, suggest

_EXTENT = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]+)(\d+)"')


def read_workbook(content: Bytes, reading: Reading) -> pd.DataFrame:
    import python_calamine as calamine

    reading.facts["Format"] = "spreadsheet"
    try:
        if content[:2] == b"PK":
            _survey(content, reading)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        grid = _choose(book, reading).to_python(skip_empty_area=False)
    except (
        calamine.CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        RuntimeError,
        EOFError,
    ) as error:
        raise DataError(f"it is damaged, has a password, or is no workbook ({error})") from error
    top = layout.find_top(_shown(grid[: layout.SAMPLED_ROWS + (reading.header or 0)]), reading)
    body = grid[top.start :]
    body = body[: len(body) - layout.count_notes(_shown(body[-50:]), len(top.names), reading)]
    columns = [as_column([row[at] for row in body]) for at in range(len(top.names))]
    return tidy(top.names, columns, reading)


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


def _shown(rows: list[list[Any]]) -> list[layout.Row]:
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
        name = tables[0] if tables else max(filled, key=lambda n: sheets[n].height)
        if others := [other for other in filled if other != name]:
            reading.note(
                Rule.FIRST_SHEET,
                f"Read the sheet {quoted(name)}, not {', '.join(map(quoted, others[:10]))}. "
                f"To choose, give {option('sheet', others[0])}.",
            )
    reading.facts["Sheet"] = name
    return book.get_sheet_by_name(name) if reading.sheet is not None else sheets[name]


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
