"""A page in a window. Events only change state; `refresh` then draws once, if anything changed."""

import time
from concurrent.futures import Future
from pathlib import Path
from typing import Any

import glfw

from renderer.interaction import job
from renderer.interaction.cards import trace
from renderer.interaction.controls import AWAY, Controls
from renderer.interaction.page import Page
from renderer.interaction.view import View
from renderer.painter import Found, Painter
from renderer.passes.resources import Tile
from renderer.ui.window.canvas import Canvas
from renderer.ui.window.dissolve import Dissolve
from renderer.ui.window.dock import FOOT, SIDE, Dock, Host, LoadDock, MakeDock, NoDockError
from renderer.ui.window.pace import Pace


class Viewer:
    """The plot is at the top left, `size` pixels large. An open console makes the window larger."""

    def __init__(
        self,
        page: Page,
        size: tuple[int, int],
        title: str,
        host: Host | None = None,
        load_dock: LoadDock | None = None,
        docked: bool = False,
    ) -> None:
        self._load_dock = load_dock
        self.dock_problem = ""
        """Why the console that was asked for is not there."""
        make_dock = self._dock_maker() if docked else None
        docked = make_dock is not None
        self.canvas = canvas = Canvas((size[0] + SIDE * docked, size[1] + FOOT * docked), title)
        self.painter = Painter(canvas.gl)
        self.wake = glfw.post_empty_event
        self.controls = Controls(page, self._find, self.wake, canvas.ask_to_close)
        self.controls.message = self.dock_problem
        self.restacker = self.controls.restacker
        self.host = host
        self.dissolve = Dissolve()
        self.pace = Pace()
        self.frames = 0
        self.reading: Future[View] | None = None
        self._made = self.dock = make_dock(self) if make_dock else None
        self._refreshing = False
        self._presented: Any = None
        self._pointer = AWAY
        self._dragging: Controls | Dock | None = None
        canvas.events.mouse_press.connect(self._on_press)
        canvas.events.mouse_release.connect(self._on_release)
        canvas.events.mouse_move.connect(self._on_move)
        canvas.events.mouse_wheel.connect(self._on_wheel)
        canvas.events.key_press.connect(self._on_key)
        canvas.divert_key = self._divert_key
        canvas.on_drop = self.open_file
        canvas.on_live_resize = self.refresh

    @property
    def tooltip(self) -> list[tuple[str, str]]:
        return self.controls.tooltip

    @property
    def tile(self) -> Tile:
        """The part of the window that the plot has."""
        (width, height), ratio = self.canvas.device_size, self.canvas.ratio
        taken = ratio if self.dock else 0.0
        least = round(16 * taken)
        size = max(width - int(SIDE * taken), least), max(height - int(FOOT * taken), least)
        return Tile(size, ratio)

    def refresh(self) -> None:
        if self._refreshing:  # The system may report a new size from inside any call to glfw.
            return
        self._refreshing = True
        try:
            self._collect()
            if self.canvas.has_area:
                self._present()
                self.controls.follow(self.tile.scale)
        finally:
            self._refreshing = False

    def toggle_dock(self) -> None:
        if self._dragging:
            return
        if make_dock := self._dock_maker():
            self._made = self._made or make_dock(self)
            self.dock = None if self.dock else self._made
            self.canvas.grow(*((SIDE, FOOT) if self.dock else (-SIDE, -FOOT)))
            self._made.move(self._pointer)
            self.controls.outlined = None
        else:
            self.controls.message = self.dock_problem

    def open_file(self, path: Path) -> None:
        """Once it is read, a first plot of the file takes the place of what is shown."""
        if host := self.host:
            self.controls.message = f"Reading {path.name}…"
            self.reading = job.start(lambda: host.read(path), self.wake)

    def close(self) -> None:
        self.canvas.on_live_resize = lambda: None
        if self._made:
            self._made.close()
        self.controls.close()
        self.canvas.close()

    def _dock_maker(self) -> MakeDock | None:
        try:
            return self._load_dock() if self._load_dock else None
        except NoDockError as error:
            self.dock_problem = str(error)
            return None

    def _collect(self) -> None:
        """Take in what other threads have finished."""
        controls = self.controls
        controls.collect()
        if self.reading and self.reading.done():
            read, self.reading, controls.message = self.reading, None, ""
            with controls.reporting():
                controls.add(read.result())
                for view in controls.page.views[:-1]:
                    controls.remove(view)
                controls.page.title = ""
                self.canvas.title = "dotstack"

    def _present(self) -> None:
        canvas, dock = self.canvas, self.dock
        news = dock and (dock.work(), self.restacker.busy, self.reading, self.controls.chosen)
        began, frames = time.perf_counter(), self.frames
        drawn, old_share = self._draw(), self.dissolve.share
        state = (drawn, old_share, self.controls.state(), news, canvas.device_size)
        if old_share:
            self.wake()
        if state == self._presented and not canvas.exposed:
            return
        self._presented, canvas.exposed = state, False
        sketch = self.controls.sketch()
        if dock and (pointed := dock.pointed()):
            trace(sketch, *pointed[0].trace(pointed[1]))
        with canvas.gl:
            self.painter.present(canvas.device_size, sketch, old_share, self.pace.stretch)
            if dock:
                dock.draw()
            canvas.swap_buffers()
        if self.frames > frames:
            self.pace.took(time.perf_counter() - began)

    def _draw(self) -> tuple[Any, Tile]:
        """Bring the painter's frame up to date."""
        tile = self.tile
        layouts = self.controls.layouts(
            (0, 0, tile.size[0] / tile.scale, tile.size[1] / tile.scale)
        )
        tile = self.pace.tile_for(tile, self.controls.page.views, self._dragging is self.controls)
        if not self.painter.shows(layouts, tile):
            if self.dissolve.begins_with(self.controls.page.views):
                self.painter.keep(self.dissolve.share)
                self.dissolve.begin()
            self.painter.draw(layouts, tile)
            self.frames += 1
        return layouts, tile

    def _find(self, x: float, y: float) -> Found | None:
        self._draw()  # Two clicks may come between frames, and the first may have moved the dots.
        return self.painter.find(x, y)

    def _owner(self) -> Controls | Dock:
        """Who the mouse belongs to. A drag stays with whoever had its press."""
        if self._dragging or not self.dock:
            return self._dragging or self.controls
        tile = self.tile
        beyond = any(at * tile.scale >= n for at, n in zip(self._pointer, tile.size, strict=True))
        return self.dock if beyond or self.dock.covering else self.controls

    def _on_press(self, event: Any) -> None:
        self._dragging = self._owner()
        if self.dock:  # A press on the plot also ends typing in a field.
            self.dock.button(event.button, True, event.modifiers)
        if self._dragging is self.controls:
            # The event has where the pointer is now. The last move has where it was at the press.
            self.controls.press(self._pointer, event.button, event.modifiers)

    def _on_release(self, event: Any) -> None:
        self._dragging = None
        if self.dock:
            self.dock.button(event.button, False, event.modifiers)
        self.controls.release()

    def _on_move(self, event: Any) -> None:
        self._pointer = self.canvas.logical(event.pos)
        self.controls.move(self._pointer if self._owner() is self.controls else AWAY)
        if self.dock:
            self.dock.move(AWAY if self._owner() is self.controls else self._pointer)

    def _on_wheel(self, event: Any) -> None:
        if self._owner() is self.controls:
            self.controls.wheel(self._pointer, event.delta[1])
        elif self.dock:
            self.dock.wheel(*event.delta)

    def _divert_key(self, code: int, action: int, modifiers: int) -> bool:
        diverted = bool(self.dock and self.dock.modal)
        if self.dock and (diverted or action == glfw.RELEASE):
            self.dock.key(code, action, modifiers)
        return diverted

    def _on_key(self, event: Any) -> None:
        held = {key.name for key in event.modifiers}
        chord = ""
        if held & {"Control", "Meta"}:
            chord = "Ctrl+Shift+" if "Shift" in held else "Ctrl+"
        if self.dock and self.dock.modal:
            self.dock.text(event.text)
        elif event.key == "Tab" and not held:
            self.toggle_dock()
        else:
            self.controls.key(event.text.lower() or chord + event.key.name)
