"""Numbers as people write them: decimal commas, grouped thousands, signs in odd places."""

import re
from collections.abc import Iterable

import pyarrow as pa
import pyarrow.compute as pc

from dotstack._io.read.reading import Reading, option, quoted
from dotstack._io.read.rules import Rule

_SIGNS = ((r"^[−–]", "-"), (r"^\((.+)\)$", r"-\1"), (r"^(.*\d)-$", r"-\1"), (r"^\+", ""))
_GROUPS = {".": ", '\u2019", ",": ". '\u2019"}
STYLES = {
    mark: rf"^-?((\d+|[1-9]\d{{0,2}}([{groups}]\d{{3}})+|[1-9]\d?([{groups[0]}]\d\d)+"
    rf"[{groups[0]}]\d{{3}})([{mark}]\d*)?|[{mark}]\d+)([eE][+-]?\d+)?$|^-?(?i:inf|infinity)$"
    for mark, groups in _GROUPS.items()
}
_NUMBER = re.compile(r"[-+−(]?[.,]?\d[\d.,' \xa0\u202f]*([eE][-+]?\d+)?[-)]?")
EITHER_WAY = r"^-?[1-9]\d{0,2}[.,]\d{3}$"


def is_number(cell: str) -> bool:
    """A loose test, for telling data from names."""
    return bool(_NUMBER.fullmatch(cell))


def plain(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """The cells with ASCII digits and spaces, and any minus in front."""
    if not pc.all(pc.string_is_ascii(cells)).as_py():
        # NFKC would also turn a footnote's raised digit into part of the number.
        raised = pc.match_substring_regex(cells, r"\p{No}")
        cells = pc.if_else(raised, cells, pc.utf8_normalize(cells, "NFKC"))
    for pattern, replacement in _SIGNS:
        cells = pc.replace_substring_regex(cells, pattern, replacement)
    return cells


def marks(cells: pa.ChunkedArray) -> list[str]:
    """The decimal marks under which all of these plain cells are numbers."""
    return [
        mark
        for mark, style in STYLES.items()
        if pc.all(pc.match_substring_regex(cells, style), min_count=0).as_py()
    ]


def shown_mark(samples: Iterable[pa.ChunkedArray]) -> str | None:
    """The decimal mark of a table, if the columns that leave no doubt agree on it."""
    found = {fits[0] for cells in samples if len(fits := marks(plain(cells))) == 1}
    return found.pop() if len(found) == 1 else None


def parse(cells: pa.ChunkedArray, mark: str) -> pa.ChunkedArray:
    cells = pc.replace_substring_regex(cells, f"[{_GROUPS[mark]}]", "")
    cells = pc.replace_substring(cells, mark, ".")
    try:
        return cells.cast(pa.int64())
    except pa.ArrowInvalid:
        return cells.cast(pa.float64())


def note_doubt(name: str, cells: pa.ChunkedArray, mark: str, reading: Reading) -> None:
    """Say how a cell such as 1,234 is read, if there is one and the user has not settled it."""
    doubts = cells.filter(pc.match_substring_regex(cells, EITHER_WAY))
    if len(doubts) and reading.decimal is None:
        value, other = parse(doubts[:1], mark)[0], option("decimal", "," if mark == "." else ".")
        text = f'{quoted(name)}: "{doubts[0]}" is read as {value}. If not, give {other}.'
        reading.note(Rule.DECIMAL_MARK, text, name)
