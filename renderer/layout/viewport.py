"""A panel before a camera: its size in space, its height scale, and its projection."""

import math
from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from renderer.camera import Camera, Projection, axes_at
from stacking.scene.marks import Bars, Box, DotStyle, FlatLines, Panel, Shape, Walls, corners_of

_EYE_DISTANCE = 3.5
"""In floor diagonals: far enough that a tower at the back is within a quarter of its size."""
WELL_FILLED, SPREAD_TO = 0.72, 0.9
"""Shares of a flat panel's height. Dots that reach the first stay touching."""
_WIDEST_PITCH = 2.6
"""In dots. Further apart than this, they would not read as a stack."""
_DEEP_ZOOM = 128.0
_PEAKS = 400
_peaks_of: WeakKeyDictionary[Shape, tuple[np.ndarray, np.ndarray, float]] = WeakKeyDictionary()

Origin = tuple[float, float]


@dataclass(frozen=True)
class DotSize:
    """Dots in units of length. A stack's top is at `2 * half_height + (levels - 1) * pitch`."""

    radius: float
    half_height: float
    pitch: float

    def top(self, levels: np.ndarray | float) -> np.ndarray:
        return 2 * self.half_height + (np.asarray(levels) - 1.0) * self.pitch

    def levels_under(self, height: float) -> float:
        return (height - 2 * self.half_height) / self.pitch + 1


@dataclass(frozen=True, eq=False)
class Viewport:
    """A panel as one camera sees it, in one box of the page.

    `floor` holds the floor's origin in space and its u and v vectors. Marks stay in `clip`. Nothing
    is drawn further than `reach` from the projection's target, which sets the range of depths.
    """

    panel: Panel
    clip: Box
    floor: np.ndarray
    dots: DotSize
    projection: Projection
    reach: float
    origin: Origin = (0.0, 0.0)
    """What a GPU measures places from. Its floats are too coarse for a street on a world map."""
    axes_box: Box | None = None
    """Where the axes of a floor in space lie, if its own edges have been zoomed out of view."""

    def place(self, uv: np.ndarray, height: np.ndarray | float = 0.0) -> np.ndarray:
        """Points in space, at a height above places (... x 2) on the floor."""
        return _place(self.floor, uv, height)

    def pixels(self, uv: np.ndarray, height: np.ndarray | float = 0.0) -> np.ndarray:
        return self.projection.project(self.place(uv, height))

    def under(self, x: float, y: float) -> np.ndarray | None:
        """The place on the floor under a pixel, or None if the line of sight barely meets it."""
        origin, direction = self.projection.ray(x, y)
        normal = np.cross(self.floor[1], self.floor[2])
        normal /= np.linalg.norm(normal)
        if -direction @ normal < 0.05:
            return None
        along = ((self.floor[0] - origin) @ normal) / (direction @ normal)
        return self.on_floor(origin + along * direction)

    def floor_in_view(self) -> Box | None:
        """The box round the part of the floor that shows, if any does."""
        x0, y0, x1, y1 = self.clip
        seen = (self.under(x, y) for x in (x0, x1) for y in np.linspace(y0, y1, 9))
        places = np.array([place for place in seen if place is not None])
        if not len(places):
            return None
        low = np.maximum(places.min(axis=0), self.panel.floor[:2])
        high = np.minimum(places.max(axis=0), self.panel.floor[2:])
        return (low[0], low[1], high[0], high[1]) if (low < high).all() else None

    def on_floor(self, point: np.ndarray) -> np.ndarray:
        """The place on the floor that is nearest a point in space."""
        return self.floor[1:] @ (point - self.floor[0]) / (self.floor[1:] ** 2).sum(axis=1)

    def center_height(self, level: np.ndarray | float) -> np.ndarray:
        """The height of the middle of the dot at a level."""
        lift = self.dots.half_height if self.panel.dots.tallest else 0.0
        return lift + np.asarray(level) * self.dots.pitch

    def spot(self, shape: Shape, stack: int, level: int, along: float = 0.5) -> np.ndarray:
        """The pixel where a dot or tube shows best: its middle, unless another covers that."""
        on_top = level >= min(shape.heights[stack], self.panel.dots.tallest) - 1
        middle = self.trace(shape, stack, level, np.array([along]))[0]
        if isinstance(shape, FlatLines | Bars):
            return self.projection.project(middle)
        sight = self.projection.axes[2]
        level_run = math.hypot(*sight[:2])
        if isinstance(shape, Walls):
            run = self.floor[1:].T @ (shape.ends[stack, 1] - shape.ends[stack, 0])
            level_run = abs(run[0] * sight[1] - run[1] * sight[0]) / float(np.linalg.norm(run))
        squashed = math.hypot(level_run, sight[2] * self.dots.radius / self.dots.half_height)
        clearance = self.dots.pitch / self.dots.half_height * level_run / max(squashed, 1e-9)
        half_pitch = self.dots.pitch / self.dots.half_height / 2
        covered = not on_top and clearance < 1.2 and level_run > 1e-6
        if on_top and level > 0 and half_pitch < 0.5 and self.panel.dots.tallest:
            # The dot below hides all but its crown.
            middle[2] += self.dots.half_height * (0.5 - half_pitch)
        elif covered and level_run / squashed < half_pitch:
            # The middle of the crescent that shows below the next dot.
            middle[2] -= (1 - clearance / 2) * self.dots.half_height * squashed / level_run
        elif covered:
            # The front of its waist, drawn at the stack's own scale.
            middle[2] += self.dots.radius * sight[2] / level_run
        return self.projection.project(middle)

    def trace(self, shape: Shape, stack: Any, level: Any, along: np.ndarray) -> np.ndarray:
        """Points in space on the middle line of a level, at shares of the way along it.

        Given arrays of stacks and levels, the result has one more axis in front.
        """
        ends = shape.ends[stack]
        uv = ends[..., :1, :] + along[:, None] * (ends[..., 1:, :] - ends[..., :1, :])
        if isinstance(shape, FlatLines):
            return self.place(uv)
        if isinstance(shape, Bars):
            axis, share = int(not shape.sideways), (level + 0.5) / np.ceil(shape.heights[stack])
            uv[..., axis] = ends[0, axis] + share * (ends[1, axis] - ends[0, axis])
            return self.place(uv)
        top = np.maximum(np.minimum(shape.heights[stack], self.panel.dots.tallest) - 1, 0)
        levels = np.minimum(level, top)[..., None]
        if isinstance(shape, Walls) and shape.arched:
            levels = levels * 4 * along * (1 - along)
        if shape.bases is not None:
            bases = shape.bases[stack]
            levels = levels + bases[..., :1] + along * (bases[..., 1:] - bases[..., :1])
        return self.place(uv, self.center_height(levels))


def dot_size(style: DotStyle, u_length: float, headroom: float) -> DotSize:
    """Dots as asked, but overlapping enough for the tallest stack to fit."""
    radius = style.size * u_length / 2
    half_height = radius * style.aspect
    if not style.tallest:
        return DotSize(radius, half_height, 0.0)
    if not style.size:
        pitch = headroom / style.tallest
        return DotSize(pitch / 2, pitch / 2, pitch)
    largest = headroom / (2 if style.tallest <= 1 else 4)
    if half_height > largest:
        radius, half_height = radius * largest / half_height, largest
    pitch = 2 * half_height * (1 - style.overlap)
    if style.tallest > 1:
        pitch = min(pitch, (headroom - 2 * half_height) / (style.tallest - 1))
    return DotSize(radius, half_height, pitch)


def _spread(dots: DotSize, style: DotStyle, headroom: float) -> DotSize:
    """Dots that would leave much of a flat panel empty move apart, unless the user shaped them."""
    shaped = style.overlap or style.aspect != 1 or not style.size
    if shaped or style.tallest < 2 or dots.top(style.tallest) >= WELL_FILLED * headroom:
        return dots
    pitch = (SPREAD_TO * headroom - 2 * dots.half_height) / (style.tallest - 1)
    return replace(dots, pitch=min(pitch, _WIDEST_PITCH * 2 * dots.half_height))


def flat_viewport(panel: Panel, camera: Camera, box: Box) -> Viewport:
    """The floor stretched over the box and seen square on. Lengths are unzoomed pixels."""
    u0, v0, u1, v1 = panel.floor
    across, up = (box[2] - box[0]) / (u1 - u0), (box[3] - box[1]) / (v1 - v0)
    pan = camera.pan
    if panel.zoom and panel.baselines:  # Heights follow the view, so only u is magnified.
        up, pan = up / camera.zoom, (pan[0], 0.0)
    floor = np.array([[0.0, 0.0, 0.0], [across, 0.0, 0.0], [0.0, 0.0, up]])
    # Points that do not stack keep their size on screen, so that zooming parts them.
    u_length = across * _held(panel, camera) if panel.dots.tallest else across / camera.zoom
    if panel.dots.pixels:
        pixels = min(panel.dots.pixels, max(min(box[2] - box[0], box[3] - box[1]) / 9, 2.5))
        u_length = pixels / panel.dots.size / camera.zoom
    dots = dot_size(panel.dots, u_length, panel.dots.headroom * up)
    if panel.baselines:
        dots = _spread(dots, panel.dots, panel.dots.headroom * up)
    target = _place(floor, _middle(panel.floor) + pan)
    projection = Projection(target, axes_at(0, 0), 0.0, camera.zoom, _middle(box))
    reach = 8 * dots.radius + 8 / max(camera.zoom / _DEEP_ZOOM, 1)
    return Viewport(panel, box, floor, dots, projection, reach, _origin(panel, camera))


def space_viewport(panel: Panel, camera: Camera, box: Box, clip: Box) -> Viewport:
    """The floor in space, framed so that at zoom 1 the whole panel fills the box from any angle."""
    floor = np.array([[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, panel.depth, 0.0]])
    whole = replace(panel.framed, steady=panel.steady) if panel.overview else panel
    dots = dot_size(whole.dots, 1.0, whole.dots.headroom)
    diagonal = float(np.linalg.norm(np.diff(_place(floor, corners_of(panel.floor)[::2]), axis=0)))
    convergence = 1 / (_EYE_DISTANCE * diagonal)
    middle = _place(floor, _middle(panel.floor))
    axes = axes_at(camera.azimuth, camera.elevation)
    unit = Viewport(
        whole, clip, floor, dots, Projection(middle, axes, convergence, 1.0, np.zeros(2)), 0.0
    )

    seen = unit.projection.project(_extremes(unit))
    pad = max(dots.radius, dots.half_height) * 1.15
    low, high = seen.min(axis=0) - pad, seen.max(axis=0) + pad
    focal = float((np.subtract(box[2:], box[:2]) / (high - low)).min())
    center = _middle(box) - focal * (low + high) / 2
    target = _place(floor, _middle(panel.floor) + camera.pan)
    projection = Projection(target, axes, convergence * camera.zoom, focal * camera.zoom, center)
    reach = diagonal + 2 * panel.dots.headroom + float(np.linalg.norm(target - middle))
    held = _held(panel, camera)
    dots = dot_size(panel.dots, held, held * panel.dots.headroom)
    # Depths would else be too coarse to tell one dot from the next.
    reach = min(reach, _DEEP_ZOOM * diagonal / camera.zoom + 2 * held * panel.dots.headroom)
    origin, axes_box = _origin(panel, camera), _axes_box(panel, camera)
    return Viewport(panel, clip, floor, dots, projection, reach, origin, axes_box)


def _axes_box(panel: Panel, camera: Camera) -> Box | None:
    """The part of the floor that lies on screen where all of it does at zoom 1."""
    if not panel.zoom or camera.zoom <= 1:
        return None
    low, high = np.reshape(panel.floor, (2, 2))
    half = (high - low) / 2 / camera.zoom
    middle = (_middle(panel.floor) + camera.pan).clip(low + half, high - half)
    u0, v0, u1, v1 = np.r_[middle - half, middle + half].tolist()
    return u0, v0, u1, v1


def _held(panel: Panel, camera: Camera) -> float:
    """How many times their own size dots are drawn, so as to keep their size on screen."""
    return panel.zoom / max(camera.zoom, 1) if panel.zoom and not panel.dots.fixed else 1.0


def _origin(panel: Panel, camera: Camera) -> Origin:
    """A place near the one that is looked at, which stays put while the camera moves a little."""
    if camera.zoom <= _DEEP_ZOOM:
        return 0.0, 0.0
    step = _DEEP_ZOOM / 2.0 ** math.ceil(math.log2(camera.zoom))
    u, v = (np.round((_middle(panel.floor) + camera.pan) / step) * step).tolist()
    return u, 0.0 if panel.zoom and panel.baselines else v


def outline_of(panel: Panel) -> np.ndarray:
    return corners_of(panel.floor) if panel.outline is None else panel.outline


def floor_edges(viewport: Viewport, height: float = 0.0) -> np.ndarray:
    """The pixels (N x 2 x 2) of the floor's edges, as far as they are in front of the eye."""
    ring = outline_of(viewport.panel)
    edges = np.stack([ring, np.roll(ring, 1, 0)], axis=1)
    return viewport.projection.project_segments(viewport.place(edges, height))


def _extremes(viewport: Viewport) -> np.ndarray:
    """Points in space whose hull holds the whole panel."""
    panel, ring = viewport.panel, outline_of(viewport.panel)
    points = [viewport.place(ring)]
    if panel.steady == "turn":
        middle, angles = viewport.projection.target, np.linspace(0, 2 * np.pi, 48)[:, None]
        right = viewport.projection.axes[0]
        circle = np.cos(angles) * right + np.sin(angles) * (-right[1], right[0], 0.0)
        points = [middle + np.linalg.norm(points[0] - middle, axis=1).max() * circle]
    if panel.steady:
        top = (0.0, 0.0, float(viewport.dots.top(max(panel.dots.tallest, 1.0))))
        return np.concatenate([points[0], points[0] + top])
    for solid in panel.solids:
        feet, heights, rest = peaks(solid.shape)
        for places, levels in ((feet, heights), (ring if rest else ring[:0], rest)):
            tops = viewport.center_height(np.maximum(np.minimum(levels, panel.dots.tallest) - 1, 0))
            points.append(viewport.place(places, tops))
    feet, tops = peaks_of(panel)
    if panel.count and len(feet):
        # The count axis is level with the tallest stack, and another page may have a taller one.
        height = float(viewport.dots.top(max(panel.dots.tallest, 1.0)))
        points.append(viewport.place(feet[tops.argmax()], height)[None])
    return np.concatenate(points)


def peaks_of(panel: Panel) -> tuple[np.ndarray, np.ndarray]:
    """The feet and heights of the tallest standing stacks in each of a panel's shapes."""
    found = [peaks(s.shape) for s in panel.solids if not isinstance(s.shape, FlatLines)]
    feet = np.concatenate([np.empty((0, 2)), *(each[0] for each in found)])
    return feet, np.concatenate([np.empty(0), *(each[1] for each in found)])


def peaks(shape: Shape) -> tuple[np.ndarray, np.ndarray, float]:
    """The feet and heights of the tallest stacks, tallest first, and a bound on the others."""
    if shape not in _peaks_of:
        feet = shape.feet
        tops = np.zeros_like(shape.tops) if isinstance(shape, FlatLines) else shape.tops
        if isinstance(shape, Walls):
            # An arch fits under the full height between its quarter points.
            inner = (0.25 if shape.arched else 0.0) * np.diff(shape.ends, axis=1) * [[1], [-1]]
            feet, tops = (shape.ends + inner).reshape(-1, 2), tops.repeat(2)
        else:
            feet, tops = shape.in_view(feet), shape.in_view(tops)
        order = np.argsort(-tops, kind="stable")
        rest = float(tops[order[_PEAKS]]) if len(order) > _PEAKS else 0.0
        _peaks_of[shape] = (feet[order[:_PEAKS]], tops[order[:_PEAKS]], rest)
    return _peaks_of[shape]


def _place(floor: np.ndarray, uv: np.ndarray, height: np.ndarray | float = 0.0) -> np.ndarray:
    points = (floor[0] + np.reshape(uv, (-1, 2)) @ floor[1:]).reshape(*np.shape(uv)[:-1], 3)
    points[..., 2] += height
    return points


def _middle(box: Box) -> np.ndarray:
    return np.add(box[:2], box[2:]) / 2
