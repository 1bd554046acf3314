"""The rows in a sight's box, and those on each side of it, which are counted as separate groups."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from stacking.backends.dask.cells import Cells, cell_count, keys_in
from stacking.backends.dask.entries import positions_in
from stacking.jit import kernel
from stacking.scene.counting import as_input
from stacking.scene.marks import Box

GROUPS = 6


@dataclass(frozen=True)
class Floor:
    """The value at share 0 and the span, along u and perhaps v, and a sight's box on that floor."""

    lows: tuple[float, ...]
    spans: tuple[float, ...]
    box: Box
    has_insets: bool

    @property
    def ends(self) -> list[np.ndarray]:
        """Those of the box along each axis, as values."""
        axes = enumerate(zip(self.lows, self.spans, strict=True))
        return [low + np.array(self.box[axis::2]) * span for axis, (low, span) in axes]

    def groups_of(self, drawn: Sequence[np.ndarray], wanted: np.ndarray) -> np.ndarray:
        """0 in the box; 1 outside by rounding alone; then left, right, below and above it.

        Rows that are not `wanted` have -1.
        """
        axes = (0, len(self.lows) - 1)
        x, y = (as_input(drawn[axis], drawn[axis].dtype.type) for axis in axes)
        across, up = (
            (*self.ends[axis].tolist(), self.lows[axis], self.spans[axis], *self.box[axis::2])
            for axis in axes
        )
        groups = np.empty(len(x), np.int8)
        _group(x, y, tuple(map(float, across)), tuple(map(float, up)), wanted, groups)
        return groups


@dataclass(frozen=True, eq=False)
class KeyedRows:
    """Rows with their `keys` in the whole plot, what is stacked, and the units of any weight."""

    keys: np.ndarray
    columns: Sequence[np.ndarray]
    units: np.ndarray | None
    in_insets: Sequence[np.ndarray] | None
    """Where the rows are drawn, if a map moves some of them."""

    @property
    def drawn(self) -> Sequence[np.ndarray]:
        return self.in_insets or self.columns

    def taken(self, rows: np.ndarray) -> "KeyedRows":
        return KeyedRows(
            self.keys[rows],
            [column[rows] for column in self.columns],
            None if self.units is None else self.units[rows],
            self.in_insets and [column[rows] for column in self.in_insets],
        )


@dataclass(frozen=True, eq=False)
class Closer:
    """The rows of the entries that a closer view has `split` are counted afresh, by group.

    Each group has its own cells, which are numbered on from a first.
    """

    split: np.ndarray
    floor: Floor
    groups: Mapping[int, tuple[Cells, int]]
    color_count: int

    def splits(self, keys: np.ndarray) -> np.ndarray:
        return positions_in(self.split, keys) >= 0

    def keys_of(self, rows: KeyedRows) -> np.ndarray:
        """The new key of each row, or -1 if its entry is not split."""
        count = self.color_count
        last = max((first + cell_count(cells) for cells, first in self.groups.values()), default=0)
        keys = np.full(len(rows.keys), -1, np.int32 if last * count < 2**31 else np.int64)
        groups = self.floor.groups_of(rows.drawn, self.splits(rows.keys))
        for group, (cells, first) in self.groups.items():
            at = np.flatnonzero(groups == group)
            own = rows.taken(at)
            colors = own.keys - own.keys // count * count  # Far quicker than %.
            found = keys_in(cells, own.columns, None, colors.astype(np.uint8), count)
            keys[at] = found.astype(keys.dtype, copy=False) + first * count
        return keys


def corners_of(columns: Sequence[np.ndarray], slots: np.ndarray, count: int) -> np.ndarray:
    """The least x and y of the rows in each slot, and minus the greatest (`count` x 4).

    Rows in a negative slot are passed over.
    """
    x, y = (as_input(each, each.dtype.type) for each in (columns[0], columns[-1]))
    corners = np.full((count, 4), np.inf)
    _widen(x, y, as_input(slots, np.int32), corners)
    return corners


@kernel
def _group(
    x: np.ndarray,
    y: np.ndarray,
    across: tuple[float, ...],
    up: tuple[float, ...],
    wanted: np.ndarray,
    groups: np.ndarray,
) -> None:
    """Each axis has the ends of the box as values, its low and span, and the ends as shares."""
    for at in range(len(x)):
        boxed = (x[at] >= across[0]) & (x[at] <= across[1]) & (y[at] >= up[0]) & (y[at] <= up[1])
        u, v = (np.float64(x[at]) - across[2]) / across[3], (np.float64(y[at]) - up[2]) / up[3]
        group = 4 if v < up[4] else 5 if v > up[5] else 1
        group = 2 if u < across[4] else 3 if u > across[5] else group
        groups[at] = (0 if boxed else group) if wanted[at] else -1


@kernel
def _widen(x: np.ndarray, y: np.ndarray, slots: np.ndarray, corners: np.ndarray) -> None:
    for at in range(len(slots)):
        if slots[at] >= 0:
            slot, across, up = np.uint64(slots[at]), np.float64(x[at]), np.float64(y[at])
            corners[slot, 0] = min(corners[slot, 0], across)
            corners[slot, 1] = min(corners[slot, 1], up)
            corners[slot, 2] = min(corners[slot, 2], -across)
            corners[slot, 3] = min(corners[slot, 3], -up)
