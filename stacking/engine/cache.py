"""Memoised steps, so that a change to a plot redoes only the work that follows from it.

A *step* is a plain function whose result depends on nothing but its arguments. The key is made
from all of them, and a function that could see anything else is refused, so no key can leave out
an input. Numbers, text, containers and comparable frozen dataclasses are keyed by value. Arrays,
tables and marks are keyed by identity, and must not be changed once they have been passed.
"""

import dataclasses
import datetime as dt
from collections.abc import Callable, Hashable, Mapping
from types import FunctionType
from typing import Any, ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
T = TypeVar("T")

_PLAIN = (str, int, bool, bytes, type(None))


class Stateful:
    """A base for objects that change as they are used. A step cannot be given one."""


class Cache(Stateful):
    """The results of the steps of one plot. It takes over those of an `earlier` one as needed."""

    def __init__(self, earlier: "Cache | None" = None) -> None:
        self._earlier = earlier._results if earlier else {}
        self._results: dict[Hashable, tuple[Any, list[Any]]] = {}

    def step(self, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """`function(*args, **kwargs)`, unless that is known already."""
        if not _sees_only_arguments(function):
            raise TypeError(f"{function!r} is not a step: it can see more than its arguments.")
        # Whatever is keyed by identity is held, so that nothing else can take its address.
        held: list[Any] = []
        key = (function, _key(args, held), _key(kwargs, held))
        if key not in self._results:
            self._results[key] = self._earlier.get(key) or (function(*args, **kwargs), held)
        return self._results[key][0]

    def settle(self) -> None:
        """Let go of the earlier results that were not needed again."""
        self._earlier = {}


def _sees_only_arguments(function: object) -> bool:
    """True of classes and top-level functions, but not of closures, partials or bound methods."""
    if isinstance(function, FunctionType):
        return "<" not in function.__qualname__ and not function.__closure__
    return isinstance(function, type)


def _key(value: Any, held: list[Any]) -> Hashable:
    """Types are part of the key, since 1, 1.0 and True are equal but need not act alike."""
    kind: Any = type(value)
    if kind in _PLAIN:
        return kind, value
    if isinstance(value, float | np.generic | dt.date | dt.timedelta):
        return kind, repr(value)  # Unlike equality, this tells time zones and signed zeros apart.
    if isinstance(value, list | tuple):
        if len(value) > 8 and set(map(type, value)) == {str}:
            return kind, tuple(value)
        return kind, *(_key(each, held) for each in value)
    if isinstance(value, Mapping):
        return kind, *(_key(pair, held) for pair in value.items())
    if isinstance(value, Stateful):
        raise TypeError(f"A {kind.__name__} changes as it is used, so a step cannot take one.")
    if dataclasses.is_dataclass(value) and kind.__dataclass_params__.eq:
        if not kind.__dataclass_params__.frozen:
            raise TypeError(f"A {kind.__name__} is not frozen, so a step cannot take one.")
        fields = (field.name for field in dataclasses.fields(value) if field.init)
        return kind, *(_key(getattr(value, name), held) for name in fields)
    held.append(value)
    return id(value)
