"""The colour of each row, as the options of a plot ask."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from stacking.data.table import typed
from stacking.engine.columns import omitted_rows
from stacking.engine.options import Spec
from stacking.engine.source import Source
from stacking.engine.stack_values import summarised_column, summary_asked
from stacking.errors import DataError
from stacking.scales import ColoredColumn, Omitted, place, rgb
from stacking.scales.categories import count_levels, holds_categories
from stacking.scales.colors import Classes, classes_of, color_by_class, color_by_ramp, plain_numbers
from stacking.scales.numeric import LogScale, NumberScale
from stacking.scales.palettes import CLASS_COLORS, DIVERGING, Ramp
from stacking.scales.placing import ScaledColumn
from stacking.scales.ramp_fit import RampFit, fit_ramp
from stacking.scales.ramps import ramp_range, steps_of
from stacking.scales.spread import Spread, spread_of
from stacking.scene.marks import Color


@dataclass(frozen=True, eq=False)
class ColorCensus:
    """The colour column of a table that is not in memory, over the rows that are drawn."""

    classes: Counter[Hashable] = field(default_factory=Counter)
    spread: Spread | None = None


def row_colors(source: Source, census: ColorCensus | None = None) -> ColoredColumn | Color | None:
    """How rows are coloured: by a column, all alike, or as the kind thinks best (None).

    With a `census`, the source's rows only stand in for the table's.
    """
    spec, step = source.spec, source.step
    if summary_asked(spec):
        return None
    series = color_series(source)
    if series is None:
        return None if spec.color is None else rgb(spec.color)
    name, log, fitted = str(series.name), source.is_log(spec.color), fits_colors(source)
    limits = color_limits(source, spec.color, axis_too=not holds_categories(series))
    limits = limits if fitted else None
    ranged = spec.center is not None or (fitted and color_limits(source, spec.color) is not None)
    if classes := step(classes_of, series, spec.colors is not None, log, ranged, fitted):
        counts = None
        if len(classes.levels) > len(CLASS_COLORS):
            if census:
                counts = step(_counts_from, census, classes)
            else:
                counts = step(drawn_counts, classes, source.omitted if fitted else {})
        stepped = fitted and classes.ordered and (spec.ramp or holds_categories(series))
        ramp = number_ramp(spec) if stepped else None
        return step(color_by_class, name, classes, spec.colors, ramp, counts)
    placed, spread = source.with_unit(step(place, series, log=log)), None
    if fitted and not holds_categories(series):
        spread = census.spread if census else drawn_spread(source, series)
    return on_ramp(source, placed, spread, limits)


def on_ramp(
    source: Source,
    placed: ScaledColumn,
    spread: Spread | None,
    limits: Any,
    fitted_to: Spread | None = None,
) -> ColoredColumn:
    """Values along a ramp that is fitted to their `spread`, or to the part of it given."""
    spec, step, whole = source.spec, source.step, placed.scale
    fit = extent = None
    too_large = isinstance(whole, NumberScale) and whole.origin != 0
    if spread and not too_large:
        forms = _forms(placed, limits, spec.center)
        if best := step(fit_ramp, fitted_to or spread, forms):
            fit = RampFit.replayed(source.choose("color range", list(best)))
            lows = spread.lows[spread.lows > 0] if forms == ("log",) else spread.lows
            extent = float(lows[0]), float(spread.highs[-1])
    along = step(ramp_range, whole, fit, extent, limits, spec.center)
    steps = step(steps_of, placed, along.scale)
    return step(color_by_ramp, steps, along, number_ramp(spec), bool(placed.omitted))


def read_color_options(source: Source) -> None:
    """Note the columns and scales that colouring will use, and refuse a column that will not do."""
    asked = summary_asked(source.spec)
    series = summarised_column(source)[0] if asked else color_series(source)
    color_limits(source, None if series is None else series.name)
    if series is not None:
        source.is_log(series.name)


def color_series(source: Source) -> pd.Series | None:
    """The column that colours each row, if one does."""
    spec = source.spec
    if spec.color is None or summary_asked(spec):
        return None
    try:
        return source.step(typed, source.column(spec.color, "color"))
    except DataError as no_column:
        try:
            rgb(spec.color)
        except DataError:
            raise no_column from None
        return None


def fits_colors(source: Source) -> bool:
    """Whether colours suit the rows drawn. In release 0.1.0 they spanned the whole column."""
    return source.choose("colors", "fitted", first="plain") != "plain"


def color_limits(source: Source, name: Hashable = None, *, axis_too: bool = False) -> Any:
    """The limits given under "color", or else under a column's name.

    Those of a column that is also on an axis belong to the axis, and count only if `axis_too`.
    """
    given = {str(key): value for key, value in (source.spec.limits or {}).items()}
    axes = {each.scale.name for each in source.usage.scaled}
    keys = ["color"] if name is None else ["color", str(name)]
    source.usage.with_scale.update(keys)
    own = [key for key in keys if key not in axes or (axis_too and key == str(name))]
    return next((given[key] for key in own if key in given), None)


def number_ramp(spec: Spec) -> Ramp:
    """By default high values stand out from the paper, as tall stacks do."""
    if spec.ramp or spec.center is not None:
        return spec.ramp or DIVERGING
    return "viridis" if spec.theme == "dark" else "viridis_r"


def drawn_spread(source: Source, series: pd.Series) -> Spread:
    return source.step(_spread, series, _weights(source), source.omitted)


def drawn_counts(classes: Classes, omitted: Omitted) -> np.ndarray:
    """The rows of each class, less those that are omitted."""
    codes, levels = classes.codes, len(classes.levels)
    return count_levels(codes, levels) - count_levels(codes[omitted_rows(omitted)], levels)


def _weights(source: Source) -> np.ndarray | None:
    """Asking for them must not omit rows from a kind that has no use for them."""
    return source.through(source.backend).weights()


def _spread(series: pd.Series, weights: np.ndarray | None, omitted: Omitted) -> Spread:
    return spread_of(plain_numbers(series), weights, omitted_rows(omitted))


def _counts_from(census: ColorCensus, classes: Classes) -> np.ndarray:
    return np.array([census.classes[level] for level in classes.levels], np.int64)


def _forms(placed: ScaledColumn, limits: Any, center: Any) -> tuple[str, ...]:
    """The forms of ramp that the options leave open."""
    if isinstance(placed.scale, LogScale):
        return ("log",)
    if limits is not None or not isinstance(placed.scale, NumberScale):
        return ("linear",)
    if center is not None and pd.to_numeric(pd.Series([center]), errors="coerce").iloc[0] <= 0:
        return "linear", "signed log"
    return "linear", "log", "signed log"
