"""The window: `canvas` adapts vispy and glfw, and `controls` turns events into actions."""

from renderer.errors import GraphicsError
from renderer.gl.context import start_glfw
from renderer.page import Page

_SIGNAL_CHECK = 0.25
"""Seconds between wakings of an idle window, only so that Python can notice Ctrl-C."""


def show(page: Page, size: tuple[int, int]) -> None:
    """Open a window on a page, and return when it is closed."""
    try:
        glfw = start_glfw()
    except GraphicsError as error:
        raise GraphicsError(f"No window can open, as {error}. Save a picture instead.") from None
    from renderer.window.viewer import Viewer

    viewer = Viewer(page, size, page.title or page.views[0].display.scene.title or "dotstack")
    try:
        while viewer.canvas.is_open:
            viewer.refresh()
            glfw.wait_events_timeout(_SIGNAL_CHECK)
    finally:
        viewer.close()
