"""Brushing with a real pointer and keyboard."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from windows import Desktop

import dotstack
from renderer.interaction import tools

TABLE = 'table = pd.DataFrame({"x": [0, 1, 2, 3, 4], "y": [0, 2, 4, 2, 0], "c": list("aabbb")})\n'
SCATTER = TABLE + 'plot = dotstack.scatter(table, "x", "y", color="c", pixels=(480, 360))'
POLLEN = """
table = dotstack.sample("pollen")
plot = dotstack.parallel(table, style="stacks", size=0.04, pixels=(900, 450))
tallest = plot.stacks["count"].idxmax()
"""


@pytest.fixture(scope="module")
def desktop(display):
    with Desktop(display) as desktop:
        yield desktop


@pytest.fixture
def window(desktop):
    return desktop.show(SCATTER)


def spots(window):
    return np.array(window.ask("[plot.locate(row) for row in range(5)]"))


def selected(window):
    return window.ask("plot.selection.rows.index")


def test_clicks_with_modifiers(window):
    at = spots(window)
    for row, holding, rows in (
        (0, None, [0]),
        (1, "shift", [0, 1]),
        (2, "ctrl", [0, 1, 2]),
        (0, "ctrl", [1, 2]),
        (1, "alt", [2]),
        (3, "shift", [2, 3]),
        (3, "shift+ctrl", [3]),
        (3, None, []),
    ):
        window.drag(at[row], holding=holding)
        assert selected(window) == rows


def test_rectangle_lasso_and_keys(window):
    at = spots(window)
    window.move(*at[0])
    window.press("b")
    window.drag(at[1] + (-15, 15), at[2], at[2] + 15 * np.array((1, -1)))
    assert selected(window) == [1, 2]
    window.press("l")
    notch = at[2] + (0, 30)
    window.drag(at[1] + (-30, 20), at[2] - (60, 0), notch, at[2] + (60, 0), at[3] + (30, 20))
    assert selected(window) == [1, 3]
    for key, rows in (("i", [0, 2, 4]), ("Escape", []), ("ctrl+z", [0, 2, 4]), ("ctrl+y", [])):
        window.press(key)
        assert selected(window) == rows
    window.press("3")
    window.drag(at[4])
    assert selected(window) == [2, 3, 4]
    window.press("p", "u")
    assert window.ask("plot._view.selection_model.state.paint") == [0, 0, 1, 1, 1]
    assert window.ask("plot._model.spec.unselected") == "hide"


def test_a_moving_brush_is_one_step(window):
    at = spots(window)
    window.move(*at[0])
    window.press("m")
    window.xdotool("mousedown", 1)
    for row in range(3):
        window.move(*at[row])
        assert selected(window) == [row]
    window.xdotool("mouseup", 1)
    window.press("ctrl+z")
    assert selected(window) == []
    window.drag(at[0], at[2], at[4], holding="shift")
    assert selected(window) == [0, 1, 2, 3, 4]


def test_a_moving_brush_sweeps_its_path_however_few_frames_there_are():
    plot = dotstack.scatter(pd.DataFrame({"x": [0, 2, 4, 2], "y": [0, 4, 0, 1]}), "x", "y")
    gesture = tools.begin(plot._view, plot.locate(0), 1, tools.Brush("moving"), "union")
    for row in (1, 2):
        gesture.move(plot.locate(row))
    gesture.finish()
    assert plot.selection.rows.index.tolist() == [0, 1, 2]


def test_a_range_on_an_axis(desktop):
    window = desktop.show(TABLE + 'plot = dotstack.parallel(table, ["x", "y"], pixels=(480, 360))')
    places = "[(0.0, plot._model.chart.parallel.v_of(0, x)) for x in (0.5, 3.5)]"
    ends = window.ask(f"plot._view.layout().viewports[0].pixels(np.array({places}))")
    window.move(*ends[0])
    window.press("x")
    window.drag(*ends)
    assert selected(window) == [1, 2, 3]


def test_eureka_in_three_gestures(desktop):
    window = desktop.show(POLLEN)
    wall = window.ask("plot.rows(tallest).index")
    on_it = "(hit := plot.pick(*at)) and hit.stack == tallest"
    at = window.ask(f"next(at for at in plot._view.spots({wall[-20]}) if {on_it})")
    window.move(*at)
    window.press("2")
    window.drag(at)
    assert selected(window) == wall
    window.press("o", "k")
    opened = "viewer.controls.page.views[1].model"
    assert window.ask(f"{opened}.spec.kind.name") == "scatter"
    assert window.ask(f"{opened}.spec.x, {opened}.spec.y") == ["crack", "weight"]
    assert window.ask(f"{opened}.frame.index") == wall
    assert window.ask(f"({opened}.frame.abs() < 2).all(axis=1).sum()") >= 98, "the whole word"


@pytest.mark.parametrize("ratio", [1.5, 2])
def test_a_click_takes_the_same_row_of_every_kind_on_dense_screens(display, ratio):
    script = f"""
        import sys
        sys.path.insert(0, {str(Path(__file__).parents[1])!r})
        from selection.every_kind import KINDS, make, table
        plots = [make(kind, table(8), axes=False) for kind in KINDS]
        figure = dotstack.Figure(plots, pixels=(790, 590))

        def target(plot):
            # A pixel that two marks share is rightly either's on a finer screen.
            steps = [(0, 0), (-1, 0), (1, 0), (0, -1), (0, 1)]
            for x, y in (at for row in range(8) for at in plot._view.spots(row)):
                hits = [plot.pick(x + dx, y + dy) for dx, dy in steps]
                if hits[0] and all(hit.row == hits[0].row for hit in hits if hit):
                    return x, y, hits[0].row
    """
    with Desktop(display, ratio) as desktop:
        window = desktop.show(script, "figure")
        for index in range(window.ask("len(plots)")):
            x, y, row = window.ask(f"target(plots[{index}])")
            window.drag((x, y))
            assert window.ask(f"plots[{index}].selection.mask[{row}]"), index
