"""Labels name the right stacks, and keep out of each other's way. All the data is synthetic."""

from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from pictures import overlapping, red, texts, turned, words

import dotstack
from renderer.layout.sketch import Disc

_random = np.random.default_rng(0)
TABLE = pd.DataFrame(_random.normal((10, 45, 0), 2, (600, 3)), columns=["x", "y", "z"]).assign(
    g=_random.choice(list("abcd"), 600),
    n=_random.integers(1000, 90_000, 600),
    t=np.arange(600) % 4,
    curve=np.arange(600) // 4,
    day=pd.Timestamp("2020-01-01") + pd.to_timedelta(_random.normal(0, 50, 600), "D"),
)
KINDS = {
    "flat": lambda table, **how: dotstack.dots(table, "x", **how),
    "dates": lambda table, **how: dotstack.dots(table, "day", **how),
    "rows": lambda table, **how: dotstack.dots(table, "x", "g", **how),
    "towers": lambda table, **how: dotstack.dots(table, "x", "y", **how),
    "map": lambda table, **how: dotstack.geo(table, "x", "y", basemap=None, **how),
    "bars": lambda table, **how: dotstack.bars(table, "x", **how),
    "levels": lambda table, **how: dotstack.bars(table, "g", **how),
    "walls": lambda table, **how: dotstack.parallel(table, ["x", "y", "g"], "stacks", **how),
    "axes": lambda table, **how: dotstack.parallel(table, ["x", "y", "g"], "dots", **how),
    "curves": lambda table, **how: dotstack.lines(table, "t", "y", by="curve", **how),
    "panels": lambda table, **how: dotstack.dots(table, "x", "y", given="g", **how),
}
every_kind = pytest.mark.parametrize("kind", KINDS)


def bold(plot):
    return [text.text for text in texts(plot) if text.bold]


def labelled(plot, text):
    """The row of `stacks` that has a label."""
    (callout,) = (each for each in plot._model.panel.callouts if each.text == text)
    layer = next(each for each in plot._model.chart.layers if each.shape is callout.shape)
    return plot._model.first_stack(layer.listing) + callout.stack


@every_kind
def test_the_tallest_are_labelled_without_collisions_from_any_camera(kind):
    plot = KINDS[kind](TABLE, weight="n", annotate=8, pixels=(900, 600))
    wanted = sorted(f"{count:,.0f}" for count in plot.stacks["count"].nlargest(8))
    for azimuth, elevation in np.random.default_rng(1).uniform((-180, 0), (180, 90), (8, 2)):
        assert sorted(bold(turned(plot, azimuth, elevation))) == wanted
        assert not overlapping(plot)
    for zoom in (1, 3):
        plot.camera.zoom = zoom
        boxes = np.reshape([text.box for text in texts(plot.update(annotate=100))], (-1, 2))
        assert not overlapping(plot) and (boxes >= 0).all() and (boxes <= (900, 600)).all()


@pytest.mark.parametrize("kind", ["flat", "towers", "map", "bars"])
def test_cut_stacks_show_their_whole_counts(kind):
    plot = KINDS[kind](TABLE, weight="n")
    counts = plot.stacks["count"].nlargest(4).tolist()
    assert not bold(plot)
    assert sorted(bold(plot.update(cap=counts[3]))) == sorted(f"{n:,.0f}" for n in counts[:3])


@pytest.mark.parametrize("kind", ["flat", "towers", "map"])
def test_leaders_touch_the_tops_and_labels_hide_no_labelled_tower(gl, kind):
    plot = KINDS[kind](TABLE[:5], weight="n", color="red", size=0.02, annotate=5)
    for azimuth in (-28, 100):
        with_labels = turned(plot, azimuth, 25)._view.layout().over.items
        boxes = [text.box for text in texts(plot) if text.bold]
        panel = plot._model.panel
        # Labels with no stack keep the framing, and draw nothing.
        hidden = tuple(type(each)(None, 0, "") for each in panel.callouts)
        bare = plot._varied()
        object.__setattr__(bare._view.display.scene.panel, "callouts", hidden)
        data = red(bare.render())
        for x0, y0, x1, y1 in np.round(boxes).astype(int):
            assert not data[y0:y1, x0:x1].any()
        tips = {item.center for item in with_labels if isinstance(item, Disc)}
        assert len(tips) == len(plot.stacks)
        assert all(data[round(y) + 3, round(x)] for x, y in tips)


@every_kind
def test_a_label_stays_with_its_stack_through_updates_and_saved_views(kind, tmp_path):
    plot = KINDS[kind](TABLE)
    for stack in np.random.default_rng(2).integers(len(plot.stacks), size=4):
        assert labelled(plot.update(annotate=None).annotate(stack, "Here"), "Here") == stack
    plot.annotate(stack, "There").update(annotate=2, title="Again").save(tmp_path / "view.json")
    opened = dotstack.load(tmp_path / "view.json", data=TABLE)
    assert labelled(opened, "There") == stack and "Here" not in words(opened)
    assert words(opened) == words(plot) and "There" in words(plot)


def test_a_label_follows_its_place_and_waits_while_that_is_not_shown():
    table = pd.DataFrame({"x": [0] * 5 + [48, 52, 52, 52] + [100], "other": 1.0})
    plot = dotstack.dots(table, "x", size=0.01)
    plot.annotate(plot.stacks["x"].tolist().index(52), "Peak").update(size=0.2)
    assert plot.rows(labelled(plot, "Peak"))["x"].tolist() == [48, 52, 52, 52]
    with pytest.warns(UserWarning, match="Left out"):
        assert "Peak" not in words(plot.update(limits={"x": (0, 30)}))
    assert "Peak" not in words(plot.update(limits=None, x="other"))
    assert "Peak" in words(plot.update(x="x"))
    assert "Peak" in words(plot.update(kind="bars"))


def test_a_map_of_regions_names_them():
    table = {"country": ["France", "Kenya", "FRA", "Peru"], "n": [700, 900, 600, 5]}
    plot = dotstack.geo(table, region="country", weight="n", annotate=2)
    assert [(c.text, c.detail) for c in plot._model.panel.callouts] == [
        ("1,300", "France"),
        ("900", "Kenya"),
    ]


@pytest.mark.parametrize("kind", ["flat", "towers", "map", "walls"])
def test_dask_has_the_labels_that_memory_has(kind):
    parts = pytest.importorskip("dask.dataframe").from_pandas(TABLE, npartitions=3)
    plots = [KINDS[kind](t, method="grid", size=0.1, annotate=3) for t in (TABLE, parts)]
    labels = [[(c.text, c.detail) for c in p.annotate(1, "A")._model.panel.callouts] for p in plots]
    assert labels[0] == labels[1] and len(labels[0]) >= 3


def test_text_stays_text_and_is_wrapped_whole(tmp_path):
    text = '<b>R&D</b> costs $5 "each" ' + "and then some more words " * 4
    plot = KINDS["towers"](TABLE, pixels=(500, 400)).annotate(0, text)
    plot.save(tmp_path / "a.svg")
    plot.save(tmp_path / "a.pdf")
    drawn = [each.text for each in ElementTree.parse(tmp_path / "a.svg").findall(".//{*}text")]
    assert text.strip() in " ".join(drawn)


def test_bad_labels_are_refused_and_change_nothing():
    plot = KINDS["flat"](TABLE)
    for stack in (-1, len(plot.stacks)):
        with pytest.raises(IndexError, match="no stack"):
            plot.annotate(stack, "A")
    for text in (" \n", "a" * 501):
        with pytest.raises(dotstack.DataError, match="characters"):
            plot.annotate(0, text)
    for value in (101, "3", [(1, "A")], [({"x": 1}, 2)]):
        with pytest.raises(dotstack.DataError, match="annotate"):
            plot.update(annotate=value)
    assert plot._model.spec.annotate is None
    for other in (dotstack.scatter(TABLE, "x", "y"), dotstack.parallel(TABLE, style="lines")):
        with pytest.raises(dotstack.DataError, match="cannot be labelled"):
            other.annotate(0, "A")
