"""Wide tables: keywords that name several columns, and several weights stacked as classes."""

from collections.abc import Hashable
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
import pandas as pd

from stacking.data import table
from stacking.data.added import own_table
from stacking.errors import DataError
from stacking.scales import ColoredColumn, color_column, ramp
from stacking.scales.palettes import Ramp
from stacking.scene.items import Parts
from stacking.scene.membership import Membership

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
    own = own_table(frame).columns
    return tuple(name for name in own if fnmatchcase(str(name), given)) or (given,)


def parts_of(
    frame: pd.DataFrame, names: tuple[Hashable, ...]
) -> tuple[Parts, np.ndarray, dict[str, np.ndarray]]:
    """The parts, each row's total, and the rows that have none. An empty cell adds nothing."""
    if len(names) > _MOST_WEIGHTS:
        raise DataError(f"weight names {len(names):,} columns, and the most is {_MOST_WEIGHTS}.")
    weights = np.column_stack([table.weights(frame, name) for name in names])
    missing = np.isnan(weights).all(axis=1)
    totals = np.nan_to_num(weights, copy=False).sum(axis=1)
    omitted = {"every weight is missing": missing, "the weights are zero": (totals == 0) & ~missing}
    rows = {why: np.flatnonzero(mask) for why, mask in omitted.items() if mask.any()}
    return Parts(weights, tuple(map(str, names))), totals, rows


def membership_by_part(rows: Membership, parts: Parts) -> Membership:
    """The same stacks, holding each row's weight in each column as an item of its own."""
    labels = np.where(parts.weights > 0, rows.items.give(rows.labels)[:, None], np.int32(-1))
    return Membership(labels.ravel(), rows.counts, parts.weights.ravel(), parts)


def part_colors(parts: Parts, colors: Any, ramp_name: Ramp | None) -> ColoredColumn:
    """A colour for each column. With too many to tell apart, their order runs along a ramp."""
    names = parts.names
    if colors is None and (ramp_name or len(names) > _MOST_HUES):
        colors = [f"#{bytes(ink).hex()}" for ink in ramp(ramp_name or "viridis", len(names))]
    colored = color_column(
        pd.Series(pd.Categorical(names, names, ordered=True), name="weight"), colors=colors
    )
    palette = colored.palette[colored.color_indices]
    return ColoredColumn("", colored.color_indices, palette, names, None, False)
