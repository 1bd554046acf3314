"""One small table, and a plot of it in every kind."""

import numpy as np
import pandas as pd
import pytest

import dotstack

AXES = ["x", "y", "z"]
KINDS = {
    "flat dots": ("dots", {"x": "x"}),
    "towers": ("dots", {"x": "x", "y": "y", "size": 0.15}),
    "scatter": ("scatter", {"x": "x", "y": "y"}),
    "geo": ("geo", {"lon": "x", "lat": "y", "size": 0.1, "basemap": None}),
    "parallel lines": ("parallel", {"columns": AXES, "style": "lines"}),
    "parallel dots": ("parallel", {"columns": AXES, "style": "dots"}),
    "parallel stacks": ("parallel", {"columns": AXES, "style": "stacks", "size": 0.2}),
    "anchored": ("parallel", {"columns": AXES, "style": "stacks", "anchored": True, "size": 0.2}),
    "lines": ("lines", {"x": "t", "y": "y", "by": "g"}),
    "regressions": ("regressions", {"x": "t", "y": "y", "by": "g"}),
    "bars": ("bars", {"x": "x"}),
    "levels": ("levels", {"columns": ["c", "t"]}),
}
EVERYWHERE = [(-9e3, -9e3), (9e3, 9e3)]
every_kind = pytest.mark.parametrize("kind", KINDS)


def table(rows=60):
    """Groups of four rows, each group of one class. The index is backwards, and repeats."""
    random, group = np.random.default_rng(3), np.arange(rows) // 4
    frame = pd.DataFrame(random.normal(20, 3, (rows, 3)), columns=AXES)
    frame = frame.assign(g=group, t=np.arange(rows) % 4, c=np.array(list("abc"))[group % 3])
    return frame.set_axis([f"r{(rows - row) // 2}" for row in range(rows)])


def make(kind, frame=None, **how):
    name, own = KINDS[kind]
    frame = table() if frame is None else frame
    return getattr(dotstack, name)(frame, **{"pixels": (480, 360)} | own | how)


def chosen(plot):
    return np.flatnonzero(plot.selection.mask).tolist()


def only(plot, *rows):
    return np.isin(np.arange(len(plot.selection.mask)), rows)
