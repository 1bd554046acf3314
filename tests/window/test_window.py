import os
import subprocess
import sys
import time

import numpy as np
import pytest
from PIL import Image
from windows import Desktop, poll

TABLE = """
table = pd.DataFrame({"x": [0, 0, 0, 5, 9, 9], "y": [0, 0, 0, 7, 2, 2], "name": list("abcdef")})
"""
TOWERS = TABLE + 'plot = dotstack.dots(table, "x", "y", size=0.08, pixels=(480, 360))'
FLAT = TABLE + 'plot = dotstack.dots(table, "x", size=0.08, pixels=(480, 360))'
CAMERA = "[getattr(plot.camera, name) for name in ('azimuth', 'elevation', 'zoom', 'pan')]"


@pytest.fixture(scope="module")
def desktop(display):
    with Desktop(display) as desktop:
        yield desktop


@pytest.fixture
def window(desktop):
    return desktop.show(TOWERS)


def hover(window, row):
    window.move(*window.ask(f"plot.locate({row})"))
    return dict(window.until("viewer.tooltip"))


def shows(window, picture):
    poll(lambda: np.array_equal(window.screenshot(), picture), "the window shows the picture")


def floor_under(window, x, y):
    return np.array(window.ask(f"plot._view.layout().viewports[0].under({x + 0.5}, {y + 0.5})"))


def test_a_drag_orbits_and_r_resets(window):
    home, before = window.ask(CAMERA), window.screenshot()
    window.drag((200, 30), (170, 40), (140, 60))
    azimuth, elevation, *rest = turned = window.ask(CAMERA)
    assert azimuth > home[0] + 10 and elevation > home[1] + 5 and rest == home[2:]
    assert not np.array_equal(window.screenshot(), before)
    window.move(3, 3)
    assert window.ask(CAMERA) == turned
    window.press("r")
    assert window.ask(CAMERA) == home
    shows(window, before)


@pytest.mark.parametrize(("script", "button"), [(TOWERS, 3), (TOWERS, 2), (FLAT, 1)], ids=range(3))
def test_panning_carries_the_floor_with_the_pointer(desktop, script, button):
    window = desktop.show(script)
    held = floor_under(window, 200, 220)
    window.drag((200, 220), (220, 215), (250, 200), button=button)
    assert floor_under(window, 250, 200) == pytest.approx(held, abs=0.01)


@pytest.mark.parametrize("script", [TOWERS, FLAT], ids=["towers", "flat"])
def test_the_wheel_zooms_toward_the_pointer(desktop, script):
    window = desktop.show(script)
    held = floor_under(window, 280, 230)
    window.move(280, 230)
    window.scroll(5)
    assert window.ask("plot.camera.zoom") > 2
    assert floor_under(window, 280, 230) == pytest.approx(held, abs=0.005)
    window.scroll(-5)
    assert window.ask("plot.camera.zoom") == pytest.approx(1)


def test_keys_turn_zoom_and_look_from_above(window):
    home = window.ask(CAMERA)
    window.move(3, 3)
    window.press("t")
    assert window.ask(CAMERA)[:2] == [0, 90]
    assert hover(window, 2)["name"] == "c"
    window.press("t", "F5", "Shift_L", "ctrl+j", "Caps_Lock", "Caps_Lock")
    assert window.ask(CAMERA) == home
    window.press("Left", "Down", "plus")
    assert all(new > old for new, old in zip(window.ask(CAMERA)[:3], home, strict=False))


def test_hovering_names_the_row_and_redraws_nothing(window):
    frames, plain = window.ask("viewer.frames"), window.screenshot()
    for row, count in enumerate("333122"):
        tooltip = hover(window, row)
        assert (tooltip["name"], tooltip["stack count"]) == ("abcdef"[row], count)
    assert not np.array_equal(window.screenshot(), plain)
    window.move(700, 500)
    assert window.ask("viewer.tooltip") == []
    shows(window, plain)
    assert window.ask("viewer.frames") == frames


def test_question_mark_lists_the_keys(window):
    plain = window.screenshot()
    window.move(3, 3)
    for dismiss in ("question", "Escape"):
        window.press("question")
        assert (window.screenshot() != plain).any(axis=2).sum() > 3000
        window.press(dismiss)
        shows(window, plain)


def test_a_resized_window_is_laid_out_afresh(window, tmp_path):
    window.resize(20, 20)
    window.resize(400, 600)
    assert hover(window, 4)["name"] == "e"
    window.move(2, 2)
    window.ask(f"plot.update(pixels=(400, 600)).save({str(tmp_path / 'tall.png')!r})")
    shows(window, np.asarray(Image.open(tmp_path / "tall.png").convert("RGB")))


def test_saving_while_open_gives_the_windows_pixels_and_it_can_show_again(window, tmp_path):
    window.ask(f"plot.save({str(tmp_path / 'plot.png')!r})")
    saved = np.asarray(Image.open(tmp_path / "plot.png").convert("RGB"))
    shows(window, saved)
    assert hover(window, 3)["name"] == "d"
    window.xdotool("key", "q")
    window.until("not scripts.unfinished_tasks")
    shows(window.show(), saved)
    assert hover(window, 0)["name"] == "a"


def test_changes_from_python_reach_the_window(window):
    for change in ("plot.update(title='New')", "setattr(plot.camera, 'azimuth', 70)"):
        frames = window.ask("viewer.frames")
        window.ask(change)
        window.until(f"viewer.frames > {frames}")


def test_the_context_is_a_core_profile_with_no_error(window):
    hover(window, 0)
    window.start("""
        from OpenGL import GL
        from renderer.ui.window.viewer import Viewer
        probe = Viewer(plot._page, (200, 200), "probe")
        probe.refresh()
        with probe.canvas.gl:
            state = GL.glGetError(), GL.glGetIntegerv(GL.GL_CONTEXT_PROFILE_MASK)
        probe.close()
    """)
    window.close()
    assert window.ask("state") == window.ask("GL.GL_NO_ERROR, GL.GL_CONTEXT_CORE_PROFILE_BIT")


def test_an_idle_window_neither_draws_nor_spins(window):
    frames, refreshes = window.ask("viewer.frames, refreshes")
    start = time.monotonic()
    window.until(f"refreshes > {refreshes + 1}")
    # A spinning loop wakes thousands of times a second. A slow machine only lowers the rate.
    assert window.ask("refreshes") - refreshes < 4 + 10 * (time.monotonic() - start)
    assert window.ask("viewer.frames") == frames


@pytest.mark.parametrize("ratio", [1.5, 2])
def test_dense_screens_have_the_same_row_under_the_pointer(display, ratio, tmp_path):
    with Desktop(display, ratio) as desktop:
        window = desktop.show(TOWERS)
        window.ask(f"plot.save({str(tmp_path / 'plot.png')!r}, scale={ratio})")
        shows(window, np.asarray(Image.open(tmp_path / "plot.png").convert("RGB")))
        assert [hover(window, row)["name"] for row in range(6)] == list("abcdef")


def test_lyme_dots_name_their_county(desktop, shared):
    path = str(shared / "data" / "lyme_2005_2007.csv")
    window = desktop.show(f"plot = dotstack.geo({path!r}, weight='cases', color='year')")
    assert window.ask("plot.stacks['count'].sum()") == 69_464
    tooltip = hover(window, window.ask("plot.rows(0)['cases'].idxmax()"))
    row = int(tooltip["row"].replace(",", ""))
    assert tooltip["county"] == window.ask(f"dotstack.read({path!r}).county[{row}]")


def test_old_opengl_is_reported_in_one_line_with_no_window(gl, display, tmp_path):
    if "Mesa" not in gl.driver().version:
        pytest.skip("only Mesa can pretend to be old")
    (tmp_path / "t.csv").write_text("x\n1\n")
    env = os.environ | {"DISPLAY": display, "MESA_GL_VERSION_OVERRIDE": "3.1"}
    command = [sys.executable, "-m", "dotstack", "dots", str(tmp_path / "t.csv"), "x"]
    done = subprocess.run(command, env=env, capture_output=True, text=True, timeout=60)
    (message,) = (line for line in done.stderr.splitlines() if not line.startswith("Compiling"))
    assert done.returncode == 3 and "OpenGL 3.3 is not available" in message
