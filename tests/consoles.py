"""Works a console by the labels of its controls, with real clicks."""

from windows import Desktop

# Notes where ImGui puts each control, by the first part of its label or else by its id.
_SPY = """
from imgui_bundle import imgui
places = {}

def spy(name):
    real = getattr(imgui, name)
    def noted(label, *rest):
        at, width = imgui.get_cursor_screen_pos(), imgui.calc_item_width()
        shown, _, hidden = label.partition("##")
        places[shown.replace("\\u200b", "") or "#" + hidden] = (at.x, at.y, width)
        return real(label, *rest)
    setattr(imgui, name, noted)

for name in (
    "button checkbox selectable begin_combo slider_float v_slider_int color_edit3 input_text "
    "input_text_with_hint invisible_button"
).split():
    spy(name)
"""


class Consoles(Desktop):
    def __init__(self, display, ratio=1):
        super().__init__(display, ratio)
        self.start(_SPY)

    def show(self, script="", name="plot", console=True):
        return super().show(script, name, console)

    def place(self, label, along=None):
        """The side panel is scrolled, if that is needed to show the control."""
        x, y, width = self.until(f"places.get({label!r})")
        side, bottom = self.ask("viewer.dock.plot_size[0], imgui.get_io().display_size.y")
        if x > side and not 0 <= y < bottom - 60 and not self.ask("viewer.dock.covering"):
            self.move(side + 4, 40)
            self.scroll(30 if y < 0 else -int((y - bottom + 60) // 60) - 1)
            x, y, width = self.ask(f"places[{label!r}]")
        return x + (8 if along is None else along * width), y + 8

    def click(self, *labels, along=None, holding=None):
        for label in labels:
            self.drag(self.place(label, along), holding=holding)
        self.rest()

    def rest(self):
        self.until("not (viewer.restacker.busy or viewer.dock.table.lister.busy)")
        self.settle()

    def fill(self, label, text):
        self.click(label)
        self.press("ctrl+a")
        self._send("type", "--delay", 1, text)
        self.press("Return")
        self.rest()
