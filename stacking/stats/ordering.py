"""Orders for the rows of a two-way table, which bring like rows together (Carr and Olsen)."""

from typing import get_args

import numpy as np
import pandas as pd

from stacking.blocks import rows_of_each
from stacking.choices import SortMethod
from stacking.errors import DataError
from stacking.stats.spanning import spanning_tree, traversal

METHODS = get_args(SortMethod)

_MOST_LINKED = 100_000
"""The distances between so many rows fill 40 GB."""
_LARGE_GROUP = 5000
"""With groups of more rows, NumPy on each is quicker than pandas on all."""
_LONG = 1.5
"""A link is long at this many times the median link."""
_ROWS_PER_CLUSTER = 4


def order_of(table: np.ndarray, method: str, groups: np.ndarray | None = None) -> np.ndarray:
    """The rows' positions in sorted order: group by group, if each has a group's number.

    NaN is a missing cell. Rows with nothing else come last.
    """
    if groups is not None and len(groups):
        members = [np.flatnonzero(groups == group) for group in np.unique(groups)]
        return np.concatenate([rows[order_of(table[rows], method)] for rows in members])
    if method == "none":
        return np.arange(len(table))
    blank = np.isnan(table).all(axis=1)
    rows = np.flatnonzero(~blank)
    if method in ("mst", "dendrogram") and len(rows) > _MOST_LINKED:
        raise DataError(
            f'sort: "{method}" compares every pair of {len(rows):,} levels, and can take at most '
            f'{_MOST_LINKED:,}. Give sort="median" or sort="pca".'
        )
    if len(rows) > 1:
        rows = rows[_ORDERS[method](table[rows])]
    return np.concatenate([rows, np.flatnonzero(blank)])


def first_component(table: np.ndarray) -> np.ndarray:
    """Scores of the centred, unscaled table, signed so that the largest loading is positive."""
    points, unit = _points(table)
    centred = points - points.mean(axis=0)
    loadings = np.linalg.svd(centred, full_matrices=False)[2][0]
    # Row by row, since a matrix product can give equal rows different roundings.
    return (centred * loadings).sum(axis=1) * np.sign(loadings[np.abs(loadings).argmax()]) * unit


def single_links(table: np.ndarray) -> np.ndarray:
    """SciPy's linkage matrix. Its heights are the lengths of the minimal spanning tree's links."""
    from scipy.cluster.hierarchy import linkage
    from scipy.spatial.distance import pdist

    points, unit = _points(table)
    return linkage(pdist(points), "single") * (1, 1, unit, 1)


def clusters_of(table: np.ndarray) -> np.ndarray:
    """A number for each row, shared by those still joined once the tree's long links are cut.

    Only the longest are cut, if more would leave under four rows to a cluster.
    """
    from scipy.cluster.hierarchy import fcluster

    if len(table) < 3 or np.isnan(table).all():
        return np.zeros(len(table), int)
    links = single_links(table)
    lengths, cuts = links[:, 2], max(len(table) // _ROWS_PER_CLUSTER - 1, 1)
    return fcluster(links, max(_LONG * np.median(lengths), lengths[-cuts - 1]), "distance")


def medians_by(
    codes: np.ndarray, count: int, values: np.ndarray, weights: np.ndarray | None
) -> np.ndarray:
    """The median of each of `count` groups, or NaN. Weights are repeat counts; code -1 is none."""
    if weights is None and len(values) > _LARGE_GROUP * count:
        groups = (values[rows] for rows in rows_of_each(codes, count))
        known = (group[~np.isnan(group)] for group in groups)
        return np.array(
            [np.median(each, overwrite_input=True) if len(each) else np.nan for each in known],
            float,
        )
    kept = (codes >= 0) & ~np.isnan(values) & (True if weights is None else weights > 0)
    codes, values = codes[kept], values[kept]
    if weights is None:
        return pd.Series(values).groupby(codes).median().reindex(range(count)).to_numpy(float)
    order = np.lexsort((values, codes))
    codes, values, weights = codes[order], values[order], weights[kept][order]
    upto = pd.Series(weights).groupby(codes).cumsum().to_numpy()
    half = np.bincount(codes, weights, count)[codes] / 2
    middle = (upto >= half * (1 - 1e-12)) & (upto - weights <= half * (1 + 1e-12))
    return medians_by(codes[middle], count, values[middle], None)


def _points(table: np.ndarray) -> tuple[np.ndarray, float]:
    """Rows as points, in a unit whose squares cannot overflow. A gap takes its column's mean."""
    table = table[:, ~np.isnan(table).all(axis=0)]
    unit = 2.0 ** (int(np.frexp(np.nanmax(np.abs(table)))[1]) - 1)
    points = table / unit
    return np.where(np.isnan(points), np.nanmean(points, axis=0), points), unit


def _by_median(table: np.ndarray) -> np.ndarray:
    return np.argsort(np.nanmedian(table, axis=1), kind="stable")


def _by_component(table: np.ndarray) -> np.ndarray:
    return np.argsort(first_component(table), kind="stable")


def _by_dendrogram(table: np.ndarray) -> np.ndarray:
    from scipy.cluster.hierarchy import leaves_list

    return leaves_list(single_links(table))


def _by_tree(table: np.ndarray) -> np.ndarray:
    from scipy.spatial.distance import pdist, squareform

    points = _points(table)[0]
    return np.array(traversal(spanning_tree(squareform(pdist(points))), points.sum(axis=1)))


_ORDERS = {
    "median": _by_median,
    "pca": _by_component,
    "dendrogram": _by_dendrogram,
    "mst": _by_tree,
}
