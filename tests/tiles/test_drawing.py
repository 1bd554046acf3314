"""Tiles lie where their coordinates say, on any projection. All the tiles are synthetic."""

import mapbox_vector_tile
import numpy as np
import pandas as pd
import pypdfium2
import pytest
import shapely
from tile_servers import LAKE, LAT, LON, ROAD_LAT, clean, color_at, raster_tile, town, vector_tile

import dotstack
from renderer import text as fonts
from renderer.export.outlines import outlines_of
from stacking.maps.tiled import TileRequest
from stacking.maps.tiles import vector
from stacking.maps.tiles.labels import LETTERS
from stacking.maps.tiles.style import STYLES
from stacking.scene import theme
from stacking.scene.marks import Paths, Polygons
from stacking.scene.place_names import PlaceName
from stacking.scene.scenery import Scenery

WATER = STYLES["water"]
MAPS = {
    "world": ([(-170, 60), (179.5, -40), (-179.5, 10), (10, 80), (100, -70), (-60, 0)], {}),
    "mercator": ([(-170, 60), (170, -40), (10, 80), (-60, 0), (70, 5)], {"projection": "mercator"}),
    "180th meridian": ([(172, -20), (179.9, -15), (-179.9, -25), (-170, -14)], {}),
    "pole": ([(0, 60), (90, 84), (179, 70), (-179, 65), (-90, 60)], {}),
    "insets": ([(-120, 40), (-75, 42), (-98, 31), (-150, 64), (-155.5, 19.6)], {}),
}


def map_of(name, basemap):
    places, keywords = MAPS[name]
    table = pd.DataFrame(places, columns=["lon", "lat"])
    return places, dotstack.geo(table, basemap=basemap, pixels=(800, 500), fit="all", **keywords)


@pytest.mark.parametrize("name", MAPS)
def test_raster_tiles_have_the_colour_of_each_place(server, name):
    server.answer = lambda _, *tile: raster_tile(*tile, turns=3)
    places, plot = map_of(name, server.url + "/{z}/{x}/{y}.png")
    ground = clean(plot)
    assert bool(plot._model.chart.geography.plane.insets) == (name == "insets")
    for place in places:
        assert np.abs(ground.fill_at(*place) - color_at(*place, 3)).max() < 12, place
    assert all(0 <= x < 2**z and 0 <= y < 2**z for z, x, y in server.tiles)


@pytest.mark.parametrize("name", MAPS)
def test_an_ocean_fills_the_map_and_no_more(server, name):
    sea = {"geometry": shapely.box(-64, -64, 4160, 4160), "properties": {"class": "ocean"}}
    tile = mapbox_vector_tile.encode({"name": "water", "features": [sea]})
    server.answer = lambda *_: tile
    places, plot = map_of(name, server.template)
    ground, outline = clean(plot), shapely.Polygon(plot._model.panel.outline)
    assert all(ground.fill_at(*place) == WATER.light for place in places)
    (water,) = [mark for mark in ground.marks if mark.color == WATER.light]
    filled = shapely.union_all(shapely.polygons(water.triangles), grid_size=1e-9)
    assert outline.buffer(1e-6).contains(filled)
    assert filled.area > 0.97 * outline.area
    if name == "pole":
        assert ground.fill_at(0, 88) != WATER.light


def test_a_lake_keeps_its_island_and_a_road_its_course(server):
    ground = clean(town(server.template))
    assert ground.has_lake
    assert ground.fill_at(LON + 0.006, LAT + 0.002) == theme.LAND
    assert ground.fill_at(LAKE[0] - 3e-4, LAT) == theme.LAND
    road = ground.lines(STYLES["primary"].light)
    ends = ground.floor(LON - 0.03, ROAD_LAT), ground.floor(LON + 0.03, ROAD_LAT)
    assert shapely.distance(road, shapely.points(ends)).max() < 1e-3
    assert len(road.geoms) < 12


def test_close_up_there_are_buildings_and_nothing_beyond_the_sight(server):
    plot, house = town(server.template), (LON + 2e-4, LAT + 0.00465)
    assert clean(plot).fill_at(*house) == theme.LAND
    plot.camera.zoom, plot.camera.pan = 6, (0, 0.1)
    ground = clean(plot)
    assert plot._view.sight().sees(ground.floor(*house)[None])
    assert ground.fill_at(*house) == STYLES["building"].light
    box = plot._view.sight().box
    for mark in ground.marks:
        points = (mark.segments if isinstance(mark, Paths) else mark.triangles).reshape(-1, 2)
        assert points.dtype == np.float64
        assert ((points > np.add(box[:2], -1e-9)) & (points < np.add(box[2:], 1e-9))).all()


def test_a_dense_sight_spares_lesser_things_first(server, monkeypatch):
    monkeypatch.setattr(vector, "MOST_PIECES", 1)
    ground = clean(town(server.template))
    assert ground.has_lake
    assert STYLES["primary"].light not in [mark.color for mark in ground.marks]


@pytest.mark.parametrize("dark", [False, True])
@pytest.mark.parametrize("form", ["png", "pdf"])
def test_no_seam_shows_where_four_tiles_meet(gl, server, tmp_path, form, dark):
    plot = town(server.template, theme="dark" if dark else "light")
    plot.camera.zoom, plot.camera.azimuth = 5, 20
    if form == "png":
        pixels = plot.render()
    else:
        plot.save(tmp_path / "map.pdf")
        assert b"/Subtype /Image" not in (tmp_path / "map.pdf").read_bytes()
        pixels = np.asarray(pypdfium2.PdfDocument(tmp_path / "map.pdf")[0].render(4 / 3).to_pil())
    viewport = plot._view.layout().viewports[0]
    x, y = viewport.pixels(clean(plot).floor(LON, LAT)).astype(int)
    around = pixels[y - 25 : y + 25, x - 25 : x + 25, :3].astype(int)
    assert np.abs(around - (WATER.dark if dark else WATER.light)).max() <= 1


def test_outlines_hold_the_area_of_their_triangles_in_fewer_corners():
    shape = shapely.Point(0, 0).buffer(5) - shapely.Point(1, 0).buffer(2)
    pieces = shapely.orient_polygons(shapely.constrained_delaunay_triangles(shape))
    triangles = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3]
    hole, shell = sorted(map(shapely.Polygon, outlines_of(triangles)), key=shapely.area)
    assert (shell - hole).equals(shape)
    assert shell.exterior.is_ccw and not hole.exterior.is_ccw
    assert outlines_of(triangles[:0]) == []


def test_names_come_once_and_in_a_script_that_can_be_drawn(server):
    ground = clean(town(server.template))
    names = {name.text: name for name in ground.names}
    assert {"Köln-Süd", "Higashi", "Long Road"} <= names.keys()
    assert not {"東町", "西町"} & names.keys()
    assert [name.text for name in ground.names].count("Köln-Süd") == 1
    assert names["Köln-Süd"].rank > names["Higashi"].rank > names["Long Road"].rank
    assert names["Köln-Süd"].at == pytest.approx(ground.floor(LON, LAT + 0.006), abs=2e-3)
    assert np.abs(names["Long Road"].along) == pytest.approx([1, 0], abs=0.01)


def test_the_fonts_that_come_with_us_have_every_letter_that_a_name_may_have():
    letters = [chr(code) for code in range(0x2100) if LETTERS.fullmatch(chr(code))]
    wider = fonts._packaged("matplotlib", "mpl-data/fonts/ttf/DejaVuSans.ttf")
    assert [
        c for c in letters if not (fonts._has(fonts.main_font(), c) or fonts._has(wider, c))
    ] == []


def test_bundled_names_and_marks_stay_where_no_tile_came(server):
    server.answer = lambda _, z, x, y: vector_tile(z, x, y) if z == 12 and x < 2128 else 404
    plot = town(server.template)
    geography = plot._model.chart.geography
    west, east = geography.floor_of(np.array([LON - 0.02, LON + 0.02]), np.array([LAT, LAT]))
    names = PlaceName(tuple(west), "West", "town", 4), PlaceName(tuple(east), "East", "town", 4)
    bundled = Scenery((Polygons(np.zeros((1, 3, 2)), (1, 2, 3)),), names, "© OpenMapTiles, Ours")
    request = TileRequest(geography.plane, plot._view.sight(), bundled, False, 1.0, lambda: True)
    with pytest.warns(UserWarning, match="404"):
        scenery = geography.tiles.scenery(request)
    assert {name.text for name in scenery.names} & {"West", "East"} == {"East"}
    assert scenery.marks[0] is bundled.marks[0] and scenery.credit.endswith("contributors · Ours")
