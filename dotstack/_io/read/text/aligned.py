"""Text whose columns are set apart by spaces, rewritten with tabs line for line.

This serves tables of words alone, and the first edition. `printed` reads tables with numbers.
"""

import re
from collections import Counter
from itertools import pairwise

from dotstack._io.read.types.numerals import is_number
from stacking.errors import DataError

_WORD = re.compile(r'"[^"]*"|\S+')
_RULE = re.compile(r"[-=+ ]*[-=]{3}[-=+ ]*")


def is_aligned(lines: list[str], suffix: str) -> bool:
    lines = [line.strip() for line in lines if line.strip()]
    if sum("  " in line for line in lines) > len(lines) / 2:
        return True
    rows = [_WORD.findall(line) for line in lines]
    numeric = sum(len(row) > 1 and any(map(is_number, row)) for row in rows)
    return suffix != ".csv" and numeric >= len(rows) / 2 and any(len(row) > 1 for row in rows[:1])


def with_tabs(text: str, header: int | None) -> str:
    lines = ["" if _RULE.fullmatch(line) else line for line in re.split(r"\r\n?|\n", text)]
    start, end = _block(lines, header)
    body = lines[start:end]
    rows = [_WORD.findall(line) for line in body]
    widths = Counter(len(row) for row in rows[1:] if row)
    if set(widths) == {len(rows[0]) + 1} and (body[0].startswith((" ", '"'))):
        rows[0].insert(0, "row")  # R and pandas leave the row names' column unnamed.
    elif set(widths) - {len(rows[0])}:
        rows = _cut([line.expandtabs() for line in body]) or rows
    lines[start:end] = ["\t".join(row) for row in rows]
    return "\n".join(lines)


def _block(lines: list[str], header: int | None) -> tuple[int, int]:
    """Titles and notes would blur the columns: the table runs from above its first number."""
    filled = [at for at, line in enumerate(lines) if line.strip()]
    if not filled:
        raise DataError("it is empty")

    def is_row(at: int) -> bool:
        return "  " in lines[at].strip() or sum(map(is_number, lines[at].split())) > 1

    first = next((n for n, at in enumerate(filled) if is_row(at)), 0)
    has_number = any(map(is_number, lines[filled[first]].split()))
    if first and has_number and not lines[filled[first - 1]].startswith("#"):
        first -= 1
    last = next((at for at in reversed(filled) if is_row(at)), filled[-1])
    while last + 1 < len(lines) and lines[last + 1].strip():
        last += 1
    return (min(header - 1, last) if header else filled[first]), last + 1


def _cut(lines: list[str]) -> list[list[str]] | None:
    """Cells between the places where every line has a space."""
    inked: set[int] = set()
    for shape in {re.sub(r"\S", "x", line) for line in lines[1:]}:
        inked.update(at for at, letter in enumerate(shape) if letter == "x")
    named = {at for at, letter in enumerate(lines[0]) if letter != " "}
    either = inked | named
    starts = sorted(at for at in either if at - 1 not in either)
    spans = [range(*ends) for ends in pairwise([*starts, max(either) + 1])]
    cuts = [s.start for s in spans[1:] if named.intersection(s) and inked.intersection(s)]
    if not cuts:
        return None
    edges = list(pairwise([0, *cuts, max(either) + 1]))
    return [[line[a:b].strip() for a, b in edges] if line.strip() else [] for line in lines]
