"""What the side panel holds, from top to bottom."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from renderer.ui.console import keywords, widgets
from renderer.ui.console.files import files
from renderer.ui.console.filtering import filters
from renderer.ui.console.regions import has_regions, regions
from renderer.ui.console.selecting import brush, selection
from renderer.ui.console.variance import has_variance, variance
from stacking.engine.options import options_of
from stacking.engine.options.common import (
    Colors,
    Common,
    Counting,
    Filters,
    StackColors,
)
from stacking.kinds import KINDS
from stacking.scene.marks import Legend

if TYPE_CHECKING:
    from renderer.ui.console.console import Console


class Section(NamedTuple):
    title: str
    draw: Callable[["Console"], None]
    applies: Callable[["Console"], bool] = lambda _: True
    opens: bool = True
    """Whether it starts open."""


_OF_PANELS = ("layout", "skip", "between", "page")
_IN_SECTIONS = (
    *(name for group in (Counting, Filters, Colors, StackColors) for name in options_of(group)),
    *("given", "sort", "fit", "size", "method", "separate", "height", "aspect", "overlap"),
    *("annotate", "opacity", "theme", "axes", "unselected", "points", *_OF_PANELS),
)
"""The common options that have a place in a section. Any other is under More."""


def plot(console: "Console") -> None:
    views = console.controls.page.views
    if len(views) > 1:
        names = [
            f"{n + 1}: {v.model.spec.title or v.model.spec.kind.name}" for n, v in enumerate(views)
        ]
        name = widgets.choice(widgets.label("View"), names[views.index(console.view)], names)[1]
        console.controls.chosen = views[names.index(name)]
    changed, kind = widgets.choice(widgets.label("Kind"), console.value("kind"), list(KINDS))
    if changed:
        console.change(kind=kind)
    keywords.draw(console, *console.view.model.spec.kind.own, *options_of(Counting))
    keywords.draw(console, "given", *(_OF_PANELS if console.view.model.chart.grid else ()))
    keywords.draw(console, "sort", "fit")


def dots(console: "Console") -> None:
    """`unselected` is with the brush."""
    keywords.draw(console, "size", "method", "separate", "height", "aspect", "overlap")
    keywords.draw(console, "annotate", "opacity", "theme", "axes", "points")


def more(console: "Console") -> None:
    """`pixels` is left to the edges of the window."""
    rest = [name for name in options_of(Common) if name not in (*_IN_SECTIONS, "pixels")]
    keywords.draw(console, *rest, "center", "colors", *(["ramp"] if _legend(console) else []))


def color(console: "Console") -> None:
    keywords.draw(console, "color", *options_of(StackColors))
    if not (legend := _legend(console)):
        keywords.draw(console, "ramp")
        return
    classes = {name: ink for name, ink in legend.entries if not _is_remainder(name)}
    for at, (name, ink) in enumerate(classes.items()):
        if at:
            widgets.wrap(widgets.plain(name))
        changed, ink = widgets.swatch(f"{widgets.plain(name)}##class {at}", ink)
        if changed:
            inks = (classes | {name: ink}).items()
            console.change(colors={name: f"#{bytes(ink).hex()}" for name, ink in inks})


def _legend(console: "Console") -> Legend | None:
    coloring = console.view.model.coloring
    by_class = coloring.color_indices is not None or console.view.display.parts
    return coloring.keys[0] if by_class and isinstance(coloring.keys[0], Legend) else None


def _is_remainder(name: str) -> bool:
    """The legend's entries for missing values and for rare classes have fixed colours."""
    return name == "missing" or (name.startswith("other (") and name.endswith(("class)", "es)")))


SECTIONS = [
    Section("Plot", plot),
    Section("Filter", filters),
    Section("Regions", regions, has_regions),
    Section("Analysis of variance", variance, has_variance),
    Section("Dots", dots),
    Section("Colour", color),
    Section("More", more, opens=False),
    Section("Brush", brush),
    Section("Selection", selection),
    Section("Files", files),
]
