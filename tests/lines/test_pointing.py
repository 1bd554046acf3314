from itertools import product

import numpy as np
import pandas as pd
import pytest
from pictures import extent, red, turned

import dotstack

pytestmark = pytest.mark.usefixtures("gl")
TABLE = pd.DataFrame([(0, 0, 1)] * 4 + [(5, 9, 9)] * 2 + [(9, 5, 4)] * 3, columns=list("abc"))
LOOKS = [{"style": "dots"}, {"style": "stacks"}, {"style": "stacks", "anchored": True}]


def picked(plot, rows):
    return [getattr(plot.pick(*plot.locate(row)), "row", None) for row in rows]


@pytest.mark.parametrize(
    "angles", [(-14, 40), (0, 0), (20, 8), (200, 60), (-70, 30), (90, 0)], ids=str
)
@pytest.mark.parametrize("look", LOOKS, ids=str)
def test_every_row_is_picked_where_it_is_located(angles, look):
    # At floor level the front wall hides all but the top of a taller one.
    table = TABLE[:4] if angles in ((0, 0), (20, 8)) else TABLE
    plot = turned(dotstack.parallel(table, pixels=(800, 500), **look), *angles)
    assert picked(plot, range(len(table))) == list(range(len(table)))
    assert 1 in plot.rows(plot.pick(*plot.locate(1)).stack).index


@pytest.mark.parametrize("angles", [(0, 90), (90, 30), (90, 90)], ids=str)
@pytest.mark.parametrize("look", LOOKS, ids=str)
def test_from_above_and_end_on_a_row_of_the_same_stack_is_picked(angles, look):
    plot = turned(dotstack.parallel(TABLE, pixels=(640, 400), **look), *angles)
    assert TABLE.iloc[picked(plot, range(9))].to_numpy().tolist() == TABLE.to_numpy().tolist()


def test_seen_end_on_a_wall_is_located_at_its_end():
    plot = turned(dotstack.parallel(TABLE, style="stacks"), 90, 30)
    assert picked(plot, range(4)) == [0, 1, 2, 3]


def test_small_data_has_tubes_that_can_be_told_apart():
    plot = dotstack.parallel(TABLE, style="stacks")
    assert plot.locate(0)[1] - plot.locate(1)[1] > 10


def test_flat_lines_are_picked():
    table = pd.DataFrame(np.random.default_rng(3).normal(size=(20, 3)))
    plot = dotstack.parallel(table, style="lines", pixels=(640, 400))
    assert picked(plot, range(20)) == list(range(20))


@pytest.mark.parametrize("kind", [dotstack.lines, dotstack.regressions])
def test_a_curve_is_picked_by_any_of_its_rows(kind):
    y = [0, 1, 2] * 3 + [5, 5, 3] * 2
    table = pd.DataFrame({"x": [0, 1, 2] * 5, "y": y, "case": np.arange(5).repeat(3)})
    plot = kind(table, "x", "y", "case", pixels=(800, 500))
    assert table["case"][picked(plot, range(15))].tolist() == table["case"].tolist()


def enter_capsules(origin, direction, starts, stops, radius):
    """The distance at which a ray enters each capsule, taken as 400 spheres, and its least miss."""
    offsets = np.linspace(starts, stops, 400) - origin
    along = offsets @ direction
    aside = np.sqrt(np.maximum((offsets**2).sum(axis=-1) - along**2, 0))
    depths = np.where(aside < radius, along - np.sqrt(np.abs(radius**2 - aside**2)), 1e9)
    return depths.min(axis=0), aside.min(axis=0)


@pytest.mark.parametrize("angles", [(-14, 40), (130, 20), (80, 12), (0, 90)], ids=str)
def test_ids_agree_with_casting_rays_at_every_tube(angles):
    table = pd.DataFrame([(0, 9)] * 5 + [(9, 0)] * 3 + [(4, 3)] * 2 + [(7, 8)])
    plot = turned(dotstack.parallel(table, style="stacks", color="red", pixels=(500, 400)), *angles)
    plot.camera.zoom = 1.5
    viewport, shape = plot._view.layout().viewports[0], plot._view.model.chart.layers[0].shape
    tubes = [(stack, n) for stack, top in enumerate(shape.heights) for n in range(int(top))]
    radius, pitch = viewport.dots.radius, viewport.dots.pitch
    ends = np.array([viewport.place(shape.ends[s], radius + n * pitch) for s, n in tubes])
    left, top, right, bottom = extent(red(plot.render()))

    hits = misses = 0
    for x, y in product(range(left + 1, right - 1, 17), range(top + 1, bottom - 1, 5)):
        origin, direction = viewport.projection.ray(x + 0.5, y + 0.5)
        direction = direction / np.linalg.norm(direction)
        depths, aside = enter_capsules(origin, direction, ends[:, 0], ends[:, 1], radius)
        first, second = np.argsort(depths)[:2]
        # A pixel on a rim, or on the seam of two tubes, may fairly go to either side.
        rim = np.abs(aside - radius) < 1 / viewport.projection.focal
        if rim.any() or 0 < depths[second] - depths[first] < radius:
            continue
        hit = plot.pick(x, y)
        assert (hit and hit[1:]) == (tubes[first] if aside[first] < radius else None), (x, y)
        hits, misses = hits + bool(hit), misses + (not hit)
    assert hits > 30 and misses > 30


def test_a_wall_seen_edge_on_keeps_the_whole_of_its_top_tube():
    table = pd.DataFrame([(1, 1)] * 9)
    plot = turned(dotstack.parallel(table, style="stacks", pixels=(500, 400)), 90, 30)
    viewport, shape = plot._view.layout().viewports[0], plot._view.model.chart.layers[0].shape
    crest = viewport.projection.project(viewport.trace(shape, 0, 8, np.linspace(0, 1, 40)))
    assert {plot.pick(*pixel).row for pixel in crest} == {8}
