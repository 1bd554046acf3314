"""The keys, and the list of them that `?` shows."""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from renderer.interaction import axes, navigation
from renderer.interaction.view import View
from renderer.layout.sketch import holds
from stacking.engine.display import UNITS
from stacking.errors import DataError

if TYPE_CHECKING:
    from renderer.interaction.controls import Controls

HELP = (
    ("Drag", "Turn the plot (pan, if it is flat), or brush"),
    ("Right or middle drag", "Pan"),
    ("Wheel, + and -", "Zoom, towards the pointer"),
    ("Arrows", "Turn in steps"),
    ("T, R", "Top view and back; reset the view"),
    ("D, Backspace", "Re-stack what is in view more finely; go back"),
    ("Page Down, Page Up", "Turn the pages of a trellis"),
    ("Click", "Select a dot, or a class in the legend"),
    ("Shift, Ctrl, Alt", "Add to, toggle or take from the selection"),
    ("Shift+Ctrl", "Keep only what is in both"),
    ("V, B, L, M, X", "Tool: turn, rectangle, lasso, moving, axis range"),
    ("1, 2, 3", "Select dots, stacks or classes"),
    ("[ and ]", "Size of the moving brush"),
    ("I, Esc", "Invert or clear the selection"),
    ("P, U", "Paint it; fade or hide the rest"),
    ("O, W", "Open it in a new view; close a view"),
    ("K", "Next kind of plot"),
    ("Ctrl+Z, Ctrl+Y", "Undo, redo"),
    ("Tab", "Show or hide the console"),
    ("?, Q", "Show or hide this list; quit"),
)
INKS = ((230, 57, 70), (106, 61, 154), (255, 176, 0), (0, 0, 0), (0, 170, 190), (140, 86, 75))

_TOOLS = {"v": "turn", "b": "rectangle", "l": "lasso", "m": "moving", "x": "range"}
_KINDS = ("parallel", "scatter", "dots", "geo", "bars", "levels")
"""Those that need no column to group by, which cannot be guessed well."""
_ARROWS = {"Left": (-15, 0), "Right": (15, 0), "Up": (0, -15), "Down": (0, 15)}


def press(controls: "Controls", key: str) -> None:
    """`key` is a character, or a name such as "Escape" or "Ctrl+Z"."""
    view, brush = controls.active, controls.brush
    selection_model, (x0, y0, x1, y1) = view.selection_model, view.layout().body
    inside = holds((x0, y0, x1, y1), *controls.pointer)
    at = controls.pointer if inside else ((x0 + x1) / 2, (y0 + y1) / 2)
    hiding = view.model.spec.unselected == "hide"
    actions: dict[str, Callable[[], object]] = {
        "+": lambda: navigation.zoom(view, at, navigation.ZOOM_STEP),
        "-": lambda: navigation.zoom(view, at, 1 / navigation.ZOOM_STEP),
        "t": lambda: navigation.toggle_top(view),
        "r": view.reset_camera,
        "d": view.drill_down,
        "Backspace": view.drill_up,
        "PageDown": lambda: view.turn_page(1),
        "PageUp": lambda: view.turn_page(-1),
        "i": selection_model.invert,
        "p": lambda: selection_model.paint(INKS[len(selection_model.state.inks) % len(INKS)]),
        "u": lambda: view.update(unselected="fade" if hiding else "hide"),
        "o": lambda: controls.add(view.opened()),
        "w": lambda: controls.remove(view),
        "k": lambda: _next_kind(view),
        "Ctrl+Z": selection_model.undo,
        "Ctrl+Y": selection_model.redo,
        "Ctrl+Shift+Z": selection_model.redo,
        "q": controls.quit,
        " ": lambda: controls.player.toggle(view),
        ",": lambda: controls.player.shift(view, -1),
        ".": lambda: controls.player.shift(view, 1),
        "<": lambda: controls.player.widen(view, -1),
        ">": lambda: controls.player.widen(view, 1),
    }
    key = "+" if key == "=" else key
    if key in actions:
        actions[key]()
    elif key in _ARROWS:
        navigation.orbit(view, (0, 0), _ARROWS[key])
    elif key in _TOOLS:
        brush.tool = _TOOLS[key]
    elif key in ("1", "2", "3"):
        brush.unit = UNITS[int(key) - 1]
    elif key in ("[", "]"):
        brush.reach = min(max(brush.reach * (1.25 if key == "]" else 0.8), 3.0), 300.0)
    elif key == "?" or (key == "Escape" and controls.helping):
        controls.helping = not controls.helping
    elif key == "Escape" and controls.finder.found:
        controls.finder.forget()
    elif key == "Escape":
        selection_model.clear()
    elif view.model.chart.axes:
        axes.on_key(view, key, controls.pointer)


def _next_kind(view: View) -> None:
    """Kinds that the table does not suit, such as a map with no places, are passed over."""
    kind = view.model.spec.kind.name
    start = _KINDS.index(kind) + 1 if kind in _KINDS else 0
    for other in _KINDS[start:] + _KINDS[:start]:
        with suppress(DataError):
            view.update(kind=other)
            return
