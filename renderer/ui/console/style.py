"""A light look, in the plot's own font and colours."""

from imgui_bundle import imgui

from renderer.text import main_font
from stacking.scene import theme
from stacking.scene.marks import Color

FONT_SIZE = 17.0
TINT = (205, 228, 243)
HOVER = (255, 238, 196)

_PALE_TINT = (229, 240, 248)
_COLORS = {
    theme.INK: "text input_text_cursor",
    theme.SOFT_INK: "text_disabled",
    theme.FLOOR: "window_bg scrollbar_bg table_row_bg_alt",
    theme.PAPER: "frame_bg popup_bg table_row_bg checkbox_selected_bg",
    (213, 217, 222): "border separator scrollbar_grab table_border_strong",
    (235, 238, 241): "button table_header_bg table_border_light",
    _PALE_TINT: "frame_bg_hovered frame_bg_active header_hovered button_hovered",
    TINT: "header header_active button_active text_selected_bg",
    (140, 192, 224): "slider_grab slider_grab_active",
    theme.DOT: "check_mark",
}


def shade(color: Color) -> imgui.ImVec4:
    return imgui.ImVec4(color[0] / 255, color[1] / 255, color[2] / 255, 1.0)


def apply_style() -> imgui.ImFont:
    """Style the current context, and return its bold font."""
    imgui.style_colors_light()
    style, fonts = imgui.get_style(), imgui.get_io().fonts
    for color, names in _COLORS.items():
        for name in names.split():
            style.set_color_(getattr(imgui.Col_, name).value, shade(color))
    style.window_padding, style.frame_padding = imgui.ImVec2(12, 8), imgui.ImVec2(7, 2)
    style.item_spacing, style.cell_padding = imgui.ImVec2(6, 4), imgui.ImVec2(7, 1)
    style.frame_rounding = style.grab_rounding = style.popup_rounding = 3
    style.window_border_size, style.frame_border_size, style.scrollbar_size = 0, 1, 11
    fonts.add_font_from_file_ttf(main_font(), FONT_SIZE)
    return fonts.add_font_from_file_ttf(main_font(bold=True), FONT_SIZE)
