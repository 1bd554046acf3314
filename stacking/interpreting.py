"""Running a kernel as plain Python, which for little work is quicker than loading the compiler.

The result is that of the compiled kernel, bit for bit, if the kernel keeps to two rules: it does no
arithmetic between two float32 values, and it never reads back a value that its array had to round.
"""

import time
from collections.abc import Callable, Iterator
from types import FunctionType
from typing import Any

import numpy as np

_LARGEST_ARRAY = 1_000_000
_LONGEST_LOOP = 20_000
_MOST_STEPS = 300_000
"""In a spell of calls, such as the rounds of one algorithm."""
_FORGIVEN = 1_000_000
"""The steps that each second between calls takes off that count."""


class TooMuchWorkError(Exception):
    """The kernel should be compiled. Its arguments are as they were."""


class Interpretable:
    """A function that kernels may call."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.py_func = function


class Allowance:
    """The steps of recent calls. Threads may lose a few of them, which does no harm."""

    def __init__(self) -> None:
        self.steps, self.idle_since = 0.0, time.monotonic()


def interpret(function: Callable[..., Any], arguments: tuple, allowance: Allowance) -> Any:
    """Call a kernel on copies of its arrays, and write them back only if it finishes."""
    rested = time.monotonic() - allowance.idle_since
    run = _Run(max(allowance.steps - _FORGIVEN * rested, 0))
    widened = run.widened(arguments)
    with np.errstate(all="ignore"):
        result = run.metered(function)(*widened)
        for array, before, copy in run.copies.values():
            if array.flags.writeable:
                # Only what changed, since other threads may be filling other parts of the array.
                after, bits = copy.astype(array.dtype), f"u{array.itemsize}"
                np.copyto(array, after, where=after.view(bits) != before.view(bits))
    allowance.steps, allowance.idle_since = run.steps, time.monotonic()
    return _plain(result)


class _Run:
    def __init__(self, steps: float) -> None:
        self.copies: dict[int, tuple[np.ndarray, np.ndarray, np.ndarray]] = {}
        """Each array, what it held at the start, and the wide copy that is worked on."""
        self._functions: dict[Callable[..., Any], Callable[..., Any]] = {}
        self.steps = steps

    def widened(self, value: Any) -> Any:
        """Compiled code works in 64 bits, where NumPy would keep to the width of the operands."""
        if isinstance(value, tuple):
            return getattr(value, "_make", tuple)(map(self.widened, value))
        if isinstance(value, np.ndarray):
            if value.size > _LARGEST_ARRAY:
                raise TooMuchWorkError
            if id(value) not in self.copies:
                before = value.copy()
                self.copies[id(value)] = value, before, before.astype(_wide(value.dtype))
            return self.copies[id(value)][2]
        if isinstance(value, float | np.number):
            return _wide(np.asarray(value).dtype).type(value)
        return value

    def metered(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """The function, with its loops and those of the kernels that it calls counted."""
        if function not in self._functions:
            scope: dict[str, Any] = function.__globals__ | {"range": self._range}
            self._functions[function] = FunctionType(
                function.__code__, scope, None, function.__defaults__, function.__closure__
            )
            for name in function.__code__.co_names:
                if isinstance(scope.get(name), Interpretable):
                    scope[name] = self.metered(scope[name].py_func)
        return self._functions[function]

    def _range(self, *ends: int) -> Iterator[int]:
        steps = range(*ends)
        if len(steps) > _LONGEST_LOOP or self.steps > _MOST_STEPS:
            raise TooMuchWorkError
        for step in steps:
            self.steps += 1
            yield step


def _wide(dtype: np.dtype) -> np.dtype:
    if dtype.kind in "iuf" and dtype.itemsize < 8:
        return np.dtype(np.float64 if dtype.kind == "f" else np.int64)
    return dtype


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_plain, value))
    return value.item() if isinstance(value, np.generic) else value
