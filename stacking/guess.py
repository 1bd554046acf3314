"""Sensible columns for a plot that the user has not spelled out."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import pandas as pd

from stacking.data.table import extent, floats, typed
from stacking.engine.options.spec import Spec
from stacking.errors import DataError, check_choice
from stacking.kinds import COMMON, KINDS, changed
from stacking.maps import find_coordinates

_SAMPLE = 5000
_FEW_LEVELS = 8


def first_spec(frame: pd.DataFrame) -> Spec:
    """A map if there are places, else a dot plot of the first measures, else parallel axes."""
    measures, factors = _roles(frame)
    if _has_places(frame):
        kind = "geo"
    elif measures:
        kind = "dots"
    else:
        kind = "parallel" if len(factors) > 1 else "bars"
    own = _own(frame, kind, measures, factors) | ({"style": "stacks"} if kind == "parallel" else {})
    few = (name for name in factors if 1 < frame[name].iloc[:_SAMPLE].nunique() <= _FEW_LEVELS)
    return changed(Spec(kind), own | {"color": next(few, None)})


def respecified(
    frame: pd.DataFrame, spec: Spec, used: Sequence[Hashable], keywords: Mapping[str, Any]
) -> Spec:
    """`changed`, where `kind` may be among the keywords.

    A new kind keeps the keywords that any plot takes, bar those tied to its axes. Columns that it
    needs and is not given come from those in use.
    """
    keywords = dict(keywords)
    kind = keywords.pop("kind", spec.kind)
    if keywords.get("color", spec.color) != spec.color:
        keywords.setdefault("colors", None)  # They were for the classes of another column.
    check_choice("kind", kind, tuple(KINDS))
    if kind == spec.kind:
        return changed(spec, keywords)
    tied: tuple[str, ...] = ("size", "log", "limits", "method", "cap", "sort")
    tied += ("views", "bank", "panel", "hline", "vline")
    kept = {name: getattr(spec, name) for name in COMMON if name not in tied}
    plotted = [name for name in used if name not in (spec.color, spec.weight)]
    taken = [keywords.get(role) for role in ("x", "y", "by")]
    measures, factors = (
        [name for name in sorted(names, key=[*plotted, *names].index) if name not in taken]
        for names in _roles(frame)
    )
    return changed(Spec(kind), kept | _own(frame, kind, measures, factors) | keywords)


def _own(
    frame: pd.DataFrame, kind: str, measures: list[Hashable], factors: list[Hashable]
) -> dict[str, Any]:
    names = [*measures, *factors, *frame.columns]
    if not names:
        raise DataError("The table has no columns.")
    numbers = [name for name in measures if typed(frame[name].iloc[:_SAMPLE]).dtype.kind in "iuf"]
    response = (numbers or names)[0]
    x, y, by = names[0], names[min(1, len(names) - 1)], factors[0] if factors else None
    own: dict[str, dict[str, Any]] = {
        "dots": {"x": x, "y": y if len(measures) > 1 else None},
        "scatter": {"x": x, "y": y},
        "wireframe": {"x": x, "y": y, "z": names[min(2, len(names) - 1)]},
        "bars": {"x": x},
        "levels": {"columns": factors[:4] or [x]},
        "boxmatrix": {"response": response, "rows": factors[1:2], "columns": factors[:1]},
        "spread": {"response": response, "columns": factors[:2] or [y]},
        "lines": {"x": x, "y": y, "by": by},
        "regressions": {"x": x, "y": y, "by": by},
    }
    return own.get(kind, {})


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
