"""Moving the window of a plot that has `play`: by hand, or by the clock."""

import time
from collections.abc import Callable, Sequence

from renderer.interaction.alarm import Alarm
from renderer.interaction.restacking import Restacker
from renderer.interaction.view import View
from stacking.engine.filtered import Window

_SECONDS = 12.0
"""About how long all the steps take, if that needs no fewer or more a second than these."""
_SLOWEST, _FASTEST = 2, 8


def steps_a_second(window: Window) -> int:
    return min(max(round(len(window.steps) / _SECONDS), _SLOWEST), _FASTEST)


class Player:
    """Call every method on the drawing thread, and `advance` before each frame.

    A step is asked for only once the last has been shown, so slow stacking slows the play down.
    """

    def __init__(self, restacker: Restacker, wake: Callable[[], object]) -> None:
        self._restacker, self._wake, self._alarm = restacker, wake, Alarm(wake)
        self._due: dict[View, float] = {}
        """When each view that is playing should take its next step."""
        self._asked: dict[View, Window] = {}

    def is_playing(self, view: View) -> bool:
        return view in self._due

    def window(self, view: View) -> Window | None:
        """The window as last asked for, which the plot may not show yet."""
        shown, asked = view.model.window, self._asked.get(view)
        on_its_way = asked and asked.during == self._restacker.value(view, "during")
        return asked if on_its_way and shown and asked and asked.steps is shown.steps else shown

    def show(self, view: View, window: Window) -> None:
        old = self.window(view)
        if (
            old
            and old[1:] != window[1:]
            and self._restacker.value(view, "play") == view.model.spec.play
        ):
            self._asked[view] = window
            self._restacker.request(view, during=window.during)

    def toggle(self, view: View) -> None:
        """Play or pause. From the last step, it starts again at the first."""
        if self._due.pop(view, None) is None and (window := self.window(view)):
            self._due[view] = time.monotonic()
            if window.is_last:
                self.show(view, window.starting(0))
                self._due[view] += 1 / steps_a_second(window)
            self._wake()

    def pause(self, view: View) -> None:
        self._due.pop(view, None)

    def shift(self, view: View, by: int) -> None:
        self.pause(view)
        if window := self.window(view):
            self.show(view, window.starting(window.first + by))

    def widen(self, view: View, by: int) -> None:
        """The window grows at its end, or once that is the last step, at its start."""
        if window := self.window(view):
            width = min(max(window.width + by, 1), len(window.steps))
            self.show(view, Window(window.steps, 0, width - 1).starting(window.first))

    def advance(self, views: Sequence[View], delivered: bool) -> None:
        """If a model has just been `delivered`, it is drawn before the next is asked for."""
        self._asked = {view: self._asked[view] for view in views if view in self._asked}
        now, idle = time.monotonic(), not (self._restacker.busy or delivered)
        for view, due in list(self._due.items()):
            window = view.model.window
            if view not in views or not window or (idle and window.is_last):
                del self._due[view]
            elif idle and now >= due:
                self._due[view] = now + 1 / steps_a_second(window)
                self.show(view, window.starting(window.first + 1))
        if self._due and not self._restacker.busy:
            self._alarm.ring_in(min(self._due.values()) - now)

    def stop(self) -> None:
        self._due.clear()
        self._alarm.cancel()
