"""The size of a dot, where the user has left it to the plot."""

from stacking.engine.source import Source
from stacking.errors import DataError


def chosen_size(source: Source, best: float, first: float | None = None) -> float:
    """`Source.choose` for the size, with a check on what a saved view recorded."""
    size = source.choose("size", best, first)
    if type(size) not in (int, float) or not 1e-12 <= size <= 2:
        raise DataError(f"The saved size of a dot must be above 0 and at most 2, not {size!r}.")
    return float(size)
