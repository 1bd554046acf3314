"""Flying the camera to a row."""

import math
import time
from typing import NamedTuple

import numpy as np

from renderer.camera import Camera
from renderer.interaction.view import View
from stacking.data.table import column
from stacking.engine.model import Model
from stacking.scales import place
from stacking.scales.numeric import LogScale
from stacking.scene.marks import Towers

_SECONDS = 0.9
_APART = 45.0
"""The pixels to put between a row and its nearest neighbour."""
_LEAST_ZOOM, _MOST_ZOOM = 3.0, 100_000.0
_FINEST_KM = 0.0005
"""A pixel of a map covers at least this much, so that a street or two stay in view."""
_NEIGHBOURS = 20_000


class Destination(NamedTuple):
    """A row's own place on the floor, and how far off the next is if zooming in would part them."""

    at: np.ndarray
    gap: float | None


def destination_of(model: Model, layer: int, stack: int, row: int) -> Destination:
    """For a row in a stack. This reads the other rows of that stack, so it may take a while."""
    shape, membership = model.chart.layers[layer].shape, model.chart.layers[layer].membership
    foot, size = shape.feet[stack], model.panel.dots.size
    if not (isinstance(shape, Towers) and model.chart.limits_of):
        return Destination(foot, None)
    if not model.in_memory:  # The flight ends at the row's stack.
        return Destination(foot, size)
    rows = membership.items.rows_of(membership.members(stack))
    stride = len(rows) // _NEIGHBOURS + 1
    places = _places(model, np.append(row, rows[::stride]), foot)
    if not np.linalg.norm(places[0] - foot) <= 2 * size:  # It is a stray, which stands in a margin.
        return Destination(foot, size)
    others = np.concatenate([places[1:], np.delete(shape.feet, stack, axis=0)])
    gaps = np.linalg.norm(others - places[0], axis=1)
    # A stack that was thinned to a sample may have a nearer row than any that was read.
    return Destination(places[0], float(gaps[gaps > 1e-12].min(initial=1.0)) / math.sqrt(stride))


def _places(model: Model, rows: np.ndarray, foot: np.ndarray) -> np.ndarray:
    """Where some rows of one stack would stand alone."""
    chart, places = model.chart, np.tile(foot, (len(rows), 1))
    if chart.geography:
        if model.spec.region is not None:
            return places
        return chart.geography.floor_of(*chart.geography.degrees_of(model.frame.iloc[rows]))
    for axis, scale in enumerate((chart.panel.x, chart.panel.y)):
        if chart.point_columns:
            placed = chart.point_columns[axis]
            places[:, axis] = placed.scale.share(placed.values[rows])
        elif scale and scale.levels is None:
            series = column(model.frame, model.spec.values["xy"[axis]], "xy"[axis]).iloc[rows]
            own = place(series, log=isinstance(scale, LogScale))
            first = scale.from_data(series.iloc[0])
            places[:, axis] = scale.share(first + own.values - own.values[0])
    return places


class Flight:
    """The camera draws back if the way is long, and closes in as it arrives."""

    def __init__(self, view: View, to: Destination) -> None:
        self.view, self._start = view, time.monotonic()
        camera, panel = view.camera, view.model.panel
        zoom, pixel = camera.zoom, view.sight().pixel
        if to.gap is not None:
            zoom = min(max(camera.zoom * _APART * pixel / to.gap, _LEAST_ZOOM), _MOST_ZOOM)
            if panel.km:
                zoom = min(zoom, max(camera.zoom * pixel * panel.km / _FINEST_KM, 1.0))
        self._zooms = camera.zoom, Camera(zoom=zoom).zoom
        self._from = self._to = np.array(camera.pan)
        if zoom > 1:
            self._to = to.at - np.add(panel.floor[:2], panel.floor[2:]) / 2
            if panel.baselines:  # Stacks rise along v, and all their height stays in view.
                self._to[1] = self._from[1]

    def advance(self) -> bool:
        """Move the camera, and say whether it has further to go."""
        share = min((time.monotonic() - self._start) / _SECONDS, 1.0)
        self.view.camera.pan, self.view.camera.zoom = self.pose(share)
        return share < 1

    def pose(self, share: float) -> tuple[tuple[float, float], float]:
        """The pan and the zoom at a share of the time."""
        eased = share * share * (3 - 2 * share)
        start, end = np.log(self._zooms)
        way = float(np.linalg.norm(self._to - self._from))
        widest = min(start, end, max(-math.log(max(way, 1e-12)), 0.0))
        # The floor goes by at an even pace on screen, so mostly while the view is wide.
        times = np.linspace(0, 1, 65)
        logs = start + (end - start) * times
        logs -= (min(start, end) - widest) * 4 * times * (1 - times)
        gone = np.append(0, np.cumsum(np.exp(-logs[:-1])))
        u, v = self._from + (self._to - self._from) * np.interp(eased, times, gone / gone[-1])
        return (float(u), float(v)), math.exp(np.interp(eased, times, logs))
