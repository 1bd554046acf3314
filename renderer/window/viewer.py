"""Views in a window. Events only change state; `refresh` then draws once, if anything changed."""

from collections.abc import Sequence
from typing import Any

import glfw

from renderer.layout.sketch import Sketch, holds
from renderer.painter import Painter
from renderer.passes.kit import Tile
from renderer.view import View
from renderer.window import axes, navigation
from renderer.window.canvas import Canvas
from renderer.window.cards import card, trace

KEYS = (
    ("Drag", "Turn the plot (pan, if it is flat)"),
    ("Right or middle drag", "Pan"),
    ("Wheel, + and -", "Zoom, towards the pointer"),
    ("Arrows", "Turn in steps"),
    ("T", "Top view, and back"),
    ("R", "Reset the view"),
    ("?", "Show or hide this list"),
    ("Q", "Close"),
)
_ARROWS = {"Left": (-15, 0), "Right": (15, 0), "Up": (0, -15), "Down": (0, 15)}
_ZOOM_STEP = 1.2


class Viewer:
    def __init__(self, views: Sequence[View], size: tuple[int, int], title: str) -> None:
        self.views = list(views)
        self.canvas = Canvas(size, title)
        self.painter = Painter(self.canvas.gl)
        self.frames = 0
        self.tooltip: list[tuple[str, str]] = []
        self._pointer = (-1e4, -1e4)
        self._button: int | None = None
        self._helping = False
        self._held_axis: int | None = None
        self._active = self.views[0]
        self._presented: Any = None
        events = self.canvas.events
        events.mouse_press.connect(self._on_press)
        events.mouse_release.connect(self._on_release)
        events.mouse_move.connect(self._on_move)
        events.mouse_wheel.connect(self._on_wheel)
        events.key_press.connect(self._on_key)
        for view in self.views:
            view.watchers.append(glfw.post_empty_event)

    def refresh(self) -> None:
        canvas = self.canvas
        tile = Tile(canvas.device_size, canvas.ratio)
        size = (tile.size[0] / tile.scale, tile.size[1] / tile.scale)
        self.views[0].shown_in = (0, 0, *size)
        sheets = [view.sheet() for view in self.views]
        state = (sheets, tile, self._pointer, self._button, self._helping)
        if state == self._presented and not canvas.exposed:
            return
        self._presented, canvas.exposed = state, False
        with canvas.gl:
            if not self.painter.shows(sheets, tile):
                self.painter.draw(sheets, tile)
                self.frames += 1
            self.painter.present(tile.size, self._cards(size))
            canvas.swap_buffers()

    def close(self) -> None:
        for view in self.views:
            view.shown_in = None
            view.watchers.remove(glfw.post_empty_event)
        self.canvas.close()

    def _cards(self, size: tuple[float, float]) -> Sketch:
        sketch, self.tooltip = Sketch(), []
        found = None if self._button or self._helping else self.painter.find(*self._pointer)
        if found:
            view = self.views[found.sheet]
            row, stack, _ = view.model.hit(found.solid, found.stack, found.level)
            self.tooltip = view.model.describe(row, stack)
            trace(sketch, *view.trace(row))
            card(sketch, self.tooltip, size, self._pointer)
        if self._helping:
            card(sketch, KEYS + axes.KEYS * bool(self._active.model.chart.axes), size)
        if self._held_axis is not None:
            axes.mark(self._active, axes.nearest(self._active, self._pointer), sketch)
        return sketch

    def _on_press(self, event: Any) -> None:
        self._button = event.button
        self._held_axis = axes.title_at(self._active, self._pointer) if event.button == 1 else None

    def _on_release(self, _: Any) -> None:
        if self._held_axis is not None:
            axes.move(self._active, self._held_axis, axes.nearest(self._active, self._pointer))
        self._button = self._held_axis = None

    def _on_move(self, event: Any) -> None:
        start, self._pointer = self._pointer, self.canvas.logical(event.pos)
        if self._button is None:
            under = (v for v in self.views if v.shown_in and holds(v.shown_in, *self._pointer))
            self._active = next(under, self._active)
        elif self._held_axis is not None:
            return
        elif self._button == 1 and not self._active.model.scene.panel.flat:
            navigation.orbit(self._active, start, self._pointer)
        else:
            navigation.pan(self._active, start, self._pointer)

    def _on_wheel(self, event: Any) -> None:
        navigation.zoom(self._active, self.canvas.logical(event.pos), _ZOOM_STEP ** event.delta[1])

    def _on_key(self, event: Any) -> None:
        view, name = self._active, event.text.lower() or event.key.name
        x0, y0, x1, y1 = view.sheet().body
        at = self._pointer if holds((x0, y0, x1, y1), *self._pointer) else None
        if name in _ARROWS:
            navigation.orbit(view, (0, 0), _ARROWS[name])
        elif name in ("+", "=", "-"):
            factor = 1 / _ZOOM_STEP if name == "-" else _ZOOM_STEP
            navigation.zoom(view, at or ((x0 + x1) / 2, (y0 + y1) / 2), factor)
        elif name == "t":
            navigation.toggle_top(view)
        elif name == "r":
            view.reset_camera()
        elif name in ("?", "Escape"):
            self._helping = name == "?" and not self._helping
        elif name == "q":
            self.canvas.ask_to_close()
        elif view.model.chart.axes:
            axes.on_key(view, name, self._pointer)
