"""What cells become. All the values are invented."""

import io
import logging
import subprocess
import sys
from datetime import date, timedelta

import pandas as pd
import pytest

import dotstack
from dotstack._io.read import read_by_edition
from dotstack._io.read.types.cells import is_value

MANY = [str(n * 7) for n in range(1, 60)]


def table(cells, name="x", edition=2, **options):
    text = f"row\t{name}\n" + "".join(f"r{n}\t{cell}\n" for n, cell in enumerate(cells))
    return read_by_edition(io.StringIO(text), {"header": 1, **options}, edition)


def column(cells, name="x", **options):
    return [None if pd.isna(each) else each for each in table(cells, name, **options)[name]]


def moments(*texts):
    return [text and pd.Timestamp(text) for text in texts]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["$95.00", "$1,250.00", "", "-$3.50", "($12.00)", "$-1"], [95, 1250, None, -3.5, -12, -1]),
        (["$1,250", "$3,000"], [1250, 3000]),
        (["1.234,50 €", "12,00\xa0€", "k.A."], [1234.5, 12, None]),
        (["R$ 1.250,00", "R$ 3,10"], [1250, 3.1]),
        (["CHF 1'250.-", "CHF 80.-"], [1250, 80]),
        (["€110.5M", "€565K", "€0"], [110_500_000, 565_000, 0]),
        (["100%", "80 %", "N/A", "0", "−2.5%"], [100, 80, None, 0, -2.5]),
        (["12 kg", "7.5kg"], [12, 7.5]),
        (["21.5°C", "-3°C"], [21.5, -3]),
        (["45 m²", "120 m²"], [45, 120]),
        ([" 36 months", " 60 months", "1 month"], [36, 60, 1]),
        (["12.5", ": ", ": u", "81.2 b", "9 ep", "3 s"], [12.5, None, None, 81.2, 9, 3]),
        (["12.5*", "3†", "7 [p]", "1,200E", "4.5²"], [12.5, 3, 7, 1200, 4.5]),
        (["1", "****", "(D)", "[x]", "/", "Not available", "ND"], [1, *[None] * 6]),
        ([":", ":"], [None, None]),
        (["12", ": @C", "7 p|C"], [12, None, 7]),
        (["0.00G", "0.25I", "MM", "1.5"], [0, 0.25, None, 1.5]),
        (["1.5", "-9999", "2", "-40"], [1.5, None, 2, -40]),
        (["20.5", "999.9", "31", "999.9", "4"], [20.5, None, 31, None, 4]),
        (["-99", "-80", "-99", "12", "5"], [-99, -80, -99, 12, 5]),
        (["999.9", "10", "20", "9999", "30"], [999.9, 10, 20, 9999, 30]),
    ],
)
def test_dressed_numbers(cells, expected):
    assert column(cells) == expected
    assert table(cells)["x"].dtype.kind in "if"


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("x", ["01001", "56045", ":"]),
        ("x", ["12A", "12B", "7", "8"]),
        ("x", ["10 b", "10 c", "11 b"]),
        ("x", ["1. Single", "2. Single"]),
        ("x", ["12 Angry Men"] * 2),
        ("x", ["1st", "2nd", "3rd"]),
        ("x", ["25M", "30M"]),
        ("x", ["5 kg", "300 g", "2 kg", "40 g"]),
        ("x", ["$5", "€4"]),
        ("x", ["0-4", "5-9", "85+"]),
        ("x", ["1 Main St", "2 High St"]),
        ("x", ["(555) 010-0001", "(555) 010-0002"]),
        ("x", ["1.2.3", "1.10.0"]),
        ("x", ["2019-20", "2020-21"]),
        ("x", ["Store 5 March 2020", "Store 6 March 2020"]),
        ("x", [*MANY * 9, "C536379", "C536383", "A563185", "C536391"]),
        ("chromosome", [*map(str, range(1, 23))] * 9 + ["X", "X", "Y"]),
        ("bedrooms", ["1", "2", "3"] * 30 + ["4+"]),
        ("zip", [*MANY, "10001-1234"]),
        ("house number", [*MANY, "12 b"]),
        ("diagnosis", ["038.9", "250.01"]),
        ("year code", ["0875", "1901"]),
        ("month", ["012019", "022019"]),
    ],
)
def test_codes_and_classes_stay_text(name, cells):
    assert column(cells, name) == cells


@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("year", ["1901", "0875"], [1901, 875]),
        ("Month", ["01", "12"], [1, 12]),
        ("x", ["+034.500", "086.250"], [34.5, 86.25]),
        ("elevation", ["0012.5", "0100.0"], [12.5, 100]),
    ],
)
def test_padded_numbers(name, cells, expected, caplog):
    caplog.set_level("INFO")
    assert column(cells, name) == expected and "leading zeros" in caplog.text


@pytest.mark.parametrize("words", [["about 3"], ["<5"] * 40, ["Unreliable", "F"] * 20])
def test_stray_words_are_missing_told_and_kept(words, caplog):
    found = table(MANY + words)
    assert found["x"].dropna().tolist() == list(map(int, MANY))
    assert found["x_original"].tolist() == MANY + words
    (said,) = caplog.records
    assert said.levelno == logging.WARNING
    assert f"{len(words)} cell(s)" in said.message and words[0] in said.message


def test_numbers_among_many_words_stay_text_and_say_so(caplog):
    cells = [*MANY, *(f"<{n}" for n in range(20))]
    assert column(cells) == cells
    assert '"x" is read as text' in caplog.text


def test_a_note_on_many_columns_is_one_and_needs_no_logging(tmp_path):
    rows = [",".join([cell] * 30) for cell in [*MANY, "few"]]
    (tmp_path / "t.csv").write_text(",".join(f"c{n}" for n in range(30)) + "\n" + "\n".join(rows))
    code = "import dotstack; dotstack.read('t.csv')"
    said = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True).stderr
    assert len(said.splitlines()) == 1 and b'"few"' in said and b"24 more columns" in said


@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("BEGIN", ["19470315", "0", "99991231"], ["1947-03-15", None, "9999-12-31"]),
        ("Date", ["10142019", "01022019"], ["2019-10-14", "2019-01-02"]),
        ("Datum", ["14102019", "2012019"], ["2019-10-14", "2019-01-02"]),
        ("MESS_DATUM", ["2020013123", "2020020100"], ["2020-01-31 23:00", "2020-02-01"]),
        ("x", ["20141013T093000"], ["2014-10-13 09:30"]),
        ("month", ["201912", "202001"], ["2019-12-01", "2020-01-01"]),
        ("x", [f"20200{n}11" for n in range(1, 7)], [f"2020-0{n}-11" for n in range(1, 7)]),
        ("x", ["1er février 2020", "15 août 2021"], ["2020-02-01", "2021-08-15"]),
        ("x", ["3 de enero de 2020", "31 dic 2021"], ["2020-01-03", "2021-12-31"]),
        ("x", ["3. März 2020", "1. Okt. 2021 14:05"], ["2020-03-03", "2021-10-01 14:05"]),
        ("x", ["2024年1月31日", "2024년 2월 1일"], ["2024-01-31", "2024-02-01"]),
        ("x", ["Sept 3rd, 2020", "31JAN2024", "May 2021"], ["2020-09-03", "2024-01-31", "2021-05"]),
        ("x", ["Tue Feb 04 10:00:00 +0000 2020"], ["2020-02-04 10:00Z"]),
        ("x", ["2020-02-04 10:00:00.5 UTC"], ["2020-02-04 10:00:00.5Z"]),
        ("x", ["1/31/24 12:05 AM", "2/1/24 12:05 PM"], ["2024-01-31 00:05", "2024-02-01 12:05"]),
        ("x", ["31/01/2024 24:00", ":"], ["2024-02-01", None]),
    ],
)
def test_dates(name, cells, expected):
    assert column(cells, name) == moments(*expected)


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("x", [20190101 + n for n in range(20)]),
        ("order id", [20190101 + 100 * n for n in range(9)]),
        ("date", [20190101, 20190231]),
        ("population", [19470315, 20120701]),
        ("date", [10112019, 11122019]),
    ],
)
def test_numbers_that_only_look_like_dates(name, cells):
    assert column(cells, name) == cells


@pytest.mark.parametrize(("style", "more"), [("medium", "tr"), ("long", "tr hi ar"), ("full", "")])
def test_month_names_are_those_of_the_unicode_cldr(style, more):
    from babel.dates import format_date

    days = [date(2021, 1, 13) + timedelta(31 * n) for n in range(12)]
    languages = f"en_US en_GB es fr de de_AT pt it nl sv da nb pl cs ro id ru uk el fi {more}"
    for language in languages.split():
        cells = [format_date(day, style, locale=language) for day in days]
        assert column(cells) == list(map(pd.Timestamp, days)), language


def test_the_order_of_day_and_month_comes_from_what_shows_it():
    text = "from,to\n01/02/2024,13/02/2024\n03/02/2024,14/02/2024\n"
    assert dotstack.read(io.StringIO(text))["from"].tolist() == moments("2024-02-01", "2024-02-03")
    monthly = pd.date_range("2020-01-01", periods=24, freq="MS")
    for spelling in ("%d/%m/%Y", "%m/%d/%Y"):
        assert column(monthly.strftime(spelling)) == list(monthly)
    with pytest.raises(dotstack.DataError, match="dayfirst"):
        column(["01/02/2024", "03/02/2024"])
    assert column(["11/07/24 11:00"] * 20) == ["11/07/24 11:00"] * 20


@pytest.mark.parametrize("clock", ["25:30", "10:75", "10:00:61", "24:01", "13:00 AM"])
def test_an_impossible_time_does_not_roll_over(clock, caplog):
    good = [f"31/01/2024 10:{minute:02}" for minute in range(40)]
    assert column([good[0], f"31/01/2024 {clock}"]) == [good[0], f"31/01/2024 {clock}"]
    assert clock in caplog.text
    found = column([*good, f"31/01/2024 {clock}"])
    assert found[0] == pd.Timestamp("2024-01-31 10:00") and found[-1] is None


@pytest.mark.parametrize(
    ("cell", "offset"),
    [("2024-01-31T08:00:00+09:00", 9), ("2024-01-31 08:00-0330", -3.5), ("31/01/2024 8:00 +02", 2)],
)
def test_an_offset_is_kept(cell, offset):
    found = column([cell, ""])[0]
    assert (found.day, found.hour, found.utcoffset()) == (31, 8, timedelta(hours=offset))


def test_several_offsets_move_to_utc_and_say_so(caplog):
    caplog.set_level("INFO")
    found = column(["2024-01-01T12:00+01:00", "2024-07-01T12:00+02:00"])
    assert [each.hour for each in found] == [11, 10] and "UTC" in caplog.text


@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("x", ["10°30'36.0\"S", "N 1° 15′", "45.5°N"], [-10.51, 1.25, 45.5]),
        ("x", ["50º15'00,0''O", "48°30.6'O"], [-50.25, -48.51]),
        ("Länge", ["9°30'O", "10°O"], [9.5, 10]),
        ("lat", ["40-30-36.0N", "12 45 00 S", "-0:30:00"], [40.51, -12.75, -0.5]),
        ("Longitude", ["00130E", "0733036W", "12.5W"], [1.5, -73.51, -12.5]),
    ],
)
def test_angles(name, cells, expected):
    assert column(cells, name) == pytest.approx(expected)


def test_the_first_edition_reads_as_it_did():
    for name, cells in {
        "x": ["$5", "$6"],
        "year": ["0875"],
        "lat": ["10°N"],
        "a": [":", "1"],
    }.items():
        assert column(cells, name, edition=1) == cells
    assert column(["19470315"], "date", edition=1) == [19470315]
    assert column(["31/01/2024 25:30"], edition=1) == moments("2024-02-01 01:30")
    assert column(["2024-01-31T08:00+09:00"], edition=1)[0].hour == 23


def test_a_value_is_told_from_a_name():
    assert all(map(is_value, ["$95.00", "64.1 p", "12%", "-.5", "3 kg"]))
    assert not any(map(is_value, ["price", "2019 total", "Q1", "$", "PM2.5", "5 to 9"]))
