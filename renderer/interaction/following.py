"""When a camera comes to rest, the stacks and the ground are made afresh for what it sees."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import astuple, dataclass
from typing import Any

from renderer.interaction import job
from renderer.interaction.restacking import Restacker
from renderer.interaction.view import View

REST = 0.15
"""The seconds for which a camera must be still. Notches of a turning wheel come sooner."""


@dataclass
class _Watch:
    """What was last seen of one view, and what is being done about it."""

    pose: Any = None
    since: float = 0.0
    settled: Any = None
    """The pose and the plot that have been dealt with."""
    scenery: "Future[None] | None" = None


class Follower:
    """Call `follow` on the drawing thread, before each frame. `wake` asks for a frame."""

    def __init__(self, restacker: Restacker, wake: Callable[[], object]) -> None:
        self._restacker, self._wake = restacker, wake
        self._watches: dict[View, _Watch] = {}
        self._alarm: threading.Timer | None = None

    @property
    def busy(self) -> bool:
        """Whether anything is yet to come of the cameras' last moves."""
        return self._restacker.busy or any(
            watch.settled is None or watch.scenery for watch in self._watches.values()
        )

    def follow(self, views: Sequence[View], held: bool, scale: float) -> None:
        """A camera that is `held` by a drag is not at rest. `scale` is the screen's density."""
        self._watches = {view: self._watches.get(view) or _Watch() for view in views}
        for view, watch in self._watches.items():
            pose, now = (astuple(view.camera), view.shown_in, scale), time.monotonic()
            if pose != watch.pose:
                # A plot that has just been opened need not wait.
                watch.since = now if watch.pose else now - REST
                watch.pose, watch.settled = pose, None
            if watch.scenery and watch.scenery.done():
                finished, watch.scenery = watch.scenery, None
                finished.result()
            if held or watch.settled == (pose, view.model):
                continue
            if (wait := watch.since + REST - now) > 0:
                self._wake_in(wait)
                continue
            watch.settled = pose, view.model
            self._settle(view, watch, scale)

    def close(self) -> None:
        if self._alarm:
            self._alarm.cancel()
        for view in self._watches:
            view.backdrop.give_up()

    def _settle(self, view: View, watch: _Watch, scale: float) -> None:
        if view.model.chart.zooms:
            self._restacker.request_sight(view, view.sight_to_stack())
        if work := view.backdrop.work_for(view.model, view.sight(), scale, self._wake):
            watch.scenery = job.start(work, self._wake)

    def _wake_in(self, seconds: float) -> None:
        if self._alarm:
            self._alarm.cancel()
        self._alarm = threading.Timer(seconds + 0.002, self._wake)
        self._alarm.daemon = True
        self._alarm.start()
