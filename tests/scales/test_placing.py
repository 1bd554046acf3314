import datetime as dt
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from stacking.errors import DataError
from stacking.scales import color_column, place
from stacking.scales.categories import level_labels

NAN = np.nan


def wait(values, dtype=None):
    return pd.Series(values, dtype=dtype, name="wait")


def losses(placed):
    return {reason: rows.tolist() for reason, rows in placed.omitted.items()}


def test_a_clean_column_is_shared_and_protected():
    series = wait([3.0, 1.0, 2.0])
    placed = place(series)
    assert np.shares_memory(placed.values, series.to_numpy())
    assert not placed.values.flags.writeable
    assert (placed.scale.low, placed.scale.high, placed.omitted) == (1, 3, {})
    assert_array_equal(placed.scale.share(placed.values), [1, 0, 0.5])


@pytest.mark.parametrize("dtype", ["float64", "Float64", "float64[pyarrow]", object])
def test_each_lost_row_has_one_reason(dtype):
    series = wait([10, None, np.inf, -np.inf, 0, -1, 1e6, 100], dtype)
    before = series.copy()
    placed = place(series, log=True, limits=(None, 1000))
    assert losses(placed) == {
        'missing "wait"': [1],
        'infinite "wait"': [2, 3],
        'zero or negative "wait" on a log axis': [4, 5],
        '"wait" outside the limits': [6],
    }
    assert_array_equal(placed.values, [1, NAN, NAN, NAN, NAN, NAN, NAN, 2])
    assert (placed.scale.low, placed.scale.high) == (1, 3)
    assert_allclose(placed.scale.to_data([1, 2]), [10, 100])
    pd.testing.assert_series_equal(series, before)


@pytest.mark.parametrize(
    "series",
    [
        *(wait([1, None, 3], d) for d in ("Int8", "UInt64", "int32[pyarrow]", "float16", object)),
        wait([Decimal(1), pd.NA, 3.0]),
        wait([Decimal(1), None, Decimal(3)], pd.ArrowDtype(pa.decimal128(5, 2))),
        wait([1, NAN, 3], "Sparse[float]"),
    ],
)
def test_numbers_in_any_container(series):
    assert_array_equal(place(series).values, [1, NAN, 3])


@pytest.mark.parametrize("dtype", ["float64", "Int64", object, "M8[ns]", "m8[s]", "category"])
@pytest.mark.parametrize("rows", [0, 2])
def test_no_data_gives_a_unit_axis(dtype, rows):
    series = wait([None] * rows, dtype)
    placed = place(series)
    assert (placed.scale.low, placed.scale.high) == (0, 1)
    assert sum(map(len, placed.omitted.values())) == rows
    assert color_column(series).missing == bool(rows)


@pytest.mark.parametrize(
    "value", [0, 7, 1e-9, -1e300, 2**62, "a", True, pd.Timestamp("2020"), pd.Timedelta("1h")]
)
def test_a_constant_sits_in_the_middle(value):
    placed = place(wait([value] * 2))
    assert_allclose(placed.scale.share(placed.values), 0.5, atol=1e-6)
    assert placed.scale.ticks(0, 1, 5)


@pytest.mark.parametrize(
    "series",
    [
        wait(2**62 + np.array([0, 1, 4])),
        wait([2**64 - 5, 2**64 - 4, 2**64 - 1], "uint64"),
        wait([2**62, 2**62 + 1, 2**62 + 4], "Int64"),
        wait(np.datetime64("2020-01-01", "ns") + np.array([0, 1, 4])),
    ],
)
def test_close_neighbours_far_from_zero_stay_apart(series):
    placed = place(series)
    assert_array_equal(placed.scale.share(placed.values), [0, 0.25, 1])
    assert len({label for _, label in placed.scale.ticks(0, 1, 5)}) == 5
    assert placed.scale.from_data(series[1]) == placed.values[1]
    assert losses(place(series, limits=(series[1], None))) == {'"wait" outside the limits': [0]}


DATES = wait(pd.to_datetime(["2020-01-01", None, "2021-07-01"]))


@pytest.mark.parametrize(
    "series",
    [
        DATES,
        DATES.dt.as_unit("s"),
        DATES.dt.tz_localize("Asia/Kolkata"),
        DATES.dt.to_period("Q"),
        DATES - DATES[0],
        wait(["b", NAN, "a"]),
        wait([True, None, False], "boolean"),
        wait([True, True, False]),
        wait(["b", None, "a"], pd.CategoricalDtype(["b", "c", "a"], ordered=True)),
    ],
)
def test_results_come_back_in_their_own_type(series):
    placed = place(series)
    pd.testing.assert_series_equal(placed.scale.to_data(placed.values), series)
    assert placed.scale.from_data(series[2]) == placed.values[2]


@pytest.mark.parametrize("dtype", [object, "date32[pyarrow]"])
def test_calendar_dates(dtype):
    placed = place(wait([dt.date(2020, 1, 1), None, dt.date(2020, 1, 11)], dtype))
    assert placed.scale.width("5D") == 0.5
    assert placed.scale.describe(0.32) == "3.2 days"


def test_date_limits_are_on_the_clock_of_the_column():
    hours = wait(pd.date_range("2020-01-01 22:00", periods=4, freq="h", tz="Asia/Tokyo"))
    placed = place(hours, limits=("2020-01-02", None))
    assert losses(placed) == {'"wait" outside the limits': [0, 1]}


@pytest.mark.parametrize(
    ("series", "levels", "ordered"),
    [
        (wait(["a10", "B1", "a2"]), ("a2", "a10", "B1"), False),
        (wait(["a10", "B1", "a2"], "string[pyarrow]"), ("a2", "a10", "B1"), False),
        (wait([10, "few", 9]), ("9", "10", "few"), False),
        (wait(["a"], pd.CategoricalDtype(["b", "a"])), ("b", "a"), False),
        (wait([True, None, False]), ("False", "True"), True),
        (wait([2007.0, -3.0, np.inf]), ("−3", "2007"), True),
        (wait([1.00000001, 1.00000002]), ("1.00000001", "1.00000002"), True),
    ],
)
def test_the_order_of_levels(series, levels, ordered):
    scale = place(series, categorical=True).scale
    assert (scale.levels, scale.ordered) == (levels, ordered)
    assert (scale.low, scale.high) == (-0.5, len(levels) - 0.5)


def test_limits_choose_and_order_levels():
    placed = place(wait(["a", "b", None, "c"]), limits=["c", "a"])
    assert_array_equal(placed.values, [1, NAN, NAN, 0])
    assert losses(placed) == {'missing "wait"': [2], '"wait" outside the limits': [1]}


@pytest.mark.parametrize(
    ("series", "options", "said"),
    [
        (wait([1.0]), {"limits": (2, 1)}, "reversed"),
        (wait([1.0]), {"limits": 2}, "a pair"),
        (wait([1.0]), {"limits": ("a", 2)}, "not one"),
        (wait([1.0]), {"limits": (0, 2), "log": True}, "log axis"),
        (DATES, {"limits": ("2021", "2020")}, "reversed"),
        (DATES, {"limits": ("soon", None)}, "not one"),
        (DATES, {"log": True}, "needs numbers"),
        (wait(["apple"]), {"limits": ["aple"]}, 'Did you mean "apple"'),
        (wait([*range(6000), "unknown"]), {}, '"wait" has 6,001 levels.*"unknown"'),
        (wait([[1], [2]]), {}, "nested"),
    ],
)
def test_bad_input_is_explained(series, options, said):
    with pytest.raises(DataError, match=said):
        place(series, **options)


def test_a_numeric_plot_does_not_import_matplotlib():
    script = (
        "import sys, pandas; from stacking.scales import *; x = pandas.Series([0.5, 2]);"
        "place(x).scale.ticks(0, 1, 5); ramp('viridis', 9); rgb('#123');"
        "assert 'matplotlib' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_date_limit_that_reads_two_ways_is_refused():
    days = wait(pd.date_range("2023-03-12", periods=3))
    for text in ("01.03.2023", "1/3/23"):
        with pytest.raises(DataError, match="YYYY-MM-DD"):
            place(days, limits=(text, None))
    assert losses(place(days, limits=("13.03.2023", None))) == {'"wait" outside the limits': [0]}


def test_a_repeated_date_keeps_its_short_label():
    days = pd.Series(pd.to_datetime(["2023-01-11", "2023-01-11", "2023-02-01"]))
    assert level_labels(days) == ("2023-01-11", "2023-01-11", "2023-02-01")
