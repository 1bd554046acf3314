"""Labelled controls, one to a line, that show users' text as it is."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from imgui_bundle import imgui

from renderer.text import one_line
from renderer.ui.console.style import TINT, shade
from stacking.scene.marks import Color

_LABEL_END = 84


def plain(value: object) -> str:
    """ImGui hides whatever follows ## in a label. A zero-width space keeps the two apart."""
    return one_line(str(value)).replace("#", "#\u200b").encode(errors="replace").decode()


def label(text: str) -> str:
    """Begin a line, and return the id for the control that fills the rest of it."""
    imgui.align_text_to_frame_padding()
    imgui.text_disabled(text)
    imgui.same_line(_LABEL_END)
    imgui.set_next_item_width(-1)
    return f"##{text}"


def note(text: str, color: Color) -> None:
    imgui.push_style_color(imgui.Col_.text.value, shade(color))
    imgui.push_text_wrap_pos(0)
    imgui.text_unformatted(plain(text))
    imgui.pop_text_wrap_pos()
    imgui.pop_style_color()


def tip(text: str) -> None:
    """A tooltip. Each line is a paragraph."""
    if imgui.begin_tooltip():
        imgui.push_text_wrap_pos(280)
        for line in filter(None, text.splitlines()):
            imgui.text_unformatted(plain(line))
        imgui.pop_text_wrap_pos()
        imgui.end_tooltip()


def choice(name: str, value: Any, options: Sequence[Any], none: str = "none") -> tuple[bool, Any]:
    """A menu. Returns whether another option was chosen, and which."""
    chosen = False, value
    shown = ", ".join(map(str, value)) if isinstance(value, tuple) else value
    if imgui.begin_combo(name, none if value is None else plain(shown), _TALL):
        for at, option in enumerate(options):
            text, current = none if option is None else plain(option), bool(option == value)
            if imgui.selectable(f"{text}##{at}", current)[0] and not current:
                chosen = True, option
        imgui.end_combo()
    return chosen


def buttons(*texts: str, highlighted: str | None = None) -> str | None:
    """Buttons that share the rest of the line. Returns the one pressed."""
    pressed, widths = None, [imgui.calc_text_size(text).x for text in texts]
    spare = imgui.get_content_region_avail().x - 1 - sum(widths) - 3 * (len(texts) - 1)
    for at, (text, width) in enumerate(zip(texts, widths, strict=True)):
        if at:
            imgui.same_line(0, 3)
        imgui.push_style_var(imgui.StyleVar_.frame_padding.value, imgui.ImVec2(0, 2))
        if text == highlighted:
            imgui.push_style_color(imgui.Col_.button.value, shade(TINT))
            imgui.push_style_color(imgui.Col_.button_hovered.value, shade(TINT))
        if imgui.button(text, imgui.ImVec2(max(width + spare / len(texts), 1), 0)):
            pressed = text
        imgui.pop_style_color(2 if text == highlighted else 0)
        imgui.pop_style_var()
    return pressed


def swatch(name: str, color: Color) -> tuple[bool, Color]:
    """A patch that opens a colour picker."""
    flags = imgui.ColorEditFlags_.no_inputs.value | imgui.ColorEditFlags_.no_tooltip.value
    changed, picked = imgui.color_edit3(name, [part / 255 for part in color], flags)
    red, green, blue = (round(picked[at] * 255) for at in range(3))
    return changed, (red, green, blue)


def wrap(text: str) -> None:
    """Stay on this line if there is room for a tick or a patch with this text."""
    imgui.same_line(0, 10)
    if imgui.get_content_region_avail().x < imgui.calc_text_size(text).x + 26:
        imgui.new_line()


@contextmanager
def enabled(condition: object) -> Iterator[None]:
    imgui.begin_disabled(not condition)
    try:
        yield
    finally:
        imgui.end_disabled()


_TALL = imgui.ComboFlags_.height_large.value
