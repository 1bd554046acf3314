"""The other tools, each used in its ordinary, warmed-up way."""

import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

from benchmarks.timing import PIXELS, seconds
from renderer.gl.context import has_display


def datashader_points(table: pd.DataFrame) -> float:
    import datashader
    from datashader import transfer_functions

    canvas = datashader.Canvas(*PIXELS)
    return seconds(lambda: transfer_functions.shade(canvas.points(table, "x", "y")))


def datashader_lines(table: pd.DataFrame) -> float:
    """Aggregation alone, with no shading."""
    import datashader

    canvas, across = datashader.Canvas(*PIXELS), np.arange(table.shape[1], dtype=float)
    return seconds(lambda: canvas.line(table, across, list(table), datashader.count(), axis=1), 1)


def kdtree_neighbours(points: np.ndarray, radius: float) -> float:
    """Counting alone, on all cores. Building the tree is not timed."""
    from scipy.spatial import cKDTree

    tree = cKDTree(points)
    return seconds(lambda: tree.query_ball_point(points, radius, return_length=True, workers=-1), 3)


def vispy_frame(visual: str, points: np.ndarray, connect: np.ndarray | None = None) -> float:
    """A frame of "Markers" or "Line", in a process of its own so that no GL state is shared."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_vispy_frame, visual, points, connect).result()


def _vispy_frame(visual: str, points: np.ndarray, connect: np.ndarray | None) -> float:
    if not has_display():
        os.environ["EGL_PLATFORM"] = "surfaceless"
    from vispy import scene

    canvas = scene.SceneCanvas(size=PIXELS, app="glfw" if has_display() else "egl", dpi=96)
    view = canvas.central_widget.add_view()
    if visual == "Markers":
        scene.visuals.Markers(pos=points, size=4, edge_width=0, parent=view.scene)
    else:
        scene.visuals.Line(points, connect=connect, method="gl", parent=view.scene)
    view.camera = scene.TurntableCamera(elevation=27, fov=15)
    view.camera.set_range((0, 1), (0, 1), (0, 0))

    def turn() -> None:
        view.camera.azimuth += 2
        canvas.render()

    return seconds(turn, 3)
