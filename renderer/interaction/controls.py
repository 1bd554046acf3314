"""A page under a pointer: what events do to it, and what is drawn over it. No window is needed."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from renderer.interaction import axes, keys, navigation, tools
from renderer.interaction.cards import card, trace
from renderer.interaction.following import Follower
from renderer.interaction.gauging import mark_height
from renderer.interaction.navigation import Point
from renderer.interaction.outlines import draw_outline, light_region
from renderer.interaction.page import Page
from renderer.interaction.restacking import Restacker
from renderer.interaction.view import View
from renderer.layout import PageLayout
from renderer.layout.sketch import Sketch, holds, text_at
from stacking.errors import DataError
from stacking.scene import theme
from stacking.scene.marks import Box

if TYPE_CHECKING:
    from renderer.painter import Found

AWAY = (-1e4, -1e4)


class Controls:
    """`find` says what the last frame has at a pixel, and `wake` asks for a new frame."""

    def __init__(
        self,
        page: Page,
        find: Callable[[float, float], "Found | None"],
        wake: Callable[[], object],
        quit: Callable[[], object],
    ) -> None:
        self.page = Page([], page.columns, page.title)
        self.quit = quit
        self.brush = tools.Brush()
        self.pointer: Point = AWAY
        self.helping = False
        self.help: tuple[tuple[str, str], ...] = keys.HELP
        self.message = ""
        """What went wrong with the last action."""
        self.tooltip: list[tuple[str, str]] = []
        self.hovered: tuple[View, int] | None = None
        """The view and row under the pointer."""
        self.outlined: tuple[View, Any] | None = None
        """The outline of a region that is pointed at in the console."""
        self.restacker = Restacker(wake)
        self.follower = Follower(self.restacker, wake)
        self._find, self._wake = find, wake
        self._box: Box = (0, 0, 1, 1)
        self._gesture: tools.Gesture | None = None
        for view in page.views:
            self.add(view)
        self.active = self.chosen = page.views[0]
        """The view under the pointer, and the one last acted on, which the console works on."""

    def add(self, view: View) -> None:
        self.page.views.append(view)
        view.watchers.append(self._wake)
        view.followers += 1
        self.active = self.chosen = view

    def remove(self, view: View) -> None:
        """The last view stays."""
        if len(self.page.views) > 1:
            self.page.views.remove(view)
            self._release(view)
            self.active = self.chosen = self.page.views[-1]
            self._gesture = None

    def close(self) -> None:
        self.follower.close()
        for view in self.page.views:
            self._release(view)

    def collect(self) -> None:
        """Take in the stacks that another thread has finished. Call this before each frame."""
        with self.reporting():
            self.restacker.deliver()

    def follow(self, scale: float) -> None:
        """Start on what the cameras now see, if they are at rest. The views must be `shown_in`."""
        with self.reporting():
            self.follower.follow(self.page.views, self._gesture is not None, scale)

    def layouts(self, box: Box) -> list[PageLayout]:
        """Catch up with the pointer, and lay the page out in a box."""
        self._box = box
        for view, own in zip(self.page.views, self.page.boxes(box), strict=True):
            view.shown_in = own
        if self._gesture:
            with self.reporting():
                self._gesture.work()
        return self.page.layouts(box)

    def state(self) -> tuple[Any, ...]:
        """All that `sketch` depends on, beside the frame itself."""
        return self.pointer, self._gesture, self.helping, self.message, repr(self.brush)

    def sketch(self) -> Sketch:
        sketch, size = Sketch(), self._box[2:]
        self.tooltip, self.hovered = [], None
        if self.outlined:
            draw_outline(sketch, self.outlined[0].layout().viewports[0], self.outlined[1])
        if self._gesture:
            self._gesture.draw(sketch)
        elif self.helping:
            card(sketch, self.help + axes.KEYS if self.active.model.chart.axes else self.help, size)
        elif self.brush.tool == "moving":
            tools.outline(sketch, tools.square(self.pointer, self.brush.reach))
        elif found := self._find(*self.pointer):
            view = self.page.views[found.layout]
            row, self.tooltip = view.display.hover(*found[2:])
            layout, layer = view.layout(), view.model.chart.layers[found.solid]
            mark_height(sketch, layout, layout.viewports[found.viewport], layer, found.stack)
            if row is not None:
                self.hovered = (view, row)
                if regions := view.model.chart.regions:
                    viewport = view.layout().viewport_at(*self.pointer)
                    self.tooltip += light_region(sketch, viewport, regions, row)
                trace(sketch, *view.trace(row))
            card(sketch, self.tooltip, size, self.pointer)
        brush = self.brush
        armed = f"{brush.tool}: {brush.mode} by {brush.unit}"
        if note := self.message or armed * (brush != tools.Brush(reach=brush.reach)):
            at, room = ((self._box[0] + size[0]) / 2, 3), size[0] - self._box[0]
            sketch.add(text_at(note, at, (0, 1), color=theme.ACCENT, room=room))
        return sketch

    def press(self, at: Point, button: int, modifiers: Sequence[Any]) -> None:
        self.move(at)
        self.message, self.chosen = "", self.active
        mode = self.brush.mode_with(modifiers)
        self._gesture = tools.begin(self.active, at, button, self.brush, mode)
        self._gesture.is_click &= button == 1

    def move(self, at: Point) -> None:
        self.pointer = at
        if self._gesture:
            self._gesture.move(at)
        else:
            under = (v for v in self.page.views if v.shown_in and holds(v.shown_in, *at))
            self.active = next(under, self.active)

    def release(self) -> None:
        gesture, self._gesture = self._gesture, None
        with self.reporting():
            if gesture and gesture.is_click:
                at = gesture.path[0]
                gesture.view.click(at, self._find(*at), self.brush.unit, gesture.mode)
            elif gesture:
                gesture.finish()

    def wheel(self, at: Point, steps: float) -> None:
        navigation.zoom(self.active, at, navigation.ZOOM_STEP**steps)

    def key(self, key: str) -> None:
        self.message, self.chosen = "", self.active
        with self.reporting():
            keys.press(self, key)

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """What cannot be done is said on screen, and the window lives on."""
        try:
            yield
        except DataError as error:
            self.message = str(error)

    def _release(self, view: View) -> None:
        view.shown_in = None
        view.followers -= 1
        view.watchers.remove(self._wake)
