"""Menus of a table's columns, which may be hundreds: they can be searched, and cleared."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from imgui_bundle import imgui

from renderer.ui.console import widgets
from stacking.data.table import folded
from stacking.engine.facts import counted

_LINES = 12
_WIDEST = 440.0
_BESIDE_NAME = 44.0
"""The width of a tick and a scroll bar."""


@dataclass
class Search:
    """The state of the menu that is open. There is never more than one."""

    text: str = ""
    width: float = 0.0
    ticked: list[Any] | None = None
    """Since it was cleared, the ticks. They may be too few for the plot to take them yet."""


def one_column(
    search: Search, name: str, value: Any, columns: Sequence[Any], none: str | None
) -> tuple[bool, Any]:
    """Returns whether another was chosen, and which. `none` names no column, if that may be."""
    shown = ", ".join(map(str, value)) if isinstance(value, tuple) else value
    preview = (none or "none") if value is None else widgets.plain(shown)
    if not _opened(search, name, preview, columns):
        return False, value
    entered = _search_line(search)
    found = matching(columns, search.text)
    picked = found[:1] if entered else []
    listed = [None, *found] if none and not search.text else found
    with _scrolling(search, len(columns) + bool(none), imgui.get_text_line_height_with_spacing()):
        for at, column in enumerate(listed):
            text, current = none if column is None else widgets.plain(column), column == value
            if imgui.selectable(f"{text}##{at}", bool(current))[0]:
                picked = [column]
            if current and imgui.is_window_appearing():
                imgui.set_scroll_here_y()
    if _foot(search, none and "Clear choice", value is not None, len(found), len(columns)):
        picked = [None]
    if picked:
        imgui.close_current_popup()
    imgui.end_combo()
    return (True, picked[0]) if picked and picked[0] != value else (False, value)


def some_columns(
    search: Search, name: str, values: Sequence[Any], columns: Sequence[Any], fewest: int = 0
) -> tuple[bool, list[Any]]:
    """A menu of ticks. What is ticked goes last. Nothing is changed to under the `fewest`."""
    if not _opened(search, name, widgets.plain(", ".join(map(str, values)) or "none"), columns):
        return False, list(values)
    ticked = list(values) if search.ticked is None else search.ticked
    entered = _search_line(search)
    found = matching(columns, search.text)
    toggled = found[:1] if entered else []
    with _scrolling(search, len(columns), imgui.get_frame_height_with_spacing()):
        for at, column in enumerate(found):
            if imgui.checkbox(f"{widgets.plain(column)}##{at}", column in ticked)[0]:
                toggled = [column]
    cleared = _foot(search, "Clear all", bool(ticked), len(found), len(columns))
    if len(ticked) < fewest:
        imgui.text_disabled(f"Tick {fewest - len(ticked)} more to change the plot")
    imgui.end_combo()
    if not (cleared or toggled):
        return False, list(values)
    if entered:
        search.text = ""
    kept = [each for each in ticked if each not in toggled]
    new = [] if cleared else [*kept, *(each for each in toggled if each not in ticked)]
    if cleared or len(new) < fewest or search.ticked is not None:
        search.ticked = new
    return (True, new) if len(new) >= fewest else (False, list(values))


def matching(columns: Sequence[Any], text: str) -> list[Any]:
    """The columns that have every word of a text: its equal, those that start so, and the rest."""
    if not (wanted := folded(text)):
        return list(columns)
    named = [(folded(column), column) for column in columns]
    found = [pair for pair in named if all(word in pair[0] for word in wanted.split())]
    found.sort(key=lambda pair: (pair[0] != wanted, not pair[0].startswith(wanted)))
    return [column for _, column in found]


def _opened(search: Search, name: str, preview: str, columns: Sequence[Any]) -> bool:
    least = imgui.calc_item_width() - 2 * imgui.get_style().frame_padding.x
    is_open = imgui.begin_combo(name, preview, imgui.ComboFlags_.height_largest.value)
    if is_open and imgui.is_window_appearing():
        widest = max((imgui.calc_text_size(widgets.plain(each)).x for each in columns), default=0)
        search.text, search.ticked = "", None
        search.width = min(max(widest + _BESIDE_NAME, least), _WIDEST)
    return is_open


def _search_line(search: Search) -> bool:
    """Returns whether Enter was pressed on some text."""
    # It takes the keys back after Enter or a tick, but not while the mouse is still down.
    if not (imgui.is_any_item_active() or imgui.is_mouse_down(0)):
        imgui.set_keyboard_focus_here()
    side, flags = imgui.get_frame_height(), imgui.InputTextFlags_.enter_returns_true.value
    imgui.set_next_item_width(search.width - side - 3)
    entered, search.text = imgui.input_text_with_hint(
        "##find", "Type to search", search.text, flags
    )
    imgui.same_line(0, 3)
    with widgets.enabled(search.text):
        if imgui.button("×", imgui.ImVec2(side, side)):
            search.text = ""
    return entered and bool(search.text.strip())


@contextmanager
def _scrolling(search: Search, lines: int, line_height: float) -> Iterator[None]:
    """The list scrolls under the search, and keeps its size while that narrows it."""
    height = max(min(lines, _LINES), 1) * line_height
    imgui.begin_child("columns", imgui.ImVec2(search.width, height))
    yield
    imgui.end_child()


def _foot(search: Search, button: str | None, clears: bool, found: int, columns: int) -> bool:
    """A button that clears, and the count of columns. Returns whether that was pressed."""
    pressed = False
    if button:
        with widgets.enabled(clears):
            pressed = imgui.button(button)
        imgui.same_line()
    if search.text:
        imgui.text_disabled(f"{found:,} of {columns:,}" if found else "No match")
    else:
        imgui.text_disabled(counted(columns, "column"))
    return pressed
