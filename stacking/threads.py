"""Running work side by side, even after the user's script has ended.

A window that was shown with `block=False` outlives its script. By then Python refuses new work for
any pool, so the work runs on the caller's thread instead.
"""

import threading
from collections.abc import Callable, Iterable, Sequence

# Imported now because it cannot be once the script has ended, and other libraries import it late.
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

T = TypeVar("T")


def script_has_ended() -> bool:
    return not threading.main_thread().is_alive()


def map_on_threads(work: Callable[..., T], *arguments: Iterable[Any], threads: int) -> list[T]:
    """As `map`, on a pool of threads while Python allows one."""
    if script_has_ended():
        return list(map(work, *arguments))
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, *arguments))


def side_by_side(jobs: Sequence[Callable[[], T]]) -> list[T]:
    """The results of some jobs. The first runs on this thread, and each other on one of its own."""
    if len(jobs) < 2 or script_has_ended():
        return [job() for job in jobs]
    with ThreadPoolExecutor(len(jobs) - 1) as pool:
        others = [pool.submit(job) for job in jobs[1:]]
        return [jobs[0](), *(each.result() for each in others)]
