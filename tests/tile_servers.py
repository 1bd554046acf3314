"""Synthetic tiles of a made-up town, and a real HTTP server on loopback that serves them."""

import gzip
import io
import json
import math
import re
import sqlite3
import threading
import warnings
from contextlib import closing, suppress
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import mapbox_vector_tile
import numpy as np
import pandas as pd
import shapely
from PIL import Image

import dotstack
from stacking.scene.marks import Image as ImageMark
from stacking.scene.marks import Paths, Polygons

LON, LAT = 7.03125, 51.3992
"""Where four tiles meet, at every level from 9."""
TOWN = pd.DataFrame(
    {"lon": LON + np.array([-0.03, 0.03, 0]), "lat": LAT + np.array([-1, 1, 0.3]) / 70}
)
LAKE = (LON - 0.01, LAT - 0.005, LON + 0.012, LAT + 0.004)
ISLAND = (LON + 0.004, LAT + 0.001, LON + 0.008, LAT + 0.003)
ROAD_LAT = LAT - 0.008
FEATURES = {
    "water": [(shapely.box(*LAKE) - shapely.box(*ISLAND), {"class": "lake"})],
    "building": [(shapely.box(LON, LAT + 0.0045, LON + 4e-4, LAT + 0.0048), {})],
    "transportation": [(shapely.LineString([(6, ROAD_LAT), (8, ROAD_LAT)]), {"class": "primary"})],
    "transportation_name": [
        (
            shapely.LineString([(6, ROAD_LAT), (8, ROAD_LAT)]),
            {"class": "primary", "name": "Long Road"},
        )
    ],
    "place": [
        (shapely.Point(LON + 1e-5, LAT + 0.006), {"class": "city", "name": "Köln-Süd", "rank": 5}),
        (
            shapely.Point(LON - 0.02, LAT + 0.002),
            {"class": "town", "name": "東町", "name:latin": "Higashi"},
        ),
        (shapely.Point(LON + 0.02, LAT + 0.002), {"class": "town", "name": "西町"}),
    ],
}


def in_tile(lon, lat, z, x, y):
    """Shares of a tile from its top left, by the formula that OpenStreetMap publishes."""
    phi = np.radians(lat)
    down = (1 - np.log(np.tan(phi) + 1 / np.cos(phi)) / np.pi) / 2
    return (lon + 180) / 360 * 2**z - x, down * 2**z - y


@cache
def vector_tile(z, x, y):
    layers = []
    for name, features in FEATURES.items():
        kept = []
        for shape, tags in features:
            own = shapely.transform(shape, lambda p: 4096 * np.column_stack(in_tile(*p.T, z, x, y)))
            if not (own := own.intersection(shapely.box(-64, -64, 4160, 4160))).is_empty:
                kept.append({"geometry": own, "properties": tags})
        layers.append({"name": name, "features": kept})
    return mapbox_vector_tile.encode(layers, default_options={"y_coord_down": True})


def color_at(lon, lat, turns):
    """A smooth colour, which goes round `turns` times along the equator."""
    lon, lat = np.broadcast_arrays(np.radians(lon) * turns, np.radians(lat) * turns)
    return np.stack([np.sin(lon), np.cos(lon), np.sin(2 * lat)], axis=-1) * 120 + 128


@cache
def raster_tile(z, x, y, turns=3000, side=256, kind="PNG"):
    shares = (np.arange(side) + 0.5) / side
    lon = (x + shares) / 2**z * 360 - 180
    lat = np.degrees(2 * np.arctan(np.exp(np.pi * (1 - 2 * (y + shares) / 2**z))) - np.pi / 2)
    pixels = color_at(lon[None], lat[:, None], turns).round().astype(np.uint8)
    Image.fromarray(pixels).save(file := io.BytesIO(), kind, compress_level=1, quality=95)
    return file.getvalue()


def town_tiles(make, levels=(11, 12)):
    tiles = {}
    for z in levels:
        left, top = map(math.floor, in_tile(LON - 0.05, LAT + 0.025, z, 0, 0))
        right, bottom = map(math.floor, in_tile(LON + 0.05, LAT - 0.025, z, 0, 0))
        for x in range(left, right + 1):
            tiles |= {(z, x, y): make(z, x, y) for y in range(top, bottom + 1)}
    return tiles


def write_folder(path, tiles, ending=".pbf"):
    for (z, x, y), data in tiles.items():
        (path / f"{z}/{x}").mkdir(parents=True, exist_ok=True)
        (path / f"{z}/{x}/{y}{ending}").write_bytes(data)
    return path


def write_mbtiles(path, tiles, **metadata):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("CREATE TABLE metadata (name, value)")
        database.execute("CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)")
        database.executemany("INSERT INTO metadata VALUES (?, ?)", metadata.items())
        rows = [(z, x, 2**z - 1 - y, data) for (z, x, y), data in tiles.items()]
        database.executemany("INSERT INTO tiles VALUES (?, ?, ?, ?)", rows)
    return path


def write_pmtiles(path, tiles, **metadata):
    from pmtiles.tile import Compression, TileType, zxy_to_tileid
    from pmtiles.writer import write

    header = {"tile_type": TileType.UNKNOWN, "tile_compression": Compression.UNKNOWN}
    for name in ("min_lon", "min_lat", "max_lon", "max_lat", "center_lon", "center_lat"):
        header[f"{name}_e7"] = 0
    with write(path) as writer:
        for number, data in sorted((zxy_to_tileid(*at), data) for at, data in tiles.items()):
            writer.write_tile(number, data)
        writer.finalize(header | {"center_zoom": 0}, metadata)
    return path


class TileServer(ThreadingHTTPServer):
    """`answer(handler, z, x, y)` gives bytes, a status, or None if it has answered for itself."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.template = self.url + "/{z}/{x}/{y}.pbf"
        self.tilejson = {"tiles": [self.template], "maxzoom": 14}
        self.answer = lambda handler, z, x, y: vector_tile(z, x, y)
        self.headers, self.requests, self.tiles = {}, [], []
        self.released = threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def hang(self, handler, *tile):
        self.released.wait()
        return vector_tile(*tile)

    def stop(self):
        self.released.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.requests.append((self.path, self.headers))
        with suppress(ConnectionError):
            if not (found := re.search(r"/(\d+)/(\d+)/(\d+)", self.path)):
                return self.reply(200, json.dumps(server.tilejson).encode())
            server.tiles.append(tile := tuple(map(int, found.groups())))
            answer = server.answer(self, *tile)
            if answer is not None:
                self.reply(*((answer, b"") if isinstance(answer, int) else (200, answer)))

    def reply(self, status, body=b"", **headers):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | self.server.headers | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


def zipped(make):
    return lambda *tile: gzip.compress(make(*tile))


def town(basemap, **keywords):
    return dotstack.geo(TOWN, basemap=basemap, **{"pixels": (800, 500), "size": 0.01} | keywords)


def drawn(plot):
    """The ground that a saved picture would have, with the warnings that came of getting it."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plot._view.finished_layout(plot._view.page)
    return Ground(plot), [str(each.message) for each in caught]


def clean(plot):
    ground, said = drawn(plot)
    assert said == []
    return ground


class Ground:
    def __init__(self, plot):
        scenery = plot._view.backdrop.scenery_for(plot._model)
        self.marks, self.names, self.credit = scenery.marks, scenery.names, scenery.credit
        self._map = plot._model.chart.geography

    def floor(self, lon, lat):
        return self._map.floor_of(np.array([lon], float), np.array([lat], float))[0]

    def fill_at(self, lon, lat):
        """The colour of the topmost area or image at a place, if there is any."""
        u, v = self.floor(lon, lat)
        for mark in reversed(self.marks):
            if isinstance(mark, Polygons):
                if shapely.intersects_xy(shapely.polygons(mark.triangles), u, v).any():
                    return tuple(mark.color)
            elif isinstance(mark, ImageMark):
                (u0, v0, u1, v1), (tall, wide) = mark.box, mark.pixels.shape[:2]
                if u0 <= u < u1 and v0 < v <= v1:
                    at = int((v1 - v) / (v1 - v0) * tall), int((u - u0) / (u1 - u0) * wide)
                    if mark.pixels[at][3]:
                        return tuple(mark.pixels[at][:3].tolist())
        return None

    def lines(self, color):
        found = [m.segments for m in self.marks if isinstance(m, Paths) and m.color == color]
        return shapely.multilinestrings(np.concatenate(found))

    @property
    def has_lake(self):
        from stacking.maps.tiles.style import STYLES

        corners = [(LON + a, LAT + b) for a in (-0.008, 0.01) for b in (-0.004, 0.002)]
        return all(self.fill_at(*corner) == STYLES["water"].light for corner in corners)
