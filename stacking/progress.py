"""Long work says how far it is, on a terminal or in a notebook, and never into a pipe."""

import sys
import threading
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")

_SHOWN_AFTER, _SHOWN_EVERY = 1.5, 0.25
_line = threading.Lock()
"""Held by the work that is being shown. There is one line, so any other work is silent."""


def tracked(steps: Iterable[T], doing: str, total: int | None = None) -> Iterator[T]:
    """The steps, counted on standard error once they have taken a while. The line is then wiped."""
    began = time.monotonic()
    due, width = began + _SHOWN_AFTER, 0
    try:
        for done, step in enumerate(steps):
            now = time.monotonic()
            if done and now >= due and (width or (_is_watched() and _line.acquire(False))):
                text = f"{doing}: {_how_far(done, total, now - began)}".ljust(width)
                due, width = now + _SHOWN_EVERY, len(text)
                print(f"\r{text}", end="", file=sys.stderr, flush=True)
            yield step
    finally:
        if width:
            _line.release()
            print(f"\r{' ' * width}\r", end="", file=sys.stderr, flush=True)


def _how_far(done: int, total: int | None, spent: float) -> str:
    if not total:
        return f"{done:,} done"
    left = spent * (total - done) / done
    wait = f"{left / 60:.0f} min" if left > 90 else f"{max(left, 1):.0f} s"
    return f"{100 * done // total}%, about {wait} left"


def _is_watched() -> bool:
    ipython = sys.modules.get("IPython")
    in_notebook = hasattr(ipython and ipython.get_ipython(), "kernel")
    return bool(sys.stderr and (in_notebook or sys.stderr.isatty()))
