"""A page under a pointer: what events do to it, and what is drawn over it. No window is needed."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import TYPE_CHECKING, Any

from renderer.interaction import axes, keys, navigation, tools
from renderer.interaction.cards import card, trace
from renderer.interaction.finding import Finder
from renderer.interaction.following import Follower
from renderer.interaction.gauging import mark_height
from renderer.interaction.navigation import Point
from renderer.interaction.outlines import draw_outline, light_region
from renderer.interaction.page import Page
from renderer.interaction.playing import Player
from renderer.interaction.restacking import Restacker
from renderer.interaction.slider import KEYS, Slide, Slider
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
        self.page = Page([], page.columns, page.title, live=True)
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
        self.player = Player(self.restacker, wake)
        self.finder = Finder(self.restacker, wake)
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
        self.player.stop()
        for view in self.page.views:
            self._release(view)

    def collect(self) -> None:
        """Take in the stacks that another thread has finished. Call this before each frame."""
        views = self.page.views
        before = [view.model for view in views]
        try:
            self.restacker.deliver()
        except DataError as error:
            self.message = str(error)
            self.player.stop()  # It would ask for the same step again.
        self.player.advance(views, before != [view.model for view in views])
        with self.reporting():
            self.finder.advance(views)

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
        playing = [(self.player.is_playing(v), self.player.window(v)) for v in self.page.views]
        mine = self.pointer, self._gesture, self.helping, self.message, repr(self.brush)
        return *mine, playing, self.finder.found, self.finder.busy

    def sliders(self) -> dict[View, Slider]:
        boxes = self.page.sliders(self._box).items()
        return {v: Slider(box, window) for v, box in boxes if (window := self.player.window(v))}

    def sketch(self) -> Sketch:
        sketch, size = Sketch(), self._box[2:]
        self.tooltip, self.hovered = [], None
        for view, each in self.sliders().items():
            each.draw(sketch, self.player.is_playing(view))
        idle = not (self._gesture or self.helping)
        self.finder.draw(sketch, size, idle and not self._find(*self.pointer))
        if self.outlined:
            draw_outline(sketch, self.outlined[0].layout().viewports[0], self.outlined[1])
        if self._gesture:
            self._gesture.draw(sketch)
        elif self.helping:
            model = self.active.model
            more = (*(axes.KEYS if model.chart.axes else ()), *(KEYS if model.window else ()))
            card(sketch, self.help + more, size)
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
        self.finder.land()
        if (slider := self.sliders().get(self.active)) and slider.part_at(at):
            self._gesture = Slide(self.active, at, slider, self.player)
            return
        mode = self.brush.mode_with(modifiers)
        self._gesture = tools.begin(self.active, at, button, self.brush, mode)
        self._gesture.is_click &= button == 1

    def move(self, at: Point) -> None:
        self.pointer = at
        if self._gesture:
            self._gesture.move(at)
        else:
            under = (v for v in self.page.views if v.shown_in and holds(v.shown_in, *at))
            sliding = (view for view, each in self.sliders().items() if each.part_at(at))
            self.active = next(chain(under, sliding), self.active)

    def release(self) -> None:
        gesture, self._gesture = self._gesture, None
        with self.reporting():
            if gesture and gesture.is_click:
                at = gesture.path[0]
                self.finder.forget()
                gesture.view.click(at, self._find(*at), self.brush.unit, gesture.mode)
            elif gesture:
                gesture.finish()

    def wheel(self, at: Point, steps: float) -> None:
        if (slider := self.sliders().get(self.active)) and slider.part_at(at):
            self.player.widen(self.active, int(math.copysign(math.ceil(abs(steps)), steps)))
        else:
            self.finder.land()
            navigation.zoom(self.active, at, navigation.ZOOM_STEP**steps)

    def key(self, key: str) -> None:
        self.message, self.chosen = "", self.active
        self.finder.land()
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
