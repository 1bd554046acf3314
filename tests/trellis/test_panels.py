"""Which rows go in which panel, what the panels share, and brushing across them."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pictures import color_at, overlapping, texts, words
from PIL import Image
from windows import Desktop

import dotstack
from dotstack._cli import main

SMALL = {"pixels": (640, 480)}
KINDS = {
    "flat dots": ("dots", {"x": "x"}),
    "rows of dots": ("dots", {"x": "x", "y": "b"}),
    "towers": ("dots", {"x": "x", "y": "y"}),
    "scatter": ("scatter", {"x": "x", "y": "y", "loess": 1}),
    "wireframe": ("wireframe", {"x": "x", "y": "y", "z": "z", "size": 0.04}),
    "geo": ("geo", {"lon": "x", "lat": "y", "basemap": None}),
    "bars": ("bars", {"x": "x"}),
    "levels": ("levels", {"columns": ["b"]}),
    "lines": ("lines", {"x": "t", "y": "y", "by": "g"}),
    "regressions": ("regressions", {"x": "t", "y": "y", "by": "g"}),
    **{
        f"parallel {style}": ("parallel", {"columns": list("xyz"), "style": style})
        for style in ("lines", "dots", "stacks")
    },
}


def table():
    frame = pd.DataFrame(np.random.default_rng(0).normal(20, 3, (48, 3)), columns=list("xyz"))
    group = np.arange(48) // 4
    return frame.assign(
        g=group, t=np.arange(48) % 4, a=group % 2, b=np.array(list("pqr"))[group % 3]
    )


def make(kind, **how):
    name, own = KINDS[kind]
    return getattr(dotstack, name)(table(), **SMALL | own | how)


def boxes(plot):
    return [viewport.clip for viewport in plot._view.layout().viewports]


def places(plot):
    """The column and row of each panel, from the bottom left."""
    corners = np.array(boxes(plot))[:, :2] * (1, -1)
    return list(zip(*(np.unique(side, return_inverse=True)[1] for side in corners.T), strict=True))


def test_the_first_variable_changes_fastest_from_the_bottom_left(gl):
    plot, frame = make("scatter", given=["a", "b"], layout=(2, 3), sort="none"), table()
    assert places(plot) == [(0, 0), (1, 0), (0, 1), (1, 1), (0, 2), (1, 2)]
    for at, box in enumerate(boxes(plot)):
        chosen = plot.brush([box[:2], box[2:]]).mask
        assert (chosen == (frame["a"] == at % 2) & (frame["b"] == "pqr"[at // 2])).all()


def test_skip_and_between():
    plot = make("scatter", given="t", layout=(3, 2), skip=[False, True, False])
    assert places(plot) == [(0, 0), (1, 0), (0, 1), (1, 1)]
    first, second = boxes(plot)[:2]
    assert second[0] - first[2] > first[2] - first[0]
    a, b, c, _ = boxes(make("scatter", given="t", layout=4, between=([0, 2], 0)))
    assert (c[0] - b[2]) - (b[0] - a[2]) == 28


def test_facets_share_a_dot_size_and_height_scale_and_an_empty_one_is_labelled():
    facet = pd.Categorical(["narrow"] * 30 + ["wide"] * 30, ["narrow", "none", "wide"], True)
    plot = dotstack.dots(pd.DataFrame({"x": [5] * 30 + [*range(30)], "f": facet}), "x", given="f")
    viewports = plot._view.layout().viewports
    assert len(viewports) == 3 and len({(s.dots, s.projection.focal) for s in viewports}) == 1
    assert viewports[2].panel.dots.tallest == 30 and "none" in words(plot)
    (note,) = (text for text in texts(plot) if text.text == "no rows")
    assert (np.array(note.box[:2]) > viewports[1].clip[:2]).all()
    assert (np.array(note.box[2:]) < viewports[1].clip[2:]).all()


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_is_conditioned_and_brushed_across_panels(gl, kind):
    plot, frame = make(kind, given="g", layout=(4, 3)), table()
    assert not overlapping(plot)
    assert frame["g"][plot.pick(*plot.locate(21)).row] == 5
    first, second = boxes(plot)[:2]
    assert (plot.brush([first[:2], second[2:]]).mask == (frame["g"] < 2)).all()


def test_a_row_in_two_intervals_is_lit_in_both(gl):
    frame = pd.DataFrame({"x": [0, 1, 2], "y": [0, 1, 2], "e": [0, 5, 9]})
    plot = dotstack.scatter(frame, "x", "y", given={"e": [(0, 6), (4, 9)]}, color="red", **SMALL)
    spots = list(plot._view.spots(1))
    assert len(spots) == 2 and plot.click(*spots[0]).mask.tolist() == [False, True, False]
    picture = plot.render()
    assert all(color_at(picture, spot)[1] < 110 for spot in spots)
    assert color_at(picture, plot.locate(2))[1] > 150


def test_barley_has_the_orders_of_the_paper_and_all_its_labels():
    plot = runpy.run_path(str(Path(__file__).parents[2] / "demos/barley.py"))["build"]()
    sites = ["Grand Rapids", "Duluth", "University Farm", "Morris", "Crookston", "Waseca"]
    packets = plot.stacks[["year", "site"]].drop_duplicates().to_numpy().tolist()
    assert packets == [[year, site] for site in sites for year in ("1932", "1931")]
    for how in ({}, {"layout": None, "pixels": (1280, 720)}):
        said, rows = words(plot.update(**how)), len({row for _, row in places(plot)})
        assert {said.count(name) for name in plot.stacks["y"]} == {rows}


@pytest.mark.parametrize("kind", ["scatter", "towers", "geo", "wireframe"])
def test_a_panel_function_draws_in_data_units(gl, kind):
    seen = []

    def mark(packet):
        seen.append((packet.levels, packet.rows.index.tolist()))
        row = packet.rows.iloc[0]
        height = {"z": row["z"]} if kind == "wireframe" else {}
        packet.points(row["x"], row["y"], color="red", size=9, **height)
        packet.text(16, 16, "$middle$")

    plot = make(kind, given="t", panel=mark, size=0.01)
    assert seen == [({"t": t}, list(range(t, 48, 4))) for t in range(4)]
    assert words(plot).count("$middle$") == 4
    picture = plot.render()
    assert all(color_at(picture, plot.locate(row)).tolist() == [255, 0, 0] for row in range(4))


def test_reference_lines_and_loess_follow_each_packet():
    frame = table().assign(y=lambda t: t["x"] * (1 + t["a"]))
    plot = dotstack.scatter(frame, "x", "y", given="a", loess=0.8, hline="median", vline=21)
    for viewport, (a, own) in zip(plot._view.layout().viewports, frame.groupby("a"), strict=True):
        x, y = viewport.panel.x, viewport.panel.y
        curve, level, upright = (
            mark.segments.reshape(-1, 2) * (x.span, y.span) + (x.low, y.low)
            for mark in viewport.panel.marks
        )
        assert curve[:, 1] == pytest.approx(curve[:, 0] * (1 + a))
        assert level[:, 1] == pytest.approx(own["y"].median())
        assert upright[:, 0] == pytest.approx(21)


def test_a_parallel_on_a_small_map_passes_through_its_rows():
    frame = pd.DataFrame({"lon": [10, 10.01, 10.02], "lat": [50, 50.004, 50.01]})
    panel = dotstack.geo(frame, basemap=None, hline=50.004, size=0.01)._view.display.scene.panel
    gaps = np.linalg.norm(panel.marks[0].segments[:, :1] - panel.solids[0].shape.feet, axis=2)
    assert (gaps.min(axis=0) < 0.003).sum() == 1


def test_a_gridded_wireframe_runs_through_its_rows_from_every_direction():
    x, y = np.divmod(np.arange(12), 4)
    plot = dotstack.wireframe(pd.DataFrame({"x": x, "y": y, "z": x * y}), "x", "y", "z", views=4)
    plot.camera.azimuth = 10
    assert "azimuth 280°" in words(plot) and len(plot.stacks) == 48
    spots = list(plot._view.spots(11))
    for turn, (viewport, spot) in enumerate(zip(plot._view.layout().viewports, spots, strict=True)):
        angle, wires = np.radians(10 + 90 * turn), viewport.panel.ground[1:]
        assert viewport.projection.axes[0, :2] == pytest.approx([np.cos(angle), np.sin(angle)])
        assert sum(len(wire.segments) for wire in wires) == 17
        ends = np.vstack(
            [viewport.pixels(w.segments, viewport.center_height(w.levels)) for w in wires]
        )
        assert np.linalg.norm(ends - spot, axis=2).min() < 0.5


def test_the_given_plot_has_a_bar_for_each_interval():
    shingle = dotstack.equal_count(table()["x"], 4, 0.25)
    plot = shingle.plot()
    assert sorted(plot.stacks["x"]) == pytest.approx(sorted(shingle.intervals.ravel()))
    assert len(plot._view.display.scene.panel.marks) == 4


def test_pages_save_as_numbered_files_with_the_selection(gl, tmp_path):
    plot = make("towers", given="t", layout=(3, 1))
    plot.select("x > 20")
    plot.camera.azimuth = 40
    plot.save(tmp_path / "a.png")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a-1.png", "a-2.png"]
    assert "page 1 of 2" in repr(plot)
    assert (np.asarray(Image.open(tmp_path / "a-2.png")) == plot.update(page=2).render()).all()


def test_the_command_line_spells_shingles(gl, tmp_path):
    table().to_csv(file := tmp_path / "t.csv", index=False)
    start = ["scatter", str(file), "x", "y", "--stacks", str(out := tmp_path / "s.csv")]
    assert main([*start, "--given", "z:4:0", "--given", "t:0..1,1..3", "--loess", "1"]) == 0
    assert pd.read_csv(out).groupby("t")["count"].sum().tolist() == [24, 36]
    paged = ["--given", "t", "--layout", "2x1", "--skip", "0,1", "--between", "1", "--page", "4"]
    more = ["--bank", "auto", "--hline", "mean", "-o", str(tmp_path / "p.png")]
    assert main([*start, *paged, *more]) == 0
    assert [path.name for path in tmp_path.glob("*.png")] == ["p.png"]


@pytest.mark.parametrize(
    ("kind", "how", "cause"),
    [
        ("scatter", {"given": "z:many"}, "COLUMN:NUMBER"),
        ("scatter", {"given": "b:3"}, "needs numbers"),
        ("scatter", {"y": "b"}, "has levels"),
        ("scatter", {"degree": 3}, "degree"),
        ("scatter", {"views": 4}, "in space"),
        ("scatter", {"hline": "tall"}, "tall"),
        ("scatter", {"panel": lambda p: p.line([1, 2], [1, 2, 3])}, "differ in length"),
        ("towers", {"bank": True}, "Give a number"),
        ("parallel lines", {"hline": 1}, "no x and y"),
    ],
)
def test_bad_input_names_its_cause(kind, how, cause):
    with pytest.raises(dotstack.DataError, match=cause):
        make(kind, **how)


def test_pages_turn_in_a_window_and_an_axis_is_brushed_in_any_panel(display):
    script = """
    table = pd.DataFrame({"x": range(8), "y": range(8), "g": [0, 1, 2, 3] * 2})
    plot = dotstack.parallel(table, ["x", "y"], "lines", pixels=(900, 400))
    plot = dotstack.trellis(plot, "g", layout=(2, 1))
    """
    with Desktop(display) as desktop:
        window = desktop.show(script, console=True)
        window.move(700, 200)
        window.press("Next")
        window.until("'page 2 of 2' in repr(plot)")
        window.ask("setattr(viewer.controls.brush, 'tool', 'range')")
        viewport = "plot._view.layout().viewports[1]"
        ends = f"np.array([({viewport}.panel.parallel_axes[0].u, v) for v in (0.35, 0.5)])"
        window.drag(*window.ask(f"{viewport}.pixels({ends})"))
        assert window.ask("np.flatnonzero(plot.selection.mask)") == [3]
        window.press("Prior")
        window.until("'page 1 of 2' in repr(plot)")
