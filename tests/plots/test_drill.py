import numpy as np
import pandas as pd
import pytest
from windows import Desktop

import dotstack

pytestmark = pytest.mark.filterwarnings("ignore:.*left out")

PLOTS = {
    "map": (["lon", "lat"], lambda table: dotstack.geo(table)),
    "plane": (["x", "y"], lambda table: dotstack.dots(table, "x", "y")),
    "line": (["x"], lambda table: dotstack.dots(table, "x")),
    "binwidth": (["x"], lambda table: dotstack.dots(table, "x", binwidth=4)),
    "dates": (["day"], lambda table: dotstack.dots(table, "day")),
}


@pytest.fixture
def table():
    x, y = np.random.default_rng(0).uniform(0, 100, (2, 1500))
    day = pd.Timestamp("2023-01-01") + pd.to_timedelta(np.round(x * 7), unit="D")
    return pd.DataFrame({"x": x, "y": y, "lon": x / 5, "lat": 40 + y / 8, "day": day})


@pytest.fixture(params=PLOTS)
def case(request, table):
    columns, make = PLOTS[request.param]
    return make(table), columns


def members(plot):
    return [plot.rows(stack) for stack in plot.stacks.index]


def widest(plot, column):
    return max(rows[column].max() - rows[column].min() for rows in members(plot))


def drill(plot):
    # A turned plane shows most of its width until the zoom is well past 3.
    plot.camera.zoom = 5
    return plot.drill_down()


def test_a_dot_spans_less_data(case):
    plot, columns = case
    before = widest(plot, columns[0])
    assert widest(drill(plot), columns[0]) < 0.8 * before
    assert plot.camera.zoom == 1


def test_only_the_rows_in_one_box_remain(case, table):
    plot, columns = case
    kept = pd.concat(members(drill(plot)))[columns]
    inside = ((table[columns] >= kept.min()) & (table[columns] <= kept.max())).all(axis=1)
    assert sorted(kept.index) == list(table.index[inside])
    assert 0 < len(kept) < 0.8 * len(table)
    assert plot.stacks["count"].sum() == len(kept) == len(table) - plot.omitted


def test_the_selection_survives_even_out_of_view(case, table):
    plot, _ = case
    chosen = table.query("x < 50")
    plot.select("x < 50")
    assert drill(plot).selection.rows.equals(chosen)
    assert plot.drill_up().selection.rows.equals(chosen)


def test_each_step_back_restores_the_stacks_and_the_zoom(case):
    plot, _ = case
    whole, once = plot.stacks, drill(plot).stacks
    assert drill(plot).stacks["count"].sum() < once["count"].sum()
    assert plot.drill_up().stacks.equals(once)
    assert plot.drill_up().stacks.equals(whole) and plot.camera.zoom == 5
    assert plot.drill_up().stacks.equals(whole) and plot.omitted == 0


def test_drilling_needs_a_zoom_and_a_suitable_kind(table):
    with pytest.raises(dotstack.DataError, match="Zoom in"):
        dotstack.dots(table, "x").drill_down()
    with pytest.raises(dotstack.DataError, match="Only maps"):
        drill(dotstack.parallel(table, ["x", "y"]))


def test_d_and_backspace_in_a_window(display):
    with Desktop(display) as desktop:
        window = desktop.show("""
            table = pd.DataFrame(np.random.default_rng(0).random((500, 2)), columns=["x", "y"])
            plot = dotstack.dots(table, "x", "y", pixels=(480, 360))
            whole = plot.stacks
        """)
        window.move(240, 200)
        window.scroll(10)
        zoom = window.ask("plot.camera.zoom")
        window.press("d")
        window.until("0 < plot.omitted < 500 and plot.camera.zoom == 1")
        window.press("BackSpace")
        window.until(f"plot.camera.zoom == {zoom}")
        assert window.ask("plot.stacks.equals(whole)")
