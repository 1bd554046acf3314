"""`dotstack doctor`: try a picture and a window, and print what a bug report needs.

Each trial runs in a process of its own, since a bad driver may crash or hang rather than raise.
"""

import os
import platform
import signal
import subprocess
import sys
from importlib import metadata
from textwrap import indent

import dotstack
from renderer.errors import GraphicsError
from renderer.gl.context import has_display

PATIENCE = 180.0
"""Seconds allowed for a trial, which on a first run includes compiling the kernels."""
REFUSED = 3
"""The exit status of a trial that met a GraphicsError, and printed its message last."""

_PACKAGES = ("numpy", "pandas", "numba", "PyOpenGL", "vispy", "glfw", "imgui-bundle")
_SESSION = ("XDG_SESSION_TYPE", "XDG_CURRENT_DESKTOP", "DISPLAY", "WAYLAND_DISPLAY")
_STEERING = ("PYGLFW_", "PYOPENGL_", "LIBGL_", "MESA_", "GALLIUM_", "__EGL_", "__GLX_")


def examine() -> None:
    """Print the report. Raises GraphicsError if a picture fails, or a window on a display."""
    report("dotstack", dotstack.__version__)
    report("Python", f"{platform.python_version()}, {platform.python_implementation()}")
    report("Platform", platform.platform())
    report("Packages", ", ".join(f"{name} {_version(name)}" for name in _PACKAGES))
    report("Session", _session())
    problems = [_run_trial("picture")]
    if has_display():
        problems.append(_run_trial("window"))
    else:
        report("Window", "not tried, as there is no display; show() needs one")
    if any(problems):
        raise GraphicsError(" ".join(filter(None, problems)))


def report(name: str, finding: str) -> None:
    print(f"{name + ':':10}{finding}", flush=True)


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "absent"


def _session() -> str:
    names = [*_SESSION, *sorted(name for name in os.environ if name.startswith(_STEERING))]
    found = [f"{name}={os.environ[name]}" for name in names if name in os.environ]
    return ", ".join(found) or "no display variables are set"


def _run_trial(trial: str) -> str:
    """Pass on what a trial prints, and return what went wrong, if anything did."""
    command = [sys.executable, "-P", "-X", "faulthandler", "-m", "dotstack._cli.trials", trial]
    # With our own path, the trial imports the same copy of each package as we would.
    env = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONIOENCODING": "utf-8"}
    try:
        done = subprocess.run(
            command, env=env, stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE
        )
        status, streams = done.returncode, (done.stdout, done.stderr)
    except subprocess.TimeoutExpired as late:
        status, streams = None, (late.stdout or b"", late.stderr or b"")
    findings, errors = (stream.decode(errors="replace").splitlines() for stream in streams)
    for line in findings:
        print(line)
    if status == 0:
        return ""
    problem = errors.pop() if status == REFUSED and _is_refusal(errors) else _ending(status)
    report(trial.capitalize(), f"FAILED. {problem}")
    if errors:
        print(indent("\n".join(errors), "    "))
    return f"The {trial} failed. {problem}"


def _is_refusal(errors: list[str]) -> bool:
    # On Windows an abort has the same status.
    return bool(errors) and not any(line.startswith("Fatal Python error") for line in errors)


def _ending(status: int | None) -> str:
    if status is None:
        return f"It did not finish in {PATIENCE:g} seconds."
    if status < 0:
        return f"It crashed: {signal.strsignal(-status)}."
    return f"It ended with status {status}."
