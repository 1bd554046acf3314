"""A filter keeps the picture's own frame, at any zoom."""

import numpy as np
import pandas as pd
import pytest

import dotstack


@pytest.fixture
def table():
    """Synthetic."""
    x, y = np.random.default_rng(0).normal(20, 3, (2, 6000))
    return pd.DataFrame({"x": x, "y": y, "third": np.arange(6000) % 3})


@pytest.mark.parametrize("zoom", [1, 5])
@pytest.mark.parametrize("kind", ["dots", "geo"])
def test_the_floor_and_the_count_axis_stay_on_their_pixels(table, kind, zoom):
    def marks():
        layout = plot._view.layout()
        corners = layout.viewports[0].pixels(np.array([[0.45, 0.45], [0.5, 0.6]]))
        return corners.tolist(), layout.viewports[0].dots, zoom > 1 or layout.over.gauges

    plot = getattr(dotstack, kind)(table, "x", "y")
    plot.camera.zoom = zoom
    whole, before = plot.restack().stacks, marks()
    plot.update(where="x > 21 and third == 0")
    assert marks() == before and len(plot.stacks) < len(whole)
    assert plot.stacks["count"].sum() == len(table.query("x > 21 and third == 0"))


def test_zoomed_steps_share_their_stacks_and_their_count_scale(table):
    plot = dotstack.dots(table, "x", "y")
    plot.camera.zoom = 4
    plot.restack()
    stacks = plot._model.memberships[0].labels
    plot.update(play="third")
    tops = set()
    for third in range(3):
        plot.update(during=third)
        tops.add(plot._model.panel.dots.top_count)
        assert all(len(set(stacks[plot.rows(at).index])) == 1 for at in range(len(plot.stacks)))
    assert len(tops) == 1


def test_floor_points_and_labels_go_with_their_rows():
    plot = dotstack.dots({"x": [1, 1, 5, 9]}, "x", points=True).annotate(0, "Ones")
    assert len(plot._model.panel.ground[-1].segments) == 3 and plot._model.panel.callouts
    plot.update(where="x > 1")
    assert len(plot._model.panel.ground[-1].segments) == 2 and not plot._model.panel.callouts


def test_an_opened_selection_is_drawn_whole(table):
    plot = dotstack.dots(table, "x", play="third", where="x > 20")
    assert plot.select("third > 0").open().stacks["count"].sum() == 4000
