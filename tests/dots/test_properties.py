import os
import subprocess
import sys
import tracemalloc

import numba
import numpy as np
import pytest
from dots.brute_force import KINDS, sample
from numpy.testing import assert_allclose, assert_array_equal

from stacking import jit
from stacking.algorithms.dots import methods, stack, stack_columns

UNDIRECTED = [(method, dimensions) for method in ("exact", "grid") for dimensions in (1, 2)]
ALL = [*UNDIRECTED, ("wilkinson", 1)]


def assert_same(a, b, order=slice(None)):
    assert_array_equal(a.labels[order], b.labels)
    assert_array_equal(a.centers, b.centers)
    assert_array_equal(a.counts, b.counts)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("method", "dimensions"), ALL)
def test_each_row_is_in_one_stack_and_under_its_dot(method, dimensions, kind):
    points = sample(kind, 30_000, dimensions, 0)
    stacks = stack(points, 0.1, method=method)
    assert (stacks.labels.dtype, stacks.counts.dtype) == (np.int32, np.int64)
    assert_array_equal(np.bincount(stacks.labels), stacks.counts)
    farthest = np.linalg.norm(points - stacks.centers[stacks.labels], axis=1).max()
    assert farthest <= 0.05 * (1.25 if method == "grid" else 1 + 2e-9)
    if method != "wilkinson":
        assert (np.diff(stacks.counts) <= 0).all()


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("method", "dimensions"), ALL)
def test_shuffling_changes_nothing(method, dimensions, kind, weighted):
    rng = np.random.default_rng(1)
    points, order = sample(kind, 5000, dimensions, 1), rng.permutation(5000)
    weights = rng.choice([0.1, 0.2, 0.3, 1 / 3], 5000) if weighted else np.ones(5000)
    shuffled = stack(points[order], 0.04, weights[order], method)
    assert_same(stack(points, 0.04, weights, method), shuffled, order)


@pytest.mark.parametrize(("method", "dimensions"), UNDIRECTED)
def test_thread_count_changes_nothing(method, dimensions, monkeypatch):
    points, weights = (
        sample("clustered", 9000, dimensions, 2),
        np.random.default_rng(2).random(9000),
    )
    alone = stack(points, 0.03, weights, method)
    monkeypatch.setattr(jit, "_ROWS_PER_THREAD", 100)
    monkeypatch.setattr(os, "cpu_count", lambda: 7)
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 7)
    assert len(jit.in_chunks(max, len(points))) == 7
    assert_same(alone, stack(points, 0.03, weights, method))


@pytest.mark.parametrize(("method", "dimensions"), ALL)
def test_weights_are_repeat_counts(method, dimensions):
    points = sample("clustered", 500, dimensions, 3)
    weights = np.random.default_rng(3).integers(0, 5, 500)
    weighted = stack(points, 0.05, weights.astype(float), method)
    assert weighted.counts.dtype == np.int64
    repeated = stack(np.repeat(points, weights, axis=0), 0.05, method=method)
    assert_same(weighted, repeated, np.repeat(np.arange(500), weights))


@pytest.mark.parametrize(("method", "dimensions"), ALL)
def test_values_far_from_zero_stack_as_they_do_near_it(method, dimensions):
    points = np.round(sample("clustered", 2000, dimensions, 4) * 2**13) / 2**13
    size = 0.03125 if method == "wilkinson" else 0.03
    near, far = stack(points, size, method=method), stack(points + 1e12, size, method=method)
    assert_array_equal(near.labels, far.labels)
    assert_allclose(far.centers - 1e12, near.centers, atol=2**-13)


@pytest.mark.parametrize("size", [1e-9, 1e-300])
@pytest.mark.parametrize(("method", "dimensions"), ALL)
def test_a_tiny_dot_merges_only_identical_points(method, dimensions, size):
    points = sample("lattice", 5000, dimensions, 5)
    stacks = stack(points, size, method=method)
    assert len(stacks.counts) == len(np.unique(points, axis=0))
    assert_allclose(stacks.centers[stacks.labels], points, rtol=0, atol=size)


@pytest.mark.parametrize("method", ["exact", "grid"])
def test_category_levels_stay_apart(method):
    rng = np.random.default_rng(6)
    x, codes = rng.normal(50, 9, 20_000), rng.integers(0, 500, 20_000).astype(float)
    stacks = stack_columns([x, codes], 0.01, spans=[80, 1 / 0.04], method=method)
    assert_allclose(stacks.centers[stacks.labels, 1], codes, rtol=0, atol=1e-9 * (method == "grid"))
    assert np.abs(stacks.centers[stacks.labels, 0] - x).max() <= 0.4 * 1.25


@pytest.mark.parametrize("method", ["exact", "grid"])
def test_spans_scale_distance_but_not_the_centres(method):
    points, spans = sample("clustered", 2000, 2, 7), np.array([1024, 1 / 8])
    plain = stack(points, 0.05, method=method)
    scaled = stack_columns(list((points * spans).T), 0.05, spans=spans, method=method)
    assert_array_equal(plain.labels, scaled.labels)
    assert_allclose(plain.centers * spans, scaled.centers)


def test_a_shared_coordinate_is_kept_exactly():
    x = np.random.default_rng(8).random(500)
    stacks = stack_columns([x, np.full(500, 0.1)], 0.07, spans=[1.3, 0.7])
    assert (stacks.centers[:, 1] == 0.1).all()


@pytest.mark.parametrize("dimensions", [1, 2])
def test_auto_goes_by_distinct_points(dimensions, monkeypatch):
    few, many = (sample(kind, 6000, dimensions, 9) for kind in ("tied", "uniform"))
    few[:50], few[50:99] = -0.0, np.nan
    unhashed = stack(few, 0.1)
    monkeypatch.setattr(methods, "EXACT_LIMIT", 500)
    assert stack(few, 0.1).method == "exact"
    assert_same(stack(few, 0.1), unhashed)
    assert stack(many, 0.1).method == "grid"
    assert stack(many, 0.1, method="exact").method == "exact"
    assert stack(many, 1e-30).method == "exact"


def test_grid_reads_its_columns_in_place():
    points = sample("uniform", 300_000, 2, 10)
    points.flags.writeable = False
    stack(points[:9], 0.2, method="grid")
    tracemalloc.start()
    stack(points, 0.2, method="grid")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < points[:, 0].nbytes


WITHOUT_JIT = """
import numpy as np
from stacking.algorithms.dots import exact, separate, stack

points = np.random.default_rng(0).random((60, 2))
results = [stack(points[:, 0], 0.1, method="wilkinson", smooth=True)]
for columns in (points[:, :1], points):
    for method in ("exact", "grid"):
        for size in (1e-9, 0.3, 1.5):
            results.append(stack(columns, size, points[:, 1], method))
few, exact._FEW_POINTS = exact._FEW_POINTS, 0
results += [stack(points, size) for size in (1e-9, 0.3, 1.5)]
exact._FEW_POINTS = few
for stacks in results:
    print(stacks.labels.tolist(), separate(stacks.centers, stacks.counts, 0.1).round(6).tolist())
"""


def test_kernels_agree_with_the_jit_off(capsys):
    """Plain Python also checks every index, which compiled code does not."""
    exec(WITHOUT_JIT, {})
    plain = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", WITHOUT_JIT],
        env={**os.environ, "NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
    )
    assert plain.returncode == 0, plain.stderr
    assert plain.stdout == capsys.readouterr().out
