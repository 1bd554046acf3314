"""Wilkinson's dot plot against taking one stack at a time from the left."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dotstack


def plain_stacks(values, width, weights):
    """Centres, counts, and each row's stack: -1 if it has no value or no weight."""
    left = [row for row, value in enumerate(values) if not np.isnan(value) and weights[row] > 0]
    centres, counts, labels = [], [], [-1] * len(values)
    while left:
        first = min(values[row] for row in left)
        members = [row for row in left if values[row] < first + width]
        for row in members:
            labels[row] = len(centres)
        centres.append((first + max(values[row] for row in members)) / 2)
        counts.append(sum(weights[row] for row in members))
        left = [row for row in left if labels[row] < 0]
    return centres, counts, labels


def test_the_oracle_matches_ggplot2(shared):
    for case in json.loads((shared / "reference/dotdensity.json").read_text())["cases"]:
        values = case.get("values")
        if values is None:
            table = pd.read_csv(shared / "data" / case["file"], dtype=str)
            values = [float(cell) for cell in table[case["column"]]]
        centres, counts, _ = plain_stacks(values, case["binwidth"], [1] * len(values))
        assert counts == case["counts"]
        assert_allclose(centres, case["centres"], rtol=1e-8, atol=1e-8)


@pytest.mark.parametrize("weighting", ["none", "whole", "fractional"])
@pytest.mark.parametrize("width", [0.1, 0.2, 0.7, 3])
# Rounded values tie, and many lie one width apart, or a rounding error short of it.
@pytest.mark.parametrize("digits", [0, 1, 12])
def test_stacks_and_their_members(digits, width, weighting):
    random = np.random.default_rng(digits)
    values = random.normal(0, 3, 300).round(digits)
    values[::37] = np.nan
    repeats = random.integers(0, 5, 300)
    weights = {"none": None, "whole": repeats, "fractional": repeats * 0.3}[weighting]
    centres, counts, labels = plain_stacks(values, width, [1] * 300 if weights is None else weights)
    stacks = dotstack.stack(values, width, weights, "wilkinson")
    assert stacks.labels.tolist() == labels
    assert_allclose(stacks.counts, counts, rtol=1e-12)
    assert_allclose(stacks.centers[:, 0], centres, rtol=0, atol=1e-12)
