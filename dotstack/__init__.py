"""Stacked plots on the GPU: where points or lines overlap, they stack.

>>> plot = dotstack.geo(dotstack.sample("cities"))
>>> plot.show()

Names load on first use, which keeps `import dotstack` and `dotstack --help` quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from dotstack._version import __version__ as __version__

if TYPE_CHECKING:
    from dotstack._anova import Anova, anova
    from dotstack._figure import Figure, Link, link
    from dotstack._io.read import read
    from dotstack._io.samples import sample
    from dotstack._kinds import (
        bars,
        boxmatrix,
        dots,
        geo,
        levels,
        lines,
        parallel,
        profiles,
        regressions,
        scatter,
        spread,
        trellis,
        wireframe,
    )
    from dotstack._loading import load
    from dotstack._plot import Plot
    from dotstack._selection import Selection
    from dotstack._shingle import Shingle, equal_count
    from renderer.errors import GraphicsError
    from stacking.algorithms.dots import Stacks, stack
    from stacking.engine.display import Hit
    from stacking.errors import DataError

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
    "dotstack._figure": ("Figure", "Link", "link"),
    "dotstack._plot": ("Plot",),
    "dotstack._io.read": ("read",),
    "dotstack._io.samples": ("sample",),
    "dotstack._selection": ("Selection",),
    "dotstack._shingle": ("Shingle", "equal_count"),
    "dotstack._loading": ("load",),
    "renderer.errors": ("GraphicsError",),
    "stacking.algorithms.dots": ("Stacks", "stack"),
    "stacking.errors": ("DataError",),
    "stacking.engine.display": ("Hit",),
}
"""Where each name is defined, other than the plot functions."""


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'dotstack' has no attribute {name!r}")
    home = next((home for home, names in _HOMES.items() if name in names), "dotstack._kinds")
    return getattr(import_module(home), name)


def __dir__() -> list[str]:
    return __all__
