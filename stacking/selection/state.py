"""A selection and its paint, as a value."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stacking.errors import DataError
from stacking.scene.marks import Color
from stacking.selection.brushed import Ranges

MOST_INKS = 100

MODES: dict[str, Callable[[np.ndarray, np.ndarray], np.ndarray]] = {
    "replace": lambda _, new: new,
    "union": operator.or_,
    "intersect": operator.and_,
    "difference": lambda old, new: old & ~new,
    "toggle": operator.xor,
}
"""Each combines the old selection with the rows just chosen, both packed as bits."""


@dataclass(frozen=True, eq=False)
class State:
    """`bits` packs the selection, so that a long undo history of a large table stays small.

    `paint` has, for each row, 0 or one more than the index of its colour in `inks`.
    """

    rows: int
    bits: np.ndarray
    paint: np.ndarray | None = None
    inks: tuple[Color, ...] = ()
    ranges: Ranges = ()
    """Those that it was brushed as, if it was made on parallel axes alone."""

    @classmethod
    def blank(cls, rows: int) -> "State":
        return cls(rows, np.zeros((rows + 7) // 8, np.uint8))

    def mask(self) -> np.ndarray:
        return np.unpackbits(self.bits, count=self.rows).view(bool)

    def nothing(self) -> np.ndarray:
        return np.zeros(self.rows, bool)

    @cached_property
    def count(self) -> int:
        return int(np.bitwise_count(self.bits).sum(dtype=np.int64))

    def selects_as(self, other: "State") -> bool:
        return np.array_equal(self.bits, other.bits)

    def combined(self, chosen: np.ndarray, mode: str) -> "State":
        """The state with the chosen rows combined in by `mode`, or itself if none changes."""
        bits = MODES[mode](self.bits, np.packbits(chosen))
        if not np.array_equal(bits, self.bits):
            return replace(self, bits=bits, ranges=())
        # A range that holds no row is cleared like any other.
        return replace(self, ranges=()) if self.ranges and not self.count else self

    def painted(self, chosen: np.ndarray, color: Color | None) -> "State":
        """The state with the chosen rows painted. A colour of None gives them back their own."""
        if not chosen.any() or (color is None and self.paint is None):
            return self
        inks = self.inks if color is None or color in self.inks else (*self.inks, color)
        if len(inks) > MOST_INKS:
            raise DataError(f"A plot can be painted in at most {MOST_INKS} colours.")
        paint = np.zeros(self.rows, np.uint8) if self.paint is None else self.paint.copy()
        ink = 0 if color is None else inks.index(color) + 1
        if (paint[chosen] == ink).all():
            return self
        paint[chosen] = ink
        if not paint.any():
            return replace(self, paint=None, inks=())
        return replace(self, paint=paint, inks=inks)
