"""Even stacks from the ready pattern, on synthetic data whose true density is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dotstack
from stacking.algorithms.dots import stack_columns
from stacking.algorithms.dots.lattice import Lattice
from stacking.algorithms.dots.paving import CellTable, features, pave
from stacking.algorithms.dots.room import within_shores
from stacking.algorithms.dots.rows import as_rows, data_range
from stacking.backends import model_of

SIZE = 0.012
UNIFORM = np.random.default_rng(15).random((3_000_000, 2))
TABLE = pd.DataFrame({"x": UNIFORM[:60_000, 0], "y": UNIFORM[:60_000, 1] ** 2})


def paved(points, size=SIZE, weights=None, is_paved=True):
    rows = as_rows(list(points.T), None)
    table = CellTable.of_rows(rows, Lattice.over(*data_range(rows), [size] * 2))[0]
    assert (pave(table) is not None) == is_paved
    return stack_columns(list(points.T), size, weights=weights, method="even", paved=True)


def variation(counts):
    return np.std(counts) / np.mean(counts)


def test_uniform_data_is_level_to_its_edges():
    counts = paved(UNIFORM).counts
    assert variation(counts) < counts.mean() ** -0.5 + 0.01
    assert 0.7 * counts.mean() < counts.min() < counts.max() < 1.3 * counts.mean()


def test_a_round_edge_has_no_slivers():
    counts = paved(UNIFORM[np.hypot(*(UNIFORM - 0.5).T) < 0.5]).counts
    assert counts.min() > 0.5 * counts.mean()


@pytest.mark.parametrize("spread", [0, 0.04])
def test_peaks_stay_whole_and_in_place_with_no_moat(spread):
    random = np.random.default_rng(1)
    places = np.column_stack([np.linspace(0.1, 0.9, 20), random.uniform(0.1, 0.9, 20)])
    peaks = np.repeat(places, 400, axis=0) + random.normal(0, spread * SIZE, (8000, 2))
    stacks = paved(np.vstack([peaks, UNIFORM]))
    labels = stacks.labels[: len(peaks)].reshape(20, -1)
    assert (labels == labels[:, :1]).all()
    assert np.linalg.norm(stacks.centers[labels[:, 0]] - places, axis=1).max() < 0.1 * SIZE
    others = np.delete(stacks.counts, labels[:, 0])
    assert 0.7 * others.mean() < others.min() < others.max() < 1.3 * others.mean()
    assert np.allclose(stacks.counts[labels[:, 0]] - 400, others.mean(), rtol=0.25)


def test_towers_stand_in_no_rows():
    centers = paved(UNIFORM).centers
    picture = np.histogram2d(*centers[(np.abs(centers - 0.5) < 0.45).all(axis=1)].T, 512)[0]
    assert (np.abs(np.fft.rfft2(picture - picture.mean())) ** 2 / picture.sum()).max() < 40


@pytest.mark.parametrize("values", [200, 500, 900])
def test_rounded_data_is_relaxed_in_full(values):
    points = np.floor(UNIFORM * values) / values
    stacks = paved(points, is_paved=False)
    assert np.array_equal(stacks.labels, dotstack.stack(points, SIZE, method="even").labels)


@pytest.mark.parametrize("seed", range(12))
def test_any_data_stays_beside_its_dot_in_any_order(seed):
    random = np.random.default_rng(seed)
    rows, count = int(10 ** random.uniform(4.3, 5.6)), int(10 ** random.uniform(1, 3.5))
    clusters = random.integers(0, count, rows)
    spreads = random.lognormal(-5.5, 2, (count, 2))[clusters]
    points = (random.random((count, 2))[clusters] + spreads * random.normal(size=(rows, 2))) % 1
    points[:15_000] = random.random((15_000, 2))
    points[-1] = np.nan
    size, weights = random.uniform(0.004, 0.012), random.integers(1, 4, rows)
    stacks = paved(points, size, weights)
    assert stacks.labels[-1] == -1
    assert np.linalg.norm(points[:-1] - stacks.centers[stacks.labels[:-1]], axis=1).max() <= size
    assert np.array_equal(np.bincount(stacks.labels[:-1], weights[:-1]), stacks.counts)
    assert (np.diff(stacks.counts) <= 0).all()
    repeated = paved(random.permutation(np.repeat(points, weights, axis=0)), size)
    assert np.array_equal(repeated.centers, stacks.centers)
    assert np.array_equal(repeated.counts, stacks.counts)


def test_fractional_weights_add_up():
    points, weights = UNIFORM[:50_000], np.random.default_rng(0).lognormal(0, 3, 50_000)
    stacks = paved(points, weights=weights)
    assert np.allclose(np.bincount(stacks.labels, weights), stacks.counts, rtol=1e-7)


def test_threads_change_nothing(monkeypatch):
    points = np.vstack([UNIFORM[:500_000], UNIFORM[:300].repeat(700, axis=0)])
    monkeypatch.setattr("stacking.jit.cores", lambda: 1)
    one = paved(points)
    monkeypatch.setattr("stacking.jit.cores", lambda: 5)
    many = paved(points)
    assert np.array_equal(one.centers, many.centers) and np.array_equal(one.labels, many.labels)
    assert np.array_equal(np.bincount(many.labels), many.counts)


def test_the_sea_is_that_of_the_table_by_cells():
    x, y = np.mgrid[:96, :128]
    columns, lines = (x[:, 0] >= 16) & (x[:, 0] < 80), (y[0] >= 16) & (y[0] < 112)
    areas = np.outer(columns, lines)
    weights = ((np.hypot(x - 40, y - 50) < 30) & areas).astype(np.int32)
    sea = np.unpackbits(features._sea(weights, columns, lines), bitorder="little")
    expected = areas & (within_shores(areas * np.float32(1), np.flatnonzero(weights)) == 0)
    assert expected.any() and np.array_equal(sea.reshape(areas.shape), expected)


def test_an_earlier_view_keeps_its_relaxed_tiles():
    plot = dotstack.dots(TABLE, "x", "y", size=0.01, method="even")
    earlier = model_of(TABLE, replace(plot._model.spec, recorded={"paved": False}))
    spans = [plot._model.panel.x.span, plot._model.panel.y.span]
    relaxed = stack_columns(list(TABLE.to_numpy().T), 0.01, spans=spans, method="even")
    assert earlier.stacks["count"].tolist() == relaxed.counts.tolist()
    assert plot.stacks["count"].tolist() != relaxed.counts.tolist()


@pytest.mark.parametrize("weight", [None, "y"])
def test_dask_equals_memory(weight):
    lazy = pytest.importorskip("dask.dataframe").from_pandas(TABLE, 3)
    remote, local = (dotstack.dots(t, "x", "y", size=0.01, weight=weight) for t in (lazy, TABLE))
    pd.testing.assert_frame_equal(remote.stacks, local.stacks, check_dtype=False)
