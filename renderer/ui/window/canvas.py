"""vispy's glfw canvas, mended for a core profile, dense screens and prompt input."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import glfw
from vispy import app
from vispy.gloo.glir import GlirParser
from vispy.util import keys

from renderer.gl.context import glfw_context, glfw_platform, glfw_problem, missing_graphics

_MODIFIERS = {
    keys.SHIFT: (glfw.KEY_LEFT_SHIFT, glfw.KEY_RIGHT_SHIFT),
    keys.CONTROL: (glfw.KEY_LEFT_CONTROL, glfw.KEY_RIGHT_CONTROL),
    keys.ALT: (glfw.KEY_LEFT_ALT, glfw.KEY_RIGHT_ALT),
    keys.META: (glfw.KEY_LEFT_SUPER, glfw.KEY_RIGHT_SUPER),
}


class _CoreParser(GlirParser):
    def _gl_initialize(self) -> None:
        """vispy would enable GL_POINT_SPRITE here, which is an error in a core profile."""


class Canvas(app.Canvas):
    """Call `start_glfw` first: its hints ask for the core profile."""

    def __init__(self, size: tuple[int, int], title: str) -> None:
        glfw.window_hint(glfw.SCALE_TO_MONITOR, True)
        # Wayland sends a hidden window no frame signal, so a swap that waits for one never returns.
        # Its compositors show only whole frames anyway.
        vsync = glfw_platform() != "Wayland"
        super().__init__(
            title, size, app="glfw", create_native=False, autoswap=False, vsync=vsync, dpi=96
        )
        self.context.shared.parser = _CoreParser()
        try:
            self.create_native()
        except RuntimeError:
            raise missing_graphics([f"window: {glfw_problem()}"]) from None
        glfw.make_context_current(None)
        self.handle = self._backend._id
        self.gl = glfw_context("a window", self.handle)
        self.exposed = True
        self.divert_key: Callable[[int, int, int], bool] = lambda *_: False
        """Sees each key's code, action and modifiers first, and says whether it took the key."""
        self.on_drop: Callable[[Path], None] = lambda _: None
        self.on_live_resize: Callable[[], None] = lambda: None
        """Called for each new size while the system, not our loop, is handling events."""
        self._exposed_size = self.device_size
        # vispy only logs what goes wrong in a callback. A user should see it raised.
        self.events.ignore_callback_errors = False
        # It also holds a Ctrl+key press until the next character, drops pointer moves that come
        # within 10 ms, and draws or closes from inside a callback, so those callbacks are ours.
        glfw.set_key_callback(self.handle, self._on_key)
        glfw.set_char_callback(self.handle, self._on_character)
        glfw.set_cursor_pos_callback(self.handle, self._on_move)
        glfw.set_cursor_enter_callback(self.handle, self._on_enter)
        glfw.set_window_refresh_callback(self.handle, self._on_expose)
        glfw.set_drop_callback(self.handle, lambda _, paths: self.on_drop(Path(paths[0])))
        glfw.set_window_close_callback(self.handle, None)
        glfw.show_window(self.handle)

    @property
    def is_open(self) -> bool:
        return not (self._closed or glfw.window_should_close(self.handle))

    @property
    def device_size(self) -> tuple[int, int]:
        width, height = glfw.get_framebuffer_size(self.handle)
        return max(width, 1), max(height, 1)

    @property
    def has_area(self) -> bool:
        """Windows gives a minimised window a size of nothing."""
        return all(glfw.get_framebuffer_size(self.handle))

    @property
    def ratio(self) -> float:
        """Device pixels to a logical one. vispy ignores this where window sizes are physical."""
        return float(glfw.get_window_content_scale(self.handle)[0]) or 1.0

    def logical(self, position: Any) -> tuple[float, float]:
        """The middle of the device pixel under the pointer, in logical pixels."""
        density = self.device_size[0] / max(glfw.get_window_size(self.handle)[0], 1)
        x, y = ((int(side * density) + 0.5) / self.ratio for side in position)
        return x, y

    def grow(self, right: int, down: int) -> None:
        """Make the window larger by some logical pixels, unless it fills the screen."""
        if not glfw.get_window_attrib(self.handle, glfw.MAXIMIZED):
            width, height = glfw.get_window_size(self.handle)
            unit = self.ratio * width / self.device_size[0]
            size = width + int(right * unit), height + int(down * unit)
            glfw.set_window_size(self.handle, *(max(side, 16) for side in size))

    def bring_forward(self) -> None:
        if glfw.get_window_attrib(self.handle, glfw.ICONIFIED):
            glfw.restore_window(self.handle)
        glfw.focus_window(self.handle)

    def ask_to_close(self) -> None:
        glfw.set_window_should_close(self.handle, True)

    def _held(self) -> list[Any]:
        pressed = (m for m, codes in _MODIFIERS.items() if any(map(self._is_down, codes)))
        self._backend._mod[:] = pressed
        return list(self._backend._mod)

    def _is_down(self, code: int) -> bool:
        return glfw.get_key(self.handle, code) == glfw.PRESS

    def _on_expose(self, _: Any) -> None:
        self.exposed = True
        # These two do not return from waiting for events until the window's edge is let go.
        if sys.platform in ("win32", "darwin") and self.device_size != self._exposed_size:
            self._exposed_size = self.device_size
            self.on_live_resize()

    def _on_key(self, _: Any, code: int, scancode: int, action: int, modifiers: int) -> None:
        held = self._held()
        if self.divert_key(code, action, modifiers):
            return
        key, text = self._backend._process_key(code)
        if text and (keys.CONTROL in held or (sys.platform == "darwin" and keys.META in held)):
            # The letter on the key in the user's layout, not its place on a US keyboard.
            key, text = keys.Key((glfw.get_key_name(code, scancode) or text)[0].upper()), ""
        if key is not None and not text:
            emit = self.events.key_release if action == glfw.RELEASE else self.events.key_press
            emit(key=key, text="", modifiers=held)

    def _on_character(self, _: Any, code: int) -> None:
        self.events.key_press(key=None, text=chr(code), modifiers=self._held())

    def _on_move(self, _: Any, x: float, y: float) -> None:
        self.events.mouse_move(pos=(x, y), buttons=self._backend._buttons, modifiers=self._held())

    def _on_enter(self, _: Any, entered: bool) -> None:
        if not (entered or self._backend._buttons):
            self._on_move(None, -1e4, -1e4)
