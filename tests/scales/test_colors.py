import numpy as np
import pandas as pd
import pytest
from matplotlib import colormaps

from stacking.errors import DataError
from stacking.scales import RAMP_STEPS, color_column, ramp, rgb

BLUE, VERMILION, GREEN, GREY = [0, 114, 178], [213, 94, 0], [0, 158, 115], [170, 170, 170]


def painted(values, **options):
    colored = color_column(pd.Series(values), **options)
    return colored.palette[colored.color_indices].tolist()


@pytest.mark.parametrize("spec", ["red", "#f00", "#FF0000", (255, 0, 0), (1.0, 0.0, 0.0)])
def test_ways_to_write_a_colour(spec):
    assert rgb(spec) == (255, 0, 0)


@pytest.mark.parametrize("spec", ["reddish", "#12", "none", (1, 2), (300, 0, 0), None, 3])
def test_other_things_are_not_colours(spec):
    with pytest.raises(DataError, match="not a colour"):
        rgb(spec)


@pytest.mark.parametrize("name", ["viridis", "viridis_r", "magma"])
def test_ramps_match_matplotlib(name):
    expected = colormaps[name](np.arange(256))[:, :3] * 255
    assert np.abs(ramp(name, 256) - expected).max() < 5.5


def test_an_unknown_ramp_gets_a_suggestion():
    with pytest.raises(DataError, match='"viridis"'):
        ramp("virdis", 4)


@pytest.mark.parametrize("dtype", ["float64", "Int16", "category", object])
def test_a_missing_class_is_grey_and_changes_nothing_else(dtype):
    years = pd.Series([2007, 2005, None, 2006], dtype="Int64").astype(dtype)
    assert color_column(years).labels == ("2005", "2006", "2007", "missing")
    assert painted(years) == [GREEN, BLUE, GREY, VERMILION]
    assert painted(years.dropna()) == [GREEN, BLUE, VERMILION]


def test_a_rare_value_is_not_overlooked():
    values = np.zeros(500_000)
    values[[1, 499_999]] = -5, 7
    colored = color_column(pd.Series(values))
    assert colored.labels == ("−5", "0", "7")
    assert np.bincount(colored.color_indices).tolist() == [1, 499_998, 1]
    values[3] = 0.5
    assert color_column(pd.Series(values)).labels is None


def test_nine_numbers_make_a_ramp():
    assert len(color_column(pd.Series(range(8))).labels) == 8
    colored = color_column(pd.Series([*range(9), None]))
    assert colored.color_indices.tolist() == [0, 8, 16, 24, 32, 40, 48, 56, 63, RAMP_STEPS]
    assert colored.missing and colored.palette[-1].tolist() == GREY


def test_logs_and_dates_make_ramps():
    assert color_column(pd.Series([1, 10, 100, 0]), log=True).color_indices.tolist() == [
        0,
        32,
        63,
        64,
    ]
    assert color_column(pd.Series(pd.date_range("2020", periods=3))).color_indices.tolist() == [
        0,
        32,
        63,
    ]


def test_rare_classes_share_a_colour():
    series = pd.Series([f"c{n}" for n in range(30) for _ in range(n + 1)] + [None])
    colored = color_column(series)
    assert colored.labels == (*(f"c{n}" for n in range(11, 30)), "other (11 classes)", "missing")
    assert len(np.unique(colored.palette, axis=0)) == 21
    assert (colored.color_indices == 19).sum() == 66
    assert painted(series, colors={"c0": "red"})[0] == [255, 0, 0]


def test_equally_rare_classes_do_not_depend_on_row_order():
    series = pd.Series([f"c{n}" for n in range(30)])
    assert color_column(series).labels == color_column(series[::-1]).labels


def test_chosen_colours():
    red, white = [255, 0, 0], [255, 255, 255]
    assert painted([2006, 2005], colors={"2006": "red"}) == [red, BLUE]
    assert painted([2006, 2005], colors={2006: "red"}) == [red, BLUE]
    assert painted(["b", "a"], colors=["red", "white"]) == [white, red]
    assert painted(range(300), colors=["#f00"] * 299 + ["#fff"])[-2:] == [red, white]
    with pytest.raises(DataError, match='Did you mean "Europe"'):
        painted(["Europe"], colors={"europe": "red"})
    with pytest.raises(DataError, match="2 classes"):
        painted(["a", "b"], colors=["red"])
