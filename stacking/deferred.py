"""Arrays that are made when they are first read.

A picture needs only the counts of its stacks. Which stack each row is in takes a pass over the
whole table, so that waits until something asks.
"""

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

C = TypeVar("C", bound=type)


def later(work: Callable[[], np.ndarray]) -> np.ndarray:
    """A value for a `deferrable` field, and for nothing else. The work runs once at most."""
    return cast(np.ndarray, _Later(work))


def deferrable(name: str, doc: str | None = None) -> Callable[[C], C]:
    """Let one field of a dataclass be given as `later`. It always reads as an array."""

    def read(instance: object) -> np.ndarray:
        value = vars(instance)[name]
        return value.get() if isinstance(value, _Later) else value

    def write(instance: object, value: np.ndarray) -> None:
        vars(instance)[name] = value

    def decorate(cls: C) -> C:
        setattr(cls, name, property(read, write, doc=doc))
        return cls

    return decorate


def as_given(instance: object, name: str) -> np.ndarray:
    """A deferrable field, to give to another without making it."""
    return vars(instance)[name]


class _Later:
    def __init__(self, work: Callable[[], np.ndarray]) -> None:
        self._work: Callable[[], np.ndarray] | None = work
        self._lock = threading.Lock()

    def get(self) -> np.ndarray:
        with self._lock:
            if self._work:
                self._array, self._work = self._work(), None
        return self._array

    def __reduce__(self) -> tuple[Any, ...]:
        return np.asarray, (self.get(),)
