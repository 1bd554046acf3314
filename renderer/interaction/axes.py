"""Rearranging the axes of a parallel plot."""

from collections.abc import Hashable
from typing import get_args

import numpy as np

from renderer.interaction.navigation import Point
from renderer.interaction.view import View
from renderer.layout.sketch import Sketch, holds
from stacking.kinds.parallel import Style
from stacking.scene import theme

KEYS = (
    ("Drag an axis title", "Move that axis"),
    ("Drag a range or its handle", "Slide the range, or move that end"),
    ("F", "Flip the axis nearest the pointer"),
    ("H, A", "Hide that axis; show all again"),
    ("S", "Switch between dots, stacks and lines"),
)


def title_at(view: View, at: Point) -> int | None:
    return next((index for box, index in view.layout().parallel_axes if holds(box, *at)), None)


def nearest(view: View, at: Point) -> int:
    """The axis whose line on screen passes nearest a pixel."""
    start, end = np.moveaxis(_lines(view, at), 1, 0)
    run = end - start
    share = ((at - start) * run).sum(axis=1) / np.maximum((run**2).sum(axis=1), 1e-9)
    gaps = np.linalg.norm(start + share.clip(-0.2, 1)[:, None] * run - at, axis=1)
    return int(np.nan_to_num(gaps, nan=np.inf).argmin())


def v_at(view: View, parallel_axis: int, at: Point, within: Point | None = None) -> float:
    """The v of the point of an axis that is nearest a pixel, in the panel under `within`."""
    viewport, v = view.layout().viewport_at(*(within or at)), np.linspace(-0.2, 1.1, 2601)
    line = viewport.pixels(
        np.column_stack([np.full(len(v), viewport.panel.parallel_axes[parallel_axis].u), v])
    )
    return float(v[np.nan_to_num(np.linalg.norm(line - at, axis=1), nan=np.inf).argmin()])


def mark(view: View, index: int, sketch: Sketch) -> None:
    start, end = _lines(view)[index]
    sketch.rule(start, end, theme.ACCENT, 3.0)


def move(view: View, index: int, place: int) -> None:
    order, shown = list(view.model.chart.axes), _shown(view)
    order.insert(shown[place], order.pop(shown[index]))
    view.update(columns=order)


def on_key(view: View, key: str, at: Point) -> None:
    spec = view.model.spec
    name: Hashable = view.model.chart.axes[_shown(view)[nearest(view, at)]]
    if key == "s":
        styles = get_args(Style)
        view.update(style=styles[(styles.index(spec.style) + 1) % len(styles)])
    elif key == "f":
        others = [other for other in spec.flip if str(other) != str(name)]
        view.update(flip=[*others, name] if len(others) == len(spec.flip) else others)
    elif key == "h" and len(_shown(view)) > 2:
        view.update(hide=[*spec.hide, name])
    elif key == "a":
        view.update(hide=())


def _shown(view: View) -> list[int]:
    hidden = set(map(str, view.model.spec.hide))
    return [at for at, name in enumerate(view.model.chart.axes) if str(name) not in hidden]


def _lines(view: View, at: Point = (-1, -1)) -> np.ndarray:
    viewport = view.layout().viewport_at(*at)
    front = viewport.panel.floor[1]
    return viewport.pixels(
        np.array(
            [
                [(parallel_axis.u, front), (parallel_axis.u, 1.0)]
                for parallel_axis in viewport.panel.parallel_axes
            ]
        )
    )
