import numpy as np
import pandas as pd
import pytest
from pictures import color_at, red, texts, turned
from selection.every_kind import EVERYWHERE, KINDS, chosen, every_kind, make, only, table

import dotstack
from dotstack import DataError

pytestmark = pytest.mark.usefixtures("gl")


@every_kind
def test_clicks_in_every_unit(kind):
    frame, plot = table(), make(kind, color="c")
    at = plot.locate(0)
    hit = plot.pick(*at)
    stack = np.flatnonzero(frame["z"].isin(plot.rows(hit.stack)["z"])).tolist()
    group = np.flatnonzero(frame["g"] == frame["g"].iloc[hit.row]).tolist()
    dot = {"bars": stack, "levels": stack, "lines": group, "regressions": group}
    whole_class = np.flatnonzero(frame["c"] == frame["c"].iloc[hit.row]).tolist()
    for unit, rows in {
        "dot": dot.get(kind, [hit.row]),
        "stack": stack,
        "class": whole_class,
    }.items():
        pd.testing.assert_frame_equal(plot.click(*at, unit).rows, frame.iloc[rows])
        assert not len(plot.click(*at, unit)), f"a second click on the {unit} clears it"
    plot.select("t == 1")
    assert not len(plot.click(1, 1))


@every_kind
def test_the_legend_selects_a_class(kind):
    plot = make(kind, color="c")
    box = max((text.box for text in texts(plot) if text.text == "b"), key=lambda box: box[0])
    at = np.reshape(box, (2, 2)).mean(axis=0)
    assert (plot.click(*at).mask == (table()["c"] == "b")).all()
    assert not len(plot.click(*at))


@every_kind
def test_hidden_rows_are_neither_brushed_nor_picked(kind):
    plot = make(kind, color="c", unselected="hide")
    spots = [plot.locate(row) for row in range(0, 60, 5)]
    assert len(plot.brush(EVERYWHERE)) == 60
    shown = plot.select("g < 4").mask
    for unit in ("dot", "stack", "class"):
        assert (plot.brush(EVERYWHERE, unit).mask == shown).all()
    assert all(shown[hit.row] for spot in spots if (hit := plot.pick(*spot)))


@pytest.mark.filterwarnings("ignore:.*left out")
@pytest.mark.parametrize("kind", [k for k in KINDS if k not in ("lines", "regressions", "levels")])
def test_rows_outside_the_limits_are_never_brushed(kind):
    with pytest.warns(UserWarning):
        plot = make(kind, color="c", limits={"x": (18, 40)})
    for unit in ("dot", "stack", "class"):
        assert (plot.brush(EVERYWHERE, unit).mask == (table()["x"] >= 18)).all()


@every_kind
def test_a_selection_uploads_no_shapes_and_survives_update(kind, monkeypatch):
    from renderer.passes import tables

    def upload(table, rows, original=tables.TableTexture.__init__):
        uploaded.append(rows.dtype)
        original(table, rows)

    plot, uploaded = make(kind), []
    monkeypatch.setattr(tables.TableTexture, "__init__", upload)
    plain = plot.render()
    assert np.float32 in uploaded
    uploaded.clear()
    mask = plot.select("g < 3").mask
    assert not np.array_equal(plot.render(), plain)
    assert uploaded and np.float32 not in uploaded
    plot.selection.paint("red")
    assert red(plot.render()).any()
    assert (plot.update(color="c", size=0.07).selection.mask == mask).all()
    assert (plot.update(kind="bars", x="z", color=None).selection.mask == mask).all()
    assert red(plot.render()).any()
    plot.selection.paint(None)
    assert not red(plot.render()).any()


@every_kind
def test_opening_from_and_into_every_kind(kind):
    name, own = KINDS[kind]
    plot, towers = make(kind), make("towers")
    for source, how in ((plot, {}), (plot, {"by_stack": True}), (towers, {"kind": name, **own})):
        source.select("g >= 10")
        opened = source.selection.open(**how)
        assert name in repr(opened) and len(opened.brush(EVERYWHERE)) == 20
        opened.select(only(opened, 1, 2))
        assert chosen(source) == [41, 42]
        source.select(only(source, 0, 59))
        assert chosen(opened) == [19]


@every_kind
def test_any_kind_becomes_any_other(kind):
    plot = make(kind)
    for other in ("scatter", "parallel", "bars", "dots", "levels", "lines"):
        assert other in repr(plot.update(kind=other))


def test_an_opened_view_is_rescaled_and_knows_the_stacks():
    frame = pd.DataFrame({"x": [0, 50, 50.1, 60, 100], "y": [0, 50, 50.1, 60, 100]})
    plot = dotstack.dots(frame, "x", "y", size=0.05)
    with pytest.raises(DataError, match="Nothing is selected"):
        plot.selection.open()
    opened = plot.select("0 < x < 100").open("scatter", by_stack=True)
    assert opened.locate(2)[0] - opened.locate(0)[0] > 800
    assert opened.click(*opened.locate(0), "class").rows.index.tolist() == [1, 2]


MODES = {
    "replace": [1, 2],
    "union": [0, 1, 2],
    "intersect": [1],
    "difference": [0],
    "toggle": [0, 2],
}


@pytest.mark.parametrize("mode", MODES)
def test_modes_by_mask_brush_axis_and_saved_name(mode):
    frame = pd.DataFrame({"x": [0, 1, 2, 3], "y": [0, 1, 2, 3]})
    plot, axes = dotstack.scatter(frame, "x", "y"), dotstack.parallel(frame)
    plot.select("x in (1, 2)").save("middle")
    corners = np.add([plot.locate(1), plot.locate(2)], [(-5, 5), (5, -5)])
    for target, act in (
        (plot, lambda: plot.select(lambda rows: rows["x"].between(1, 2), mode)),
        (plot, lambda: plot.brush(corners, mode=mode)),
        (plot, lambda: plot.selection.restore("middle", mode)),
        (axes, lambda: axes.brush_axis("y", 2, 1, mode)),
    ):
        target.select("x < 2")
        act()
        assert chosen(target) == MODES[mode]


def test_history_and_on_change_count_only_real_changes():
    plot, heard = make("scatter"), []
    selection = plot.selection
    selection.on_change(lambda now: heard.append(len(now)))
    for _ in range(2):
        plot.select("g == 0")
        selection.paint("red")
    selection.invert()
    selection.paint(None)
    assert heard == [4, 4, 56]
    assert [selection.undo() for _ in range(4)] == [True, True, True, False]
    assert selection.redo() and heard[3:] == [4, 4, 0, 4]
    plot.select("g < 2")
    assert not selection.redo()


def test_a_resting_moving_brush_is_no_change():
    from renderer.interaction import tools

    plot, heard = make("scatter"), []
    plot.selection.on_change(heard.append)
    at = plot.locate(0)
    gesture = tools.begin(plot._view, at, 1, tools.Brush("moving", reach=2), "replace")
    for step in range(3):
        gesture.move((at[0] + step / 10, at[1]))
        gesture.work()
    assert len(heard) == 1 and plot.selection.undo() and not plot.selection.undo()


@pytest.mark.parametrize("kind", ["scatter", "bars"])
def test_a_lasso_of_one_stroke_is_a_line_and_no_rectangle(kind):
    from renderer.interaction import tools

    plot = make(kind)
    gesture = tools.begin(plot._view, (0, 0), 1, tools.Brush("lasso"), "replace")
    gesture.move((479, 359))
    gesture.finish()
    assert len(plot.selection) < 60


def test_bad_input_is_named():
    plot = make("towers")
    for act, cause in (
        (lambda: plot.select("nope > 1"), "nope"),
        (lambda: plot.select([True]), "60 rows"),
        (lambda: plot.select("x > 1", "xor"), "mode"),
        (lambda: plot.brush(EVERYWHERE, "row"), "unit"),
        (lambda: plot.brush(EVERYWHERE, "class"), "coloured by class"),
        (lambda: plot.brush([(1, 2)]), "corners"),
        (lambda: plot.brush_axis("x", 0, 1), "not an axis"),
        (lambda: plot.selection.restore("lost"), "lost"),
    ):
        with pytest.raises(DataError, match=cause):
            act()
    assert not plot.selection.undo()


@pytest.mark.parametrize(("rows", "gathers"), [(10, False), (1000, True)])
def test_selected_dots_are_lit_in_place_or_gather_at_the_foot(rows, gathers):
    frame = pd.DataFrame({"x": [0] * rows + [1], "y": [0] * rows + [1], "c": "a"})
    plot = dotstack.dots(frame, "x", "y", color="c", colors=["red"], pixels=(480, 360))
    low, high = plot.locate(rows // 10), plot.locate(rows * 8 // 10)
    picture = plot.select(frame.index >= rows * 0.7) and plot.render()
    assert [color_at(picture, at)[1] < 110 for at in (low, high)] == [gathers, not gathers]


def test_a_selected_dot_shows_through_a_tower():
    frame = pd.DataFrame({"x": [5] * 9 + [0, 10], "y": [4] * 8 + [6, 0, 10]})
    frame["c"] = np.where(frame.index == 8, "b", "a")
    plot = dotstack.dots(frame, "x", "y", size=0.1, color="c", colors=["blue", "red"])
    x, y = map(int, turned(plot, 0, 20).locate(8))
    assert plot.pick(x, y).row != 8 and not red(plot.render())[y, x]
    plot.select("c == 'b'")
    r, _, b = color_at(plot.render(), (x, y))
    assert r > b + 30


@every_kind
def test_edge_pixels_of_transparent_marks_pick_a_row_of_their_stack(kind):
    frame, plot = table(), make(kind, opacity=0.4)
    x, y = plot.locate(0)
    hits = {plot.pick(x + step, y + step) for step in range(-15, 16)} - {None}
    assert hits and all(frame["z"].iloc[hit.row] in plot.rows(hit.stack)["z"].array for hit in hits)
