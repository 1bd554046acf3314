"""A crowd of one colour shows its form, and flat lines show their mix. The data is synthetic."""

import io

import numpy as np
import pandas as pd
import pypdfium2
import pytest
import resvg_py
from pictures import turned
from PIL import Image, ImageFilter

import dotstack
from renderer import offscreen
from renderer.passes import horizon, tables

pytestmark = pytest.mark.usefixtures("gl")

BLUE = np.array([70, 130, 180])
LOOK = {"color": "steelblue", "pixels": (640, 400)}
PRIMARIES = {"a": "#ff0000", "b": "#00ff00", "c": "#0000ff"}
FORMATS = ["png", "svg", "pdf"]


def drawn(plot, form, folder):
    plot.save(path := folder / f"plot.{form}")
    if form == "pdf":
        with pypdfium2.PdfDocument(path) as document:
            picture = document[0].render(4 / 3 - 1e-6).to_pil().copy()
    elif form == "svg":
        png = resvg_py.svg_to_bytes(svg_path=str(path), skip_system_fonts=True)
        picture = Image.open(io.BytesIO(bytes(png)))
    else:
        picture = Image.open(io.BytesIO(path.read_bytes()))
    return np.asarray(picture.convert("RGB"), int)


def inside_blue(picture, margin):
    """The pixels that have nothing but blue within a margin."""
    mask = Image.fromarray(np.uint8(255) * (picture[..., 2] > 1.5 * picture[..., 0]))
    return np.asarray(mask.filter(ImageFilter.MinFilter(2 * margin + 1))) > 0


def hill():
    """A tower at each point of a lattice, with one hill in the middle of a plain."""
    x, y = np.mgrid[-1:1:71j, -1:1:71j].reshape(2, -1)
    table = pd.DataFrame({"x": x, "y": y, "w": np.rint(5 + 900 * np.exp(-8 * (x * x + y * y)))})
    return dotstack.dots(table, "x", "y", weight="w", size=0.0125, **LOOK)


def normal_crowd(**how):
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(200_000, 2)), columns=["x", "y"])
    return dotstack.dots(table, "x", "y", size=0.01, **LOOK | how)


@pytest.mark.parametrize(
    ("form", "elevation", "theme"),
    [("png", 27, "light"), ("png", 90, "dark"), ("svg", 90, "light"), ("pdf", 27, "dark")],
)
def test_a_crowd_is_not_a_blot(form, elevation, theme, tmp_path):
    # From above, the floor shows between even stacks. Those of a grid overlap, and hide it.
    plot = normal_crowd(theme=theme, method="grid" if elevation == 90 else "auto")
    picture = drawn(turned(plot, -28, elevation), form, tmp_path)
    crowd = inside_blue(picture, 3)
    # Blurring takes out the light on single dots, and leaves only that on the crowd.
    blurred = Image.fromarray(picture[..., 2].astype(np.uint8)).filter(ImageFilter.BoxBlur(3))
    dim, bright = np.percentile(np.asarray(blurred)[crowd], [5, 95])
    assert bright > 1.35 * dim

    colors = picture[crowd]
    cosines = colors @ BLUE / np.linalg.norm(colors, axis=1) / np.linalg.norm(BLUE)
    assert np.percentile(cosines, 5) > 0.99, "the hue is kept"
    assert 0.75 < np.median(colors[:, 2]) / BLUE[2] < 1.1


@pytest.mark.parametrize("azimuth", [0, 130])
def test_a_hill_is_lit_from_the_left_however_it_is_turned(azimuth):
    plot = turned(hill(), azimuth, 90)
    light = plot.render()[..., 2].astype(float)
    x, y = map(round, plot.locate(71 * 71 // 2))
    left, right = (light[y - 6 : y + 6, x + dx - 6 : x + dx + 6].mean() for dx in (-25, 25))
    assert left > 1.2 * right


def test_chance_makes_no_dunes_on_a_level_crowd():
    x, y = np.mgrid[0:1:101j, 0:1:101j].reshape(2, -1)
    table = pd.DataFrame({"x": x, "y": y, "w": np.random.default_rng(3).poisson(100, len(x))})
    plot = dotstack.dots(table, "x", "y", weight="w", size=0.009, **LOOK)
    light = Image.fromarray(turned(plot, 0, 90).render()[..., 2]).filter(
        ImageFilter.GaussianBlur(4)
    )
    x, y = map(round, plot.locate(len(table) // 2))
    middle = np.asarray(light)[y - 80 : y + 80, x - 80 : x + 80]
    assert middle.std() < 0.02 * middle.mean()


def test_a_lone_tower_is_not_shaded():
    def tower(others):
        table = pd.DataFrame([(0.5, 0.5)] * 30 + others, columns=["x", "y"])
        limits = {"x": (0, 1), "y": (0, 1)}
        plot = dotstack.dots(table, "x", "y", size=0.03, limits=limits, axes=False, **LOOK)
        (x, bottom), (_, top) = (map(round, plot.locate(row)) for row in (0, 29))
        return plot.render()[top:bottom, x - 3 : x + 3]

    assert np.array_equal(tower([]), tower([(0.1, 0.9), (0.9, 0.1), (0.1, 0.1)]))


@pytest.mark.parametrize("how", [{}, {"cap": 12}, {"aspect": 0.8}], ids=str)
def test_leaving_out_hidden_towers_changes_nothing(how, monkeypatch):
    """Here dots hardly overlap, so each tower has a wavy outline with gaps to see through."""
    table = pd.DataFrame(np.random.default_rng(1).random((60_000, 2)), columns=["x", "y"])
    plot = dotstack.dots(table, "x", "y", size=0.018, pixels=(640, 400), **how)
    calls, showing = [], tables.showing

    def counted(*arguments):
        calls.append(showing(*arguments))
        return calls[-1]

    monkeypatch.setattr(offscreen._painter(), "scans", False)  # As on a graphics card.
    monkeypatch.setattr(tables, "showing", counted)
    quick = plot.render().astype(int)
    assert calls[0][1].any(), "the feet of some towers are left out"

    # With no horizon, the same towers are drawn in the same order, but whole.
    monkeypatch.setattr(horizon, "_sweep", lambda *arguments: arguments[-1].fill(np.inf))
    whole = dotstack.dots(table, "x", "y", size=0.018, pixels=(640, 400), **how).render()
    assert len(calls) == 2 and not calls[1][1].any()
    assert (np.abs(quick - whole).max(axis=2) > 8).sum() < 20


def wall(count, **how):
    table = pd.DataFrame({"a": ["p"] * count, "b": "q"})
    return dotstack.parallel(table, ["a", "b"], "stacks", **LOOK | how)


@pytest.mark.parametrize("form", FORMATS)
def test_tubes_three_pixels_apart_can_be_counted(form, tmp_path):
    plot = turned(wall(40), 0, 0)
    for _ in range(2):
        plot.camera.zoom *= 3 * 39 / (plot.locate(0)[1] - plot.locate(39)[1])
    (x, bottom), (_, top) = (map(round, plot.locate(row)) for row in (2, 32))
    light = drawn(plot, form, tmp_path)[top:bottom, x + 5, 2]
    waves = np.abs(np.fft.rfft(light - light.mean())) * 2 / len(light)
    assert waves.argmax() == 30 and waves.max() > 6


@pytest.mark.parametrize("azimuth", [90, 89, 84])
def test_an_arch_seen_end_on_is_whole_and_as_thick_as_its_tubes(azimuth):
    plot = turned(wall(500, anchored=True), azimuth, 25)
    viewport, picture = plot._view.layout().viewports[0], plot.render(2).astype(int)
    blue = picture[..., 2] > picture[..., 0] + 40

    shape, along = viewport.panel.solids[0].shape, np.linspace(0.15, 0.85, 200)
    levels = np.linspace(0, 499, 20)
    points = viewport.trace(shape, np.zeros(20, int), levels, along).reshape(-1, 3)
    radii = viewport.dots.radius * viewport.projection.focal / viewport.projection.shrink(points)
    x, y = 2 * viewport.projection.project(points).T
    for side in (-1, 0, 1):
        filled = blue[y.astype(int), (x + side * (2 * radii - 1.5)).astype(int)]
        assert filled.mean() > 0.98, "only a label's tick lies over it"


@pytest.fixture(scope="module")
def mixture():
    random = np.random.default_rng(2)
    table = pd.DataFrame(random.normal(size=(300_000, 2)), columns=["x", "y"])
    table["kind"] = random.choice(list("abc"), len(table), p=[0.9, 0.09, 0.01])
    how = {"color": "kind", "colors": PRIMARIES, "pixels": (640, 400)}
    return table, dotstack.parallel(table, ["x", "y"], "lines", **how)


@pytest.mark.parametrize("form", FORMATS)
def test_flat_lines_have_no_stripes(mixture, form, tmp_path):
    middle = drawn(mixture[1], form, tmp_path)[110:260, 80:500]
    # Each class has a channel to itself, and the paper adds to all three alike.
    ink = middle - middle.min(axis=2, keepdims=True)
    shares = ink.sum(axis=(0, 1)) / ink.sum()
    assert shares[:2] == pytest.approx([0.9, 0.09], abs=0.03) and 0.003 < shares[2] < 0.02
    by_column = ink[..., 1].sum(axis=0) / ink.sum(axis=(0, 2))
    assert by_column.max() < 0.25 and by_column.std() < 0.04


def test_a_dash_names_a_row_of_its_color(mixture):
    table, plot = mixture
    picture = plot.render()[110:260, 80:500]
    for channel, kind in enumerate("ab"):
        pure = np.argwhere((picture[..., channel] > 200) & (picture[..., :3].sum(axis=2) < 300))
        named = [table.kind[plot.pick(x + 80, y + 110).row] for y, x in pure[:: len(pure) // 30]]
        assert np.mean(np.equal(named, kind)) > 0.8, "a line's faint edge may lie on top"
