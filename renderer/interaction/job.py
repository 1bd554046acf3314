"""Slow work on a thread of its own, so that a window goes on drawing."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

T = TypeVar("T")


def start(work: Callable[[], T], wake: Callable[[], object]) -> "Future[T]":
    """`wake` is called once there is a result. Unlike a pool's thread, this never delays exit."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)
        wake()

    try:
        threading.Thread(target=run, daemon=True).start()
    except RuntimeError:  # Python may refuse new threads once the script has ended.
        run()
    return future
