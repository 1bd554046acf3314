"""A column in which some cells are not of the type that the rest have."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dotstack._io.read.reading import Reading, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.types.gaps import is_gap
from stacking.data.texts import Texts, counts_of, encoded

_NEARLY_ALL = 0.95
_FEW_WORDS, _ENOUGH_VALUES = 3, 0.3
_CODE = re.compile(r"(?=.*\d)(?=.*[A-Za-z])[A-Za-z\d-]+")


@dataclass(frozen=True)
class Interpreted:
    """A column under its type. If that loses some cells, the `original` text is kept beside it."""

    values: Texts
    original: Texts | None = None


class Distinct:
    """The distinct cells of a column of text, and how many rows hold each."""

    def __init__(self, name: str, text: Texts) -> None:
        self.name, self.text = name, text
        self.cells, self._places = encoded(text)
        self.rows = counts_of(self._places, len(self.cells))

    def in_rows(self, values: pa.Array) -> pa.ChunkedArray:
        return pa.chunked_array([values.take(self._places)])

    def listed(self, which: np.ndarray) -> str:
        """The commonest of the cells at some places."""
        first = which[np.argsort(-self.rows[which], kind="stable")[:3]]
        shown = ", ".join(map(quoted, self.cells.take(first).to_pylist()))
        return shown + (f" and {len(which) - 3:,} more" if len(which) > 3 else "")


class Attempt:
    """A value for each distinct cell, or null. Those nulls are *marks* of a gap, or *strays*."""

    def __init__(self, column: Distinct, values: pa.Array) -> None:
        self.column, self.values = column, values
        failed = np.flatnonzero(values.is_null().to_numpy(zero_copy_only=False))
        cells = column.cells.take(failed).to_pylist()
        marked = np.array([is_gap(cell) for cell in cells], bool)
        self.marks, self.strays = failed[marked], failed[~marked]
        self._words = [cell for cell, gap in zip(cells, marked, strict=True) if not gap]
        self.lost = int(column.rows[self.strays].sum())
        self.kept = int(column.rows.sum() - column.rows[failed].sum())

    def has_few_strays(self, may_be_classes: bool = False) -> bool:
        """Among a few whole numbers, a word such as K or 4+ is one more class."""
        if not (self.lost and self.kept):
            return bool(self.kept)
        codes = sum(map(bool, map(_CODE.fullmatch, self._words)))
        if may_be_classes or codes > max(_FEW_WORDS, len(self._words) / 2):
            return False
        share = self.kept / (self.kept + self.lost)
        repeated = len(self._words) <= _FEW_WORDS and self.lost > len(self._words)
        return share >= (_ENOUGH_VALUES if repeated else _NEARLY_ALL)

    def accepted(self, reading: Reading, plural: str, rule: Rule = Rule.STRAY_WORDS) -> Interpreted:
        """The column, with a note of what became missing. `plural` names its type."""
        column, name = self.column, self.column.name
        if len(self.marks):
            text = f"{quoted(name)}: {column.listed(self.marks)} marks a missing value."
            reading.note(Rule.MISSING_MARKS, text, name)
        if not self.lost:
            return Interpreted(column.in_rows(self.values))
        reading.note(
            rule,
            f"{quoted(name)}: {self.lost:,} cell(s) are not {plural}, and are missing: "
            f"{column.listed(self.strays)}. The text is kept in {quoted(f'{name}_original')}.",
            name,
        )
        return Interpreted(column.in_rows(self.values), column.text)

    def refused(self, reading: Reading, rule: Rule = Rule.STAYS_TEXT) -> None:
        """Say why the column stays text, if most of it would have been something else."""
        name = self.column.name
        if self.kept > self.lost or rule is not Rule.STAYS_TEXT:
            cause = f"it holds {self.column.listed(self.strays)}"
            reading.note(rule, f"{quoted(name)} is read as text, because {cause}.", name)


def only(values: pa.Array, wanted: np.ndarray) -> pa.Array:
    """The values, with nulls for those that are not wanted."""
    return pc.if_else(pa.array(wanted), values, None)
