"""Main-effects and two-way orders against medians, eigenvectors and plain merging."""

import json
import math
from itertools import combinations
from statistics import median

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dotstack
from stacking.stats.ordering import first_component, single_links
from stacking.stats.spanning import spanning_tree


def plain_main_effects(table, factor, response):
    """The levels by ascending median. Tied levels go by their labels."""
    medians = {
        level: median(table[response][table[factor] == level].dropna())
        for level in set(table[factor])
    }
    return sorted(medians, key=lambda level: (medians[level], level))


def plain_scores(points):
    """Places along the covariance matrix's first eigenvector, with its largest loading positive."""
    loadings = np.linalg.eigh(np.cov(points, rowvar=False))[1][:, -1]
    loadings = loadings if max(loadings, key=abs) > 0 else -loadings
    return (points - points.mean(axis=0)) @ loadings


def plain_single_links(points):
    """The heights and the order of the leaves, from always joining the two nearest clusters.

    As in R, a single row goes to the left of a cluster, and otherwise the earlier one does.
    """
    clusters, heights = [[row] for row in range(len(points))], []
    pairs = combinations(enumerate(points.tolist()), 2)
    for far, one, other in sorted((math.dist(p, q), i, j) for (i, p), (j, q) in pairs):
        joined = [cluster for cluster in clusters if one in cluster or other in cluster]
        if len(joined) == 2:
            clusters = [cluster for cluster in clusters if cluster not in joined]
            clusters.append(joined[0] + joined[1])
            heights.append(far)
    return heights, clusters[0]


def test_the_main_effects_oracle_matches_r(shared):
    for case in json.loads((shared / "reference/main_effects_order.json").read_text())["cases"]:
        table = pd.read_csv(shared / "data" / case["file"])
        order = plain_main_effects(table, case["factor"], case["response"])
        assert list(map(str, order)) == case["order"]


def test_the_two_way_oracles_match_r(shared):
    for case in json.loads((shared / "reference/two_way_sorting.json").read_text())["cases"]:
        points = pd.read_csv(shared / "data" / case["file"], index_col=0).to_numpy(float)
        if case["transform"] == "row_percent":
            points = 100 * points / points.sum(axis=1, keepdims=True)
        points = points.T if case["axis"] == "columns" else points
        assert_allclose(plain_scores(points), case["pc1_scores"], rtol=1e-8, atol=1e-8)
        heights, leaves = plain_single_links(points)
        assert_allclose(heights, case["single_link_heights"], rtol=1e-8, atol=1e-8)
        if not case["heights_have_ties"]:
            assert leaves == case["single_link_order"]


@pytest.mark.parametrize("weight", [None, "w"])
@pytest.mark.parametrize("seed", range(4))
def test_panels_go_by_median_in_unbalanced_tables_with_ties(seed, weight):
    random = np.random.default_rng(seed)
    levels = random.permutation(np.repeat(list("abcdefghijklmnopqrst"), np.arange(2, 22)))
    table = pd.DataFrame({"level": levels, "y": random.exponential(6, len(levels)).round()})
    table["other"] = random.choice(["u", "v"], len(table), p=[0.8, 0.2])
    table["w"] = random.integers(1, 5, len(table)) if weight else 1
    expected = plain_main_effects(table.loc[table.index.repeat(table["w"])], "level", "y")
    plot = dotstack.dots(table, "y", "other", given="level", weight=weight)
    assert plot.stacks["level"].unique().tolist() == expected


ORDERS = {
    "median": lambda points: sorted(range(len(points)), key=lambda row: median(points[row])),
    "pca": lambda points: np.argsort(plain_scores(points)),
    "dendrogram": lambda points: plain_single_links(points)[1],
}


@pytest.mark.parametrize("percent", [False, True])
@pytest.mark.parametrize("shape", [(25, 6), (7, 18), (12, 12)])
@pytest.mark.parametrize("method", ORDERS)
def test_rows_and_columns_of_profiles(method, shape, percent):
    values = np.random.default_rng(shape).gamma(2, size=shape) * np.linspace(1, 2, shape[1])
    table = pd.DataFrame(values).rename(index="r{}".format, columns="c{}".format)
    cells = dotstack.profiles(table, method, percent=percent).stacks
    points = 100 * values / values.sum(axis=1, keepdims=True) if percent else values
    rows, columns = table.index[ORDERS[method](points)], table.columns[ORDERS[method](points.T)]
    assert cells.sort_values("y")["row"].unique().tolist() == rows.tolist()
    assert cells.sort_values("x")["column"].unique().tolist() == columns.tolist()


@pytest.mark.parametrize("seed", range(4))
def test_scores_and_link_lengths_with_equal_rows_and_tied_distances(seed):
    """Ties leave the orders open, but not these numbers."""
    points = np.random.default_rng(seed).poisson([1, 2, 4, 9], (30, 4)).astype(float)
    points[:4] = points[-4:]
    heights = plain_single_links(points)[0]
    assert_allclose(first_component(points), plain_scores(points), rtol=0, atol=1e-10)
    assert_allclose(single_links(points)[:, 2], heights, rtol=1e-12)
    tree = spanning_tree(np.linalg.norm(points[:, None] - points, axis=2))
    lengths = [far for row, links in enumerate(tree) for far, other in links if row < other]
    assert_allclose(sorted(lengths), heights, rtol=1e-12)
