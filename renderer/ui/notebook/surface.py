"""A page on a browser's surface: events come in as dicts, and frames go out as arrays."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import astuple
from typing import Any, NamedTuple

import numpy as np

from renderer import offscreen
from renderer.interaction.controls import AWAY, Controls
from renderer.interaction.page import Page
from renderer.painter import Found, Painter
from renderer.passes.resources import Tile
from stacking.scene.marks import Box

_WHEEL_NOTCH = 100
_LEFT_TO_THE_BROWSER = ("Tab", "Shift", "Control", "Alt", "Meta")
_WINDOW_HELP = {"Tab": None, "?, Q": ("?", "Show or hide this list")}


class _Held(NamedTuple):
    name: str


class Surface:
    def __init__(self, page: Page, size: tuple[int, int], wake: Callable[[], object]) -> None:
        self.controls = controls = Controls(page, self._find, wake, lambda: None)
        lines = (_WINDOW_HELP.get(line[0], line) for line in controls.help)
        controls.help = tuple(line for line in lines if line)
        self._tile = Tile(size)
        self._button = 0

    def state(self) -> tuple[Any, ...]:
        """All that a frame depends on. It is cheap: nothing is stacked or laid out."""
        views = [
            (v.model, v.backdrop.scenery_for(v.model), v.selection_model.state, astuple(v.camera))
            for v in self.controls.page.views
        ]
        return views, self.controls.state(), self._tile

    def catch_up(self) -> None:
        """Take in what other threads have made, and start on what the cameras now see."""
        with self._placed():
            self.controls.collect()
            self.controls.follow(self._tile.scale)

    def frame(self) -> np.ndarray:
        with self._placed():
            return self._painter().pixels_under(self.controls.sketch())

    def handle(self, event: dict[str, Any]) -> None:
        """Act on one of jupyter_rfb's events."""
        kind, controls = event["type"], self.controls
        at, held = (event.get("x", 0), event.get("y", 0)), event.get("modifiers", ())
        with self._placed():
            if kind == "resize":
                self._resize(event["width"], event["height"], event["ratio"])
            elif kind == "pointer_down":
                self._button = event["button"]
                controls.press(at, self._button, [_Held(name) for name in held])
            elif kind == "pointer_move" and bool(event["buttons"]) == bool(self._button):
                # Moves are throttled, so one may arrive after the press or release that it led to.
                controls.move(at)
            elif kind == "pointer_up":
                self._button = 0
                controls.move(at)
                controls.release()
            elif kind == "pointer_leave" and not self._button:
                controls.move(AWAY)
            elif kind == "wheel":
                controls.move(at)
                steps = -event["dy"] * self._tile.scale / _WHEEL_NOTCH
                controls.wheel(at, min(max(steps, -5), 5))
            elif kind == "key_down" and event["key"] not in _LEFT_TO_THE_BROWSER:
                controls.key(_key_name(event["key"], held))

    def close(self) -> None:
        self.controls.close()

    @property
    def _box(self) -> Box:
        (width, height), scale = self._tile.size, self._tile.scale
        return (0, 0, width / scale, height / scale)

    @contextmanager
    def _placed(self) -> Iterator[None]:
        """Views are here only while an event or frame is dealt with. So one plot can be in several
        cells, and the pixels of `pick` and `brush` do not depend on the browser's width."""
        page = self.controls.page
        for view, own in zip(page.views, page.boxes(self._box), strict=True):
            view.shown_in = own
        try:
            yield
        finally:
            for view in page.views:
                view.shown_in = None

    def _resize(self, width: float, height: float, ratio: float) -> None:
        if min(width, height) >= 1:
            ratio = min(ratio, offscreen.LARGEST_TILE / max(width, height))
            self._tile = Tile((max(round(width * ratio), 1), max(round(height * ratio), 1)), ratio)

    def _painter(self) -> Painter:
        return offscreen.painter_showing(self.controls.layouts(self._box), self._tile)

    def _find(self, x: float, y: float) -> Found | None:
        return self._painter().find(x, y)


def _key_name(key: str, held: tuple[str, ...]) -> str:
    """A browser's name for a key, as `Controls` knows it."""
    # Windows reports AltGr, which types [ and ] on many keyboards, as Control with Alt.
    if {"Control", "Meta"} & set(held) and "Alt" not in held:
        return ("Ctrl+Shift+" if "Shift" in held else "Ctrl+") + key.upper()
    return key.lower() if len(key) == 1 else key.removeprefix("Arrow")
