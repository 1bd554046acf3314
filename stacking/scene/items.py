"""What gets stacked: rows, whole cases such as curves, or the parts of a row."""

from dataclasses import dataclass

import numpy as np

from stacking.deferred import deferrable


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

    def color_indices(self, color_indices: np.ndarray | None) -> np.ndarray | None:
        """The colour index of each item, from that of each row. None means that all are 0."""
        return None if color_indices is None else self.take(color_indices)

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


@deferrable("rows")
@dataclass(frozen=True, eq=False)
class Subset(Items):
    """The items are some `rows`, ascending, of a table of `total`."""

    rows: np.ndarray
    total: int

    def item_of(self, row: int) -> int:
        at = int(np.searchsorted(self.rows, row))
        return at if at < len(self.rows) and self.rows[at] == row else -1

    def row_of(self, item: int) -> int:
        return int(self.rows[item])

    def rows_of(self, items: np.ndarray) -> np.ndarray:
        return self.rows[items]

    def take(self, values: np.ndarray) -> np.ndarray:
        return values[self.rows]

    def gather(self, rows: np.ndarray) -> np.ndarray:
        return rows[self.rows]

    def spread(self, items: np.ndarray) -> np.ndarray:
        return self._filled(items, False)

    def give(self, labels: np.ndarray) -> np.ndarray:
        return self._filled(labels, -1)

    def _filled(self, values: np.ndarray, others: int) -> np.ndarray:
        filled = np.full(self.total, others, values.dtype)
        filled[self.rows] = values
        return filled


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


@dataclass(frozen=True, eq=False)
class Parts(Items):
    """Each row is several items, one for each column of `weights`, and each column is a class."""

    weights: np.ndarray
    names: tuple[str, ...]

    def item_of(self, row: int) -> int:
        return row * len(self.names) + int(self.weights[row].argmax())

    def row_of(self, item: int) -> int:
        return item // len(self.names)

    def rows_of(self, items: np.ndarray) -> np.ndarray:
        return np.unique(items // len(self.names))

    def take(self, values: np.ndarray) -> np.ndarray:
        return values.repeat(len(self.names))

    def color_indices(self, color_indices: np.ndarray | None) -> np.ndarray:
        """A part has its column's colour index, unless its row is painted."""
        own = np.tile(np.arange(len(self.names), dtype=np.uint8), len(self.weights))
        return (
            own
            if color_indices is None
            else np.where(self.take(color_indices) > 0, self.take(color_indices), own)
        )

    def gather(self, rows: np.ndarray) -> np.ndarray:
        return self.take(rows)

    def spread(self, items: np.ndarray) -> np.ndarray:
        return np.logical_or.reduce(items.reshape(self.weights.shape), axis=1)

    def give(self, labels: np.ndarray) -> np.ndarray:
        return labels.reshape(self.weights.shape).max(axis=1)
