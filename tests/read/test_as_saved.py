"""One table, saved as people and spreadsheets save it."""

import io
import logging

import pandas as pd
import pytest

from dotstack import DataError, read

CLEAN = """\
name,code,day,value
Zürich,01001,2020-03-14,1234.5
Doña Ana,1E5,2020-04-02,-2.25
NA,13003,2021-12-25,17.0
"""
EXPECTED = {
    "name": ["Zürich", "Doña Ana", "NA"],
    "code": ["01001", "1E5", "13003"],
    "day": [pd.Timestamp(2020, 3, 14), pd.Timestamp(2020, 4, 2), pd.Timestamp(2021, 12, 25)],
    "value": [1234.5, -2.25, 17],
}
ALIGNED = """\
name      code   day           value
--------  -----  ----------  -------
Zürich    01001  2020-03-14   1234.5
Doña Ana  1E5    2020-04-02    -2.25
NA        13003  2021-12-25     17.0
"""
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def parse(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return read(io.BytesIO(data), **options).to_dict("list")


def dated(spelling):
    text = CLEAN
    for day in EXPECTED["day"]:
        text = text.replace(f"{day:%Y-%m-%d}", day.strftime(spelling))
    return text


@pytest.fixture(autouse=True)
def listen(caplog):
    caplog.set_level(logging.INFO, "dotstack")


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        ALIGNED,
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        *(CLEAN.replace(",", mark) for mark in (";", "\t", "|", ", ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", ",\n", "\n  \n")),
        *map(dated, ("%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%Y/%m/%d", "%d-%b-%Y", '"%B %d, %Y"')),
        *(CLEAN.replace("-2.25", minus) for minus in ("−2.25", "(2.25)", "2.25-")),
        CLEAN.replace("1234.5", '"1,234.5"'),
        CLEAN.replace("ü", "u\u0308"),
        CLEAN.replace(",1E5", ', "1E5"'),
        GERMAN,
        GERMAN.replace("1234", "1.234"),
        GERMAN.replace("1234", "1\u202f234"),
        "sep=;\n" + GERMAN,
    ],
)
def test_the_same_table_needs_no_remark(content, caplog):
    assert parse(content) == EXPECTED
    assert not caplog.text


@pytest.mark.parametrize(
    ("content", "remark"),
    [
        (CLEAN.encode("latin-1"), "cp1252"),
        ("Cases by place\n\n" + CLEAN, "Cases by place"),
        ("Cases, by place\nYear,2020\n" + CLEAN, "2 row(s) above"),
        ("Cases,,,\n,,,\n" + CLEAN, "header in row 3"),
        ("Place,,Count,\n" + CLEAN, "Place"),
        ("Cases by place\n\n" + ALIGNED + "\nSource: a survey\n", "Source"),
        (CLEAN + "Source: a survey, 2021\n", "Source"),
        (CLEAN + ",,,\nFigures are provisional,,,\n", "provisional"),
        (CLEAN + "Total,,,1249.25\n", "Total"),
        (CLEAN.replace("value\n", "value\n,,,(kg)\n"), "units"),
        (CLEAN.replace("\nNA", "\n,,,\nNA"), "1 empty row"),
    ],
)
def test_what_is_assumed_or_skipped_is_told(content, remark, caplog):
    assert parse(content) == EXPECTED
    assert remark in caplog.text


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("firm,sales\nShell,5\nBP,4\nTotal,3\n", 3),
        ("firm,home\nShell,UK\nBP,UK\nTotal,France\n", 3),
        ("a,b,c\nx,1,2\ny,3,4\nNew York City,,\n", 3),
        ("a,b\nx,1\n\ny,2\n", 2),
        ("a,b\nx,NA\ny,2\n", 2),
        ("a,b\nx,few\ny,2\nz,3\n", 3),
        (",a\nx,y\nz,w\n", 2),
        ("full name\nAda King\nAlan Turing\n", 2),
        ("place\nLyon, France\nOslo\n", 2),
        ("Title\nstate,2019,2020\nOhio,1,2\n", 1),
        ('a,b\n1,"x\n\nSource: y"\n', 1),
        ("1.5,2\n3,4\n", 2),
        ("x y\n1 2\n3 4\n", 2),
    ],
)
def test_data_is_not_mistaken_for_titles_or_notes(content, rows):
    assert {len(column) for column in parse(content).values()} == {rows}


@pytest.mark.parametrize(
    ("content", "option", "answers"),
    [
        ("a;x\nb;1,234\n", "decimal", {",": 1.234, ".": 1234}),
        (
            "x\n01/02/2024 1:30 PM\n",
            "dayfirst",
            {True: pd.Timestamp(2024, 2, 1, 13, 30), False: pd.Timestamp(2024, 1, 2, 13, 30)},
        ),
        ("x\n東京都\n".encode("shift_jis"), "encoding", {"shift_jis": "東京都"}),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(content, option, answers):
    with pytest.raises(DataError, match=f"{option}=.*--{option}"):
        parse(content)
    for value, expected in answers.items():
        assert parse(content, **{option: value})["x"] == [expected]


def test_one_column_settles_the_decimal_mark_of_another():
    assert parse("a;b\n1,5;1.200\n") == {"a": [1.5], "b": [1200]}


def test_header_and_separator_can_be_given():
    assert parse("a:b\nc:d\n1:2\n", separator=":", header=2) == {"c": [1], "d": [2]}
    assert parse("a,b\n", header=0) == {"column1": ["a"], "column2": ["b"]}


def test_codes_that_look_like_powers_stay_text():
    assert parse("a,b\n1E5,1E-5\n2E3,1e5\n") == {"a": ["1E5", "2E3"], "b": [1e-5, 1e5]}


@pytest.mark.parametrize(("cell", "missing"), [("#DIV/0!", 1), ("about 3", 1)])
def test_an_odd_cell_far_down_is_told(cell, missing, caplog):
    column = pd.Series(parse("x,y\n" + "1.5,2\n" * 2000 + f"{cell},2\n")["x"])
    assert (len(column), column.isna().sum()) == (2001, missing)
    assert cell in caplog.text


def test_repeated_names_are_numbered(caplog):
    assert list(parse("a, a ,a_2\n1,2,3\n")) == ["a", "a_3", "a_2"]
    assert "a_3" in caplog.text


def test_the_cdc_file(shared):
    cases = read(shared / "data" / "raw" / "LD-Case-Counts-by-County-00-18.csv")
    assert len(cases) == 3193 and "Doña Ana County" in set(cases["Ctyname"])
