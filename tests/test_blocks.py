"""Work that is done a block at a time equals that done on the whole column."""

import numpy as np
import pandas as pd
import pytest

from stacking.blocks import for_each_row, rows_of_each, rows_where, with_values
from stacking.scales import categories
from stacking.scales.strays import tails_of
from stacking.stats.ordering import medians_by

RANDOM = np.random.default_rng(0)


@pytest.mark.parametrize("rows", [0, 1, 65_536, 500_001])
def test_rows_are_found_and_replaced(rows):
    x, y = RANDOM.random((2, rows))
    found = rows_where(np.less, x, y)
    assert np.array_equal(found, np.flatnonzero(x < y))
    assert np.array_equal(with_values(x, found, y[found]), np.maximum(x, y))
    assert np.array_equal(for_each_row(np.add, np.float32, x, y), (x + y).astype(np.float32))


@pytest.mark.parametrize("count", [0, 3, 40])
def test_the_rows_and_median_of_each_code(count):
    codes, values = RANDOM.integers(-1, max(count - 1, 0), 210_000), RANDOM.random(210_000)
    values[::7] = np.nan
    expected = [np.flatnonzero(codes == code).tolist() for code in range(count)]
    assert [rows.tolist() for rows in rows_of_each(codes, count)] == expected
    medians = pd.Series(values).groupby(codes).median().reindex(range(count))
    np.testing.assert_array_equal(medians_by(codes, count, values, None), medians)


@pytest.mark.parametrize("dtype", ["string[pyarrow]", object, "Int64"])
def test_a_long_column_has_the_levels_and_codes_of_pandas(monkeypatch, dtype):
    monkeypatch.setattr(categories, "_MANY_ROWS", 2000)
    values = np.where(np.arange(9000) < 7000, RANDOM.integers(9, size=9000), 9).astype(object)
    values[RANDOM.integers(9000, size=300)] = None
    series = pd.Series(values).astype(dtype)
    (codes, levels), expected = categories.encode(series), pd.factorize(series)
    assert np.array_equal(codes, expected[0])
    assert levels.tolist() == expected[1].tolist()


def test_the_tails_of_rounded_values_count_every_row():
    values = RANDOM.normal(size=450_000).round(1)
    tails = tails_of(values, None, np.arange(len(values)))
    expected = pd.Series(values + 0.0).value_counts().sort_index()
    assert tails.values.tolist() == expected.index.tolist()
    assert tails.amounts.T.tolist() == [expected.tolist()] * 2
