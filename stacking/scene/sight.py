"""What a camera sees of a floor, so that stacks and ground can be made to suit it."""

from dataclasses import dataclass

import numpy as np

Box = tuple[float, float, float, float]
"""Lowest x, lowest y, highest x, highest y."""
Corners = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Sight:
    """Everything is in the coordinates of the floor, and may reach beyond its edges."""

    corners: Corners
    """The convex ring, anticlockwise, of the floor that is in view."""
    box: Box
    """A box round that, with a margin. Its sides are round numbers, which a nudge seldom moves."""
    zoom: float
    pixel: float
    """The length of u that one pixel covers, at the place that is looked at."""

    def sees(self, places: np.ndarray, slack: float = 0.0) -> np.ndarray:
        """Whether each of some places (N x 2) is in view, or within `slack` of that."""
        inside = np.ones(len(places), bool)
        for (u, v), (across, up) in zip(self.corners, self._edges(), strict=True):
            leftward = across * (places[:, 1] - v) - up * (places[:, 0] - u)
            inside &= leftward >= -slack * np.hypot(across, up)
        return inside

    def is_within(self, box: Box) -> bool:
        """Whether all that is in view lies in a box."""
        corners = np.array(self.corners)
        return bool(((corners >= box[:2]) & (corners <= box[2:])).all())

    def _edges(self) -> np.ndarray:
        return np.roll(self.corners, -1, axis=0) - self.corners
