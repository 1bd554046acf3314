"""Where notes begin below a table, even with no empty row before them."""

import re

from dotstack._io.read.grid.rows import VALUES, Kind, Row, filled, kind_of, value_columns

_OPENING = re.compile(
    r"""(?ix)
      (data\ )? (source|note|footnote|remark|quelle|fuente|fonte|nota|anmerkung|hinweis|bron)
        (s|n|e|en|\(s\))? (\ ?\d*\ ?[:.]|$)
    | (how\ to\ cite|symbol\ legend|legend|key|special\ values?|last\ updated?|stand)\ ?:
    | copyright\b | © | \(c\)\  | [*†‡※]+\ ?[^\W\d] | \#[ ]
    | [(\[]? (\d\d?|[a-z]|note\ \d+) [)\]] \ ? [^\W\d]+\ \S+\ \S
    | [(\uff08]? (注|備考|資料|资料|出典|出所|자료|주) \ ?\d* [:\uff1a)\uff09\s]
    """
)
_BODY = 30


def first_note(rows: list[Row], width: int) -> int:
    """The index of the first note among the last rows of a file, or else their count.

    A row with a name and no values may be data, so notes begin only at one that is plainly a note.
    """
    tabular = [row for row in rows if len(row) == width and filled(row) > 1]
    body = [row for row in tabular if any(kind_of(cell) in VALUES for cell in row[1:])][-_BODY:]
    body = body or tabular[:_BODY]
    if not body:
        return len(rows)
    typed = value_columns(body, 0.9)
    least = min(map(filled, body))
    end = len(rows)
    while end and _is_sparse(rows[end - 1], typed, least):
        end -= 1
    has_gaps = any(not any(row) for row in rows[max(end - _BODY, 0) : end])
    for at in range(end, len(rows)):
        if any(rows[at]) and end:
            set_apart = at > end and not any(rows[at - 1]) and not has_gaps
            if _is_note(rows[at], body, typed, set_apart):
                return at
    return len(rows)


def _is_sparse(row: Row, typed: dict[int, Kind], least: int) -> bool:
    """Whether a row has fewer cells than data has, and no number but a footnote's."""
    values = [n for n in typed if 0 < n < len(row) and kind_of(row[n]) in VALUES]
    return filled(row) < 2 or (filled(row) == 2 <= least - (not typed) and not values)


def _is_note(row: Row, body: list[Row], typed: dict[int, Kind], set_apart: bool) -> bool:
    at, cell = next((at, cell) for at, cell in enumerate(row) if cell)
    above = [other[at] for other in body if at < len(other)]
    if re.fullmatch(r"[-_=]{5,}", cell) and cell not in above:
        return True
    if kind_of(cell) is not Kind.WORD:
        return set_apart and filled(row) == 2 and len(max(row, key=len).split()) > 3
    if cell in above:
        return False
    if _OPENING.match(cell) and not any(map(_OPENING.match, above)):
        return True
    if set_apart and (filled(row) == 1 or len(row) != len(body[0])):
        return True
    if filled(row) > 1:
        return False
    words, longest = len(cell.split()), max(map(len, above), default=0)
    if at in typed:
        return words > 1 or len(row) == len(body[0])
    ends_so = any(other.endswith(cell[-1]) for other in above)
    is_sentence = cell[-1] in ":。" or (cell[-1] == "." and words > 4)
    return (is_sentence and not ends_so) or (words > 7 and len(cell) > 2 * longest)
