import os
import subprocess
import sys

import numpy as np
import pytest
import small_tables

import dotstack
from stacking import interpreting, jit
from stacking.algorithms.dots import few


def test_a_small_table_needs_no_compiler(gl, tmp_path):
    cache = tmp_path / "kernels"
    command = [sys.executable, small_tables.__file__, tmp_path]
    env = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    done = subprocess.run(command, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert not cache.exists()


def arrays_in(value):
    if isinstance(value, tuple):
        return [array for each in value for array in arrays_in(each)]
    return [value] if isinstance(value, np.ndarray) and value.flags.writeable else []


def compare_both_ways(monkeypatch):
    """Have every kernel run as Python too. Returns the names of those that were compared."""
    compared = set()

    def both_ways(kernel, *arguments):
        arrays = arrays_in(arguments)
        if "fastmath" in kernel._options or any(array.size > 10**6 for array in arrays):
            return kernel.compiled()(*arguments)
        before = [array.copy() for array in arrays]
        try:
            ours = interpreting.interpret(kernel.py_func, arguments, interpreting.Allowance())
        except interpreting.TooMuchWorkError:
            return kernel.compiled()(*arguments)
        after = [array.tobytes() for array in arrays]
        for array, old in zip(arrays, before, strict=True):
            array[...] = old
        theirs = kernel.compiled()(*arguments)
        np.testing.assert_equal(ours, theirs, kernel.__name__)
        assert after == [array.tobytes() for array in arrays], kernel.__name__
        compared.add(kernel.__name__)
        return theirs

    monkeypatch.setattr(jit._Kernel, "__call__", both_ways)
    return compared


@pytest.mark.filterwarnings("ignore:Left out")
def test_python_gives_the_bits_of_compiled_code(gl, tmp_path, monkeypatch):
    compared = compare_both_ways(monkeypatch)
    for name in small_tables.KINDS:
        small_tables.use(name, tmp_path)
    assert {"_place", "_albers", "_cross", "tally"} <= compared


@pytest.mark.parametrize("digits", [1, 9])
def test_numpy_stacks_a_few_points_as_the_kernel_does(digits, monkeypatch):
    random = np.random.default_rng(digits)
    points, weights = random.normal(size=(900, 2)).round(digits), random.integers(1, 4, 900)
    compiled = dotstack.stack(points, 0.4, weights)
    monkeypatch.setattr(few, "is_compiling", lambda: False)
    plain = dotstack.stack(points, 0.4, weights)
    assert np.array_equal(plain.labels, compiled.labels)
    assert np.array_equal(plain.counts, compiled.counts)


def add_up(values, totals):
    for value in range(len(values)):
        totals[0] += values[value] + values[value]
    for _ in range(totals[0]):
        totals[1] += 1


def test_narrow_numbers_do_not_overflow():
    totals = np.zeros(2, np.int32)
    interpreting.interpret(add_up, (np.full(3, 100, np.int8), totals), interpreting.Allowance())
    assert totals.tolist() == [600, 600]


def test_work_that_proves_long_is_given_up_without_a_trace():
    totals = np.zeros(2, np.int32)
    with pytest.raises(interpreting.TooMuchWorkError):
        interpreting.interpret(
            add_up, (np.full(3000, 100, np.int8), totals), interpreting.Allowance()
        )
    assert totals.tolist() == [0, 0]


def test_many_short_calls_add_up_to_too_much(monkeypatch):
    monkeypatch.setattr(interpreting, "_FORGIVEN", 0)
    allowance, values = interpreting.Allowance(), np.zeros(10_000, np.int8)
    with pytest.raises(interpreting.TooMuchWorkError):
        for _ in range(40):
            interpreting.interpret(add_up, (values, np.zeros(2, np.int32)), allowance)
