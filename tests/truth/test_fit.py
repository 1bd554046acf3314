"""`fit`: the bulk fills the frame, and the strays are still there. All the data is synthetic."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest

import dotstack
from stacking.backends.memory.model import MemoryModel
from stacking.engine.options.spec import FIRST_RELEASE
from stacking.errors import DataError
from stacking.scales import place
from stacking.scales.strays import bulk_of, deciding_rows, is_well_spread, tails_of

pytestmark = pytest.mark.filterwarnings("ignore:Left out")


def model(plot):
    return plot._view.model


def notes(plot):
    return sorted(mark.text for mark in model(plot).panel.marks if hasattr(mark, "text"))


def bulk(values):
    return bulk_of(tails_of(values, None, deciding_rows(values)))


def table(rows=400, seed=0):
    """Values of 10 to 30, with two strays above in x and one below in y."""
    random = np.random.default_rng(seed)
    frame = pd.DataFrame(random.uniform(10, 30, (rows, 2)), columns=["x", "y"])
    frame.loc[[0, 1], "x"], frame.loc[2, "y"] = 9999, -500
    return frame.assign(g=np.resize(["a", "b"], rows))


def city(rows=3000, at_zero=60):
    random = np.random.default_rng(1)
    frame = pd.DataFrame(random.normal((-74, 40.7), 0.05, (rows, 2)), columns=["lon", "lat"])
    frame.iloc[:at_zero] = 0.0
    frame.iloc[at_zero] = (-118.2, 34.0)
    return frame


KINDS = {
    "flat": (lambda t, **k: dotstack.dots(t, "x", **k), 2),
    "rows": (lambda t, **k: dotstack.dots(t, "x", "g", **k), 2),
    "towers": (lambda t, **k: dotstack.dots(t, "x", "y", **k), 3),
    "scatter": (lambda t, **k: dotstack.scatter(t, "x", "y", **k), 3),
    "bars": (lambda t, **k: dotstack.bars(t, "x", **k), 2),
    "seven bars": (lambda t, **k: dotstack.bars(t, "x", bins=7, **k), 2),
}


@pytest.mark.parametrize("kind", KINDS)
def test_strays_are_framed_out_counted_and_kept(kind):
    draw, strays = KINDS[kind]
    frame = table()
    plot = draw(frame)
    scale, stacks = model(plot).panel.x, plot.stacks
    assert (scale.low, scale.high) == (frame.x.min(), frame.x[2:].max())
    assert (plot.omitted, stacks["count"].sum()) == (0, len(frame))
    assert f"{strays} beyond the frame" in model(plot).caption()
    assert "2 beyond" in notes(plot)
    far = np.flatnonzero(stacks.x > 31)
    assert set(stacks.x[far]) == {9999}
    assert sorted(row for at in far for row in model(plot).members(at)) == [0, 1]
    assert all(share <= 1 + 1e-9 for share, _ in scale.ticks(-0.2, 1.5, 40))
    assert "beyond" in model(draw(frame, given="g")).caption()


@pytest.mark.parametrize("kind", KINDS)
def test_all_and_limits_win(kind):
    for keywords, high in (({"fit": "all"}, 9999), ({"limits": {"x": (0, 20000)}}, 20000)):
        assert model(KINDS[kind][0](table(), **keywords)).panel.x.high == high


@pytest.mark.parametrize("rows", [10, 30, 300, 200_000])
@pytest.mark.parametrize("law", ["standard_normal", "random", "standard_exponential"])
def test_tame_columns_keep_every_row(law, rows):
    for seed in range(3 if rows > 1000 else 20):
        values = getattr(np.random.default_rng(seed), law)(rows)
        assert bulk(values) is None


def test_the_quick_check_never_hides_strays():
    random, framed = np.random.default_rng(2), 0
    for _ in range(400):
        values = random.standard_t(random.uniform(1, 6), random.integers(10, 3000))
        if bulk(values):
            framed += 1
            assert not is_well_spread(place(pd.Series(values)))
    assert framed > 30


def test_the_deciding_rows_give_what_all_the_rows_give():
    random = np.random.default_rng(5)
    for freedom in (1, 2, 3, 5):
        for digits in (0, 1, 9):
            values = random.standard_t(freedom, 100_000).round(digits)
            for ordered in (values, np.sort(values)):
                assert bulk(ordered) == bulk_of(tails_of(values, None, np.arange(len(values))))


def test_a_count_of_eight_among_noughts_and_ones_is_not_wild():
    assert bulk(np.array([0.0] * 40 + [1] * 9 + [8])) is None
    assert bulk(np.array([0.0] * 40 + [1] * 9 + [99])) == (0, 1)


def test_junk_on_the_way_does_not_hide_a_placeholder():
    random = np.random.default_rng(6)
    values = np.r_[random.normal(40.7, 0.08, 20_000), np.zeros(600), random.uniform(0, 40, 50)]
    low, high = bulk(values)
    assert 40 < low < 40.45 and high == values.max()


def test_a_thin_tail_loses_few_rows_and_a_heavy_row_stays():
    values = np.random.default_rng(3).lognormal(0, 1.3, 50_000)
    _, high = bulk(values)
    assert high < values.max() / 2.5 and (values > high).mean() < 0.005
    frame = table().assign(w=1.0)
    frame.loc[0, "w"] = 500
    assert model(dotstack.dots(frame, "x", weight="w")).panel.x.high == 9999


@pytest.mark.parametrize("draw", [dotstack.dots, dotstack.bars])
def test_a_placeholder_date_sets_neither_axis_nor_heights(draw):
    days = pd.Series(pd.date_range("2015-01-01", periods=3000, freq="D", tz="Europe/Paris"))
    placeholder = pd.Timestamp("1900-01-01", tz="Europe/Paris")
    days[:140] = placeholder
    plot = draw(days.to_frame("day"), "day")
    panel, stacks = model(plot).panel, plot.stacks
    assert panel.x.to_data([panel.x.low])[0] == days[140]
    assert stacks["count"][stacks.x == placeholder].tolist() == [140]
    assert panel.dots.tallest == stacks["count"][stacks.x != placeholder].max() < 140


@pytest.mark.parametrize("style", ["dots", "stacks", "lines"])
def test_ranges_on_a_parallel_axis_go_by_true_values(style):
    frame = table()
    frame.loc[3, "x"], frame.loc[4, "x"] = 5000, np.nan
    plot = dotstack.parallel(frame, ["x", "y"], style=style, flip=["y"])
    assert notes(plot) == ["1 beyond", "3 beyond"]
    axes = model(plot).chart.parallel
    for at, low, high in ((0, 20, 99), (0, 99, 6000), (0, 6000, 1e6), (0, 1e5, 1e6), (1, -600, 12)):
        chosen = axes.between(at, axes.v_of(at, low), axes.v_of(at, high))
        assert (chosen == frame.iloc[:, at].between(low, high)).all()


@pytest.mark.parametrize("projection", [None, "mercator"])
def test_a_map_opens_on_the_city(projection):
    frame = city().replace(0.0, 1.0)  # At 0, 0 they would be placeholders.
    plot = dotstack.geo(frame, projection=projection)
    panel, stacks = model(plot).panel, plot.stacks
    assert panel.km < 60 and notes(plot) == ["1 beyond", "60 beyond"]
    assert (plot.omitted, stacks["count"].sum()) == (0, len(frame))
    far = stacks[(stacks.lon + 74).abs() > 1]
    assert sorted(far.to_numpy().tolist()) == [[-118.2, 34.0, 1], [1, 1, 60]]
    assert panel.dots.tallest == stacks["count"].drop(far.index).max() < 60
    assert "beyond" not in model(dotstack.geo(frame, fit="all")).caption()


def test_a_pile_of_strays_does_not_choose_the_height_scale():
    frame = city(200_000, 9000).replace(0.0, 1.0)
    plot, without = (model(dotstack.geo(t, size="800m")) for t in (frame, frame[9001:]))
    assert (plot.chosen["height"], plot.chosen["cap"]) == ("linear", 0) and not plot.panel.dots.cut
    assert plot.panel.dots.tallest == pytest.approx(without.panel.dots.tallest, rel=0.2)


def test_rows_just_over_the_date_line_stay_on_the_map():
    frame = city(at_zero=0)[1:] + np.array([253.6, -57])
    frame.iloc[:5, 0] = -179.95
    assert "beyond" not in model(dotstack.geo(frame[frame.lon < 180])).caption()


@pytest.mark.parametrize("method", ["exact", "grid", None])
def test_ratings_and_days_keep_their_stacks_beside_placeholders(method):
    draw = partial(dotstack.dots, method=method) if method else dotstack.bars
    ratings = pd.DataFrame({"x": [-99, *np.repeat([1, 2, 3, 4, 5], 40), 99, 99]})
    listed = draw(ratings, "x").stacks.groupby("x")["count"].sum()
    assert listed.to_dict() == ratings.x.value_counts().to_dict()
    days = pd.DataFrame({"x": [pd.Timestamp("1900"), *pd.date_range("2020", periods=40)]})
    stacks = draw(days, "x", binwidth="1D").stacks
    assert stacks["count"].tolist() == [1] * 41 and stacks.x.min() == pd.Timestamp("1900")


def long_tails():
    random = np.random.default_rng(4)
    frame = pd.DataFrame(random.lognormal(0, 1.5, (9000, 2)).round(2), columns=["x", "y"])
    seconds = pd.to_timedelta(random.integers(0, 10**8, len(frame)), "s")
    frame["day"] = (pd.Timestamp("2020") + seconds).where(frame.index % 50 > 0, pd.NaT)
    frame["day"] = frame["day"].fillna(pd.Timestamp("1900"))
    frame.loc[::70, "y"] = np.nan
    return frame.assign(w=random.integers(0, 90, len(frame))).sort_values("x", ignore_index=True)


@pytest.mark.parametrize(
    ("make", "draw"),
    [
        (long_tails, lambda t, **k: dotstack.dots(t, "day", **k)),
        (long_tails, lambda t, **k: dotstack.dots(t, "x", "y", weight="w", **k)),
        (long_tails, lambda t, **k: dotstack.parallel(t, ["x", "day", "y"], style="stacks", **k)),
        (lambda: city().assign(w=1000), lambda t, **k: dotstack.geo(t, weight="w", **k)),
    ],
)
def test_dask_and_row_order_change_nothing(make, draw):
    dd = pytest.importorskip("dask.dataframe")
    frame = make()
    expected = draw(frame, method="grid")
    assert "beyond" in model(expected).caption()
    for other in (dd.from_pandas(frame, npartitions=5), frame[::-1]):
        plot = draw(other, method="grid")
        pd.testing.assert_frame_equal(plot.stacks, expected.stacks)
        assert model(plot).caption() == model(expected).caption()
        assert notes(plot) == notes(expected)


def replayed(plot, recorded):
    return MemoryModel(model(plot).data, replace(model(plot).spec, recorded=recorded))


def test_saved_choices_are_replayed_and_checked():
    plot = dotstack.scatter(table(), "x", "y")
    assert replayed(plot, FIRST_RELEASE).panel.x.high == 9999
    assert replayed(plot, {"frame of x": [12, 20]}).panel.x.high == 20
    for bad in ({"frame of x": [2, 1]}, {"frame of x": "wide"}, {"size": -1}, {"size": "big"}):
        with pytest.raises(DataError, match=r"saved|recorded"):
            replayed(plot, bad)


def test_default_dots_on_a_map_are_neither_balls_nor_needles():
    few = dotstack.geo(city()[100:600])
    assert 0.015 < model(few).panel.dots.size < 0.03
    assert replayed(few, FIRST_RELEASE).panel.dots.size == 0.25 / 500**0.25
    countries = pd.DataFrame({"country": ["CN", "IN", "US", "BR", "NG"], "people": 3e8})
    assert model(dotstack.geo(countries, region="country", weight="people")).panel.dots.size > 0.015
    assert model(dotstack.geo(city()[100:].assign(w=1e6), weight="w")).panel.dots.size >= 0.015


@pytest.mark.parametrize(
    ("lon", "lat", "projection", "where"),
    [
        ([0, 20], [40, 70], "mercator", "55°N"),
        ([150, 152], [-35, -33], "EPSG:3857", "34°S"),
        ([-120, 0, 130], [50, 0, -30], "mercator", "the equator"),
        ([-120, 0, 130], [50, 0, -30], "robinson", "the equator"),
        ([-120, 0, 130], [50, 0, -30], None, "40°N"),  # Equal Earth's shapes are true at 40.4°.
    ],
)
def test_the_caption_says_where_a_size_is_true(lon, lat, projection, where):
    plot = dotstack.geo(pd.DataFrame({"lon": lon, "lat": lat}), size="500m", projection=projection)
    assert f"a dot spans 500 m at {where}" in model(plot).caption()
