"""The strays of a parallel axis, which cross it just past its ends."""

from dataclasses import dataclass

import numpy as np

from stacking.engine.building.margins import middle_stray, sides_of
from stacking.scales.strays import FramedColumn

STACKED_MARGIN = 0.5
"""The share past an end at which they are stacked: beyond the reach of any default dot."""
MARGIN = 0.035
"""The share past an end at which they are drawn."""
_BAND = 0.002


@dataclass(frozen=True, eq=False)
class Margins:
    """For each end that has strays: a typical one, and how far past it the nearest and last lie."""

    typical: dict[int, float]
    reach: dict[int, tuple[float, float]]

    def drawn(self, shares: np.ndarray) -> np.ndarray:
        """True shares with the strays squeezed into a thin band. Their order is kept, so that a
        range of values still selects exactly."""
        shares = shares.copy()
        for side, (nearest, last) in self.reach.items():
            past = _past(shares, side)
            band = MARGIN + _BAND * np.log(past[past >= nearest] / nearest) / np.log(
                2 * last / nearest
            )
            squeezed = MARGIN * past / nearest
            squeezed[past >= nearest] = band
            shares[past > 0] = (0.5 + side * (0.5 + squeezed))[past > 0]
        return shares

    def holds(self, shares: np.ndarray, side: int) -> np.ndarray:
        """A mask of the stacked shares that are those of the strays at one end."""
        return (side in self.reach) & (
            abs(_past(shares, side) - STACKED_MARGIN) < STACKED_MARGIN / 2
        )


def margins_of(column: FramedColumn) -> Margins:
    shares, sides = column.scale.share(column.values[column.strays]), sides_of(column)
    past = {side: _past(shares, side)[_past(shares, side) >= 0].clip(1e-12) for side in sides}
    reach = {side: (float(each.min()), float(each.max())) for side, each in past.items()}
    return Margins({side: middle_stray(column, side) for side in sides}, reach)


def _past(shares: np.ndarray, side: int) -> np.ndarray:
    return shares - 1 if side > 0 else -shares
