"""A column to a palette and an index into it for each row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from stacking.data.table import floats, holds_times_of_day, typed
from stacking.errors import DataError
from stacking.jit import in_chunks, kernel
from stacking.scales import categories, palettes
from stacking.scales.clock import since_midnight
from stacking.scales.durations import NOT_A_TIME
from stacking.scales.palettes import CLASS_COLORS, MISSING_COLOR, OTHER_COLOR, Ramp, ramp, rgb
from stacking.scales.placing import MOST_LEVELS, place
from stacking.scales.ramps import RAMP_STEPS, RampRange, steps_of
from stacking.scales.scale import Scale

__all__ = ["RAMP_STEPS", "ColoredColumn", "color_column", "ramp", "rgb"]

_MOST_NUMBER_CLASSES = 8
_SAMPLE = 4096
_BLOCK = 2048

Colors = Mapping | Sequence | None


@dataclass(frozen=True, eq=False)
class ColoredColumn:
    """Row i has the colour `palette[color_indices[i]]`.

    Classes have `labels`, one per palette entry. A ramp lies `along` a scale, which is cut into
    RAMP_STEPS equal parts. If `missing`, one more entry, grey, comes last. Classes are `stepped`
    if they take steps of a ramp.
    """

    name: str
    color_indices: np.ndarray
    palette: np.ndarray
    labels: tuple[str, ...] | None
    along: RampRange | None
    missing: bool
    stepped: bool = False

    @property
    def scale(self) -> Scale | None:
        return self.along.scale if self.along else None


@dataclass(frozen=True, eq=False)
class Classes:
    """A code for each row (-1 for missing), the levels, and whether those have an order."""

    codes: np.ndarray
    levels: pd.Series
    ordered: bool = False


def color_column(
    series: pd.Series, *, colors: Colors = None, ramp: Ramp = "viridis", log: bool = False
) -> ColoredColumn:
    """Colour a column by class or along a ramp. Giving `colors` or `log` settles which."""
    name = "" if series.name is None else str(series.name)
    series = typed(series)
    if classes := classes_of(series, colors is not None, log):
        return color_by_class(name, classes, colors)
    placed = place(series, log=log)
    steps = steps_of(placed, placed.scale)
    return color_by_ramp(steps, RampRange(placed.scale), ramp, bool(placed.omitted))


def classes_of(
    series: pd.Series, has_colors: bool, log: bool, ranged: bool = False, by_order: bool = False
) -> Classes | None:
    """The classes of a typed column, or None if it belongs on a ramp.

    That is where a column with an order goes if it is `ranged` by limits or a centre. So, if
    `by_order`, does an ordered category with more levels than a legend can list.
    """
    if log:
        if has_colors:
            raise DataError(f'colors are for classes, but "{series.name}" is on a log ramp.')
        return None
    if not categories.holds_categories(series):
        if ranged and not has_colors:
            return None
        few = _few_whole_numbers(series) if series.dtype.kind in "iuf" else None
        if few is None and not has_colors:
            return None
        return Classes(*(few or categories.encode(series)), ordered=True)
    ordered = isinstance(series.dtype, pd.CategoricalDtype) and bool(series.dtype.ordered)
    codes, levels = categories.encode(series)
    many = by_order and len(levels) > len(CLASS_COLORS)
    if ordered and (ranged or many) and not has_colors and len(levels) <= MOST_LEVELS:
        return None
    return Classes(codes, levels, ordered)


def color_by_ramp(steps: np.ndarray, along: RampRange, name: Ramp, missing: bool) -> ColoredColumn:
    palette = along.colors(name)
    if missing:
        palette = np.vstack([palette, np.array(MISSING_COLOR, np.uint8)])
    return ColoredColumn(along.scale.name, steps, palette, None, along, missing)


def plain_numbers(series: pd.Series) -> np.ndarray:
    """A typed column of numbers or times as floats. A time is its count of units."""
    if series.dtype.kind in "biuf":
        return floats(series)
    series = since_midnight(series) if holds_times_of_day(series) else series
    periods = isinstance(series.dtype, pd.PeriodDtype)
    counts = (series.array.to_timestamp() if periods else series.array).asi8
    return np.where(counts == NOT_A_TIME, np.nan, counts)


def _few_whole_numbers(series: pd.Series) -> tuple[np.ndarray, pd.Series] | None:
    """Codes and levels if the numbers are really classes. A sample rules out most columns."""
    plain = isinstance(series.dtype, np.dtype) and series.dtype != np.float16
    values = series.to_numpy() if plain else floats(series)
    codes = np.empty(len(values), np.int8)
    levels, unseen = values[:0], values[:: max(1, len(values) // _SAMPLE)]
    while True:
        levels = np.sort(pd.unique(np.append(levels, unseen[np.isfinite(unseen)])))
        if len(levels) > _MOST_NUMBER_CLASSES or (levels != np.rint(levels)).any():
            return None
        if not plain and (np.abs(levels) >= 2**53).any():
            # Nullable integers this large were merged by the trip through float64.
            few = series.nunique() <= _MOST_NUMBER_CLASSES
            return categories.encode(series) if few else None
        if not _match_all(values, levels, codes):
            return codes, pd.Series(levels)
        unseen = values[codes < 0]


def _match_all(values: np.ndarray, levels: np.ndarray, codes: np.ndarray) -> int:
    return sum(in_chunks(lambda a, b: _match(values[a:b], levels, codes[a:b]), len(values)))


@kernel
def _match(values: np.ndarray, levels: np.ndarray, codes: np.ndarray) -> int:
    """Code each value by the level it equals. Returns how many finite values equal none.

    A pass per level over a block in the cache has no branches, so it is vectorised.
    """
    strays = 0
    for start in range(0, len(values), _BLOCK):
        block, out = values[start : start + _BLOCK], codes[start : start + _BLOCK]
        out[:] = -1
        for code in range(len(levels)):
            level = levels[code]
            for row in range(len(block)):
                out[row] += (code + 1) * (block[row] == level)
        for row in range(len(block)):
            strays += int((out[row] < 0) & np.isfinite(block[row]))
    return strays


def color_by_class(
    name: str,
    classes: Classes,
    colors: Colors,
    ramp_name: Ramp | None = None,
    counts: np.ndarray | None = None,
) -> ColoredColumn:
    """A colour for each level that is kept, then one for all the others and one for missing.

    With a ramp, the levels take steps of it. Where there are too many levels, those with the
    largest `counts` are kept.
    """
    codes, levels = classes.codes, classes.levels
    chosen = _chosen_colors(name, levels, colors)
    kept, others = _kept_levels(codes, levels, list(chosen), counts)
    labels = list(categories.level_labels(levels.iloc[kept]))
    usual = palettes.ramp(ramp_name, len(kept)) if ramp_name else CLASS_COLORS
    palette = [chosen.get(level, usual[at % len(usual)]) for at, level in enumerate(kept)]
    if others:
        labels.append(f"other ({others:,} {'class' if others == 1 else 'classes'})")
        palette.append(OTHER_COLOR)
    # With no "other", a level that is not kept is not drawn either, so any index will do.
    rest = len(kept) if others else 0
    table = np.full(len(levels) + 1, rest, np.uint8 if len(labels) < 256 else np.uint16)
    table[kept] = np.arange(len(kept))
    table[-1] = len(labels)
    missing = bool(len(codes) and codes.min() < 0)
    if missing:
        labels.append("missing")
        palette.append(MISSING_COLOR)
    color_indices = categories.recode(codes, table)
    rows = np.array(palette, np.uint8).reshape(-1, 3)
    stepped = bool(ramp_name) and len(chosen) < len(kept)
    return ColoredColumn(name, color_indices, rows, tuple(labels), None, missing, stepped)


def _chosen_colors(name: str, levels: pd.Series, colors: Colors) -> dict[int, tuple[int, int, int]]:
    """The caller's colours, by position in `levels`."""
    if colors is None:
        return {}
    if not isinstance(colors, Mapping | list | tuple | np.ndarray):
        raise DataError(f"colors must be a list, or a dict from class to colour, not {colors!r}.")
    if min(len(colors), len(levels)) > MOST_LEVELS:
        raise DataError(f'colors can be given to at most {MOST_LEVELS:,} classes of "{name}".')
    if isinstance(colors, Mapping):
        positions, specs = categories.find_levels(levels, list(colors), name), list(colors.values())
    elif len(colors) < len(levels):
        raise DataError(f'"{name}" has {len(levels):,} classes, but colors lists {len(colors)}.')
    else:
        positions, specs = categories.level_order(levels), list(colors)
    return dict(zip(positions.tolist(), map(rgb, specs), strict=False))


def _kept_levels(
    codes: np.ndarray, levels: pd.Series, chosen: list[int], counts: np.ndarray | None
) -> tuple[np.ndarray, int]:
    """The levels with a colour of their own, in order, and how many others share one."""
    room = len(CLASS_COLORS)
    kept, others = np.arange(len(levels)), 0
    if len(levels) > max(room, len(chosen)):
        if counts is None or not counts.any():
            counts = categories.count_levels(codes, len(levels))
        counts = counts.copy()
        counts[chosen] = counts.max() + 1
        kept = np.flatnonzero(counts)
        if len(kept) > room:
            places = max(room - 1, len(chosen))
            others = len(kept) - places
            cut = np.partition(counts, -places)[-places]
            above, tied = np.flatnonzero(counts > cut), np.flatnonzero(counts == cut)
            # Ties go by value, so that the legend does not depend on row order.
            contenders = levels.iloc[tied]
            if contenders.dtype == object:
                contenders = contenders.astype(str)
            kept = np.append(above, tied[contenders.array.argsort()[: places - len(above)]])
    return kept[categories.level_order(levels.iloc[kept])], others
