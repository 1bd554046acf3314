"""Height shows density, even beside a giant. All data is synthetic."""

import numpy as np
import pandas as pd
import pytest
from pictures import extent, red, texts, turned, words

import dotstack

pytestmark = pytest.mark.usefixtures("gl")


def clustered(rows, seed):
    """200 clusters of very unequal weight and spread."""
    random = np.random.default_rng(seed)
    weights = random.pareto(1.2, 200) + 0.1
    cluster = random.choice(200, rows, p=weights / weights.sum())
    spreads = random.lognormal(-4.5, 0.8, (200, 1))
    points = random.random((200, 2))[cluster] + spreads[cluster] * random.normal(size=(rows, 2))
    return pd.DataFrame(points, columns=["x", "y"])


def rise_of_the_median_row(plot):
    """In pixels, from the lowest to the highest of its stack's rows."""
    counts = plot.stacks["count"].sort_values()
    stack = counts.index[np.searchsorted(counts.cumsum(), counts.sum() / 2)]
    rows = plot.rows(stack).index
    return np.ptp([plot.locate(rows[at])[1] for at in (0, -1)])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ["dots", "geo"])
def test_the_tower_of_the_median_row_rises(kind, seed):
    plot = getattr(dotstack, kind)(clustered(400_000, seed), "x", "y")
    assert rise_of_the_median_row(plot) >= 12


def test_only_a_flattened_plot_leaves_the_linear_scale_and_says_so():
    smooth = pd.DataFrame(np.random.default_rng(0).normal(size=(200_000, 2)), columns=["x", "y"])
    assert "scale" not in " ".join(words(dotstack.dots(smooth, "x", "y")))
    plot = dotstack.dots(clustered(400_000, 0), "x", "y")
    assert "count (square root scale)" in words(plot)
    assert "heights are on a square root scale" in repr(plot)
    assert rise_of_the_median_row(plot) > 3 * rise_of_the_median_row(plot.update(height="linear"))


def test_one_giant_is_cut_and_the_rest_stay_linear():
    points = np.random.default_rng(0).normal(size=(300_000, 2))
    points[:180_000] = 0.3
    plot = dotstack.dots(pd.DataFrame(points, columns=["x", "y"]), "x", "y")
    assert "stacks are cut at" in repr(plot) and "scale" not in repr(plot)
    assert plot.stacks["count"].max() >= 180_000


@pytest.mark.parametrize("height", ["sqrt", "log"])
@pytest.mark.parametrize("kind", ["dots", "bars"])
def test_a_stack_reaches_the_tick_of_its_count(kind, height):
    table = pd.DataFrame({"x": [0, 1, 2, 3], "n": [1, 1000, 10_000, 13_000]})
    fine = {"size": 0.01} if kind == "dots" else {"binwidth": 1}
    plot = getattr(dotstack, kind)(table, "x", weight="n", height=height, color="red", **fine)
    ticks = {text.text: (text.box[1] + text.box[3]) / 2 for text in texts(plot)}
    picture = red(plot.render())
    for row, label in ((1, "1,000"), (2, "10,000")):
        x = int(plot.locate(row)[0])
        assert extent(picture[:, x : x + 1])[1] == pytest.approx(ticks[label], abs=2)


def test_the_scale_keeps_each_class_its_share_of_a_tower():
    table = pd.DataFrame({"x": [0, 0, 1], "n": [100, 300, 40_000], "kind": list("abb")})
    colors = {"a": "red", "b": "blue"}
    plot = dotstack.dots(
        table, "x", weight="n", color="kind", colors=colors, height="log", size=0.01
    )
    x = int(plot.locate(0)[0])
    column = turned(plot, 0, 90).render()[:, x].astype(int)
    reds, blues = ((column[:, 0] - column[:, 2]) * sign > 90 for sign in (1, -1))
    assert reds.sum() / (reds.sum() + blues.sum()) == pytest.approx(0.25, abs=0.06)


def test_a_saved_view_replays_what_its_defaults_came_to(tmp_path, monkeypatch):
    table = clustered(100_000, 0)
    plot = dotstack.dots(table, "x", "y", pixels=(400, 300))
    plot.save(tmp_path / "view.json")
    monkeypatch.setattr("stacking.engine.relief._LEAST_RELIEF", 0.0)  # As a later release might.
    assert "scale" in repr(plot) and "scale" not in repr(dotstack.dots(table, "x", "y"))
    again = dotstack.load(tmp_path / "view.json", table)
    assert np.array_equal(again.render(), plot.render())
    assert "scale" in repr(again.update(title="Kept")) and "scale" not in repr(again.update(y="x"))
