"""The console: Dear ImGui beside and below a window's plot.

`surface` joins ImGui to the window, `console` lays it out, and `sections.SECTIONS` lists what the
side panel holds. It acts on the window's active view, through the calls that the mouse makes.
"""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from renderer.ui.window.dock import MakeDock, NoDockError


def load_console() -> MakeDock:
    """The console's class. Where it cannot be had, this warns once and raises every time."""
    found = _import_console()
    if isinstance(found, str):
        raise NoDockError(found)
    return found


@cache
def _import_console() -> MakeDock | str:
    try:
        with _lazy_symbols():
            import imgui_bundle  # noqa: F401
        from renderer.ui.console.console import Console
    except Exception as error:  # A broken binary package surfaces as almost any type.
        if isinstance(error, ModuleNotFoundError) and error.name == "imgui_bundle":
            problem = "No console: imgui-bundle is not installed."
            advice = 'Install "dotstack[console]"; where it has no wheel, that needs a compiler.'
        else:
            problem = f"No console: imgui-bundle failed to load ({error})."
            advice = "Reinstalling it may help."
        warnings.warn(f"{problem} {advice}", stacklevel=1)
        return problem
    return Console


@contextmanager
def _lazy_symbols() -> Iterator[None]:
    """Let a library load though it names functions that are missing.

    On Linux imgui-bundle links to the glfw that is loaded already. It names X11 functions that a
    Wayland glfw lacks, but calls them only from its own windows, which the console does not use.
    """
    if sys.platform != "linux":
        yield
        return
    flags = sys.getdlopenflags()
    sys.setdlopenflags(flags & ~os.RTLD_NOW | os.RTLD_LAZY)
    try:
        yield
    finally:
        sys.setdlopenflags(flags)
