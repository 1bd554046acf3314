"""The sections that set up the brush and act on the selection."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from imgui_bundle import imgui

from renderer.interaction.keys import INKS
from renderer.interaction.tools import TOOLS
from renderer.ui.console import widgets
from stacking.engine.display import UNITS
from stacking.kinds import KINDS
from stacking.scene.marks import Color
from stacking.selection.state import MODES

if TYPE_CHECKING:
    from renderer.ui.console.console import Console


@dataclass
class _Choices:
    ink: Color = INKS[0]
    name: str = ""
    kind: str | None = None
    by_stack: bool = False


def brush(console: "Console") -> None:
    brush = console.controls.brush
    brush.tool = widgets.buttons(*TOOLS, highlighted=brush.tool) or brush.tool
    widgets.label("Unit")
    brush.unit = widgets.buttons(*UNITS, highlighted=brush.unit) or brush.unit
    brush.mode = widgets.choice(widgets.label("Mode"), brush.mode, list(MODES))[1]


def selection(console: "Console") -> None:
    selection_model, choices = console.view.selection_model, console.kept(_Choices)
    if action := widgets.buttons("Undo", "Redo", "Invert", "Clear"):
        console.do(getattr(selection_model, action.lower()))
    widgets.label("The rest")
    if fate := widgets.buttons("fade", "hide", highlighted=console.value("unselected")):
        console.change(unselected=fate)
    widgets.label("Paint")
    choices.ink = widgets.swatch("##ink", choices.ink)[1]
    imgui.same_line()
    with widgets.enabled(console.view.display.selected):
        if action := widgets.buttons("Paint", "Unpaint"):
            console.do(lambda: selection_model.paint(choices.ink if action == "Paint" else None))
    _saved(console, choices)
    _open(console, choices)


def _saved(console: "Console", choices: _Choices) -> None:
    selection_model, field = console.view.selection_model, widgets.label("Saved")
    imgui.set_next_item_width(88)
    flags = imgui.InputTextFlags_.enter_returns_true.value
    entered, choices.name = imgui.input_text_with_hint(field, "name", choices.name, flags)
    imgui.same_line()
    if imgui.button("Keep") or entered:
        selection_model.saved[choices.name or f"selection {len(selection_model.saved) + 1}"] = (
            selection_model.state
        )
        choices.name = ""
    imgui.same_line()
    imgui.set_next_item_width(-1)
    with widgets.enabled(selection_model.saved):
        chosen, name = widgets.choice("##restore", None, list(selection_model.saved), "Use")
    if chosen:
        console.select(selection_model.saved[name].mask())


def _open(console: "Console", choices: _Choices) -> None:
    view = console.view
    with widgets.enabled(view.display.selected):
        pressed = imgui.button("Open selection")
    imgui.same_line()
    imgui.set_next_item_width(-84)
    choices.kind = widgets.choice("##as", choices.kind, [None, *KINDS], "same kind")[1]
    imgui.same_line()
    choices.by_stack = imgui.checkbox("by stack", choices.by_stack)[1]
    if pressed:
        kind = {"kind": choices.kind} if choices.kind else {}
        console.do(lambda: console.controls.add(view.opened(choices.by_stack, **kind)))
