"""A surface as a Jupyter widget, with a row of tools under it."""

import asyncio
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from IPython.utils.capture import capture_output
from jupyter_rfb import RemoteFrameBuffer
from jupyter_rfb.widget import CSS, JS
from traitlets import List, Unicode

from renderer.interaction.page import Page
from renderer.ui.notebook.surface import Surface

_GRACE = 3.0
"""Seconds that a widget outlives its last view. Moving a cell removes one and makes another."""

widgets: list["Widget"] = []


def refresh_all() -> None:
    """Nothing announces a change of camera, so every widget looks for one."""
    for widget in list(widgets):
        widget.wake()


def _read(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


class Widget(RemoteFrameBuffer):
    _esm = JS.replace("export default", "const frameBuffer =") + _read("tools.js")
    _css = CSS + _read("tools.css")
    _event_compatibility = 2

    pixels = List([1, 1]).tag(sync=True)
    tool = Unicode("turn").tag(sync=True)
    problem = Unicode("").tag(sync=True)
    still = Unicode("").tag(sync=True)
    """The CSS class of the stored picture, which is hidden while this is shown."""

    def __init__(self, page: Page, pixels: Callable[[], tuple[int, int]], cell: str | None) -> None:
        self.cell = cell
        self._loop = asyncio.get_running_loop()
        self._pixels = pixels
        self._surface: Surface | None = Surface(page, pixels(), self.wake)
        self._drawn: object = None
        self._views = 0
        # jupyter_rfb displays a second widget for errors, which would be dead in a saved notebook.
        with capture_output(stdout=False, stderr=False):
            super().__init__(
                css_width="100%",
                css_height="100%",
                resizable=False,
                quality=90,
                pixels=list(pixels()),
                still=f"dotstack-{uuid.uuid4().hex}",
            )
        widgets.append(self)

    def wake(self) -> None:
        """Draw soon, if anything has changed. Any thread may call this."""
        self._soon(self._refresh)

    def get_frame(self) -> np.ndarray | None:
        if surface := self._surface:
            with self._reporting():
                try:
                    return surface.frame()
                finally:
                    self._drawn = surface.state()
        return None

    def handle_event(self, event: dict[str, Any]) -> None:
        if event["type"] == "views":
            self._views = event["count"]
            if not self._views:
                self._loop.call_later(_GRACE, self._close_if_unseen)
        elif self._surface:
            if event["type"] in ("pointer_down", "key_down"):
                self.problem = ""
            with self._reporting():
                self._surface.handle(event)
            refresh_all()

    def close(self) -> None:
        surface, self._surface, self._drawn = self._surface, None, None
        if surface:
            widgets.remove(self)
            surface.close()
            del self._pixels  # It holds the plot, and so the table.
            self._rfb_cancel_lossless_draw()
            super().close()
            for part in (self.layout, self._output_context.layout, self._output_context):
                part.close()

    def _handle_msg(self, message: dict[str, Any]) -> None:
        # JupyterLab sends these to a thread of their own. Here they wait their turn, so that the
        # mouse never changes a plot under a running cell.
        self._soon(super()._handle_msg, message)

    def _soon(self, call: Callable[..., object], *arguments: object) -> None:
        with suppress(RuntimeError):  # The loop has closed.
            self._loop.call_soon_threadsafe(call, *arguments)

    def _refresh(self) -> None:
        if surface := self._surface:
            with self._reporting():
                surface.catch_up()
            self.pixels, self.tool = list(self._pixels()), surface.controls.brush.tool
            if surface.state() != self._drawn:
                self.request_draw()

    def _close_if_unseen(self) -> None:
        if not self._views:
            self.close()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """No cell is running, so an error, as from `on_change`, has nowhere else to be seen."""
        try:
            yield
        except Exception as error:
            self.problem = f"{type(error).__name__}: {error}"
