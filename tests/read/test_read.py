import gzip

import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

from dotstack._io.read import read
from stacking.errors import DataError


@pytest.fixture
def parse(tmp_path):
    def parse(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(path)

    return parse


def cells(series):
    return [None if pd.isna(value) else value for value in series]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (["01001", "56045", ""], ["01001", "56045", None]),
        (["NA", "FR", ""], ["NA", "FR", None]),
        (["NA", "NA"], ["NA", "NA"]),
        (["0", "0.5", "NA", "", "NaN", " 2 "], [0, 0.5, None, None, None, 2]),
        (["1"] * 500 + ["007"], ["1"] * 500 + ["007"]),
        (["1"] * 500 + ["few"], ["1"] * 500 + ["few"]),
        ([str(2**62 + 1), ""], [2**62 + 1, None]),
        (["1" * 25], ["1" * 25]),
        (["TRUE", "false"], [True, False]),
        (["2020-03-01", ""], [pd.Timestamp("2020-03-01"), None]),
        (["2020-03-01T10:00:00+01:00"], [pd.Timestamp("2020-03-01 09:00", tz="UTC")]),
        (['"a,b"', '"two\nlines"'], ["a,b", "two\nlines"]),
        (["", ""], [None, None]),
    ],
)
def test_cells_keep_their_meaning(parse, written, expected):
    frame = parse("id,x\n" + "".join(f"1,{cell}\n" for cell in written))
    assert cells(frame["x"]) == expected


@pytest.mark.parametrize(
    "content",
    [
        "a,b\n1,2",
        "\ufeffa,b\r\n1,2\r\n",
        "\na,b\n\n1,2\n",
        "a\tb\n1\t2\n",
        gzip.compress(b"a,b\n1,2", mtime=0),
    ],
)
def test_ways_to_write_the_same_table(parse, content):
    assert parse(content).to_dict("list") == {"a": [1], "b": [2]}


def test_a_blank_line_in_a_single_column_is_a_row(parse):
    assert cells(parse("x\n1\n\n3\n")["x"]) == [1, None, 3]


@pytest.mark.parametrize("content", ["a,b", "a,b\n"])
def test_a_header_alone_is_a_table_of_no_rows(parse, content):
    assert parse(content).shape == (0, 2)


def test_repeated_names_keep_both_columns(parse):
    assert parse("a,a\n1,x\n").to_numpy().tolist() == [[1, "x"]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\n\n", "empty"),
        (b"\x89PNG\0\0", "binary"),
        ("\n".join(["a", "Москва"]).encode("cp1251"), "not UTF-8.*line 2.*--encoding"),
        ("a\nŁódź\n".encode("cp1250"), "not UTF-8.*--encoding"),
        ("a\n1\n".encode("utf-16")[:-1], "truncated"),
        (b"PK\3\4 and no more", "truncated"),
        (b"ARROW1 and no more", "truncated"),
        (b"\xd0\xcf\x11\xe0 and no more", "damaged"),
        (b"SQLite format 3\0 and no more", "damaged"),
        ('[{"a": 1}, {"a"', "truncated at line 1"),
        ('{"type": "FeatureCollection", "features": [1]}', "not valid GeoJSON"),
        ("<!DOCTYPE html>\n<p>Not found, sorry", "web page"),
        ("a,b\n1,2\n3\n", "header has 2 fields.*has 1"),
        ("a,b\n1,2,3\n", "header has 2 fields.*has 3"),
        ('a,b\n1,"x\n2,y\n', "never closed"),
        (gzip.compress(b"a,b\n1,2\n" * 99, mtime=0)[:-12], "[Tt]runcated"),
        (b"PAR1 and no more", "damaged"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(parse, content, cause):
    with pytest.raises(DataError, match=f"table.csv: .*{cause}"):
        parse(content)


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(DataError, match=r"absent\.csv: there is no such file"):
        read(tmp_path / "absent.csv")
    with pytest.raises(DataError, match="folder"):
        read(tmp_path)


def test_parquet(tmp_path):
    parquet.write_table(pa.table({"code": ["01", "NA"], "id": [2**62 + 1, None]}), tmp_path / "t")
    frame = read(tmp_path / "t")
    assert (cells(frame["code"]), cells(frame["id"])) == (["01", "NA"], [2**62 + 1, None])


def test_namibia_has_cities(shared):
    cities = read(shared / "data" / "world_cities.csv.gz")
    assert "Windhoek" in set(cities.loc[cities["country"] == "NA", "name"])
    assert cities["lon"].dtype == "float64"
