import gc
import weakref

import numpy as np
import pandas as pd
import pytest
from pictures import color_at, extent, red, texts, turned, words
from PIL import Image

import dotstack
from renderer import offscreen

pytestmark = pytest.mark.usefixtures("gl")


def cloud(**how):
    table = pd.DataFrame(np.random.default_rng(6).normal(20, 3, (150, 2)), columns=["lon", "lat"])
    return dotstack.geo(table, **{"pixels": (400, 300), "size": 0.05} | how)


def in_line(classes):
    """Translucent dots one behind another, when seen level along y."""
    table = pd.DataFrame({"x": 0, "y": range(len(classes)), "c": classes})
    colors = {"r": "#ff0000", "b": "#0000ff"}
    how = {"size": 0.1, "opacity": 0.5, "pixels": (480, 360)}
    return dotstack.dots(table, "x", "y", color="c", colors=colors, **how)


@pytest.mark.parametrize("classes", ["rb", "rrbb", "rbrbrb"])
def test_the_nearer_translucent_dot_dominates_from_either_side(classes):
    plot = in_line(list(classes))
    south = color_at(turned(plot, 0, 0).render(), plot.locate(0))
    north = color_at(turned(plot, 180, 0).render(), plot.locate(-1))
    assert south[0] > south[2] + 30 and north[2] > north[0] + 30
    assert south[2] > south[1] + 15, "the dots behind show through"
    assert south == pytest.approx(north[::-1], abs=6)


def test_translucency_does_not_depend_on_the_order_of_stacks():
    # Mirrored data seen from behind is the same scene, with its stacks numbered the other way.
    ahead, behind = turned(in_line(list("rbbrb")), 4, 3), turned(in_line(list("brbbr")), 184, 3)
    one, other = ahead.render().astype(int), behind.render().astype(int)
    for row in range(5):
        seen = color_at(one, ahead.locate(row))
        assert seen == pytest.approx(color_at(other, behind.locate(4 - row)), abs=8)


def lone_dot():
    return dotstack.dots(pd.DataFrame({"x": [1]}), "x", color="red", size=0.2, pixels=(400, 300))


def test_transparent_export_has_opaque_dots_with_smooth_edges_and_no_dark_fringe():
    plot = lone_dot()
    picture = plot.render(transparent=True)
    left, top, right, bottom = extent(red(picture))
    dot = picture[top - 1 : bottom - 3, left - 1 : right + 1]
    alpha = dot[..., 3]
    assert alpha[len(alpha) // 2, 4:-4].min() == 255 and picture[0, 0, 3] == 0
    edge = (alpha > 20) & (alpha < 235) & (dot[..., 1] < 60)
    assert edge.sum() > right - left and len(np.unique(alpha[edge])) > 15
    # Premultiplied colour would be darkest where the edge is thinnest.
    assert dot[edge & (alpha < 100), 0].mean() > 0.9 * dot[edge & (alpha > 150), 0].mean()


def test_a_transparent_picture_on_white_is_the_ordinary_one():
    plot = lone_dot().update(title="A title", opacity=0.6)
    clear = plot.render(transparent=True) / 255
    on_white = 255 * (clear[..., :3] * clear[..., 3:] + 1 - clear[..., 3:])
    assert np.abs(on_white - plot.render()[..., :3]).max() < 3
    assert plot.render()[..., 3].min() == 255


def test_the_floor_of_a_transparent_picture_is_clear():
    table = pd.DataFrame({"x": [0, 1], "y": [0, 1]})
    picture = dotstack.dots(table, "x", "y", size=0.05, pixels=(400, 300)).render(transparent=True)
    assert (picture[..., 3] == 0).mean() > 0.85


@pytest.mark.parametrize("opacity", [1, 0.5])
def test_tiles_join_into_the_same_picture(monkeypatch, opacity):
    plot = cloud(title="Across the tiles", opacity=opacity)
    whole, hit = plot.render(scale=1.5), plot.pick(*plot.locate(0))
    monkeypatch.setattr(offscreen, "LARGEST_TILE", 170)
    differs = np.abs(plot.render(scale=1.5).astype(int) - whole).max(axis=2) > 3
    assert differs.sum() < 10, "only rounding may differ"
    assert hit and plot.pick(*plot.locate(0)) == hit


def test_scale_keeps_the_framing():
    plot = cloud(color="red")
    fine = plot.render(scale=3)
    assert fine.shape == (900, 1200, 4) and fine.dtype == np.uint8
    assert np.divide(extent(red(fine)), 3) == pytest.approx(extent(red(plot.render())), abs=1)


def test_save_writes_what_render_returns(tmp_path):
    plot = cloud()
    plot.save(tmp_path / "plot.png", scale=2, transparent=True)
    assert np.array_equal(Image.open(tmp_path / "plot.png"), plot.render(2, transparent=True))


@pytest.mark.parametrize(("name", "scale"), [("a.xyz", 1), ("no/a.png", 1), ("a.png", 0)])
def test_a_refused_save_leaves_no_file(tmp_path, name, scale):
    with pytest.raises(dotstack.DataError):
        lone_dot().save(tmp_path / name, scale)
    assert not list(tmp_path.iterdir())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("title", ["Ελληνικά", "Кириллица", "<b> $x$ %s ## {0}", "∑ ≈ ∞"])
def test_titles_are_drawn_as_written(title):
    plot = lone_dot().update(title=title)
    assert title in words(plot)
    x0, y0, x1, y1 = map(round, next(text.box for text in texts(plot) if text.text == title))
    left, _, right, _ = extent(plot.render()[y0:y1, :, 0] < 128)
    assert (left, right) == pytest.approx((x0, x1), abs=4)


def test_a_glyph_that_no_font_has_is_named():
    with pytest.warns(UserWarning, match="\U00013000|\U00018b00"):
        lone_dot().update(title="\U00013000\U00018b00").render()


def test_dropped_plots_are_freed():
    models = []
    for _ in range(12):
        plot = lone_dot()
        plot.render()
        models += map(weakref.ref, (plot._model, plot._model.chart.layers[0].shape))
    gc.collect()
    assert sum(model() is not None for model in models) <= 4
