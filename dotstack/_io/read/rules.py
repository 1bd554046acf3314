"""Every guess that the reader makes, by name, and the notes that report them.

A saved view finds its table again by a fingerprint of the values, so its file must be read as it
was when the view was saved. Each rule therefore has the *edition* that brought it, and a view
records the edition that read its file. Code that changes the table made of a file that could
already be read goes under `if reading.follows(rule)`, for a rule of a new edition.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum

EDITION = 2
_NAMED = 5


class Rule(Enum):
    """A rule `matters` if a wrong guess would change or lose values without the user noticing."""

    # Files
    WESTERN_TEXT = 1, True, "Text that is not UTF-8 is cp1252, if that gives likely words"
    CODE_PAGE = 2, True, "Text that is not UTF-8 has the code page that gives the likeliest words"
    FIRST_SHEET = 1, True, "A workbook's table is on the first sheet that holds one"
    NO_SYSTEM = 1, True, "Shapes that name no coordinate system stay as they are"
    FRONT_SHEETS = 2, True, "Sheets of contents, notes and the like hold no table"
    MAIN_FILE = 2, False, "An archive's table is the one file that does not describe another"
    TRANSIT_FEED = 2, True, "The table of a GTFS feed is its stops"
    MORE_FORMATS = 2, False, "GPX, KML, Stata, SPSS and SAS files are known by how they begin"
    UNUSED_OPTION = 2, True, "An option that means nothing for a format is named"
    GPX_KINDS = 2, False, "Waypoints, routes and tracks are one table"
    LINKS = 2, True, "Links to other files are not followed"
    DECLARED_MISSING = 2, False, "Codes that a file declares missing are missing"
    PARTLY_LABELLED = 2, True, "Numbers of which only some have labels stay numbers"
    PARQUET_TYPES = 2, False, "Parquet's GEOMETRY is shapes, and its INT96 times are microseconds"

    # Layout
    TITLES = 1, False, "Rows above the header are titles"
    NO_HEADER = 1, True, "A first row of numbers other than years is data"
    UNITS_ROW = 1, False, "Words between the header and numbers are units"
    NOTES_BELOW = 1, False, "Prose below the data is notes"
    COMMENTS = 2, False, "Lines that begin with # are comments, and the last may be the header"
    HEADER_BY_TYPES = 2, False, "The header is what differs in type from the rows below it"
    HEADER_ROWS = 2, False, "Names that take several rows are joined"
    TOUCHING_NOTES = 2, False, "Notes begin at the first sentence under the last values"
    PRINTED_TABLES = 2, False, "Columns set apart by spaces are found from the data, not the header"
    PACKED_COLUMNS = 2, False, "Eurostat's first column is several, with commas between them"
    PREAMBLE = 2, True, "Rows at the top that do not fit the table under them are no part of it"
    CODES_ARE_DATA = 2, False, "A first row with a code like all those under it is data"
    TYPE_ROWS = 2, False, "Rows that declare the columns' types or roles are no data"
    SPACED_NUMBERS = 2, True, "Numbers with a space between them are columns, even in a .csv file"
    SHORT_ROWS = 2, True, "A short row omits its last cells, if those are often empty"
    EMPTY_ROWS = 1, False, "A row of empty cells is no row"
    TOTAL_ROW = 1, True, "A last row named Total is skipped if it is the sum of the rest"
    REPEATED_NAMES = 1, False, "A repeated name is numbered"

    # Cells
    SENTINELS = 2, True, "Numbers such as -9999 and 999.9, far from all the rest, are missing"
    ERROR_CELLS = 1, True, "A spreadsheet's error cells are missing"
    DECIMAL_MARK = 1, True, "1,234 follows the other columns, or else is a thousand and more"
    STAYS_TEXT = 1, True, "Numbers among too many words are text"
    SERIAL_DATES = 1, False, "A spreadsheet's serial dates stay numbers"
    MISSING_MARKS = 2, False, "Among numbers, marks such as : and **** are missing"
    FLAGS = 2, False, "A letter or a star after some numbers is a flag, and is dropped"
    UNITS_IN_CELLS = 2, False, "One currency or unit beside every number belongs to the column"
    STRAY_WORDS = 2, True, "A few words among many numbers or dates are missing"
    PADDED_NUMBERS = 2, False, "Years and measures keep no leading zeros, though codes do"
    COMPACT_DATES = 2, False, "Eight digits are a date, if all of them can be"
    DATE_SPELLINGS = 2, False, "Months may be named in any major language"
    TIME_ZONES = 2, False, "Times keep their offset if they share one, and else move to UTC"
    IMPOSSIBLE_TIMES = 2, True, "25:30 is not a time"

    # Places
    SHAPES = 1, False, "Shapes become a longitude and a latitude"
    ANGLES = 2, False, "Degrees, minutes and seconds become decimal degrees"
    PLACES_IN_TEXT = 2, False, "A column of pairs or of WKT gives a longitude and a latitude"

    def __init__(self, edition: int, matters: bool, summary: str) -> None:
        self.edition, self.matters, self.summary = edition, matters, summary


@dataclass(frozen=True)
class Note:
    """What a rule did, in a sentence or two for the user, and to which column if to one."""

    rule: Rule
    text: str
    column: str | None = None


def summed(notes: Iterable[Note]) -> list[Note]:
    """The notes, with those of one rule on several columns as one."""
    groups: dict[tuple[Rule, str | None], list[Note]] = {}
    for note in notes:
        groups.setdefault((note.rule, note.text if note.column is None else None), []).append(note)
    return [_as_one(group) for group in groups.values()]


def _as_one(group: list[Note]) -> Note:
    first = group[0]
    others = list(dict.fromkeys(note.column for note in group if note.column != first.column))
    if not others:
        return first
    listed = ", ".join(f'"{name!s:.40}"' for name in others[:_NAMED])
    more = f" and {len(others) - _NAMED:,} more columns" if len(others) > _NAMED else ""
    return Note(first.rule, f"{first.text} Likewise in {listed}{more}.")
