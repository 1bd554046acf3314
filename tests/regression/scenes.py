"""The scenes that have reference pictures. All their data is synthetic.

Only public names are used here, so that any commit can draw them.
"""

import warnings
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd

import dotstack

VIEWS = Path(__file__).parents[1] / "saving" / "version1" / "kinds"
TABLE_FILE = VIEWS / "synthetic.csv"
PIXELS = (400, 300)
AXES = ["x", "y", "z"]
SCENES = {}
"""Each is a function of a table. `build` gives it the right one."""


def small_table():
    """120 rows: 15 cases of 8 steps. The column `gappy` has missing values."""
    return dotstack.read(TABLE_FILE)


@cache
def large_table(rows):
    """Two clumps, and classes whose orders by name, by size and by first row all differ."""
    random = np.random.RandomState(1)  # Unlike default_rng's, its numbers will never change.
    group = random.choice(4, rows, p=[0.15, 0.5, 0.05, 0.3])
    group[:4] = [3, 0, 2, 1]
    x, y = random.normal(size=(2, rows)) + np.outer([3, 1.5], group % 2)
    table = pd.DataFrame({"x": x, "y": y, "lon": 10 + 3 * x, "lat": 45 + 2 * y}).round(3)
    return table.assign(kind=np.array(list("abcd"))[group])


def partitioned(table):
    import dask.dataframe

    return dask.dataframe.from_pandas(table, npartitions=3)


def state_means():
    return small_table().groupby("state", as_index=False)[[*AXES, "walk"]].mean().round(2)


OTHER_TABLES = {
    "parallel-lines": lambda: small_table()[:20],
    "parallel-dots": lambda: small_table()[:30],
    "parallel-missing": lambda: small_table()[:30],
    "profiles": state_means,
    "boxmatrix-plain": state_means,
    "dask": lambda: partitioned(large_table(3000)),
    "large": partial(large_table, 250_000),
}


def table_for(name):
    return OTHER_TABLES.get(name, small_table)()


def build(name, table=None):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Left out")
        return SCENES[name](table_for(name) if table is None else table)


def scene(name, kind, *columns, then=None, **keywords):
    def make(table):
        plot = getattr(dotstack, kind)(table, *columns, **{"pixels": PIXELS} | keywords)
        if then:
            then(plot)
        return plot

    SCENES[name] = make


def select(plot):
    plot.select("x > 5.5")


def paint(plot):
    plot.select("x > 6").paint("crimson")
    plot.select("y < 4").paint("teal")
    plot.selection.clear()


def turn(plot):
    camera = plot.camera
    camera.azimuth, camera.elevation, camera.zoom, camera.pan = 130, 50, 1.1, (0.05, -0.1)


def figure(table):
    plots = [dotstack.dots(table, "x", "y", size=0.1), dotstack.bars(table, "kind")]
    made = dotstack.Figure(plots, title="Two linked plots", pixels=(560, 300))
    select(plots[0])
    return made


TOWERS = {"size": 0.07}
WIDE = {"pixels": (560, 340)}

scene("dots-flat", "dots", "x", color="kind", title="A title")
scene("dots-rows", "dots", "x", "kind")
scene("dots-log", "dots", "times", log="times", method="wilkinson", vline="median")
scene("dots-dates", "dots", "day", binwidth="7D")
scene("towers", "dots", "x", "y", **TOWERS)
scene("towers-cap", "dots", "x", "y", weight="times", cap=60, **TOWERS)
scene("towers-separate", "dots", "x", "y", separate=True, color="kind", **TOWERS)
scene("towers-points-opacity", "dots", "x", "y", points=True, opacity=0.3, aspect=0.3, then=turn)
scene("towers-dark", "dots", "x", "y", theme="dark", color="z", **TOWERS)
scene("towers-selected", "dots", "x", "y", color="kind", then=select, **TOWERS)
scene("towers-painted", "dots", "x", "y", color="tan", then=paint, **TOWERS)
scene("scatter-loess", "scatter", "x", "z", loess=0.6, color="kind")
scene("geo-coordinates", "geo", size="80km")
scene("geo-regions", "geo", region="state", color="kind", size=0.04)
scene("geo-wide-weights", "geo", weight=["times", "more"], size=0.06)
scene("parallel-lines", "parallel", AXES, "lines", color="kind")
scene("parallel-dots", "parallel", [*AXES, "kind"], flip="y", size=0.06, then=select)
scene("parallel-stacks", "parallel", AXES, "stacks", size=0.2)
scene("parallel-anchored", "parallel", ["kind", "side", "step"], "stacks", anchored=True)
scene("parallel-missing", "parallel", ["x", "gappy", "side"], color="side", size=0.06)
scene("lines", "lines", "step", "walk", "case", size=0.1)
scene("regressions-groups", "regressions", "x", "z", "case")
scene("regressions-bootstrap", "regressions", "x", "z", bootstrap=60, stations=4)
scene("regressions-contours", "regressions", "x", "z", bootstrap=60, contours=True, **WIDE)
scene("bars-histogram", "bars", "y", color="kind", then=select)
scene("bars-levels", "bars", "state", weight="times", sort="median")
scene("levels", "levels", ["kind", "side", "step"], then=select)
scene("profiles", "profiles", columns=[*AXES, "walk"], label="state")
scene("boxmatrix-boxes", "boxmatrix", "times", "side", "kind", then=select)
scene("boxmatrix-dots", "boxmatrix", "x", "side", "kind", dots=True)
scene("boxmatrix-plain", "boxmatrix", rows="state", columns=[*AXES, "walk"])
scene("spread", "spread", "times", ["kind", "side"])
scene("wireframe", "wireframe", "x", "y", "z", loess=0.7)
scene("trellis-flat", "scatter", "x", "z", given=["side", "y:2"], loess=1, hline="mean")
scene("trellis-space", "dots", "x", "y", given="side", size=0.08, **WIDE)
scene("views", "dots", "x", "y", views=[0, 120], size=0.08)
scene("dask", "dots", "x", "y", color="kind", then=lambda plot: plot.select("x > 2"))
scene("large", "dots", "x", "y")
SCENES["figure"] = figure


def lone_dots():
    """For a few stacks of one dot in "towers": the scene without that row, and the dot's pixel.

    Each is in plain sight and inside both ranges, so that the axes stay as they are.
    """
    table, whole = small_table(), build("towers")
    extremes = {*table[["x", "y"]].idxmin(), *table[["x", "y"]].idxmax()}
    rows = [whole.rows(stack).index[0] for stack in np.flatnonzero(whole.stacks["count"] == 1)]
    seen = [
        row for row in rows if row not in extremes and whole.pick(*whole.locate(row)).row == row
    ]
    assert len(seen) >= 4
    return [(build("towers", table.drop(row)), whole.locate(row)) for row in seen[:4]]


def spliced(picture, other, pixel, reach=10):
    """The picture, with just the square about a pixel taken from another.

    A plot with fewer rows also has another caption, which must not be what gives it away.
    """
    x, y = map(round, pixel)
    square = np.s_[y - reach : y + reach, x - reach : x + reach]
    mixed = picture.copy()
    mixed[square] = other[square]
    return mixed
