"""The names of a printed table's columns, which may or may not stand over them."""

import re
from bisect import bisect_right
from dataclasses import dataclass, field

from dotstack._io.read.grid.gutters import PHRASE
from dotstack._io.read.grid.headers import is_unit
from dotstack._io.read.grid.rows import Kind, Row, filled, kind_of
from stacking.errors import DataError

WORD = re.compile(r'"[^"]*+"(?!\S)|\S+')
_RULE = re.compile(r"[-=+_# ]+")
_COMMENT_MARK = re.compile(r"^\s*([#%!]+|//)")
_MOST_LINES = 3


@dataclass
class Header:
    names: Row
    columns: list[list[str]]
    rows: list[int] = field(default_factory=list)
    """The lines that hold the names and the units."""
    units: Row = field(default_factory=list)


def is_rule(line: str) -> bool:
    return bool(_RULE.fullmatch(line)) and any(mark * 3 in line for mark in "-=_")


def words_of(line: str) -> Row:
    return list(map(unquoted, WORD.findall(line))) if '"' in line else line.split()


def unquoted(cell: str) -> str:
    return cell[1:-1] if cell.count('"') == 2 and cell[0] == cell[-1] == '"' else cell


def find_names(
    lines: list[str], start: int, spans: list[range], columns: list[list[str]], chosen: int | None
) -> Header:
    """`start` is the first line of data, and `chosen` the header's row if the user gave it."""
    spans = spans if len(spans) == len(columns) else []
    found: list[tuple[int, Row]] = []
    for at in _lines_above(lines, start) if chosen is None else [chosen - 1] * bool(chosen):
        line = _COMMENT_MARK.sub(lambda mark: " " * len(mark[0]), lines[at])
        if not (row := _names_in(line, spans, columns, sure=chosen is not None)):
            break
        found.insert(0, (at, row))
        if all(row[1:]) and not _are_units(row):
            break
    while found and filled(found[0][1]) < 2 and chosen is None:
        del found[0]
    if not found or (
        chosen is None
        and sum(map(any, zip(*dict(found).values(), strict=True))) <= len(columns) / 2
    ):
        if chosen:
            raise DataError(f"row {chosen} does not hold a name for each of {len(columns)} columns")
        return Header([f"column{n + 1}" for n in range(len(columns))], columns)
    rows, parts = [at for at, _ in found], [row for _, row in found]
    units = parts.pop() if len(parts) > 1 and _are_units(parts[-1]) else []
    names = [" ".join(filter(None, cells)) for cells in zip(*parts, strict=True)]
    if not names[0] and all(names[1:]):
        names[0] = "row"  # R and pandas leave the row names' column unnamed.
    header = Header(names, list(columns), rows, units)
    _join_unnamed(header, spans)
    return header


def _lines_above(lines: list[str], start: int) -> list[int]:
    """The nearest lines with words, from the lowest up to any blank line or rule."""
    found: list[int] = []
    for at in range(start - 1, max(start - 2 * _MOST_LINES - 1, -1), -1):
        if lines[at].strip("#%!/ ") and not is_rule(lines[at]):
            found.append(at)
        elif found:
            break
    return found[:_MOST_LINES]


def _are_units(row: Row) -> bool:
    cells = [cell for cell in row if kind_of(cell) is not Kind.GAP]
    return sum(map(is_unit, cells)) > len(cells) / 2


def _names_in(line: str, spans: list[range], columns: list[list[str]], sure: bool) -> Row | None:
    """A name or a blank for each column, or None for prose. `sure` rules out prose."""
    words, width = words_of(line), len(columns)
    spaced = "  " in line.strip()
    if not words or (
        not (sure or spaced) and (words[0][-1:] == ":" or words[-1][-1:] in (":", "."))
    ):
        return None
    placed = _placed(line, spans) if spans else []
    if placed and all(placed) and (sure or spaced or len(words) == width):
        return placed
    indented = bool(spans) and not line[: spans[0].stop].strip()
    if len(words) == width and not (spaced and indented and all(placed[1:])):
        return words
    if len(phrases := re.split(r"  +", line.strip())) == width:
        return phrases
    if len(words) == width - 1 and (line[0] == '"' or (line[0] == " " and not spans)):
        return ["", *words]
    if placed and (sure or spaced or (indented and len(words) < width)):
        return placed
    # A date and a time are two words under one name.
    kinds = [kind_of(cells[0]) for cells in columns]
    times = [n for n in range(1, width) if kinds[n - 1] is kinds[n] is Kind.MOMENT]
    if len(words) == width - 1 and times:
        return [*words[: times[0]], "", *words[times[0] :]]
    return None


def _placed(line: str, spans: list[range]) -> Row:
    """Each word goes to the column under it, or else with the word beside it, or to the nearest."""
    starts = [span.start for span in spans]
    names: list[Row] = [[] for _ in spans]
    for phrase in PHRASE.finditer(line):
        words = list(WORD.finditer(line, *phrase.span()))
        nearest = [_nearest(word, spans, starts) for word in words]
        taken = {n for overlap, n in nearest if overlap > 0}
        at = next((n for overlap, n in nearest if overlap > 0), max(nearest)[1])
        for word, (overlap, n) in zip(words, nearest, strict=True):
            is_free = overlap > -2 and n not in taken
            at = n if overlap > 0 or is_free else at
            names[at].append(unquoted(word[0]))
    return [" ".join(words) for words in names]


def _nearest(word: re.Match[str], spans: list[range], starts: list[int]) -> tuple[int, int]:
    """The overlap of a word with its nearest column, negative if they are apart; and which."""
    first = max(bisect_right(starts, word.start()) - 1, 0)
    near = range(first, min(bisect_right(starts, word.end()) + 1, len(spans)))
    return max((min(spans[n].stop, word.end()) - max(starts[n], word.start()), n) for n in near)


def _join_unnamed(header: Header, spans: list[range]) -> None:
    """Words or times with no name, one space after a column that has one, are part of it."""
    for n in range(len(header.names) - 1, 0, -1):
        left, right = header.columns[n - 1 : n + 1]
        kinds = {kind_of(next(filter(None, cells), "")) for cells in (left, right)}
        beside = spans[n].start - spans[n - 1].stop == 1 if spans else Kind.MOMENT in kinds
        one_named = bool(header.names[n - 1]) != bool(header.names[n])
        if beside and one_named and Kind.NUMBER not in kinds and header.names[n - 1] != "row":
            joined = [f"{a} {b}".strip() for a, b in zip(left, right, strict=True)]
            header.columns[n - 1 : n + 1] = [joined]
            for row in filter(None, (header.names, header.units)):
                row[n - 1 : n + 1] = [row[n - 1] or row[n]]
