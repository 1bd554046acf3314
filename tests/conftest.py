import os
import shutil
import subprocess
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"

if worker := os.environ.get("PYTEST_XDIST_WORKER"):
    # Two processes that compile into one cache at once can overwrite each other's entries.
    os.environ["NUMBA_CACHE_DIR"] = str(Path(__file__).parents[1] / ".numba_cache" / worker)


def lacking(reason):
    """A developer's machine may do without graphics, but CI must never pass by skipping them."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def shared():
    """The folder of real data and R's values, which is not part of the repository."""
    if not SHARED.is_dir():
        pytest.skip("the reference data folder is not beside this checkout")
    return SHARED


@pytest.fixture(scope="session")
def gl():
    """The offscreen OpenGL context."""
    from renderer.errors import GraphicsError
    from renderer.gl.context import offscreen_context

    try:
        return offscreen_context()
    except GraphicsError as error:
        lacking(str(error))


@pytest.fixture(scope="session")
def display(gl):
    """The name of a private X server, such as ":1"."""
    if missing := [tool for tool in ("Xvfb", "xdotool", "xprop") if not shutil.which(tool)]:
        lacking(f"window tests need {', '.join(missing)}")
    # Without -noreset the server forgets its resources whenever its last client leaves.
    command = "Xvfb -displayfd 1 -screen 0 1600x1200x24 -nolisten tcp -noreset"
    with subprocess.Popen(
        command.split(), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as server:
        try:
            if not (number := server.stdout.readline().strip()):
                lacking("Xvfb did not start")
            yield f":{number}"
        finally:
            server.terminate()
