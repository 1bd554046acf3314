"""The known name that an unknown one is probably a slip for."""

import difflib
from collections.abc import Iterable


def nearest_name(key: str, known: Iterable[str]) -> str | None:
    """One within a slip or two of typing. Short codes that look alike are not alike."""
    allowed = 0 if len(key) < 4 or key.isdigit() else 1 if len(key) < 10 else 2
    likely = difflib.get_close_matches(key, list(known), 5, 0.7) if allowed else []
    return next((name for name in likely if _slips(key, name) <= allowed), None)


def _slips(one: str, other: str) -> int:
    """How many letters must be added, dropped, changed or swapped with a neighbour."""
    before, last = [0] * (len(other) + 1), list(range(len(other) + 1))
    for i, a in enumerate(one, 1):
        row = [i]
        for j, b in enumerate(other, 1):
            cost = min(last[j] + 1, row[-1] + 1, last[j - 1] + (a != b))
            is_swap = i > 1 and j > 1 and a == other[j - 2] and b == one[i - 2]
            row.append(min(cost, before[j - 2] + 1) if is_swap else cost)
        before, last = last, row
    return last[-1]
