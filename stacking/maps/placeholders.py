"""Coordinates that stand for "unknown": rows at 0, 0, and a few that are off the globe.

They are judged from a `Census`, which adds up across the parts of a table.
"""

from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from stacking.errors import DataError
from stacking.jit import in_chunks, kernel
from stacking.maps.projections import Floats, read_only
from stacking.maps.survey import METRES, explanation, is_on_globe

ZEROS = "zeros left out"
"""The name under which a plot records whether it took 0, 0 for a placeholder."""

_BLOCK = 1 << 16
_NEIGHBOURS = 8
_FEWEST_OTHERS, _ENOUGH_OTHERS = 5, 10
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
        if not (few or (coded and self.rows - self.impossible >= _FEWEST_OTHERS)):
            mostly_huge = self.huge > self.rows / 2
            raise DataError(explanation(self.names, *self.first, mostly_huge, not self.unswappable))


def census_of(x: Floats, y: Floats, in_degrees: bool) -> Census:
    def count(start: int, stop: int) -> Census:
        found = Census()
        for at in range(start, stop, _BLOCK):
            block = slice(at, min(at + _BLOCK, stop))
            reach = 1.001 * abs(found.nearest[-1]) if len(found.nearest) == _NEIGHBOURS else np.inf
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
    return ~is_on_globe(lon, lat) & ~np.isnan(lon) & ~np.isnan(lat)


def _of_block(x: Floats, y: Floats, in_degrees: bool, reach: float) -> Census:
    """No place further than `reach` from 0, 0 can be among the nearest."""
    known, zero = np.isfinite(x) & np.isfinite(y), is_zero(x, y)
    bad = known & ~is_on_globe(x, y) if in_degrees else np.zeros(len(x), bool)
    usual = known & ~(zero | bad)
    own_x, own_y = (x, y) if usual.all() else (x[usual], y[usual])
    near = np.flatnonzero((np.abs(own_x) <= reach) & (np.abs(own_y) <= reach))
    places = own_x[near] + 1j * own_y[near]
    nearest, piles = np.unique(places[np.abs(places) <= reach], return_counts=True)
    least = [each.min(initial=np.inf) for each in (own_x, own_y)]
    most = [each.max(initial=-np.inf) for each in (own_x, own_y)]
    rows = np.flatnonzero(bad)
    # A code in one column may stand beside true values in the other.
    codes = np.where(is_on_globe(x[rows], 0 * y[rows]), 0, x[rows]).astype(complex)
    codes += 1j * np.where(is_on_globe(0 * x[rows], y[rows]), 0, y[rows])
    return Census(
        int(np.count_nonzero(known)),
        int(np.count_nonzero(zero)),
        np.r_[least, np.negative(most)],
        nearest,
        piles,
        len(rows),
        codes,
        (int(rows[0]), float(x[rows[0]]), float(y[rows[0]])) if len(rows) else None,
        int(np.count_nonzero(np.maximum(np.abs(x[rows]), np.abs(y[rows])) > METRES)),
        int(np.count_nonzero(known & ((np.abs(x) > 90) | (np.abs(y) > 360)))),
        len(x),
    )
