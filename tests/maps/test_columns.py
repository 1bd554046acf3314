import pytest

from stacking.errors import DataError
from stacking.maps import find_coordinates


@pytest.mark.parametrize(
    "pair",
    [
        ("lon", "lat"),
        ("long", "lat"),
        (" LNG ", "Latitude"),
        ("decimalLongitude", "decimalLatitude"),
        ("decimallongitude", "decimallatitude"),
        ("pickup_longitude", "pickup_latitude"),
        ("Longitude (deg)", "Latitude (deg)"),
        ("INTPTLONG", "INTPTLAT"),
        ("X", "Y"),
    ],
)
def test_common_names_are_found_among_lookalikes(pair):
    assert find_coordinates([0, "population", "long_name", "flat", *pair[::-1], "colon"]) == pair


def test_plain_names_beat_qualified_ones_and_x_y_come_last():
    assert find_coordinates(["x", "y", "lon_error", "lat_error", "lon", "lat"]) == ("lon", "lat")
    assert find_coordinates(["x", "y", "start_lng", "start_lat"]) == ("start_lng", "start_lat")


def test_two_pairs_are_ambiguous_until_one_column_is_given():
    names = ["pickup_lon", "pickup_lat", "dropoff_lon", "dropoff_lat"]
    with pytest.raises(DataError, match=r"pickup_lon.*dropoff_lat.*`lon` and `lat`"):
        find_coordinates(names)
    assert find_coordinates(names, lat="dropoff_lat") == ("dropoff_lon", "dropoff_lat")


def test_given_names_are_kept():
    assert find_coordinates([0, "lat"], lon=0) == (0, "lat")
    assert find_coordinates(["a", "b", "lon", "lat"], "a", "b") == ("a", "b")


def test_absent_coordinates_list_the_columns():
    with pytest.raises(DataError, match=r"no longitude.*'gallon', 'flat'.*`lon` and `lat`"):
        find_coordinates(["gallon", "flat"])
