"""Wide tables: keywords that name several columns, and several weights stacked as classes."""

from collections.abc import Hashable
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
import pandas as pd

from stacking import table
from stacking.dots import Stacks
from stacking.errors import DataError
from stacking.geometry.items import Parts
from stacking.geometry.pile import Pile
from stacking.scales import Shading, ramp, shade

_MOST_WEIGHTS = 200
_MOST_HUES = 8


def named_columns(frame: pd.DataFrame, given: Any, role: str) -> tuple[Hashable, ...]:
    """A name that is no column's may be a comma list, or a pattern such as "Cases200*"."""
    if given is None:
        return ()
    if not isinstance(given, str | tuple) or given in list(frame.columns):
        return (given,)
    if isinstance(given, tuple) or "," in given:
        listed = given if isinstance(given, tuple) else [name.strip() for name in given.split(",")]
        names = [name for each in listed for name in named_columns(frame, each, role)]
        return tuple(name for at, name in enumerate(names) if name not in names[:at])
    if not set(given) & set("*?["):
        return (given,)
    return tuple(name for name in frame.columns if fnmatchcase(str(name), given)) or (given,)


def parts_of(
    frame: pd.DataFrame, names: tuple[Hashable, ...]
) -> tuple[Parts, np.ndarray, dict[str, np.ndarray]]:
    """The parts, each row's total, and the rows that have none. An empty cell adds nothing."""
    if len(names) > _MOST_WEIGHTS:
        raise DataError(f"weight names {len(names):,} columns, and the most is {_MOST_WEIGHTS}.")
    weights = np.column_stack([table.weights(frame, name) for name in names])
    missing = np.isnan(weights).all(axis=1)
    totals = np.nan_to_num(weights, copy=False).sum(axis=1)
    lost = {"every weight is missing": missing, "the weights are zero": (totals == 0) & ~missing}
    rows = {why: np.flatnonzero(mask) for why, mask in lost.items() if mask.any()}
    return Parts(weights, tuple(map(str, names))), totals, rows


def wide_pile(stacks: Stacks, parts: Parts) -> Pile:
    labels = np.where(parts.weights > 0, stacks.labels[:, None], np.int32(-1))
    return Pile(labels.ravel(), stacks.counts, parts.weights.ravel(), parts)


def shading_of(parts: Parts, colors: Any, ramp_name: str | None) -> Shading:
    """A colour for each column. With too many to tell apart, their order runs along a ramp."""
    names = parts.names
    if colors is None and (ramp_name or len(names) > _MOST_HUES):
        colors = [f"#{bytes(ink).hex()}" for ink in ramp(ramp_name or "viridis", len(names))]
    shading = shade(
        pd.Series(pd.Categorical(names, names, ordered=True), name="weight"), colors=colors
    )
    return Shading("", shading.shades, shading.palette[shading.shades], names, None, False)
