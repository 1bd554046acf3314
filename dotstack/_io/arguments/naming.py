"""Arrays become columns, under names that no other column has."""

from collections.abc import Collection, Hashable
from itertools import count
from typing import Any

import pandas as pd

from stacking.data.added import added_columns, arguments_of, own_table, with_added
from stacking.data.arrays import lined_up, name_of
from stacking.data.table import folded


class NewColumns:
    """Gathers the columns to add to a frame. Those added before stay, unless they are `dropped`.

    If `by_label`, a pandas Series is matched to the rows by its index.
    """

    def __init__(self, frame: pd.DataFrame, by_label: bool, dropped: Collection[str] = ()) -> None:
        self._table, self._by_label = own_table(frame), by_label
        self._added = {n: each for n, each in added_columns(frame).items() if n not in dropped}
        self._arguments = {n: each for n, each in arguments_of(frame).items() if n not in dropped}
        self.names: list[str] = []
        """Those of the new columns."""

    def add(self, values: Any, argument: str, place: int | None, stand_in: str = "") -> Hashable:
        """The name of a column of these values. A Series that is a column already adds nothing.

        `place` counts from 0 in a list of arrays. Values with no name take that of their argument,
        or else the `stand_in`.
        """
        label = argument if place is None else f"{argument}[{place}]"
        series, own = lined_up(values, self._table.index, label, self._by_label), name_of(values)
        for name, column in self._columns() if own else ():
            if str(name) in (own, f"{own} ({self._arguments.get(name)})") and series.equals(column):
                return name
        plain = stand_in or (argument if place is None else f"{argument} {place + 1}")
        name = self._first_free(*((own, f"{own} ({plain})") if own else (plain,)))
        self._added[name], self._arguments[name] = series, argument
        self.names.append(name)
        return name

    def find(self, values: Any, argument: str, place: int | None) -> Hashable:
        """The name of the column that has these values, for an argument that only refers to one."""
        series = lined_up(values, self._table.index, argument, self._by_label)
        same = [name for name, column in self._columns() if series.equals(column)]
        same.sort(key=lambda name: (str(name) != name_of(values), name not in self._arguments))
        return same[0] if same else self.add(values, argument, place)

    def frame(self) -> pd.DataFrame:
        return with_added(self._table, self._added, self._arguments)

    def as_table(self) -> pd.DataFrame:
        """A frame whose own table is the columns so far, for a plot that was given none."""
        table = pd.DataFrame(self._added, self._table.index, copy=False)
        return with_added(table, {}, self._arguments)

    def _columns(self) -> list[tuple[Any, pd.Series]]:
        return [*self._table.items(), *self._added.items()]

    def _first_free(self, *wanted: str) -> str:
        """Names are found whatever their case, so a new one must differ by more than that."""
        names = (*self._table.columns, *self._table.index.names, *self._added)
        taken = {folded(name) for name in names if name is not None}
        for name in wanted:
            if folded(name) not in taken:
                return name
        numbered = (f"{wanted[-1]} {number}" for number in count(2))
        return next(name for name in numbered if folded(name) not in taken)
