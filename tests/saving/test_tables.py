"""Stacks and selected rows, read back by other libraries."""

import csv

import dask.dataframe as dd
import geopandas
import numpy as np
import pandas as pd
import pytest

import dotstack

TABLE = pd.DataFrame(
    {
        "lon": [-1.5, -1.5, 2.0, 3.0, 3.0],
        "lat": [50.0, 50.0, 48.0, 45.0, 45.0],
        "=name": ["=1+1", "-2", " @x", "a\r=2", "-2+3"],
    }
)
READERS = {"csv": pd.read_csv, "parquet": pd.read_parquet, "geojson": geopandas.read_file}


@pytest.mark.parametrize("ending", READERS)
def test_stacks_and_rows_in_each_format(tmp_path, ending):
    path, read = tmp_path / f"out.{ending}", READERS[ending]
    dotstack.geo(TABLE).save(path)
    found = read(path).sort_values("lon")
    assert found["count"].tolist() == [2, 1, 2] and np.allclose(found.lon, [-1.5, 2, 3])
    for data in (TABLE, dd.from_pandas(TABLE, npartitions=3)):
        dotstack.geo(data).select("lon > 0").export(path)
        found = read(path)
        assert found.lat.tolist() == [48, 45, 45] and "index" not in found
        assert ending != "geojson" or found.geometry.x.tolist() == [2, 3, 3]
    dotstack.geo(TABLE[::-1]).select("lon < 0").export(path)
    assert read(path)["index"].tolist() == [1, 0]


def test_formulas_stay_text_and_numbers_stay_numbers(tmp_path):
    dotstack.dots(TABLE, "lon").select("lat > 0").export(path := tmp_path / "rows.csv")
    with path.open(newline="") as file:
        lon, _, names = zip(*csv.reader(file), strict=True)
    assert names == ("'=name", "'=1+1", "-2", "' @x", "a\r=2", "'-2+3") and lon[1] == "-1.5"


def test_geojson_is_in_degrees_and_needs_a_map(tmp_path):
    path, metres = tmp_path / "rows.geojson", pd.DataFrame({"e": [0, 111319.49], "n": [0, 0]})
    dotstack.geo(metres, "e", "n", crs="EPSG:3857").select("e > 0").export(path)
    assert geopandas.read_file(path).geometry.x[0] == pytest.approx(1)
    with pytest.raises(dotstack.DataError, match="coordinates of a map"):
        dotstack.dots(TABLE, "lon").save(path)


def test_parquet_takes_intervals_and_mixtures_as_text(tmp_path):
    plot = dotstack.dots(
        TABLE.assign(mixed=[1, "a", None, 2.5, 3]), "lat", given={"lon": [(-2, 5)]}
    )
    plot.save(path := tmp_path / "out.parquet")
    assert set(pd.read_parquet(path)["lon"]) == {"[-2.0, 5.0]"}
    plot.select("lon < 0").export(path)
    assert pd.read_parquet(path)["mixed"].tolist() == ["1", "a"]
