"""What gets stacked: rows, or whole cases such as curves."""

from dataclasses import dataclass

import numpy as np


class Items:
    """Each row is an item."""

    def item_of(self, row: int) -> int:
        """The item that a row is part of, or -1."""
        return row

    def row_of(self, item: int) -> int:
        """The row that stands for an item."""
        return item

    def rows_of(self, items: np.ndarray) -> np.ndarray:
        """All the rows of some items, ascending."""
        return items

    def take(self, values: np.ndarray) -> np.ndarray:
        """A value for each row becomes one for each item."""
        return values


ROWS = Items()


@dataclass(frozen=True, eq=False)
class Cases(Items):
    """Each item is several rows. `cases` has each row's case, and `rows` a row for each case."""

    cases: np.ndarray
    rows: np.ndarray

    def item_of(self, row: int) -> int:
        return int(self.cases[row])

    def row_of(self, item: int) -> int:
        return int(self.rows[item])

    def rows_of(self, items: np.ndarray) -> np.ndarray:
        return np.flatnonzero(np.isin(self.cases, items, kind="table"))

    def take(self, values: np.ndarray) -> np.ndarray:
        return values[self.rows]
