"""Rows under a header that declare the type or the role of each column."""

import re

from dotstack._io.read.grid.rows import Row, value_columns

_BODY = 100
_TYPE = re.compile(
    r"""(?x)
      [cdst]
    | (?i: <? ( continuous | discrete | string | str | text | char(acter)? | chr | factor | fct
              | nominal | categorical | numeric | number | real | double | dbl | bool(ean)?
              | (int(eger)?|float)\d* | long | date | time | datetime ) >? )
    """
)
_ROLE = re.compile(r"((class|meta|ignore|weight|[cimw]|\w+=(\\ |\S)+)( +|$))*+")
# The Humanitarian Exchange Language, as in #adm1+code.
_TAG = re.compile(r"#[a-z]\w*( *\+\w+)*")


def type_rows(rows: list[Row], at: int) -> list[int]:
    """Such rows under the header `at`. Orange writes two: the types or classes, then the roles."""
    if len(rows) < at + 4 or not 1 < len(rows[at + 1]) <= len(rows[at]):
        return []
    said = {n: cell for n, cell in enumerate(rows[at + 1]) if cell}
    types = [n for n, cell in said.items() if _TYPE.fullmatch(cell) or _TAG.fullmatch(cell)]
    lists = [n for n, cell in said.items() if " " in cell and n not in types]
    if not said or len(types) + len(lists) < len(said):
        return []
    body = [row for row in rows[at + 3 :][:_BODY] if len(row) == len(rows[at])]
    columns = [set(cells) for cells in zip(*body, strict=True)]
    if not body or not all(columns[n] & _listed(said[n]) for n in lists):
        return []
    # Letters such as c and d are also the values of some tables.
    new = [n for n, cell in said.items() if cell not in columns[n]]
    if len(new) <= len(said) / 2:
        return []
    roles = rows[at + 2]
    has_roles = all(map(_ROLE.fullmatch, roles)) and roles not in body
    over_values = set(types) & set(value_columns(body, 0.9))
    if has_roles and (over_values or len(said) > 1):
        return [at + 1, at + 2] if any(roles) else [at + 1]
    return [at + 1] if over_values and len(types) == len(said) > 1 else []


def _listed(cell: str) -> set[str]:
    return {word.replace("\\ ", " ") for word in re.split(r"(?<!\\) ", cell)}
