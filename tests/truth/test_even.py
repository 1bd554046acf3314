"""Even stacks, on synthetic data whose true density is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dotstack
from stacking.algorithms.dots import even as even_module
from stacking.backends import model_of
from stacking.engine.options.spec import FIRST_RELEASE
from stacking.engine.request import Request

RANDOM = np.random.default_rng(13)
UNIFORM = RANDOM.random((400_000, 2))
TABLE = pd.DataFrame(
    {
        "x": UNIFORM[:20_000, 0],
        "y": UNIFORM[:20_000, 1],
        "z": RANDOM.normal(size=20_000),
        "whole": RANDOM.integers(0, 700, 20_000),
        "rating": RANDOM.integers(1, 6, 20_000),
        "kind": RANDOM.choice(list("abc"), 20_000),
        "share": RANDOM.random(20_000),
    }
)


def even(points, size, weights=None):
    return dotstack.stack(points, size, weights, method="even")


def variation(counts):
    return np.std(counts) / np.mean(counts)


def inner(stacks, points, size):
    low, high = points.min(axis=0) + 1.5 * size, points.max(axis=0) - 1.5 * size
    return stacks.counts[((stacks.centers > low) & (stacks.centers < high)).all(axis=1)]


def distances(stacks, points):
    return np.linalg.norm(points - stacks.centers[stacks.labels], axis=1)


@pytest.mark.parametrize(("dimensions", "size"), [(1, 0.00077), (1, 0.03), (2, 0.03), (2, 0.11)])
def test_uniform_data_is_level_to_its_edges(dimensions, size):
    points = UNIFORM[:, :dimensions]
    stacks = even(points, size)
    mean = stacks.counts.mean()
    assert stacks.method == "even"
    assert mean >= 300
    assert variation(stacks.counts) < mean**-0.5 + 0.025
    assert stacks.counts.min() > 0.75 * mean
    assert len(stacks.counts) < len(dotstack.stack(points, size).counts)


def test_a_round_edge_has_no_slivers():
    counts = even(UNIFORM[np.hypot(*(UNIFORM - 0.5).T) < 0.5], 0.03).counts
    assert counts.min() > 0.6 * counts.mean()


def test_walls_are_level():
    table = pd.DataFrame(UNIFORM, columns=["a", "b"])
    assert variation(dotstack.parallel(table, style="stacks").stacks["count"]) < 0.08


def test_five_thousand_values_make_twenty_level_stacks():
    counts = dotstack.dots(100 * TABLE[["x"]][:5000], "x", binwidth=5).stacks["count"]
    assert len(counts) == 20
    assert variation(counts) < 0.1


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("values", [30, 61, 77, 100, 131, 170, 230, 255, 300, 410, 560])
def test_rounded_data_makes_no_comb(dimensions, values):
    points, size = np.floor(UNIFORM[:, :dimensions] * values), values / 30.3
    counts = inner(even(points, size), points, size)
    assert variation(counts) < counts.mean() ** -0.5 + 0.035


@pytest.mark.parametrize("dimensions", [1, 2])
def test_a_few_unrounded_rows_do_not_hide_the_rounding(dimensions):
    points = UNIFORM[:, :dimensions] * 99
    points[8000:] = np.floor(points[8000:] / 0.99)
    assert variation(inner(even(points, 3.4), points, 3.4)) < 0.06


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("spread", [0, 0.04])
def test_peaks_stay_whole_and_in_place_with_no_moat(dimensions, spread):
    size, random = (0.001, 0.03)[dimensions - 1], np.random.default_rng(1)
    places = np.column_stack([np.linspace(0.1, 0.9, 9), random.uniform(0.1, 0.9, 9)])
    places = places[:, :dimensions] + random.uniform(-0.01, 0.01, (9, 1))
    peaks = np.repeat(places, 400, axis=0)
    peaks += random.normal(0, spread * size, peaks.shape)
    stacks = even(np.vstack([peaks, UNIFORM[:, :dimensions]]), size)
    labels = stacks.labels[: len(peaks)].reshape(9, -1)
    assert (labels == labels[:, :1]).all()
    assert np.linalg.norm(stacks.centers[labels[:, 0]] - places, axis=1).max() < 0.1 * size
    others = np.delete(stacks.counts, labels[:, 0])
    assert 0.75 * others.mean() < others.min() < others.max() < 1.25 * others.mean()
    assert np.allclose(stacks.counts[labels[:, 0]] - 400, others.mean(), rtol=0.25)


def test_towers_stand_in_no_rows():
    """A lattice of n towers would put a power of n into some wave."""
    centers = even(UNIFORM, 0.015).centers
    centers = centers[(np.abs(centers - 0.5) < 0.45).all(axis=1)]
    picture = np.histogram2d(*centers.T, 512)[0]
    assert (np.abs(np.fft.rfft2(picture - picture.mean())) ** 2 / len(centers)).max() < 40


@pytest.mark.parametrize("seed", range(40))
def test_any_data_stays_beside_its_dot_in_any_order(seed):
    random = np.random.default_rng(seed)
    rows, dimensions = int(10 ** random.uniform(0, 4.3)), 1 + seed % 2
    clusters = random.integers(0, 12, rows)
    points = random.standard_cauchy((12, dimensions))[clusters]
    points += random.lognormal(-2, 2, (12, dimensions))[clusters] * random.normal(size=points.shape)
    points = points.round(random.choice([0, 1, 2, 9]))
    size, weights = 10 ** random.uniform(-2, 0.5), random.integers(1, 4, rows)
    stacks = even(points, size, weights)
    assert distances(stacks, points).max() <= size
    assert np.array_equal(np.bincount(stacks.labels, weights), stacks.counts)
    repeated = even(random.permutation(np.repeat(points, weights, axis=0)), size)
    assert np.array_equal(repeated.centers, stacks.centers)
    assert np.array_equal(repeated.counts, stacks.counts)


def test_a_plane_too_large_for_one_table_is_still_level(monkeypatch):
    monkeypatch.setattr(even_module, "_LARGEST_TABLE", 30_000)
    assert variation(even(UNIFORM, 0.03).counts) < 0.08


def test_categories_never_share_a_stack():
    plot = dotstack.dots(TABLE, "z", "kind", method="even")
    totals = plot.stacks.groupby("y", observed=True)["count"].sum()
    assert totals.to_dict() == TABLE.kind.value_counts().to_dict()


def test_auto_is_even_only_where_that_is_needed():
    places = TABLE[:1500].sample(20_000, replace=True, random_state=0)
    assert "(even)" in repr(dotstack.dots(TABLE, "x", "y"))
    assert "(even)" in repr(dotstack.dots(TABLE, "whole"))
    assert "(exact)" in repr(dotstack.dots(TABLE[:3848], "x", "y"))
    assert "(exact)" in repr(dotstack.dots(TABLE, "rating"))
    assert "(exact)" in repr(dotstack.dots(places, "x", "y"))
    assert "(even)" in repr(dotstack.parallel(TABLE, ["kind", "rating", "x"]))
    assert "(even)" in repr(dotstack.parallel(TABLE, ["x", "y", "z"], style="lines"))
    assert dotstack.stack(UNIFORM, 0.1).method == "grid"


def test_choosing_costs_no_second_stacking(monkeypatch):
    runs, run = [], Request.run
    monkeypatch.setattr(Request, "run", lambda request: runs.append(1) or run(request))
    dotstack.dots(TABLE, "x", "y")
    dotstack.dots(TABLE, "rating")
    assert len(runs) == 2


def test_small_panels_follow_the_whole_table():
    table = TABLE[:6000]
    auto, chosen = (dotstack.dots(table, "x", given="rating", method=m) for m in ("auto", "even"))
    pd.testing.assert_frame_equal(auto.stacks, chosen.stacks)


def test_a_view_keeps_the_method_that_it_recorded():
    spec = dotstack.dots(TABLE, "x")._view.model.spec
    exact = dotstack.dots(TABLE, "x", method="exact").stacks
    for recorded in (FIRST_RELEASE, {"method": "auto"}):
        assert model_of(TABLE, replace(spec, recorded=recorded)).stacks.equals(exact)
    with pytest.raises(dotstack.DataError, match="records"):
        model_of(TABLE, replace(spec, recorded={"method": ["wilkinson"]}))


@pytest.mark.parametrize("method", ["auto", "even"])
@pytest.mark.parametrize(
    ("kind", "keywords"),
    [
        ("dots", {"x": "whole", "color": "kind"}),
        ("dots", {"x": "x", "y": "z", "weight": "share"}),
        ("dots", {"x": "z", "y": "kind", "weight": "rating"}),
        ("geo", {"lon": "x", "lat": "y", "method": "even"}),
        ("parallel", {"columns": ["kind", "rating", "x", "z"], "style": "stacks"}),
    ],
)
def test_dask_equals_memory(kind, keywords, method):
    lazy = pytest.importorskip("dask.dataframe").from_pandas(TABLE, 3)
    keywords = {"method": method} | keywords
    remote, local = (getattr(dotstack, kind)(table, **keywords) for table in (lazy, TABLE))
    pd.testing.assert_frame_equal(remote.stacks, local.stacks, check_dtype=False)
