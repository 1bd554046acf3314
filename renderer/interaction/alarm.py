"""Waking an idle window or notebook cell at a set time."""

import threading
from collections.abc import Callable
from contextlib import suppress


class Alarm:
    """It rings once, at the time that was set last."""

    def __init__(self, wake: Callable[[], object]) -> None:
        self._wake = wake
        self._timer: threading.Timer | None = None

    def ring_in(self, seconds: float) -> None:
        self.cancel()
        self._timer = threading.Timer(max(seconds, 0.0) + 0.002, self._wake)
        self._timer.daemon = True
        with suppress(RuntimeError):  # Python may refuse new threads once the script has ended.
            self._timer.start()

    def cancel(self) -> None:
        if self._timer:
            self._timer.cancel()
