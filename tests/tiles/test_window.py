"""A real window, and a real end of Python, while our server hangs."""

import subprocess
import sys

import numpy as np
from tile_servers import TOWN
from windows import PATIENCE, Desktop, poll

from stacking.maps.tiles.style import STYLES

NEVER_GIVE_UP = """
from stacking.maps.tiles import download, loading
download.SILENCE = download.LONGEST = loading.LONGEST_WAIT = 3600
"""


def test_a_window_goes_on_drawing_and_closes_while_the_server_hangs(display, server):
    def water():
        return (window.screenshot() == STYLES["water"].light).all(axis=-1).sum()

    server.answer = server.hang
    script = f"{NEVER_GIVE_UP}plot = dotstack.geo({TOWN.to_dict('list')}, basemap='streets')"
    with Desktop(display) as desktop:
        window = desktop.show(script)
        poll(lambda: server.tiles, "a tile is asked for")
        before = window.screenshot()
        window.drag((600, 300), (650, 300), (700, 310))
        assert not np.array_equal(before, window.screenshot()) and water() < 100
        window.close()
        window = desktop.show(script)
        server.released.set()
        poll(lambda: water() > 5000, "the lake shows")


def test_python_ends_while_a_download_hangs(server):
    server.answer = server.hang
    script = f"""{NEVER_GIVE_UP}
import sys, dotstack
from renderer.interaction import job
view = dotstack.geo({TOWN.to_dict("list")}, basemap="streets")._view
job.start(view.backdrop.work_for(view.model, view.sight(), 1.0, int), int)
sys.stdin.read()
"""
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE) as process:
        try:
            poll(lambda: server.tiles, "a tile is asked for")
            process.stdin.close()
            assert process.wait(PATIENCE) == 0
        finally:
            process.kill()
