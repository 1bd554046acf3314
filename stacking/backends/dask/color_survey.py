"""What the first pass over the partitions learns of the colour column."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence

import numpy as np
import pandas as pd

from stacking.engine.options import Spec
from stacking.engine.row_colors import (
    ColorCensus,
    color_series,
    drawn_counts,
    drawn_spread,
    fits_colors,
)
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.scales import ScaledColumn, place
from stacking.scales.categories import count_levels, encode, holds_categories
from stacking.scales.colors import Classes
from stacking.scales.palettes import CLASS_COLORS
from stacking.scales.placing import MOST_LEVELS
from stacking.scales.spread import merged_spread

__all__ = ["ColorCensus", "colors_of_part", "merged_colors", "telling_colors"]

_Positions = Iterator[np.ndarray | list[int]]


def colors_of_part(source: Source) -> ColorCensus:
    series = color_series(source)
    if series is None:
        return ColorCensus()
    if not _by_class(source, series):
        return ColorCensus(spread=drawn_spread(source, series))
    codes, levels = encode(series)
    counts = drawn_counts(Classes(codes, levels), source.omitted if fits_colors(source) else {})
    present = count_levels(codes, len(levels)) > 0
    return ColorCensus(Counter(dict(zip(levels[present], counts[present].tolist(), strict=True))))


def merged_colors(spec: Spec, parts: Sequence[ColorCensus]) -> ColorCensus:
    classes = Counter[Hashable]()
    for part in parts:
        classes.update(part.classes)
    if len(classes) > MOST_LEVELS:
        raise DataError(f'color: "{spec.color}" has more than {MOST_LEVELS:,} classes.')
    spreads = [part.spread for part in parts if part.spread]
    return ColorCensus(classes, merged_spread(spreads) if spreads else None)


def telling_colors(source: Source, on_scale: Callable[[ScaledColumn], _Positions]) -> _Positions:
    """The rows that the witnesses need. `on_scale` gives those that fix a scale."""
    series = color_series(source)
    if series is None:
        return
    firsts = np.flatnonzero(~series.duplicated().to_numpy())
    if _by_class(source, series):
        yield firsts
    else:
        yield from on_scale(place(series, log=source.is_log(source.spec.color)))
        # Enough values that the witnesses are taken for classes only if the table would be.
        yield firsts[: 2 * len(CLASS_COLORS)]


def _by_class(source: Source, series: pd.Series) -> bool:
    """Whether the column is classes, whatever other partitions hold."""
    return holds_categories(series) or source.spec.colors is not None
