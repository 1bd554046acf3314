"""Columns of numbers that are dressed in currencies, units, flags or marks of missing values."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dotstack._io.read.reading import Reading, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.types import numerals
from dotstack._io.read.types.affixes import Affixes, affixes_of
from dotstack._io.read.types.gaps import is_gap
from dotstack._io.read.types.strays import Attempt, Distinct, Interpreted, only
from stacking.data.names import says_code, says_measure, says_part_of_time, says_year
from stacking.data.texts import Texts, encoded, groups_of

_PARTS = (
    r"^(?P<before>[^\d.,]{0,8}|(?:Rs|kr|Fr)\. ?)"
    r"(?P<number>[.,]?\d(?:[\d.,' \x{2019}]*\d)?(?:[eE][-+]?\d+)?)(?P<after>.{0,24})$"
)
_PARTS_IN_PYTHON = re.compile(_PARTS.replace(r"\x{2019}", "\u2019"), re.ASCII)
_ALIKE = {"[\xa0\u202f\u2009]": " ", "[−–]": "-", "\uff05": "%"}
_LONGEST = 80
_FEW_CLASSES, _FEW_GRADES = 30, 5
"""So few whole numbers may be classes: of anything, and of a measure such as age."""
_NONE = Affixes()


def is_quantity(cell: str) -> bool:
    """A loose test of one cell. Words after a number do not count, since a name may start so."""
    found = _affixes_in(cell)
    return found is not None and not found.is_word


def _affixes_in(cell: str) -> Affixes | None:
    if len(cell) > _LONGEST:
        return None
    for pattern, plain in _ALIKE.items():
        cell = re.sub(pattern, plain, cell)
    parts = _PARTS_IN_PYTHON.match(cell)
    return parts and affixes_of(parts["before"], parts["after"])


def as_quantities(
    name: str, text: Texts, few: list[str], reading: Reading, mark: str | None
) -> Interpreted | None:
    """`few` is a sample of the cells, and `mark` the decimal mark that the table shows."""
    few = [cell for cell in few if not is_gap(cell)]
    if sum(_affixes_in(cell) is not None for cell in few) < len(few) / 4:
        return None
    column = Distinct(name, text)
    cells = _Cells(column)
    numbers = cells.numbers
    whole = not _any(numbers, r"[.,]")
    if _are_codes(name, cells, whole):
        return None
    unit, fitting = _unit_of(cells)
    chosen = _decimal_mark(only(numbers, fitting), mark)
    valid = pc.match_substring_regex(numbers, numerals.STYLES[chosen]).fill_null(False)
    fitting &= valid.to_numpy(zero_copy_only=False)
    attempt = Attempt(column, _values(cells, fitting, chosen))
    bare = not unit and not cells.count(lambda own: bool(own.power))
    classes = (
        whole and bare and fitting.sum() <= (_FEW_GRADES if says_measure(name) else _FEW_CLASSES)
    )
    if not attempt.has_few_strays(classes):
        attempt.refused(reading)
        return None
    if (
        mark is None
        and unit not in ("$", "£")
        and len(numerals.marks(kept := numbers.filter(pa.array(fitting)))) > 1
    ):
        numerals.note_doubt(name, kept, chosen, reading)
    if unit:
        reading.units[name] = unit
        shown = column.listed(np.flatnonzero(fitting & cells.where(lambda own: bool(own.unit)))[:1])
        said = f"{quoted(name)} is read as numbers, and the unit in {shown} goes to its axis."
        reading.note(Rule.UNITS_IN_CELLS, said, name)
    if len(flagged := np.flatnonzero(fitting & cells.where(lambda own: bool(own.flag)))):
        listed = column.listed(flagged[:1])
        reading.note(Rule.FLAGS, f"{quoted(name)}: flags, as in {listed}, are dropped.", name)
    if _any(numbers, r"^0\d"):
        said = f"{quoted(name)} is read as numbers, without their leading zeros."
        reading.note(Rule.PADDED_NUMBERS, said, name)
    return attempt.accepted(reading, "numbers")


class _Cells:
    """Distinct cells as their numbers, and the few distinct affixes that stand round those."""

    def __init__(self, column: Distinct) -> None:
        cells = column.cells
        if not pc.all(pc.string_is_ascii(cells)).as_py():
            for pattern, plain in _ALIKE.items():
                cells = pc.replace_substring_regex(cells, pattern, plain)
        parts = groups_of(cells, _PARTS)
        # A digit cannot be among what comes before the number.
        around, places = encoded(pc.binary_join_element_wise(parts["before"], parts["after"], "0"))
        self.kinds = [affixes_of(*each.split("0", 1)) for each in around.to_pylist()] + [None]
        self.kind_of = places.fill_null(len(around)).to_numpy()
        self.rows = np.bincount(self.kind_of, column.rows, len(self.kinds))
        self.numbers = only(parts["number"], self.where(lambda _: True))
        self.signed = _any(parts["before"], r"^[-+]$")

    def where(self, test: Callable[[Affixes], bool]) -> np.ndarray:
        return np.array([own is not None and test(own) for own in self.kinds])[self.kind_of]

    def count(self, test: Callable[[Affixes], bool]) -> int:
        pairs = zip(self.kinds, self.rows, strict=True)
        return int(sum(rows for own, rows in pairs if own is not None and test(own)))


def _are_codes(name: str, cells: _Cells, whole: bool) -> bool:
    if cells.count(lambda own: own.is_money or own.unit == "%"):
        return False
    if (whole and says_code(name)) or _any(cells.numbers, r"^\d{16,}$|^\d+E\d+$"):
        return True
    measured = says_measure(name) or says_part_of_time(name) or (cells.signed and not whole)
    if _any(cells.numbers, r"^0\d") and not (measured and _padded_fairly(name, cells.numbers)):
        return True
    # Letters after whole numbers make seats, sizes and classes, as in 12B and 10 b.
    lettered = cells.count(lambda own: own.flag.strip().isalpha())
    touching = cells.count(lambda own: own.flag.isalpha())
    if whole and (touching or lettered == cells.count(lambda _: True) > 0):
        return len({own.flag for own in cells.kinds if own}) > 1
    scales = {own.power for own in cells.kinds if own and own.power}
    return whole and bool(scales) and (3 not in scales or _FEW_CLASSES >= len(cells.numbers) > 0)


def _padded_fairly(name: str, numbers: pa.Array) -> bool:
    """A year has four digits and an hour two. More are a compact date or time, or a code."""
    if says_measure(name) or not says_part_of_time(name):
        return True
    longest = pc.max(pc.utf8_length(numbers)).as_py()
    return longest <= (4 if says_year(name) else 3)


def _unit_of(cells: _Cells) -> tuple[str, np.ndarray]:
    """The column's unit, or none, and which cells agree with it."""

    def stem(own: Affixes) -> str:
        return own.unit.lower().removesuffix("s") if own.is_word else own.unit

    rows: Counter[str] = Counter()
    spellings: dict[str, Affixes] = {}
    for own, count in sorted(zip(cells.kinds, cells.rows, strict=True), key=lambda each: each[1]):
        if own is not None:
            rows[stem(own)] += count
            spellings[stem(own)] = own
    bare = rows.pop("", 0)
    best, count = rows.most_common(1)[0] if rows else ("", 0)
    own = spellings.get(best, _NONE)
    needed = rows.total() + bare if own.is_word else 0 if own.is_money else bare
    # One cell over and over, such as "12 Angry Men", is a name.
    if not best or count < needed or (own.is_word and len(cells.numbers) < 2):
        # Where most numbers are bare, a lone m or s after one is a flag and not a unit.
        return "", cells.where(lambda each: each.unit in ("", "m", "s"))
    return own.unit, cells.where(lambda each: stem(each) in ("", best))


def _decimal_mark(numbers: pa.Array, shown: str | None) -> str:
    """The mark under which most cells are numbers. The table's settles a tie."""
    fits = {
        mark: pc.sum(pc.match_substring_regex(numbers, style)).as_py() or 0
        for mark, style in numerals.STYLES.items()
    }
    return max(fits, key=lambda mark: (fits[mark], mark == (shown or ".")))


def _values(cells: _Cells, fitting: np.ndarray, mark: str) -> pa.Array:
    values = numerals.parse(only(cells.numbers, fitting), mark)
    factors = [(-1) ** own.negative * 10**own.power if own else 1 for own in cells.kinds]
    if max(map(abs, factors)) > 1:
        scaled = pc.multiply(values.cast(pa.float64(), safe=False), np.take(factors, cells.kind_of))
        return pc.round(scaled, 6, round_mode="half_to_even")
    return pc.multiply(values, pa.array(np.take(factors, cells.kind_of)))


def _any(cells: pa.Array, pattern: str) -> bool:
    return bool(pc.any(pc.match_substring_regex(cells, pattern)).as_py())
