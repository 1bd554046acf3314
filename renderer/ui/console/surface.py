"""One ImGui context on one window: events in, triangles out.

ImGui learns of an event only by running the widgets. Each press, release and key gets a pass of
its own at once, with no drawing, so that the window knows who should have the next event.
"""

import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import glfw
from imgui_bundle import imgui
from imgui_bundle.python_backends.opengl_backend_programmable import ProgrammablePipelineRenderer

from renderer.ui.console.style import apply_style
from renderer.ui.window.canvas import Canvas

_KEYS = {
    getattr(glfw, f"KEY_{name.removesuffix('_arrow').upper()}"): getattr(imgui.Key, name)
    for name in (
        *("left_arrow", "right_arrow", "up_arrow", "down_arrow", "home", "end", "tab"),
        *("backspace", "delete", "enter", "escape", *"acvxyz"),
    )
} | {glfw.KEY_KP_ENTER: imgui.Key.keypad_enter}
_MODIFIERS = {
    glfw.MOD_CONTROL: imgui.Key.mod_ctrl,
    glfw.MOD_SHIFT: imgui.Key.mod_shift,
    glfw.MOD_ALT: imgui.Key.mod_alt,  # Windows reports AltGr as Ctrl+Alt, and it must still type.
    glfw.MOD_SUPER: imgui.Key.mod_super,
}
_ANY_POPUP = imgui.PopupFlags_.any_popup.value


class ImGuiSurface(ABC):
    def __init__(self, canvas: Canvas) -> None:
        self.canvas = canvas
        self.modal = self.covering = False
        self.modifiers: Sequence[Any] = ()
        """The keys held at the last press."""
        self.events = 0
        self._at, self._moved = (0.0, 0.0), False
        self._clock = time.monotonic()
        self._context = imgui.create_context()
        io = self._io()
        io.set_ini_filename("")
        io.config_input_trickle_event_queue = False
        # An idle window runs no passes, so nothing may depend on time going by.
        io.config_input_text_cursor_blink = False
        io.key_repeat_delay = 1e6
        platform = imgui.get_platform_io()
        platform.platform_get_clipboard_text_fn = _paste
        platform.platform_set_clipboard_text_fn = lambda _, text: copy(text)
        with canvas.gl:
            self._renderer = ProgrammablePipelineRenderer()
        self.bold = apply_style()

    @abstractmethod
    def widgets(self) -> None: ...

    def move(self, at: tuple[float, float]) -> None:
        if at != self._at:
            self._at, self._moved = at, True

    def button(self, button: int, down: bool, modifiers: Sequence[Any]) -> None:
        self.catch_up()
        if down:
            self.modifiers = tuple(modifiers)
        io = self._io()
        # On macOS ImGui takes Cmd as its shortcut key, and makes a right click of a Ctrl+click.
        shortcut, other = imgui.Key.mod_ctrl, imgui.Key.mod_super
        if io.config_mac_osx_behaviors:
            shortcut, other = other, shortcut
        io.add_key_event(other, False)
        io.add_key_event(shortcut, any(key.name in ("Control", "Meta") for key in modifiers))
        io.add_mouse_button_event(button - 1, down)
        self._react()

    def wheel(self, across: float, along: float) -> None:
        self.catch_up()
        self._io().add_mouse_wheel_event(across, along)
        self._react()

    def key(self, code: int, action: int, modifiers: int) -> None:
        io = self._io()
        for bit, modifier in _MODIFIERS.items():
            io.add_key_event(modifier, bool(modifiers & bit))
        if code in _KEYS and action != glfw.RELEASE:
            for down in (True, False):
                io.add_key_event(_KEYS[code], down)
                self._pass()
            if code == glfw.KEY_ESCAPE and self.covering:
                imgui.internal.close_popup_to_level(0, True)
            self._react()

    def text(self, text: str) -> None:
        self._io().add_input_characters_utf8(text)
        self._react()

    def catch_up(self) -> None:
        if self._moved:
            self._moved = False
            self._io().add_mouse_pos_event(*self._at)
            self.events += 1
            self._pass()

    def draw(self) -> None:
        if not self.events:
            self._pass()  # ImGui measures in one pass what it lays out in the next.
        self._pass()
        self._renderer.render(imgui.get_draw_data())

    def close(self) -> None:
        self._io()
        with self.canvas.gl:
            self._renderer.shutdown()
        imgui.destroy_context(self._context)

    def _io(self) -> imgui.IO:
        imgui.set_current_context(self._context)
        return imgui.get_io()

    def _react(self) -> None:
        self.events += 1
        self._pass()
        self._pass()

    def _pass(self) -> None:
        io, ratio, now = self._io(), self.canvas.ratio, time.monotonic()
        width, height = self.canvas.device_size
        # The renderer multiplies these out and truncates, so rounding must not lose a pixel.
        io.display_size = imgui.ImVec2((width + 0.01) / ratio, (height + 0.01) / ratio)
        io.display_framebuffer_scale = imgui.ImVec2(ratio, ratio)
        io.delta_time, self._clock = max(now - self._clock, 1e-4), now
        imgui.new_frame()
        try:
            self.widgets()
        except BaseException:
            io.config_error_recovery_enable_assert = False  # Let ImGui end what was left open.
            raise
        finally:
            self.covering = imgui.is_popup_open("", _ANY_POPUP)
            imgui.render()
        self.modal = self.covering or io.want_text_input


def copy(text: str) -> None:
    glfw.set_clipboard_string(None, text)


def _paste(_: object) -> str:
    return (glfw.get_clipboard_string(None) or b"").decode(errors="replace")
