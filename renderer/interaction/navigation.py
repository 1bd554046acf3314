"""What dragging and scrolling do to a camera."""

import math

import numpy as np

from renderer.interaction.view import View
from renderer.layout.viewport import Viewport

ZOOM_STEP = 1.2

_DEGREES_PER_PIXEL = 0.35
_FARTHEST_PAN = 2.0
_HASTE_FROM = 4.0

Point = tuple[float, float]


def orbit(view: View, start: Point, end: Point) -> None:
    camera = view.camera
    camera.azimuth = (camera.azimuth - (end[0] - start[0]) * _DEGREES_PER_PIXEL + 180) % 360 - 180
    camera.elevation += (end[1] - start[1]) * _DEGREES_PER_PIXEL


def pan(view: View, start: Point, end: Point) -> None:
    """Carry the floor along with the pointer."""
    viewport = view.layout().viewport_at(*start)
    _shift(view, _floor_at(viewport, start) - _floor_at(viewport, end))


def zoom(view: View, at: Point, factor: float) -> None:
    """Move in or out, keeping the floor under the pointer where it is."""
    before = _floor_at(view.layout().viewport_at(*at), at)
    zoom = view.camera.zoom
    view.camera.zoom = _hastened(zoom, factor) if view.model.chart.zooms else zoom * factor
    _shift(view, before - _floor_at(view.layout().viewport_at(*at), at))


def toggle_top(view: View) -> None:
    """Look from straight above with the axes square, or go back to the first angles."""
    camera = view.camera
    above = camera.elevation == 90
    camera.azimuth, camera.elevation = view.model.chart.view if above else (0.0, 90.0)


def _hastened(zoom: float, factor: float) -> float:
    """Steps count twice when far in, or a street would be sixty notches from the world."""
    steady = min(zoom, math.sqrt(zoom * _HASTE_FROM)) * factor
    return max(steady, steady**2 / _HASTE_FROM)


def _floor_at(viewport: Viewport, pixel: Point) -> np.ndarray:
    """The place under a pixel, or sideways from the target when the floor is seen edge on."""
    edge_on = not viewport.panel.flat and viewport.projection.axes[2, 2] > -0.2
    place = None if edge_on else viewport.under(*pixel)
    return viewport.on_floor(viewport.projection.ray(*pixel)[0]) if place is None else place


def _shift(view: View, by: np.ndarray) -> None:
    u, v = np.clip(view.camera.pan + by, -_FARTHEST_PAN, _FARTHEST_PAN)
    view.camera.pan = (u, v)
