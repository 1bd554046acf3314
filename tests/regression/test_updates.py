"""After any updates, a plot is as a fresh one with the same keywords. The data is synthetic.

Each case walks through seeded changes. For a longer search, ask for more walks than the one:

    UPDATE_WALKS=20 pytest tests/regression/test_updates.py
"""

import os
import random
from dataclasses import dataclass

import dask
import numpy as np
import pandas as pd
import pytest
from regression.comparing import mismatch
from regression.scenes import partitioned, small_table

import dotstack

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

WALKS = int(os.environ.get("UPDATE_WALKS", "1"))
PIXELS = (280, 210)


@pytest.fixture(autouse=True)
def without_threads():
    """Tables this small are counted sooner in turn."""
    with dask.config.set(scheduler="synchronous"):
        yield


def gappy_table():
    table = small_table()[:48]
    return table.assign(
        y=table.y.mask(table.index % 11 == 5),
        side=table.side.mask(table.index % 13 == 7),
        more=table.more.mask(table.index % 17 == 3),
    )


def tied_table():
    """The two largest stacks of `a`, its middle value and its gaps, stay put when it is flipped."""
    a = [3] * 10 + [np.nan] * 8 + [1] * 5 + [2] * 2 + [5]
    return gappy_table()[: len(a)].assign(a=a, x=lambda t: t.x.round(), z=lambda t: t.z.round())


def wide_table():
    """A row for each case, as `profiles` and a plain matrix want."""
    table = gappy_table().groupby("case", as_index=False).nth([0, 3]).reset_index(drop=True)
    return table.assign(name=list("lkjihgfedcba"))


def dask_table():
    return partitioned(gappy_table())


# In every pool, a keyword's first value is the one that it is put back to.
LOOK = {
    "color": [None, "kind", "side", "z", "gappy", "teal"],
    "colors": [None, ["red", "green", "blue", "gold"], {"a": "navy"}],
    "ramp": [None, "magma", "cividis_r"],
    "title": [None, "A title"],
    "pixels": [PIXELS, (250, 230)],
    "theme": ["light", "dark"],
    "opacity": [1.0, 0.5],
    "aspect": [1.0, 0.4],
    "overlap": [0.0, 0.6],
    "axes": [True, False],
    "unselected": ["fade", "hide"],
    "points": [False, True],
    "bank": [False, 0.5, True],
    "hline": [(), 5, "mean"],
    "vline": [(), [4, 5]],
}
STACKING = {
    "weight": [None, "times", "more", ["times", "more"]],
    "size": [None, 0.05, 0.2],
    "method": ["auto", "exact", "grid", "wilkinson"],
    "separate": [False, True],
    "cap": [None, 2, 15],
    "log": [(), "x", "z", ["x", "y"]],
    "limits": [None, {"x": (4, 6.5)}, {"x": (0, 12)}, {"y": (None, 6)}, {"kind": ["c", "a"]}],
    "sort": [None, "median", "mst", "none", {"kind": ["c", "b"]}],
}
PANELS = {
    "given": [None, "kind", "side", "z:2", ["side", "kind"]],
    "layout": [None, (1, 1), (2, 1)],
    "skip": [(), [False, True]],
    "between": [0, 1],
    "page": [1, 2],
    "views": [(), 2],
}
MISTAKES = [
    {"color": "no such column"},
    {"opacity": 2},
    {"theme": "sepia"},
    {"no_such_keyword": 1},
    {"given": "no such column"},
    {"limits": "wide"},
]


@dataclass
class Case:
    kind: str
    own: dict
    """The pool of the keywords that matter most. The plot starts with the first of each."""
    table: object = gappy_table
    steps: int = 14


XY = {"x": ["x", "z", "gappy", "kind"], "y": ["y", "x", "gappy", "side", None]}
FLAT = {
    "x": ["x", "gappy", "kind", "day"],
    "y": [None, "kind", "side", "y"],
    "binwidth": [None, 0.5, 1],
    "smooth": [False, True],
}
SMOOTH = {"loess": [None, 0.6, 1], "degree": [1, 2], "adjust": [None, "kind", "walk"]}
MAP = {
    "lon": ["lon", "x"],
    "lat": ["lat", "y"],
    "basemap": ["auto", None, "countries"],
    "projection": [None, "mercator", "azimuthal"],
    "size": [None, "200km", 0.1],
    "limits": [None, {"lon": (5, 14)}],
    "log": [()],
}
REGIONS = {"region": [None, "state"], "crs": [None, "EPSG:4326"]}
AXES = {
    "columns": [["x", "y", "gappy", "kind"], ["kind", "gappy", "y", "x"], ["x", "side", "y"]],
    "flip": [(), "x", "gappy", ["y", "kind"]],
    "hide": [(), "y", "x"],
    "anchored": [False, True],
}
STYLES = {"style": ["dots", "stacks", "lines"]}
TIED_AXES = {
    "columns": [["a", "x", "z"], ["z", "a", "x"], ["x", "a"]],
    "flip": [(), "a", "x", ["a", "z"]],
    "hide": [(), "z"],
    "anchored": [False, True],
    "limits": [None, {"a": (0, 6)}, {"a": (1, 4)}],
    "log": [(), "a"],
}
FITS = {"x": ["x", "step"], "y": ["z", "y"], "stations": [None, 4], "contours": [False, True]}
CELLS = {
    "response": ["x", "y", "gappy"],
    "rows": ["side", None, "kind:side"],
    "columns": ["kind", "case", None],
    "transpose": [False, True],
}
MEASURES = [["x", "y", "z"], ["z", "gappy", "x", "walk"]]
CASES = {
    "flat dots": Case("dots", FLAT),
    "towers": Case("dots", XY),
    "tied towers": Case("dots", {"x": ["a", "x", "z"], "y": ["x", "a", None]}, tied_table),
    "scatter": Case("scatter", XY | SMOOTH),
    "wireframe": Case(
        "wireframe", {"x": ["x", "step"], "y": ["y", "case"], "z": ["z", "walk"]} | SMOOTH
    ),
    "geo": Case("geo", MAP | REGIONS),
    "bars": Case("bars", {"x": FLAT["x"], "bins": [None, 4, 9], "binwidth": [None, 0.5]}),
    "levels": Case("levels", {"columns": [["kind", "side"], ["side", "gappy", "kind"], "state"]}),
    "parallel dots": Case("parallel", AXES | STYLES),
    "parallel stacks": Case("parallel", AXES | {"style": ["stacks", "lines"]}),
    "tied parallel": Case("parallel", TIED_AXES | STYLES, tied_table),
    "lines": Case(
        "lines",
        {"x": ["step", "x"], "y": ["y", "walk"], "by": ["case", "kind"], "stations": [None, 3, 9]},
    ),
    "regressions": Case("regressions", FITS | {"by": ["case", "kind", "side"]}),
    "bootstrap": Case(
        "regressions", FITS | {"by": [None], "bootstrap": [20, 35], "seed": [0, 1, 2]}
    ),
    "profiles": Case(
        "profiles",
        {
            "columns": MEASURES,
            "label": ["name", "x"],
            "by": [None, "kind"],
            "groups": [None, {"first": ["x"], "last": ["z"]}],
            "gaps": ["auto", 2, "links"],
            "percent": [False, True],
            "sort": ["mst", "pca", "median", {"columns": "none"}],
        },
        wide_table,
    ),
    "boxes": Case("boxmatrix", CELLS | {"dots": [False, True]}),
    "boxes of dots": Case("boxmatrix", CELLS | {"dots": [True, False]}),
    "plain matrix": Case(
        "boxmatrix",
        {"columns": MEASURES, "rows": ["name", None], "transpose": [False, True]},
        wide_table,
    ),
    "spread": Case(
        "spread", {"response": ["x", "y", "times"], "columns": [["kind", "side"], "case"]}
    ),
    "dask dots": Case("dots", XY | {"binwidth": [None, 0.5]}, dask_table, steps=7),
    "dask geo": Case("geo", MAP, dask_table, steps=7),
    "dask parallel": Case("parallel", AXES | STYLES, dask_table, steps=7),
}


def start_of(case):
    return {"pixels": PIXELS} | {name: values[0] for name, values in case.own.items()}


def accumulated(kind, keywords, change):
    """The keywords after an update, less those that the documentation says it displaces."""
    given = {name for name, value in change.items() if value is not None}
    displaced = set()
    if given & {"size", "binwidth"}:
        displaced |= {"size", "binwidth"}
    if "region" in given:
        displaced |= {"lon", "lat"}
    if given & {"lon", "lat"}:
        displaced.add("region")
    if change.get("color", keywords.get("color")) != keywords.get("color"):
        displaced.add("colors")
    if change.keys() & {"given", "layout", "skip", "views"}:
        displaced.add("page")
    if kind == "parallel" and "columns" in change and isinstance(keywords.get("sort"), str):
        displaced.add("sort")
    return {name: value for name, value in keywords.items() if name not in displaced} | change


class Follower:
    """Updates a plot, and checks it against a fresh one each time."""

    def __init__(self, kind, table, keywords):
        self.kind, self.table, self.keywords = kind, table, keywords
        self.plot = self.fresh(keywords)
        self.expected = self.plot.stacks, self.plot.omitted, self.plot.render()
        self.story = f"{kind}(table, **{keywords})"
        self.accepted = 0

    def fresh(self, keywords):
        return getattr(dotstack, self.kind)(self.table, **keywords)

    def update(self, change):
        self.story += f"\n.update(**{change})"
        keywords = accumulated(self.kind, self.keywords, change)
        try:
            fresh = self.fresh(keywords)
        except (dotstack.DataError, TypeError) as error:
            self.story += "  # refused"
            with pytest.raises(type(error)):
                self.plot.update(**change)
                pytest.fail(f"A fresh plot says: {error}\n{self.story}")
        else:
            self.plot.update(**change)
            self.keywords, self.accepted = keywords, self.accepted + 1
            self.expected = fresh.stacks, fresh.omitted, fresh.render()
        stacks, omitted, picture = self.expected
        pd.testing.assert_frame_equal(self.plot.stacks, stacks, rtol=1e-9, obj=self.story)
        assert self.plot.omitted == omitted, self.story
        assert not mismatch(self.plot.render(), picture), self.story


def next_change(chance, case, keywords):
    """One or two new values, now and then with a mistake, or with an earlier change undone."""
    pool = LOOK | STACKING | PANELS | case.own
    change = {}
    altered = [name for name, value in keywords.items() if value != pool[name][0]]
    if altered and chance.random() < len(altered) / 8:
        name = chance.choice(altered)
        change[name] = pool[name][0]
    for _ in range(chance.choice([1, 1, 2])):
        (group,) = chance.choices([case.own, STACKING, LOOK, PANELS], [4, 3, 2, 1])
        name = chance.choice(list(group))
        others = [value for value in pool[name] if value != keywords.get(name, pool[name][0])]
        change[name] = chance.choice(others or pool[name])
    return change | (chance.choice(MISTAKES) if chance.random() < 0.08 else {})


@pytest.mark.parametrize("walk", [f"{name} {n}" for name in CASES for n in range(WALKS)])
def test_a_walk_of_updates_matches_fresh_plots(gl, walk):
    case, chance = CASES[walk.rpartition(" ")[0]], random.Random(walk)
    follower = Follower(case.kind, case.table(), start_of(case))
    for _ in range(case.steps):
        follower.update(next_change(chance, case, follower.keywords))
    assert follower.accepted >= 2, "the walk tried too little that is valid"


TIED = {"columns": ["a", "x", "z"]}
SEQUENCES = {
    "flip a tied axis": ("parallel", tied_table, TIED, [{"flip": "a"}, {"flip": ()}]),
    "flip a tied axis with Dask": (
        "parallel",
        lambda: partitioned(tied_table()),
        TIED,
        [{"flip": "a"}, {"flip": ()}],
    ),
    "theme of a wireframe": (
        "wireframe",
        gappy_table,
        {"x": "x", "y": "y", "z": "z"},
        [{"theme": "dark"}],
    ),
    "size and binwidth": (
        "dots",
        gappy_table,
        {"x": "x", "size": 0.1},
        [{"binwidth": 1}, {"size": 0.05}, {"size": 0.1, "binwidth": 1}],
    ),
    "region and coordinates": (
        "geo",
        gappy_table,
        {"lon": "x", "lat": "y"},
        [{"region": "state"}, {"lon": "lon", "lat": "lat"}],
    ),
    "color and colors": (
        "bars",
        gappy_table,
        {"x": "x", "color": "kind", "colors": ["red", "gold", "navy"]},
        [{"color": "kind"}, {"color": "side"}],
    ),
    "panels and page": (
        "dots",
        gappy_table,
        {"x": "x", "given": "kind", "layout": (1, 1), "page": 2},
        [{"given": "side"}, {"page": 2}, {"skip": [False]}, {"page": 2}, {"layout": (1, 1)}],
    ),
    "columns and sort": (
        "parallel",
        gappy_table,
        {"columns": ["z", "walk", "x"], "sort": "mst"},
        [{"columns": ["x", "walk", "z"]}],
    ),
}


@pytest.mark.parametrize("name", SEQUENCES)
def test_chosen_updates_match_fresh_plots(gl, name):
    kind, table, start, changes = SEQUENCES[name]
    follower = Follower(kind, table(), {"pixels": PIXELS} | start)
    for change in changes:
        follower.update(change)
    assert follower.accepted


NEW_KINDS = {f"become {name}": CASES[name] for name in CASES if CASES[name].table is gappy_table}


@pytest.mark.parametrize("name", NEW_KINDS)
def test_a_new_kind_matches_a_fresh_plot(gl, name):
    case, table = NEW_KINDS[name], gappy_table()
    plot = dotstack.bars(table, "walk", theme="dark", pixels=PIXELS)
    plot.render()
    plot.update(kind=case.kind, **start_of(case))
    fresh = getattr(dotstack, case.kind)(table, theme="dark", **start_of(case))
    pd.testing.assert_frame_equal(plot.stacks, fresh.stacks, rtol=1e-9)
    assert not mismatch(plot.render(), fresh.render())
    if case.kind == "spread":
        assert (plot.slope, plot.power) == (fresh.slope, fresh.power)
