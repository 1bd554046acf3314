from itertools import pairwise

import numpy as np
import pyproj
import pytest
from PIL import Image

import dotstack
from renderer.layout.sketch import Rule, Text
from stacking.maps import find_coordinates

EARTH = pyproj.Geod(ellps="WGS84")
AMERICA = {
    "lon": [-122.3, -80.2, -149.9, 173.2, -157.9, -66.1],
    "lat": [47.6, 25.8, 61.2, 52.9, 21.3, 18.4],
}


@pytest.mark.parametrize(
    "pair",
    [
        ("Längengrad", "Breitengrad"),
        ("LONGITUD", "LATITUD"),
        ("Долгота", "Широта"),
        ("경도", "위도"),
    ],
)
def test_coordinates_are_found_in_other_languages(pair):
    assert find_coordinates(["name", *pair[::-1]]) == pair


def test_projected_input_gives_true_degrees():
    # A zone's central meridian meets the equator at its false easting.
    with pytest.warns(UserWarning, match="nowhere in the crs"):
        plot = dotstack.geo({"Easting": [500_000, 1e12], "Northing": [0, 0]}, crs=32633)
    assert plot.stacks.iloc[0].tolist() == pytest.approx([15, 0, 1], abs=1e-6)


@pytest.mark.parametrize(
    "projection", ["mercator", "robinson", "EPSG:3035", "equal-earth", "albers"]
)
def test_any_projection_keeps_the_places(projection):
    places = {"lon": [2.0, 12.0, 24.0], "lat": [48.0, 42.0, 60.0]}
    stacks = dotstack.geo(places, projection=projection, basemap=None).stacks.sort_values("lon")
    assert pytest.approx(np.array(list(places.values()))) == stacks[["lon", "lat"]].to_numpy().T


@pytest.mark.parametrize(
    "how",
    [{"crs": "EPSG:0"}, {"projection": "flat"}, {"size": "9 cubits"}, {"basemap": "nowhere.json"}],
)
def test_bad_options_are_named(how):
    with pytest.raises(dotstack.DataError, match=next(iter(how))):
        dotstack.geo(AMERICA, **how)


def test_insets_keep_true_places_and_their_own_stacks():
    plot = dotstack.geo(AMERICA, size="25km")
    for stack, (lon, lat, _) in enumerate(plot.stacks.to_numpy()):
        assert plot.rows(stack).to_numpy()[0] == pytest.approx([lon, lat])
    seattle, miami, anchorage, *_ = (plot.locate(row) for row in range(6))
    assert miami[0] - seattle[0] > 1280 / 2 and anchorage[1] > seattle[1]
    plot.update(size=2)
    parts = sorted(plot.rows(stack).index.tolist() for stack in range(len(plot.stacks)))
    assert {row for part in parts if part[0] < 2 for row in part} == {0, 1}


def test_canada_gets_no_insets():
    plot = dotstack.geo({"lon": [-79.4, -113.5, -135.1, -139.4], "lat": [43.7, 50, 60.7, 64.1]})
    assert plot.locate(3)[1] < plot.locate(0)[1]


@pytest.mark.parametrize("size", ["16.09km", "16090 m", "10mi"])
@pytest.mark.parametrize("start", [(-100, 40), (-150, 64)])
def test_a_size_is_a_distance_on_the_ground(size, start):
    def stacks(metres):
        lon, lat, _ = EARTH.fwd(*start, 60, metres)
        places = {"lon": [start[0], lon, -80, -158], "lat": [start[1], lat, 35, 21.4]}
        return len(dotstack.geo(places, size=size, basemap=None).stacks)

    assert (stacks(7800), stacks(8300)) == (3, 4)


@pytest.mark.parametrize("view", [(0, 90, 1), (40, 25, 1), (200, 50, 6)])
def test_the_scale_bar_is_true_for_the_camera(view):
    plot = dotstack.geo({"lon": [13.3, 13.5], "lat": [52.45, 52.55]})
    plot.camera.azimuth, plot.camera.elevation, plot.camera.zoom = view
    layout = plot._view.layout()
    [(label, bar)] = [
        (label, bar)
        for label, bar in pairwise(layout.over.items)
        if isinstance(label, Text) and label.text.endswith((" km", " m"))
    ]
    assert isinstance(bar, Rule)
    ends = [layout.viewports[0].under(*end) for end in (bar.start, bar.end)]
    feet = plot._model.chart.layers[0].shape.feet
    share = np.linalg.norm(ends[0] - ends[1]) / np.linalg.norm(feet[0] - feet[1])
    number, unit = label.text.split()
    metres = share * EARTH.inv(13.3, 52.45, 13.5, 52.55)[2]
    assert metres == pytest.approx(float(number) * {"km": 1000, "m": 1}[unit], rel=0.005)


@pytest.mark.parametrize("name", ["a.png", "a.tif"])
def test_an_image_lies_where_it_says(gl, name, tmp_path):
    quarters = np.array([[(255, 0, 0), (0, 255, 0)], [(0, 0, 255), (255, 255, 0)]], np.uint8)
    image, path = Image.fromarray(quarters), tmp_path / name
    places = {"x": [499_100, 500_900] * 2, "y": [5_000_900] * 2 + [4_999_100] * 2}
    if name == "a.png":
        image.save(path)
        with pytest.raises(dotstack.DataError, match=r"a\.pgw"):
            dotstack.geo(places, crs=32633, basemap=path)
        path.with_suffix(".pgw").write_text("1000\n0\n0\n-1000\n499500\n5000500\n")
    else:
        keys = (1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 32633)
        tie = (0.0, 0.0, 0.0, 499_000.0, 5_001_000.0, 0.0)
        image.save(path, tiffinfo={33550: (1000.0, 1000.0, 0.0), 33922: tie, 34735: keys})
    plot = dotstack.geo(places, crs=32633, basemap=path, size=0.01, pixels=(480, 360))
    plot.camera.elevation = 90
    spots, picture = np.array([plot.locate(row) for row in range(4)]), plot.render()
    x, y = (0.05 * spots + 0.95 * spots.mean(axis=0)).round().astype(int).T
    assert picture[y, x, :3].tolist() == quarters.reshape(4, 3).tolist()
