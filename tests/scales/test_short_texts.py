import numpy as np
import pandas as pd
import pytest

from stacking.scales.categories import factorized

ALIKE = ["aXXXXXXXb", "bXXXXXXXa", "a", "\0a", "", "Łódź", "aXXXXXXXbXXXXXXXc", "bXXXXXXXaXXXXXXXc"]


@pytest.mark.parametrize("levels", [[*ALIKE, None], [""], [f"n{at}" for at in range(900)]])
def test_a_long_column_of_texts_is_numbered_as_pandas_would(levels):
    """Some of the texts have the same key, and the column is a slice of several chunks."""
    rows = np.random.default_rng(0).integers(len(levels), size=600_000)
    part = pd.Series(levels, dtype="string[pyarrow]").take(rows)
    rare = pd.Series([f"r{at}" for at in range(3000)], dtype=part.dtype)
    array = pd.concat([part, rare, part]).array[5:]
    (codes, found), (expected, distinct) = factorized(array), array.factorize()
    assert (codes == expected).all() and list(found) == list(distinct)
