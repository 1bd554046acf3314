"""The language of `where`, against pandas' own reading of the same text."""

import datetime as dt
import json

import numpy as np
import pandas as pd
import pytest

import dotstack
from dotstack import DataError
from stacking.selection.evaluation import passing
from stacking.selection.search import matches


@pytest.fixture(scope="module")
def table():
    """Synthetic, with missing values and an index that repeats."""
    random, rows = np.random.default_rng(0), 300
    towns = random.choice(["Ayr", "Ely", "St Ives", "it's & or", None], rows)
    frame = pd.DataFrame(
        {
            "x": np.where(random.random(rows) < 0.1, np.nan, random.normal(size=rows)),
            "n": random.integers(0, 100, rows),
            "top speed": random.integers(0, 9, rows),
            "town": towns,
            "kind": pd.Categorical(towns),
            "grade": pd.Categorical(random.choice(["low", "high"], rows), ["low", "high"], True),
            "day": pd.Timestamp("2019-12-01") + pd.to_timedelta(random.integers(0, 90, rows), "D"),
            "ok": random.random(rows) < 0.5,
        }
    )
    return frame.assign(local=frame.day.dt.tz_localize("Asia/Tokyo")).set_axis(np.arange(rows) // 2)


@pytest.mark.parametrize(
    "query",
    [
        "x > 0 & n < 50 | ok",
        "not (x > 0) and ~ok",
        "x != 0 and ok",
        "-1 < x <= 0.5",
        "n % 7 == 3 or n // 10 == 2 or x ** 2 > 2 * -x + 1",
        "abs(x) > sqrt(n) / 10",
        "`top speed` in [1, 2] and n not in (3, 4)",
        "town == 'Ayr' or town == ['Ely']",
        'town == "it\'s & or"',
        "kind != 'Ely'",
        "kind in ['Ayr', 'nowhere']",
        "grade > 'low'",
        "town.str.contains('^[ae]', case=False, na=False)",
        "kind.str.startswith('St', na=False)",
        "town.str.len() == 3",
        "x.isna() | town.notna()",
        "n.between(10, 20, inclusive='left')",
        "'2020-01-05' <= day < '2020-02'",
        "day.dt.year == 2020 and local.dt.dayofweek < 5",
        "index < 20",
        "ok",
    ],
)
def test_a_query_means_what_it_does_in_pandas(table, query):
    expected = table.eval(query, engine="python").to_numpy(bool)
    assert 0 < expected.sum() < len(table)
    assert passing(query, table).tolist() == expected.tolist()


def test_types_that_pandas_would_refuse_or_wrap_round():
    frame = pd.DataFrame(
        {
            "month": pd.Categorical(["2016-03", "2016-01", None]),
            "small": np.array([100, 1, 2], np.int8),
            "at": [dt.time(9, 30), dt.time(18), None],
            "local": pd.to_datetime(["2020-01-05", "2020-01-04", None]).tz_localize("Asia/Tokyo"),
            "maybe": pd.array([1, None, 3]),
        }
    )
    times = ("at < '12:00'", "local == '2020-01-05'", "local.dt.date in ['2020-01-05']")
    for query in ("month >= '2016-02'", "small * 2 > 150", "maybe < 2", *times):
        assert passing(query, frame).tolist() == [True, False, False], query


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("twon == 'Ayr'", 'Did you mean "town"'),
        ("n = 3", "Compare with =="),
        ("n >", "is not a query"),
        ("n + 1", "not true or false"),
        ("n > @most", "@names"),
        ("n == '3'", "holds numbers"),
        ("day > 2020", "holds dates"),
        ("day > '01/02/2020'", "YYYY-MM-DD"),
        ("town.str.contains('(')", "failed"),
        ("n.str.contains('1')", "needs text"),
        ("x is None", "isna"),
        ("True", "names no column"),
        ("x > x.mean()", "not allowed"),
        ("town * 9999999999 == 'a'", "arithmetic needs numbers"),
        ("n > 'a' * 9999999999", "arithmetic needs numbers"),
        ("n in [1] * 9999999999", "arithmetic needs numbers"),
        ("n > 1 << 9999999999", "not allowed"),
        ("(" * 5000 + "n" + ")" * 5000, "where"),
        (" or ".join(["n > 1"] * 100), "terms"),
        ([True, False], "must be a query"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_bad_query_names_its_fault_and_changes_nothing(table, query, cause):
    plot = dotstack.dots(table, "n", where="n < 50")
    before = repr(plot)
    with pytest.raises(DataError, match=cause):
        plot.update(where=query)
    assert repr(plot) == before


def test_huge_powers_are_floats_and_patterns_do_not_backtrack():
    frame = pd.DataFrame({"n": [1], "text": ["a" * 5000 + "!"]})
    assert passing("n < 9 ** 9 ** 9 ** 9", frame).all()
    assert not passing("text.str.contains('^(a+)+$')", frame).any()


def test_a_saved_view_keeps_its_query_and_runs_no_code_from_one(table, tmp_path):
    view, mark = tmp_path / "view.json", tmp_path / "written.csv"
    plot = dotstack.dots(table, "n", where="town.str.contains('y')")
    plot.save(view)
    assert dotstack.load(view, table).stacks.equals(plot.stacks)
    record = json.loads(view.read_text())
    for query in (
        f"n.to_csv({str(mark)!r}) == 1",
        f"n.between(n.to_csv({str(mark)!r}), 2)",
        f"open({str(mark)!r}, 'w') == n",
        "n.__class__ == 1",
        "n in [k for k in n]",
        "f'{n}' == town",
        "n[0] > 1",
        "n > @table",
    ):
        record["plots"][0]["keywords"]["where"] = query
        view.write_text(json.dumps(record))
        with pytest.raises(DataError, match=r"not allowed|@names"):
            dotstack.load(view, table)
    assert not mark.exists()


def test_a_search_heeds_neither_case_nor_accents_and_tells_whole_cells():
    frame = pd.DataFrame(
        {
            "name": ["Gießen", "Düsseldorf", "ESSEN", "Hessen", None],
            "land": pd.Categorical(["HE", "NW", "NW", None, "Essen"]),
            "people": [84_000, 620_000, 580_000, 2, 7],
            "since": pd.to_datetime(["2001-02-03", "2001-03-01", None, "2001-02-28", "2002-02-01"]),
            "nested": [[1], {"a": "lid"}, None, 3.5, "x"],
        },
        index=list("pqrsz"),
    )
    assert matches(frame, "essen").tolist() == [0, 0, 2, 1, 2]
    assert matches(frame, " dussel").tolist() == [0, 1, 0, 0, 0]
    assert matches(frame, "620,000").tolist() == [0, 2, 0, 0, 0]
    assert matches(frame, "2001-02").tolist() == [2, 0, 0, 2, 0]
    assert matches(frame, "lid").tolist() == [0, 1, 0, 0, 0]
    assert matches(frame, "z").tolist() == [0, 0, 0, 0, 2]
    assert not matches(frame, ".*").any()
