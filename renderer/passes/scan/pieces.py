"""The stacks of a viewport as records for the kernels, and where they fall in one frame.

A *piece* is a stretch of a tower or of a wall, or the tower that rounds off one end of a wall. The
kernels measure space from the camera's target: `right`, `ahead` across the floor, and up.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy import float32 as f32

from renderer.passes.shade import Setting, shade_table
from shaders.styling import GROOVE, GROOVES_FROM, LEAST_RADIUS, NEAR, SHADE_DEPTH
from stacking.jit import kernel
from stacking.scene.marks import Shape, Solid, Walls

Record = Any
"""One element of an array of records, whose fields a kernel reads as attributes."""


def record_type(lanes: int = 0, **fields: str) -> np.dtype:
    """From the names of fields, parted by spaces, under their type. Each may hold some `lanes`."""
    shape = (lanes,) if lanes else ()
    named = [(name, kind, shape) for kind, names in fields.items() for name in names.split()]
    return np.dtype((np.record, named), align=True)


PIECE = record_type(
    f8="u v end_u end_v",
    f4="low high short_by lean_u lean_v gain sunk",
    u4="id first last first_run stop_run",
    b1="is_wall cut",
)
"""`low` and `high` are its first and last dots, in pitches; `first` and `last` are their levels."""

PLACED = record_type(
    f4="x y pixel_x pixel_y right ahead way_right way_ahead length height "
    "radius half_height cos sin pitch top gain sunk smoothing grooves foot",
    u4="id first last first_run stop_run",
    b1="is_wall cut fine",
)
"""A tower has the pixel of its first dot's centre, and a pixel's size in its half widths. A wall
has instead the direction square to it on screen, with y up, and the way that it runs in space.
`height` is that of the first dot's centre, and `pitch` and `top` are in half heights."""


class Lens(NamedTuple):
    """A viewport's projection and dots, in the pixels of the scanned rectangle."""

    center_x: float
    center_y: float
    focal: float
    convergence: float
    """The shrinking for each unit ahead."""
    cos: float
    sin: float
    origin: tuple[float, float, float]
    along_u: tuple[float, float, float]
    along_v: tuple[float, float, float]
    light: tuple[float, float]
    radius: float
    half_height: float
    pitch: float
    tallest: float
    width: int
    height: int


class Eye(NamedTuple):
    """What the columns need of a `Lens`, in float32."""

    center_x: f32
    center_y: f32
    focal: f32
    per_pixel: f32
    convergence: f32
    cos: f32
    sin: f32
    sinking: f32
    """The share of the way to full shade that a half height goes."""

    @classmethod
    def of(cls, lens: Lens) -> "Eye":
        sinking = lens.half_height / max(SHADE_DEPTH * lens.radius, 1e-20)
        place = lens.center_x, lens.center_y, lens.focal, 1 / lens.focal, lens.convergence
        return cls(*map(f32, (*place, lens.cos, lens.sin, sinking)))


class Shades:
    """A shape's shade table, kept like an upload so that a new selection need not remake it."""

    def __init__(self, shape: Shape, setting: Setting | None) -> None:
        self.table = shade_table(shape, setting)

    def delete(self) -> None:
        """Nothing is on the GPU."""


class Pieces:
    """The whole stacks of some solids, or their selected stretches. Ids count from 1."""

    def __init__(
        self, solids: Sequence[Solid], shades: Sequence[Shades], tallest: float, selected: bool
    ) -> None:
        parts, first_id, first_run = [], 1, 0
        for solid, shade in zip(solids, shades, strict=True):
            own = _pieces_of(solid, shade.table, tallest, selected)
            own["id"] += first_id
            own["first_run"] += first_run
            own["stop_run"] += first_run
            parts.append(own)
            first_id += len(solid.shape.heights)
            first_run += len(solid.runs.first)
        self.records = parts[0] if len(parts) == 1 else np.concatenate(parts, dtype=PIECE)
        self.placed = np.empty(len(self.records), PLACED)
        self.columns = np.empty((2, len(self.records)), np.int32)
        """The first and last column of each piece that is placed."""
        levels = np.concatenate([each.runs.first for each in solids]).astype(np.uint32)
        colors = np.concatenate([each.runs.colors for each in solids])
        self.runs = levels, np.ascontiguousarray(colors / 255, f32)

    def delete(self) -> None:
        """Nothing is on the GPU."""


def _pieces_of(solid: Solid, shade: np.ndarray, tallest: float, selected: bool) -> np.ndarray:
    shape, runs = solid.shape, solid.runs
    if selected:
        stacks, first, stop = runs.selected.T.astype(np.int64)
    else:
        stacks = np.arange(len(shape.heights))
        first, stop = 0 * stacks, np.ceil(shape.heights)
    pieces, ends = np.empty(len(stacks), PIECE), np.array(shape.ends, np.float64)
    stretches = np.column_stack([stacks, first, stop]).astype(np.int64)
    heights, starts = np.array(shape.heights, np.float64), np.array(runs.starts, np.int64)
    _fill(stretches, np.ascontiguousarray(ends), heights, shade, starts, float(tallest), pieces)
    if not isinstance(shape, Walls):
        return pieces
    walls, far_ends = pieces.copy(), pieces.copy()
    walls["is_wall"], far_ends["u"], far_ends["v"] = True, pieces["end_u"], pieces["end_v"]
    return np.concatenate([walls, pieces, far_ends], dtype=PIECE) if shape.capped else walls


@kernel
def _fill(
    stretches: np.ndarray,
    ends: np.ndarray,
    heights: np.ndarray,
    shade: np.ndarray,
    starts: np.ndarray,
    tallest: float,
    pieces: np.ndarray,
) -> None:
    """The levels are worked out as in stack.vert.glsl."""
    for at in range(len(pieces)):
        piece, stack, first, stop = pieces[at], stretches[at, 0], stretches[at, 1], stretches[at, 2]
        height, stands = min(heights[stack], tallest), tallest > 0
        piece.u, piece.v = ends[stack, 0, 0], ends[stack, 0, 1]
        piece.end_u, piece.end_v = ends[stack, 1, 0], ends[stack, 1, 1]
        piece.high = max(min(stop, height) - 1, 0)
        piece.low, piece.short_by = min(first, piece.high), max(1 - height, 0) if stands else 0
        piece.lean_u, piece.lean_v = shade[stack, 0], shade[stack, 1]
        piece.gain, piece.sunk = shade[stack, 2], shade[stack, 3]
        piece.cut = stands and f32(heights[stack]) > f32(tallest) and stop >= tallest
        last = (math.ceil(tallest) if piece.cut else stop) - 1 if stands else first
        piece.id, piece.first, piece.last = stack, first, max(last, first)
        piece.first_run, piece.stop_run, piece.is_wall = starts[stack], starts[stack + 1], False


@kernel
def place(pieces: np.ndarray, lens: Lens, placed: np.ndarray, columns: np.ndarray) -> int:
    """Fill `placed` and `columns` with the pieces that are in sight, and say how many are."""
    count = 0
    for at in range(len(pieces)):
        piece, out = pieces[at], placed[count]
        left, right = _wall(piece, lens, out) if piece.is_wall else _tower(piece, lens, out)
        if not (left <= right and right >= 0.5 and left <= lens.width - 0.5):
            continue
        columns[0, count] = math.ceil(max(left - 0.5, 0.0))
        columns[1, count] = math.floor(min(right - 0.5, lens.width - 1.0))
        out.pitch = max(lens.pitch / out.half_height, 1e-20)
        out.top = (piece.high - piece.low) * lens.pitch / out.half_height
        apart = out.pitch / out.pixel_y * (out.cos if piece.is_wall else 1)
        out.fine = out.top == 0 or apart < (GROOVES_FROM[0] if piece.is_wall else 2)
        # Dots less than a few pixels apart would shimmer, so their ripples are smoothed away.
        out.smoothing = min(max(2.25 - 0.5 * apart, 0), 1)
        share = min(max((apart - GROOVES_FROM[0]) / (GROOVES_FROM[1] - GROOVES_FROM[0]), 0), 1)
        out.grooves = GROOVE * share * share * (3 - 2 * share)
        out.foot = 0.86 + 0.1 * out.height / out.half_height if lens.tallest else 9.0
        out.gain = piece.gain + piece.lean_u * lens.light[0] + piece.lean_v * lens.light[1]
        out.sunk, out.is_wall, out.cut = piece.sunk, piece.is_wall, piece.cut
        out.id, out.first, out.last = piece.id, piece.first, piece.last
        out.first_run, out.stop_run = piece.first_run, piece.stop_run
        count += 1
    return count


@kernel
def _in_space(u: float, v: float, lens: Lens) -> tuple[float, float, float]:
    origin, along_u, along_v = lens.origin, lens.along_u, lens.along_v
    return (
        origin[0] + u * along_u[0] + v * along_v[0],
        origin[1] + u * along_u[1] + v * along_v[1],
        origin[2] + u * along_u[2] + v * along_v[2],
    )


@kernel
def _tower(piece: Record, lens: Lens, out: Record) -> tuple[float, float]:
    """Its left and right edges, which are the wrong way round if it is out of sight."""
    right, ahead, floor = _in_space(piece.u, piece.v, lens)
    shrink = 1 + lens.convergence * ahead
    if not shrink > NEAR:
        return 1.0, 0.0
    zoom, half_height = lens.focal / shrink, lens.half_height - 0.5 * lens.pitch * piece.short_by
    out.height = (half_height if lens.tallest > 0 else 0.0) + piece.low * lens.pitch
    radius, half_height = (
        max(lens.radius, LEAST_RADIUS / zoom),
        max(half_height, LEAST_RADIUS / zoom),
    )
    upright = math.sqrt((half_height * lens.cos) ** 2 + (radius * lens.sin) ** 2)
    x = lens.center_x + right * zoom
    y = lens.center_y - (ahead * lens.sin + (floor + out.height) * lens.cos) * zoom
    rise = (piece.high - piece.low) * lens.pitch * lens.cos
    if y + upright * zoom < -1 or y - (rise + upright) * zoom > lens.height + 1:
        return 1.0, 0.0
    out.x, out.y, out.pixel_x, out.pixel_y = x, y, 1 / (radius * zoom), 1 / (upright * zoom)
    out.ahead, out.radius, out.half_height = ahead, radius, half_height
    out.cos, out.sin = half_height * lens.cos / upright, radius * lens.sin / upright
    return x - radius * zoom - 0.45, x + radius * zoom + 0.45


@kernel
def _wall(piece: Record, lens: Lens, out: Record) -> tuple[float, float]:
    right, ahead, _ = _in_space(piece.u, piece.v, lens)
    end_right, end_ahead, _ = _in_space(piece.end_u, piece.end_v, lens)
    if end_ahead < ahead:
        right, ahead, end_right, end_ahead = end_right, end_ahead, right, ahead
    near, far = 1 + lens.convergence * ahead, 1 + lens.convergence * end_ahead
    if not far > NEAR:
        return 1.0, 0.0
    if near < NEAR:
        share = (NEAR - near) / (far - near)
        right, ahead = right + share * (end_right - right), ahead + share * (end_ahead - ahead)
        near = NEAR
    length = math.hypot(end_right - right, end_ahead - ahead)
    if length == 0:
        return 1.0, 0.0
    out.right, out.ahead, out.length = right, ahead, length
    out.way_right, out.way_ahead = (end_right - right) / length, (end_ahead - ahead) / length
    zoom = 2 * lens.focal / (near + far)
    out.radius = max(lens.radius, LEAST_RADIUS / zoom)
    out.half_height = max(lens.half_height, LEAST_RADIUS / zoom)
    out.height = lens.half_height + piece.low * lens.pitch

    x, end_x = right * lens.focal / near, end_right * lens.focal / far
    raised = out.height * lens.cos
    up = ((end_ahead * lens.sin + raised) / far - (ahead * lens.sin + raised) / near) * lens.focal
    run = math.hypot(end_x - x, up)
    out.x, out.y = (-up / run, (end_x - x) / run) if run > 1e-2 else (0.0, 1.0)
    if out.y < 0:
        out.x, out.y = -out.x, -out.y
    upright = out.y * lens.cos
    thickness = math.hypot(
        out.half_height * upright, out.radius * math.sqrt(max(1 - upright**2, 0))
    )
    out.pixel_y, out.cos = 1 / (thickness * zoom), out.half_height * upright / thickness
    out.sin = math.sqrt(max(1 - out.cos**2, 0))
    reach = 1.5 * out.radius * lens.focal / near + 1
    return lens.center_x + min(x, end_x) - reach, lens.center_x + max(x, end_x) + reach
