"""Windows under Weston, with no X display to fall back on."""

import shutil
import subprocess
import sys

import numpy as np
import pytest
from conftest import lacking
from PIL import Image
from westons import WaylandDesktop, weston
from windows import PATIENCE, environment, poll

pytestmark = pytest.mark.desktops

TOWERS = """
table = pd.DataFrame({"x": [0, 0, 0, 5, 9, 9], "y": [0, 0, 0, 7, 2, 2], "name": list("abcdef")})
plot = dotstack.dots(table, "x", "y", size=0.08, pixels=(400, 300))
"""
SELECTED = "np.flatnonzero(plot.selection.mask).tolist()"


@pytest.fixture
def ratio():
    return 1


@pytest.fixture
def session(display, ratio):
    if not shutil.which("weston"):
        lacking("Wayland tests need weston")
    with weston(display, ratio) as env:
        yield env


def run(env, *words):
    how = {"env": env, "capture_output": True, "text": True, "timeout": PATIENCE}
    return subprocess.run([sys.executable, *words], **how)


@pytest.mark.parametrize("ratio", [1, 2])
def test_a_window_has_its_console_and_takes_the_mouse_and_keys(display, ratio, session, tmp_path):
    with WaylandDesktop(display, ratio, session) as desktop:
        window = desktop.show(TOWERS)
        assert window.ask("glfw.get_platform() == glfw.PLATFORM_WAYLAND")
        assert window.ask("viewer.dock is not None")
        window.move(2, 2)
        window.ask(f"plot.save({str(tmp_path / 'plot.png')!r}, scale={ratio})")
        saved = np.asarray(Image.open(tmp_path / "plot.png").convert("RGB"))
        plain = np.s_[40 * ratio : 300 * ratio, : 400 * ratio]  # Below the pointer's arrow.
        poll(lambda: np.array_equal(window.screenshot()[plain], saved[plain]), "the plot shows")
        console_text = window.screenshot()[:, 400 * ratio :].max(axis=2) < 120
        assert 0.003 < console_text.mean() < 0.2

        window.drag(window.ask("plot.locate(3)"))
        window.until(f"{SELECTED} == [3]")
        window.drag((40, 300 + 42 + 19))  # The first line of the row table.
        window.until(f"{SELECTED} == [0]")
        window.press("i")
        window.until(f"{SELECTED} == [1, 2, 3, 4, 5]")
        window.press("Tab")
        window.until(f"viewer.canvas.device_size == {400 * ratio, 300 * ratio}")
        window.xdotool("key", "q")
        window.until("not scripts.unfinished_tasks")


def test_a_minimised_window_follows_its_selection(session):
    script = """
import dotstack
plot = dotstack.dots({"x": [1, 2, 3]}, "x", pixels=(300, 200))
plot.show(block=False)
import glfw
from renderer.ui.window import loop
(viewer,) = loop.viewers
while not glfw.get_window_attrib(viewer.canvas.handle, glfw.FOCUSED):
    loop.turn(0.05)
glfw.iconify_window(viewer.canvas.handle)
while glfw.get_window_attrib(viewer.canvas.handle, glfw.FOCUSED):
    loop.turn(0.05)
before = viewer.frames
for step in range(12):
    plot.select(f"x == {step % 3 + 1}")
    loop.turn(0.05)
print(viewer.frames - before)
"""
    done = run(session, "-c", script)
    assert (done.returncode, done.stdout) == (0, "12\n"), done.stderr


@pytest.mark.parametrize("claimed", ["wayland", "tty"])
def test_doctor_passes_on_wayland_whatever_the_session_is_called(session, claimed):
    done = run(session | {"XDG_SESSION_TYPE": claimed}, "-m", "dotstack", "doctor")
    assert done.returncode == 0, done.stdout
    assert "on Wayland" in done.stdout and "Console:  drawn" in done.stdout


def test_a_wayland_session_with_only_an_x_display_uses_that(display):
    done = run(environment(DISPLAY=display, XDG_SESSION_TYPE="wayland"), "-m", "dotstack", "doctor")
    assert done.returncode == 0 and "on X11" in done.stdout, done.stdout
