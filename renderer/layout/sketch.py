"""Flat things at pixel positions: text that keeps clear of other text, rules, boxes and discs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from renderer import text as fonts
from stacking.scene import theme
from stacking.scene.marks import Box, Color

TICK_SIZE = 12.0
LABEL_SIZE = 13.0
LONGEST_TICK = 150.0

Point = Sequence[float] | np.ndarray


class Text(NamedTuple):
    text: str
    box: Box
    size: float
    color: Color
    bold: bool


class Rule(NamedTuple):
    start: tuple[float, float]
    end: tuple[float, float]
    color: Color
    width: float


class Fill(NamedTuple):
    box: Box
    color: Color
    opacity: float = 1.0


class Disc(NamedTuple):
    center: tuple[float, float]
    radius: float
    color: Color


class Gauge(NamedTuple):
    """Where a count axis stands. Its labels are on the left (-1) or right (1) `side`."""

    x: float
    foot: float
    scale: float
    """The pixels in one unit of height."""
    length: float
    side: int


def text_at(
    text: str,
    at: Point,
    away: Point = (1, 1),
    size: float = TICK_SIZE,
    color: Color = theme.SOFT_INK,
    bold: bool = False,
    room: float = LONGEST_TICK,
) -> Text:
    """Text beside a point. Each part of `away` is -1, 0 or 1 for before, centred on or after it."""
    text = fonts.shorten(text, size, round(max(room, size)), bold)
    width, height = fonts.width(text, size, bold), size * fonts.LINE_HEIGHT
    x = float(at[0] + (away[0] - 1) * width / 2)
    y = float(at[1] + (away[1] - 1) * height / 2)
    return Text(text, (x, y, x + width, y + height), size, color, bold)


def collide(a: Box, b: Box, gap: float = 3.0) -> bool:
    return a[0] < b[2] + gap and b[0] < a[2] + gap and a[1] < b[3] and b[1] < a[3]


def holds(box: Box, x: float, y: float) -> bool:
    return box[0] <= x <= box[2] and box[1] <= y <= box[3]


def moved(item: Text | Rule | Fill | Disc, dx: float, dy: float) -> Text | Rule | Fill | Disc:
    if isinstance(item, Rule):
        (x0, y0), (x1, y1) = item.start, item.end
        return item._replace(start=(x0 + dx, y0 + dy), end=(x1 + dx, y1 + dy))
    if isinstance(item, Disc):
        return item._replace(center=(item.center[0] + dx, item.center[1] + dy))
    x0, y0, x1, y1 = item.box
    return item._replace(box=(x0 + dx, y0 + dy, x1 + dx, y1 + dy))


def moved_into(text: Text, bounds: Box) -> Text:
    x0, y0, x1, y1 = text.box
    dx = max(bounds[0] - x0, min(bounds[2] - x1, 0))
    dy = max(bounds[1] - y0, min(bounds[3] - y1, 0))
    return text._replace(box=(x0 + dx, y0 + dy, x1 + dx, y1 + dy))


@dataclass
class Sketch:
    """Items in drawing order."""

    items: list[Text | Rule | Fill | Disc] = field(default_factory=list)
    taken: list[Box] = field(default_factory=list)
    """The boxes that later text keeps out of."""
    gauges: list[Gauge] = field(default_factory=list)
    """The count axes among the items, so that a height can be marked on them."""

    def add(self, *items: Text | Rule | Fill | Disc) -> None:
        self.items.extend(items)
        self.taken.extend(item.box for item in items if isinstance(item, Text))

    def rule(self, start: Point, end: Point, color: Color, width: float = 1.0) -> None:
        x0, y0, x1, y1 = map(float, (*start, *end))
        if np.isfinite(x0 + y0 + x1 + y1):
            self.items.append(Rule((x0, y0), (x1, y1), color, width))

    def rules(self, segments: Iterable[np.ndarray], color: Color, width: float = 1.0) -> None:
        for start, end in segments:
            self.rule(start, end, color, width)

    def frame(self, box: Box, color: Color, width: float = 1.0) -> None:
        x0, y0, x1, y1 = box
        for side in ((x0, y0, x1, y0), (x1, y0, x1, y1), (x0, y1, x1, y1), (x0, y0, x0, y1)):
            self.rule(side[:2], side[2:], color, width)

    def themed(self, dark: bool) -> "Sketch":
        if not dark:
            return self
        items = [item._replace(color=theme.shown(item.color, dark)) for item in self.items]
        return Sketch(items, self.taken, self.gauges)

    def cut_to(self, box: Box) -> "Sketch":
        """Rules end at the edge of the box, however far the camera zooms."""
        cut = Sketch()
        for item in self.items:
            if not isinstance(item, Rule) or (holds(box, *item.start) and holds(box, *item.end)):
                cut.add(item)
                continue
            start, run = np.array(item.start), np.subtract(item.end, item.start)
            meets = np.sort((np.reshape(box, (2, 2)) - start) / np.where(run, run, 1e-12), axis=0)
            low, high = max(*meets[0], 0), min(*meets[1], 1)
            if low < high:
                cut.rule(start + low * run, start + high * run, item.color, item.width)
        return cut

    def reserve(self, box: Box) -> None:
        """Keep later text out of a box."""
        self.taken.append(box)

    def write(self, text: Text, bounds: Box) -> bool:
        """Add the text if it lies within bounds and clear of all earlier text."""
        x0, y0, x1, y1 = text.box
        fits = holds(bounds, x0 + 0.01, y0 + 0.01) and holds(bounds, x1 - 0.01, y1 - 0.01)
        fits = fits and not any(collide(text.box, other) for other in self.taken)
        if fits:
            self.add(text)
        return fits
