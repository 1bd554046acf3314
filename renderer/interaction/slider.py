"""The slider under a plot that has `play`: a button, and a window on a histogram of the steps."""

import math
from dataclasses import dataclass

import numpy as np

from renderer.interaction.navigation import Point
from renderer.interaction.playing import Player
from renderer.interaction.tools import Brush, Gesture
from renderer.interaction.view import View
from renderer.layout.sketch import Disc, Fill, Sketch, holds, text_at
from stacking.engine.filtered import Window
from stacking.scene import theme
from stacking.scene.marks import Box

KEYS = (
    ("Space", "Play or pause"),
    (", and .", "Step back or on"),
    ("< and >", "Fewer or more steps at once"),
)

_BUTTON = 14.0
_GRIP = 7.0
_LABELS = 17.0


@dataclass(frozen=True)
class Slider:
    """A window of steps, set out in a box of the page."""

    box: Box
    window: Window

    @property
    def button(self) -> Point:
        return self.box[0] + 20 + _BUTTON, (self.track[1] + self.track[3]) / 2

    @property
    def track(self) -> Box:
        x0, y0, x1, y1 = self.box
        left = x0 + 20 + 2 * _BUTTON + 12 + _GRIP
        return left, y0 + 3, max(x1 - 20 - _GRIP, left + 1), max(y1 - _LABELS - 3, y0 + 4)

    def x_of(self, step: float) -> float:
        """Where a step begins."""
        x0, _, x1, _ = self.track
        return x0 + (x1 - x0) * step / len(self.window.steps)

    def step_at(self, x: float) -> float:
        x0, _, x1, _ = self.track
        return (x - x0) / (x1 - x0) * len(self.window.steps)

    def part_at(self, at: Point) -> str:
        """One of "button", "start", "end" and "track", or nothing."""
        if not holds(self.box, *at):
            return ""
        if at[0] <= self.button[0] + _BUTTON + 4:
            return "button"
        start, end = self.x_of(self.window.first), self.x_of(self.window.last + 1)
        if start - _GRIP - 1 <= at[0] < start:
            return "start"
        return "end" if end < at[0] <= end + _GRIP + 1 else "track"

    def draw(self, sketch: Sketch, playing: bool) -> None:
        (steps, first, last), (x0, top, x1, foot) = self.window, self.track
        sketch.add(Fill(self.box, theme.PAPER), Fill(self.track, theme.FLOOR))
        self._draw_button(sketch, playing)
        rises = np.ceil(steps.counts / steps.counts.max() * (foot - top - 3))
        gap = float(self.x_of(1) - x0 > 4)
        for at in np.flatnonzero(rises).tolist():
            bar = (round(self.x_of(at)), foot - rises[at], round(self.x_of(at + 1)) - gap, foot)
            sketch.add(Fill(bar, theme.DOT if first <= at <= last else theme.BORDER))
        start, end = round(self.x_of(first)), round(self.x_of(last + 1))
        sketch.add(Fill((start, top, end, foot), theme.DOT, 0.15))
        sketch.frame((start, top, end, foot), theme.STRIP_BAR)
        for left in (start - _GRIP, end):
            sketch.add(Fill((left, top, left + _GRIP, foot), theme.STRIP_BAR))
            middle = left + _GRIP / 2
            sketch.rule((middle, top + 9), (middle, foot - 9), theme.PAPER)
        shown = text_at(steps.words(first, last), (0, foot + 2), (1, 1), 12.0, theme.INK, True, 320)
        left = max(min((start + end - shown.box[2]) / 2, x1 - shown.box[2]), x0)
        sketch.add(shown._replace(box=(left, shown.box[1], left + shown.box[2], shown.box[3])))
        for words, x, side in ((steps.labels[0][0], x0, 1), (steps.labels[-1][1], x1, -1)):
            sketch.write(text_at(words, (x, foot + 3), (side, 1), 11.0), self.box)

    def _draw_button(self, sketch: Sketch, playing: bool) -> None:
        x, y = map(round, self.button)
        sketch.add(Disc((x, y), _BUTTON, theme.STRIP_BAR))
        if playing:
            sketch.add(*(Fill((x + at, y - 6, x + at + 4, y + 6), theme.PAPER) for at in (-5, 1)))
            return
        corners = np.array([(-3.5, -5.5), (6.0, 0.0), (-3.5, 5.5)])
        for share in (1.0, 0.6, 0.25):  # A sketch has no polygons, so rings fill the triangle.
            ring = (x, y) + share * corners
            sketch.rules(np.stack([ring, np.roll(ring, 1, 0)], axis=1), theme.PAPER, 2.0)


class Slide(Gesture):
    """A press on the slider. A grip moves one end of the window, and the track all of it."""

    def __init__(self, view: View, at: Point, slider: Slider, player: Player) -> None:
        super().__init__(view, at, Brush(), "replace")
        self.is_click = False
        self._slider, self._player, self._part = slider, player, slider.part_at(at)
        self._window, step = slider.window, math.floor(slider.step_at(at[0]))
        if self._part == "button":
            player.toggle(view)
            return
        player.pause(view)
        if self._part == "track" and not self._window.first <= step <= self._window.last:
            self._window = self._window.starting(step - (self._window.width - 1) // 2)
            player.show(view, self._window)

    def _drag(self, start: Point, end: Point) -> None:
        by = round(self._slider.step_at(end[0]) - self._slider.step_at(self.path[0][0]))
        steps, first, last = self._window
        if self._part == "track":
            self._player.show(self.view, self._window.starting(first + by))
        elif self._part == "start":
            self._player.show(self.view, Window(steps, min(max(first + by, 0), last), last))
        elif self._part == "end":
            last = min(max(last + by, first), len(steps) - 1)
            self._player.show(self.view, Window(steps, first, last))
