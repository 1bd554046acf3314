"""Mesa's softpipe shares no rasteriser or shader back end with llvmpipe, yet must agree with it."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from conftest import lacking
from windows import environment

import dotstack

pytestmark = pytest.mark.desktops

SIZE = (320, 240)
SCENES = {
    "towers": lambda t, **how: dotstack.dots(t, "x", "y", color="c", size=0.06, **how),
    "translucent": lambda t, **how: dotstack.dots(t, "x", "y", opacity=0.5, size=0.06, **how),
    "selected": lambda t, **how: selected(dotstack.dots(t, "x", "y", size=0.06, **how)),
    "flat": lambda t, **how: dotstack.dots(t, "x", color="c", **how),
    "lines": lambda t, **how: dotstack.parallel(t[:40].round(), color="c", **how),
    "map": lambda t, **how: dotstack.geo(t.assign(lon=t.x * 9, lat=t.y * 6 + 45), **how),
}


def selected(plot):
    plot.select("x > 0")
    return plot


def draw_scenes(path):
    """Keep each scene's picture, and the stack and level at every third pixel."""
    from renderer import offscreen
    from renderer.gl.context import offscreen_context

    random = np.random.default_rng(0)
    table = pd.DataFrame(random.normal(size=(200, 2)), columns=["x", "y"])
    table["c"] = random.choice(list("abc"), 200)
    drawn = {"driver": offscreen_context().driver().renderer}
    for name, make in SCENES.items():
        plot = make(table, pixels=SIZE)
        drawn[f"{name} picture"] = plot.render()
        layout = plot._view.layout()
        found = (
            offscreen.find(layout, x, y) for y in range(0, SIZE[1], 3) for x in range(0, SIZE[0], 3)
        )
        drawn[f"{name} ids"] = [dot[2:] if dot else (-1, -1, -1) for dot in found]
    np.savez(path, **drawn)


@pytest.fixture(scope="module")
def drawn(gl, tmp_path_factory):
    if sys.platform != "linux" or "Mesa" not in gl.driver().version:
        lacking("a second driver needs Mesa on Linux")
    results = []
    for driver in ("llvmpipe", "softpipe"):
        path = tmp_path_factory.mktemp(driver) / "scenes.npz"
        env = environment(LIBGL_ALWAYS_SOFTWARE="1", GALLIUM_DRIVER=driver)
        env["PYTHONPATH"] = ":".join(sys.path)
        subprocess.run([sys.executable, "-P", __file__, path], env=env, check=True, timeout=600)
        with np.load(path) as arrays:
            results.append(dict(arrays))
        assert str(results[-1]["driver"]).startswith(driver)
    return results


@pytest.mark.parametrize("scene", SCENES)
def test_pictures_agree(drawn, scene):
    first, second = (each[f"{scene} picture"].astype(int) for each in drawn)
    assert (first[..., :3] < 200).any(axis=2).mean() > 0.02
    difference = np.abs(first - second).max(axis=2)
    assert (difference > 8).sum() <= 20


@pytest.mark.parametrize("scene", SCENES)
def test_ids_agree(drawn, scene):
    first, second = (each[f"{scene} ids"] for each in drawn)
    assert len(np.unique(first, axis=0)) > 20
    # Rounding may tip a pixel on a dot's outline. Mesa 22 differs at up to 3 of these 8,560.
    assert (first != second).any(axis=1).sum() <= 5


if __name__ == "__main__":
    draw_scenes(sys.argv[1])
