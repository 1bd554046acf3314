"""What the left button does. Each gesture lives from a press to its release."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from renderer.interaction import axes, navigation, ranges
from renderer.interaction.navigation import Point
from renderer.interaction.view import View
from renderer.layout.handles import draw_stretch
from renderer.layout.sketch import Sketch
from stacking.engine.ranges import bounds_on
from stacking.scene import theme
from stacking.scene.marks import corners_of
from stacking.selection.brushed import AxisRange, with_range
from stacking.selection.model import Step

TOOLS = ("turn", "rectangle", "lasso", "moving", "range")

_SLOP = 4.0
"""A press that strays less than this many pixels is a click."""
_FOLLOWED_ROWS = 500_000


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

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._axis = axes.nearest(self.view, self.path[0])
        self._model = self.view.model

    def finish(self) -> None:
        if self._is_current:
            ranges.brush_range(self.view, self._range(), self.mode)

    def draw(self, sketch: Sketch) -> None:
        if self._is_current and not self.is_click:
            layout = self.view.layout()
            viewport, u = (
                layout.viewport_at(*self.path[0]),
                self._model.panel.parallel_axes[self._axis].u,
            )
            for stretch in bounds_on(self._model, self._axis).stretches(self._range()):
                draw_stretch(viewport, u, stretch, layout.body, sketch)

    @property
    def _is_current(self) -> bool:
        """A key may have changed the axes since the press."""
        return self.view.model.panel.parallel_axes == self._model.panel.parallel_axes

    def _range(self) -> AxisRange:
        return bounds_on(self._model, self._axis).along(*self._places())

    def _places(self) -> list[float]:
        """The v of the press, and of the pointer."""
        start, end = self.path[0], self.path[-1]
        return [axes.v_at(self.view, self._axis, at, start) for at in (start, end)]


class _EditRange(_Range):
    """A handle of a range, or the whole range. The selection follows, unless that would be slow."""

    def __init__(self, hold: ranges.Hold, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._hold, self._axis, self._ranges = hold, hold.axis, self.view.display.ranges
        name = self._model.panel.parallel_axes[hold.axis].scale.name
        self._old = self._applied = next(each for each in self._ranges if each.name == name)
        self._follows = self._model.in_memory and self._model.total <= _FOLLOWED_ROWS
        self._step: Step | None = None

    def work(self) -> None:
        if self._follows:
            self.finish()

    def finish(self) -> None:
        if self._is_current and not self.is_click and (new := self._range()) != self._applied:
            self._step = ranges.set_ranges(self.view, with_range(self._ranges, new), self._step)
            self._applied = new

    def draw(self, sketch: Sketch) -> None:
        if not self._follows:
            super().draw(sketch)

    def _range(self) -> AxisRange:
        pressed, now = self._places()
        ends = ranges.dragged_ends(self._hold, now - pressed)
        return bounds_on(self._model, self._axis).edited(self._old, self._hold.stretch, *ends)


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
    # With a key held, or in another mode, a drag over a range is a new brush to combine with it.
    may_edit = brush.tool == "turn" or (
        brush.tool == "range" and mode == brush.mode and mode in ("replace", "intersect")
    )
    if may_edit and (hold := ranges.hold_at(view, at)):
        return _EditRange(hold, view, at, brush, mode)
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
