import numpy as np
import pandas as pd
import pytest

import dotstack


def geo(lon, lat, **how):
    return dotstack.geo(pd.DataFrame({"Longitude": lon, "Latitude": lat}), pixels=(480, 360), **how)


@pytest.mark.parametrize("lon", [[175, 179.99, -179.99, -175], [175, 179.99, 180.01, 185]])
def test_points_round_the_seam_are_one_region(lon):
    plot = geo(lon, [-15, -17, -17, -19], size=0.03)
    assert plot.rows(0).index.tolist() == [1, 2]
    assert abs(plot.stacks["lon"][0]) == pytest.approx(180, abs=0.02)
    west, middle, _, east = (plot.locate(row)[0] for row in range(4))
    assert west + 50 < middle < east - 50


def test_the_poles_give_a_finite_map(gl):
    plot = geo([0, 30, 100], [90, -90, 0], size=0.05)
    assert sorted(plot.stacks["lat"]) == pytest.approx([-90, 0, 90], abs=0.01)
    assert [plot.pick(*plot.locate(row)).row for row in range(3)] == [0, 1, 2]


def test_swapped_columns_are_suggested():
    with pytest.raises(dotstack.DataError, match="swapped"):
        geo([35.7], [139.7])


def test_metres_are_recognised():
    with pytest.raises(dotstack.DataError, match=r"metres.*crs"):
        geo([500_000], [6_000_000])


def test_a_cluster_has_the_same_counts_at_any_latitude():
    east, north = np.random.default_rng(2).normal(0, 0.3, (2, 120))

    def counts(latitude):
        plot = geo(east / np.cos(np.radians(latitude + north)), latitude + north, size=0.15)
        return plot.stacks["count"].tolist()[:5]

    assert counts(70) == pytest.approx(counts(0), abs=1)


def test_rows_outside_the_limits_are_reported():
    with pytest.warns(UserWarning, match="outside the limits"):
        plot = geo([0, 5, 60], [40, 45, 50], limits={"lon": (-10, 10)})
    assert plot.omitted == 1 and plot.locate(2) is None
