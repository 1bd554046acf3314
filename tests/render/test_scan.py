"""The processor's drawing of crowds, against the shaders'. The tables are synthetic."""

import numba
import numpy as np
import pandas as pd
import pytest

import dotstack
from renderer import offscreen
from renderer.passes.scan import lanes
from renderer.passes.scan.frame import is_worth_scanning

PIXELS = (640, 420)


def table(rows=40_000):
    random = np.random.default_rng(5)
    values = random.normal(size=(rows, 4)) * random.choice([0.3, 1], (rows, 1))
    return pd.DataFrame(values, columns=list("xyzw")).assign(kind=random.choice(list("abc"), rows))


def towers(**how):
    return dotstack.dots(table(), "x", "y", **{"size": 0.012, "pixels": PIXELS} | how)


def walls(**how):
    return dotstack.parallel(table(), list("xyzw"), style="stacks", pixels=PIXELS, **how)


def seen(plot, **camera):
    for name, value in camera.items():
        setattr(plot.camera, name, value)
    return plot


def brushed(plot):
    plot.brush([(250, 150), (360, 280)])
    return plot


SCENES = {
    "towers": towers,
    "classes": lambda: seen(towers(color="kind"), zoom=3),
    "from above": lambda: seen(towers(), elevation=90, zoom=2),
    "level, close and cut": lambda: seen(towers(cap=20), elevation=0, zoom=6, pan=(0.1, 0)),
    "selected": lambda: brushed(towers(theme="dark")),
    "only the selected": lambda: brushed(towers(unselected="hide")),
    "translucent": lambda: towers(opacity=0.3),
    "coins": lambda: towers(aspect=0.4, overlap=0.5),
    "panels": lambda: towers(given="kind", size=0.008),
    "scatter": lambda: seen(dotstack.scatter(table(9000), "x", "y", pixels=PIXELS), zoom=2),
    "walls": walls,
    "walls end on": lambda: seen(walls(), azimuth=90),
    "walls from within": lambda: seen(walls(cap=50), zoom=4, azimuth=40),
    "selected walls": lambda: brushed(walls(color="kind")),
}


def drawn(plot, scans, scale=1):
    painter = offscreen._painter()
    before, painter.scans = painter.scans, scans
    try:
        picture = plot.render(scale).astype(int)
        spots = [(x, y) for x in range(3, PIXELS[0], 9) for y in range(3, PIXELS[1], 9)]
        return picture, [painter.find(*spot) for spot in spots]
    finally:
        painter.scans = before


def blurred(picture):
    """Edges are smoothed in another order, so single pixels on them may differ."""
    height, width = (side // 12 * 12 for side in picture.shape[:2])
    return picture[:height, :width].reshape(height // 12, 12, width // 12, 12, 4).mean(axis=(1, 3))


@pytest.mark.parametrize("name", SCENES)
def test_a_scan_is_the_shaders_picture_with_the_same_dots_in_it(name):
    plot = SCENES[name]()
    assert all(map(is_worth_scanning, plot._view.layout().viewports))
    (ours, our_dots), (theirs, their_dots) = drawn(plot, True, 3), drawn(plot, False, 3)
    apart = np.abs(blurred(ours) - blurred(theirs)).max(axis=2)
    pairs = [pair for pair in zip(our_dots, their_dots, strict=True) if any(pair)]
    same = np.mean([bool(a and b and a[:4] == b[:4]) for a, b in pairs])
    both = np.mean([bool(a and b) for a, b in pairs])
    level = np.mean([abs(a.level - b.level) <= 1 for a, b in pairs if a and b and a[:4] == b[:4]])
    assert len(pairs) > 30 and apart.mean() < 2 and (apart > 25).mean() < 0.005
    assert both > 0.95 and same > 0.8 and level > 0.95


def test_a_picture_in_tiles_is_the_same_as_in_one(monkeypatch):
    plot = brushed(towers(color="kind"))
    whole = drawn(plot, True)[0]
    monkeypatch.setattr(offscreen, "LARGEST_TILE", 203)
    assert (np.abs(drawn(plot, True)[0] - whole).max(axis=2) > 30).mean() < 0.002


def test_nothing_of_one_frame_is_left_in_the_next():
    plot = towers()
    first = drawn(plot, True)
    drawn(seen(plot, zoom=5), True)
    again = drawn(seen(plot, zoom=1), True)
    assert np.array_equal(first[0], again[0]) and first[1] == again[1]


def every_operation(floats, integers, out, out_integers):
    a, n = lanes.load(floats, 1), lanes.load(integers, 0)
    chosen = lanes.where((a > 0.5) & ~(n == 3) | (a <= -1), lanes.sqrt(abs(a)), 2 - a / 3)
    mixed = lanes.least(chosen, 2.5) * lanes.most(lanes.floor(a), lanes.counting() - 5)
    lanes.store(out, 0, mixed + lanes.real(n >> 1) + lanes.greatest(a) - lanes.smallest(a))
    lanes.store(out_integers, 0, lanes.least(lanes.whole(abs(a) * 9) << 2 | n, 60))


def test_lanes_do_what_numpy_does():
    random, compiled = np.random.default_rng(0), numba.njit(every_operation)
    for _ in range(20):
        given = random.normal(size=9).astype("f4"), random.integers(0, 6, 8).astype("u4")
        ours, theirs = ((np.zeros(8, "f4"), np.zeros(8, "u4")) for _ in range(2))
        compiled(*given, *ours)
        every_operation(*given, *theirs)
        np.testing.assert_allclose(ours[0], theirs[0], atol=1e-5)
        assert np.array_equal(ours[1], theirs[1])
