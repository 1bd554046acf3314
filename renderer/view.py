"""A model seen through a camera. Python calls and the mouse both act through this."""

from collections.abc import Callable
from dataclasses import astuple, replace
from typing import Any

import numpy as np

from renderer.camera import Camera
from renderer.layout import Sheet, lay_out
from stacking.geometry.scene import Box
from stacking.plots.model import Model


class View:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.camera = Camera(*model.chart.view)
        self.shown_in: Box | None = None
        """Its place in a window, while it is in one."""
        self.watchers: list[Callable[[], None]] = []
        self._laid_out: tuple[Any, Sheet] | None = None

    @property
    def page(self) -> Box:
        return (0, 0, *self.model.spec.pixels)

    def sheet(self, box: Box | None = None) -> Sheet:
        """The layout in a box: by default where it is shown, or else on its own page."""
        key = (self.model.scene, astuple(self.camera), box or self.shown_in or self.page)
        laid_out = self._laid_out
        if laid_out is None or laid_out[0] != key:
            laid_out = self._laid_out = key, lay_out(key[0], replace(self.camera), key[2])
        return laid_out[1]

    def set_model(self, model: Model) -> None:
        old, self.model = self.model, model
        if model.chart.view != old.chart.view:
            self.reset_camera()
        for watcher in self.watchers:
            watcher()

    def reset_camera(self) -> None:
        camera, home = self.camera, Camera(*self.model.chart.view)
        camera.azimuth, camera.elevation, camera.zoom, camera.pan = astuple(home)

    def locate(self, row: int) -> tuple[float, float] | None:
        """The pixel of a row's dot, unless it was left out or is behind the camera."""
        dot = self.model.dot_of(row, 0)
        if dot is None:
            return None
        pixel = self.sheet().stages[0].spot(self.model.chart.layers[0].shape, *dot)
        return (float(pixel[0]), float(pixel[1])) if np.isfinite(pixel).all() else None
