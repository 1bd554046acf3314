"""Area brushes against a brute force: each row's own pixels, tested by shapely."""

import numpy as np
import pandas as pd
import pytest
import shapely
from pictures import turned
from selection.every_kind import EVERYWHERE, KINDS, chosen, make, table

import dotstack
from stacking.scene.marks import Towers

pytestmark = pytest.mark.usefixtures("gl")


def star(seed, middle=(240, 170), reach=170):
    random = np.random.default_rng(seed)
    angles = np.linspace(0, 2 * np.pi, 14, endpoint=False) + random.random()
    radii = reach * np.tile([1, 0.2], 7) * random.uniform(0.5, 1, 14)
    return middle + radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


def drawn(plot, row):
    """A row's lines, and the centres of its dots."""
    view, dots = plot._view, []
    viewport, segments = view.layout().viewports[0], view.trace(row)[0]
    for layer, stack, level in view.display.dots_of(row):
        if isinstance(shape := view.model.chart.layers[layer].shape, Towers):
            dots.append(
                viewport.projection.project(viewport.trace(shape, stack, level, np.zeros(1))[0])
            )
    lines = [shapely.LineString(np.reshape(segment, (2, 2))) for segment in segments]
    return shapely.GeometryCollection([*lines, *map(shapely.Point, dots)])


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in ("bars", "levels")])
def test_concave_lassos(kind):
    plot, partial = make(kind, color="c"), False
    for seed, reach in enumerate((90, 30, 60, 150)):
        lasso = star(seed, (150 + 60 * (seed % 3), 170), reach)
        gaps = shapely.distance(shapely.Polygon(lasso), [drawn(plot, row) for row in range(60)])
        inner = shapely.Polygon(lasso).buffer(-0.5)
        sure = shapely.intersects(inner, [drawn(plot, row) for row in range(60)])
        mask = plot.brush(lasso).mask
        assert mask[sure].all() and not mask[gaps > 0.5].any()
        partial |= 0 < mask.sum() < 60
    assert partial


@pytest.mark.parametrize(("rows", "weighted"), [(450_000, False), (450_000, True), (3000, True)])
def test_tall_towers_of_many_classes_before_and_after_gathering(rows, weighted):
    random = np.random.default_rng(1)
    frame = pd.DataFrame(random.integers(0, 3, (rows, 2)), columns=["x", "y"])
    frame["c"] = pd.Categorical(random.integers(0, 12, rows))
    frame["w"] = random.integers(1, 4, rows) if weighted else 1
    how = {"weight": "w"} if weighted else {}
    plot = dotstack.dots(frame, "x", "y", color="c", pixels=(480, 360), **how)
    sample = random.choice(rows, 250, replace=False)
    for seed in range(2):
        lasso = shapely.Polygon(star(seed))
        points = [drawn(plot, row) for row in sample]
        clear = shapely.distance(lasso.boundary, points) > 1
        inside = shapely.contains(lasso, points)
        assert 10 < inside.sum() < 240
        assert (plot.brush(star(seed)).mask[sample] == inside)[clear].all()


@pytest.mark.parametrize("kind", ["bars", "levels"])
def test_a_brush_takes_whole_bars(kind):
    plot, frame = make(kind), table()
    at = np.array(plot.locate(0))
    expected = frame["z"].isin(plot.rows(plot.pick(*at).stack)["z"])
    assert (plot.brush([at - 1, at + 1]).mask == expected).all()


@pytest.mark.parametrize("kind", ["towers", "geo"])
def test_a_box_round_a_tower_from_above_takes_all_of_it(kind):
    frame = pd.DataFrame({"x": [10] * 500 + [20, 30], "y": [10] * 500 + [30, 20]})
    plot = turned(make(kind, frame), 0, 90)
    at = np.array(plot.locate(499))
    assert len(plot.brush([at - 15, at + 15])) == 500


def test_rows_behind_the_camera_are_never_brushed():
    frame = pd.DataFrame({"x": 0.0, "y": np.linspace(0, 1, 30)})
    plot = turned(dotstack.dots(frame, "x", "y", size=0.02), 0, 5)
    plot.camera.zoom = 30
    plot.brush(EVERYWHERE)
    spots = [plot.locate(row) for row in chosen(plot)]
    assert len(spots) < 30 and all(at and 0 <= at[0] <= 1280 and 0 <= at[1] <= 720 for at in spots)


def test_a_click_past_level_two_to_the_24():
    frame = pd.DataFrame({"x": 0, "y": 0, "w": [2**25 + 1, 2**24, 2**24]})
    plot = dotstack.dots(frame, "x", "y", weight="w", pixels=(480, 360))
    for row in range(3):
        plot.click(*plot.locate(row))
        assert chosen(plot) == [row]
