"""A model seen through a camera. Python calls and the mouse both act through this."""

from collections.abc import Callable, Iterator
from dataclasses import astuple, replace
from typing import Any

import numpy as np

from renderer.camera import Camera
from renderer.layout import Sheet, lay_out
from stacking.geometry.scene import Box, Towers, Walls, segments_of
from stacking.plots.kinds import changed
from stacking.plots.model import Model

_ALONG = (0.5, 0.25, 0.75, 0.1, 0.9, 0.375, 0.625, 0.03, 0.97)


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

    def update(self, **keywords: Any) -> None:
        old = self.model
        self.set_model(Model(old.data, changed(old.spec, keywords), old))

    def set_model(self, model: Model) -> None:
        old, self.model = self.model, model
        if model.chart.view != old.chart.view:
            self.reset_camera()
        for watcher in self.watchers:
            watcher()

    def reset_camera(self) -> None:
        camera, home = self.camera, Camera(*self.model.chart.view)
        camera.azimuth, camera.elevation, camera.zoom, camera.pan = astuple(home)

    def spots(self, row: int) -> Iterator[tuple[float, float]]:
        """Pixels at which a row is drawn, though other stacks may hide it there."""
        stage, layers = self.sheet().stages[0], self.model.chart.layers
        dots = list(self.model.dots_of(row))
        for along in _ALONG:
            for layer, stack, level in dots:
                shape = layers[layer].shape
                if along == _ALONG[0] or not isinstance(shape, Towers):
                    x, y = stage.spot(shape, stack, level, along)
                    if np.isfinite(x + y):
                        yield float(x), float(y)

    def trace(self, row: int) -> tuple[list[np.ndarray], list[np.ndarray]]:
        """A row's whole picture in pixels: the segments of its lines, and its dots."""
        stage, segments, dots = self.sheet().stages[0], [], []
        for layer, stack, level in self.model.dots_of(row):
            shape = self.model.chart.layers[layer].shape
            if isinstance(shape, Towers):
                dots.append(stage.spot(shape, stack, level))
            else:
                steps = 25 if isinstance(shape, Walls) and shape.arched else 2
                line = stage.trace(shape, stack, level, np.linspace(0, 1, steps))
                segments += list(stage.lens.project_segments(segments_of([line])))
        return segments, [dot for dot in dots if np.isfinite(dot).all()]
