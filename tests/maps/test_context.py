"""What tells a reader where a map is. The rows are synthetic, round real places."""

import json
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import shapely

import dotstack
from renderer.layout.sketch import Text
from stacking.maps.supplied import Raster
from stacking.scene import theme
from stacking.scene.marks import Image, Paths, Polygons

MANCHESTER, CHICAGO = (-2.24, 53.48), (-87.68, 41.85)
WORLD = {"lon": [-170, -60, 20, 100, 170], "lat": [-60, 10, 70, 0, -40]}
US = {"lon": [-120, -100, -75, -149.9], "lat": [40, 35, 41, 61.2]}


def city(lon, lat, spread=0.05, rows=3000):
    rng = np.random.default_rng(0)
    return pd.DataFrame(
        {"lon": rng.normal(lon, spread, rows), "lat": rng.normal(lat, spread, rows)}
    )


def layout_of(plot):
    return plot._view.finished_layout(plot._view.page)


def names_on(plot):
    return [item for item in layout_of(plot).under.items if isinstance(item, Text)]


def floor_of(plot, lon, lat):
    return plot._model.chart.geography.floor_of(np.array([lon], float), np.array([lat], float))[0]


def look_at(plot, lon, lat, zoom):
    plot.camera.zoom = zoom
    plot.camera.pan = tuple(floor_of(plot, lon, lat) - np.array(plot._model.panel.floor[2:]) / 2)
    return plot


def ground_of(plot):
    return layout_of(plot).viewports[0].panel.ground


def tone_at(plot, lon, lat):
    """The colour of the topmost fill at a place."""
    u, v = floor_of(plot, lon, lat)
    fills = [mark for mark in ground_of(plot) if isinstance(mark, Polygons)]
    return [
        fill.color
        for fill in fills
        if shapely.intersects_xy(shapely.polygons(fill.triangles), u, v).any()
    ][-1]


@pytest.mark.parametrize(
    ("place", "town", "country"),
    [
        (MANCHESTER, "Manchester", "United Kingdom"),
        (CHICAGO, "Chicago", "United States"),
        ((-46.63, -23.55), "São Paulo", "Brazil"),
        ((139.7, 35.68), "Tokyo", "Japan"),
    ],
)
def test_a_city_under_its_towers_is_named(place, town, country, tmp_path):
    dotstack.geo(city(*place)).save(tmp_path / "a.svg")
    texts = [each.text for each in ElementTree.parse(tmp_path / "a.svg").findall(".//{*}text")]
    assert town in texts
    assert any(f"around {town}, {country}" in text for text in texts)
    assert any("OpenStreetMap" in text and "GeoNames" in text for text in texts)


@pytest.mark.parametrize(("azimuth", "elevation"), [(0, 45), (130, 20), (0, 90)])
def test_names_meet_no_tower_and_no_other_text(azimuth, elevation):
    plot = dotstack.geo(city(*MANCHESTER), annotate=3, color=None)
    plot.camera.azimuth, plot.camera.elevation = azimuth, elevation
    names, pixels = names_on(plot), plot.render()[..., :3].astype(int)
    assert len(names) >= 3
    for name in names:
        x0, y0, x1, y1 = map(round, name.box)
        assert np.ptp(pixels[y0:y1, x0:x1], axis=-1).max() < 45, name.text  # Towers are colourful.
    others = [item for item in layout_of(plot).over.items if isinstance(item, Text)]
    for a, b in combinations(names + others, 2):
        assert shapely.box(*a.box).intersection(shapely.box(*b.box)).area < 1e-6


@pytest.mark.parametrize("keywords", [{"axes": False}, {"basemap": None}])
def test_names_can_be_turned_off(keywords):
    plot = dotstack.geo(city(*MANCHESTER))
    assert names_on(plot)
    plot.update(**keywords)
    assert not names_on(plot)


def test_a_nudge_keeps_most_names():
    plot = dotstack.geo(city(*MANCHESTER))
    before = {name.text for name in names_on(plot)}
    plot.camera.azimuth += 0.5
    assert len(before & {name.text for name in names_on(plot)}) >= 0.8 * len(before) > 0


def test_a_small_picture_keeps_its_credit():
    items = layout_of(dotstack.geo(city(*CHICAGO), pixels=(480, 360))).over.items
    assert any("OpenStreetMap" in item.text for item in items if isinstance(item, Text))


def test_zooming_a_world_map_brings_shores_and_towns():
    plot = dotstack.geo(WORLD)
    assert ground_of(plot) == plot._model.panel.ground
    assert "Brazil" in {name.text for name in names_on(plot)}
    look_at(plot, -74, 40.7, 500)
    assert tone_at(plot, -73.965, 40.782) == theme.LAND  # Central Park
    assert tone_at(plot, -74.045, 40.665) == theme.SEA  # The Upper Bay
    assert "Newark" in {name.text for name in names_on(plot)}


@pytest.mark.parametrize(
    ("lon", "lat", "zoom"), [(179.9, -17, 80), (-180, 66, 9), (0, 89.9, 30), (170, -89, 3)]
)
def test_finer_ground_stays_on_the_globe(lon, lat, zoom):
    plot = look_at(dotstack.geo(WORLD), lon, lat, zoom)
    finer = [mark for mark in ground_of(plot) if mark not in plot._model.panel.ground]
    points = [m.triangles if isinstance(m, Polygons) else m.segments for m in finer]
    u, v = np.concatenate([each.reshape(-1, 2) for each in points]).T
    globe = shapely.Polygon(plot._model.panel.outline).buffer(0.01)
    assert len(u) and shapely.contains_xy(globe, u, v).all()
    assert sum(len(mark.segments) for mark in finer if isinstance(mark, Paths)) < 25_000


def test_an_inset_gains_detail_and_names_of_its_own():
    plot = look_at(dotstack.geo(US, size=0.002), -149.9, 61.2, 25)
    assert tone_at(plot, -149.8, 61.15) == theme.LAND and tone_at(plot, -151.7, 60.4) == theme.SEA
    assert "Anchorage" in {name.text for name in names_on(plot)}


def test_a_users_image_is_not_covered():
    image = Raster(np.full((4, 4, 4), 200, np.uint8), np.array([[0.1, 0, -2.4], [0, -0.1, 53.7]]))
    plot = look_at(dotstack.geo(city(*MANCHESTER), basemap=image), *MANCHESTER, 8)
    assert isinstance(ground_of(plot)[-1], Image) and not names_on(plot)


@pytest.mark.parametrize("zoom", [1, 4])
def test_limits_show_their_cut(zoom):
    rows = {"lon": [0, 20, 35], "lat": [45, 55, 57]}
    with pytest.warns(UserWarning, match="outside the limits"):
        plot = dotstack.geo(rows, limits={"lon": (-10, 30), "lat": (36, 60)})
    look_at(plot, 30, 55, zoom)
    assert (tone_at(plot, 29.5, 55), tone_at(plot, 30.5, 55)) == (theme.LAND, theme.VEILED_LAND)
    outline = shapely.multilinestrings(shapely.linestrings(ground_of(plot)[-1].segments))
    for place in ((30, 55), (-10, 40), (5, 36), (10, 60)):
        assert outline.distance(shapely.Point(floor_of(plot, *place))) < 1e-3


def test_the_tallest_towers_are_named_after_their_towns():
    rows = {"lon": [2.35, 13.4, -30], "lat": [48.85, 52.52, 45], "n": [9, 5, 3]}
    callouts = dotstack.geo(rows, weight="n", annotate=3)._model.panel.callouts
    assert [each.detail for each in callouts[:2]] == ["Paris", "Berlin"]
    assert "°N" in callouts[2].detail


@pytest.mark.parametrize("way", ["path", "read", "geopandas", "view", "trellis"])
def test_a_file_of_polygons_draws_them(way, tmp_path):
    wards = [shapely.box(-2.3 + at / 20, 53.4, -2.25 + at / 20, 53.45 + at / 50) for at in range(4)]
    features = [
        {"type": "Feature", "properties": {"k": "ab"[at % 2]}, "geometry": ward.__geo_interface__}
        for at, ward in enumerate(wards)
    ]
    data = tmp_path / "wards.geojson"
    data.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    if way == "read":
        data = dotstack.read(data)
    elif way == "geopandas":
        data = pytest.importorskip("geopandas").read_file(data).to_crs(27700)
    plot = dotstack.geo(data, **({"given": "k"} if way == "trellis" else {}))
    if way == "view":
        plot.save(tmp_path / "view.json")
        plot = dotstack.load(tmp_path / "view.json")
    (edges,) = (mark for mark in ground_of(plot) if mark.color is theme.SHAPE)
    drawn = shapely.multilinestrings(shapely.linestrings(edges.segments))
    for place in ((-2.25, 53.44), (-2.2, 53.44)):
        assert drawn.distance(shapely.Point(floor_of(plot, *place))) < 2e-3
