"""Columns that were given as arrays, and stand after a table's own in the frame that is plotted.

As with a table's origin, this is kept beside the frame, so that it does not pass to copies.
"""

import weakref
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from stacking.data.shapes import shapes_of, with_own_shapes
from stacking.data.units import units_of, with_units


@dataclass(frozen=True, eq=False)
class _Parts:
    table: pd.DataFrame
    arguments: Mapping[str, str]


_known: dict[int, _Parts] = {}


def with_added(
    table: pd.DataFrame, added: Mapping[str, pd.Series], arguments: Mapping[str, str]
) -> pd.DataFrame:
    """A frame of a table and some more columns, which have its index. The table is unchanged.

    `arguments` has the argument that each column was given as. If the table was itself made of
    arrays, its columns are there too.
    """
    if not arguments:
        return table
    frame = table.copy(deep=False)
    frame.columns = table.columns.to_flat_index()
    for name, values in added.items():
        frame[name] = values
    _known[id(frame)] = _Parts(table, dict(arguments))
    weakref.finalize(frame, _known.pop, id(frame), None)
    return with_units(with_own_shapes(frame, shapes_of(table)), units_of(table))


def own_table(frame: Any) -> Any:
    """The table without any added columns. It is the same object whatever has been added."""
    return _known[id(frame)].table if id(frame) in _known else frame


def arguments_of(frame: Any) -> Mapping[str, str]:
    """For each column that came as an array, the argument that it was given as."""
    return _known[id(frame)].arguments if id(frame) in _known else {}


def added_columns(frame: Any) -> dict[str, pd.Series]:
    width = own_table(frame).shape[1]
    return {name: frame[name] for name in frame.columns[width:]}


def is_made_of_arrays(frame: Any) -> bool:
    """Whether the plot was given no table, but only arrays."""
    return any(name in own_table(frame).columns for name in arguments_of(frame))


def as_given(rows: Any, frame: Any) -> Any:
    """Some rows of a frame with just the user's table's columns, or all if there was no table."""
    table = own_table(frame)
    if table is frame or is_made_of_arrays(frame):
        return rows
    return rows.iloc[:, : table.shape[1]].set_axis(table.columns, axis=1)
