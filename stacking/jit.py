"""How kernels are compiled, cached and spread over the cores."""

import logging
import os
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from stacking.threads import side_by_side

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")

_ROWS_PER_THREAD = 200_000
_REORDERING = {"contract", "arcp", "nsz", "reassoc", "nnan"}


def kernel(function: F) -> F:
    """Compile on first call, without the GIL, and cache on disk wherever that is possible."""
    return _compiled(function)


def fast_kernel(function: F) -> F:
    """A kernel whose arithmetic may be reordered, and so may round differently on each machine."""
    return _compiled(function, fastmath=_REORDERING)


def inlined(function: F) -> F:
    """A part of a kernel, compiled into it and with its arithmetic. Python cannot call it."""
    options = {"error_model": "numpy", "no_cpython_wrapper": True}
    return cast(F, numba.njit(forceinline=True, no_cfunc_wrapper=True, **options)(function))


def cores() -> int:
    """How many threads to work on. NUMBA_NUM_THREADS caps them."""
    return int(min(numba.config.NUMBA_NUM_THREADS, os.cpu_count() or 1))


def _compiled(function: F, **options: Any) -> F:
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # No cache folder is writable.
        return cast(F, numba.njit(**options)(function))


def in_chunks(work: Callable[[int, int], T], rows: int) -> list[T]:
    """Run `work(start, stop)` over consecutive ranges of rows, one per core, in order.

    Plain threads over GIL-free kernels compile faster than numba's `prange`, and are safe to
    start from several threads at once.
    """
    chunks = max(1, min(cores(), rows // _ROWS_PER_THREAD))
    if chunks == 1:
        return [work(0, rows)]
    edges = [rows * chunk // chunks for chunk in range(chunks + 1)]
    return side_by_side([partial(work, *ends) for ends in pairwise(edges)])


class _CompileNotice(event.Listener):
    """Says once why a first run is slow. Loading a cached kernel raises no such event."""

    said = False

    def on_start(self, started: Any) -> None:
        # Our modules have other names in a wheel, so they are known by their use of `kernel`.
        module_globals = started.data["dispatcher"].py_func.__globals__
        if not self.said and any(value is kernel for value in list(module_globals.values())):
            self.said = True
            logging.getLogger("dotstack").info("Compiling kernels; later runs skip this.")

    def on_end(self, ended: Any) -> None:
        """Nothing to add."""


event.register("numba:compile", _CompileNotice())
