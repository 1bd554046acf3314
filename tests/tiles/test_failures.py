"""Bad tiles and bad servers, all of them our own, and the caches."""

import gzip
import io
import sys
import threading
import time

import mapbox_vector_tile
import numpy as np
import pytest
from PIL import Image
from tile_servers import (
    LAT,
    LON,
    clean,
    drawn,
    raster_tile,
    town,
    town_tiles,
    vector_tile,
    write_folder,
)

from stacking.maps.tiled import TileRequest
from stacking.maps.tiles import disk_cache, download, loading
from stacking.maps.tiles.decoding import decode
from stacking.maps.tiles.problems import TileError
from stacking.scene.scenery import Scenery


def huge_image(*_):
    Image.new("1", (10_000, 10_000)).save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def endless(handler, *_):
    handler.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n")
    while True:
        handler.wfile.write(bytes(1 << 20))


def drip(start):
    def answer(handler, *_):
        handler.wfile.write(start)
        while not handler.server.released.wait(0.05):
            handler.wfile.write(b"a")

    return answer


BAD = {
    "missing": (lambda *_: 404, "HTTP 404"),
    "refused": (lambda *_: 403, "HTTP 403"),
    "broken": (lambda *_: 500, "HTTP 500"),
    "a page": (lambda *_: b"<html>Sign in</html>", "corrupt"),
    "half": (lambda _, *tile: vector_tile(*tile)[:-3], "corrupt"),
    "half an image": (lambda _, *tile: raster_tile(*tile)[:400], "corrupt"),
    "cut off": (lambda h, *_: h.reply(200, b"", **{"Content-Length": 50}), "cut short"),
    "said to be huge": (lambda h, *_: h.reply(200, **{"Content-Length": 10**11}), "too large"),
    "endless": (endless, "too large"),
    "gzip bomb": (lambda *_: gzip.compress(bytes(20 << 20), 1), "too large"),
    "image bomb": (huge_image, "too large"),
    "silent": (lambda h, *tile: h.server.hang(h, *tile), "timed out"),
    "dripping body": (drip(b"HTTP/1.0 200 OK\r\n\r\n"), "timed out"),
    "dripping header": (drip(b"HTTP/1.0 200 OK\r\nX: "), "timed out"),
    "in circles": (lambda h, *_: h.reply(302, Location=h.path), "too many redirects"),
    "to ftp": (lambda h, *_: h.reply(302, Location=f"ftp{h.server.url[4:]}"), "not http"),
}


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(download, "SILENCE", 0.5)
    monkeypatch.setattr(download, "LONGEST", 0.6)


@pytest.mark.parametrize("fault", BAD)
def test_bad_tiles_give_way_to_coarser_ones_with_one_warning(server, request, fault):
    bad, cause = BAD[fault]
    town_tiles(vector_tile)
    if cause == "timed out":
        request.getfixturevalue("impatient")
    server.answer = lambda handler, *tile: (
        bad(handler, *tile) if tile[0] > 12 else vector_tile(*tile)
    )
    ground, said = drawn(town(server.template))
    assert ground.has_lake
    assert len(said) == 1 and cause in said[0]


def test_with_no_server_the_picture_is_that_of_the_bundled_map(gl, tmp_path):
    with pytest.warns(UserWarning, match="connection was refused") as caught:
        plot = town("streets")
        pixels = plot.render()
        plot.save(tmp_path / "turn.gif", frames=3)
    assert len(caught) == 1
    assert (pixels == town("auto").render()).all()


def test_a_server_that_never_answers_is_soon_left_alone(server, impatient):
    server.answer = server.hang
    plot = town(server.template)
    _, said = drawn(plot)
    assert len(said) == 1 and "timed out" in said[0] and "bundled map" in said[0]
    asked, plot.camera.zoom = len(server.requests), 5
    assert drawn(plot)[1] == [] and len(server.requests) == asked


def test_the_whole_wait_is_bounded(server, monkeypatch):
    monkeypatch.setattr(loading, "LONGEST_WAIT", 0.2)
    monkeypatch.setattr(loading, "_GRACE", 0.1)
    monkeypatch.setattr(download, "SILENCE", 3600)
    server.answer = server.hang
    assert "timed out" in drawn(town(server.template))[1][0]


@pytest.mark.filterwarnings("error::UserWarning")
def test_an_unwanted_sight_is_given_up(server, monkeypatch):
    monkeypatch.setattr(loading, "LONGEST_WAIT", 3600)
    monkeypatch.setattr(download, "SILENCE", 3600)
    server.answer, plot, bundled = server.hang, town(server.template), Scenery((), (), "")
    geography, sight = plot._model.chart.geography, plot._view.sight()
    request = TileRequest(geography.plane, sight, bundled, False, 1.0, lambda: not server.tiles)
    assert geography.tiles.scenery(request) is bundled


def test_a_picture_waits_for_slow_tiles_which_come_a_few_at_a_time(server):
    lock, open_now, most = threading.Lock(), [], []

    def slow(_, *tile):
        with lock:
            open_now.append(tile)
            most.append(len(open_now))
        time.sleep(0.1)
        open_now.remove(tile)
        return vector_tile(*tile)

    server.answer = slow
    assert clean(town(server.template, pixels=(2400, 1500))).has_lake
    assert len(server.tiles) == len(set(server.tiles)) > 4 >= max(most)


def test_a_server_cannot_lead_to_local_files(server, tmp_path):
    folder = write_folder(tmp_path / "own", town_tiles(vector_tile))
    server.answer = lambda h, z, x, y: h.reply(302, Location=f"{folder.as_uri()}/{z}/{x}/{y}.pbf")
    for named in (folder.as_uri(), str(folder)):
        server.tilejson = {"tiles": [named + "/{z}/{x}/{y}.pbf"]}
        ground, said = drawn(town(f"{server.url}/{len(named)}.json"))
        assert not ground.has_lake and len(said) == 1 and "http or https" in said[0]


def test_tiles_of_another_schema_leave_the_bundled_map(server):
    spot = {"geometry": "POINT(1 1)", "properties": {}}
    server.answer = lambda *_: mapbox_vector_tile.encode({"name": "trees", "features": [spot]})
    assert "OpenMapTiles schema" in drawn(town(server.template))[1][0]


def test_without_the_vector_library_the_warning_says_what_to_install(tmp_path, monkeypatch):
    folder = write_folder(tmp_path / "tiles", town_tiles(vector_tile))
    monkeypatch.setitem(sys.modules, "mapbox_vector_tile.Mapbox", None)
    assert "pip install mapbox-vector-tile" in drawn(town(folder))[1][0]


def test_an_empty_tile_is_plain_land(server):
    server.answer = lambda _, z, x, y: (
        204 if x / 2**z >= (LON + 180) / 360 else vector_tile(z, x, y)
    )
    ground = clean(town(server.template))
    assert ground.fill_at(LON + 0.002, LAT) == ground.fill_at(LON - 0.02, LAT)


def test_damage_anywhere_in_a_tile_is_a_tile_error_at_worst():
    whole, random, refused = vector_tile(10, 532, 340), np.random.default_rng(0), 0
    for at in range(len(whole)):
        try:
            decode(whole[:at] + random.bytes(1) + whole[at + 1 :])
        except TileError:
            refused += 1
    assert 0 < refused < len(whole)


def test_offline_no_request_is_made_to_another_host(monkeypatch):
    """With a mock in the place of all that could open a connection."""
    monkeypatch.setattr("urllib.request.OpenerDirector", lambda: pytest.fail("it would connect"))
    with pytest.raises(TileError, match="DOTSTACK_OFFLINE"):
        download.download("http://tiles.invalid/0/0/0", {}, lambda: True)


def test_a_small_pan_and_a_second_plot_ask_for_nothing(server, cache, monkeypatch):
    plot = town("streets")
    clean(plot)
    asked = len(server.requests)
    assert clean(town("streets")).has_lake
    monkeypatch.setattr(loading, "decode", lambda _: pytest.fail("decoded again"))
    plot._view.backdrop = type(plot._view.backdrop)()
    plot.camera.pan = (0.01, 0.0)
    assert clean(plot).has_lake and len(server.requests) == asked


@pytest.mark.parametrize(
    ("headers", "is_asked_again"),
    [
        ({"Cache-Control": "public, max-age=600"}, False),
        ({"Cache-Control": "max-age=600", "Age": "700"}, True),
        ({"Cache-Control": "no-cache"}, True),
        ({"Cache-Control": "no-store"}, True),
        ({"Expires": "Thu, 01 Jan 1998 00:00:00 GMT"}, True),
        ({"Expires": "Fri, 01 Jan 2100 00:00:00 GMT"}, False),
    ],
)
def test_the_cache_honours_expiry(server, cache, headers, is_asked_again):
    server.headers = headers
    clean(town(server.template))
    asked = len(server.requests)
    clean(town(server.template))
    assert len(server.requests) == asked * (2 if is_asked_again else 1)
    assert any(cache.glob("*")) == ("no-store" not in headers.values())


def test_an_expired_tile_serves_if_it_is_unchanged_or_the_server_fails(server):
    server.headers = {"Cache-Control": "max-age=0", "ETag": '"one"'}
    clean(town(server.template))
    for status in (304, 503):
        server.answer = lambda *_, status=status: status
        assert clean(town(server.template)).has_lake
        assert server.requests[-1][1]["If-None-Match"] == '"one"'


def test_a_bad_tile_is_not_cached(server):
    good, server.answer = server.answer, lambda *_: b"junk"
    drawn(town(server.template))
    server.answer = good
    assert clean(town(server.template)).has_lake


def test_a_corrupt_or_unwritable_cache_is_passed_over(server, cache, monkeypatch):
    clean(town(server.template))
    for number, file in enumerate(cache.iterdir()):
        file.write_bytes(file.read_bytes()[: -5 * number])
    assert clean(town(server.template)).has_lake
    monkeypatch.setenv("DOTSTACK_CACHE_DIR", str(file))
    assert clean(town(server.template)).has_lake


def test_the_cache_keeps_to_its_limit_and_to_its_own_files(cache, monkeypatch):
    monkeypatch.setenv("DOTSTACK_CACHE_MB", "0.1")
    cache.mkdir(parents=True)
    (cache / "notes.txt").write_text("mine")
    for number in range(60):
        disk_cache.keep(f"tile {number}", bytes(1000 + 300 * number), {})
        assert sum(file.stat().st_size for file in cache.glob("*.tile")) <= 100_000
    assert disk_cache.look_up("tile 59") and not disk_cache.look_up("tile 0")
    assert (cache / "notes.txt").exists()
