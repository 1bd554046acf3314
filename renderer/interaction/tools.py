"""What the left button does. Each gesture lives from a press to its release."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from renderer.interaction import axes, navigation
from renderer.interaction.navigation import Point
from renderer.interaction.view import View
from renderer.layout.sketch import Sketch
from stacking.scene import theme
from stacking.scene.marks import corners_of
from stacking.selection.model import Step

TOOLS = ("turn", "rectangle", "lasso", "moving", "range")

_SLOP = 4.0
"""A press that strays less than this many pixels is a click."""


@dataclass
class Brush:
    """The window's brush: one of `TOOLS`, what it takes, how that combines, and its half width."""

    tool: str = "turn"
    unit: str = "dot"
    mode: str = "replace"
    reach: float = 18.0

    def mode_with(self, modifiers: Sequence[Any]) -> str:
        held = {key.name for key in modifiers}
        shift, control = "Shift" in held, bool(held & {"Control", "Meta"})
        if "Alt" in held:
            return "difference"
        return (
            ("intersect" if control else "union") if shift else "toggle" if control else self.mode
        )


class Gesture:
    """On its own, a drag that turns the plot, or pans it."""

    def __init__(self, view: View, at: Point, brush: Brush, mode: str, pans: bool = False) -> None:
        self.view, self.brush, self.mode = view, brush, mode
        self.path = [at]
        self.is_click = True
        self._pans = pans or view.model.panel.flat

    def move(self, at: Point) -> None:
        self.is_click &= bool(np.hypot(*np.subtract(at, self.path[0])) < _SLOP)
        if not self.is_click:
            self.path.append(at)
            self._drag(*self.path[-2:])

    def work(self) -> None:
        """Anything slow, once a frame however many moves there were."""

    def finish(self) -> None:
        """The button is up after a drag."""

    def draw(self, sketch: Sketch) -> None:
        """Show the gesture over the frame."""

    def _drag(self, start: Point, end: Point) -> None:
        (navigation.pan if self._pans else navigation.orbit)(self.view, start, end)


class _Outline(Gesture):
    def polygon(self) -> np.ndarray:
        # Closed, since two points alone would be taken for a rectangle.
        return np.array([*self.path, self.path[0]])

    def finish(self) -> None:
        self.view.selection_model.select(
            self.view.rows_in(self.polygon(), self.brush.unit), self.mode
        )

    def draw(self, sketch: Sketch) -> None:
        outline(sketch, self.polygon())

    def _drag(self, start: Point, end: Point) -> None:
        """The camera stays."""


class _Rectangle(_Outline):
    def polygon(self) -> np.ndarray:
        return corners_of((*self.path[0], *self.path[-1]))


class _Moving(_Outline):
    """Replacing follows the brush. The other modes take in all that it has passed over."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.is_click = False
        self._display = self.view.display
        self._swept = self._display.state.nothing()
        self._step: Step | None = None
        self._done = 0

    def polygon(self) -> np.ndarray:
        return square(self.path[-1], self.brush.reach)

    def work(self) -> None:
        if self._done == len(self.path):
            return
        import shapely

        fresh = self.path[-1:] if self.mode == "replace" else self.path[max(self._done - 1, 0) :]
        squares = [square(at, self.brush.reach) for at in fresh]
        strokes = [np.vstack(squares[max(end - 1, 0) : end + 1]) for end in range(len(squares))]
        hulls = [shapely.MultiPoint(stroke).convex_hull for stroke in strokes]
        trail = shapely.union_all(hulls)
        # A brush has no holes, so a trail that loops is taken a stroke at a time.
        for part in hulls if len(shapely.get_rings(trail)) != 1 else [trail]:
            rows = self.view.rows_in(shapely.get_coordinates(part), self.brush.unit, self._display)
            self._swept = rows if self.mode == "replace" else self._swept | rows
        self._step = self.view.selection_model.select(self._swept, self.mode, self._step)
        self._done = len(self.path)

    def finish(self) -> None:
        self.work()


class _Range(_Outline):
    """Along the parallel axis nearest the press."""

    def finish(self) -> None:
        parallel_axis, ends = self._stretch()
        self.view.brush_parallel_axis(parallel_axis, ends[0], ends[1], self.mode)

    def draw(self, sketch: Sketch) -> None:
        parallel_axis, ends = self._stretch()
        viewport = self.view.layout().viewport_at(*self.path[0])
        start, end = viewport.pixels(
            np.array([(viewport.panel.parallel_axes[parallel_axis].u, v) for v in ends])
        )
        sketch.rule(start, end, theme.ACCENT, 6.0)

    def _stretch(self) -> tuple[int, list[float]]:
        parallel_axis = axes.nearest(self.view, self.path[0])
        start, end = self.path[0], self.path[-1]
        return parallel_axis, [
            axes.v_at(self.view, parallel_axis, at, start) for at in (start, end)
        ]


class _MoveAxis(_Outline):
    def finish(self) -> None:
        held = axes.title_at(self.view, self.path[0])
        if held is not None:
            axes.move(self.view, held, axes.nearest(self.view, self.path[-1]))

    def draw(self, sketch: Sketch) -> None:
        axes.mark(self.view, axes.nearest(self.view, self.path[-1]), sketch)


def begin(view: View, at: Point, button: int, brush: Brush, mode: str) -> Gesture:
    if button != 1:
        return Gesture(view, at, brush, mode, pans=True)
    if axes.title_at(view, at) is not None:
        return _MoveAxis(view, at, brush, mode)
    kinds = {"turn": Gesture, "rectangle": _Rectangle, "lasso": _Outline, "moving": _Moving}
    return kinds.get(brush.tool, _Range if view.model.panel.parallel_axes else _Rectangle)(
        view, at, brush, mode
    )


def square(at: Point, reach: float) -> np.ndarray:
    return corners_of((at[0] - reach, at[1] - reach, at[0] + reach, at[1] + reach))


def outline(sketch: Sketch, polygon: np.ndarray) -> None:
    edges = np.stack([polygon, np.roll(polygon, -1, axis=0)], axis=1)
    sketch.rules(edges, theme.PAPER, 3.0)
    sketch.rules(edges, theme.ACCENT, 1.4)
