"""Sensible columns for a plot that the user has not spelled out."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import pandas as pd

from stacking.data.table import extent, floats, typed
from stacking.engine.options import ColumnGuess, Kind, Spec
from stacking.errors import DataError
from stacking.kinds import KINDS, kind_named
from stacking.maps import find_coordinates

_SAMPLE = 5000
_FEW_LEVELS = 8


def first_spec(frame: pd.DataFrame) -> Spec:
    """A map if there are places, else a dot plot of the first measures, else parallel axes."""
    measures, factors = _roles(frame)
    keywords: dict[str, Any] = {}
    if _has_places(frame):
        kind = KINDS["geo"]
    elif measures:
        kind = KINDS["dots"]
    elif len(factors) > 1:
        kind, keywords = KINDS["parallel"], {"style": "stacks"}
    else:
        kind = KINDS["bars"]
    keywords |= _columns_for(kind, frame, measures, factors)
    few = (name for name in factors if 1 < frame[name].iloc[:_SAMPLE].nunique() <= _FEW_LEVELS)
    return Spec.of(kind, **keywords, color=next(few, None))


def respecified(
    frame: pd.DataFrame, spec: Spec, used: Sequence[Hashable], keywords: Mapping[str, Any]
) -> Spec:
    """`spec.changed`, where `kind` may be among the keywords.

    A new kind keeps the common options that are `carried`. Columns that it needs and is not given
    come from those in use.
    """
    keywords = dict(keywords)
    kind = kind_named(keywords.pop("kind")) if "kind" in keywords else spec.kind
    if kind is spec.kind:
        return spec.changed(**keywords)
    kept = {
        name: spec.values[name]
        for name, option in spec.kind.options.items()
        if option.carried and name not in spec.kind.own
    }
    plotted = [name for name in used if name not in (spec.color, spec.weight)]
    taken = [keywords.get(role) for role in ("x", "y", "by")]
    measures, factors = (
        [name for name in sorted(names, key=[*plotted, *names].index) if name not in taken]
        for names in _roles(frame)
    )
    return Spec.of(kind, **kept, **_columns_for(kind, frame, measures, factors)).changed(**keywords)


def _columns_for(
    kind: Kind, frame: pd.DataFrame, measures: list[Hashable], factors: list[Hashable]
) -> dict[str, Any]:
    names = [*measures, *factors, *frame.columns]
    if not names:
        raise DataError("The table has no columns.")
    if kind.guess is None:
        return {}
    numbers = [name for name in measures if typed(frame[name].iloc[:_SAMPLE]).dtype.kind in "iuf"]
    x, y, z = (names[min(at, len(names) - 1)] for at in range(3))
    by = factors[0] if factors else None
    return kind.guess(ColumnGuess(x, y, z, by, (numbers or names)[0], measures, factors))


def _roles(frame: pd.DataFrame) -> tuple[list[Hashable], list[Hashable]]:
    """Measures, the finely graded first, and factors. Serial numbers and names are neither."""
    varied: list[Hashable] = []
    coarse: list[Hashable] = []
    factors: list[Hashable] = []
    for name, series in frame.iloc[:_SAMPLE].items():
        series = typed(series)
        levels = series.astype(str).nunique()
        if series.dtype.kind in "iufmM":
            serial = (
                series.dtype.kind in "iu" and len(series) > 20 and (series.diff()[1:] == 1).all()
            )
            if levels > 1 and not serial:
                (varied if levels > 2 * _FEW_LEVELS else coarse).append(name)
        elif levels <= max(len(series) / 2, _FEW_LEVELS):
            factors.append(name)
    return varied + coarse, factors


def _has_places(frame: pd.DataFrame) -> bool:
    """Columns called just x and y are taken for a plane, though `geo` would accept them."""
    try:
        names = find_coordinates(list(frame.columns))
    except DataError:
        return False
    columns = [typed(frame[name].iloc[:_SAMPLE]) for name in names]
    if str(names[0]).strip().lower() == "x" or any(c.dtype.kind not in "iuf" for c in columns):
        return False
    return all(max(map(abs, extent(floats(c), skip_missing=True))) <= 360 for c in columns)
