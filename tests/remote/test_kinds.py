"""Bars, scatter plots, panels, regions and closer views of synthetic tables, against memory."""

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from remote.tables import made

import dotstack
from stacking.backends.dask import gathering
from stacking.kinds.scatter import chart as scatter

pytestmark = pytest.mark.filterwarnings("ignore:Left out")

TABLE = made(3000)
TABLE = TABLE.assign(
    east=500_000 + TABLE.x * 40_000,
    north=5_400_000 + TABLE.share * 90_000,
    country=np.repeat(["France", "Spain", None, "Peru", "Nowhere", "Chad"], 500),
    wild=TABLE.x.where(np.arange(3000) % 1400 != 7, 9999),
    us_lon=np.where(TABLE.times == 0, -150, -100) + TABLE.x * 4,
    us_lat=np.where(TABLE.times == 0, 62, 35) + TABLE.share * 5,
)
XY = {"x": "x", "y": "share", "method": "even"}
CALLS = {
    "bars": ("bars", {"x": "x", "color": "kind"}),
    "bars of levels": ("bars", {"x": "kind", "weight": "share"}),
    "bars of strays": ("bars", {"x": "wild", "where": "share > 0.5"}),
    "bars of days": ("bars", {"x": "when"}),
    "bars in panels": ("bars", {"x": "times", "given": "kind"}),
    "scatter": ("scatter", {"x": "x", "y": "y", "color": "kind"}),
    "scatter in panels": ("scatter", {"x": "times", "y": "y", "given": "kind"}),
    "panels": ("dots", {**XY, "given": ["kind", "times"], "color": "kind"}),
    "filtered panels": ("dots", {**XY, "given": "kind", "where": "y > 1"}),
    "shingles": ("dots", {"x": "y", "given": "x:-1..0.5,0..2", "method": "grid"}),
    "maps": ("geo", {"lon": "lon", "lat": "lat", "given": "kind", "method": "even"}),
    "weighted rows": (
        "dots",
        {"x": "y", "y": "kind", "given": "times", "weight": "share", "method": "grid"},
    ),
    "crs": ("geo", {"lon": "east", "lat": "north", "crs": "EPSG:32632", "method": "even"}),
    "region": ("geo", {"region": "country", "color": "kind", "weight": "times", "method": "grid"}),
}
ZOOMED = {
    "plane": ("dots", {**XY, "color": "kind"}),
    "line": ("dots", {"x": "x", "weight": "times", "method": "grid"}),
    "filtered": ("dots", {**XY, "where": "y > 1", "color": "y", "reduce": "mean"}),
    "map": ("geo", {"lon": "lon", "lat": "lat", "method": "even"}),
    "insets": ("geo", {"lon": "us_lon", "lat": "us_lat", "method": "grid"}),
    "scatter": ("scatter", {"x": "x", "y": "share"}),
}


def both(kind, keywords):
    make, lazy = getattr(dotstack, kind), dd.from_pandas(TABLE, 5)
    return make(lazy, **keywords), make(lazy.compute(), **keywords)


def assert_alike(remote, local):
    pd.testing.assert_frame_equal(remote.stacks, local.stacks, check_dtype=False, rtol=1e-9)
    assert remote.omitted == local.omitted
    assert remote._model.caption() == local._model.caption()
    assert remote.rows(1).compute().index.tolist() == local.rows(1).index.tolist()


def zoomed(plot, zoom=4):
    plot.camera.zoom = zoom
    return plot.restack()


@pytest.mark.parametrize("name", CALLS)
def test_a_plot_equals_that_in_memory(gl, name):
    remote, local = both(*CALLS[name])
    assert_alike(remote, local)
    assert np.array_equal(remote.render(), local.render())


@pytest.mark.parametrize("name", ZOOMED)
def test_a_closer_view_equals_that_in_memory(gl, name):
    remote, local = both(*ZOOMED[name])
    whole = remote.stacks
    assert_alike(zoomed(remote), zoomed(local))
    assert name == "scatter" or len(remote.stacks) != len(whole)
    assert np.array_equal(remote.render(), local.render())
    pd.testing.assert_frame_equal(zoomed(remote, 1).stacks, whole)


def test_zooming_parts_the_merged_points_of_a_scatter_plot(gl, monkeypatch):
    monkeypatch.setattr(scatter, "_EXACT_POINTS", 2000)
    remote, local = both("scatter", {"x": "x", "y": "share", "method": "grid"})
    assert_alike(remote, local)
    assert_alike(zoomed(remote, 8), zoomed(local, 8))


def test_a_closer_view_reads_only_the_partitions_near_it(gl):
    read = []

    def load(number):
        read.append(number)
        return TABLE.iloc[number * 300 : (number + 1) * 300]

    lazy = dd.from_map(load, range(10), meta=TABLE.iloc[:0])
    plot = dotstack.dots(lazy, "x", "share", color="kind")
    read.clear()
    zoomed(plot, 16).render()
    assert read and not {0, 9} & set(read)
    read.clear()
    assert len(plot.brush([(300, 200), (900, 600)], unit="stack"))
    plot.render()
    plot.selection.clear()
    zoomed(plot, 1).render()
    assert not read


@pytest.mark.parametrize("spare", [0, 10**9])
def test_the_rows_near_a_view_are_read_once_if_there_is_room_to_keep_them(gl, monkeypatch, spare):
    monkeypatch.setattr(gathering, "spare_memory", lambda: spare)
    read = []

    def load(number):
        read.append(number)
        return TABLE.iloc[number::3]

    lazy, keywords = dd.from_map(load, range(3), meta=TABLE.iloc[:0]), ZOOMED["plane"][1]
    remote, local = dotstack.dots(lazy, **keywords), dotstack.dots(lazy.compute(), **keywords)
    for zoom, reads in ((4, 3), (16, 0), (40, 0), (6, 0), (2.5, 3)):
        read.clear()
        pd.testing.assert_frame_equal(
            zoomed(remote, zoom).stacks, zoomed(local, zoom).stacks, check_dtype=False, rtol=1e-9
        )
        assert len(read) == (reads if spare else 6)


@pytest.mark.parametrize("name", ["panels", "bars", "scatter"])
def test_a_click_and_the_legend_choose_the_same_rows(gl, name):
    remote, local = both(*CALLS[name])
    legend = local._view.layout().legend[1][0]
    for spot, unit in ((local.locate(1500), "stack"), ((legend[0] + 5, legend[1] + 5), "dot")):
        rows = local.click(*spot, unit=unit).rows.index.tolist()
        assert rows and remote.click(*spot, unit=unit).rows.compute().index.tolist() == rows


@pytest.mark.parametrize(
    ("keywords", "message"), [({"given": "y:3"}, "by their ends"), ({"bank": True}, "a number")]
)
def test_what_takes_all_the_rows_is_refused(keywords, message):
    with pytest.raises(dotstack.DataError, match=message):
        dotstack.scatter(dd.from_pandas(TABLE, 2), "x", "y", **keywords)
