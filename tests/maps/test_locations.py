"""Finding where a table's rows are. The towns are GeoNames'; all else is synthetic."""

import io

import numpy as np
import pandas as pd
import pytest
import shapely

import dotstack
from stacking.guess import location_of
from stacking.maps.near_matches import nearest_name

LON, LAT = [-122.331, -87.625, -71.057], [47.601, 41.882, 42.361]
POINTS = list(zip(LON, LAT, strict=True))


@pytest.fixture(scope="module")
def towns():
    return dotstack.sample("cities")


def placed(table, **keywords):
    stacks = dotstack.geo(table, basemap=None, **keywords).stacks
    return stacks.sort_values("lon")[["lon", "lat"]].to_numpy()


def angle(value, letters):
    degrees, rest = divmod(abs(value) * 3600, 3600)
    return f"{degrees:.0f}°{rest // 60:.0f}'{rest % 60:.2f}\"{letters[value < 0]}"


SPELLINGS = {
    "pair": lambda x, y: f"{y}, {x}",
    "brackets": lambda x, y: f"({y}, {x})",
    "address": lambda x, y: f"1 Main St\nAnytown 12345\n({y}, {x})",
    "list": lambda x, y: f"[{x}, {y}]",
    "longitude first": lambda x, y: f"{x} {y}",
    "angles": lambda x, y: f"{angle(y, 'NS')} {angle(x, 'EW')}",
    "wkt": lambda x, y: f"POINT ({x} {y})",
    "wkt with height": lambda x, y: f"SRID=4326;Point Z ({x} {y} 10)",
    "area": lambda x, y: shapely.box(x - 0.01, y - 0.01, x + 0.01, y + 0.01).wkt,
    "wkb": lambda x, y: shapely.Point(x, y).wkb_hex,
    "geojson": lambda x, y: shapely.to_geojson(shapely.Point(x, y)),
}


@pytest.mark.parametrize("spell", SPELLINGS.values(), ids=list(SPELLINGS))
def test_one_column_holds_both(spell):
    table = pd.DataFrame({"n": [1, 2, 3], "Location": [spell(*point) for point in POINTS]})
    read = dotstack.read(io.StringIO(table.to_csv(index=False)))
    np.testing.assert_allclose(read[["lon", "lat"]], POINTS, atol=1e-5)
    assert read["Location"].tolist() == table["Location"].tolist()
    np.testing.assert_allclose(placed(table), POINTS, atol=1e-5)
    np.testing.assert_allclose(placed(table, lon="Location"), POINTS, atol=1e-5)


@pytest.mark.parametrize(
    "make",
    [
        shapely.Point,
        lambda x, y: shapely.Point(x, y).wkb,
        lambda x, y: (y, x),
        lambda *xy: list(xy),
    ],
)
def test_one_column_holds_objects(make):
    table = pd.DataFrame({"location": [make(*point) for point in POINTS]})
    np.testing.assert_allclose(placed(table), POINTS)


def test_an_index_may_hold_the_regions():
    counts = pd.Series(["Peru", "Kenya", "Peru"], name="country").value_counts()
    assert dotstack.geo(counts.to_frame(), weight="count").stacks["count"].tolist() == [2, 1]


def test_a_cell_that_holds_no_place_is_left_out():
    cells = [f"POINT ({x} {y})" for x, y in POINTS * 3] + ["POINT (1", None]
    with pytest.warns(UserWarning, match="2 of 11"):
        assert dotstack.geo({"geom": cells}, basemap=None).stacks["count"].tolist() == [3, 3, 3]


def test_angles_in_a_table_in_memory():
    table = {"lat": [angle(y, "NS") for y in LAT], "lon": [angle(x, "EW") for x in LON]}
    np.testing.assert_allclose(placed(table), POINTS, atol=1e-5)


def test_geometry_comes_before_degrees_and_those_before_angles():
    angles = {"lat": ["1°N"] * 3, "lon": ["2°E"] * 3}
    degrees = {"site_latitude": [10.0, 11, 12], "site_longitude": [20.0, 21, 22]}
    geometry = {"shape": [f"POINT ({x} {y})" for x, y in POINTS]}
    np.testing.assert_allclose(placed(angles | degrees | geometry), POINTS)
    np.testing.assert_allclose(placed(angles | degrees)[0], (20, 10))
    np.testing.assert_allclose(placed({"long": LAT, "lat": LAT, "lon": LON}), POINTS)


def test_of_two_pairs_the_first_is_taken_and_said(caplog):
    trips = {"pickup_lon": LON, "pickup_lat": LAT, "dropoff_lon": LAT, "dropoff_lat": LAT}
    np.testing.assert_allclose(placed(trips), POINTS)
    assert caplog.records[0].levelname == "WARNING" and 'lon="dropoff_lon"' in caplog.text


def test_a_grid_asks_only_for_its_system():
    table = {"Ref": [1, 2], "Grid: Easting": [433e3, 434e3], "Grid: Northing": [279e3, 280e3]}
    with pytest.raises(dotstack.DataError, match=r"Grid: Easting.*crs") as refusal:
        dotstack.geo(table)
    assert "`lon`" not in str(refusal.value)
    np.testing.assert_allclose(placed(table, crs="EPSG:27700")[0], (-1.516, 52.408), atol=0.005)


@pytest.mark.parametrize("country", ["NG", "JP", "BR", "GB", None])
def test_x_and_y_that_are_towns_are_places(towns, country):
    some = (towns[towns["country"] == country] if country else towns).sample(300, random_state=0)
    near = some[["lon", "lat"]].to_numpy() + np.random.default_rng(0).normal(0, 0.01, (300, 2))
    assert location_of(pd.DataFrame(near, columns=["X", "Y"])).columns == ("X", "Y")
    unnamed = pd.DataFrame({"column1": some["name"], "column2": near[:, 1], "column3": near[:, 0]})
    assert location_of(unnamed).columns == ("column3", "column2")


@pytest.mark.parametrize("middle", [(0, 0), (5.7, 5.7), (8, 9), (20, 10), (10, 50), (80, 22)])
def test_x_and_y_that_are_measures_are_not(middle):
    for spread, decimals in ((1, 2), (1.5, 9), (4, 9)):
        cloud = np.random.default_rng(1).normal(middle, spread, (500, 2)).round(decimals)
        assert location_of(pd.DataFrame(cloud, columns=["x", "y"])) is None


def test_a_map_of_doubtful_x_and_y_says_so(caplog):
    table = pd.DataFrame({"x": [3.95, 5.2], "y": [3.98, 5.1], "country": ["Peru", "Kenya"]})
    np.testing.assert_allclose(placed(table)[0], (3.95, 3.98))
    assert location_of(table).columns == ("country",)
    assert "do not look like places" in caplog.text


@pytest.mark.parametrize(
    ("table", "columns"),
    [
        ({"Country": ["Peru", "Kenya"]}, ("Country",)),
        ({"name": ["Peru", "Kenya", "Nepal", "Spain", "World"]}, ("name",)),
        ({"state": ["CA", "GA", "DE"]}, ("state",)),
        ({"Land": ["Bayern", "Hessen", "Sachsen"]}, ("Land",)),
        ({"FIPS": [1001, 6037, 36061]}, ("FIPS",)),
        ({"st": ["OH"] * 3, "county": ["Adams", "Allen", "Erie"]}, ("st", "county")),
        ({"country": ["Japan"] * 3, "prefecture": ["Osaka", "Kyoto", "Nara"]}, ("prefecture",)),
        ({"state": ["open", "closed"]}, None),
        ({"name": ["Georgia", "Jordan", "Chad", "Anna", "Bob"]}, None),
        ({"grade": ["AD", "BE", "CA"]}, None),
        ({"origin": ["usa", "japan", "europe"]}, None),
        ({"country": ["Peru", "Peru"]}, None),
        ({"score": ["2, 1", "0, 3"], "range": ["1.5 2.5", "2.5 3.5"]}, None),
    ],
)
def test_regions_are_found_by_their_values(table, columns):
    found = location_of(pd.DataFrame(table))
    assert (found and found.columns) == columns


def test_totals_are_left_out_as_such():
    names = ["South Africa", "South Asia", "World", "High income", "Peru"]
    with pytest.warns(UserWarning, match='totals of other rows, "World"') as said:
        plot = dotstack.geo({"Country Name": names})
    assert plot.omitted == 3 and "did you mean" not in str(said[0].message)
    with pytest.warns(UserWarning, match='totals of other rows, "United States"'):
        dotstack.geo({"state": ["Ohio", "Utah", "United States"]})
    with pytest.warns(UserWarning, match='totals of other rows, "Northeast Region"'):
        assert dotstack.geo({"state": ["Ohio", "Utah", "Northeast Region"]}).omitted == 1


def test_only_a_near_name_is_offered():
    known = ["france", "southafrica", "niger", "unitedkingdom", "mali", "usa"]
    offered = [nearest_name(key, known) for key in ("frnace", "untedkingdon", "southasia", "uso")]
    assert offered == ["france", "unitedkingdom", None, None]


def test_what_was_found_is_kept_by_a_view_and_found_again_for_a_new_kind(tmp_path):
    table = pd.DataFrame({"Country": ["Peru", "Kenya", "Kenya"], "n": [1, 2, 3]})
    plot = dotstack.dots(table, "n").update(kind="geo")
    plot.save(tmp_path / "view.json")
    assert '"region": "Country"' in (tmp_path / "view.json").read_text()
    assert sorted(dotstack.load(tmp_path / "view.json", table).stacks["count"]) == [1, 2]
