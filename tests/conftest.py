import gc
import ipaddress
import os
import shutil
import socket
import subprocess
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"

if worker := os.environ.get("PYTEST_XDIST_WORKER"):
    # Two processes that compile into one cache at once can overwrite each other's entries.
    os.environ["NUMBA_CACHE_DIR"] = str(Path(__file__).parents[1] / ".numba_cache" / worker)

# As the command does. Searching the libraries' many lasting objects for garbage is slow.
gc.set_threshold(20_000, 50, 100)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that drive a real window or a browser are the slowest, and have their own target."""
    for item in items:
        if {"display", "chromium"} & set(getattr(item, "fixturenames", ())):
            item.add_marker("desktops")


def lacking(reason):
    """A developer's machine may do without graphics, but CI must never pass by skipping them."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session", autouse=True)
def no_network(tmp_path_factory):
    """No test reaches a host off loopback, or the developer's own cache of tiles.

    The variables hold child processes to that too. "streets" is a port of ours that never listens.
    """
    look_up = socket.getaddrinfo

    def only_nearby(host, *arguments, **keywords):
        if not is_this_machine(host):
            raise socket.gaierror(socket.EAI_NONAME, f"tests may not contact {host}")
        return look_up(host, *arguments, **keywords)

    with pytest.MonkeyPatch.context() as patch, socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        patch.setattr(socket, "getaddrinfo", only_nearby)
        patch.setenv("DOTSTACK_STREETS", f"http://127.0.0.1:{closed.getsockname()[1]}/planet")
        patch.setenv("DOTSTACK_OFFLINE", "1")
        patch.setenv("DOTSTACK_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        patch.delenv("DOTSTACK_CACHE_MB", raising=False)
        yield


def is_this_machine(host):
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host in (None, "", "localhost", socket.gethostname())
    return address.is_loopback or address.is_unspecified


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """Tests give kernels little work, and must still run the compiled code."""
    from stacking.jit import compile_from_now_on

    compile_from_now_on()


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
