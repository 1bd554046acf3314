"""Stata, SPSS, SAS and old Excel files."""

import datetime as dt
import gzip
import io
import struct
import subprocess
import sys
from types import SimpleNamespace

import pandas as pd
import pyreadstat
import pytest
import xlwt

from dotstack import DataError, read
from dotstack._io.read.structured import readstat_process

SURVEY = pd.DataFrame(
    {"view": [3, 1, 2, 9], "age": [25, 40.5, 99, 61], "town": ["Köln", "", "007", "x"]}
)
LABELS = {"view": {1: "low", 2: "middle", 3: "high", 9: "refused"}, "age": {99: "99 or more"}}


def cells(column):
    return [None if pd.isna(cell) else cell for cell in column]


@pytest.fixture
def spss(tmp_path):
    keywords = {"variable_value_labels": LABELS, "missing_ranges": {"view": [9]}}
    pyreadstat.write_sav(SURVEY, path := tmp_path / "survey", compress=True, **keywords)
    return path


def test_spss_labels_and_missing_values(spss, caplog):
    frame = read(spss)
    assert cells(frame["view"]) == ["high", "low", "middle", None]
    assert frame["view"].cat.categories.tolist() == ["low", "middle", "high"]
    assert frame["age"].tolist() == [25, 40.5, 99, 61] and '99 is "99 or more"' in caplog.text
    assert cells(frame["town"]) == ["Köln", None, "007", "x"]


def test_stata_labels_and_dates():
    days = pd.to_datetime(["2020-04-01", "1959-10-01", "2021-01-01", None])
    table = SURVEY.assign(day=days, quarter=days)
    labels = {"view": LABELS["view"] | {2: "low"}}
    dates = {"day": "td", "quarter": "tq"}
    table.to_stata(
        file := io.BytesIO(), write_index=False, value_labels=labels, convert_dates=dates
    )
    frame = read(io.BytesIO(gzip.compress(file.getvalue())))
    assert frame["view"].tolist() == ["high", "low (1)", "low (2)", "refused"]
    assert cells(frame["day"]) == cells(frame["quarter"]) == cells(days)
    assert frame["town"][0] == "Köln"


def test_sas_transport(tmp_path):
    pyreadstat.write_xport(SURVEY, path := tmp_path / "survey", file_format_version=5)
    frame = read(path)
    assert frame["view"].tolist() == [3, 1, 2, 9] and frame["view"].dtype == "int64"
    with pytest.raises(DataError, match="truncated"):
        read(io.BytesIO(path.read_bytes()[:-30]))


def test_sas_labels_come_from_a_catalog(monkeypatch):
    """Only SAS can write these files, so the library's answers are made up."""
    about = pyreadstat.metadata_container()
    about.number_rows, about.number_columns, about.variable_to_label = 1, 1, {"view": "VIEWS"}
    catalog = SimpleNamespace(value_labels={"VIEWS": LABELS["view"]})
    monkeypatch.setattr(pyreadstat, "read_sas7bdat", lambda *_, **__: ({"view": [3.0]}, about))
    monkeypatch.setattr(pyreadstat, "read_sas7bcat", lambda *_: ({}, catalog))
    keywords = {"encoding": None, "catalog_file": "formats.sas7bcat"}
    found = readstat_process._read("read_sas7bdat", "survey", keywords, [9, 9])
    assert (found["columns"], found["labels"]) == ({"view": [3]}, {"view": LABELS["view"]})


def test_damaged_files(spss):
    content = spss.read_bytes()
    with pytest.raises(DataError, match="truncated or damaged SPSS"):
        read(io.BytesIO(content[:-80]))
    with pytest.raises(DataError, match=r"limit of .* cells"):
        read(io.BytesIO(content[:80] + struct.pack("<i", 10**9) + content[84:]))


def test_a_crash_of_the_reader_is_an_error(spss, monkeypatch):
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: subprocess.CompletedProcess([], -11))
    with pytest.raises(DataError, match="crashed"):
        read(spss)


def test_a_missing_extra_is_named(spss, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(DataError, match=r"dotstack\[stats\]"):
        read(spss)


def test_an_xls_file_that_calamine_refuses():
    book = xlwt.Workbook()
    sheet, as_date = book.add_sheet("data"), xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for row, values in enumerate([("name", "x", "day"), ("a", 1.5, dt.date(2020, 3, 14))]):
        for at, value in enumerate(values):
            sheet.write(row, at, value, *[as_date] * isinstance(value, dt.date))
    # The bare records, with no compound file round them.
    frame = read(io.BytesIO(book.get_biff_data()))
    assert frame.to_dict("list") == {"name": ["a"], "x": [1.5], "day": [pd.Timestamp(2020, 3, 14)]}
