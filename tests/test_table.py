from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from stacking.data.table import as_frame, column, format_value, weights
from stacking.errors import DataError

COLUMNS = {"a": [1, 2], "b": [0.5, 1.5]}


@pytest.mark.parametrize(
    "data",
    [
        COLUMNS,
        pl.DataFrame(COLUMNS),
        pl.LazyFrame(COLUMNS),
        pa.table(COLUMNS),
        pa.record_batch(COLUMNS),
        [{"a": 1, "b": 0.5}, {"a": 2, "b": 1.5}],
        np.array([(1, 0.5), (2, 1.5)], dtype=[("a", "i8"), ("b", "f8")]),
    ],
)
def test_every_kind_of_table_gives_the_same_frame(data):
    assert as_frame(data).to_dict("list") == COLUMNS


def test_frames_and_arrays_are_not_copied():
    frame, array = pd.DataFrame(COLUMNS), np.arange(6.0).reshape(3, 2)
    assert as_frame(frame) is frame
    assert np.shares_memory(column(as_frame(array), "1", "x").to_numpy(), array)
    assert as_frame(array[:, 0]).shape == as_frame(pl.Series("a", [1, 2, 3])).shape == (3, 1)


@pytest.mark.parametrize("data", [None, 3, "text", np.zeros((2, 2, 2)), {"a": [1], "b": [1, 2]}])
def test_other_things_are_not_tables(data):
    with pytest.raises(DataError):
        as_frame(data)


def test_an_unknown_column_is_answered_with_near_names_or_the_list():
    frame = pd.DataFrame(columns=["Year", "cases"])
    with pytest.raises(DataError, match=r'color: .*"yaer".*Did you mean "Year"'):
        column(frame, "yaer", "color")
    with pytest.raises(DataError, match='The columns are "Year", "cases"'):
        column(frame, "zzz", "x")
    with pytest.raises(DataError, match="name of a column"):
        column(frame, ["Year"], "x")


def test_duplicate_names_are_refused():
    with pytest.raises(DataError, match='2 columns are named "a"'):
        column(pd.DataFrame([[1, 2]], columns=["a", "a"]), "a", "x")


def test_index_levels_are_columns():
    frame = pd.DataFrame({"a": [1, 2], "b": [3, 4], "c": 0}).set_index(["a", "b"])
    found = column(frame, "b", "x")
    assert (found.name, found.tolist()) == ("b", [3, 4])
    assert found.index.equals(frame.index)


@pytest.mark.parametrize("dtype", [object, "Float64", "float64[pyarrow]", "float32"])
def test_weights_are_floats_with_gaps(dtype):
    frame = pd.DataFrame({"w": pd.Series([3, 0, None, 2.5], dtype=dtype)})
    np.testing.assert_array_equal(weights(frame, "w"), [3, 0, np.nan, 2.5])


@pytest.mark.parametrize(
    ("bad", "said"), [(-2, "−2 in row c"), (np.inf, "inf in row c"), ("few", '"few"')]
)
def test_a_bad_weight_is_named(bad, said):
    with pytest.raises(DataError, match=said):
        weights(pd.DataFrame({"w": [1, None, bad]}, index=list("abc")), "w")


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (None, "missing"),
        (pd.NA, "missing"),
        (pd.NaT, "missing"),
        (np.float32("nan"), "missing"),
        (np.True_, "True"),
        (2005, "2005"),
        (2005.0, "2005"),
        (1234567, "1,234,567"),
        (0.1 + 0.2, "0.3"),
        (-1.5e-9, "−1.5e−9"),
        (Decimal("12345.678"), "12,345.68"),
        (pd.Timestamp("2020-03-01"), "2020-03-01"),
        (pd.Timestamp("2020-03-01 10:30", tz="UTC"), "2020-03-01 10:30 UTC"),
        (pd.Timedelta(days=3), "3 days"),
        (pd.Timedelta(0), "00:00:00"),
        ("two\nlines", "two lines"),
        ("x" * 100, "x" * 59 + "…"),
    ],
)
def test_values_are_short(value, text):
    assert format_value(value) == text
