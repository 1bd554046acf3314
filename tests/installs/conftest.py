import os
import subprocess
import sys

import pytest


@pytest.fixture(scope="session")
def run():
    """Run a command that must succeed, blind to this checkout, its kernel cache and Wayland."""
    hidden = ("PYTHONPATH", "PYTEST_", "NUMBA_", "GIT_", "WAYLAND_")
    clean = {name: value for name, value in os.environ.items() if not name.startswith(hidden)}

    def run(*command, cwd=None, **variables):
        done = subprocess.run(
            command, cwd=cwd, env=clean | variables, capture_output=True, text=True, timeout=900
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def uv(run):
    return lambda *words: run(sys.executable, "-m", "uv", "--no-python-downloads", *words)


@pytest.fixture(scope="session")
def new_python(uv, tmp_path_factory):
    """Make an empty virtual environment, and return its interpreter."""

    def new_python(base=sys.executable):
        folder = tmp_path_factory.mktemp("venv")
        uv("venv", "--python", base, folder)
        return folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")

    return new_python
