"""Every form of `basemap` that stands for tiles. All the tiles are synthetic."""

import logging
from functools import partial

import mapbox_vector_tile
import numpy as np
import pytest
import shapely
import xyzservices
from PIL import Image
from tile_servers import (
    LAT,
    LON,
    TOWN,
    clean,
    color_at,
    drawn,
    raster_tile,
    town,
    town_tiles,
    vector_tile,
    write_folder,
    write_mbtiles,
    write_pmtiles,
    zipped,
)

import dotstack
from dotstack import _cli
from dotstack._io import opening
from stacking.maps.tiles.address import address_of
from stacking.maps.tiles.description import plain_text
from stacking.maps.tiles.mvt import read_vector_tile
from stacking.maps.tiles.style import STYLES

WRITERS = {
    "folder": lambda at, tiles: write_folder(at / "t", tiles, ".bin"),
    "template": lambda at, tiles: f"{write_folder(at / 't', tiles)}/{{z}}/{{x}}/{{y}}.pbf",
    "file url": lambda at, tiles: f"{write_folder(at / 't', tiles).as_uri()}/{{z}}/{{x}}/{{y}}.pbf",
    "mbtiles": lambda at, tiles: write_mbtiles(at / "t #1.mbtiles", tiles, maxzoom="3"),
    "pmtiles": lambda at, tiles: write_pmtiles(at / "t.pmtiles", tiles),
}


def has_colors(ground, within=10):
    places = [(LON + a, LAT + b) for a in (-0.02, 0.011) for b in (-0.01, 0.007)]
    return all(np.abs(ground.fill_at(*at) - color_at(*at, 3000)).max() < within for at in places)


@pytest.mark.parametrize("form", WRITERS)
@pytest.mark.parametrize("make", [vector_tile, zipped(vector_tile), raster_tile], ids="vzr")
def test_either_kind_comes_from_any_local_source(tmp_path, form, make):
    ground = clean(town(WRITERS[form](tmp_path, town_tiles(make))))
    assert has_colors(ground) if make is raster_tile else ground.has_lake


@pytest.mark.parametrize("make", [zipped(vector_tile), partial(raster_tile, side=512, kind="JPEG")])
@pytest.mark.parametrize(
    "path", ["/planet", "/{z}/{x}/{y}.pbf", "/{z}/{x}/{y}.png", "/{z}/{x}/{y}"]
)
def test_the_content_tells_the_kind_whatever_the_address(server, path, make):
    server.answer = lambda _, *tile: make(*tile)
    ground = clean(town(server.url + path))
    assert has_colors(ground) if isinstance(make, partial) else ground.has_lake


def test_rows_may_count_from_the_south(server):
    server.answer = lambda _, z, x, y: vector_tile(z, x, 2**z - 1 - y)
    server.tilejson = {"tiles": ["/{z}/{x}/{y}.pbf"], "scheme": "tms"}
    assert clean(town("streets")).has_lake
    assert clean(town(server.url + "/{z}/{x}/{-y}.pbf")).has_lake


def test_the_last_level_is_magnified(server):
    server.tilejson["maxzoom"] = 10
    assert clean(town("streets")).has_lake
    assert {z for z, _, _ in server.tiles} == {10}


def test_a_server_may_have_only_finer_levels(server):
    server.answer = lambda _, z, x, y: vector_tile(z, x, y) if z == 14 else 404
    assert clean(town(server.template)).has_lake


def test_a_folder_gives_the_nearest_level_that_it_has_at_this_place(tmp_path):
    elsewhere = {(12, 5, 5): vector_tile(12, 5, 5)}
    for level in (9, 14):
        tiles = town_tiles(vector_tile, [level]) | elsewhere
        assert clean(town(write_folder(tmp_path / str(level), tiles))).has_lake
    _, said = drawn(town(write_folder(tmp_path / "none", elsewhere)))
    assert len(said) == 1 and "no tiles for this place" in said[0]


def test_a_provider_and_its_dotted_name(gl, server, monkeypatch, tmp_path):
    server.answer = lambda _, *tile: raster_tile(*tile)
    url = server.url + "/{variant}/{z}/{x}/{y}{r}.png"
    own = xyzservices.TileProvider(
        name="Own.Pale", url=url, variant="pale", attribution="(C) Own", max_zoom=12
    )
    monkeypatch.setitem(xyzservices.providers, "Own", xyzservices.Bunch(Pale=own))
    ground = clean(town(own))
    assert has_colors(ground) and ground.credit.startswith("© Own")
    assert all(path.startswith("/pale/12/") for path, _ in server.requests)
    TOWN.to_csv(file := tmp_path / "town.csv", index=False)
    assert (
        _cli.main(["geo", str(file), "--basemap", "Own.Pale", "-o", str(tmp_path / "m.svg")]) == 0
    )
    assert "© Own" in (tmp_path / "m.svg").read_text(encoding="utf-8")


def test_every_listed_provider_is_understood_or_says_why_not():
    """Only their addresses are worked out. None is drawn."""
    providers, understood = xyzservices.providers.flatten(), 0
    for provider in list(providers.values())[::7]:
        try:
            address = address_of(provider)
        except dotstack.DataError as error:
            assert "needs its" in str(error) or "not in Web Mercator" in str(error)
        else:
            understood += 1
            assert provider.get("tms") or address.url == provider.build_url()
    assert understood > 50


def test_streets_is_openfreemap_unless_a_mirror_is_named(monkeypatch):
    monkeypatch.delenv("DOTSTACK_STREETS")
    address = address_of("streets")
    assert address.url == "https://tiles.openfreemap.org/planet"
    assert "© OpenMapTiles Data from OpenStreetMap" in address.description.attribution


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("nowhere.pmtiles", "no file"),
        ("junk.pmtiles", "cannot read tiles"),
        ("junk.mbtiles", "not a database"),
        ("nowhere/{z}/{x}/{y}.png", "no file matches"),
        ("ftp://127.0.0.1/{z}/{x}/{y}", "not an http"),
        ("http://127.0.0.1/{z}/{x}.png", "needs all of"),
        ("http://127.0.0.1/{z}/{x}/{y}?key={key}", "fill in {key}"),
        ("http://127.0.0.1/a.pmtiles", "download"),
        ("OpenStreetMap.Mapnick", "OpenStreetMap.Mapnik"),
        ("Thunderforest.Landscape", "needs its apikey"),
        (xyzservices.providers.OpenStreetMap, "Choose one"),
        ("street", "streets"),
    ],
)
def test_a_bad_source_is_refused_at_once(tmp_path, monkeypatch, given, words):
    monkeypatch.chdir(tmp_path)
    for name in ("junk.pmtiles", "junk.mbtiles"):
        (tmp_path / name).write_bytes(b"junk" * 300)
    with pytest.raises(dotstack.DataError) as error:
        town(given)
    assert words in str(error.value)


def test_nothing_is_fetched_until_tiles_are_asked_for_and_drawn(server):
    clean(town("auto"))
    plot = town("streets")
    assert not server.requests
    clean(plot)
    assert all(headers["User-Agent"].startswith("dotstack/") for _, headers in server.requests)


def test_update_and_the_consoles_plain_name_both_give_tiles(server):
    plot = town("auto")
    assert "streets" in plot._model.spec.kind.options["basemap"].control.values
    plot._view.set_model(plot._view.changed(basemap="streets"))
    assert clean(plot).has_lake
    assert not clean(plot.update(basemap="auto")).has_lake
    assert clean(plot.update(basemap=server.template)).has_lake


def test_a_dask_map_has_tiles(server):
    frames = pytest.importorskip("dask.dataframe")
    assert clean(dotstack.geo(frames.from_pandas(TOWN, 2), basemap="streets")).has_lake


def water_in(pixels):
    return (np.abs(pixels[..., :3].astype(int) - STYLES["water"].light) < 4).all(axis=-1)


def test_each_panel_of_a_trellis_and_each_frame_of_a_movie_has_tiles(gl, server, tmp_path):
    rows = TOWN.assign(side=["a", "b", "b"])
    plot = dotstack.geo(rows, basemap="streets", given="side", layout=(2, 1), pixels=(800, 400))
    water = water_in(plot.render())
    assert min(water[:, :400].sum(), water[:, 400:].sum()) > 1000
    town("streets").save(tmp_path / "turn.gif", frames=3)
    with Image.open(tmp_path / "turn.gif") as movie:
        for frame in range(3):
            movie.seek(frame)
            assert water_in(np.asarray(movie.convert("RGB"))).sum() > 1000


def test_shapes_are_unpacked_as_the_library_unpacks_them():
    for data in town_tiles(vector_tile, [12]).values():
        theirs = mapbox_vector_tile.decode(data, default_options={"y_coord_down": True})
        ours = read_vector_tile(data).shapes
        for layer, style in (("water", "water"), ("transportation", "primary")):
            shapes = [shapely.geometry.shape(f["geometry"]) for f in theirs[layer]["features"]]
            own = shapely.transform(shapely.union_all(ours.get(style, [])), lambda p: p * 4096)
            assert own.equals(shapely.union_all(shapes))


@pytest.mark.parametrize(
    ("html", "text"),
    [
        ('<a href="x?key=1">&copy; Maps</a><br>and\n more', "© Maps and more"),
        ("<script>alert(1)</script><style>p{}</style>Ours\x1b\u202e", "Ours"),
        ({"not": "text"}, ""),
    ],
)
def test_an_attribution_becomes_plain_text(html, text):
    assert plain_text(html) == text


def test_tiles_always_have_a_credit(server, tmp_path):
    assert "© OpenStreetMap" in clean(town(server.template)).credit
    server.tilejson["attribution"] = "<b>Ours</b>"
    assert clean(town("streets")).credit.startswith("Ours")
    tiles = town_tiles(raster_tile)
    for write, name in ((write_mbtiles, "a.mbtiles"), (write_pmtiles, "a.pmtiles")):
        assert clean(town(write(tmp_path / name, tiles, attribution="Mine"))).credit[:4] == "Mine"
    assert (
        "Tiles from b.pmtiles" in clean(town(write_pmtiles(tmp_path / "b.pmtiles", tiles))).credit
    )


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_city_says_once_how_to_get_streets(caplog):
    opening._offer_streets.cache_clear()
    with caplog.at_level(logging.WARNING):
        dotstack.geo({"lon": [0, 20], "lat": [40, 50]})
        town("streets"), town("none")
        assert not caplog.messages
        town("auto"), town("auto")
    assert len(caplog.messages) == 1 and 'basemap="streets"' in caplog.messages[0]
