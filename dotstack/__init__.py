"""Stacked plots on the GPU: where points or lines overlap, they stack.

>>> plot = dotstack.geo(dotstack.sample("cities"))
>>> plot.show()

Names load on first use, which keeps `import dotstack` and `dotstack --help` quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dotstack._anova import Anova, anova
    from dotstack._boxes import boxmatrix, spread
    from dotstack._figure import Figure, Link, link
    from dotstack._kinds import (
        bars,
        dots,
        geo,
        levels,
        lines,
        parallel,
        profiles,
        regressions,
        scatter,
        trellis,
        wireframe,
    )
    from dotstack._plot import Plot
    from dotstack._read import read
    from dotstack._samples import sample
    from dotstack._selection import Selection
    from dotstack._shingle import Shingle, equal_count
    from dotstack._views.loading import load
    from renderer.errors import GraphicsError
    from stacking.dots import Stacks, stack
    from stacking.errors import DataError
    from stacking.plots.display import Hit

__version__ = "0.1.0"
__all__ = [
    "Anova",
    "DataError",
    "Figure",
    "GraphicsError",
    "Hit",
    "Link",
    "Plot",
    "Selection",
    "Shingle",
    "Stacks",
    "anova",
    "bars",
    "boxmatrix",
    "dots",
    "equal_count",
    "geo",
    "levels",
    "lines",
    "link",
    "load",
    "parallel",
    "profiles",
    "read",
    "regressions",
    "sample",
    "scatter",
    "spread",
    "stack",
    "trellis",
    "wireframe",
]

_HOMES = {
    "dotstack._anova": ("Anova", "anova"),
    "dotstack._boxes": ("boxmatrix", "spread"),
    "dotstack._figure": ("Figure", "Link", "link"),
    "dotstack._kinds": (
        "bars",
        "dots",
        "geo",
        "levels",
        "lines",
        "parallel",
        "profiles",
        "regressions",
        "scatter",
        "trellis",
        "wireframe",
    ),
    "dotstack._plot": ("Plot",),
    "dotstack._read": ("read",),
    "dotstack._samples": ("sample",),
    "dotstack._selection": ("Selection",),
    "dotstack._shingle": ("Shingle", "equal_count"),
    "dotstack._views.loading": ("load",),
    "renderer.errors": ("GraphicsError",),
    "stacking.dots": ("Stacks", "stack"),
    "stacking.errors": ("DataError",),
    "stacking.plots.display": ("Hit",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home), name)
    raise AttributeError(f"module 'dotstack' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
