"""What a camera sees of a floor, so that stacks and ground can be made to suit it."""

from dataclasses import dataclass

import numpy as np

Box = tuple[float, float, float, float]
"""Lowest x, lowest y, highest x, highest y."""
_NUDGE = 0.015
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
    lean: tuple[float, float] = (0.0, 0.0)
    """The step on the floor that looks like a rise of one unit, at the near edge of the view."""

    def sees(self, places: np.ndarray, slack: float = 0.0) -> np.ndarray:
        """Whether each of some places is in view, or within `slack` of that.

        They are N x 2, or else N x 1 and at any v.
        """
        inside, (u, v) = np.ones(len(places), bool), np.ascontiguousarray(places.T[[0, -1]])
        for u0, v0, across, up in self.edges(places.shape[1]):
            inside &= across * (v - v0) - up * (u - u0) >= -slack * np.hypot(across, up)
        return inside

    def edges(self, dimensions: int) -> np.ndarray:
        """The start and the step of each edge (E x 4). What is in view lies to the left of all."""
        corners = np.array(self.corners)
        if dimensions == 1:
            return np.array([(corners[:, 0].min(), 0, 0, -1), (corners[:, 0].max(), 0, 0, 1)])
        return np.hstack([corners, np.roll(corners, -1, axis=0) - corners])

    def sees_towers(self, feet: np.ndarray, rises: np.ndarray, width: float) -> np.ndarray:
        """Which towers in the box show at all. One may reach up from below the view's edge."""
        (u, v), (left, bottom, right, top) = feet.T, self.box
        shows = (u >= left) & (u <= right) & (v >= bottom) & (v <= top)
        low = np.flatnonzero(shows & ~self.sees(feet, width))
        u, v, rises = u[low], v[low], rises[low]
        higher = (
            np.array([u + share * (rises * self.lean[0]), v + share * (rises * self.lean[1])]).T
            for share in (0.5, 1)
        )
        shows[low] = np.logical_or(*(self.sees(places, width) for places in higher))
        return shows

    def is_within(self, box: Box) -> bool:
        """Whether all that is in view lies in a box."""
        corners = np.array(self.corners)
        return bool(((corners >= box[:2]) & (corners <= box[2:])).all())

    def is_much_like(self, other: "Sight") -> bool:
        """Whether the two differ by no more than a few pixels."""
        if self.zoom != other.zoom or len(self.corners) != len(other.corners):
            return False
        apart = np.abs(np.subtract(self.corners, other.corners)).max(axis=0)
        return bool((apart <= _NUDGE * np.ptp(self.corners, axis=0)).all())
