"""The controls that are typed into: an option's value as its flag takes it, and the dot size."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from imgui_bundle import imgui

from renderer.ui.console import widgets
from stacking.engine.model import Model
from stacking.engine.options import Option, controls
from stacking.errors import DataError

if TYPE_CHECKING:
    from renderer.ui.console.console import Console

_SIZES = 0.002, 0.3
"""The ends of the size slider at a zoom of 1."""
_TICK = 62


@dataclass
class _Drafts:
    """By view and option: the value as it was written, and the text as it has been edited since.

    So text that is refused stays in its field, to be corrected.
    """

    texts: dict[tuple[int, str], tuple[str, str]] = field(default_factory=dict)


def text_field(
    console: "Console", keyword: str, title: str, control: controls.TextField
) -> dict[str, Any]:
    """It acts on Enter, or when it is left."""
    spec, drafts = console.view.model.spec, console.kept(_Drafts).texts
    option, key = spec.kind.options[keyword], (id(console.view), keyword)
    written = "" if spec.is_default(keyword) else option.values.write(spec.values[keyword])
    text = drafts[key][1] if key in drafts and drafts[key][0] == written else written
    name, flags = widgets.label(title), imgui.InputTextFlags_.enter_returns_true.value
    shown = text.encode(errors="replace").decode()
    entered, edited = imgui.input_text_with_hint(name, control.hint, shown, flags)
    if imgui.is_item_hovered() and not imgui.is_item_active():
        widgets.tip(option.help.replace("`", "") + (f"\n\n{shown}" if len(shown) > 24 else ""))
    changes: dict[str, Any] = {}
    if (entered or imgui.is_item_deactivated_after_edit()) and edited != written:
        console.do(lambda: changes.update({keyword: _read(option, edited.strip())}))
    drafts[key] = written, edited
    return changes


def _read(option: Option, text: str) -> Any:
    try:
        return option.values.read(text) if text else option.default
    except ValueError as error:
        raise DataError(f"{option.name}: {error}.") from None


def dot_size(
    console: "Console", keyword: str, title: str, _: controls.SizeSlider
) -> dict[str, Any]:
    model, given = console.view.model, console.value(keyword)
    size = given if isinstance(given, int | float) else _size_shown(model)
    zoom = max(console.view.camera.zoom, 1.0) if model.chart.limits_of else 1.0
    low, high = (math.log10(end / zoom) for end in _SIZES)
    name, changes = widgets.label(title), dict[str, Any]()
    imgui.set_next_item_width(-_TICK)
    # ImGui's own log slider cannot tell small numbers apart.
    flags = imgui.SliderFlags_.no_input.value | imgui.SliderFlags_.no_round_to_format.value
    moved, power = imgui.slider_float(name, math.log10(size), low, high, f"{size:.3g}", flags)
    if moved:
        changes = {keyword: float(f"{10**power:.3g}")}
    imgui.same_line()
    ticked, held = imgui.checkbox("hold", given is not None)
    if ticked:
        changes = {keyword: size if held else None}
    hint = "a share, or a distance: 50m" if model.chart.geography else "a share of the axis"
    return text_field(console, keyword, "Exact size", controls.TextField(hint=hint)) or changes


def _size_shown(model: Model) -> float:
    """Lines are drawn thinner than they are stacked, and it is the stacking that `size` sets."""
    drawn = model.panel.dots.size
    if model.chart.limits_of:
        return drawn
    return model.chosen.get("size") or model.chosen.get("line_size") or drawn
