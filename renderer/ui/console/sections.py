"""What the side panel holds, from top to bottom."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from renderer.ui.console import keywords, widgets
from renderer.ui.console.files import files
from renderer.ui.console.regions import has_regions, regions
from renderer.ui.console.selecting import brush, selection
from renderer.ui.console.variance import has_variance, variance
from stacking.engine.options import options_of
from stacking.engine.options.common import (
    Annotation,
    Colors,
    Counting,
    Framing,
    Heights,
    Look,
    Marks,
    Panels,
    Rug,
    Scales,
    StackColors,
    Stacking,
)
from stacking.kinds import KINDS
from stacking.scene.marks import Legend

if TYPE_CHECKING:
    from renderer.ui.console.console import Console


class Section(NamedTuple):
    title: str
    draw: Callable[["Console"], None]
    applies: Callable[["Console"], bool] = lambda _: True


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
    given, *of_panels = options_of(Panels)
    keywords.draw(console, given, *(of_panels if console.view.model.chart.grid else ()))
    keywords.draw(console, *options_of(Scales), *options_of(Framing), *options_of(Marks))


def dots(console: "Console") -> None:
    """`unselected` is with the brush."""
    groups = (Stacking, Heights, Annotation, Look, Rug)
    keywords.draw(console, *(n for g in groups for n in options_of(g) if n != "unselected"))


def color(console: "Console") -> None:
    keywords.draw(
        console, *(name for name in options_of(Colors) if name != "ramp"), *options_of(StackColors)
    )
    coloring = console.view.model.coloring
    by_class = coloring.color_indices is not None or console.view.display.parts
    if not by_class or not isinstance(legend := coloring.keys[0], Legend):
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


def _is_remainder(name: str) -> bool:
    """The legend's entries for missing values and for rare classes have fixed colours."""
    return name == "missing" or (name.startswith("other (") and name.endswith(("class)", "es)")))


SECTIONS = [
    Section("Plot", plot),
    Section("Regions", regions, has_regions),
    Section("Analysis of variance", variance, has_variance),
    Section("Dots", dots),
    Section("Colour", color),
    Section("Brush", brush),
    Section("Selection", selection),
    Section("Files", files),
]
