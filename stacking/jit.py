"""How kernels are compiled, cached and spread over the cores.

Kernels run as plain Python until one of them is given much work. From then on all are compiled. So
a small table needs no compiler, and does not even import numba.
"""

import logging
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial, update_wrapper
from itertools import pairwise
from typing import Any, TypeVar, cast

from stacking.interpreting import Allowance, Interpretable, TooMuchWorkError, interpret
from stacking.threads import side_by_side

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")

_ROWS_PER_THREAD = 200_000
_REORDERING = {"contract", "arcp", "nsz", "reassoc", "nnan"}

_compiling = threading.Event()
_allowance = Allowance()
_making = threading.Lock()


def kernel(function: F) -> F:
    """Compile when that pays, without the GIL, and cache on disk wherever that is possible.

    The function must keep to the rules in `interpreting`.
    """
    return cast(F, _Kernel(function, nogil=True, cache=True))


def fast_kernel(function: F) -> F:
    """A kernel whose arithmetic may be reordered, and so may round differently on each machine."""
    return cast(F, _Kernel(function, nogil=True, cache=True, fastmath=_REORDERING))


def inlined(function: F) -> F:
    """A part of a kernel, compiled into it and with its arithmetic. Python cannot call it."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, _Kernel(function, **options))


def compile_from_now_on() -> None:
    _compiling.set()


def is_compiling() -> bool:
    return _compiling.is_set()


def cores() -> int:
    """How many threads to work on. NUMBA_NUM_THREADS caps them."""
    most = os.cpu_count() or 1
    if config := getattr(sys.modules.get("numba"), "config", None):
        return int(min(config.NUMBA_NUM_THREADS, most))
    with suppress(KeyError, ValueError):
        return max(min(int(os.environ["NUMBA_NUM_THREADS"]), most), 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else most


def in_chunks(work: Callable[[int, int], T], rows: int, most: int = 1024) -> list[T]:
    """Run `work(start, stop)` over consecutive ranges of rows, one per core or `most`, in order.

    Plain threads over GIL-free kernels compile faster than numba's `prange`, and are safe to
    start from several threads at once.
    """
    chunks = max(1, min(cores(), most, rows // _ROWS_PER_THREAD))
    if chunks == 1:
        return [work(0, rows)]
    edges = [rows * chunk // chunks for chunk in range(chunks + 1)]
    return side_by_side([partial(work, *ends) for ends in pairwise(edges)])


class _Kernel(Interpretable):
    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        super().__init__(function)
        update_wrapper(self, function)
        self._options = options | {"error_model": "numpy"}
        self._dispatcher: Any = None

    def __call__(self, *arguments: Any) -> Any:
        if "fastmath" in self._options:  # Python would round differently.
            compile_from_now_on()
        if not _compiling.is_set():
            try:
                return interpret(self.py_func, arguments, _allowance)
            except TooMuchWorkError:
                compile_from_now_on()
            except (ArithmeticError, ValueError, IndexError, TypeError):
                pass  # Python refuses some of what compiled code allows, such as int(nan).
        return (self._dispatcher or self.compiled())(*arguments)

    def __reduce__(self) -> str:
        return self.py_func.__qualname__

    @property
    def _numba_type_(self) -> Any:
        """What numba takes this for, when one kernel calls another."""
        return self.compiled()._numba_type_

    def compiled(self) -> Any:
        import numba

        with _making:
            if self._dispatcher is None:
                _announce_compiling()
                try:
                    self._dispatcher = numba.njit(**self._options)(self.py_func)
                except RuntimeError:  # No cache folder is writable.
                    self._dispatcher = numba.njit(**self._options | {"cache": False})(self.py_func)
        return self._dispatcher


@cache
def _announce_compiling() -> None:
    """Say once why a first run is slow. Loading a cached kernel raises no such event."""
    from numba.core import event

    class Notice(event.Listener):
        said = False

        def on_start(self, started: Any) -> None:
            # Our modules have other names in a wheel, so they are known by what they hold.
            function = started.data["dispatcher"].py_func
            if not self.said and isinstance(function.__globals__.get(function.__name__), _Kernel):
                self.said = True
                logging.getLogger("dotstack").info("Compiling kernels; later runs skip this.")

        def on_end(self, ended: Any) -> None:
            """Nothing to add."""

    event.register("numba:compile", Notice())
