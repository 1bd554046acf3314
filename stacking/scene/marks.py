"""The scene: plain frozen data that any back end can draw.

Marks lie on a panel's *floor*, in coordinates (u, v) that are shares of its axes. Heights are
in *levels*, one to a dot. Nothing here depends on the camera or the size of the picture. Marks
compare by identity, which is how a back end knows what it has uploaded already.
"""

from dataclasses import dataclass, field
from typing import Literal, Self

import numpy as np

from stacking.scales import Scale
from stacking.scales.heights import HeightScale
from stacking.scene.place_names import PlaceName
from stacking.scene.sight import Box as Box

Color = tuple[int, int, int]


@dataclass(frozen=True, eq=False)
class Shape:
    """S stacks, `heights` levels tall, that run between the places in `ends` (S x 2 x 2).

    Where `bases` (S x 2) is given, each end stands on that many levels instead of on the floor.
    """

    ends: np.ndarray
    heights: np.ndarray
    bases: np.ndarray | None = None
    seen: np.ndarray | None = field(default=None, kw_only=True)
    """If the stacks were made for one sight, those that are in it. Only they set any scale."""

    def in_view(self, values: np.ndarray) -> np.ndarray:
        """Of a value for each stack, those of the stacks that set the scales."""
        return values if self.seen is None else values[self.seen]

    @property
    def feet(self) -> np.ndarray:
        return self.ends.mean(axis=1)

    @property
    def tops(self) -> np.ndarray:
        return self.heights if self.bases is None else self.heights + self.bases.max(axis=1)


@dataclass(frozen=True, eq=False)
class Towers(Shape):
    """Columns of dots: stacks whose two ends are one place."""

    @classmethod
    def on(cls, feet: np.ndarray, heights: np.ndarray, bases: np.ndarray | None = None) -> Self:
        twice = None if bases is None else np.column_stack([bases, bases])
        return cls(np.broadcast_to(feet[:, None], (len(feet), 2, 2)), heights, twice)

    @property
    def feet(self) -> np.ndarray:
        return self.ends[:, 0]


@dataclass(frozen=True, eq=False)
class Walls(Shape):
    """Walls of tubes. `arched` ones come down to the floor at both ends, `capped` ones in dots."""

    arched: bool = False
    capped: bool = True


@dataclass(frozen=True, eq=False)
class FlatLines(Shape):
    """Line stacks laid flat, each as one thin line. Heavier ones are stronger, and lie on top."""

    width: float = 1.0
    opacity: float = 1.0


@dataclass(frozen=True, eq=False)
class Bars(Shape):
    """Flat boxes from one corner to the other, filled upward or else `sideways`."""

    sideways: bool = False


@dataclass(frozen=True, eq=False)
class Runs:
    """The colours of a shape's stacks, from the foot up.

    Stack s owns runs `starts[s]` to `starts[s + 1]`. Run r begins at level `first[r]` and has
    `colors[r]`. Each row of `selected` is a stretch: stack, first level, level past the last.
    """

    starts: np.ndarray
    first: np.ndarray
    colors: np.ndarray
    selected: np.ndarray


@dataclass(frozen=True, eq=False)
class Solid:
    """Stacks that can be pointed at."""

    shape: Shape
    runs: Runs


@dataclass(frozen=True, eq=False)
class Polygons:
    """Filled triangles (T x 3 x 2). A `backdrop` is left out of a transparent picture."""

    triangles: np.ndarray
    color: Color
    backdrop: bool = False


@dataclass(frozen=True, eq=False)
class Paths:
    """Line segments (N x 2 x 2), `width` pixels wide.

    With `levels` (N x 2) their ends are as high as the middle of a dot at that level, and not on
    the floor. `discs` have no length, and are round.
    """

    segments: np.ndarray
    color: Color
    width: float = 1.0
    levels: np.ndarray | None = None
    discs: bool = False


@dataclass(frozen=True)
class Note:
    """Text centred on a place on the floor, or at a `level` above it."""

    at: tuple[float, float]
    text: str
    color: Color
    size: float = 12.0
    level: float | None = None
    arrow: tuple[float, float] | None = None
    """A direction on the floor. The text points that way, and lies past its place or `inside`."""
    inside: bool = False


@dataclass(frozen=True)
class Callout:
    """A label for one stack of a shape, with any `detail` below it in smaller text."""

    shape: Shape
    stack: int
    text: str
    detail: str = ""


@dataclass(frozen=True, eq=False)
class Image:
    """RGBA pixels, top row first, stretched over a box of the floor."""

    pixels: np.ndarray
    box: Box


@dataclass(frozen=True)
class EdgeLabel:
    """Text at a place on the floor, set off in the direction `outward`."""

    at: tuple[float, float]
    outward: tuple[float, float]
    text: str
    room: float = 1.0
    """The most that it may take of the u axis."""
    bold: bool = False


@dataclass(frozen=True)
class Stretch:
    """A brushed part of a parallel axis, from a lesser v to a greater."""

    start: float
    stop: float
    drawn: tuple[float, float]
    """The v of its handles, which stay on the axis though the stretch may run past it."""
    texts: tuple[str, str]
    """The bound at each handle. The second is empty if they are the same."""


@dataclass(frozen=True)
class ParallelAxis:
    """A parallel axis, from v = 0 to v = 1. `slot` is the v of its missing values, if any."""

    u: float
    scale: Scale
    flipped: bool = False
    slot: float | None = None
    brushed: tuple[Stretch, ...] = ()


@dataclass(frozen=True)
class DotStyle:
    """The dots of a panel, and the one height scale that they share."""

    size: float
    """Diameter, as a share of the u axis. Zero means no dots: the levels share the headroom."""
    tallest: float = 0.0
    """The levels that must fit under `headroom`. Zero lays every stack flat, as one dot."""
    headroom: float = 0.4
    """In a flat panel, a share of v; otherwise a length beside the u axis."""
    aspect: float = 1.0
    overlap: float = 0.0
    opacity: float = 1.0
    unit: float = 1.0
    """The count that one level stands for."""
    cut: bool = False
    """Whether some stacks are taller than `tallest`, and are cut there."""
    pixels: float = 0.0
    """In a flat panel of points, a diameter on screen that stands in for `size`."""
    scale: HeightScale | None = None
    """How counts become levels, if a level is not simply one `unit`."""
    fixed: bool = False
    """Whether the user gave the size, so that a dot spans as much of the floor at any zoom."""

    @property
    def top_count(self) -> float:
        """The count of a stack that is `tallest` levels tall."""
        return self.scale.high if self.scale else self.tallest * self.unit


@dataclass(frozen=True, eq=False)
class Panel:
    """One set of axes and what stands on them.

    A `flat` panel is seen square on and stretched to its box, with stacks rising along v.
    Otherwise the floor lies in space, with v `depth` times as long as u.
    """

    floor: Box
    dots: DotStyle
    flat: bool = False
    depth: float = 1.0
    outline: np.ndarray | None = None
    """The floor's edge as a convex ring, where it is not the rectangle."""
    ground: tuple[Polygons | Paths | Image, ...] = ()
    solids: tuple[Solid, ...] = ()
    x: Scale | None = None
    y: Scale | None = None
    parallel_axes: tuple[ParallelAxis, ...] = ()
    count: str | None = None
    """The title of the count axis, if there is one."""
    baselines: tuple[float, ...] = ()
    """In a flat panel, the v of each row of stacks."""
    labels: tuple[EdgeLabel, ...] = ()
    names: tuple[PlaceName, ...] = ()
    dark: bool = False
    unselected: Literal["plain", "fade", "hide"] = "plain"
    ruled: bool = True
    """Whether the ticks of a flat panel have grid lines."""
    note: str = ""
    km: float | None = None
    """On a map that has one scale, the length on the ground of one unit of u."""
    z: Scale | None = None
    """What the count axis shows instead of counts, from level 0 to the last."""
    marks: tuple[Paths | Note, ...] = ()
    """Drawn over the solids."""
    callouts: tuple[Callout, ...] = ()
    steady: Literal["", "step", "turn"] = ""
    """In a movie, the framing allows for any stacks, and in a turn for any azimuth too."""
    zoom: float = 0.0
    """The zoom that the stacks were made for. At any other they keep their size on screen.

    Zero means that the camera simply magnifies them.
    """
    overview: "Panel | None" = None
    """If the stacks are for one sight or query, the whole plot, so that both are framed alike."""
    metric: tuple[tuple[float, float], ...] | None = None
    """On a map made for one sight, the km east and north in a unit of u there, and in one of v."""

    @property
    def framed(self) -> "Panel":
        return self.overview or self


@dataclass(frozen=True)
class Strip:
    """The label of one level of a conditioning variable, with a bar from one share to another."""

    text: str
    start: float
    stop: float


@dataclass(frozen=True, eq=False)
class Cell:
    """One panel of a grid, counted from the bottom left. It has the next `layers` solids."""

    column: int
    row: int
    strips: tuple[Strip, ...]
    layers: int
    ground: tuple[Polygons | Paths | Image, ...] = ()
    labels: tuple[EdgeLabel, ...] = ()
    marks: tuple[Paths | Note, ...] = ()
    note: str = ""
    turn: float | None = None
    """Degrees added to the camera's azimuth. The last strip then shows their sum."""


@dataclass(frozen=True, eq=False)
class Grid:
    """A panel repeated. `across` and `up` are repeating patterns of gaps, in lines of text."""

    cells: tuple[Cell, ...]
    columns: int
    rows: int
    across: tuple[float, ...] = (0.0,)
    up: tuple[float, ...] = (0.0,)
    aspect: float | None = None
    """A panel's height over its width, if it is not to fill the page."""
    stretch: float = 1.0
    """How many times wider than that a panel may be, where the page has the room."""


@dataclass(frozen=True)
class Legend:
    title: str
    entries: tuple[tuple[str, Color], ...]


@dataclass(frozen=True, eq=False)
class ColorBar:
    title: str
    colors: np.ndarray
    scale: Scale
    open_ends: tuple[str, str] = ("", "")
    """A label for the low and for the high end, where values lie beyond it."""
    notes: tuple[str, ...] = ()
    """Short lines under the title, such as "log scale"."""


@dataclass(frozen=True)
class KeyRoom:
    """Draws nothing, but has the keys take the width that some `others` would."""

    others: tuple[Legend | ColorBar, ...]


Key = Legend | ColorBar | KeyRoom


@dataclass(frozen=True, eq=False)
class Scene:
    panel: Panel
    title: str = ""
    keys: tuple[Key, ...] = ()
    caption: str = ""
    credit: str = ""
    aside: Panel | None = None
    """A flat panel to the left of the main one, which the camera does not move."""
    grid: Grid | None = None
    """How the panel's solids are shared out among several panels with its axes."""


def segments_of(polylines: list[np.ndarray]) -> np.ndarray:
    """The segments (N x 2 x 2) of some polylines."""
    pieces = [np.stack([line[:-1], line[1:]], axis=1) for line in polylines]
    return np.concatenate(pieces) if pieces else np.empty((0, 2, 2))


def corners_of(box: Box) -> np.ndarray:
    """A box's corners, anticlockwise from the lowest."""
    x0, y0, x1, y1 = box
    return np.array([[x0, y0], [x1, y0], [x1, y1], [x0, y1]])
