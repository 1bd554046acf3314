from itertools import product

import numpy as np
import pandas as pd
import pytest
from pictures import extent, red, turned

import dotstack

pytestmark = pytest.mark.usefixtures("gl")
TABLE = pd.DataFrame([(0, 0)] * 4 + [(10, 3)] * 2 + [(4, 10)] * 3, columns=["x", "y"])


def towers(table=TABLE, **how):
    return dotstack.dots(table, "x", "y", **{"size": 0.07, "pixels": (480, 360)} | how)


def picked(plot, rows):
    return [getattr(plot.pick(*plot.locate(row)), "row", None) for row in rows]


@pytest.mark.parametrize("angles", [(-28, 27), (20, 0), (100, 45), (200, 60), (-100, 10)])
@pytest.mark.parametrize("look", [{}, {"overlap": 0.5}, {"aspect": 0.5}, {"opacity": 0.4}], ids=str)
def test_every_row_is_picked_where_it_is_located(angles, look):
    plot = turned(towers(TABLE.assign(c=list("babaabbab")), color="c", **look), *angles)
    assert picked(plot, range(9)) == list(range(9))


def test_flat_plots_pick_every_row():
    table = pd.DataFrame({"x": np.random.default_rng(4).normal(size=80), "y": ["a", "b"] * 40})
    for y in (None, "y"):
        plot = dotstack.dots(table, "x", y, separate=True, size=0.03, pixels=(480, 480))
        assert picked(plot, range(80)) == list(range(80))


def test_from_above_a_tower_shows_its_top_dot():
    assert picked(turned(towers(), 0, 90), range(9)) == [3] * 4 + [5] * 2 + [8] * 3


@pytest.mark.parametrize("zoom", [8, 30, 300])
def test_zoomed_far_in(zoom):
    plot = turned(towers(size=0.2 / zoom, color="red"), 30, 40)
    feet = plot._view.model.chart.layers[0].shape.feet
    plot.camera.zoom, plot.camera.pan = zoom, feet[0] - 0.5
    assert picked(plot, range(2)) == [0, 1]


def test_a_huge_dot_whose_centre_is_off_screen_is_drawn():
    plot = turned(towers(TABLE[:1], size=0.2, color="red"), 0, 90)
    plot.camera.zoom, plot.camera.pan = 15, (0.11, 0)
    assert plot.locate(0)[0] < 0
    assert red(plot.render()).mean() > 0.1 and plot.pick(60, 170).row == 0


def test_a_row_behind_the_camera_has_no_pixel():
    plot = turned(towers(), 0, 10)
    plot.camera.zoom = 100
    assert plot.locate(0) is None and plot.locate(8) is not None


@pytest.mark.parametrize("y", [None, "y"])
def test_levels_past_two_to_the_24(y):
    table = pd.DataFrame({"x": 0, "y": 0, "w": [2**25 + 1, 2**24, 2**24, 1]})
    plot = dotstack.dots(table, "x", y, weight="w", size=0.08, pixels=(480, 360))
    assert picked(plot, range(4)) == [0, 1, 2, 3]
    assert plot.pick(*plot.locate(3)).level == 2**26 + 1


@pytest.mark.parametrize("opacity", [1, 0.6])
def test_edge_pixels_pick_one_of_the_touching_dots(opacity):
    table = pd.DataFrame({"x": [0, 10, 5, 5, 5.7, 5.7]})
    plot = dotstack.dots(table, "x", size=0.07, color="red", opacity=opacity, pixels=(300, 240))
    picture = plot.render().astype(int)
    tinted = picture[..., 0] - picture[..., 1] > 12
    tinted[:, : int(plot.locate(2)[0]) - 20] = tinted[:, int(plot.locate(4)[0]) + 20 :] = False
    assert {plot.pick(x, y).row for y, x in np.argwhere(tinted)} == {2, 3, 4, 5}


def test_empty_space_is_nothing():
    plot = towers()
    for pixel in ((0, 0), (479, 359), (-1, 100), (480, 100), (1e30, 0), (np.nan, 5), (240, 215)):
        assert plot.pick(*pixel) is None


def test_picking_heeds_its_own_plot_and_not_the_last_picture():
    plot, other = towers(), towers(TABLE[::-1] * -1)
    for draw in (other.render, lambda: plot.render(scale=2)):
        draw()
        assert picked(plot, [0, 8]) == [0, 8]


@pytest.mark.parametrize(
    ("angles", "look"),
    [((-28, 27), {}), ((140, 65), {"overlap": 0.6}), ((75, 5), {"aspect": 0.5}), ((0, 90), {})],
)
def test_ids_agree_with_casting_rays_at_every_sphere(angles, look):
    places = np.random.default_rng(5).uniform(size=(14, 2))
    table = pd.DataFrame(places.repeat(np.arange(14) % 5 + 1, axis=0), columns=["x", "y"])
    plot = turned(towers(table, size=0.14, color="red", **look), *angles)
    viewport, shape = plot._view.layout().viewports[0], plot._view.model.chart.layers[0].shape
    dots = [(stack, n) for stack, top in enumerate(shape.heights) for n in range(int(top))]
    size = viewport.dots
    radii = np.array([size.radius, size.radius, size.half_height])
    centers = np.array([(*shape.feet[s], size.half_height + n * size.pitch) for s, n in dots])
    left, top, right, bottom = extent(red(plot.render()))

    hits = misses = 0
    for x, y in product(range(left - 4, right + 4, 5), range(top - 4, bottom + 4, 5)):
        origin, direction = viewport.projection.ray(x + 0.5, y + 0.5)
        assert viewport.projection.project(origin + 0.3 * direction) == pytest.approx(
            (x + 0.5, y + 0.5)
        )
        offsets, direction = (centers - origin) / radii, direction / radii
        along = offsets @ direction / np.linalg.norm(direction)
        aside = np.sqrt((offsets**2).sum(axis=1) - along**2)
        depths = np.where(aside < 1, along - np.sqrt(np.abs(1 - aside**2)), 1e9)
        first, second = np.argsort(depths)[:2]
        # A pixel on a rim, or on the seam of two dots, may fairly go to either side.
        rim = np.abs(aside - 1) < 1 / (viewport.projection.focal * radii.min())
        if (rim & (along - 1 < depths[first])).any() or 0 < depths[second] - depths[first] < 1e-3:
            continue
        hit = plot.pick(x, y)
        assert (hit and hit[1:]) == (dots[first] if aside[first] < 1 else None), (x, y)
        hits, misses = hits + bool(hit), misses + (not hit)
    assert hits > 100 and misses > 100
