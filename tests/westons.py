"""Drives Wayland windows. Weston fills an X display, so it takes that display's mouse and keys.

Its headless back end would be simpler, but has no input devices, and glfw crashes under it.
"""

import subprocess
import time
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import ImageGrab
from windows import Desktop, environment, poll

SCREEN = (1600, 1200)
_SETTINGS = "[core]\nidle-time=0\n[shell]\npanel-position=none\nstartup-animation=none\n"


@contextmanager
def weston(display, ratio=1):
    """Start a compositor, and give the environment of a program in its session."""
    # The path of a socket must be short, which that of pytest's folder is not.
    with TemporaryDirectory() as folder:
        (settings := Path(folder, "weston.ini")).write_text(_SETTINGS)
        command = [
            *("weston", "--backend=x11-backend.so", "--use-pixman", "--socket=wayland-test"),
            *(f"--width={SCREEN[0] // ratio}", f"--height={SCREEN[1] // ratio}"),
            *(f"--scale={ratio}", f"--config={settings}", f"--log={folder}/log"),
        ]
        env = environment(DISPLAY=display, XDG_RUNTIME_DIR=folder)
        with subprocess.Popen(command, env=env) as server:
            try:
                socket = Path(folder, "wayland-test")
                poll(lambda: socket.exists() or server.poll() is not None, "Weston starts")
                assert server.poll() is None, Path(folder, "log").read_text()
                yield environment(
                    XDG_RUNTIME_DIR=folder, WAYLAND_DISPLAY=socket.name, XDG_SESSION_TYPE="wayland"
                )
            finally:
                server.terminate()


class WaylandDesktop(Desktop):
    def show(self, script="", name="plot", console=True):
        super().show(script, name, console)
        self._corner = poll(self._find_corner, "the pointer finds the window")
        return self

    def screenshot(self):
        (x, y), (width, height) = self._corner, self.ask("viewer.canvas.device_size")
        return np.asarray(ImageGrab.grab((x, y, x + width, y + height), xdisplay=self.display))

    def settle(self):
        time.sleep(0.1)  # Unlike X, Weston does not say when it has passed an event on.
        super().settle()

    def _find_corner(self):
        """Wayland keeps a window's place secret, but tells it where the pointer is within it."""
        # Weston moves its own pointer by steps. Pushing it into the corners aligns it with X's.
        for corner in ((0, 0), SCREEN, (0, 0)):
            self._send("mousemove", *corner)
        for at in product(range(200, SCREEN[0], 300), range(200, SCREEN[1], 300)):
            self._send("mousemove", *at)
            within = self.ask("viewer._pointer")
            if min(within) > 0:
                return [a - int(b * self.ratio) for a, b in zip(at, within, strict=True)]

    def _move(self, x, y):
        left, top = self._corner
        return "mousemove", left + int(x * self.ratio), top + int(y * self.ratio)
