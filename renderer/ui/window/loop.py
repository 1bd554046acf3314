"""The open windows, and the one event loop that they share."""

import glfw

from renderer.interaction.page import Page
from renderer.ui.window.viewer import Viewer

_SIGNAL_CHECK = 0.25
"""Seconds between wakings of an idle window, only so that Python can notice Ctrl-C."""

viewers: list[Viewer] = []


def showing(page: Page) -> Viewer | None:
    """The open window that has all of a page's views."""
    holding = (v for v in viewers if set(page.views) <= set(v.controls.page.views))
    return next((viewer for viewer in holding if viewer.canvas.is_open), None)


def release(page: Page) -> None:
    """Take a page's views out of other windows, as a view is in one place at a time."""
    for viewer in list(viewers):
        shown = set(viewer.controls.page.views)
        if shown <= set(page.views) or not viewer.canvas.is_open:
            _close(viewer)
        else:
            for view in shown & set(page.views):
                viewer.controls.remove(view)


def turn(patience: float) -> None:
    """Handle events, waiting up to some seconds for one, and then draw what has changed."""
    if patience:
        glfw.wait_events_timeout(patience)
    else:
        glfw.poll_events()
    for viewer in list(viewers):
        if viewer.canvas.is_open:
            try:
                viewer.refresh()
            except Exception:
                _close(viewer)  # It would fail again at every turn.
                raise
        else:
            _close(viewer)


def run_until_closed(viewer: Viewer) -> None:
    try:
        turn(0)
        while viewer in viewers:
            turn(_SIGNAL_CHECK)
    finally:
        _close(viewer)


def _close(viewer: Viewer) -> None:
    if viewer in viewers:
        viewers.remove(viewer)
        viewer.close()
        glfw.poll_events()  # Or the window may stay on the screen until the next one opens.
