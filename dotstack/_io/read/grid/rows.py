"""Rows of cells, looked at loosely, to tell data from names and notes."""

import re
from collections import Counter
from enum import Enum
from functools import lru_cache

from dotstack._io.read.reading import quoted
from dotstack._io.read.types.cells import is_gap, is_value

Row = list[str]

YEAR = re.compile(r"(1[5-9]|2[01])\d\d")
_MOMENT = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}(?!\d)|\d\d?:\d\d(:[\d.]+)?$")
_LONGEST_VALUE = 40


class Kind(Enum):
    GAP, NUMBER, MOMENT, WORD = range(4)


VALUES = (Kind.NUMBER, Kind.MOMENT)


def kind_of(cell: str) -> Kind:
    return Kind.WORD if len(cell) > _LONGEST_VALUE else _kind_of_short(cell)


@lru_cache(1 << 12)
def _kind_of_short(cell: str) -> Kind:
    if not any(map(str.isdigit, cell)):
        return Kind.GAP if is_gap(cell) else Kind.WORD
    if _MOMENT.match(cell):
        return Kind.MOMENT
    return Kind.NUMBER if is_value(cell) else Kind.WORD


def value_columns(rows: list[Row], share: float) -> dict[int, Kind]:
    """The columns in which at least this share of the cells, gaps apart, are numbers or moments."""
    found = {}
    for at, cells in enumerate(zip(*rows, strict=True)):
        kinds = Counter(map(kind_of, cells))
        best = max(VALUES, key=kinds.__getitem__)
        if kinds[best] >= max(share * (len(cells) - kinds[Kind.GAP]), 1):
            found[at] = best
    return found


def are_years(cells: Row) -> bool:
    """Years in order, which name the columns of a wide table. Each may stand over several."""
    years = [cell[:4] for cell in cells if YEAR.match(cell) and not re.match(r"[.,]?\d", cell[4:])]
    in_order = years in (sorted(years), sorted(years, reverse=True))
    return bool(years) and len(years) == len(cells) and in_order


def filled(row: Row) -> int:
    return len(row) - row.count("")


def shown(row: Row) -> str:
    return quoted(", ".join(filter(None, row)))
