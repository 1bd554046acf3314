import numpy as np
import pandas as pd
import pytest
from pictures import color_at, extent, red, texts

import dotstack

RANDOM = np.random.default_rng(5)
COLUMNS = {
    "numbers": RANDOM.normal(0, 3, 2000),
    "integers": RANDOM.integers(-7, 40, 2000),
    "few integers": RANDOM.integers(1, 6, 2000),
    "tenths": RANDOM.integers(0, 30, 2000) / 10,
    "far from zero": 1e9 + RANDOM.integers(0, 100, 2000),
    "dates": pd.Timestamp("2020-01-01") + pd.to_timedelta(RANDOM.integers(0, 900, 2000), "D"),
    "log": RANDOM.lognormal(0, 2, 2000),
    "constant": np.full(2000, 3.0),
}
WEIGHTS = RANDOM.uniform(0.1, 3, 2000)


@pytest.mark.parametrize("how", [{}, {"bins": 7}, {"weight": "w"}], ids=str)
@pytest.mark.parametrize("name", COLUMNS)
def test_counts_agree_with_numpy(name, how):
    frame = pd.DataFrame({"x": COLUMNS[name], "w": WEIGHTS})
    stacks = dotstack.bars(frame, "x", log="x" if name == "log" else (), **how).stacks
    values, low, high = (
        column.astype("M8[s]").astype(int) if name == "dates" else column.round(9)
        for column in (frame["x"], stacks["low"], stacks["high"])
    )
    counts, _ = np.histogram(values, np.union1d(low, high), weights=how.get("weight") and WEIGHTS)
    assert stacks["count"].tolist() == pytest.approx(counts[counts > 0])
    assert stacks["count"].sum() == pytest.approx(WEIGHTS.sum() if "weight" in how else 2000)


@pytest.mark.parametrize("name", ["numbers", "integers"])
def test_bins_and_binwidth_are_as_asked(name):
    frame = pd.DataFrame({"x": COLUMNS[name]})
    for how, bins in (({"bins": 9}, 9), ({"binwidth": 2}, np.arange(-40, 60, 2))):
        counts = np.histogram(frame["x"], bins)[0]
        assert dotstack.bars(frame, "x", **how).stacks["count"].tolist() == list(counts[counts > 0])


def test_a_width_in_days():
    frame = pd.DataFrame({"x": pd.date_range("2020-01-01", periods=96, freq="h")})
    assert dotstack.bars(frame, "x", binwidth="1D").stacks["count"].tolist() == [24] * 4


def test_categories_with_weights():
    frame = pd.DataFrame({"x": RANDOM.choice(list("abc"), 2000), "w": WEIGHTS})
    stacks = dotstack.bars(frame, "x", weight="w").stacks.set_index("x")["count"]
    assert stacks.to_dict() == pytest.approx(frame.groupby("x")["w"].sum().to_dict())


@pytest.mark.parametrize("rows", [8, 4000])
def test_the_selected_share_is_drawn_first(gl, rows):
    plot = dotstack.bars(pd.DataFrame({"x": ["a"] * rows}), "x", pixels=(400, 400))
    plot.select(np.ones(rows, bool)).paint("red")
    _, top, _, foot = extent(red(plot.render()))
    plot.select(np.arange(rows) % 4 == 3)
    _, lit_top, _, lit_foot = extent(red(plot.render()))
    assert lit_foot == foot and foot - lit_top == pytest.approx((foot - top) / 4, abs=1.5)


def test_level_labels_are_clicked_and_fill(gl):
    frame = pd.DataFrame({"sex": ["f", "m", "f", None], "age": [10, 10, 20, 20]})
    plot = dotstack.levels(frame, ["sex", "age"], pixels=(400, 300))
    at = {text.text: np.reshape(text.box, (2, 2)).mean(axis=0) for text in texts(plot)}
    assert plot.click(*at["missing"]).rows.index.tolist() == [3]
    assert plot.click(*at["f"]).rows.index.tolist() == [0, 2]
    picture = plot.render()
    left, right = (color_at(picture, at["20"] + (side, 0)).sum() for side in (-40, 40))
    assert left < right - 30
    assert plot.click(*at["20"], mode="intersect").rows.index.tolist() == [2]
