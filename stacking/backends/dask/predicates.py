"""A selection in a partitioned table: a test of rows, which is combined without being run."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from stacking.backends.dask.tally import Tally, Test
from stacking.errors import DataError
from stacking.scene.marks import Color
from stacking.selection.brushed import Ranges
from stacking.selection.state import MODES


@dataclass(frozen=True, eq=False)
class RowPredicate:
    """With no `test`, nothing is chosen.

    Where the rows are exactly some entries of the only stacking of a plot, `entries` is that
    stacking's keys and a mask of them, and the selection can be drawn with no pass over the data.
    """

    test: Test | None = None
    entries: tuple[np.ndarray, np.ndarray] | None = None
    name: Any = None
    """Equal for two choices that are known to be the same, such as one row clicked twice."""
    tooltip: tuple[tuple[str, str], ...] = ()
    """For one clicked row, its values."""
    counted: tuple[Tally, Tally] | None = None
    """If it has been run: the tally of all rows that the plot had then, and that of these rows."""

    def __or__(self, other: "RowPredicate") -> "RowPredicate":
        return self._with(other, operator.or_) if self.test and other.test else self._either(other)

    def __xor__(self, other: "RowPredicate") -> "RowPredicate":
        return self._with(other, operator.xor) if self.test and other.test else self._either(other)

    def __and__(self, other: "RowPredicate") -> "RowPredicate":
        return self._with(other, operator.and_) if self.test and other.test else RowPredicate()

    def __invert__(self) -> "RowPredicate":
        return RowPredicate(partial(_not, self.test))

    def without(self, other: "RowPredicate") -> "RowPredicate":
        return self._with(other, np.greater) if self.test and other.test else self

    def _either(self, other: "RowPredicate") -> "RowPredicate":
        return self if self.test else other

    def _with(self, other: "RowPredicate", combine: Callable[..., np.ndarray]) -> "RowPredicate":
        ours, theirs = self.entries, other.entries
        entries = None
        if ours and theirs and ours[0] is theirs[0]:
            entries = (ours[0], combine(ours[1], theirs[1]))
        return RowPredicate(partial(_both, combine, self.test, other.test), entries)


@dataclass(frozen=True, eq=False)
class LazyState:
    """As `selection.state.State`, for a table whose rows are elsewhere."""

    rows: int
    chosen: RowPredicate = field(default_factory=RowPredicate)
    paint: None = None
    inks: tuple[Color, ...] = ()
    ranges: Ranges = ()

    def mask(self) -> RowPredicate:
        return self.chosen

    def nothing(self) -> RowPredicate:
        return RowPredicate()

    def selects_as(self, other: "LazyState") -> bool:
        return self.combined(other.chosen, "replace") is self

    def combined(self, chosen: RowPredicate, mode: str) -> "LazyState":
        old = self.chosen
        combine: Any = RowPredicate.without if mode == "difference" else MODES[mode]
        new = combine(old, chosen)
        same = new is old or not (new.test or old.test) or (new.name and new.name == old.name)
        return self if same else replace(self, chosen=new, ranges=())

    def painted(self, chosen: RowPredicate, color: Color | None) -> "LazyState":
        raise DataError("Paint needs a table in memory. Open the selection first.")


def _not(test: Test | None, frame: pd.DataFrame, number: int) -> np.ndarray:
    return ~test(frame, number) if test else np.ones(len(frame), bool)


def _both(
    combine: Callable[..., np.ndarray], a: Any, b: Any, frame: pd.DataFrame, number: int
) -> np.ndarray:
    return combine(a(frame, number), b(frame, number))
