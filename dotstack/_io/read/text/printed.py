"""A table of numbers as programs print it: set apart by spaces, among titles and notes.

The lines of data are found by their likeness to those in the middle of the file. They are split
at spaces if all have as many words, and are otherwise cut by place (`gutters`).
"""

import re
from collections import Counter
from collections.abc import Callable
from functools import cache

import pandas as pd
import pyarrow as pa

from dotstack._io.read.grid import gutters, headers, layout, preambles
from dotstack._io.read.grid.printed_names import (
    WORD,
    Header,
    find_names,
    is_rule,
    unquoted,
    words_of,
)
from dotstack._io.read.grid.rows import VALUES, Kind, are_years, kind_of
from dotstack._io.read.reading import LONGEST_ROW, Reading, check_width, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.text.text_lines import TOO_LONG
from dotstack._io.read.types.columns import tidy
from stacking.errors import DataError

_SAMPLE = 100
# Titles and notes that hold numbers are looked for within this many lines of either end.
_NEAR = 150


class _Pattern:
    """Where most lines have their values, counted in words from either end and in characters."""

    def __init__(self, lines: list[str]) -> None:
        found = [self._places(line, VALUES) for line in lines]
        counts = sorted(len(places[0]) for places in found if places[0]) or [0]
        usual = counts[len(counts) * 2 // 3]
        found = [places for places in found if len(places[0]) >= max(usual / 2, 1)]
        self.values = usual if len(found) >= len(lines) / 4 else 0
        self.common = [
            {place for place, count in Counter(ways).items() if count > len(found) / 2}
            for ways in ([place for each in found for place in each[way]] for way in range(4))
        ]

    @staticmethod
    def _places(line: str, kinds: tuple[Kind, ...]) -> list[set[int]]:
        words = list(WORD.finditer(line))
        found = [n for n, word in enumerate(words) if kind_of(word[0]) in kinds]
        ends = ({words[n].span()[side] for n in found} for side in (0, 1))
        return [set(found), {len(words) - n for n in found}, *ends]

    def likeness(self, line: str) -> float:
        """The share of the common places that hold a value or a gap, less those with a word."""
        if is_rule(line) or _is_comment(line):
            return 0
        values, words = self._places(line, (*VALUES, Kind.GAP)), self._places(line, (Kind.WORD,))
        ways = zip(self.common, values, words, strict=True)
        best = max(len(common & value) - len(common & word) for common, value, word in ways)
        return best / max(1, *map(len, self.common))


def read_printed(text: str, reading: Reading) -> pd.DataFrame | None:
    """None if the lines hold too few numbers to find a table by."""
    lines = [line.rstrip(" \t\x1a\f").expandtabs() for line in re.split(r"\r\n?|\n", text)]
    if max(map(len, lines)) > LONGEST_ROW:
        raise DataError(TOO_LONG)
    lines = gutters.realigned(lines)
    if reading.header and not any(lines[reading.header - 1 : reading.header]):
        raise DataError(f"header is {reading.header}, but that row is empty or past the end")
    used = [at for at in range(reading.header or 0, len(lines)) if lines[at]]
    used = [at for at in used if not (_is_comment(lines[at]) or is_rule(lines[at]))]
    sample = [lines[at] for at in used[:: len(used) // _SAMPLE + 1]]
    check_width(max((len(line.split()) for line in sample), default=0))
    pattern = _Pattern(sample)
    if not pattern.values or not (body := _data_lines(lines, used, pattern, reading.header)):
        return None
    is_guessed = not reading.header and reading.follows(Rule.PREAMBLE)
    station = body[: preambles.count_station_lines(lines, body)] if is_guessed else []
    body = body[len(station) :]
    data = [lines[at] for at in body]
    rule = next(filter(is_rule, reversed(lines[max(body[0] - 2, 0) : body[0]])), "")
    spans = gutters.find_spans(data, rule) if len(pattern.common[2] | pattern.common[3]) else []
    columns = _columns(lines, body, spans, pattern, has_tabs="\t" in text)
    if len(columns) < 2:
        return None
    if station:
        preambles.note_preamble([[line] for line in lines[: body[0]]], reading)
    header = find_names(lines, body[0], spans, columns, 0 if station else reading.header)
    _report(lines, body, header, reading)
    arrays = [pa.chunked_array([cells], pa.string()) for cells in header.columns]
    return tidy(header.names, arrays, reading)


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "% ", "%%", "//", "! "))


def _data_lines(
    lines: list[str], used: list[int], pattern: _Pattern, header: int | None
) -> list[int]:
    """Which of the `used` lines are data. None of them, if the file is a report and no table."""
    likeness = cache(lambda at: pattern.likeness(lines[at]))
    first = used[0] if header else _edge(lines, used, likeness, _is_like)
    last = _edge(lines, used[::-1], likeness, _is_like_or_spaced)
    body = [at for at in used if first <= at <= last]
    if header is None and len(body) > 1 and _names_years(lines, body[:2]):
        del body[0]
    if not body:
        return []
    # A long listing repeats its header on every page.
    above = {line.strip() for line in lines[: body[0]]}
    body = [at for at in body if lines[at].strip() not in above]
    few = body[:: len(body) // _SAMPLE + 1]
    is_report = (
        sum(likeness(at) > 0 for at in few) < 0.6 * len(few) or len(body) < 2 < len(used) - 3
    )
    return [] if is_report else body


def _edge(
    lines: list[str],
    used: list[int],
    likeness: Callable[[int], float],
    belongs: Callable[[str, str, float], bool],
) -> int:
    """The line at which the data begins, coming from the top or from the bottom of the file."""
    edge = next((n for n, at in enumerate(used) if likeness(at) >= 0.7), 0)
    # Titles and notes may hold a line or two of numbers, but they hold more prose.
    near = used[: min(_NEAR, len(used) * 3 // 4 + 1)]
    copies = Counter(lines[at] for at in [*used[:_NEAR], *used[_NEAR:][-_NEAR:]])
    lead, has_gap = 0, False
    for n in range(edge, len(near)):
        at = near[n]
        has_gap = has_gap or (n > edge and abs(at - near[n - 1]) > 1)
        if likeness(at) >= 0.7 and n > edge and lead <= 0 and has_gap:
            edge, lead, has_gap = n, 0, False
        if likeness(at) > 0 or copies[lines[at]] == 1:
            lead += 1 if likeness(at) > 0 else -1
    if edge + 1 < len(used) and "  " in lines[used[edge + 1]].strip():
        is_alone = likeness(used[edge + 1]) <= 0 and "  " not in lines[used[edge]].strip()
        if is_alone or not _is_like(lines[used[edge]], lines[used[edge + 1]], 1):
            edge = next((n for n in range(edge + 1, len(near)) if likeness(used[n]) >= 0.7), edge)
    while edge and abs(used[edge] - used[edge - 1]) == 1:
        if not belongs(lines[used[edge - 1]], lines[used[edge]], likeness(used[edge - 1])):
            break
        edge -= 1
    return used[edge]


def _is_like(line: str, row: str, likeness: float) -> bool:
    """Whether a line with few values, next to a row of data, is one too."""
    words = words_of(line)
    is_prose = len(words) > len(words_of(row)) + 2 and "  " not in line.strip()
    least = 0.01 if "  " in line.strip() else 0.3
    return likeness >= least and not is_prose and not words[0].endswith(":")


def _is_like_or_spaced(line: str, row: str, likeness: float) -> bool:
    """Under the data there is no header to mistake for a row, so the test is looser."""
    words = words_of(line)
    shaped = len(words) == len(words_of(row)) or "  " in line.strip()
    starts_alike = kind_of(words[0]) is kind_of(words_of(row)[0])
    if words[0].endswith(":") or (len(words) == 1 and len(line) != _end_of_first_word(row)):
        return False
    return _is_like(line, row, likeness) or (
        starts_alike and (shaped or kind_of(words[0]) in VALUES)
    )


def _end_of_first_word(line: str) -> int:
    return len(line) - len(line.lstrip()) + len(line.split()[0])


def _names_years(lines: list[str], rows: list[int]) -> bool:
    first, second = (words_of(lines[at]) for at in rows)
    values = [word for word in first if kind_of(word) in VALUES]
    counting = len(values) > 2 and values == [
        str(int(values[0] != "0") + n) for n in range(len(values))
    ]
    named = counting and (len(first) != len(second) or kind_of(first[0]) != kind_of(second[0]))
    return named or (
        len(values) > 1 and are_years(values) and not are_years(second[-len(values) :])
    )


def _columns(
    lines: list[str], body: list[int], spans: list[range], pattern: _Pattern, has_tabs: bool
) -> list[list[str]]:
    data = [lines[at] for at in body]
    placed = gutters.cut(data, spans) if len(spans) > 1 else []
    few = [[cell for cell in cells[:: len(cells) // _SAMPLE + 1] if cell] for cells in placed]
    count = len(words_of(data[0]))
    # Where every line has a word for each column, it does not matter how well they line up.
    by_words = (has_tabs or count == sum(map(bool, few))) and all(
        len(words_of(line)) == count for line in data
    )
    kinds = [[[kind_of(word) for word in words_of(cell)] for cell in cells] for cells in few]
    if by_words or not placed or any(map(_holds_numbers, kinds)):
        placed = []
    placed = [list(map(unquoted, cells)) if '"' in "".join(cells) else cells for cells in placed]
    if placed and not any(map(_holds_name_and_number, kinds)):
        return placed
    rows = list(map(words_of, data))
    if len(set(map(len, rows))) > 1:
        rows = _with_names_joined(rows, pattern)
    counts = Counter(map(len, rows))
    if placed and len(counts) > 1:
        return placed
    width = counts.most_common(1)[0][0]
    check_width(width)
    for at, row in zip(body, rows, strict=True):
        if len(row) != width:
            raise DataError(
                f"most lines have {width} fields, but line {at + 1:,} has {len(row)}, and they do "
                f"not line up: {quoted(lines[at])}. Mend it, or give separator= (--separator)"
            )
    return [list(cells) for cells in zip(*rows, strict=True)]


def _holds_numbers(cells: list[list[Kind]]) -> bool:
    """Whether what was cut as one column holds several numbers side by side."""
    several = sum(len(words) > 1 and Kind.WORD not in words for words in cells)
    return several > max(0.02 * len(cells), sum(Kind.WORD in words for words in cells))


def _holds_name_and_number(cells: list[list[Kind]]) -> bool:
    """A name may begin or end with a number, but hardly every name in a column."""
    return len(cells) > 1 and any(
        all(len(words) > 1 and words[end] is Kind.NUMBER for words in cells) for end in (0, -1)
    )


def _with_names_joined(rows: list[list[str]], pattern: _Pattern) -> list[list[str]]:
    """Rows that differ only in how many words a name has, with each name as one cell."""
    shortest = min(rows, key=len)
    words = [n for n, word in enumerate(shortest) if kind_of(word) is Kind.WORD]
    before = max((n + 1 for n in pattern.common[0]), default=0)
    free = [n for n in words if n >= before] or words
    if not free or free != list(range(free[0], free[-1] + 1)):
        return rows
    start, after = free[-1], len(shortest) - free[-1] - 1
    return [[*r[:start], " ".join(r[start : len(r) - after]), *r[len(r) - after :]] for r in rows]


def _report(lines: list[str], body: list[int], header: Header, reading: Reading) -> None:
    def skipped(rows: range) -> list[str]:
        return [lines[at].strip() for at in rows if lines[at] and not is_rule(lines[at])]

    top = header.rows[0] if header.rows else body[0]
    layout.note_top([[line] for line in skipped(range(top))], top, bool(header.rows), reading)
    if header.units:
        layout.note_units(header.units, header.rows[-1:], top, reading)
        headers.keep_units(header.names, [header.units], reading)
    inside = set(range(body[0], body[-1])).difference(body)
    if among := [line for at in sorted(inside) for line in skipped(range(at, at + 1))]:
        reading.note(
            Rule.PRINTED_TABLES,
            f"Skipped {len(among):,} comment(s) or repeated heading(s) among the data: "
            f"{quoted(among[0])}.",
        )
    layout.note_notes([[line] for line in skipped(range(body[-1] + 1, len(lines)))], reading)
