"""The count axis keeps clear of the data, and reads true. All the data is synthetic."""

import numpy as np
import pandas as pd
import pytest
from pictures import extent, overlapping, red, texts, turned
from windows import Desktop

import dotstack
from renderer.layout.sketch import Text
from renderer.ui.notebook.surface import Surface
from stacking.scene import theme

pytestmark = pytest.mark.usefixtures("gl")
LONG = "count (square root scale)"
_random = np.random.default_rng(0)
TABLE = pd.DataFrame(_random.uniform((0, 40, 0), (20, 50, 1), (400, 3)), columns=["x", "y", "z"])
TABLE = TABLE.assign(g=_random.choice(list("abcd"), 400), **{LONG: _random.integers(1, 900, 400)})
HOW = {"color": "red", "weight": LONG, "pixels": (640, 420)}
KINDS = {
    "towers": lambda: dotstack.dots(TABLE, "x", "y", **HOW),
    "map": lambda: dotstack.geo(TABLE, "x", "y", basemap=None, **HOW),
    "walls": lambda: dotstack.parallel(TABLE[:60], ["x", "y", "z"], "stacks", **HOW),
    "panels": lambda: dotstack.dots(TABLE, "x", "y", given="g", **HOW),
}


def cameras(plot, count):
    random = np.random.default_rng(1)
    for at in range(count):
        turned(plot, random.uniform(-180, 180), random.uniform(0, 60) if at % 5 else 0)
        plot.camera.zoom = random.choice([0.6, 2, 5, 40]) if at % 2 else 1
        plot.camera.pan = random.uniform(-0.3, 0.3, 2) if at % 2 else (0, 0)
        yield plot.camera
    plot.camera.zoom, plot.camera.pan = 12, (0, 0)
    yield turned(plot, -28, 8).camera


def ticks_of(plot, gauge):
    """The labels that end just left of an axis."""
    level = (t for t in texts(plot) if -9 < gauge.foot - t.box[1] < gauge.length + 9)
    return [text for text in level if text.box[2] == pytest.approx(gauge.x - 8)]


@pytest.mark.parametrize("kind", KINDS)
def test_the_axis_is_in_view_and_clear_of_data_and_labels_from_any_camera(kind):
    plot = KINDS[kind]()
    for camera in cameras(plot, 24):
        data, gauges = red(plot.render()), plot._view.layout().over.gauges
        # Zoomed far in, a single dot is taller than a small panel.
        assert gauges or camera.zoom < 1 or (kind == "panels" and camera.zoom > 10), camera
        assert not overlapping(plot), camera
        for gauge in gauges:
            labels = [*ticks_of(plot, gauge), *(t for t in texts(plot) if t.text == LONG)]
            assert len(labels) >= 2 and labels[-1].text == LONG, camera
            pole = (gauge.x - 1, gauge.foot - gauge.length, gauge.x + 1, gauge.foot)
            for box in (pole, *(label.box for label in labels)):
                x0, y0, x1, y1 = np.round(box).astype(int)
                assert 0 <= x0 < x1 <= 640 and 0 <= y0 < y1 <= 420, camera
                assert not data[y0:y1, x0:x1].any(), camera
            for text in texts(plot):
                apart = np.maximum(pole[:2], text.box[:2]) >= np.minimum(pole[2:], text.box[2:])
                assert apart.any(), (camera, text)


@pytest.mark.parametrize("zoom", [1, 4])
@pytest.mark.parametrize("azimuth", [-28, 70, 160])
def test_the_axis_is_true_for_the_tower_that_is_looked_at(azimuth, zoom):
    table = pd.DataFrame({"x": [0, 1, 9, 10], "y": [0, 9, 1, 10], "n": [1, 500, 100, 1]})
    row = 1 if zoom == 1 else 2
    classes = {"color": "c", "colors": {True: "red", False: "blue"}}
    plot = dotstack.dots(
        table.assign(c=table.index == row), "x", "y", weight="n", size=0.004, **classes
    )
    turned(plot.update(height="linear"), azimuth, 20)
    if zoom > 1:
        plot.camera.zoom, plot.camera.pan = zoom, (0.4, -0.4)
    (gauge,) = plot._view.layout().over.gauges
    ticks = ticks_of(plot, gauge)
    line = np.polyfit([int(t.text) for t in ticks], [(t.box[1] + t.box[3]) / 2 for t in ticks], 1)
    _, top, _, bottom = extent(red(plot.render())[:, :1100])
    assert bottom - top == pytest.approx(gauge.foot - np.polyval(line, table["n"][row]), abs=3)


def mark_in(picture, gauge):
    """The top and bottom of the accent colour on an axis."""
    column = picture[:, int(gauge.x), :3].astype(int)
    rows = np.flatnonzero(np.abs(column - theme.ACCENT).max(axis=1) < 30)
    return (rows.min(), rows.max()) if len(rows) else None


@pytest.mark.parametrize("form", ["flat", "rows", "towers", "panels", "bars", "walls"])
def test_hovering_in_a_notebook_marks_the_count_and_draws_no_stacks(form, monkeypatch):
    table = pd.DataFrame({"x": [1, 5, 9], "y": [2.0, 8, 4], "n": [4000, 2000, 1000]})
    table, how = table.assign(g=list("aba")), {"weight": "n", "pixels": (800, 600)}
    plot = {
        "flat": lambda: dotstack.dots(table, "x", **how),
        "rows": lambda: dotstack.dots(table, "x", "g", **how),
        "towers": lambda: dotstack.dots(table, "x", "y", **how),
        "panels": lambda: dotstack.dots(table, "x", "y", given="g", layout=(2, 1), **how),
        "bars": lambda: dotstack.bars(table, "x", bins=3, **how),
        "walls": lambda: dotstack.parallel(table, ["x", "y"], "stacks", **how),
    }[form]()
    surface = Surface(plot._page, (800, 600), lambda: None)
    x, y = plot.locate(1)
    surface.frame()
    monkeypatch.setattr("renderer.painter.Painter.draw", None)
    surface.handle({"type": "pointer_move", "x": x, "y": y, "buttons": ()})
    frame = surface.frame()
    (mark,) = {m for gauge in plot._view.layout().over.gauges if (m := mark_in(frame, gauge))}
    ticks = [(t.box[1] + t.box[3]) / 2 for t in texts(plot) if t.text in ("2,000", "2000")]
    assert np.abs(np.subtract(ticks, mark[0])).min() < 2.5
    assert "2,000" in [i.text for i in surface.controls.sketch().items if isinstance(i, Text)]


def test_hovering_in_a_window_marks_the_count_and_draws_no_stacks(display):
    with Desktop(display) as desktop:
        desktop.show("""
            table = {"x": [1, 5, 9], "y": [2, 8, 4], "n": [400, 200, 100]}
            plot = dotstack.dots(table, "x", "y", weight="n", pixels=(640, 480))
        """)
        x, foot, _, length, _ = desktop.ask("plot._view.layout().over.gauges[0]")
        frames = desktop.ask("viewer.frames")
        desktop.move(*desktop.ask("plot.locate(1)"))
        desktop.until("viewer.tooltip")
        column = desktop.screenshot()[:, int(x)].astype(int)
        rows = np.flatnonzero(np.abs(column - theme.ACCENT).max(axis=1) < 30)
        assert rows.max() == pytest.approx(foot, abs=2)
        assert len(rows) == pytest.approx(length / 2, rel=0.2)
        assert desktop.ask("viewer.frames") == frames


@pytest.mark.parametrize("height", ["sqrt", "log"])
def test_a_bent_axis_of_billions_keeps_its_ticks(height):
    """Spelled out in full, they would not fit in the gutter."""
    table = TABLE.assign(people=np.geomspace(1e3, 2e9, len(TABLE)))
    plot = dotstack.geo(table, "x", "y", basemap=None, weight="people", height=height)
    labels = [text.text for text in texts(plot) if text.box[2] < 200]
    assert "1B" in labels and sum(label.endswith(("k", "M", "B")) for label in labels) >= 3
