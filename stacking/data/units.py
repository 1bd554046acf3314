"""The units that a file gave for its columns. Like a table's origin, they are kept beside it."""

import weakref
from collections.abc import Hashable, Mapping
from typing import TypeVar

T = TypeVar("T")

_known: dict[int, Mapping[str, str]] = {}


def units_of(table: object) -> Mapping[str, str]:
    return _known.get(id(table), {})


def with_units(table: T, units: Mapping[str, str]) -> T:
    """The same table, now known to have these units, by the names of their columns."""
    if units:
        _known[id(table)] = dict(units)
        weakref.finalize(table, _known.pop, id(table), None)
    return table


def titled(name: Hashable, unit: str) -> str:
    """Such as "price ($)", unless the name gives the unit already."""
    name = str(name)
    is_given = f"({unit})" in name or f"[{unit}]" in name or unit in name.split()
    return name if is_given or not unit else f"{name} ({unit})"
