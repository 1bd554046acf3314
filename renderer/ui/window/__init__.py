"""The window: `canvas` adapts vispy and glfw, and `controls` turns events into actions.

`loop` turns every open window, and `prompts` lets it do so while Python waits for a line.
"""

from renderer.errors import GraphicsError
from renderer.gl.context import start_glfw
from renderer.interaction.page import Page
from renderer.ui.window.dock import Host, LoadDock


def show(
    page: Page,
    size: tuple[int, int],
    host: Host | None = None,
    load_dock: LoadDock | None = None,
    *,
    docked: bool = False,
    block: bool = True,
) -> None:
    """Open a window on a page, or raise the one that it is in."""
    try:
        start_glfw()
    except GraphicsError as error:
        raise GraphicsError(f"No window can open, as {error}. Save a picture instead.") from None
    from renderer.ui.window import loop, prompts
    from renderer.ui.window.viewer import Viewer

    if viewer := loop.showing(page):
        viewer.canvas.bring_forward()
    else:
        loop.release(page)
        title = page.title or page.views[0].display.scene.title or "dotstack"
        viewer = Viewer(page, size, title, host, load_dock, docked)
        loop.viewers.append(viewer)
    if block:
        loop.run_until_closed(viewer)
    else:
        loop.turn(0)
        prompts.attach()
