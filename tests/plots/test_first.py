"""The first plot of a file. All the tables are synthetic."""

import json

import numpy as np
import pandas as pd
import pytest

import dotstack
from dotstack._io.opening import first_model
from dotstack._io.python_call import python_call
from dotstack._io.read import read_by_edition
from renderer.interaction.view import View

RANDOM = np.random.default_rng(0)
COUNTRIES = ["Peru", "Kenya", "Nepal", "Spain"]


@pytest.fixture
def first(tmp_path):
    def first(table):
        pd.DataFrame(table).to_csv(tmp_path / "table.csv", index=False)
        return first_model(tmp_path / "table.csv")

    return first


def chosen(model):
    return model.spec.kind.name, model.spec.given_values()


def test_ids_are_skipped_and_time_runs_across(first):
    table = {"n": range(1, 61), "station_id": RANDOM.permutation(60), "rain": RANDOM.random(60)}
    table |= {"year": RANDOM.integers(1950, 2000, 60)}
    assert chosen(first(table)) == ("dots", {"x": "year", "y": "rain"})


def test_stones_that_are_measured_in_x_and_y_are_no_map(first):
    x = RANDOM.normal(5.7, 1.1, 300).round(2)
    assert chosen(first({"x": x, "y": (x + RANDOM.normal(0, 0.05, 300)).round(2)}))[0] == "dots"


def test_names_that_are_swapped_give_way_to_the_values(first, caplog):
    model = first({"lon": [35.7, 34.7], "lat": [139.7, 135.5]})
    assert chosen(model) == ("geo", {"lon": "lat", "lat": "lon"}) and "beyond 90" in caplog.text


def test_a_grid_with_no_system_is_a_plane(first, caplog):
    table = {
        "id": [1, 2, 3],
        "Easting": [433000, 434500, 431800],
        "Northing": [279e3, 280e3, 278e3],
    }
    assert chosen(first(table)) == ("dots", {"x": "Easting", "y": "Northing"})
    assert "--crs" in caplog.text


@pytest.mark.parametrize(
    "periods",
    [["1960", "2022", "2023"], ["pop1960", "pop2022", "pop2023"], ["1/9/23", "2/9/23", "3/9/23"]],
)
def test_a_wide_table_is_weighed_by_its_latest_full_period(first, periods):
    values = [[9, 9, 9, 9, 36], [1, 2, 3, 4, 10], [None, None, None, 1, None]]
    with pytest.warns(UserWarning, match='totals.*"World"'):
        model = first({"Name": [*COUNTRIES, "World"]} | dict(zip(periods, values, strict=True)))
    assert chosen(model) == ("geo", {"region": "Name", "weight": periods[1]})
    assert sorted(model.stacks["count"]) == [1, 2, 3, 4]


def test_a_wide_table_with_no_places_shows_one_year(first):
    table = {"crop": ["oats", "rye"], "1960": [1, 2], "1961": [3, 5]}
    assert chosen(first(table)) == ("dots", {"x": "1961"})


def test_a_panel_counts_nobody_twice(first, caplog, tmp_path):
    rows = [
        {"country": country, "year": year, "sex": sex, "unit": unit, "value": count * (year - 2018)}
        for country in COUNTRIES
        for year in (2019, 2020)
        for unit in ("people", "percent")
        for sex, count in (("Total", 30), ("Men", 10), ("Women", 20))
    ]
    model = first(rows)
    assert model.spec.color == "sex" and model.drawn == 8
    assert model.stacks.loc[model.stacks["count"] > 0, "count"].tolist() == [60] * 4
    assert "year == 2020" in caplog.text and "Total" in model.spec.title
    made = {"dotstack": dotstack}
    exec(python_call(View(model), opened=False), made)
    assert made["plot"].stacks.equals(model.stacks)
    dotstack.Plot._of(View(model)).save(tmp_path / "view.json")
    assert dotstack.load(tmp_path / "view.json").stacks.equals(model.stacks)


def test_a_region_that_is_the_sum_of_the_rest_is_left_out(first):
    councils = ["Fife", "Angus", "Moray", "Stirling", "Falkirk", "Highland", "Scotland"]
    model = first({"area": councils, "population": [1, 2, 3, 4, 5, 6, 21]})
    assert model.stacks["count"].sum() == 21 and "Scotland" in model.spec.title


def test_a_panel_may_be_in_the_index(tmp_path):
    index = pd.MultiIndex.from_product([COUNTRIES, [2019, 2020]], names=["country", "year"])
    pd.DataFrame({"cases": range(1, 9)}, index).to_parquet(tmp_path / "table.parquet")
    assert first_model(tmp_path / "table.parquet").stacks["count"].tolist() == [8, 6, 4, 2]


def test_a_crowd_is_coloured_only_by_classes_that_differ_across_it(first):
    random = np.random.default_rng(1)
    a, b = random.normal(size=(2, 30_000))
    table = {"a": a, "b": b, "paid": random.choice(["cash", "card", None], len(a))}
    assert first(table).spec.color is None
    assert first(table | {"side": np.where(a + b > 0, "east", "west")}).spec.color == "side"


def test_rates_of_neighbours_are_not_added_up(first):
    codes = (
        dotstack.sample("cities")["country"].value_counts().index[:60].drop("NA", errors="ignore")
    )
    sizes = RANDOM.lognormal(10, 2, len(codes))
    table = {"country": codes, "2019": 1.5, "2020": RANDOM.uniform(50, 85, len(codes))}
    assert chosen(first(table))[1] == {"region": "country", "color": "2020", "reduce": "mean"}
    assert first(table | {"2020": sizes}).spec.weight == "2020"
    assert first({"country": codes, "emissions": sizes**2}).spec.weight == "emissions"
    assert first(table | {"2020": sizes, "Indicator": "GDP per head"}).spec.weight is None


def test_cases_are_counted_and_a_rate_is_a_colour(first):
    cases = {
        "state": RANDOM.choice(["Ohio", "Utah"], 50),
        "total cost": RANDOM.integers(9, size=50),
    }
    assert chosen(first(cases)) == ("geo", {"region": "state"})
    rates = first({"country": COUNTRIES, "death rate": [1.5, 2.5, 0.5, 3.5]})
    assert chosen(rates)[1] == {"region": "country", "color": "death rate", "reduce": "mean"}


def test_units_reach_the_axes_and_the_key(tmp_path):
    rows = "".join(f"${n}.50,{n * 2}%,{n}.5 kg\n" for n in range(20))
    (tmp_path / "t.csv").write_text("price,rate,mass\n" + rows)
    for data in (tmp_path / "t.csv", dotstack.read(tmp_path / "t.csv")):
        dotstack.dots(data, "price", "rate", color="mass").save(tmp_path / "t.svg")
        picture = (tmp_path / "t.svg").read_text()
        assert all(title in picture for title in ("price ($)", "rate (%)", "mass (kg)"))


def test_numbers_are_not_drawn_as_text_in_silence(caplog):
    numbers = [str(n / 4) for n in range(40)]
    for quiet in (pd.Categorical(numbers), ["2019", "2020"] * 20, [f"0{n}" for n in range(40)]):
        dotstack.bars({"x": quiet}, "x")
    assert not caplog.records
    dotstack.bars({"x": [*numbers, "n/a"]}, "x").update(title="Once")
    assert [each.levelname for each in caplog.records] == ["WARNING"] and "n/a" in caplog.text


def test_a_view_from_before_a_rule_still_finds_its_file(tmp_path):
    file, view = tmp_path / "t.csv", tmp_path / "view.json"
    file.write_text("price,Location\n$5,POINT (1 2)\n$5,POINT (1 3)\n$70,POINT (2 2)\n")
    dotstack.bars(read_by_edition(file, {}, 1), "price").save(view)
    record = json.loads(view.read_text()) | {"version": 3}
    assert record["tables"][0].pop("edition") == 1
    view.write_text(json.dumps(record))
    for data in (None, file, dotstack.read(file)):
        assert dotstack.load(view, data).stacks["x"].tolist() == ["$5", "$70"]
    dotstack.load(view).save(view)
    assert dotstack.load(view).stacks["x"].tolist() == ["$5", "$70"]
