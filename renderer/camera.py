"""Where the viewer stands (`Camera`), and the projection that follows (`Projection`)."""

import math
from dataclasses import dataclass

import numpy as np

from shaders.styling import NEAR
from stacking.errors import DataError

_RANGES = {"azimuth": (-math.inf, math.inf), "elevation": (0.0, 90.0), "zoom": (0.25, 1e6)}


@dataclass(slots=True)
class Camera:
    """The point of view. Flat plots heed only `zoom` and `pan`.

    Values out of range are brought to the nearest in range, and one that is not a finite number
    raises a `DataError`.

    Attributes
    ----------
    azimuth : float, default 0
        In degrees. At 0 the viewer faces north, or up the y axis, and as it grows they walk
        anticlockwise round the plot.
    elevation : float, default 30
        In degrees, from 0 (level with the floor) to 90 (from straight above).
    zoom : float, default 1
        The magnification, from 0.25 to 1,000,000. At 1 the whole plot just fits.
    pan : tuple of float, default (0, 0)
        How far the point looked at is from the middle, in shares of the two axes.

    Examples
    --------
    >>> plot = dotstack.dots({"x": [1, 2, 2], "y": [3, 4, 4]}, "x", "y")
    >>> plot.camera.azimuth, plot.camera.elevation = 45, 120
    >>> plot.camera
    Camera(azimuth=45.0, elevation=90.0, zoom=1.0, pan=(0.0, 0.0))
    """

    azimuth: float = 0.0
    elevation: float = 30.0
    zoom: float = 1.0
    pan: tuple[float, float] = (0.0, 0.0)

    def __setattr__(self, name: str, value: object) -> None:
        shape = (2,) if name == "pan" else ()
        try:
            numbers = np.asarray(value, float)
        except (TypeError, ValueError):
            numbers = np.array(math.nan)
        if numbers.shape != shape or not np.isfinite(numbers).all():
            wanted = "two finite numbers" if shape else "a finite number"
            raise DataError(f"camera.{name} must be {wanted}, not {value!r}.")
        if name in _RANGES:
            object.__setattr__(self, name, float(numbers.clip(*_RANGES[name])))
        else:
            object.__setattr__(self, name, tuple(numbers.reshape(-1).tolist()))


@dataclass(frozen=True, eq=False)
class Projection:
    """A projection from space to pixels, which count from the top left.

    `axes` holds the unit vectors right, up and forward. The perspective is an architect's: things
    shrink with their distance across the floor, whatever their height. So towers stay upright,
    a count axis is evenly spaced, and the view from straight above is an exact plan. `convergence`
    is one over the distance to the eye, so that zero is orthographic and needs no case of its own.
    """

    target: np.ndarray
    axes: np.ndarray
    convergence: float
    focal: float
    center: np.ndarray

    def shrink(self, points: np.ndarray) -> np.ndarray:
        """How many times smaller things look at these points than at the target."""
        away, (x, y, _) = points - self.target, self.axes[2]
        return 1 + self.convergence * (away[..., 0] * x + away[..., 1] * y)

    def project(self, points: np.ndarray) -> np.ndarray:
        """The pixels of some points (... x 3); NaN behind the eye."""
        # As one matrix. NumPy multiplies a stack of small ones one by one.
        seen = ((points - self.target).reshape(-1, 3) @ self.axes.T).reshape(np.shape(points))
        shrink = self.shrink(points)[..., None]
        shrink = np.where(shrink >= NEAR * 0.999, shrink, np.nan)
        return self.center + seen[..., :2] * (self.focal, -self.focal) / shrink

    def project_segments(self, ends: np.ndarray) -> np.ndarray:
        """The pixels (N x 2 x 2) of the parts of some segments that are in front of the eye."""
        shrink = self.shrink(ends)
        if (shrink < NEAR).any():
            ahead = shrink.max(axis=1) > NEAR
            ends, shrink = ends[ahead], shrink[ahead]
            change = shrink[:, ::-1] - shrink
            share = np.maximum(NEAR - shrink, 0) / np.where(change > 0, change, 1)
            ends = ends + share[..., None] * (ends[:, ::-1] - ends)
        return self.project(ends)

    def ray(self, x: float, y: float) -> tuple[np.ndarray, np.ndarray]:
        """A point on the line of sight through a pixel, and that line's direction."""
        right, up, forward = self.axes
        rise, spread = self.convergence * (self.axes[1:, :2] @ forward[:2])
        x, y = (x - self.center[0]) / self.focal, (self.center[1] - y) / self.focal
        across = (x * right + y * up) / max(1 - rise * y, 0.1)
        return self.target + across, forward + spread * across


def axes_at(azimuth: float, elevation: float) -> np.ndarray:
    """Right, up and forward for a viewer at these angles, in degrees."""
    turn, tilt = math.radians(azimuth), math.radians(elevation)
    ahead, sky = np.array([-math.sin(turn), math.cos(turn), 0.0]), np.array([0.0, 0.0, 1.0])
    return np.array(
        [
            [math.cos(turn), math.sin(turn), 0.0],
            ahead * math.sin(tilt) + sky * math.cos(tilt),
            ahead * math.cos(tilt) - sky * math.sin(tilt),
        ]
    )


def cut_to(polygon: np.ndarray, depth: np.ndarray) -> np.ndarray:
    """The part of a polygon where `depth`, given at its corners, is not negative."""
    following, beyond = np.roll(polygon, -1, axis=0), np.roll(depth, -1)
    crosses = (depth >= 0) != (beyond >= 0)
    share = depth / np.where(crosses, depth - beyond, 1)
    points = np.stack([polygon, polygon + share[:, None] * (following - polygon)], axis=1)
    return points[np.column_stack([depth >= 0, crosses])]
