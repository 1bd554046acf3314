"""Saved views of maps with tiles, and API keys, which nothing that we write may hold."""

import base64
import json
import shutil

import pytest
import xyzservices
from tile_servers import (
    TOWN,
    clean,
    drawn,
    town,
    town_tiles,
    vector_tile,
    write_folder,
    write_mbtiles,
)

import dotstack
from dotstack import _cli
from dotstack._io.python_call import python_call

KEY = "s3cr3t"
KEYED = {
    "query": lambda url: url + "/{z}/{x}/{y}.pbf?style=pale&tk=" + KEY,
    "bare query": lambda url: url + "/{z}/{x}/{y}.pbf?" + KEY,
    "password": lambda url: url.replace("//", f"//me:{KEY}@") + "/{z}/{x}/{y}.pbf",
    "tilejson": lambda url: f"{url}/tiles.json?key={KEY}",
    "long word": lambda url: f"{url}/{KEY * 5}/{{z}}/{{x}}/{{y}}.pbf",
    "provider": lambda url: xyzservices.TileProvider(
        name="Own", url=url + "/{licence}/{z}/{x}/{y}.pbf", attribution="Own", licence=KEY
    ),
}


def basemap_in(path):
    return json.loads(path.read_text())["plots"][0]["keywords"]["basemap"]


@pytest.mark.parametrize("form", ["streets", "template", "provider"])
def test_a_view_contacts_no_host_unless_that_is_allowed(server, tmp_path, form):
    provider = xyzservices.TileProvider(
        name="Own", url=server.template, attribution="Own", max_zoom=11
    )
    plot = town({"streets": "streets", "template": server.template, "provider": provider}[form])
    plot.select("lat > 51.4")
    plot.save(first := tmp_path / "first.json")
    with pytest.warns(UserWarning, match="allow_network=True") as caught:
        again = dotstack.load(first, TOWN)
    assert len(caught) == 1 and len(again.selection) == 2
    assert not clean(again.update(title="Changed")).has_lake and not server.requests
    again.save(second := tmp_path / "second.json")
    assert basemap_in(second) == basemap_in(first)
    ground = clean(dotstack.load(second, TOWN, allow_network=True))
    assert ground.has_lake and ground.credit == clean(plot).credit


def test_the_command_line_has_a_flag_for_it(server, tmp_path, capsys):
    TOWN.to_csv(file := tmp_path / "town.csv", index=False)
    view, picture = str(tmp_path / "view.json"), tmp_path / "map.svg"
    assert _cli.main(["geo", str(file), "--basemap", server.template, "-o", view]) == 0
    assert _cli.main(["open", view, "-o", str(picture)]) == 0
    assert "--allow-network" in capsys.readouterr().err and not server.requests
    assert _cli.main(["open", view, "--allow-network", "-o", str(picture)]) == 0
    assert "OpenStreetMap" in picture.read_text(encoding="utf-8")


@pytest.mark.parametrize("form", KEYED)
def test_a_key_reaches_the_server_and_nothing_else(server, tmp_path, cache, form):
    server.tilejson["tiles"] = [f"{server.template}?key={KEY}"]
    server.answer = lambda _, z, x, y: 403 if z > 11 else vector_tile(z, x, y)
    plot = town(given := KEYED[form](server.url))
    ground, said = drawn(plot)
    login = f"Basic {base64.b64encode(f'me:{KEY}'.encode()).decode()}"
    assert all(KEY in path or sent["Authorization"] == login for path, sent in server.requests)
    plot.save(view := tmp_path / "view.json")
    with pytest.warns(UserWarning, match="holds no key") as caught:
        again = dotstack.load(view, TOWN, allow_network=True)
    again.save(resaved := tmp_path / "again.json")
    assert basemap_in(resaved) == basemap_in(view)
    written = [*said, str(caught[0].message), view.read_text(), ground.credit]
    written += [python_call(plot._view, False), repr(plot._model.spec.values)]
    written += [file.name + file.read_text("latin-1") for file in cache.iterdir()]
    assert len(said) == 1 and KEY not in "".join(written)
    assert not clean(again).has_lake
    assert drawn(again.update(basemap=given))[0].has_lake


@pytest.mark.parametrize(
    "given",
    [
        f"ftp://me:{KEY}@127.0.0.1/{{z}}/{{x}}/{{y}}",
        f"http://me:{KEY}/x@127.0.0.1/{{z}}/{{x}}/{{y}}",
        f"http://me:{KEY}?x@127.0.0.1/{{z}}/{{x}}/{{y}}",
        f"http://127.0.0.1/{{z}}/{{x}}?key={KEY}",
        f"127.0.0.1/{{z}}/{{x}}/{{y}}.png?key={KEY}",
        f"127.0.0.1/tiles.json?key={KEY}",
        {"address": f"http://127.0.0.1/?key={KEY}"},
        [f"http://127.0.0.1/?key={KEY}"],
    ],
)
def test_no_error_holds_a_key(given):
    with pytest.raises(dotstack.DataError) as error:
        town(given)
    assert KEY not in str(error.value)


def test_a_password_does_not_follow_a_redirect_to_another_server(server):
    other = type(server)()
    server.answer = lambda handler, *_: handler.reply(302, Location=other.url + handler.path)
    try:
        assert clean(town(KEYED["password"](server.url))).has_lake
    finally:
        other.stop()
    assert not any("Authorization" in sent for _, sent in other.requests)


@pytest.mark.parametrize("name", ["tiles", "tiles/{z}/{x}/{y}.pbf", "town.mbtiles"])
@pytest.mark.filterwarnings("error::UserWarning")
def test_local_tiles_move_with_their_view(tmp_path, name):
    write_folder(tmp_path / "old" / "tiles", tiles := town_tiles(vector_tile))
    write_mbtiles(tmp_path / "old" / "town.mbtiles", tiles)
    town(tmp_path / "old" / name).save(tmp_path / "old" / "view.json")
    shutil.move(tmp_path / "old", tmp_path / "new")
    assert basemap_in(tmp_path / "new" / "view.json") == {"$file": name}
    assert clean(dotstack.load(tmp_path / "new" / "view.json", TOWN)).has_lake


def test_a_view_cannot_pass_an_address_off_as_something_else(server, tmp_path):
    town("auto").save(view := tmp_path / "view.json")
    record, url = json.loads(view.read_text()), server.template
    folder = write_folder(tmp_path / "tiles", town_tiles(vector_tile))
    for basemap in (
        url,
        {"$file": url},
        {"url": url},
        {"$tiles": {"path": url}},
        {"$tiles": {"url": folder.as_uri()}},
        {"$tiles": {"path": str(folder)}},
    ):
        record["plots"][0]["keywords"]["basemap"] = basemap
        view.write_text(json.dumps(record))
        with pytest.raises(dotstack.DataError):
            dotstack.load(view, TOWN)
    assert not server.requests


def test_the_host_that_a_view_names_is_the_one_that_it_would_contact(server, tmp_path):
    url = server.url + "/set@1.2/{z}/{x}/{y}@2x.pbf"
    town(url).save(view := tmp_path / "view.json")
    assert basemap_in(view) == {"$tiles": {"url": url}}
    with pytest.warns(UserWarning, match=f"from 127.0.0.1:{server.server_port} "):
        dotstack.load(view, TOWN)


def test_the_copied_call_names_the_source(server):
    assert "basemap='streets'" in python_call(town("streets")._view, False)
    assert f"basemap={server.template!r}" in python_call(town(server.template)._view, False)
