import time

import numpy as np
import pandas as pd
import pytest
from consoles import Consoles
from PIL import Image

import dotstack

SIZE = (420, 820)
HEADER = SIZE[1] + 42
WIDE = f"""
names = [f"{{word}}_{{n}}" for word in ("Mass", "speed", "heat") for n in range(100)]
wide = pd.DataFrame(np.random.default_rng(0).normal(size=(20, 300)), columns=names)
plot = dotstack.parallel(wide, names[:3], style="lines", pixels={SIZE})
"""


@pytest.fixture(scope="module")
def desktop(display):
    with Consoles(display) as desktop:
        yield desktop


@pytest.fixture
def table():
    x, y = np.random.default_rng(0).normal(size=(2, 60)).round(3)
    return pd.DataFrame({"x": x, "y": y, "a##b %s": ["p##q", "=1+1", "100%s"] * 20})


@pytest.fixture
def source(table, tmp_path):
    table.to_csv(tmp_path / "in.csv", index=False)
    return tmp_path / "in.csv"


@pytest.fixture
def window(desktop, source):
    return desktop.show(f"plot = dotstack.dots({str(source)!r}, 'x', 'y', pixels={SIZE})")


def selected(window):
    return window.ask("np.flatnonzero(plot.selection.mask)")


def spec(window, keyword):
    return window.ask(f"plot._model.spec.{keyword}")


def click_line(window, line, holding=None):
    window.drag((40, HEADER + 19 * (line + 1)), holding=holding)


def sort_by_x(window):
    window.drag((110, HEADER))
    window.click()


def test_the_plot_keeps_its_pixels_and_the_window_rests(window):
    shot = window.screenshot()
    picture = np.array(window.ask("plot.render()[::7, ::7, :3]"))
    assert np.array_equal(shot[: SIZE[1] : 7, : SIZE[0] : 7], picture)
    frames = window.ask("viewer.frames")
    window.move(*window.ask("plot.locate(40)"))
    assert window.ask("viewer.controls.hovered[1] in viewer.dock.table.shown")
    window.move(*window.place("Undo"))
    passes = window.ask("imgui.get_frame_count()")
    time.sleep(0.3)
    window.settle()
    assert window.ask("imgui.get_frame_count(), viewer.frames") == [passes, frames]
    window.move(5, 5)
    window.press("Tab")
    window.until(f"viewer.canvas.device_size == {SIZE}")
    window.press("Tab")
    window.until(f"viewer.canvas.device_size == {shot.shape[1::-1]}")


def test_rows_are_sorted_selected_filtered_and_followed(window, table):
    rising = np.argsort(table.x.to_numpy(), kind="stable").tolist()
    sort_by_x(window)
    click_line(window, 0)
    click_line(window, 2, holding="shift")
    assert selected(window) == sorted([rising[0], rising[2]])
    window.click("#Mode", "toggle")
    click_line(window, 0)
    assert selected(window) == [rising[2]]
    window.scroll(-2)
    assert window.ask("viewer.dock.table.shown") == rising[6:13]
    window.click("Selected only")
    assert window.ask("viewer.dock.table.shown") == [rising[2]]
    window.click("Selected only")
    window.ask(f"plot.select(np.arange(60) == {rising[45]})")
    window.until(f"{rising[45]} in viewer.dock.table.shown")


def test_the_selection_is_kept_painted_and_opened(window, table):
    window.click("rectangle")
    window.drag((1, 1), (SIZE[0] - 1, SIZE[1] - 1))
    assert len(selected(window)) == 60
    click_line(window, 3)
    window.fill("#Saved", "quit it")  # On the plot, these keys would quit and invert.
    assert window.ask("plot.selection.saved") == ["quit it"] and selected(window) == [3]
    window.click("Paint", "Invert")
    assert window.ask("np.flatnonzero(plot._view.selection_model.state.paint)") == [3]
    window.click("#restore", "quit it")
    assert selected(window) == [3]
    window.click("Undo", "hide", "#as", "scatter", "by stack", "Open selection")
    assert spec(window, "unselected") == "hide"
    opened = "viewer.controls.active.model"
    assert window.ask(f"{opened}.spec.kind.name, len({opened}.frame)") == ["scatter", 59]
    window.click("Copy the Python call")
    call = window.ask("glfw.get_clipboard_string(None).decode()")
    names = {"plot": dotstack.dots(table, "x", "y")}
    names["plot"].select(table.index != 3)
    exec(call, names)
    assert names["opened"].stacks["count"].tolist() == window.ask(f"{opened}.stacks['count']")


def test_controls_change_the_plot_and_the_copied_call_makes_it_again(window):
    before = window.ask("len(plot.stacks)")
    window.drag(window.place("#Dot size", 0.5), window.place("#Dot size", 0.95))
    for slider in ("#Opacity", "#Aspect", "#Overlap"):
        window.click(slider, along=0.7)
    assert window.ask("len(plot.stacks)") < before
    dots = window.ask("vars(plot._model.panel.dots)")
    assert 0.6 < dots["opacity"] < 0.8 and 0.6 < dots["overlap"] < 0.8 and dots["aspect"] > 2
    window.click("Minimise overlaps", "Axes", "#Colour", "a##b %s")
    assert spec(window, "color") == "a##b %s" and spec(window, "separate")
    window.place("Copy the Python call")  # Scroll, so that the picker has room to open downward.
    window.click("p##q")
    x, y = window.place("p##q")
    window.drag((x - 60, y + 100))
    window.press("Escape")
    window.click()
    assert spec(window, "colors")["p##q"] not in ("#0072b2", "#d55e00", "#009e73")
    window.press("Left")
    window.click("Copy the Python call")
    names = {"dotstack": dotstack}
    exec(window.ask("glfw.get_clipboard_string(None).decode()"), names)
    assert names["plot"].stacks.to_numpy().tolist() == window.ask("plot.stacks.to_numpy()")
    assert repr(names["plot"]._model.spec) == window.ask("repr(plot._model.spec)")
    assert names["plot"].camera.azimuth == window.ask("plot.camera.azimuth")


def test_lists_of_columns_are_searched_and_cleared(desktop):
    window = desktop.show(WIDE)

    def search(text, *keys):
        window.xdotool("type", "--delay", 1, text)
        window.settle()
        for key in keys:
            window.press(key)
        window.rest()

    window.click("#Columns", "Clear all")
    search("heat 97")
    window.click("heat_97")
    assert window.ask("plot._model.chart.axes") == ["Mass_0", "Mass_1", "Mass_2"]
    window.click("×")
    search("mass 5", "Return")
    search("speed_42", "Return", "Escape")
    assert window.ask("plot._model.chart.axes") == ["heat_97", "Mass_5", "speed_42"]

    window.click("#Colour")
    search("qi", "Return")  # On the plot, these keys would quit and invert.
    assert window.ask("plot._model.spec.color, len(plot.selection)") == [None, 0]
    window.press("BackSpace", "BackSpace")
    search("eed_88", "Return")
    assert window.ask("plot._model.spec.color, viewer.dock.covering") == ["speed_88", False]
    window.click("#Colour", "Clear choice")
    assert window.ask("plot._model.spec.color") is None


def test_every_kind_can_be_chosen_or_says_why_not(window):
    for kind in ("scatter", "bars", "levels", "parallel", "lines", "regressions"):
        window.click("#Kind", kind)
        assert spec(window, "kind.name") == kind
    window.click("#X", "a##b %s")
    assert spec(window, "x") == "x" and "a##b %s" in window.ask("viewer.controls.message")


def test_profiles_are_sorted_from_the_menu(window, table):
    window.click("#Kind", "profiles")
    window.click("#Sort", "median")
    expected = table[["x", "y"]].median(axis=1).sort_values(kind="stable").index.tolist()
    assert window.ask("[int(plot.rows(at).index[0]) for at in range(0, 120, 2)]") == expected


def test_files_are_written_but_never_over_the_input_or_unasked(window, source, table, tmp_path):
    text, rows, picture = source.read_text(), tmp_path / "rows.csv", tmp_path / "plot.png"
    window.ask("plot.select('x > 0')")
    (tmp_path / "link.csv").symlink_to(source)
    window.fill("#Export rows", tmp_path / "link.csv")
    window.click("Export rows")
    assert "is the input" in window.ask("viewer.controls.message")
    rows.write_text("old")
    window.fill("#Export rows", rows)
    window.click("Export rows", "Cancel")
    assert rows.read_text() == "old" and source.read_text() == text
    window.click("Export rows", "Replace")
    window.until("viewer.dock.notice.startswith('Wrote')")
    written = pd.read_csv(rows)
    assert written.x.tolist() == table.x[table.x > 0].tolist()
    assert set(written["a##b %s"]) == {"p##q", "'=1+1", "100%s"}
    window.fill("#Save picture", picture)
    window.click("Save picture")
    saved = np.asarray(Image.open(picture).convert("RGB"))
    assert np.array_equal(saved, window.screenshot()[: SIZE[1], : SIZE[0]])


def test_a_dropped_file_replaces_the_plot_unless_it_cannot_be_read(window, tmp_path):
    def drop(name):
        window.ask(f"viewer.canvas.on_drop(__import__('pathlib').Path({str(tmp_path / name)!r}))")
        window.until("not viewer.reading")
        window.settle()
        return window.ask("[list(view.model.columns) for view in viewer.controls.page.views]")

    assert drop("none.csv") == [["x", "y"]]
    assert "no such file" in window.ask("viewer.controls.message")
    (tmp_path / "new.csv").write_text("height\n1.5\n2.5\n2.5\n")
    assert drop("new.csv") == [["height"]]


def test_the_last_of_ten_million_rows_can_be_reached_and_selected(desktop):
    script = f"""
    many = pd.DataFrame({{"x": np.zeros(10_000_000, "int8")}})
    plot = dotstack.bars(many, "x", pixels={SIZE})
    """
    window = desktop.show(script)
    x, y = window.place("#scroll")
    window.drag((x, y), (x, y + 175))
    click_line(window, 5)
    assert selected(window) == [9_999_998]
