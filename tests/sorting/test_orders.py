"""The orders, against R and against slow, literal readings of their definitions."""

import json
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree, shortest_path
from scipy.spatial.distance import cdist

from stacking.stats import ordering
from stacking.stats.ordering import METHODS, order_of
from stacking.stats.spanning import spanning_tree


def test_against_r(shared):
    for case in json.loads((shared / "reference/two_way_sorting.json").read_text())["cases"]:
        table = pd.read_csv(shared / "data" / case["file"], index_col=0).to_numpy(float)
        if case["transform"] == "row_percent":
            table = table / table.sum(axis=1, keepdims=True) * 100
        table = table.T if case["axis"] == "columns" else table
        assert ordering.first_component(table) == pytest.approx(case["pc1_scores"], abs=1e-7)
        assert ordering.single_links(table)[:, 2] == pytest.approx(case["single_link_heights"])
        tree = spanning_tree(cdist(table, table))
        assert sum(far for links in tree for far, _ in links) == pytest.approx(
            2 * case["mst_length"]
        )
        if not case["pc1_has_ties"]:
            assert order_of(table, "pca").tolist() == case["pc1_order"]
        if not case["heights_have_ties"]:
            assert order_of(table, "dendrogram").tolist() == case["single_link_order"]


def literal_traversal(points):
    links = minimum_spanning_tree(cdist(points, points)).toarray()
    links += links.T
    along = shortest_path(links)
    ends = max(combinations(range(len(points)), 2), key=along.__getitem__)
    start, end = sorted(ends, key=lambda node: points[node].sum())

    def visit(node):
        onward = [n for n in np.flatnonzero(links[node]) if along[start, n] > along[start, node]]
        onward.sort(key=lambda n: (along[n, end] < along[node, end], links[node, n]))
        return [node, *(each for n in onward for each in visit(n))]

    return visit(start), end


@pytest.mark.parametrize("seed", range(12))
def test_the_traversal_is_the_papers(seed):
    points = np.random.default_rng(seed).normal(size=(3 + 4 * seed, 2 + seed % 5))
    order, end = literal_traversal(points)
    assert order_of(points, "mst").tolist() == order and order[-1] == end


@pytest.mark.parametrize("method", ["median", "pca", "mst"])
@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_points_on_a_line_with_repeats_come_in_order(method, unit):
    steps = np.random.default_rng(0).integers(0, 15, 40)
    assert (np.diff(steps[order_of(np.outer(steps, [1, 2, 3]) * unit, method)]) >= 0).all()


@pytest.mark.parametrize("method", METHODS[:-1])
def test_groups_are_sorted_apart_and_blank_rows_come_last(method):
    table = np.random.default_rng(1).normal(size=(20, 4))
    table[0], table[3, 1], table[:, 2] = np.nan, np.nan, np.nan
    order = order_of(table, method, np.arange(20) % 2)
    assert order[:10].tolist() == (2 * order_of(table[::2], method)).tolist() and order[9] == 0
    assert sorted(order[10:]) == list(range(1, 20, 2))
    assert sorted(order_of(np.zeros((5, 3)), method)) == list(range(5))


def test_long_links_part_the_clusters():
    places = np.add.outer([0, 50, 200], np.arange(5.0)).reshape(-1, 1)
    clusters = ordering.clusters_of(places)
    assert [at for at, (a, b) in enumerate(pairwise(clusters)) if a != b] == [4, 9]
    assert len(set(ordering.clusters_of(np.arange(20.0)[:, None]))) == 1


def test_weights_are_repeats():
    random = np.random.default_rng(2)
    codes, values, weights = random.integers(0, 30, 200), random.random(200), np.arange(200) % 4
    expected = [np.median(values[codes == c].repeat(weights[codes == c])) for c in range(30)]
    assert ordering.medians_by(codes, 30, values, weights / 10) == pytest.approx(expected)
