"""The window: `canvas` adapts vispy and glfw, and `viewer` turns their events into actions."""

from collections.abc import Sequence

from renderer.errors import GraphicsError
from renderer.gl.context import start_glfw
from renderer.view import View

_SIGNAL_CHECK = 0.25
"""Seconds between wakings of an idle window, only so that Python can notice Ctrl-C."""


def show(views: Sequence[View], size: tuple[int, int], title: str) -> None:
    """Open a window on some views, and return when it is closed."""
    try:
        glfw = start_glfw()
    except GraphicsError as error:
        raise GraphicsError(f"No window can open, as {error}. Save a picture instead.") from None
    from renderer.window.viewer import Viewer

    viewer = Viewer(views, size, title or "dotstack")
    try:
        while viewer.canvas.is_open:
            viewer.refresh()
            glfw.wait_events_timeout(_SIGNAL_CHECK)
    finally:
        viewer.close()
