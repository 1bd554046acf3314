"""A page in a window. Events only change state; `refresh` then draws once, if anything changed."""

from typing import Any

import glfw

from renderer.page import Page
from renderer.painter import Found, Painter
from renderer.passes.kit import Tile
from renderer.window.canvas import Canvas
from renderer.window.controls import Controls


class Viewer:
    def __init__(self, page: Page, size: tuple[int, int], title: str) -> None:
        self.canvas = canvas = Canvas(size, title)
        self.painter = Painter(canvas.gl)
        self.controls = Controls(page, self._find, glfw.post_empty_event, canvas.ask_to_close)
        self.frames = 0
        self._presented: Any = None
        canvas.events.mouse_press.connect(self._on_press)
        canvas.events.mouse_release.connect(self._on_release)
        canvas.events.mouse_move.connect(self._on_move)
        canvas.events.mouse_wheel.connect(self._on_wheel)
        canvas.events.key_press.connect(self._on_key)

    @property
    def tooltip(self) -> list[tuple[str, str]]:
        return self.controls.tooltip

    def refresh(self) -> None:
        canvas, drawn = self.canvas, self._draw()
        state = (drawn, self.controls.state())
        if state == self._presented and not canvas.exposed:
            return
        self._presented, canvas.exposed = state, False
        with canvas.gl:
            self.painter.present(drawn[1].size, self.controls.sketch())
            canvas.swap_buffers()

    def close(self) -> None:
        self.controls.close()
        self.canvas.close()

    def _draw(self) -> tuple[Any, Tile]:
        """Bring the painter's frame up to date."""
        tile = Tile(self.canvas.device_size, self.canvas.ratio)
        sheets = self.controls.sheets((0, 0, tile.size[0] / tile.scale, tile.size[1] / tile.scale))
        if not self.painter.shows(sheets, tile):
            self.painter.draw(sheets, tile)
            self.frames += 1
        return sheets, tile

    def _find(self, x: float, y: float) -> Found | None:
        self._draw()  # Two clicks may come between frames, and the first may have moved the dots.
        return self.painter.find(x, y)

    def _on_press(self, event: Any) -> None:
        # The event has where the pointer is now. The last move has where it was at the press.
        self.controls.press(self.controls.pointer, event.button, event.modifiers)

    def _on_release(self, _: Any) -> None:
        self.controls.release()

    def _on_move(self, event: Any) -> None:
        self.controls.move(self.canvas.logical(event.pos))

    def _on_wheel(self, event: Any) -> None:
        self.controls.wheel(self.controls.pointer, event.delta[1])

    def _on_key(self, event: Any) -> None:
        held = {key.name for key in event.modifiers}
        chord = "Ctrl+" + "Shift+" * ("Shift" in held) if held & {"Control", "Meta"} else ""
        self.controls.key(event.text.lower() or chord + event.key.name)
