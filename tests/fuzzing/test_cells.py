"""Any cells give a table or a DataError, and any value that is well written comes back."""

import csv
import io
from contextlib import suppress
from datetime import datetime, timedelta

import pandas as pd
import pytest
from mutations import generators, mutated

import dotstack
from stacking.guess import first_spec

SOUND = [
    *("1,234.5", "1.234,5", "-12", "(2.5)", "1e5", "$1,250.00", "€1.5M", "12 %", "64.1 p", ": u"),
    *("9223372036854775807", "0875", "19470315", "01152019", "20141013T093000", "201912"),
    *("2024-01-31T08:00:00+09:00", "31/01/2024 10:15", "1/31/24 3:05 PM", "3. März 2020"),
    *("Tue Feb 04 10:00:00 +0000 2020", "2024年1月31日", "10°30'00.0\"S", "4230N 00131E"),
    *("(47.6012, -122.3312)", "POINT (1 2)", "SRID=3857;POLYGON ((0 0, 1 0, 1 1, 0 0))", "Peru"),
    *('{"type": "Point", "coordinates": [1, 2]}', "0101000000000000000000F03F0000000000000040"),
]
PIECES = [*"0019.,-+:/ eE()[]°'\"$%TZMN*²٣\xa0−", "99", "1e999", "nan", "inf", "\n"]
NAMES = ["x", "date", "month", "year", "lat", "lon", "location", "id", "price", "country", "2020"]


def read(columns):
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(
        [columns, *zip(*columns.values(), strict=True)]
    )
    return dotstack.read(io.StringIO(text.getvalue()), separator=",", header=1)


def test_any_cells_give_a_table_or_a_refusal():
    for rng in generators(80):
        rows, share = rng.choice([1, 3, 40]), rng.choice([0.03, 0.5, 1])
        columns = {"row": [f"r{at}" for at in range(rows)]}
        for name in rng.sample(NAMES, 2):
            sound = rng.choice(SOUND)
            damaged = (mutated(sound, PIECES, rng) for _ in range(rows))
            columns[name] = [cell if rng.random() < share else sound for cell in damaged]
        try:
            table = read(columns)
        except dotstack.DataError as error:
            # Only doubt is a reason to refuse cells, and not a failure inside a library.
            assert "dayfirst" in str(error) or "decimal" in str(error), columns
            continue
        assert table["row"].tolist() == columns["row"]
        if rng.random() < 0.2:
            with suppress(dotstack.DataError):
                first_spec(table)


@pytest.mark.parametrize(
    "piece", ["1", "1,", "1 ", "(", "1°", "Jan ", "1.5, ", "N", "POINT (", "-"]
)
def test_a_very_long_cell_is_kept_as_text(piece):
    cell = (piece * 200_000) + "!"
    assert read({"row": ["a"], "location": [cell]})["location"].tolist() == [cell]


def test_deeply_nested_shapes_are_no_place():
    nested = "GEOMETRYCOLLECTION (" * 50_000 + "POINT (1 2)" + ")" * 50_000
    assert read({"shape": ["POINT (1 2)"] * 9 + [nested]})["lon"].isna().tolist()[8:] == [
        False,
        True,
    ]


def test_amounts_come_back():
    for rng in generators(40):
        cents = [rng.randint(-(10 ** rng.randint(1, 12)), 10**9) for _ in range(12)]
        marks = str.maketrans(",.", rng.choice([",.", ".,", " ,", "'.", "\xa0,"]))
        dress = rng.choice(["{}", "${}", "{} €", "USD {}", "{}%", "{} kg", "{} p"])
        minus = rng.choice(["-{}", "−{}", "({})"])
        cells = [dress.format(f"{abs(each) / 100:,.2f}".translate(marks)) for each in cents]
        cells = [minus.format(c) if n < 0 else c for c, n in zip(cells, cents, strict=True)]
        assert read({"x": cells})["x"].tolist() == [each / 100 for each in cents], cells


def test_moments_come_back():
    days = ["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y/%m/%d", "%d %B %Y", "%a, %d %b %Y", "%b %d, %Y"]
    for rng in generators(40):
        spelling = f"{rng.choice(days)} {rng.choice(['%H:%M:%S', '%I:%M:%S %p'])}"
        moments = [
            datetime(1900, 1, 20) + timedelta(seconds=rng.randrange(2**32)) for _ in range(9)
        ]
        moments.append(datetime(2000, 1, 20))
        found = read({"x": [each.strftime(spelling) for each in moments]})["x"]
        assert found.tolist() == list(map(pd.Timestamp, moments)), spelling
