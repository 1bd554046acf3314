"""A colour takes the share of the picture that it has of the rows. All data is synthetic."""

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from pictures import turned

import dotstack

pytestmark = pytest.mark.usefixtures("gl")

SHARES = [0.9, 0.09, 0.01]
COLORS = {"a": "#ff0000", "b": "#00ff00", "c": "#0000ff"}
LOOK = {"color": "kind", "colors": COLORS, "axes": False, "pixels": (800, 560)}


def table(rows, shape="normal"):
    random = np.random.default_rng(rows)
    points = random.random((rows, 3)) if shape == "uniform" else random.normal(size=(rows, 3))
    if shape == "clustered":
        points = 0.02 * points + random.random((30, 3))[random.geometric(0.2, rows) % 30]
    frame = pd.DataFrame(points, columns=list("xyz"))
    return frame.assign(kind=random.choice(list(COLORS), rows, p=SHARES), share=random.random(rows))


def classes_in(picture):
    """For each pixel, the channel that clearly leads in it, or -1."""
    channels = picture[..., :3].astype(int)
    ordered = np.sort(channels, axis=2)
    return np.where(ordered[..., 2] - ordered[..., 1] > 60, channels.argmax(axis=2), -1)


def shares_in(plot):
    x0, y0, x1, y1 = map(round, plot._view.layout().body)
    found = classes_in(plot.render()[y0:y1, x0:x1])
    return np.bincount(found[found >= 0], minlength=3) / (found >= 0).sum()


PLOTS = {
    "30,000 normal": lambda: dotstack.dots(table(30_000), "x", "y", **LOOK),
    "uniform": lambda: dotstack.dots(table(300_000, "uniform"), "x", "y", **LOOK),
    "clustered": lambda: dotstack.dots(table(300_000, "clustered"), "x", "y", **LOOK),
    "large dots": lambda: dotstack.dots(table(30_000), "x", "y", size=0.06, **LOOK),
    "map": lambda: dotstack.geo(table(100_000), "x", "y", basemap=None, **LOOK),
    "walls": lambda: dotstack.parallel(table(30_000), list("xyz"), "stacks", **LOOK),
    "panels": lambda: dotstack.dots(table(60_000), "x", "y", given="z:4:0", **LOOK),
    "scatter": lambda: dotstack.scatter(table(300_000), "x", "y", **LOOK),
    "dask": lambda: dotstack.dots(dd.from_pandas(table(60_000), 3), "x", "y", **LOOK),
}


@pytest.mark.parametrize("name", PLOTS)
def test_classes_take_their_share_of_the_pixels(name):
    plot = PLOTS[name]()
    for shares in (shares_in(plot), shares_in(turned(plot, 0, 90))):
        assert shares == pytest.approx(SHARES, abs=0.05)
        assert shares[2] > 0.002


@pytest.mark.parametrize("values", [4, 7])
def test_a_few_towers_of_many_rows_are_as_fair(values):
    rows = table(100_000, "uniform")
    rows[["x", "y"]] = np.floor(rows[["x", "y"]] * values) + 0.5
    assert shares_in(dotstack.dots(rows, "x", "y", **LOOK)) == pytest.approx(SHARES, abs=0.03)


def test_numbers_are_as_fair():
    plot = dotstack.dots(table(100_000), "x", "y", color="share", ramp="bwr", pixels=(800, 560))
    for each in (plot.render(), turned(plot, 0, 90).render()):
        found = classes_in(each[:, :700])
        assert (found == 0).sum() / np.isin(found, (0, 2)).sum() == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("height", ["linear", "sqrt"])
@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize("query", [None, "share < 0.4"])
def test_a_picked_pixel_names_a_row_of_its_colour(height, lazy, query):
    rows = table(8000).assign(kind=lambda rows: np.array(list(COLORS))[np.arange(8000) % 3])
    data = dd.from_pandas(rows, 2) if lazy else rows
    plot = dotstack.dots(data, "x", "y", size=0.05, height=height, unselected="hide", **LOOK)
    if query:
        plot.select(query)
    found = classes_in(plot.render())[:, :700]
    inside = (found == np.roll(found, 1, 0)) & (found == np.roll(found, -1, 0)) & (found >= 0)
    inside &= (found == np.roll(found, 1, 1)) & (found == np.roll(found, -1, 1))
    spots = np.random.default_rng(0).permutation(np.argwhere(inside))[: 12 if lazy else 300]
    picked = rows.iloc[[plot.pick(x + 0.5, y + 0.5).row for y, x in spots]]
    assert picked["kind"].tolist() == [list(COLORS)[found[y, x]] for y, x in spots]
    assert not query or (picked["share"] < 0.4).all()


@pytest.mark.parametrize("height", ["linear", "log"])
def test_a_brush_takes_the_rows_that_are_drawn_in_it(height):
    rows = table(6000)
    plot = dotstack.dots(rows, "x", "y", size=0.06, height=height, **LOOK)
    some = np.arange(0, 6000, 6)
    x, y = np.array([plot.locate(row) for row in some]).T
    chosen = plot.brush([(300, 150), (460, 300)]).mask[some]
    depth = np.minimum(np.minimum(x - 300, 460 - x), np.minimum(y - 150, 300 - y))
    assert (depth > 25).sum() > 50 and chosen[depth > 25].all()
    assert not chosen[depth < -25].any()


def bands_up_the_tallest(plot):
    rows = plot.rows(int(plot.stacks["count"].idxmax())).iloc[::7]
    upward = np.argsort([-plot.locate(row)[1] for row in rows.index], kind="stable")
    return rows["kind"].iloc[upward].tolist()


def test_small_plots_and_free_towers_keep_sorted_bands():
    small = dotstack.dots(table(4000), "x", "y", size=0.08, **LOOK)
    crowd = table(30_000, "uniform")
    crowd.loc[:399, ["x", "y"]] = 0.5
    for plot in (small, dotstack.dots(crowd, "x", "y", height="linear", **LOOK)):
        bands = bands_up_the_tallest(plot)
        assert len(set(bands)) > 1 and bands == sorted(bands)
