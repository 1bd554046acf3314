"""Where tables came from, so that a saved view can find them again.

This is kept beside the tables. In their `attrs` it would pass to copies that have changed, and
into any Parquet file that they are written to.
"""

import weakref
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from stacking.data.units import units_of, with_units

if TYPE_CHECKING:
    import numpy as np

T = TypeVar("T")


@dataclass(frozen=True)
class File:
    """`options` and the `edition` of rules are the reader's. A `lazy` one is a Dask table."""

    path: Path
    options: Mapping[str, Any] = field(default_factory=dict)
    lazy: bool = False
    edition: int = 1


@dataclass(frozen=True)
class Sample:
    name: str


@dataclass(frozen=True)
class Lent:
    """A table that the user has held, and so may have changed since it came from `origin`."""

    origin: File | Sample


@dataclass(frozen=True, eq=False)
class RowSubset:
    """The rows at `positions` of another table, or of the resamples that `spec` makes of it.

    With `by_stack`, a last column of stack numbers was added.
    """

    whole: Any
    positions: "np.ndarray"
    spec: Any = None
    by_stack: bool = False
    query: str | None = None
    """What chose the rows, if a query did."""


Origin = File | Sample | Lent | RowSubset

_known: dict[int, Origin] = {}


def noted(table: T, origin: Origin) -> T:
    _known[id(table)] = origin
    if isinstance(origin, RowSubset):
        with_units(table, units_of(origin.whole))
    weakref.finalize(table, _known.pop, id(table), None)
    return table


def origin_of(table: object) -> Origin | None:
    return _known.get(id(table))


def copied(copy: T, table: object) -> T:
    """A plot's own copy of a table that the user gave it."""
    from stacking.data.shapes import shapes_in, with_own_shapes

    with_units(with_own_shapes(copy, shapes_in(table)), units_of(table))
    origin = origin_of(table)
    return noted(copy, Lent(origin)) if isinstance(origin, File | Sample) else copy
