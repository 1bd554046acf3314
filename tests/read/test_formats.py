import gzip
import io
import json
import logging
import sys
import zipfile

import geopandas
import openpyxl
import pandas as pd
import pytest
import shapely

from dotstack import DataError, read
from dotstack._cli import main
from dotstack._io.read.boundaries import read_boundaries
from dotstack._io.read.text import progress
from stacking.data.table import as_frame, column

TABLE = pd.DataFrame({"code": ["01001", "NA", "1E5"], "n": [1, 2, 3], "x": [0.5, 1.125, -3.0]})
PLACES = geopandas.GeoDataFrame(
    TABLE[["code"]], geometry=shapely.points([10, -70, 140], [50, -30, 35]), crs=4326
)
WRITERS = {
    **{f"t.csv{end}": ("to_csv", {"index": False}) for end in (".gz", ".bz2", ".xz", ".zip")},
    "t.txt": ("to_string", {"index": False}),
    "t.xlsx": ("to_excel", {"index": False, "startrow": 2, "startcol": 1}),
    "t.ods": ("to_excel", {"index": False}),
    "t.arrow": ("to_feather", {}),
    "t.jsonl": ("to_json", {"orient": "records", "lines": True}),
    **{f"{way}.json": ("to_json", {"orient": way}) for way in ("records", "columns", "split")},
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_format_is_known_by_its_content(tmp_path, name):
    method, keywords = WRITERS[name]
    getattr(TABLE, method)(tmp_path / name, **keywords)
    for given in (tmp_path / name, io.BytesIO((tmp_path / name).read_bytes())):
        assert read(given).to_dict("list") == TABLE.to_dict("list")


def test_a_partitioned_folder(tmp_path):
    TABLE.to_parquet(tmp_path, partition_cols=["code", "n"])
    assert read(tmp_path).sort_values("n").to_dict("list") == TABLE.to_dict("list")


def test_sheets_and_error_cells(tmp_path, caplog):
    caplog.set_level(logging.INFO, "dotstack")
    book = openpyxl.Workbook()
    book.active.append(["About this file"])
    for name, last in (("2019", "#DIV/0!"), ("2020", 9)):
        sheet = book.create_sheet(name)
        for row in (["a", "b"], [1, 2.5], [3, last]):
            sheet.append(row)
    book.save(path := tmp_path / "t.xlsx")
    assert read(path)["b"].isna().tolist() == [False, True]
    assert 'sheet "2019"' in caplog.text and "1 error cell" in caplog.text
    assert read(path, sheet="2020")["b"][1] == read(path, sheet=3)["b"][1] == 9
    with pytest.raises(DataError, match=r'no sheet "Sales".*"2020"'):
        read(path, sheet="Sales")


def test_an_archive_of_several_tables_asks_which(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "t.zip", "w") as archive:
        for name in ("a", "b"):
            archive.writestr(f"{name}.csv", f"{name}\n1\n")
    with pytest.raises(DataError, match="--sheet"):
        read(path)
    assert list(read(path, sheet="b.csv")) == ["b"]


@pytest.mark.parametrize("name", ["geojson", "shp", "shp.zip", "gpkg", "parquet", "memory"])
def test_projected_points_come_back_in_degrees(tmp_path, name):
    metres, path = PLACES.to_crs(3857), tmp_path / f"t.{name}"
    if name != "memory":
        (metres.to_parquet if name == "parquet" else metres.to_file)(path)
    frame = as_frame(metres) if name == "memory" else read(path)
    assert frame["code"].tolist() == ["01001", "NA", "1E5"]
    assert [*frame["lon"], *frame["lat"]] == pytest.approx([10, -70, 140, 50, -30, 35])
    assert list(metres) == ["code", "geometry"] and metres.crs == 3857


def test_areas_are_boundaries_or_points_within_them(tmp_path, caplog):
    caplog.set_level(logging.INFO, "dotstack")
    ring = shapely.box(0, 0, 9, 9) - shapely.box(1, 1, 8, 8)
    features = [
        {"type": "Feature", "id": "10", "properties": None, "geometry": shape}
        for shape in (ring.__geo_interface__, None)
    ]
    (path := tmp_path / "t.txt").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    assert read_boundaries(path).to_dict("list") == {"id": ["10"] * 2, "geometry": [ring, None]}
    frame = read(path)
    assert ring.contains(shapely.Point(frame["lon"][0], frame["lat"][0]))
    assert pd.isna(frame["lon"][1]) and "1 of 2 shapes" in caplog.text


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    PLACES.to_file(tmp_path / "t.gpkg")
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    with pytest.raises(DataError, match=r"dotstack\[geo\]"):
        read(tmp_path / "t.gpkg")


@pytest.mark.parametrize(
    "make",
    [
        lambda: b"a," * 20_000 + b"a\n",
        lambda: b"[" * 101 + b"]" * 101,
        lambda: b"a,b\n1," + b"x" * (5 << 20),
        lambda: gzip.compress(b"1\n" * (1 << 20)) * 200,
    ],
    ids=["columns", "nesting", "row", "unpacked"],
)
def test_limits(make):
    with pytest.raises(DataError, match="limit"):
        read(io.BytesIO(make()))


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_is_shown_on_a_terminal_only(monkeypatch, terminal):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(progress, "_SHOWN_FROM", 0)
    assert read(io.StringIO("a\n1\n"))["a"].tolist() == [1]
    assert ("Reading" in screen.getvalue()) == terminal


def test_names_are_found_whatever_their_case_unless_two_fit():
    frame = pd.DataFrame([[1, 2, 3]], columns=["Body  Mass ", "Ab", "AB"])
    assert column(frame, "body_mass", "x")[0] == 1 and column(frame, "AB", "x")[0] == 3
    with pytest.raises(DataError):
        column(frame, "ab", "x")


def test_info_and_flags_on_standard_input(monkeypatch, capsys):
    def run(line):
        text = "Wells\nLon;Lat;Depth\n10,5;50;1.200\n11,5;51;\n"
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode("utf-16"))))
        assert main(line.split()) == 0
        return " ".join(capsys.readouterr().out.split())

    shown = run("info -")
    for fact in ("utf-16", "semicolon", "Header row: 2", "Lon, Lat", "Wells", "number 1 1200"):
        assert fact in shown
    assert "number 1 1.2" in run("info - --decimal .")
    assert "1.2," in run("dots - depth --decimal . --stacks -")
