from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import pytest

from stacking.engine.cache import Cache


def boxed(*arguments, **keywords):
    return [arguments, keywords]


@dataclass(frozen=True)
class Pair:
    name: str
    values: np.ndarray


@dataclass
class Loose:
    name: str


ARRAY = np.arange(3)
NOON = pd.Timestamp("2024-01-01 12:00", tz="UTC")


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (1, 1.0),
        (1, True),
        (0.0, -0.0),
        ("1", 1),
        ([1, 2], (1, 2)),
        ([[1], 2], [[1, 2]]),
        ({"a": 1}, {"a": 2}),
        (list("abcdefghij"), list("abcdefghik")),
        (NOON, NOON.tz_convert("Asia/Tokyo")),
        (ARRAY, ARRAY.copy()),
        (Pair("a", ARRAY), Pair("b", ARRAY)),
        (Pair("a", ARRAY), Pair("a", ARRAY + 1)),
    ],
    ids=str,
)
def test_any_difference_in_an_argument_runs_the_step_again(one, other):
    step = Cache().step
    assert step(boxed, one) is step(boxed, one)
    assert step(boxed, other) is not step(boxed, one)
    assert step(boxed, key=other) is not step(boxed, key=one)


def test_equal_values_are_one_key_and_a_changed_list_is_another():
    step, listed = Cache().step, [1.5, float("nan")]
    first = step(boxed, Pair("a", ARRAY), listed)
    assert step(boxed, Pair("a", ARRAY), list(listed)) is first
    listed.append(2)
    assert step(boxed, Pair("a", ARRAY), listed) is not first


def total(values):
    return int(values.sum())


def test_a_freed_array_never_lends_its_identity():
    step = Cache().step
    assert [step(total, np.full(4, value)) for value in range(50)] == list(range(0, 200, 4))


def test_only_what_was_used_again_is_kept():
    first = Cache()
    used, unused = first.step(boxed, 1), first.step(boxed, 2)
    second = Cache(first)
    assert second.step(boxed, 1) is used
    second.settle()
    third = Cache(second)
    assert third.step(boxed, 1) is used and third.step(boxed, 2) is not unused


def test_whatever_could_see_more_than_its_arguments_is_refused():
    hidden, cache = [], Cache()

    def closure():
        return hidden

    for function in (closure, lambda: 1, partial(boxed, hidden), hidden.copy):
        with pytest.raises(TypeError, match="not a step"):
            cache.step(function)
    for argument in (cache, [cache], Loose("a")):
        with pytest.raises(TypeError, match="cannot take one"):
            cache.step(boxed, argument)
