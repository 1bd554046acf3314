import numpy as np
import pytest
from dots.brute_force import KINDS, cell_greedy, eight_steps, sample, smallest_radius
from numpy.testing import assert_allclose, assert_array_equal

from stacking.algorithms.dots import exact, grid, lattice, stack


def weights_of(kind, rows):
    whole = np.random.default_rng(rows).integers(1, 6, rows)
    return {"plain": None, "whole": whole, "fractional": whole / 8}[kind]


@pytest.mark.parametrize("weighting", ["plain", "whole", "fractional"])
@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("method", "oracle"), [("exact", eight_steps), ("grid", cell_greedy)])
def test_matches_brute_force(method, oracle, kind, dimensions, weighting):
    cases = [(1, 0.1), (7, 0.5), (150, 0.02), (300, 0.1), (400, 0.25), (700, 0.7), (60, 5)]
    for seed, (rows, size) in enumerate(cases):
        points, weights = sample(kind, rows, dimensions, seed), weights_of(weighting, rows)
        labels, counts = oracle(points, size, weights)
        stacks = stack(points, size, weights, method)
        assert stacks.method == method
        assert_array_equal(stacks.labels, labels)
        assert_array_equal(stacks.counts, counts)


@pytest.mark.parametrize("weighting", ["plain", "fractional"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_search_matches_comparing_every_pair(kind, weighting, monkeypatch):
    for seed, (rows, size) in enumerate([(1, 1), (50, 0.2), (900, 0.1), (6000, 0.03), (6000, 0.4)]):
        points, weights = sample(kind, rows, 2, seed), weights_of(weighting, rows)
        monkeypatch.setattr(exact, "_FEW_POINTS", rows)
        paired = stack(points, size, weights)
        monkeypatch.setattr(exact, "_FEW_POINTS", 0)
        searched = stack(points, size, weights)
        assert_array_equal(searched.labels, paired.labels)
        assert_array_equal(searched.counts, paired.counts)


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("kind", KINDS)
def test_sparse_lattice_matches_full_table(kind, dimensions, monkeypatch):
    points = sample(kind, 20_000, dimensions, 1)
    size = 0.02 if dimensions == 2 else 0.0002
    full = stack(points, size, method="grid")
    monkeypatch.setattr(lattice, "_SMALL_TABLE", 0)
    monkeypatch.setattr(lattice, "_ENTRIES_PER_ROW", 0)
    monkeypatch.setattr(grid, "_SMALL_TABLE", 0)
    monkeypatch.setattr(grid, "_ENTRIES_PER_CELL", 0)
    sparse = stack(points, size, method="grid")
    assert_array_equal(sparse.labels, full.labels)
    assert_array_equal(sparse.centers, full.centers)


@pytest.mark.parametrize("dimensions", [1, 2])
def test_a_far_outlier_changes_no_neighbourhood(dimensions, monkeypatch):
    monkeypatch.setattr(exact, "_FEW_POINTS", 0)
    points = sample("clustered", 400, dimensions, 2)
    points[:2] = [[-1e9], [1e9]]
    assert_array_equal(stack(points, 0.05).labels, eight_steps(points, 0.05)[0])


@pytest.mark.parametrize("kind", KINDS)
def test_centres_are_those_of_the_smallest_circles(kind):
    points = sample(kind, 150, 2, 3)
    stacks = stack(points, 0.25)
    for number in np.flatnonzero(stacks.counts < 25):
        members = points[stacks.labels == number]
        radius = np.linalg.norm(members - stacks.centers[number], axis=1).max()
        assert radius == pytest.approx(smallest_radius(members), abs=1e-12)


def test_the_centre_on_a_line_is_the_midrange():
    assert_allclose(stack([0, 0.1, 0.2, 0.9, 5], 2).centers, [[0.45], [5]])


def test_rounded_values_a_radius_apart_share_a_stack():
    assert stack([0.7, 0.8, 0.9], 0.2).counts.tolist() == [3]


def test_ties_go_to_the_middle_and_then_to_the_lowest():
    assert stack([10, 4, 0], 1).centers[:, 0].tolist() == [4, 0, 10]
    corners = [[1, 1], [1, 0], [0, 1], [0, 0]]
    assert stack(corners, 0.1).centers.tolist() == corners[::-1]


def test_figure_3_symmetric_values_give_a_symmetric_plot():
    values = np.array([-2, -0.9, 0, 0.9, 2])

    def picture(stacks, sign=1):
        return sorted(zip(sign * stacks.centers[:, 0], stacks.counts, strict=True))

    undirected = stack(values, 2)
    assert picture(undirected) == picture(undirected, -1) == [(-2, 1), (0, 3), (2, 1)]
    rightward = picture(stack(values, 2, method="wilkinson"))
    leftward = picture(stack(-values, 2, method="wilkinson"), -1)
    assert rightward != leftward
