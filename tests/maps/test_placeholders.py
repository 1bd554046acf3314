"""Rows at 0, 0 and off the globe. All the tables are synthetic."""

import json

import numpy as np
import pandas as pd
import pytest

import dotstack
from stacking.maps.placeholders import census_of

pytestmark = pytest.mark.filterwarnings("ignore:Left out")


def town(rows=2000, at=(-73.95, 40.73), spread=0.05):
    places = np.random.default_rng(1).normal(at, spread, (rows, 2))
    return pd.DataFrame(places, columns=["lon", "lat"])


def having(table, rows, lon=None, lat=None):
    table = table.copy()
    for name, value in (("lon", lon), ("lat", lat)):
        if value is not None:
            table.loc[table.index[:rows], name] = value
    return table


def world():
    places = np.random.default_rng(2).uniform((-180, -60), (180, 70), (5000, 2))
    return pd.DataFrame(places, columns=["lon", "lat"])


def grid(step, repeats):
    lon, lat = np.meshgrid(np.arange(-30, 31, step), np.arange(-30, 31, step))
    return pd.DataFrame({"lon": lon.ravel().repeat(repeats), "lat": lat.ravel().repeat(repeats)})


@pytest.mark.parametrize("zeros", [1, 18, 600, 1500])
def test_zeros_beside_a_city_are_left_out_and_reported(zeros):
    table = having(town(), zeros, 0, 0)
    with pytest.warns(UserWarning, match=rf"placeholder at 0, 0 \({zeros:,}\)"):
        plot = dotstack.geo(table)
    assert plot.omitted == zeros and plot.locate(0) is None
    pd.testing.assert_frame_equal(plot.stacks, dotstack.geo(table[zeros:]).stacks)


def test_fit_all_keeps_and_frames_every_valid_row():
    table = having(having(town(), 20, 0, 0), 2, lat=999)
    plot = dotstack.geo(table, fit="all")
    assert plot.omitted == 2 and plot.stacks["count"].sum() == len(table) - 2
    assert plot.rows(plot.pick(*plot.locate(10)).stack).index.tolist() == list(range(2, 20))
    assert plot.update(fit="auto").omitted == 20


@pytest.mark.parametrize(
    ("table", "omitted"),
    [
        (having(world(), 18, 0, 0), 18),
        (having(world(), 1, 0, 0), 0),
        (having(town(at=(10, 50), spread=5), 1, 0, 0), 1),
        (having(town(at=(0, 0), spread=3), 1, 0, 0), 0),
        (town(at=(0, 0), spread=3).round(), 0),
        (grid(10, 1), 0),
        (grid(5, 40), 0),
        (pd.DataFrame({"lon": [0, 0, 0, 0, 50, 51], "lat": [0, 0, 0, 0, 50, 51]}), 0),
        (having(town(), 30, lon=0), 0),
    ],
    ids=range(9),
)
def test_only_zeros_that_are_far_off_or_piled_up_are_placeholders(table, omitted):
    assert dotstack.geo(table).omitted == omitted


def test_a_far_row_is_still_stacked_beside_many_placeholders():
    table = having(having(town(), 701, 0, 0), 1, -118.2, 34.0)
    plot = dotstack.geo(table)
    assert plot.omitted == 700 and plot._model.panel.km < 60 and "1 beyond" in repr(plot)


def test_zeros_in_a_projected_system_are_placeholders_too():
    table = having(town(at=(384_000, 398_000), spread=3000), 9, 0, 0)
    plot = dotstack.geo(table, "lon", "lat", crs="EPSG:27700")
    assert plot.omitted == 9 and plot._model.panel.km < 40


@pytest.mark.parametrize(
    ("rows", "lon", "lat", "why"),
    [
        (3, None, [91.5, 140.7, 407.3], "lat"),
        (3, None, [91.5, 140.7, 97.3], "lat"),
        (400, None, 99, "lat"),
        (400, -999, -999, "lat"),
        (5, -739.5, None, "lon"),
    ],
)
def test_a_few_impossible_rows_are_left_out_and_reported(rows, lon, lat, why):
    table = having(town(), rows, lon, lat)
    table.loc[1999, "lat"] = np.nan
    with pytest.warns(UserWarning) as caught:
        plot = dotstack.geo(table)
    said = str(caught[0].message)
    assert f'impossible "{why}" ({rows})' in said and 'missing "lat" (1)' in said
    assert plot.omitted == rows + 1 and plot._model.panel.km < 60


@pytest.mark.parametrize("table", [town(at=(139.7, 35.7)), world(), town(4, at=(-122.3, 47.6))])
def test_swapped_columns_still_get_their_error(table):
    with pytest.raises(dotstack.DataError, match="swapped"):
        dotstack.geo(table, lon="lat", lat="lon")


def test_metres_still_get_their_error():
    with pytest.raises(dotstack.DataError, match="look like metres"):
        dotstack.geo(town(at=(384_000, 398_000), spread=3000))


def test_a_census_adds_up_over_any_parts():
    table = having(town(200_000, (1, 1), 2).round(1), 40, lat=999).sample(frac=1, random_state=1)
    x, y = table.to_numpy().T
    parts = [census_of(x[a:b], y[a:b], True) for a, b in ((0, 7), (7, 90_000), (90_000, None))]
    counts = table[(y < 90) & ((x != 0) | (y != 0))].value_counts()
    by_distance = sorted(counts.items(), key=lambda each: (np.hypot(*each[0]), each[0]))
    for census in (parts[0] + parts[1] + parts[2], census_of(x, y, True)):
        assert (census.zeros, census.impossible) == (((x == 0) & (y == 0)).sum(), 40)
        assert census.piles.tolist() == [count for _, count in by_distance[:8]]
        assert census.first[0] == np.argmax(y > 90)


@pytest.mark.parametrize("fit", ["auto", "all"])
def test_a_dask_table_is_judged_whole_though_one_partition_has_them_all(fit):
    dask = pytest.importorskip("dask.dataframe")
    table = having(having(town(), 500, 0, 0), 30, -73.9, np.linspace(91, 99, 30))
    plot = dotstack.geo(dask.from_pandas(table, npartitions=20), fit=fit, method="grid")
    expected = dotstack.geo(table, fit=fit, method="grid")
    assert plot.omitted == expected.omitted == (500 if fit == "auto" else 30)
    pd.testing.assert_frame_equal(plot.stacks, expected.stacks)
    with pytest.raises(dotstack.DataError, match="swapped"):
        dotstack.geo(dask.from_pandas(world(), npartitions=4), lon="lat", lat="lon")


def test_a_view_of_version_2_keeps_its_zeros(tmp_path):
    table, path = having(town(), 18, 0, 0), tmp_path / "view.json"
    dotstack.geo(table).save(path)
    assert dotstack.load(path, data=table).omitted == 18
    record = json.loads(path.read_text()) | {"version": 2}
    del record["plots"][0]["chosen"]["zeros left out"]
    path.write_text(json.dumps(record))
    assert dotstack.load(path, data=table).omitted == 0
