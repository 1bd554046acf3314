"""Draws the control that each option of a plot declares."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from imgui_bundle import imgui

from renderer.ui.console import fields, widgets
from renderer.ui.console.column_lists import Search, one_column, some_columns
from stacking.engine.options import controls
from stacking.engine.options.values import names

if TYPE_CHECKING:
    from renderer.ui.console.console import Console

Changes = dict[str, Any]
"""What a control asks of the plot. It is empty unless the control has just been used."""

_MOST_GIVEN_LEVELS = 50


def draw(console: "Console", *keywords: str) -> None:
    """The controls of those of some options that the plot has a use for."""
    model, after_checkbox = console.view.model, False
    kind = model.spec.kind
    for keyword in keywords:
        control = kind.options[keyword].control
        if control is None or keyword in kind.ignored or keyword in model.chart.unused:
            continue
        title = control.title or keyword.capitalize()
        if after_checkbox and isinstance(control, controls.Checkbox):
            widgets.wrap(title)
        after_checkbox = isinstance(control, controls.Checkbox)
        if changes := _DRAWERS[type(control)](console, keyword, title, control):
            resets = {name: value for name, value in control.resets.items() if name in kind.options}
            console.change(**resets | changes)


def _checkbox(console: "Console", keyword: str, title: str, _: controls.Checkbox) -> Changes:
    return _answer(keyword, imgui.checkbox(title, bool(console.value(keyword))))


def _menu(console: "Console", keyword: str, title: str, menu: controls.Menu) -> Changes:
    name, value = widgets.label(title), console.value(keyword)
    return _answer(keyword, widgets.choice(name, value, menu.values, menu.none))


def _pages(console: "Console", keyword: str, title: str, _: controls.PageMenu) -> Changes:
    pages = tuple(range(1, console.view.model.chart.pages + 1))
    return _menu(console, keyword, title, controls.Menu(pages)) if len(pages) > 1 else {}


def _slider(console: "Console", keyword: str, title: str, slider: controls.Slider) -> Changes:
    value = console.value(keyword)
    flags = imgui.SliderFlags_.logarithmic.value if slider.log else 0
    digits = "%.2f"
    name = widgets.label(title)
    changed, value = imgui.slider_float(name, value, slider.low, slider.high, digits, flags)
    return _answer(keyword, (changed, float(digits % value)))


def _column(console: "Console", keyword: str, title: str, menu: controls.ColumnMenu) -> Changes:
    model, old = console.view.model, console.value(keyword)
    name, columns = widgets.label(title), list(model.data.columns)
    changed, new = one_column(console.kept(Search), name, old, columns, menu.none)
    if not changed:
        return {}
    options = model.spec.kind.options.items()
    others = [name for name, each in options if isinstance(each.control, controls.ColumnMenu)]
    shown = (console.value(other) for other in others if other not in (keyword, "play"))
    still_shown = keyword == "play" or any(old == each for each in shown)
    return _without(console, [] if still_shown else [old]) | {keyword: new}


def _columns(console: "Console", keyword: str, title: str, listing: controls.ColumnList) -> Changes:
    model, old = console.view.model, console.value(keyword) or ()
    if listing.fills_in:
        old = old or model.chart.axes or _numbers_in_use(console)
    changed, new = _ticks(console, title, old, list(model.data.columns), listing.fewest)
    if not changed:
        return {}
    return _without(console, [name for name in old if name not in new]) | {keyword: new}


def _scaled(console: "Console", keyword: str, title: str, _: controls.ScaledList) -> Changes:
    model, old = console.view.model, console.value(keyword)
    numeric, weights = model.data.select_dtypes("number").columns, names(model.spec.weight)
    used = [name for name in model.columns if name in numeric and name not in weights]
    listed = list(dict.fromkeys([*used, *old]))
    return _answer(keyword, _ticks(console, title, old, listed))


def _axes(console: "Console", keyword: str, title: str, _: controls.AxisList) -> Changes:
    axes = console.view.model.chart.axes
    return _answer(keyword, _ticks(console, title, console.value(keyword), axes))


def _given(console: "Console", keyword: str, title: str, _: controls.GivenList) -> Changes:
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
    changed, new = _ticks(console, title, order, list(frame.columns))
    if not changed:
        return {}
    for name in set(new) - set(ticked):
        column = frame[name].iloc[:5000]
        many = column.dtype.kind in "iuf" and column.nunique() > _MOST_GIVEN_LEVELS
        ticked[name] = f"{name}:6:0.5" if many else name
    gone = _without(console, [name for name in order if name not in new])
    return gone | {keyword: [ticked[name] for name in new]}


_DRAWERS: dict[type, Callable[["Console", str, str, Any], Changes]] = {
    controls.Checkbox: _checkbox,
    controls.Menu: _menu,
    controls.PageMenu: _pages,
    controls.Slider: _slider,
    controls.ColumnMenu: _column,
    controls.ColumnList: _columns,
    controls.AxisList: _axes,
    controls.ScaledList: _scaled,
    controls.SizeSlider: fields.dot_size,
    controls.TextField: fields.text_field,
    controls.GivenList: _given,
}


def _ticks(
    console: "Console", title: str, ticked: Sequence[Any], columns: Sequence[Any], fewest: int = 0
) -> tuple[bool, list[Any]]:
    return some_columns(console.kept(Search), widgets.label(title), ticked, columns, fewest)


def _answer(keyword: str, answer: tuple[bool, Any]) -> Changes:
    changed, value = answer
    return {keyword: value} if changed else {}


def _numbers_in_use(console: "Console") -> list[Any]:
    model, others = console.view.model, [console.value(k) for k in ("label", "by", "color")]
    numeric = model.data.select_dtypes(["number", "bool"]).columns
    return [name for name in model.columns if name in numeric and name not in others]


def _without(console: "Console", gone: Sequence[Any]) -> Changes:
    """A plot refuses options for columns that it does not show, so they leave with the column."""
    left, changes = set(map(str, gone)), dict[str, Any]()
    for keyword in ("log", "flip", "hide"):
        if old := console.value(keyword):
            changes[keyword] = [name for name in old if str(name) not in left]
    if isinstance(sort := console.value("sort"), dict):
        changes["sort"] = {name: how for name, how in sort.items() if str(name) not in left}
    if limits := console.value("limits"):
        changes["limits"] = {n: limits[n] for n in limits if str(n) not in left} or None
    return changes
