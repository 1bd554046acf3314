"""Partial residuals: a response less what some other variables account for."""

from collections.abc import Sequence

import numpy as np


def partial_residuals(
    response: np.ndarray,
    factors: Sequence[np.ndarray] = (),
    covariates: Sequence[np.ndarray] = (),
    weights: np.ndarray | None = None,
) -> np.ndarray:
    """Residuals from a mean for each combination of factors, and one slope for each covariate.

    Factors are codes. A row with NaN anywhere has no part in the fit, and gets NaN.
    """
    counts = np.ones(len(response)) if weights is None else weights
    known = np.isfinite([response, *factors, *covariates]).all(axis=0) & (counts > 0)
    counts, cell = counts[known], np.zeros(known.sum(), np.int64)
    for factor in factors:
        codes = factor[known].astype(np.int64)
        cell = np.unique(cell * (codes.max(initial=0) + 1) + codes, return_inverse=True)[1]

    def centred(values: np.ndarray) -> np.ndarray:
        own = values[known]
        return own - (np.bincount(cell, own * counts) / np.bincount(cell, counts))[cell]

    left = centred(response)
    if covariates and known.any():
        terms, roots = np.column_stack([centred(each) for each in covariates]), np.sqrt(counts)
        terms /= [np.ptp(each[known]) or 1.0 for each in covariates]
        left -= terms @ np.linalg.lstsq(terms * roots[:, None], left * roots)[0]
    residuals = np.full(len(response), np.nan)
    residuals[known] = left
    return residuals
