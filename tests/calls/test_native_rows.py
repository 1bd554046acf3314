"""Selected rows as Polars and Arrow, against those libraries' own filters."""

import datetime as dt
import sys
from decimal import Decimal

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from polars.testing import assert_frame_equal

import dotstack

TABLE = pl.DataFrame(
    {
        "x": pl.Series([1, 2, 3, 4], dtype=pl.UInt8),
        "big": [2**60 + 1, None, 2**60 + 3, 4],
        "gap": [1.0, float("nan"), None, 2.0],
        "day": [dt.date(2024, 1, day) for day in (1, 2, 3, 4)],
        "size": pl.Series(list("smls"), dtype=pl.Enum(list("sml"))),
        "price": [Decimal("1.10")] * 4,
        "parts": [[1], [], None, [2, 3]],
    }
)


def test_polars_comes_back_as_it_went_in(tmp_path):
    for data in (TABLE.lazy(), TABLE):
        plot = dotstack.dots(data, "x", color=TABLE["x"] > 2)
        assert_frame_equal(plot.selection.to_polars(), TABLE.clear())
        assert_frame_equal(plot.select("x > 1").to_polars(), TABLE[1:])
    assert isinstance(plot.selection.rows, pd.DataFrame)
    assert_frame_equal(plot.selection.open().select("x < 4").to_polars(), TABLE[1:3])
    plot.save(tmp_path / "view.json")
    loaded = dotstack.load(tmp_path / "view.json", data=TABLE)
    assert_frame_equal(loaded.selection.to_polars(), TABLE[1:3])
    assert_frame_equal(dotstack.dots(TABLE["day"]).select([True] * 4).to_polars(), TABLE[["day"]])


def test_arrow_comes_back_as_it_went_in():
    table = TABLE.drop("gap").to_arrow().append_column("note", [pa.array("abcd", pa.string_view())])
    rows = dotstack.bars(table, "x").select("x > 1").to_arrow()
    assert rows.schema.types == table.schema.types and rows.to_pylist() == table[1:].to_pylist()


def test_a_pandas_index_that_means_something_is_kept():
    table = pd.DataFrame({"x": [1, 2, 3], "who": ["a", "b", None]}, index=[5, 6, 7])
    selection = dotstack.dots(table, "x").select("x > 1")
    assert selection.to_arrow().to_pydict() == {"x": [2, 3], "who": ["b", None]}
    named = dotstack.dots(table.rename_axis("id"), "x").select("x > 2").to_polars()
    assert named.to_dicts() == [{"id": 7, "x": 3, "who": None}]
    lazy = pytest.importorskip("dask.dataframe").from_pandas(table, 2)
    assert dotstack.bars(lazy, "x").select("x > 1").to_polars()["x"].to_list() == [2, 3]


def test_without_polars(monkeypatch):
    monkeypatch.setitem(sys.modules, "polars", None)
    selection = dotstack.dots([1, 2]).select("value > 1")
    with pytest.raises(ImportError, match="pip install polars"):
        selection.to_polars()
    assert selection.to_arrow().to_pydict() == {"value": [2]}
