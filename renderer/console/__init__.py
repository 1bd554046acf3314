"""The console: Dear ImGui beside and below a window's plot.

`surface` joins ImGui to the window, `console` lays it out, and `sections.SECTIONS` lists what the
side panel holds. It acts on the window's active view, through the calls that the mouse makes.
"""

from typing import TYPE_CHECKING

from renderer.window.dock import Dock

if TYPE_CHECKING:
    from renderer.window.viewer import Viewer


def make_console(viewer: "Viewer") -> Dock:
    from renderer.console.console import Console

    return Console(viewer)
