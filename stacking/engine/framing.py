"""Narrowing an axis to the bulk of its rows."""

import math
from dataclasses import replace
from typing import Any

from stacking.blocks import rows_where
from stacking.errors import DataError
from stacking.scales import ScaledColumn
from stacking.scales.strays import FramedColumn, Tails, bulk_of

FRAME = "frame of "
"""With a column's name, the key under which a view records the ends of its axis."""


def best_frame(tails: Tails | None) -> list[float]:
    """The ends of the bulk in working units, or nothing if every row is to be framed."""
    return list((tails and bulk_of(tails)) or ())


def narrowed(column: ScaledColumn, ends: Any) -> ScaledColumn:
    """The column on an axis between some `ends`, which may have come from a saved view."""
    if ends == []:
        return column
    numbers = isinstance(ends, list | tuple) and all(type(end) in (int, float) for end in ends)
    if not (numbers and len(ends) == 2 and -1e308 < ends[0] < ends[1] < 1e308):
        raise DataError(f'The saved frame of "{column.scale.name}" is not a range: {ends!r}.')
    low, high = map(float, ends)
    strays = rows_where(lambda values: (values < low) | (values > high), column.values)
    if not (len(strays) and math.isfinite(high - low)):
        return column
    scale = replace(column.scale, low=low, high=high)
    return FramedColumn(column.values, scale, column.omitted, strays)
