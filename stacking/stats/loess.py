"""Local regression with tricube weights (Cleveland and Devlin, 1988), fitted directly."""

from itertools import combinations_with_replacement

import numpy as np

from stacking.progress import tracked

_EXACT_ROWS = 5000
_CELLS = {1: 2000, 2: 70}
_BLOCK = 500_000


def loess(
    x: np.ndarray,
    y: np.ndarray,
    at: np.ndarray,
    span: float = 0.75,
    degree: int = 1,
    weights: np.ndarray | None = None,
) -> np.ndarray:
    """The fit of `y` on one or two predictors (N or N x 2), at some places.

    Distances are taken in the units given. Weights are repeat counts. Many rows are first
    averaged in small cells.
    """
    x, at = (np.asarray(a, float) for a in (x, at))
    x, at = (a[:, None] if a.ndim == 1 else a for a in (x, at))
    y = np.asarray(y, float)
    if not (len(y) and len(at)):
        return np.full(len(at), np.nan)
    counts = np.ones(len(y)) if weights is None else np.asarray(weights, float)
    near = counts.sum() * min(span, 1.0)
    if (counts == np.rint(counts)).all():
        near = np.floor(near + 1e-5)
    if len(y) > _EXACT_ROWS:
        x, y, counts = _in_cells(x, y, counts)
    widen = max(span, 1.0) ** (1 / x.shape[1])
    blocks = np.array_split(at, min(len(at) * len(y) // _BLOCK + 1, len(at)))
    steps = tracked(blocks, "Smoothing", len(blocks))
    return np.concatenate([_fit(x, y, counts, block, near, widen, degree) for block in steps])


def _fit(
    x: np.ndarray,
    y: np.ndarray,
    counts: np.ndarray,
    at: np.ndarray,
    near: float,
    widen: float,
    degree: int,
) -> np.ndarray:
    """The value at each of `at` of a local polynomial, fitted with tricube weights.

    A neighbourhood reaches as far as the nearest `near` rows, times `widen`. Each point of `x`
    stands for `counts` rows.
    """
    offsets = x - at[:, None]
    distances = np.linalg.norm(offsets, axis=2)
    order, places = np.argsort(distances, axis=1), np.arange(len(at))
    last = (counts[order].cumsum(axis=1) < near * (1 - 1e-12)).sum(axis=1).clip(max=len(y) - 1)
    radius = np.maximum(distances[places, order[places, last]] * widen, 1e-100)[:, None]
    weights = (1 - np.minimum(distances / radius, 1) ** 3) ** 3 * counts
    # Where the nearest rows all lie on the rim, they count alike rather than not at all.
    weights = np.where(weights.any(axis=1, keepdims=True), weights, (distances <= radius) * counts)
    weights /= weights.sum(axis=1, keepdims=True)

    steps = list(np.moveaxis((offsets / radius[..., None]).clip(-1, 1), 2, 0))
    squares = [a * b for a, b in combinations_with_replacement(steps, 2)] if degree == 2 else []
    terms = np.stack(steps + squares, axis=2)
    # Centred terms leave a slope that the rows cannot tell at zero, and the level unharmed.
    middle, level = weights[:, None] @ terms, weights @ y
    roots = np.sqrt(weights)[..., None]
    left, sizes, right = np.linalg.svd((terms - middle) * roots, full_matrices=False)
    along = (roots[..., 0] * (y - level[:, None]))[:, None] @ left
    slopes = (along / np.where(sizes > 1e-7, sizes, np.inf)[:, None]) @ right
    return level - (slopes * middle).sum(axis=(1, 2))


def _in_cells(x: np.ndarray, y: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, ...]:
    side, cell = _CELLS[x.shape[1]], np.zeros(len(y), np.int64)
    for column in x.T:
        # Half the cuts follow the rows, so that an outlier cannot crowd the rest into one cell.
        even = np.linspace(column.min(), column.max(), side // 2)
        dense = np.quantile(column[:: len(y) // _EXACT_ROWS], np.linspace(0, 1, side // 2))
        cell = cell * (side + 1) + np.searchsorted(np.union1d(even, dense), column)
    totals = np.bincount(cell, counts)
    used = totals > 0
    *places, means = (np.bincount(cell, counts * v)[used] / totals[used] for v in (*x.T, y))
    return np.column_stack(places), means, totals[used]
