"""Drives real windows, in another process, with real X events.

    with Desktop(display) as desktop:
        window = desktop.show("plot = dotstack.dots(...)")
        window.move(*window.ask("plot.locate(0)"))
        window.until("viewer.tooltip")

Scripts run on the other process's main thread, and expressions on a second one. Both see `np`,
`pd`, `dotstack`, `viewer` (the newest Viewer) and whatever scripts have defined. Positions are in
logical pixels from the window's top left.
"""

import contextlib
import json
import os
import queue
import subprocess
import sys
import textwrap
import threading
import time
import traceback

import numpy as np

PATIENCE = 60


class Desktop:
    """A Python process on a display whose pixel ratio is `ratio`.

    `env` is the whole environment of that process, if it is not to be a client of the display.
    """

    def __init__(self, display, ratio=1, env=None):
        self.display, self.ratio = display, ratio
        self._env = environment(DISPLAY=display)
        self._set_ratio(ratio)
        self._process = subprocess.Popen(
            [sys.executable, "-P", __file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=env or self._env,
            text=True,
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with self._process:
            self._process.kill()
        self._set_ratio(1)  # Other tests share the display.

    def _set_ratio(self, ratio):
        resources = ("-f", "RESOURCE_MANAGER", "8s", "-set", "RESOURCE_MANAGER")
        self._call("xprop", "-root", *resources, f"Xft.dpi: {96 * ratio:g}")

    def ask(self, expression):
        """The value of an expression, by way of JSON. An error in a script is raised here too."""
        print(json.dumps(expression), file=self._process.stdin, flush=True)
        line = self._process.stdout.readline()
        assert line, f"the process ended with status {self._process.wait()}"
        error, value = json.loads(line)
        assert not error, error
        return value

    def until(self, expression):
        """Poll until an expression is true, and return its value."""
        return poll(lambda: self.ask(expression), expression)

    def start(self, script):
        """Queue a script for the main thread."""
        self.ask(f"scripts.put({textwrap.dedent(script)!r})")

    def show(self, script="", name="plot", console=False):
        """Close any window, run a script, show the plot that it names, and wait for a frame."""
        self.close()
        self.xdotool("mousemove", 1599, 1199)
        self.start(f"{textwrap.dedent(script)}\n{name}.show(console={console})")
        self.until("viewer is not None and viewer.frames")
        self.settle()
        return self

    def close(self):
        self.ask("viewer and viewer.canvas.is_open and (viewer.canvas.ask_to_close(), wake())")
        self.until("not scripts.unfinished_tasks")
        self.ask("globals().update(viewer=None)")

    def settle(self):
        """Wait until the window has handled, and drawn, every event sent so far."""
        self.until(f"wake() or refreshes > {self.ask('refreshes') + 2}")

    def move(self, x, y):
        self._send(*self._move(x, y))

    def drag(self, *path, button=1, holding=None):
        """Press at the first point, move through the others, and let go."""
        moves = [word for point in path[1:] for word in self._move(*point)]
        self.move(*path[0])
        words = ["mousedown", button, *moves, "mouseup", button]
        self._send(*(["keydown", holding, *words, "keyup", holding] if holding else words))

    def scroll(self, steps):
        """Turn the wheel; away from the user is positive."""
        self._send("click", "--repeat", abs(steps), "--delay", 1, 4 if steps > 0 else 5)

    def press(self, *keys):
        """Keys by their X names, such as "question" or "ctrl+z". The pointer gives the focus."""
        self._send("key", *keys)

    def resize(self, width, height):
        self._send("windowsize", self._id(), round(width * self.ratio), round(height * self.ratio))

    def screenshot(self):
        """The window's device pixels, as RGB."""
        from PIL import ImageGrab

        lines = self.xdotool("getwindowgeometry", "--shell", self._id()).split()
        at = {name: int(value) for name, value in (line.split("=") for line in lines)}
        box = (at["X"], at["Y"], at["X"] + at["WIDTH"], at["Y"] + at["HEIGHT"])
        return np.asarray(ImageGrab.grab(box, xdisplay=self.display))

    def xdotool(self, *words):
        return self._call("xdotool", *words)

    def _send(self, *words):
        self.xdotool(*words)
        self.settle()

    def _move(self, x, y):
        return "mousemove", "--window", self._id(), int(x * self.ratio), int(y * self.ratio)

    def _id(self):
        return self.ask("glfw.get_x11_window(viewer.canvas.handle)")

    def _call(self, *words):
        command = list(map(str, words))
        return subprocess.check_output(command, env=self._env, text=True, timeout=PATIENCE)


def environment(**variables):
    """Our own environment, with some variables in place of those of the developer's desktop."""
    # Importing imgui-bundle sets the last of these, which would choose a child's glfw for it.
    desktop = ("DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE", "PYGLFW_LIBRARY")
    return {name: value for name, value in os.environ.items() if name not in desktop} | variables


def poll(check, what):
    deadline = time.monotonic() + PATIENCE
    while not (value := check()):
        assert time.monotonic() < deadline, f"never true: {what}"
        time.sleep(0.004)
    return value


def _serve():
    answers, sys.stdout = sys.stdout, sys.stderr

    import glfw
    import pandas as pd

    import dotstack
    from renderer.ui.window.viewer import Viewer

    scripts, errors = queue.Queue(), []
    names = {"np": np, "pd": pd, "dotstack": dotstack, "glfw": glfw, "scripts": scripts}
    names |= {"viewer": None, "refreshes": 0, "wake": glfw.post_empty_event}
    refresh = Viewer.refresh

    def counted(viewer):
        refresh(viewer)
        names.update(viewer=viewer, refreshes=names["refreshes"] + 1)

    def plain(value):
        return value.tolist() if hasattr(value, "tolist") else repr(value)

    def answer():
        for line in sys.stdin:
            value = None
            with noting_errors():
                value = eval(json.loads(line), names)
            reply = [errors.pop(0) if errors else None, value]
            print(json.dumps(reply, default=plain), file=answers, flush=True)
        os._exit(0)

    @contextlib.contextmanager
    def noting_errors():
        try:
            yield
        except Exception:
            errors.append(traceback.format_exc())

    Viewer.refresh = counted
    threading.Thread(target=answer, daemon=True).start()
    while True:
        with noting_errors():
            exec(scripts.get(), names)
        scripts.task_done()


if __name__ == "__main__":
    _serve()
