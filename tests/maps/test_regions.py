import json
import logging

import numpy as np
import pandas as pd
import pytest
import shapely

import dotstack
from dotstack._cli import main
from stacking.maps.regions import counties, countries, states

WIDE = pd.DataFrame(
    {"st": [36, 36, 6, 2], "co": [27, 71, 37, 20], "y1": [3, 0, 2, 1], "y2": [4, 2, None, 1]},
    index=list("abcd"),
)


def named(keys, column="key", **how):
    return dotstack.geo({column: keys}, region=column, **how)


@pytest.mark.parametrize(
    ("keys", "codes"),
    [
        (["Ivory Coast", "côte d'ivoire", "CIV", "ci", "384"], {"CIV"}),
        (["Korea, Rep.", "Congo, Dem. Rep.", "Iran, Islamic Republic of"], {"KOR", "COD", "IRN"}),
        (["NA", "TV", "GI", "U.S.A.", "St. Lucia"], {"NAM", "TUV", "GIB", "USA", "LCA"}),
        (["Georgia", "Armenia"], {"GEO", "ARM"}),
        (["Georgia", "ohio", "TX", "06", "Washington, D.C."], {"13", "39", "48", "06", "11"}),
        ([1001.0, 46113.0], {"01", "01001", "46", "46102"}),
        (["Baltimore city, MD", "Baltimore County, Maryland"], {"24", "24510", "24005"}),
    ],
)
def test_keys_are_recognised(keys, codes):
    plot = named(keys)
    assert set(plot.regions["code"]) == codes and not plot.omitted


@pytest.mark.parametrize("key", ["Georgia", "CA"])
def test_true_ambiguity_is_refused_until_settled(key, caplog):
    with pytest.raises(dotstack.DataError, match='basemap="countries" or basemap="states"'):
        named([key])
    assert named([key], basemap="countries").regions["level"].tolist() == ["country"]
    with caplog.at_level(logging.INFO, "dotstack"):
        named([key], "state")
    assert "taken as US states" in caplog.text


def test_unmatched_keys_are_counted_with_near_matches():
    with pytest.warns(UserWarning, match=r'3 of 4 .*missing.*"Germny" \(did you mean "Germany"'):
        assert named(["France", "Germny", "Germny", None]).regions["rows"].tolist() == [1]
    with pytest.raises(dotstack.DataError, match="nothing in"):
        named(["apples"])


def test_a_states_remainder_is_not_the_county_of_its_name():
    table = {"state": ["Utah", "Utah", "Iowa"], "county": ["Utah County", "Utah", "Iowa"]}
    with pytest.warns(UserWarning, match='1 of 3 rows.*"Utah, Utah"'):
        dotstack.geo(table, region=["state", "county"])


@pytest.mark.parametrize("make", [countries, states, counties])
def test_every_point_is_inside_its_region(make):
    regions = make()
    points = regions.points(np.arange(len(regions.codes)))
    assert shapely.intersects_xy(regions.shapes, *points.T).all()


def test_the_join_agrees_with_shapely():
    regions, random = counties(), np.random.default_rng(0)
    lon, lat = random.uniform(-82, -68, 3000), random.uniform(34, 46, 3000)
    drawn = np.flatnonzero(shapely.area(regions.shapes))
    tree, expected = shapely.STRtree(regions.shapes[drawn]), np.full(3000, -1)
    points, nearest = tree.query_nearest(shapely.points(lon, lat), regions.reach)
    expected[points] = drawn[nearest]
    offshore = ~shapely.intersects_xy(regions.shapes[expected], lon, lat) & (expected >= 0)
    assert offshore.sum() > 10 and (expected < 0).sum() > 100
    assert (regions.join(lon, lat) == expected).all()
    assert (regions.join(lon + 360, lat) == expected).all()


def test_points_are_totalled_and_selected_by_region():
    towns = {"lon": [-87.63, -89.65, -83.0], "lat": [41.88, 39.8, 39.96], "n": [5, 2, 4]}
    plot = dotstack.geo(towns, weight="n")
    totals = list(zip(plot.regions["name"], plot.regions["count"], strict=True))
    assert totals == [("Illinois", 7), ("Cook", 5), ("Sangamon", 2), ("Ohio", 4), ("Franklin", 4)]
    assert plot.select_regions("IL").mask.tolist() == [True, True, False]
    assert plot.select_regions(["Cook", "Texas"], "difference").rows["n"].tolist() == [2]
    assert plot.select_regions(plot.regions.tail(1)).rows["n"].tolist() == [4]
    with pytest.raises(dotstack.DataError, match='Did you mean "Ohio"'):
        plot.select_regions("Ohoi")


def test_points_at_sea_are_elsewhere():
    plot = dotstack.geo({"lon": [2.35, -30, -31], "lat": [48.85, 30, 30]})
    assert plot.regions[["name", "rows"]].to_numpy().tolist() == [["France", 1], ["elsewhere", 2]]
    assert plot.select_regions("elsewhere").mask.tolist() == [False, True, True]


def test_own_boundaries_give_keys_and_totals(tmp_path):
    features = [
        {"type": "Feature", "properties": {"id": key}, "geometry": box.__geo_interface__}
        for key, box in (("1-12", shapely.box(5, 50, 6, 51)), ("11-2", shapely.box(6, 50, 7, 51)))
    ]
    path = tmp_path / "wards.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    stacks = named(["11-2", "1-12", "11-2"], basemap=path).stacks
    assert stacks.to_numpy() == pytest.approx(np.array([[6.5, 50.5, 2], [5.5, 50.5, 1]]))
    plot = dotstack.geo({"lon": [5.1, 5.9, 6.2], "lat": [50.1, 50.8, 50.3]}).update(basemap=path)
    assert plot.regions[["code", "rows"]].to_numpy().tolist() == [["1-12", 2], ["11-2", 1]]


@pytest.mark.parametrize("kind", ["geo", "dots"])
def test_several_weights_stack_as_classes_of_the_users_rows(gl, kind):
    where = {"region": ["st", "co"], "size": "300km"} if kind == "geo" else {"x": "st"}
    colors = {"y1": "red", "y2": "blue"}
    plot = getattr(dotstack, kind)(WIDE, weight=["y1", "y2"], colors=colors, **where)
    scene = plot._view.display.scene
    assert scene.keys[0].entries == (("y1", (255, 0, 0)), ("y2", (0, 0, 255)))
    tall = int(plot.stacks["count"].argmax())
    runs = scene.panel.solids[0].runs
    own = slice(*runs.starts[tall : tall + 2])
    assert runs.first[own].tolist() == [0, 3] and runs.colors[own, 0].tolist() == [255, 0]
    assert plot.stacks["count"][tall] == 9 and plot.rows(tall).index.tolist() == ["a", "b"]
    assert [plot.pick(*plot.locate(row)).row for row in range(4)] == [0, 1, 2, 3]
    assert plot.click(*plot.locate(2), unit="class").rows.index.tolist() == ["a", "c", "d"]
    assert plot.click(*plot.locate(1)).rows.index.tolist() == ["b"]
    assert plot.update(color="st", colors=None).stacks["count"].sum() == 13


@pytest.mark.parametrize(
    "flags",
    [
        "--region st co --weight y1 y2",
        "--region st,co --weight y*",
        "--weight y1 --region st --region co --weight y2",
    ],
)
def test_the_command_line_takes_several_columns(flags, tmp_path):
    WIDE.to_csv(tmp_path / "in.csv", index=False)
    files = [str(tmp_path / "in.csv"), "--stacks", str(tmp_path / "out.csv")]
    assert main(["geo", *files, *flags.split(), "--size", "10km"]) == 0
    assert sorted(pd.read_csv(files[2])["count"]) == [2, 2, 2, 7]
