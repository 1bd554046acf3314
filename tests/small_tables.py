"""Uses every kind of plot on a small synthetic table. Run it with a folder to save in."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import dotstack

PIXELS = (480, 360)
KINDS = {
    "line": lambda t: dotstack.dots(t, "x", color="kind"),
    "wilkinson": lambda t: dotstack.dots(t, "x", method="wilkinson", weight="w"),
    "dots": lambda t: dotstack.dots(t, "x", "y", color="z"),
    "trellis": lambda t: dotstack.dots(t, "x", "y", given="kind", weight="w"),
    "scatter": lambda t: dotstack.scatter(t, "x", "y", color="kind"),
    "wireframe": lambda t: dotstack.wireframe(t, "x", "y", "z"),
    "geo": lambda t: dotstack.geo(t, color="kind"),
    "parallel": lambda t: dotstack.parallel(t, ["x", "y", "z", "lon", "lat"]),
    "lines": lambda t: dotstack.lines(t, "step", "y", by="case"),
    "regressions": lambda t: dotstack.regressions(t, "x", "y", bootstrap=200),
    "bars": lambda t: dotstack.bars(t, "kind"),
    "levels": lambda t: dotstack.levels(t, ["kind", "side"]),
    "profiles": lambda t: dotstack.profiles(t.pivot(index="case", columns="step", values="y")),
    "boxmatrix": lambda t: dotstack.boxmatrix(t, "y", ["kind", "side"]),
    "spread": lambda t: dotstack.spread(t, "w", ["kind", "side"]),
}


def table(rows):
    random, at = np.random.default_rng(0), np.arange(rows)
    x, y, z = random.normal(size=(3, rows))
    return pd.DataFrame(
        {"x": x, "y": y, "z": z.astype("f4"), "lon": 10 + 8 * x, "lat": 45 + 4 * y}
        | {"kind": random.choice(list("abc"), rows), "side": random.choice(["l", "r"], rows)}
        | {"w": random.random(rows) * 3, "step": at % 6, "case": at // 6}
    )


def use(name, folder):
    plot = KINDS[name](table(600)).update(pixels=PIXELS)
    plot.save(folder / "plot.png")
    plot.save(folder / "plot.svg")
    spot = plot.locate(0) or (200, 200)
    plot.pick(*spot)
    plot.click(*spot)
    plot.brush([(150, 100), (330, 120), (240, 260)])
    plot.render()
    if name != "profiles":
        plot.update(where="x > -1").render()
    plot.camera.zoom *= 3
    if plot._view.model.chart.zooms:
        plot.restack()
    plot.render()


if __name__ == "__main__":
    for name in KINDS:
        use(name, Path(sys.argv[1]))
        assert "numba" not in sys.modules, name
