"""Compiling what gestures need before a window or widget opens, so that none of them freezes it.

New stacks are made off the drawing thread, and so may compile when they are first wanted.
"""

from contextlib import suppress
from functools import cache

import numpy as np
import pandas as pd

from renderer import offscreen
from renderer.errors import GraphicsError
from renderer.interaction.page import Page
from renderer.interaction.view import View
from stacking import jit
from stacking.backends import model_of
from stacking.engine.options import Spec
from stacking.errors import DataError
from stacking.kinds import kind_named

_FEW_ROWS = 1000
"""Plain Python answers a gesture on so many rows at once."""
_CROWD_SIDE = 48
_PIXELS = (320, 240)


def rehearse(page: Page) -> None:
    """Go through the gestures on stand-ins. The page's own views are left as they are."""
    models = [view.model for view in page.views]
    if any(not model.in_memory or len(model.frame) > _FEW_ROWS for model in models):
        jit.compile_from_now_on()
    if jit.is_compiling():
        for view in page.views:
            if view.model.in_memory:  # On a cluster, each gesture is a pass over the table.
                with suppress(DataError):
                    _gesture_on(View(view.model))
        _draw_a_crowd()


def _gesture_on(view: View) -> None:
    _point_at(view)
    x0, y0, x1, y1 = view.page
    half = [(x0, y0), (x1, y0), (x1, (y0 + y1) / 2), (x0, (y0 + y1) / 2)]
    view.rows_in(half, "dot")
    # Rows that are spread through the table leave stacks partly selected, which is the hard case.
    chosen = np.zeros(len(view.model.frame), bool)
    chosen[::2] = True
    view.selection_model.select(chosen)
    _point_at(view)
    for unit in ("dot", "stack"):
        view.rows_in(half, unit)


def _point_at(view: View) -> None:
    for solid, layer in enumerate(view.model.chart.layers):
        if len(layer.shape.heights):
            found = solid, int(np.argmax(layer.shape.heights)), 0
            if (row := view.display.hover(*found)[0]) is not None:
                view.trace(row)
            for unit in ("dot", "stack"):
                view.display.rows_at(found, unit)
            return


@cache
def _draw_a_crowd() -> None:
    """Many stacks are drawn with kernels of their own, and a zoom may bring many at any time."""
    x, y = np.mgrid[:_CROWD_SIDE, :_CROWD_SIDE].reshape(2, -1).astype(float)
    table = pd.DataFrame({"x": x, "y": y, "count": 200.0})
    options = {"weight": "count", "size": 0.9 / _CROWD_SIDE, "pixels": _PIXELS}
    view = View(model_of(table, Spec.of(kind_named("dots"), x="x", y="y", **options)))
    with suppress(GraphicsError):
        offscreen.render([view.layout()], _PIXELS)
