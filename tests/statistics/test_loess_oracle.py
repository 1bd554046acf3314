"""Loess against one weighted least-squares fit at each place."""

import json
import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from stacking.stats.loess import loess


def plain_loess(x, y, places, span, degree):
    """Tricube weights reach to the floor(n * span)-th nearest row. The span is at most 1."""
    nearest, fitted = math.floor(len(y) * Fraction(str(span))), []
    for place in places:
        offsets = np.reshape(x - place, (len(y), -1))
        distances = [math.hypot(*offset) for offset in offsets]
        reach = sorted(distances)[nearest - 1]
        weights = [(1 - (far / reach) ** 3) ** 3 if far < reach else 0 for far in distances]
        powers = np.ndindex((degree + 1,) * offsets.shape[1])
        terms = np.column_stack([(offsets**p).prod(axis=1) for p in powers if sum(p) <= degree])
        roots = np.sqrt(weights)
        # The polynomial is centred on the place, so its constant is the fit.
        fitted.append(np.linalg.lstsq(terms * roots[:, None], y * roots)[0][0])
    return fitted


def test_the_oracle_matches_r(shared):
    for case in json.loads((shared / "reference/loess.json").read_text())["cases"]:
        table = pd.read_csv(shared / "data" / case["file"])
        x, y = table[case["x"]].to_numpy(float), table[case["y"]].to_numpy(float)
        places = [*x, *(case.get("grid") or [])]
        expected = case["fitted"] + (case.get("grid_fitted") or [])
        fitted = plain_loess(x, y, places, case["span"], case["degree"])
        assert_allclose(fitted, expected, rtol=1e-8, atol=1e-8)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("predictors", [1, 2])
@pytest.mark.parametrize("degree", [1, 2])
# In floating point, 100 * 0.58 falls just short of 58.
@pytest.mark.parametrize("span", [0.337, 0.58, 0.75, 1])
def test_fits_at_tied_rows_between_them_and_beyond(span, degree, predictors, weighted):
    random = np.random.default_rng(0)
    x = random.integers(0, 60, (100, predictors)) / [10, 4][:predictors]
    x[:15] = x[15:30]
    y = np.sin(x).sum(axis=1) + random.normal(0, 0.3, 100)
    places = np.vstack([x[:30], random.uniform(-1, 7, (20, predictors))])
    repeats = random.integers(0, 5, 100) if weighted else np.ones(100, int)
    expected = plain_loess(x.repeat(repeats, axis=0), y.repeat(repeats), places, span, degree)
    fitted = loess(x, y, places, span, degree, repeats if weighted else None)
    assert_allclose(fitted, expected, rtol=1e-8, atol=1e-8)
