"""The dot size of a plot whose user may have left it open."""

from stacking.engine.source import Source
from stacking.errors import DataError


def dot_size(source: Source, best: float, first: float | None = None) -> float:
    """The user's `size`, or else the one that the plot chooses."""
    return source.spec.size or chosen_share(source, "size", best, first)


def chosen_share(source: Source, name: str, best: float, first: float | None = None) -> float:
    """`Source.choose` for a share of an axis. A saved view may hold anything, so it is checked."""
    share = source.choose(name, float(best), None if first is None else float(first))
    if type(share) not in (int, float) or not 1e-12 <= share <= 2:
        raise DataError(f"The view's recorded {name} must be a share of an axis: {share!r:.40}.")
    return float(share)
