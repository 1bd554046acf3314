from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from stacking.errors import DataError
from stacking.scales import number_scale, place


def fitted(values, **options):
    return place(pd.Series(values, name="x"), **options).scale


def dates(*texts, zone=None):
    return fitted([pd.Timestamp(text, tz=zone) for text in texts])


def labels(scale, most=5):
    return "|".join(label for _, label in scale.ticks(0, 1, most))


@pytest.mark.parametrize(
    ("ends", "expected"),
    [
        ((0.1, 0.4), "0.1|0.2|0.3|0.4"),
        ((-1.1, 1.1), "−1.0|−0.5|0.0|0.5|1.0"),
        ((0, 2), "0|1|2"),
        ((0, 3000), "0|1,000|2,000|3,000"),
        ((2005, 2007), "2005|2006|2007"),
        ((0, 15_000_000), "0|5M|10M|15M"),
        ((0, 3e-9), "0|1e−9|2e−9|3e−9"),
        ((0, 1.5e30), "0|5e29|1e30|1.5e30"),
        (
            (1e12 + 0.06, 1e12 + 0.14),
            "|".join(f"1,000,000,000,000.{n:02}" for n in range(6, 15, 2)),
        ),
    ],
)
def test_number_labels(ends, expected):
    assert labels(fitted(ends)) == expected


@pytest.mark.parametrize(
    ("ends", "expected"),
    [
        ((1, 20), "1|2|5|10|20"),
        ((0.1, 1000), "0.1|1|10|100|1,000"),
        ((1, 1e8), "1|100|10,000|1M|100M"),
        ((60, 90), "60|70|80|90"),
    ],
)
def test_log_labels(ends, expected):
    assert labels(number_scale("x", *ends, log=True)) == expected


@pytest.mark.parametrize(
    ("ends", "expected"),
    [
        (("1965-01-02", "2016-12-30"), "1970|1980|1990|2000|2010"),
        (("2019-09-20 13:00", "2020-07-01"), "Nov 2019|Jan 2020|Mar 2020|May 2020|Jul 2020"),
        (("2019-12-30 07:00", "2020-01-02"), "31 Dec 2019|1 Jan 2020|2 Jan"),
        (("2020-03-08", "2020-03-09"), "8 Mar 2020 00:00|06:00|12:00|18:00|9 Mar 00:00"),
        (
            ("2020-01-01 10:00:00.1", "2020-01-01 10:00:00.2"),
            "1 Jan 2020 10:00:00.10|10:00:00.15|10:00:00.20",
        ),
    ],
)
@pytest.mark.parametrize("zone", [None, "America/New_York", "Asia/Kathmandu"])
def test_date_labels_follow_the_wall_clock(ends, expected, zone):
    assert labels(dates(*ends, zone=zone)) == expected


def test_a_date_tick_stands_where_its_label_says():
    scale = dates("2020-03-08", "2020-03-09", zone="America/New_York")
    # The clocks went forward, so noon is 11 hours into a day of 23.
    assert scale.ticks(0, 1, 5)[2] == (pytest.approx(11 / 23), "12:00")


def test_duration_labels():
    assert labels(fitted(pd.to_timedelta(["-30min", "90min"]))) == "−30 min|0|30 min|1 h|1 h 30 min"
    assert labels(fitted(pd.to_timedelta(["0D", "30D"]))) == "0|10 d|20 d|30 d"


def test_levels_are_thinned_evenly():
    scale = fitted([f"n{number}" for number in range(500)])
    assert labels(scale) == "n0|n100|n200|n300|n400"
    assert scale.ticks(-1, 0.004, 5) == [(0.001, "n0"), (0.003, "n1")]


@pytest.mark.parametrize(
    "scale",
    [
        fitted([0.3, 7.7]),
        fitted([1, 9]),
        fitted([1e12, 1e12 + 0.1]),
        fitted([1e-200, 1e200], log=True),
        fitted([2, 300], log=True),
        fitted(list("abcdefghijk")),
        fitted(pd.to_timedelta(["1s", "400D"])),
        dates("1700-01-01", "2200-01-01"),
        dates("2019-03-03", "2021-02-02", zone="Europe/Berlin"),
    ],
)
def test_any_view_has_few_distinct_ticks_inside_it(scale):
    random = np.random.default_rng(0)
    for _ in range(150):
        start, most = random.uniform(-1, 1), int(random.integers(0, 12))
        stop = start + 10 ** random.uniform(-6, 2)
        ticks = scale.ticks(start, stop, most)
        shares = [share for share, _ in ticks]
        assert len(ticks) <= most
        assert all(left[1] != right[1] for left, right in pairwise(ticks))
        assert shares == sorted(shares)
        assert all(start - 2e-3 <= share <= stop + 2e-3 for share in shares)


def test_lengths_in_data_units():
    linear, log = number_scale("x", 0, 10), number_scale("x", 1, 100, log=True)
    assert (linear.describe(0.00531), linear.width(2)) == ("0.053", 0.2)
    assert (log.describe(0.04), log.describe(0.001), log.width(10)) == ("×1.2", "×1.0046", 0.5)
    assert fitted(["a"]).describe(0.1) == ""


@pytest.mark.parametrize("binwidth", [0, -1, np.nan, "wide", None, "-1D"])
def test_a_bad_binwidth_is_refused(binwidth):
    for scale in (fitted([1, 2]), dates("2020", "2021"), fitted(["a"])):
        with pytest.raises(DataError, match="binwidth"):
            scale.width(binwidth)
