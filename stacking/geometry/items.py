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

    def gather(self, rows: np.ndarray) -> np.ndarray:
        """A mask of rows becomes one of the items that have any of them."""
        return rows

    def spread(self, items: np.ndarray) -> np.ndarray:
        """A mask of items becomes one of all their rows."""
        return items

    def give(self, labels: np.ndarray) -> np.ndarray:
        """A label for each item becomes one for each row, or -1."""
        return labels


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

    def gather(self, rows: np.ndarray) -> np.ndarray:
        items = np.zeros(len(self.rows) + 1, bool)
        items[self.cases[rows]] = True
        return items[:-1]

    def spread(self, items: np.ndarray) -> np.ndarray:
        return np.append(items, False)[self.cases]

    def give(self, labels: np.ndarray) -> np.ndarray:
        return np.append(labels, -1)[self.cases]
