"""A first row that is data, to judge by a column of codes that are all written alike."""

import re

from dotstack._io.read.grid.rows import Row

_FEWEST_ROWS = 5
_LONGEST_WORD = 4
_NAME = re.compile(
    r"""(?ix)
      id | no | nr | cc | st | uf | key | ref | sku | uid | tag | abbr? | abbrev\w* | iso\d? | a[23]
    | iata | icao | faa | ioc | noc | fips | nuts\d? | icd\d* | zip | geo | sym | cur | ccy | lang?
    | src | dst | de[ps]t? | arr | orig? | from | to | sex | type | word | term | text | item | unit
    | cod(e|igo)? | name? | nom(e|bre)? | label | title | value | desc(ription)? | symbol | ticker
    | country | state | province | region | city | land | pa[iy]s | language | currency | airport
    """
)


def begins_with_code(row: Row, body: list[Row]) -> bool:
    """Whether a row holds a code like all those under it, and nothing that reads as a name."""
    if len(body) < _FEWEST_ROWS or _are_numbered(row):
        return False
    found = False
    for cell, column in zip(row, zip(*body, strict=True), strict=True):
        cells = list(filter(None, column))
        if not cell or not cells or cell in cells:
            continue
        shapes = set(map(_shape, cells))
        is_rigid = len(shapes) == 1 and len(cells) >= _FEWEST_ROWS
        if _is_name(cell, cells) or (is_rigid and _shape(cell) not in shapes):
            return False
        found = found or (is_rigid and _is_code(cell, cells))
    return found


def _shape(cell: str) -> str:
    return re.sub(r"\d", "0", re.sub("[a-z]", "a", re.sub("[A-Z]", "A", cell)))


def _are_numbered(row: Row) -> bool:
    """Names such as Q1, Q2 and Q3."""
    stems = [match[1] for cell in row if (match := re.fullmatch(r"(\D+)\d\d?", cell))]
    return len(stems) == len(set(row)) > 1 == len(set(stems))


def _is_name(cell: str, cells: Row) -> bool:
    """A usual word for a column, or a cell written in a way that none under it is."""

    def style(text: str) -> tuple[bool, ...]:
        return text.isupper(), text.islower(), "_" in text

    def has_name(text: str) -> bool:
        return any(map(_NAME.fullmatch, re.split(r"[ _.]", text)))

    if _NAME.fullmatch(cell) and cell.isalpha():
        return True
    return style(cell) not in map(style, cells) or (
        has_name(cell) and not any(map(has_name, cells))
    )


def _is_code(cell: str, cells: Row) -> bool:
    """Letters alone may be a short name, which is out of order or is none of a few classes."""
    if not any(map(str.isalpha, cell)):
        return False
    if any(map(str.isdigit, cell)):
        return True
    is_short = 1 < len(cell) <= _LONGEST_WORD and (cell.isupper() or cell.islower())
    out_of_order = cells == sorted(cells) and cell > cells[0]
    return is_short and not out_of_order and len(set(cells)) > len(cells) / 2
