"""Coordinates that stand for "unknown": rows at 0, 0, and a few that are off the globe.

They are judged from a `Census`, which adds up across the parts of a table.
"""

from dataclasses import dataclass, field
from functools import reduce

import numpy as np
import pandas as pd

from stacking.errors import DataError
from stacking.jit import in_chunks, kernel
from stacking.maps.projections import Floats, read_only
from stacking.maps.survey import METRES, ROUNDING, explanation, is_on_globe

ZEROS = "zeros left out"
"""The name under which a plot records whether it took 0, 0 for a placeholder."""

_FIRST_BLOCK, _LARGEST_BLOCK = 1 << 10, 1 << 19
_NEAR, _IMPOSSIBLE = 1, 2
_NEIGHBOURS = 8
_FEWEST_OTHERS, _ENOUGH_OTHERS = 5, 10
_FEWEST_BESIDE_CODES = 3
_FAR, _VERY_FAR = 0.25, 10.0
"""Distances from 0, 0, in lengths of the box round the other rows."""
_PILE = 3
"""A pile has this many rows, and more than this many times those at any place near it."""
_MOST_CODES = 3
"""So few distinct impossible places are codes, such as 999, and not measurements."""
_FEW, _FEW_IF_SWAPPABLE, _MOST_CODED = 0.05, 0.02, 0.5
"""The shares of the rows that may be impossible, before the columns themselves are in doubt."""


@dataclass(frozen=True, eq=False)
class Census:
    """Of the rows that have both coordinates. Places are complex numbers, x + yj."""

    rows: int = 0
    zeros: int = 0
    box: Floats = field(default_factory=lambda: np.full(4, np.inf))
    """Of the other rows that are possible: the least x, y, -x and -y."""
    nearest: np.ndarray = field(default_factory=lambda: np.empty(0, complex))
    """Their few distinct places that are nearest to 0, 0, in order."""
    piles: np.ndarray = field(default_factory=lambda: np.empty(0))
    """The rows at each of those."""
    impossible: int = 0
    codes: np.ndarray = field(default_factory=lambda: np.empty(0, complex))
    """Some of the distinct impossible values."""
    first: tuple[int, float, float] | None = None
    """The first impossible row, and its coordinates."""
    huge: int = 0
    unswappable: int = 0
    length: int = 0
    """All the rows that were looked at, with or without coordinates."""
    names: tuple[str, str] = ("lon", "lat")

    def __add__(self, other: "Census") -> "Census":
        places, which = np.unique(np.r_[self.nearest, other.nearest], return_inverse=True)
        piles = np.bincount(which, np.r_[self.piles, other.piles], len(places))
        order = np.argsort(np.abs(places), kind="stable")[:_NEIGHBOURS]
        first = other.first and (other.first[0] + self.length, *other.first[1:])
        return Census(
            self.rows + other.rows,
            self.zeros + other.zeros,
            np.minimum(self.box, other.box),
            places[order],
            piles[order],
            self.impossible + other.impossible,
            np.union1d(self.codes, other.codes)[: _MOST_CODES + 1],
            self.first or first,
            self.huge + other.huge,
            self.unswappable + other.unswappable,
            self.length + other.length,
            other.names,
        )

    @property
    def zeros_are_placeholders(self) -> bool:
        others = self.rows - self.zeros - self.impossible
        if not self.zeros or others < _FEWEST_OTHERS:
            return False
        side, distance = float((-self.box[2:] - self.box[:2]).max()), abs(self.nearest[0])
        if others < _ENOUGH_OTHERS:
            return bool(distance > max(_VERY_FAR * side, 1))
        piled = self.zeros >= _PILE and self.zeros > _PILE * self.piles.max()
        return bool(piled or distance > max(_FAR * side, 1))

    def check(self) -> None:
        """Raise if so many rows are impossible that the columns cannot be what they seem."""
        if self.first is None:
            return
        share = self.impossible / self.rows
        coded = len(self.codes) <= _MOST_CODES and share <= _MOST_CODED
        # A few western towns among eastern ones would pass for codes, were the columns swapped.
        coded = coded and bool(self.unswappable or not (self.codes.imag % 1).any())
        few = share <= (_FEW if self.unswappable else _FEW_IF_SWAPPABLE)
        enough = _FEWEST_BESIDE_CODES if self.unswappable else _FEWEST_OTHERS
        if not (few or (coded and self.rows - self.impossible >= enough)):
            mostly_huge = self.huge > self.rows / 2
            raise DataError(explanation(self.names, *self.first, mostly_huge, not self.unswappable))


def census_of(x: Floats, y: Floats, in_degrees: bool) -> Census:
    def count(start: int, stop: int) -> Census:
        found = Census()
        while (at := start + found.length) < stop:  # Each block narrows the search of the next.
            block = slice(at, min(at + _FIRST_BLOCK + min(3 * found.length, _LARGEST_BLOCK), stop))
            reach = (
                (1 + 1e-9) * abs(found.nearest[-1]) if len(found.nearest) == _NEIGHBOURS else np.inf
            )
            found += _of_block(x[block], y[block], in_degrees, reach)
        return found

    return reduce(Census.__add__, in_chunks(count, len(x)))


def may_have_placeholders(x: Floats, y: Floats, in_degrees: bool) -> bool:
    """A quick look, which spares most tables a census."""
    x, y = read_only(x), read_only(y)
    return any(in_chunks(lambda a, b: _count_suspects(x[a:b], y[a:b], in_degrees), len(x)))


@kernel
def _count_suspects(x: Floats, y: Floats, in_degrees: bool) -> int:
    count = 0
    for row in range(len(x)):
        off_the_globe = (x[row] < -180) | (x[row] > 360) | (abs(y[row]) > 90)
        count += ((x[row] == 0) & (y[row] == 0)) | (off_the_globe & in_degrees)
    return count


def is_zero(x: Floats, y: Floats) -> np.ndarray:
    return (x == 0) & (y == 0)


def is_impossible(lon: Floats, lat: Floats) -> np.ndarray:
    return ~is_on_globe(lon, lat) & np.isfinite(lon) & np.isfinite(lat)


def _of_block(x: Floats, y: Floats, in_degrees: bool, reach: float) -> Census:
    """No place further than `reach` from 0, 0 can be among the nearest."""
    sorts, box = np.empty(len(x), np.uint8), np.empty(4)
    known, zeros, unswappable = _sort_out(read_only(x), read_only(y), in_degrees, reach, sorts, box)
    near, rows = np.flatnonzero(sorts == _NEAR), np.flatnonzero(sorts == _IMPOSSIBLE)
    # Rows may share a few places, and complex numbers are far quicker to hash than to sort.
    piles = pd.Series(x[near] + 1j * y[near]).value_counts(sort=False)
    # A code in one column may stand beside true values in the other.
    codes = np.where(is_on_globe(x[rows], 0 * y[rows]), 0, x[rows]).astype(complex)
    codes += 1j * np.where(is_on_globe(0 * x[rows], y[rows]), 0, y[rows])
    return Census(
        known,
        zeros,
        box,
        piles.index.to_numpy(complex),
        piles.to_numpy(),
        len(rows),
        codes,
        (int(rows[0]), float(x[rows[0]]), float(y[rows[0]])) if len(rows) else None,
        int(np.count_nonzero(np.maximum(np.abs(x[rows]), np.abs(y[rows])) > METRES)),
        unswappable,
        len(x),
    )


@kernel
def _sort_out(
    xs: Floats, ys: Floats, in_degrees: bool, reach: float, sorts: np.ndarray, box: Floats
) -> tuple[int, int, int]:
    """Mark the rows that are near or impossible, and find the `box` of a census.

    The result is how many rows are known, at 0, 0, and unswappable.
    """
    known = zeros = unswappable = 0
    left = bottom = np.inf
    right = top = -np.inf
    for row in range(len(xs)):
        x, y, sorts[row] = xs[row], ys[row], 0
        if not (abs(x) < np.inf and abs(y) < np.inf):
            continue
        known, unswappable = known + 1, unswappable + ((abs(x) > 90) | (abs(y) > 360))
        if x == 0 and y == 0:
            zeros += 1
        elif in_degrees and not (
            -180 - ROUNDING <= x <= 360 + ROUNDING and abs(y) <= 90 + ROUNDING
        ):
            sorts[row] = _IMPOSSIBLE
        else:
            left, right = x if x < left else left, x if x > right else right
            bottom, top = y if y < bottom else bottom, y if y > top else top
            sorts[row] = _NEAR if x * x + y * y <= reach * reach else 0
    box[0], box[1], box[2], box[3] = left, bottom, -right, -top
    return known, zeros, unswappable
