"""A control for each keyword of a plot. A kind shows those of its keywords that are listed here."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from imgui_bundle import imgui

from renderer.ui.console import widgets
from stacking.kinds import COMMON, KINDS

if TYPE_CHECKING:
    from renderer.ui.console.console import Console

Widget = Callable[["Console", str], None]
"""Draws the control for a keyword, and calls `console.change` when it is used."""

RAMPS = (None, "viridis", "viridis_r", "magma_r", "plasma", "cividis", "Blues", "YlOrRd", "RdBu_r")


def column(none: str | None = None, title: str = "", **resets: Any) -> Widget:
    """`none` is what to call no column, where that is allowed. `resets` go with a new column."""

    def draw(console: "Console", keyword: str) -> None:
        old, names = console.value(keyword), list(console.view.model.data.columns)
        name = widgets.label(title or keyword.capitalize())
        changed, new = widgets.choice(name, old, [None] * bool(none) + names, none or "none")
        if changed:
            known = KINDS[console.view.model.spec.kind].keywords
            others = [console.value(k) for k in known if k in WIDGETS and k != keyword]
            gone = [] if any(old == other for other in others) else [old]
            also = {name: value for name, value in resets.items() if name in known}
            console.change(**_without(console, gone) | also | {keyword: new})

    return draw


def columns(console: "Console", keyword: str) -> None:
    model = console.view.model
    if model.spec.response is not None:
        return factors(console, keyword)
    old = console.value(keyword) or model.chart.axes or _numbers_in_use(console)
    changed, new = widgets.several(widgets.label("Columns"), old, list(model.data.columns))
    if changed and new:
        console.change(**_without(console, [n for n in old if n not in new]), columns=new)


def factors(console: "Console", keyword: str) -> None:
    old, names = console.value(keyword) or (), list(console.view.model.data.columns)
    changed, new = widgets.several(widgets.label(keyword.capitalize()), old, names)
    if changed:
        console.change(**_without(console, [n for n in old if n not in new]) | {keyword: new})


def axes(console: "Console", keyword: str) -> None:
    name, options = widgets.label(keyword.capitalize()), console.view.model.chart.axes
    _apply(console, keyword, widgets.several(name, console.value(keyword), options))


def given(console: "Console", keyword: str) -> None:
    """A number with many values is cut into intervals."""
    frame, old = console.view.model.data, console.value(keyword)
    old = [] if old is None else list(old) if isinstance(old, list | tuple) else [old]
    spelled = {str(each).partition(":")[0]: each for each in old if isinstance(each, str)}
    ticked = {name: spelled[str(name)] for name in frame.columns if str(name) in spelled}
    for each in old:
        if isinstance(each, Mapping):
            ticked |= {name: {name: how} for name, how in each.items()}
        elif each not in ticked.values():
            ticked[getattr(each, "name", each)] = each
    order = sorted(ticked, key=lambda name: old.index(ticked[name]) if ticked[name] in old else 0)
    changed, new = widgets.several(widgets.label("Given"), order, list(frame.columns))
    if changed:
        for name in set(new) - set(ticked):
            many = frame[name].dtype.kind in "iuf" and frame[name].iloc[:5000].nunique() > 50
            ticked[name] = f"{name}:6:0.5" if many else name
        gone = _without(console, [name for name in order if name not in new])
        console.change(**gone, given=[ticked[name] for name in new])


def layout(console: "Console", keyword: str) -> None:
    options = (None, (1,), (2,), (3,), (4,), (6,), (1, 1), (2, 2), (3, 2), (4, 3), (6, 4))
    name = widgets.label("Layout")
    _apply(console, keyword, widgets.choice(name, console.value(keyword), options, "auto"))


def page(console: "Console", keyword: str) -> None:
    if (pages := console.view.model.chart.pages) > 1:
        one_of(*range(1, pages + 1))(console, keyword)


def one_of(*options: Any, none: str = "none", **resets: Any) -> Widget:
    def draw(console: "Console", keyword: str) -> None:
        name = widgets.label(keyword.capitalize())
        _apply(
            console, keyword, widgets.choice(name, console.value(keyword), options, none), resets
        )

    return draw


def slider(low: float, high: float, log: bool = False, title: str = "") -> Widget:
    def draw(console: "Console", keyword: str) -> None:
        value = console.value(keyword)
        if not isinstance(value, int | float):  # Only the size is ever left to the plot.
            value = console.view.model.panel.dots.size
        name = widgets.label(title or keyword.capitalize())
        flags = imgui.SliderFlags_.logarithmic.value * log
        digits = "%.4f" if low and low < 0.01 else "%.2f"
        changed, value = imgui.slider_float(name, value, low, high, digits, flags)
        _apply(console, keyword, (changed, float(digits % value)))

    return draw


def switch(title: str) -> Widget:
    def draw(console: "Console", keyword: str) -> None:
        _apply(console, keyword, imgui.checkbox(title, bool(console.value(keyword))))

    return draw


WIDGETS: dict[str, Widget] = {
    "x": column(binwidth=None),
    "y": column("none", binwidth=None),
    "z": column(),
    "loess": one_of(None, 0.1, 0.25, 0.5, 0.75, 1.0),
    "degree": one_of(1, 2),
    "adjust": column("none"),
    "given": given,
    "layout": layout,
    "between": one_of(0, 0.5, 1, 2),
    "page": page,
    "bank": one_of(False, True, 0.25, 0.5, 1.0, 2.0),
    "lon": column("found by name", "Longitude"),
    "lat": column("found by name", "Latitude"),
    "region": column("none"),
    "projection": one_of(None, "equal-earth", "azimuthal", "mercator", "robinson", none="fitted"),
    "by": column("none", bootstrap=None),
    "response": column("none"),
    "rows": factors,
    "columns": columns,
    "dots": switch("Stacked dots in each cell"),
    "transpose": switch("Transpose"),
    "flip": axes,
    "hide": axes,
    "style": one_of("dots", "stacks", "lines", anchored=False),
    "basemap": one_of("auto", "countries", "states", "counties", None),
    "bins": one_of(None, 5, 10, 20, 30, 50, 100, 200, none="auto", binwidth=None),
    "bootstrap": one_of(None, 100, 200, 500, 1000, 5000, by=None),
    "stations": one_of(None, 2, 5, 10, 20, 40, 80, none="auto"),
    "anchored": switch("Stacks meet at the axes"),
    "contours": switch("Confidence contours"),
    "label": column("auto"),
    "gaps": one_of("auto", "links", 0, 3, 4, 5),
    "percent": switch("Percent of each row"),
    "sort": one_of(None, "median", "pca", "dendrogram", "mst", "none", none="auto"),
    "weight": column("none"),
    "color": column("none", "Colour", colors=None),
    "ramp": one_of(*RAMPS, none="auto"),
    "size": slider(0.002, 0.3, log=True, title="Dot size"),
    "opacity": slider(0.02, 1.0),
    "aspect": slider(0.1, 10.0, log=True),
    "overlap": slider(0.0, 0.99),
    "theme": one_of("light", "dark"),
    "axes": switch("Axes"),
    "points": switch("Floor points"),
}


def own_keywords(kind: str) -> list[str]:
    return [name for name in KINDS[kind].keywords if name not in COMMON]


def draw(console: "Console", *keywords: str) -> None:
    for keyword in keywords:
        if keyword in WIDGETS and keyword in KINDS[console.view.model.spec.kind].keywords:
            WIDGETS[keyword](console, keyword)


def _numbers_in_use(console: "Console") -> list[Any]:
    model, others = console.view.model, [console.value(k) for k in ("label", "by", "color")]
    numeric = model.data.select_dtypes(["number", "bool"]).columns
    return [name for name in model.columns if name in numeric and name not in others]


def _apply(
    console: "Console", keyword: str, answer: tuple[bool, Any], resets: dict[str, Any] | None = None
) -> None:
    if answer[0]:
        console.change(**(resets or {}) | {keyword: answer[1]})


def _without(console: "Console", gone: Sequence[Any]) -> dict[str, Any]:
    """A plot refuses options for columns that it does not show, so they leave with the column."""
    names, changes = set(map(str, gone)), dict[str, Any]()
    for keyword in ("log", "flip", "hide"):
        if old := console.value(keyword):
            changes[keyword] = [name for name in old if str(name) not in names]
    if isinstance(sort := console.value("sort"), dict):
        changes["sort"] = {name: how for name, how in sort.items() if str(name) not in names}
    if limits := console.value("limits"):
        changes["limits"] = {n: limits[n] for n in limits if str(n) not in names} or None
    return changes
