"""SVG and PDF, drawn by independent renderers and compared with the GL picture.

The data is synthetic.
"""

import io
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pypdfium2
import pytest
import resvg_py
from PIL import Image, ImageFilter
from regression.comparing import distance, patches
from regression.scenes import SCENES, build, lone_dots, spliced

import dotstack

RANDOM = np.random.default_rng(8)
TABLE = pd.DataFrame(RANDOM.normal(size=(150, 3)), columns=list("xyz")).assign(
    kind=RANDOM.choice(list("abc"), 150),
    times=RANDOM.integers(1, 900, 150),
    step=np.arange(150) % 10,
    case=np.arange(150) // 10,
    lon=lambda t: t.x * 6 + 10,
    lat=lambda t: t.y * 3 + 48,
)
SMALL = {"pixels": (640, 400)}
FONTS = Path(find_spec("vispy").origin).parent / "util" / "fonts" / "data"


def selected(plot):
    plot.select("x > 0.3")
    return plot


def zoomed(plot):
    plot.camera.zoom, plot.camera.elevation = 12, 8
    return plot


PLOTS = {
    "line": lambda: dotstack.dots(TABLE, "x", color="kind", **SMALL),
    "plane": lambda: dotstack.dots(TABLE, "x", "y", **SMALL),
    "dense": lambda: selected(
        dotstack.dots(TABLE, "x", "y", weight="times", color="kind", size=0.06, **SMALL)
    ),
    "glass": lambda: dotstack.dots(TABLE, "x", "y", opacity=0.4, aspect=0.5, **SMALL),
    "points": lambda: dotstack.dots(TABLE, "x", "y", points=True, opacity=0.4, size=0.03, **SMALL),
    "inside": lambda: zoomed(dotstack.dots(TABLE, "x", "y", **SMALL)),
    "dark map": lambda: dotstack.geo(TABLE, weight="times", cap=900, theme="dark", **SMALL),
    "scatter": lambda: dotstack.scatter(
        TABLE, "x", "y", color="z", given="kind", loess=0.8, **SMALL
    ),
    "bars": lambda: selected(dotstack.bars(TABLE, "y", color="kind", **SMALL)),
    "levels": lambda: selected(dotstack.levels(TABLE, ["kind", "step"], **SMALL)),
    "parallel": lambda: dotstack.parallel(TABLE, ["x", "y", "kind"], color="kind", **SMALL),
    "walls": lambda: dotstack.parallel(TABLE, ["kind", "step", "x"], "stacks", **SMALL),
    "arches": lambda: dotstack.parallel(TABLE, ["kind", "step"], "stacks", anchored=True, **SMALL),
    "curves": lambda: dotstack.lines(TABLE, "step", "y", "case", **SMALL),
    "fits": lambda: dotstack.regressions(TABLE, "x", "y", bootstrap=200, contours=True, **SMALL),
    "boxes": lambda: dotstack.boxmatrix(TABLE, "x", "kind", "step", **SMALL),
    "figure": lambda: dotstack.Figure(
        [PLOTS["line"](), PLOTS["dark map"]()], title="Two", pixels=(900, 400)
    ),
}
UNSUITED_SCENES = {
    "large": "is slow, and its towers are too thin to make patches",
    "towers-points-opacity": "has flattened translucent dots, which are paler in vectors",
}
PLOTS |= {f"scene {name}": partial(build, name) for name in SCENES if name not in UNSUITED_SCENES}

MOST_PATCHES = 7
"""Shading and text account for up to 4 wrong patches. One lost dot makes 14 or more."""
KNOWN_PATCHES = {"walls": 53, "arches": 24, "fits": 6, "scene towers-cap": 10}
"""Measured, and allowed on top. Vectors sort shapes by depth, where GL cuts them by it."""


def drawn(path):
    if path.suffix == ".pdf":
        with pypdfium2.PdfDocument(path) as document:
            return document[0].render(4 / 3 - 1e-6).to_pil().convert("RGBA")
    fonts = [str(FONTS / f"OpenSans-{weight}.ttf") for weight in ("Regular", "Bold")]
    png = resvg_py.svg_to_bytes(svg_path=str(path), font_files=fonts, skip_system_fonts=True)
    return Image.open(io.BytesIO(bytes(png))).convert("RGBA")


def softened(picture):
    return np.asarray(picture.convert("RGB").filter(ImageFilter.BoxBlur(1)), int)


def wrong_patches(vector, picture):
    """How many squares of 3 by 3 pixels have quite another colour. Edges are too thin to count."""
    return patches(distance(np.asarray(vector), picture) > 60, 3).sum()


@pytest.mark.parametrize("name", PLOTS)
def test_vectors_match_the_gl_picture(gl, name, tmp_path):
    plot = PLOTS[name]()
    picture = plot.render()
    expected = softened(Image.fromarray(picture))
    inked = (np.abs(expected - expected[2, 2]).max(axis=2) > 50).sum()
    for path in (tmp_path / "plot.svg", tmp_path / "plot.pdf"):
        plot.save(path)
        vector = drawn(path)
        allowed = MOST_PATCHES + KNOWN_PATCHES.get(name, 0)
        assert wrong_patches(vector, picture) <= allowed, path.suffix
        wrong = (np.abs(softened(vector) - expected).max(axis=2) > 50).sum()
        # PDFium grows rectangles to whole pixels, and thin bars are mostly edge.
        if (name, path.suffix) != ("scene profiles", ".pdf"):
            assert wrong < 0.06 * inked, path.suffix
    assert "<image" not in (tmp_path / "plot.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("suffix", [".svg", ".pdf"])
def test_one_lost_dot_is_noticed(gl, suffix, tmp_path):
    def as_vector(plot):
        plot.save(path := tmp_path / f"plot{suffix}")
        return np.asarray(drawn(path))

    whole = build("towers")
    picture, vector = whole.render(), as_vector(whole)
    assert wrong_patches(vector, picture) <= MOST_PATCHES
    for without, pixel in lone_dots():
        assert wrong_patches(spliced(vector, as_vector(without), pixel), picture) > MOST_PATCHES


@pytest.mark.parametrize("suffix", [".svg", ".pdf"])
def test_a_file_grows_with_stacks_and_not_with_rows(suffix, tmp_path):
    sizes = []
    for copies in (300, 3000):
        table = TABLE.iloc[np.arange(150).repeat(copies)]
        dotstack.dots(table, "x", "y", size=0.03, color="kind").save(
            path := tmp_path / f"{copies}{suffix}"
        )
        sizes.append(path.stat().st_size)
    assert sizes[1] < 1.05 * sizes[0] < 150_000


def test_text_stays_text(tmp_path):
    title = "<b>&amp; $x$ %s ## (α\\Я)"  # noqa: RUF001
    plot = dotstack.dots(TABLE.rename(columns={"x": "a < b"}), "a < b", title=title)
    plot.save(tmp_path / "plot.svg")
    plot.save(tmp_path / "plot.pdf")
    texts = [node.text for node in ElementTree.parse(tmp_path / "plot.svg").iterfind(".//{*}text")]
    with pypdfium2.PdfDocument(tmp_path / "plot.pdf") as document:
        printed = document[0].get_textpage().get_text_range()
    for text in (title, "a < b"):
        assert text in texts
        assert text in printed


def test_a_trellis_is_one_pdf_of_many_pages(tmp_path):
    dotstack.dots(TABLE, "x", given="kind", layout=(1, 1), sort="none").save(tmp_path / "all.pdf")
    with pypdfium2.PdfDocument(tmp_path / "all.pdf") as document:
        pages = [page.get_textpage().get_text_range() for page in document]
    assert [f"page {number} of 3" in text for number, text in enumerate(pages, 1)] == [True] * 3


def test_a_transparent_vector_has_no_paper(tmp_path):
    plot = PLOTS["plane"]()
    plot.save(tmp_path / "plot.svg", transparent=True)
    alpha = np.asarray(drawn(tmp_path / "plot.svg"))[..., 3]
    x, y = plot.locate(0)
    assert (alpha[2, 2], alpha[int(y), int(x)]) == (0, 255)


def test_an_image_basemap_is_warped_onto_the_floor(gl, tmp_path):
    pixels = np.zeros((20, 40, 3), np.uint8)
    pixels[:10, :20], pixels[10:, 20:] = (255, 0, 0), (0, 255, 0)
    Image.fromarray(pixels).save(tmp_path / "ground.png")
    (tmp_path / "ground.pgw").write_text("1\n0\n0\n-1\n-9.5\n57.5\n")
    plot = dotstack.geo(TABLE, basemap=tmp_path / "ground.png", **SMALL)
    plot.camera.azimuth = 25
    expected = softened(Image.fromarray(plot.render()))
    for path in (tmp_path / "plot.svg", tmp_path / "plot.pdf"):
        plot.save(path)
        assert (np.abs(softened(drawn(path)) - expected).max(axis=2) > 50).mean() < 0.01


def test_the_dark_theme_has_light_ink_on_dark_paper(gl):
    plot = dotstack.dots(TABLE, "x", color="kind", title="Night", **SMALL)
    light, (x, y) = plot.render(), plot.locate(0)
    dark = plot.update(theme="dark").render()
    assert dark[2, 2, :3].max() < 40 < 200 < dark[16:40, 20:80, :3].max()
    assert (dark[int(y), int(x)] == light[int(y), int(x)]).all()
    with pytest.raises(dotstack.DataError, match="light, dark"):
        plot.update(theme="sepia")
