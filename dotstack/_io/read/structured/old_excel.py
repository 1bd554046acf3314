"""The `.xls` files that calamine refuses: those of Excel 2 to 4, and of less careful programs."""

import io
from dataclasses import dataclass
from typing import Any

from dotstack._io.read.source import Bytes
from stacking.errors import DataError


class OldWorkbook:
    """What `workbooks` needs of a calamine workbook, done with xlrd."""

    def __init__(self, content: Bytes) -> None:
        import xlrd

        try:
            self._book = xlrd.open_workbook(
                file_contents=bytes(content),
                logfile=io.StringIO(),
                ragged_rows=True,
                ignore_workbook_corruption=True,
            )
        except Exception as error:  # Given a damaged file, xlrd raises errors of any type.
            raise DataError(
                f"it is damaged, has a password, or is no workbook ({error})"
            ) from error
        self.sheet_names = self._book.sheet_names()

    def get_sheet_by_name(self, name: str) -> "_Sheet":
        sheet = self._book.sheet_by_name(name)
        return _Sheet(sheet, sheet.nrows, sheet.ncols)


@dataclass(frozen=True)
class _Sheet:
    sheet: Any
    height: int
    width: int

    def to_python(self, skip_empty_area: bool, nrows: int | None = None) -> list[list[Any]]:
        rows = map(self.sheet.row, range(min(self.height, nrows or self.height)))
        return [[*map(self._value, row), *[""] * (self.width - len(row))] for row in rows]

    def _value(self, cell: Any) -> Any:
        import xlrd

        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
            moment = xlrd.xldate_as_datetime(cell.value, self.sheet.book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return ""
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
