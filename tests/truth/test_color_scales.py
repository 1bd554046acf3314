"""Colour scales, checked against pandas and NumPy. All the data is synthetic."""

import math
import warnings

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from matplotlib import colormaps
from matplotlib.colors import LinearSegmentedColormap

import dotstack
from dotstack._io.python_call import python_call
from stacking.backends import model_of
from stacking.engine.options.spec import FIRST_RELEASE, Spec
from stacking.errors import DataError
from stacking.scales.palettes import DIVERGING, MISSING_COLOR, rgb
from stacking.scales.ramp_fit import RampFit
from stacking.scales.spread import merged_spread, spread_of

pytestmark = pytest.mark.filterwarnings("ignore:Left out")

ROWS = 6000
SUMMARIES = ("mean", "median", "sum", "min", "max")


def _table():
    rng = np.random.default_rng(5)
    table = pd.DataFrame({"x": rng.normal(size=ROWS), "y": rng.normal(size=ROWS)})
    table["v"] = (3 * table.x + rng.normal(size=ROWS)).mask(rng.random(ROWS) < 0.1)
    table["w"] = rng.integers(0, 4, ROWS)
    table["part"] = rng.random(ROWS)
    table["people"] = np.rint(rng.lognormal(8, 2, ROWS)) + 1
    table["signed"] = table.people * rng.choice([-1, 0, 1, 1], ROWS)
    table["warmth"] = np.append(rng.uniform(10, 30, ROWS - 1), 9999)
    table["lon"], table["lat"] = rng.uniform(0, 20, ROWS), rng.uniform(40, 50, ROWS)
    table["place"] = [f"p{int(at * 10)}" for at in table.lon]
    table["group"] = rng.choice(list("abc"), ROWS)
    table["grade"] = pd.cut(table.part, 5, labels=list("EDCBA"))
    table["fine"] = pd.cut(table.part, 40, labels=[f"g{at}" for at in range(40)])
    table["day"] = pd.Timestamp("2020") + pd.to_timedelta(rng.integers(0, 300, ROWS), "D")
    table["curve"], table["time"] = np.divmod(np.arange(ROWS), 4)
    return table


TABLE = _table()


def bar(plot):
    return plot._model.coloring.keys[0]


def ends(plot):
    scale = bar(plot).scale
    return scale.to_data([scale.low, scale.high]).tolist()


def row_colors(plot):
    coloring = plot._model.coloring
    return coloring.palette[coloring.color_indices]


def drawn_colors(plot):
    return np.concatenate([solid.runs.colors for solid in plot._view.display.scene.panel.solids])


def by_hand(rows, how, weight):
    values = rows.v.repeat(rows[weight] if weight else 1).dropna()
    return getattr(values, how)() if len(values) else math.nan


@pytest.mark.parametrize("weight", [None, "w"])
@pytest.mark.parametrize("how", SUMMARIES)
def test_a_summary_is_that_of_the_repeated_rows(how, weight):
    plot = dotstack.dots(TABLE, "x", "y", color="v", reduce=how, weight=weight, size=0.15)
    wanted = [by_hand(plot.rows(at), how, weight) for at in plot.stacks.index]
    np.testing.assert_allclose(plot.stacks["value"], wanted, rtol=1e-12)


FORMS = {
    "geo": ("geo", {}),
    "bars": ("bars", {"x": "x"}),
    "scatter": ("scatter", {"x": "x", "y": "y"}),
    "walls": ("parallel", {"columns": ["x", "y", "part"], "style": "stacks"}),
    "axes": ("parallel", {"columns": ["x", "y", "part"]}),
    "curves": ("lines", {"x": "time", "y": "y", "by": "curve"}),
    "panels": ("dots", {"x": "x", "y": "y", "given": "group", "layout": (2, 1)}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_has_values_and_one_colour_a_stack(form):
    kind, options = FORMS[form]
    plot = dotstack.Plot(TABLE, kind, color="v", reduce="mean", **options)
    stacks = plot.stacks
    for at in np.linspace(0, len(stacks) - 1, 12).astype(int):
        assert stacks["value"][at] == pytest.approx(plot.rows(at).v.mean(), nan_ok=True)
    assert bar(plot).title == "mean v"
    assert len(drawn_colors(plot)) == sum(
        len(e.membership.counts) for e in plot._model.chart.layers
    )
    assert "mean v" in dict(plot._view.display.hover(0, 0, 0)[1])


def test_a_stack_with_no_values_is_grey_and_paint_still_shows():
    plot = dotstack.dots({"x": [0, 0, 9, 9], "v": [1, 3, None, None]}, "x", color="v", reduce="sum")
    assert plot.stacks["value"].tolist() == pytest.approx([4, math.nan], nan_ok=True)
    assert tuple(drawn_colors(plot)[1]) == MISSING_COLOR
    plot.select("v == 1").paint("red")
    assert [255, 0, 0] in drawn_colors(plot).tolist() and len(drawn_colors(plot)) == 3


def test_sums_do_not_depend_on_order_or_on_other_stacks():
    values = np.random.default_rng(1).normal(size=999) * 10.0 ** (np.arange(999) % 9)
    table = pd.DataFrame({"x": [0] * 999 + [1], "v": [*values, 1e300]})
    sums = {
        dotstack.dots(rows, "x", color="v", reduce="sum").stacks["value"][0]
        for rows in (table, table[::-1], table.sample(frac=1, random_state=0))
    }
    assert len(sums) == 1 and sums.pop() == pytest.approx(math.fsum(values), rel=1e-15)


def test_dates_and_truths_can_be_summarised():
    plot = dotstack.bars(TABLE, "group", color="day", reduce="median")
    assert plot.stacks["value"].tolist() == TABLE.groupby("group").day.median().tolist()
    plot = dotstack.bars(TABLE.assign(up=TABLE.x > 0), "group", color="up", reduce="mean")
    np.testing.assert_allclose(plot.stacks["value"], (TABLE.x > 0).groupby(TABLE.group).mean())


def test_a_rate_is_of_the_rows_in_the_stack_and_says_so():
    with pytest.warns(UserWarning, match='leave out their "people"'):
        plot = dotstack.geo(TABLE, weight="w", per="people", size=0.2)
    wanted = [count / plot.rows(at).people.sum() for at, count in plot.stacks["count"].items()]
    np.testing.assert_allclose(plot.stacks["value"], wanted)
    assert bar(plot).title == "w per people" and "count 0" in bar(plot).notes[-1]
    both = dotstack.geo(TABLE, weight=["w", "time"], per="people", size=0.2)
    assert both.stacks["value"][0] == both.stacks["count"][0] / both.rows(0).people.sum()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"reduce": "mean"}, "needs a column"),
        ({"reduce": "mean", "color": "group"}, 'needs numbers in "group"'),
        ({"reduce": "sum", "color": "day"}, 'needs numbers in "day"'),
        ({"reduce": "mean", "color": "red"}, "red"),
        ({"per": "v"}, "negative"),
        ({"color": "v", "limits": {"v": (3, 1)}}, "must rise"),
        ({"color": "v", "limits": {"color": 3}}, "a pair"),
        ({"color": "v", "limits": {"v": (1, 3)}, "center": 0}, "outside"),
        ({"color": "v", "center": "middle"}, "center"),
        ({"ramp": 3}, "Colormap"),
    ],
)
def test_mistakes_are_explained(options, message):
    with pytest.raises(DataError, match=message):
        dotstack.dots(TABLE, "x", "y", **options)


def test_lone_rows_do_not_rule_the_range_of_means():
    x = np.append(np.arange(20).repeat(100), np.arange(20, 30))
    table = pd.DataFrame({"x": x, "v": np.where(x < 20, x, 50 * (-1) ** x)})
    plot = dotstack.dots(table, "x", color="v", reduce="mean", size=0.01)
    assert ends(plot) == [0, 19] and bar(plot).open_ends == ("≤ 0", "≥ 19")


@pytest.mark.parametrize("key", ["warmth", "color"])
def test_limits_clamp_and_keep(key):
    plot = dotstack.dots(TABLE, "x", "y", color="warmth", limits={key: (15, 30)})
    assert ends(plot) == [15, 30] and plot.omitted == 0
    assert bar(plot).open_ends == ("≤ 15", "≥ 30")
    assert (row_colors(plot)[TABLE.warmth < 15] == bar(plot).colors[0]).all()
    assert (row_colors(plot)[-1] == bar(plot).colors[-1]).all()


def test_heights_take_limits_and_a_centre():
    plot = dotstack.dots(TABLE, "x", "y", limits={"color": (2, 6)}, center=3, size=0.05)
    assert ends(plot) == [2, 6]
    assert (drawn_colors(plot)[plot.stacks["count"] == 3] == rgb(DIVERGING[3])).all()


def test_the_centre_takes_the_middle_colour_and_both_sides_one_pace():
    table = pd.DataFrame({"x": range(101), "v": range(-20, 81)})
    colors = row_colors(dotstack.dots(table, "x", color="v", center=0, ramp=["#000", "#fff"]))
    np.testing.assert_allclose(colors[:, 0], 127.5 + table.v / 80 * 127.5, atol=2.5)  # One step.


@pytest.mark.parametrize("rows", [10, 21, ROWS])
def test_an_outlier_does_not_wash_out_the_ramp(rows):
    plot = dotstack.dots(TABLE.tail(rows), "x", color="warmth")
    assert 10 <= ends(plot)[0] < ends(plot)[1] <= 30
    assert bar(plot).open_ends[1] and not bar(plot).notes


@pytest.mark.parametrize("name", ["x", "part", "day"])
def test_ordinary_columns_keep_their_whole_range(name):
    plot = dotstack.dots(TABLE, "y", color=name)
    assert ends(plot) == [TABLE[name].min(), TABLE[name].max()]
    assert bar(plot).open_ends == ("", "")


@pytest.mark.parametrize(
    ("name", "note"), [("people", "log scale"), ("signed", "signed log scale")]
)
def test_a_long_tail_is_spread_and_the_key_is_true(name, note):
    plot = dotstack.dots(TABLE, "x", color=name)
    steps, scale = plot._model.coloring.color_indices, bar(plot).scale
    assert bar(plot).notes == (note,) and np.ptp(np.quantile(steps, [0.1, 0.9])) > 16
    shares = scale.share([scale.from_data(value) for value in TABLE[name]])
    assert np.abs(shares.clip(0, 1) * 64 - (steps + 0.5)).max() <= 0.5 + 1e-9


def test_a_log_is_for_rows_that_crowd_near_zero():
    table = TABLE.assign(decades=10 ** (6 * TABLE.part), nearly_all=100 - 99.9 * TABLE.part**9)
    assert bar(dotstack.dots(table, "x", color="decades")).notes == ("log scale",)
    assert not bar(dotstack.dots(table, "x", color="nearly_all")).notes


def test_ordered_classes_take_steps_of_a_ramp():
    legend = bar(dotstack.dots(TABLE, "x", color="grade", ramp="Blues"))
    assert [label for label, _ in legend.entries] == list("EDCBA")
    wanted = colormaps["Blues"](np.linspace(0, 1, 5))[:, :3] * 255
    np.testing.assert_allclose([color for _, color in legend.entries], wanted, atol=1)
    greens = [color[1] for _, color in bar(dotstack.dots(TABLE, "x", color="grade")).entries]
    assert greens == sorted(greens, reverse=True)


def test_colours_go_to_the_classes_that_are_drawn():
    plot = dotstack.geo(TABLE, color="place", limits={"lon": (5, 6)})
    drawn = set(TABLE.place[TABLE.lon.between(5, 6)])
    assert {label for label, _ in bar(plot).entries} == drawn
    assert plot._view.display.rows_of_class(np.array([0])).sum() == (TABLE.place == "p50").sum()


@pytest.mark.parametrize(
    "options",
    [
        {"color": "group", "ramp": "Blues"},
        {"color": "group", "center": 0},
        {"color": "group", "limits": {"group": ["a"]}},
        {"color": "red", "ramp": "Blues"},
        {"color": "v", "per": "people"},
    ],
)
def test_an_option_with_no_effect_warns(options):
    with pytest.warns(UserWarning, match="no effect"):
        dotstack.dots(TABLE, "x", **options)


def test_options_that_work_do_not_warn():
    with warnings.catch_warnings(action="error"):
        dotstack.dots(TABLE, "x", color="w", ramp="Blues")
        dotstack.dots(TABLE, "x", color="w", center=1)
        dotstack.dots(TABLE, "x", color="group", limits={"x": (-9, 9)})


def test_a_colormap_is_kept_by_name_or_by_its_colours(tmp_path):
    plot = dotstack.dots(TABLE, "x", color="part", ramp=colormaps["magma"])
    assert "ramp='magma'" in python_call(plot._view, False)
    own = LinearSegmentedColormap.from_list("magma", ["navy", "gold"])
    plot.update(ramp=own)
    np.testing.assert_allclose(bar(plot).colors, own(np.linspace(0, 1, 64))[:, :3] * 255, atol=1)
    plot.save(tmp_path / "view.json")
    assert (bar(dotstack.load(tmp_path / "view.json", TABLE)).colors == bar(plot).colors).all()
    made = {"dotstack": dotstack, "data": TABLE}
    exec(python_call(plot._view, False), made)
    assert (bar(made["plot"]).colors == bar(plot).colors).all()


def test_views_replay_their_colours():
    def replayed(recorded, **options):
        spec = dotstack.dots(TABLE, "x", **options)._model.spec
        return model_of(TABLE, Spec(spec.kind, spec.values, recorded)).coloring.keys[0]

    assert replayed(FIRST_RELEASE, color="warmth", limits={"warmth": (0, 1)}).scale.high == 9999
    assert replayed(FIRST_RELEASE, color="grade").entries[0][1] == (0, 114, 178)
    assert replayed({"color range": ["linear", 12, 20, 1]}, color="warmth").scale.high == 20
    for record in (None, "log", ["log", -1, 2, 1], ["linear", 2, 1, 1], ["linear", 0, "nan", 1]):
        with pytest.raises(DataError, match="not valid"):
            RampFit.replayed(record)


def test_a_spread_is_the_same_however_the_rows_are_divided():
    values = np.append(np.random.default_rng(2).standard_cauchy(50_000), [0.0, -0.0, np.nan])
    whole = spread_of(values)
    parts = merged_spread([spread_of(part) for part in np.array_split(np.sort(values), 7)])
    for name in ("lows", "highs", "counts"):
        np.testing.assert_array_equal(getattr(whole, name), getattr(parts, name))
    assert whole.quantile(0.9) == pytest.approx(np.nanquantile(values, 0.9), rel=0.02)


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        *(("geo", {"color": "v", "reduce": how, "weight": "part"}) for how in SUMMARIES),
        ("geo", {"per": "people", "weight": "w"}),
        ("geo", {"color": "place", "limits": {"lon": (5, 9)}}),
        ("geo", {"color": "people", "limits": {"lon": (5, 9)}, "weight": "w"}),
        (
            "parallel",
            {"columns": ["x", "y", "part"], "style": "stacks", "color": "v", "reduce": "median"},
        ),
        *(("dots", {"x": "x", "color": c}) for c in ("warmth", "signed", "grade", "fine", "day")),
        ("dots", {"x": "x", "color": "w", "center": 1, "limits": {"color": (0, 2)}}),
    ],
)
def test_dask_equals_memory(kind, options):
    here = dotstack.Plot(TABLE, kind, method="even", **options)
    there = dotstack.Plot(
        dd.from_pandas(TABLE.sort_values("lon", ignore_index=True), 3),
        kind,
        method="even",
        **options,
    )
    if "value" in here.stacks:
        np.testing.assert_array_equal(here.stacks["value"], there.stacks["value"])
        assert bar(here).title in dict(there._view.display.hover(0, 0, 0)[1])
    np.testing.assert_array_equal(drawn_colors(here), drawn_colors(there))
    for name in ("title", "entries", "open_ends", "notes"):
        assert getattr(bar(here), name, None) == getattr(bar(there), name, None)
