"""What macOS and Windows do differently, acted out on X."""

import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import pytest
from windows import PATIENCE, environment

from renderer.gl import context

PRELUDE = """
import sys, types
import dotstack
from renderer.gl import context
as_if = types.SimpleNamespace(platform=sys.argv[1])
plot = dotstack.dots({"x": [1, 2, 2]}, "x", pixels=(300, 200))
"""
WINDOW = """
plot.show(block=False)
import glfw
from renderer.ui.window import canvas, loop
(viewer,) = loop.viewers
handle, canvas.sys = viewer.canvas.handle, as_if
"""
each_platform = pytest.mark.parametrize("platform", ["darwin", "win32"])


@pytest.fixture
def run(display, tmp_path):
    def run(script, platform):
        done = subprocess.run(
            [sys.executable, "-c", PRELUDE + script, platform],
            env=environment(DISPLAY=display),
            cwd=tmp_path,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()

    return run


@each_platform
def test_a_worker_thread_is_refused_until_the_main_thread_has_drawn(run, tmp_path, platform):
    script = """
from concurrent.futures import ThreadPoolExecutor
context.sys = as_if
with ThreadPoolExecutor(1) as worker:
    for attempt in (lambda: plot.save("early.png"), plot.show):
        error = worker.submit(attempt).exception()
        print(isinstance(error, dotstack.GraphicsError) and "main thread" in str(error))
    print("glfw" in sys.modules)
    plot.save("main.png")
    worker.submit(plot.save, "late.png").result()
"""
    assert run(script, platform) == ["True", "True", "False"]
    assert (tmp_path / "late.png").read_bytes() == (tmp_path / "main.png").read_bytes()
    assert not (tmp_path / "early.png").exists()


def test_on_linux_a_first_save_outlives_its_thread(run, tmp_path):
    script = """
from concurrent.futures import ThreadPoolExecutor
with ThreadPoolExecutor(1) as worker:
    worker.submit(plot.save, "worker.png").result()
plot.save("main.png")
"""
    run(script, "linux")
    assert (tmp_path / "worker.png").read_bytes() == (tmp_path / "main.png").read_bytes()


def test_threads_that_start_together_share_one_context(monkeypatch):
    slow = cache(lambda: time.sleep(0.1) or object())
    monkeypatch.setattr(context, "_offscreen_context", slow)
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: context.offscreen_context(), range(2))
    assert first is second


def test_a_context_that_cannot_be_bound_leaves_other_threads_free():
    def use_another():
        with context.Context("sound", lambda: None, lambda: None):
            pass

    with pytest.raises(ZeroDivisionError), context.Context("lost", lambda: 1 / 0, lambda: None):
        pass
    (other := threading.Thread(target=use_another, daemon=True)).start()
    other.join(5)
    assert not other.is_alive()


@each_platform
def test_a_window_redraws_while_its_edge_is_held(run, platform):
    """Events are handled, as in the system's own loop, but ours never gets a turn."""
    script = """
swap = glfw.swap_buffers
for width in (700, 760):
    swapped = []
    glfw.swap_buffers = lambda window: (swap(window), swapped.append(viewer.painter.pixels().shape))
    glfw.set_window_size(handle, width, 500)
    while not swapped:
        glfw.wait_events_timeout(0.05)
    print(swapped[-1][1])
"""
    assert run(WINDOW + script, platform) == ["380", "440"]


def test_a_minimised_window_of_no_size_keeps_its_layout(run):
    script = """
before = plot.locate(0), viewer.frames
glfw.get_framebuffer_size = lambda _: (0, 0)
loop.turn(0)
print((plot.locate(0), viewer.frames) == before)
"""
    assert run(WINDOW + script, "win32") == ["True"]


def test_ctrl_and_cmd_both_undo_on_macos(run):
    script = """
for key in (glfw.KEY_LEFT_CONTROL, glfw.KEY_LEFT_SUPER):
    plot.select("x == 2")
    glfw.get_key = lambda _, code: glfw.PRESS if code == key else glfw.RELEASE
    viewer.canvas._on_key(handle, glfw.KEY_Z, 0, glfw.PRESS, 0)
    print(len(plot.selection))
"""
    assert run(WINDOW + script, "darwin") == ["0", "0"]
