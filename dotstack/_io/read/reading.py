"""One reading of one file: what the user settled, what was found, and the limits."""

import codecs
from dataclasses import dataclass, field

from dotstack._io.read.rules import EDITION, Note, Rule
from stacking.errors import DataError

MOST_COLUMNS = 20_000
MOST_SHEET_CELLS = 200_000_000
LONGEST_ROW = 1 << 22
DEEPEST_NESTING = 100
MOST_UNPACKED = 16 << 30
# Below this size any ratio is harmless; above it, real tables are far from the ratio.
FREELY_UNPACKED, MOST_RATIO = 256 << 20, 200
# The same for a table whose empty or repeated cells take no room in its file.
FREE_CELLS, MOST_CELLS_PER_BYTE = 20_000_000, 50

OPTIONS = ("sheet", "encoding", "separator", "decimal", "header", "dayfirst")
_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclass
class Reading:
    """`facts` are shown by `dotstack info`; `notes` are told on every reading."""

    sheet: str | int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: int | None = None
    dayfirst: bool | None = None
    edition: int = EDITION
    facts: dict[str, str] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    """By the name of the column."""

    def __post_init__(self) -> None:
        if self.separator is not None:
            mark = self.separator = _SEPARATORS.get(str(self.separator), str(self.separator))
            if len(mark) != 1 or not mark.isascii() or mark in '"\r\n\0':
                raise DataError(f"separator must be one character, tab or space, not {mark!r}.")
        if self.decimal not in (None, ".", ","):
            raise DataError(f'decimal must be "." or ",", not {self.decimal!r}.')
        if not (self.header is None or (isinstance(self.header, int) and self.header >= 0)):
            raise DataError(f"header must be a row number, or 0 for none, not {self.header!r}.")
        if self.encoding is not None:
            try:
                "".encode(codecs.lookup(self.encoding).name)
            except (LookupError, TypeError):
                raise DataError(f"encoding {self.encoding!r} is not known. Try cp1252.") from None

    def follows(self, rule: Rule) -> bool:
        return rule.edition <= self.edition

    def note(self, rule: Rule, text: str, column: str | None = None) -> None:
        self.notes.append(Note(rule, text, column))


def option(name: str, value: str | int) -> str:
    """An option as both the library and the command line spell it."""
    shown = f'"{value}"' if isinstance(value, str) else value
    return f"{name}={shown} (--{name} {value if str(value).isalnum() else shown})"


def quoted(text: str) -> str:
    line = "".join(c if c.isprintable() else " " for c in text[:61]).strip()
    return f'"{line[:60]}…"' if len(text) > 60 else f'"{line}"'


def most_cells(size: int) -> int:
    return max(FREE_CELLS, MOST_CELLS_PER_BYTE * size)


def check_cells(cells: int, size: int) -> None:
    """`size` is the file's, in bytes."""
    if cells > most_cells(size):
        raise DataError(
            f"it has more than the limit of {most_cells(size):,} cells for a file of its size"
        )


def check_width(columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise DataError(f"it has {columns:,} columns, and the limit is {MOST_COLUMNS:,}")
