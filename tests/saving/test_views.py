"""Saved views reopen as they were, or say why they cannot."""

import base64
import datetime as dt
import hashlib
import json
import runpy
import shutil
import struct
import zlib
from pathlib import Path

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pytest
from test_demos import stand_ins

import dotstack
from dotstack import DataError
from dotstack._cli import main
from dotstack._io.views.fingerprint import fingerprint
from dotstack._io.views.values import decoded, encoded

VERSION_1 = Path(__file__).with_name("version1")
DEMOS = Path(__file__).parents[2] / "demos"
pytestmark = pytest.mark.filterwarnings("ignore:Left out")


@pytest.fixture
def table():
    random = np.random.default_rng(0)
    x, y = random.normal(size=(2, 61)).round(3)
    return pd.DataFrame({"x": x, "y": y, "k": random.choice(list("abc"), 61)})


@pytest.fixture
def view(tmp_path):
    return tmp_path / "view.json"


def chosen(plot):
    return np.flatnonzero(plot.selection.mask).tolist()


def test_the_version_1_file_opens(view):
    """Its data is synthetic. The file is never to be written again."""
    figure = dotstack.load(VERSION_1 / "view.json")
    towers, sites, days, opened = figure.plots
    assert chosen(towers) == chosen(days) == [20, 21, 22, 23]
    assert opened.selection.rows["x"].tolist() == [20, 21, 22, 23]
    assert (towers.camera.azimuth, towers.camera.elevation, towers.camera.zoom) == (40, 50, 1.25)
    assert towers._view.selection_model.state.paint.tolist() == [1] * 4 + [0] * 20
    assert days._model.spec.limits["day"][1] == pd.Timestamp("2020-02-01")
    towers.selection.restore("early")
    assert chosen(days) == [0, 1, 2, 3] and not chosen(sites)
    sites.select("name == 'Bern'")
    assert chosen(towers) == list(range(1, 24, 3))


def test_the_fingerprint_is_as_documented():
    def mix(bits):
        bits %= 2**64
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
        return bits ^ bits >> 31

    golden, half = 0x9E3779B97F4A7C15, int.from_bytes(struct.pack("<d", 0.5), "little")
    text = int.from_bytes(hashlib.blake2b("é".encode(), digest_size=8).digest(), "little")
    for values, codes in (
        ([-3, 0.5, None], [-3, mix(half + 2 * golden), golden]),
        (["é", None], [text, golden]),
        ([pd.Timestamp("1970-01-01 00:00:01")], [mix(10**9 + 3 * golden)]),
        ([pd.Timedelta("2s")], [mix(2 * 10**9 + 4 * golden)]),
    ):
        total = sum(mix(code + mix(row + 1)) for row, code in enumerate(codes)) % 2**64
        assert fingerprint(pd.DataFrame({"a": values})).columns == (("a", f"{total:016x}"),)


def test_the_fingerprint_ignores_how_values_are_stored():
    days = pd.to_datetime(["2020-01-01", None, "1969-05-06"])
    plain = pd.DataFrame(
        {"n": [1, None, -3], "f": [0.5, 2, None], "s": ["a", None, "é"], "d": days, "b": [True] * 3}
    )
    for other in (
        plain.convert_dtypes(),
        plain.convert_dtypes(dtype_backend="pyarrow"),
        plain.astype(object),
        plain.astype("category"),
        plain.astype({"f": "float32", "d": "datetime64[s]", "n": "Int8"}),
        pl.from_pandas(plain).to_pandas(),
        dd.from_pandas(plain, npartitions=2),
    ):
        assert fingerprint(other) == fingerprint(plain)


def test_values_that_json_lacks_come_back():
    values = {
        (1, "a"): [dt.date(2020, 1, 2), pd.Timestamp("2020-01-01 03:00", tz="Asia/Tokyo")],
        2020: (-np.inf, None, pd.Timedelta("1ns"), pd.Period("2020Q3"), pd.Interval(0, 1)),
        "text": {"$tuple": 1},
    }
    assert decoded(json.loads(json.dumps(encoded(values), allow_nan=False))) == values


@pytest.mark.parametrize("name", ["titanic_drill_down", "smokers", "barley_anova"])
def test_a_demo_reopens_as_the_same_picture(gl, name, tmp_path, view):
    built = runpy.run_path(str(DEMOS / f"{name}.py"))["build"](*stand_ins(name, tmp_path))
    built.save(view)
    again = dotstack.load(view, [each.model.data for each in built._page.views])
    assert type(again) is type(built) and np.array_equal(again.render(), built.render())


def test_a_folder_can_move_with_its_data_options_and_basemap(tmp_path, table):
    (old := tmp_path / "old" / "views").mkdir(parents=True)
    with pd.ExcelWriter(old.parent / "book.xlsx") as book:
        table.head(3).to_excel(book, sheet_name="one", index=False)
        table.to_excel(book, sheet_name="two", index=False)
    ring = {"type": "Polygon", "coordinates": [[[-4, -4], [4, -4], [4, 4], [-4, -4]]]}
    (land := old / "land.geojson").write_text(json.dumps(ring))
    plot = dotstack.geo(
        dotstack.read(old.parent / "book.xlsx", sheet="two"), "x", "y", basemap=land
    )
    plot.select("x > 0")
    plot.save(old / "view.json")
    new = old.parent.rename(tmp_path / "new") / "views"
    again = dotstack.load(new / "view.json")
    assert chosen(again) == np.flatnonzero(table.x > 0).tolist()
    assert again._model.spec.basemap.path == new / "land.geojson"
    assert str(tmp_path) not in (new / "view.json").read_text()


def test_a_sample_needs_no_data_unless_it_was_changed(view):
    faithful = dotstack.sample("faithful")
    dotstack.dots(faithful, "waiting").save(view)
    assert dotstack.load(view).stacks["count"].sum() == 272
    faithful.loc[0, "waiting"] = 1
    dotstack.dots(faithful, "waiting").save(view)
    with pytest.raises(DataError, match=r"in memory.*data="):
        dotstack.load(view)
    assert dotstack.load(view, faithful.to_dict("list")).stacks["x"].min() == 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t[::-1], "rows are in another order"),
        (lambda t: t[1:], "has 60 rows, and had 61"),
        (lambda t: t.assign(y=t.y.mask(t.index == 9, 0.0)), 'differ in the column "y"'),
        (lambda t: t.drop(columns="k"), 'lacks the column "k"'),
    ],
)
def test_changed_data_is_named(table, tmp_path, view, change, message):
    table.to_csv(file := tmp_path / "t.csv", index=False)
    dotstack.dots(file, "x").save(view)
    with pytest.raises(DataError, match=message):
        dotstack.load(view, change(table))
    change(table).to_csv(file, index=False)
    with pytest.raises(DataError, match=message):
        dotstack.load(view)
    assert dotstack.load(view, table).omitted == 0


def test_every_link_acts_as_before_after_two_round_trips(table, view):
    some, margins = table.iloc[40:5:-2], pd.DataFrame({"k": ["a", "b", None], 7: [1, 2, 3]})
    a, b, c = dotstack.dots(table, "x"), dotstack.dots(some, "y"), dotstack.dots(margins, 7)
    a.select("x > 0")
    lines = dotstack.regressions(table, "x", "y", bootstrap=30)
    lines.select(np.arange(30) < 9)
    plots = [a, b, c, dotstack.trellis(a, "k"), a.selection.open(), lines, lines.selection.open()]
    dotstack.link(a, b)
    dotstack.link(c, a, subset=True, directed=True)
    dotstack.link(b, b, "k")
    again = dotstack.Figure(plots, linked=False)
    for _ in range(2):
        again.save(view)
        again = dotstack.load(view, {"m": margins, "s": some, "t": table})
    for ours, theirs in zip(plots, again.plots, strict=True):
        for plot in (ours, theirs):
            plot.select(lambda rows: np.arange(len(rows)) % 5 == 1)
        assert list(map(chosen, again.plots)) == list(map(chosen, plots))
    with pytest.raises(DataError, match="index"):
        dotstack.load(view, [table, some.reset_index(drop=True), margins])


def test_what_is_code_is_refused_and_nothing_is_written(table, view):
    a, b = dotstack.dots(table, "x"), dotstack.dots(table, "y")
    dotstack.link(a, b, lambda ours, theirs: ours.k == theirs.k)
    with pytest.raises(DataError, match="linked by a Python test"):
        dotstack.Figure([a, b]).save(view)
    with pytest.raises(DataError, match="panel is a Python function"):
        dotstack.scatter(table, "x", "y", panel=lambda packet: None).save(view)
    assert not view.exists()


def test_a_dask_selection_survives_other_partitions(table, tmp_path, view):
    dd.from_pandas(table, npartitions=3).to_parquet(tmp_path / "parts", write_index=False)
    plot = dotstack.dots(tmp_path / "parts", "x", "y")
    plot.select("x > 0")
    plot.save(view)
    for data in (None, dd.from_pandas(table, npartitions=5)):
        rows = dotstack.load(view, data).selection.rows.compute()
        assert rows.x.tolist() == table.x[table.x > 0].tolist()


def test_a_drill_down_can_still_be_left(table, view):
    plot = dotstack.dots(table, "x", "y")
    whole, plot.camera.zoom = plot.stacks, 3
    plot.drill_down().save(view)
    again = dotstack.load(view, table)
    assert again.stacks.equals(plot.stacks) and again.drill_up().stacks.equals(whole)


BOMB = base64.b64encode(zlib.compress(bytes(10**6))).decode()


@pytest.mark.parametrize(
    ("where", "value", "message"),
    [
        (["version"], 5, "version 5 view, from dotstack"),
        (["format"], "other", "not a saved view"),
        (["tables", 0, "path"], "file:///t.csv", "only local files"),
        (["tables", 0, "path"], "/t.csv", "only local files"),
        (["tables", 0, "path"], "gone.csv", "is not there"),
        (["tables", 0, "options"], {"run": 1}, 'no reader option "run"'),
        (["tables", 2, "of"], 2, '"of" is 2'),
        (["figure", "pixels"], [30000, 30000], "at most"),
        (["plots", 0, "kind"], "pie", 'no plot "pie"'),
        (["plots", 0, "keywords", "nope"], 1, 'no keyword "nope"'),
        (["plots", 0, "keywords", "panel"], "print", "panel must be"),
        (["plots", 0, "keywords", "x"], {"$code": "1"}, "not a kind of value"),
        (["plots", 0, "selection"], BOMB, "damaged"),
        (["plots", 0, "camera", "zoom"], "far", '"zoom" must be a number'),
        (["plots", 0, "paint", "colors"], [], "not listed"),
        (["links", 0, "to"], -1, '"to" is -1'),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_file_is_refused(tmp_path, view, where, value, message):
    shutil.copytree(VERSION_1, tmp_path, dirs_exist_ok=True)
    record = inner = json.loads(view.read_text())
    for key in where[:-1]:
        inner = inner[key]
    inner[where[-1]] = value
    view.write_text(json.dumps(record))
    with pytest.raises(DataError, match=message):
        dotstack.load(view)


def test_the_command_line_saves_and_opens(table, tmp_path, view, capsys):
    table.to_csv(file := tmp_path / "t.csv", index=False, sep="|")
    assert main(["bars", str(file), "k", "--separator", "|", "-o", str(view)]) == 0
    moved = file.rename(tmp_path / "moved.csv")
    opening = ["open", str(view), "--stacks", str(out := tmp_path / "stacks.parquet")]
    assert main(opening) == 2 and "is not there" in capsys.readouterr().err
    assert main([*opening, "--data", str(moved)]) == 0
    assert sorted(pd.read_parquet(out)["count"]) == sorted(table.k.value_counts())
