"""Lines of fixed width, cut into columns at the places that nearly all of them leave blank."""

import re
from collections.abc import Callable
from itertools import pairwise
from unicodedata import east_asian_width

import numpy as np

from dotstack._io.read.grid.rows import Kind, kind_of
from dotstack._io.read.reading import check_cells, check_width

PHRASE = re.compile(r"\S+(?: \S+)*+")
_SAMPLE = 300
_LINES_AT_ONCE = 10_000
# A gutter may be crossed by this share of the lines, as when a long name pushes the rest along.
_CROSSING = 0.02


def realigned(lines: list[str]) -> list[str]:
    """Lines that were padded by bytes, or by width on screen, padded by characters instead."""
    if all(map(str.isascii, lines)):
        return lines

    def padded(extra: Callable[[str], int]) -> list[str]:
        def pad(phrase: re.Match[str]) -> str:
            return phrase[0] + " " * extra(phrase[0])

        return [line if line.isascii() else PHRASE.sub(pad, line).rstrip() for line in lines]

    by_bytes = padded(lambda text: len(text.encode()) - len(text))
    by_width = padded(lambda text: sum(east_asian_width(letter) in "WF" for letter in text))
    # The better the lines agree, the higher their ink piles up.
    return max(lines, by_bytes, by_width, key=lambda way: (_ink(way) ** 2).sum())


def find_spans(lines: list[str], rule: str) -> list[range]:
    """The places that each column takes. `rule` is any line of dashes above the data."""
    ink = _ink(lines)
    ruled = [range(*dashes.span()) for dashes in re.finditer(r"[-=]+", rule)]
    if len(ruled) > 1 and not any(ink[a.stop : b.start].any() for a, b in pairwise(ruled)):
        return ruled
    spans = [part for run in _runs(ink > 0) for part in _parted(run, ink)]
    check_width(len(spans))
    check_cells(len(spans) * len(lines), sum(map(len, lines)))
    kept = spans[:1]
    for span in spans[1:]:
        if _carries_on(kept[-1], span, lines):
            kept[-1] = range(kept[-1].start, span.stop)
        else:
            kept.append(span)
    return kept


def cut(lines: list[str], spans: list[range]) -> list[list[str]]:
    """The cells of each column. A word that crosses a gutter goes whole to one side."""
    check_width(len(spans))
    check_cells(len(spans) * len(lines), sum(map(len, lines)))
    columns, starts = [], [0] * len(lines)
    for span in spans[1:]:
        at = span.start - 1
        ends = [at if line[at : at + 1] in " " else _beside_word(line, at) for line in lines]
        columns.append([line[a:b].strip() for line, a, b in zip(lines, starts, ends, strict=True)])
        starts = ends
    return [*columns, [line[start:].strip() for line, start in zip(lines, starts, strict=True)]]


def _beside_word(line: str, at: int) -> int:
    start, end = line.rfind(" ", 0, at) + 1, line.find(" ", at)
    end = len(line) if end < 0 else end
    return start if at - start < end - at - 1 else end


def _ink(lines: list[str]) -> np.ndarray:
    """How many lines have something other than a space at each place."""
    ink = np.zeros(max(map(len, lines)), np.int64)
    for first in range(0, len(lines), _LINES_AT_ONCE):
        part = lines[first : first + _LINES_AT_ONCE]
        lengths = np.fromiter(map(len, part), np.int64)
        inked = np.flatnonzero(np.frombuffer("".join(part).encode("ascii", "replace"), "u1") != 32)
        starts = lengths.cumsum() - lengths
        places = inked - starts[np.searchsorted(starts, inked, "right") - 1]
        ink += np.bincount(places, minlength=len(ink))
    return ink


def _runs(mask: np.ndarray) -> list[range]:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(map(range, edges[::2], edges[1::2]))


def _parted(run: range, ink: np.ndarray) -> list[range]:
    """A run of places, parted wherever it is nearly blank between two well filled stretches."""
    part = ink[run.start : run.stop]
    walls = np.minimum(np.maximum.accumulate(part), np.maximum.accumulate(part[::-1])[::-1])
    valleys = _runs(part <= _CROSSING * walls)
    cuts = [run.start + v.stop - 1 - int(part[v.start : v.stop][::-1].argmin()) for v in valleys]
    return [range(a + 1, b) for a, b in pairwise([run.start - 1, *cuts, run.stop])]


def _carries_on(left: range, right: range, lines: list[str]) -> bool:
    """Whether a blank place only falls between the words of some names."""
    if right.start - left.stop > 1:
        return False
    step = len(lines) // _SAMPLE + 1
    using = [line for line in lines if line[right.start : right.stop].strip()]
    few = using[:: len(using) // _SAMPLE + 1]
    if any(" " in line[left.stop - 1] + line[right.start] for line in few):
        return False
    before = [line[left.start : left.stop] for line in few]
    if all(kind_of(cell.strip()) is not Kind.WORD for cell in before):
        return False
    after = [line[right.start : right.stop].strip() for line in few]
    if all(kind_of(cell) is not Kind.WORD for cell in after) and len(using) > len(lines) / 2:
        return False
    # Codes of one length are a column, though names follow them after one space.
    cells = {line[left.start : left.stop].strip() for line in lines[::step]} - {""}
    if any(len(cell) < len(left) or " " in cell for cell in cells):
        return True
    return len(using) < len(lines) and not all(cell == cell.upper() for cell in cells)
