"""What the first pass over the partitions learns of the colour column."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence

import numpy as np
import pandas as pd

from stacking.backends.dask.partition import colors_by_column, united
from stacking.engine.options import Spec
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.scales import ScaledColumn, place
from stacking.scales.palettes import CLASS_COLORS
from stacking.scales.placing import MOST_LEVELS

ColorCensus = Counter[Hashable]
_Positions = Iterator[np.ndarray | list[int]]


def colors_of_part(source: Source) -> ColorCensus:
    colored, classes = colors_by_column(source), ColorCensus()
    if colored and colored.labels is not None:
        counts = source.column(source.spec.color, "color").value_counts()
        classes.update(counts[counts > 0].to_dict())
    return classes


def merged_colors(spec: Spec, parts: Sequence[ColorCensus]) -> ColorCensus:
    classes = sum(parts, ColorCensus())
    if len(classes) > MOST_LEVELS:
        raise DataError(f'color: "{spec.color}" has more than {MOST_LEVELS:,} classes.')
    return classes


def telling_colors(source: Source, on_scale: Callable[[ScaledColumn], _Positions]) -> _Positions:
    """The rows that the witnesses need. `on_scale` gives those that fix a scale."""
    if colored := colors_by_column(source):
        color = source.column(source.spec.color, "color")
        firsts = np.flatnonzero(~color.duplicated().to_numpy())
        if colored.labels is None:
            yield from on_scale(place(color, log=source.is_log(source.spec.color)))
            # Enough values that the witnesses too are taken for numbers, and not for classes.
            yield firsts[: 2 * len(CLASS_COLORS)]
        else:
            yield firsts


def with_common_classes(witnesses: pd.DataFrame, classes: ColorCensus, spec: Spec) -> pd.DataFrame:
    """The commonest classes get the colours, so they are made the commonest among the witnesses."""
    if len(classes) <= len(CLASS_COLORS):
        return witnesses
    ranked = sorted(classes, key=lambda level: (-classes[level], str(level)))
    color = witnesses[spec.color]
    common = witnesses[color.isin(ranked[: len(CLASS_COLORS) - 1])].drop_duplicates(spec.color)
    extra = common.iloc[np.arange(len(common)).repeat(color.value_counts().max())]
    return united([witnesses, extra])
