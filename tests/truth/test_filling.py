"""Default pictures fill their frames. All the data is synthetic."""

import numpy as np
import pandas as pd
import pytest
from pictures import extent, red

import dotstack

pytestmark = pytest.mark.usefixtures("gl")
TABLE = pd.DataFrame(np.random.default_rng(0).normal(size=(6000, 6)), columns=list("uvwxyz"))


@pytest.mark.parametrize("rows", [30, 100, 300, 6000])
def test_a_flat_plot_uses_its_height(rows):
    _, top, _, bottom = extent(red(dotstack.dots(TABLE[:rows], "x", color="red").render()))
    assert bottom - top > 0.55 * 720


@pytest.mark.parametrize("how", [{"size": 0.04}, {"size": 0.01, "overlap": 0.05}])
def test_dots_touch_where_they_fill_the_height_or_the_user_says_so(how):
    plot = dotstack.dots({"x": [0] + [1] * 10 + [2]}, "x", color="red", **how)
    column = np.flatnonzero(red(plot.render())[:, int(plot.locate(1)[0])])
    assert np.diff(column).max() <= 2


@pytest.mark.parametrize("style", ["dots", "stacks"])
@pytest.mark.parametrize("axes", [3, 6])
def test_parallel_axes_run_across_the_width(style, axes):
    plot = dotstack.parallel(TABLE[:500], list(TABLE)[:axes], style)
    layout = plot._view.layout()
    x, y = np.array([box[:2] for box, _ in layout.parallel_axes]).T
    assert len(x) == axes and (np.diff(x) > 0).all()
    assert np.ptp(x) > 0.75 * (layout.body[2] - layout.body[0]) and np.ptp(y) < 0.12 * np.ptp(x)


@pytest.mark.parametrize("panels", [4, 6, 12])
def test_small_panels_in_space_are_filled(panels):
    table = TABLE.assign(g=(np.arange(6000) % panels).astype(str))
    layout = dotstack.dots(table, "x", "y", given="g")._view.layout()
    corners = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
    first = layout.viewports[0]
    columns = len({each.clip[0] for each in layout.viewports})
    assert columns * np.ptp(first.pixels(corners)[:, 0]) > 0.6 * (layout.body[2] - layout.body[0])
