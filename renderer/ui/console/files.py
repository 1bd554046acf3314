"""The section that saves the picture, exports rows and copies the Python call."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from imgui_bundle import imgui

from renderer.ui.console import widgets
from renderer.ui.console.surface import copy
from stacking.errors import DataError
from stacking.scene import theme

if TYPE_CHECKING:
    from renderer.ui.console.console import Console

Writer = Callable[["Console", Path], None]


@dataclass
class _Form:
    paths: dict[str, str] = field(default_factory=dict)
    asking: tuple[Writer, Path] | None = None


def files(console: "Console") -> None:
    form = console.kept(_Form)
    _output(console, form, "Save picture", "plot.png", _save)
    _output(console, form, "Export rows", "selection.csv", _export)
    if widgets.buttons("Copy the Python call"):
        console.do(lambda: copy(console.host.call(console.view)), "Copied the Python call.")
    _ask(console, form)


def _output(console: "Console", form: _Form, title: str, first: str, write: Writer) -> None:
    def begin() -> None:
        if not form.paths[title].strip():
            raise DataError("Type the name of a file first.")
        # Unlike Path's own methods, these two take any text without raising.
        path = Path(os.path.expanduser(form.paths[title]))  # noqa: PTH111
        console.host.check_output(path)
        if os.path.lexists(path):
            form.asking = write, path
            imgui.open_popup("replace")
        else:
            write(console, path)

    imgui.set_next_item_width(-100)
    form.paths[title] = imgui.input_text(f"##{title}", form.paths.get(title, first))[1]
    imgui.same_line()
    if widgets.buttons(title):
        console.do(begin)


def _ask(console: "Console", form: _Form) -> None:
    imgui.set_next_window_size(imgui.ImVec2(280, 0))
    if imgui.begin_popup("replace"):
        assert form.asking
        write, path = form.asking
        widgets.note(f"{path} exists already. Replace it?", theme.INK)
        if answer := widgets.buttons("Replace", "Cancel"):
            imgui.close_current_popup()
        if answer == "Replace":
            console.do(lambda: write(console, path))
        imgui.end_popup()


def _save(console: "Console", path: Path) -> None:
    console.host.save(console.controls.page, console.plot_size, path)
    console.notice = f"Saved {path}."


def _export(console: "Console", path: Path) -> None:
    view, state, count = (
        console.view,
        console.view.selection_model.state,
        console.view.display.selected,
    )
    if not count:
        raise DataError("Nothing is selected, so there is nothing to export.")
    done = f"Wrote {count:,} row{'s' * (count != 1)} to {path}."
    console.in_background(lambda: console.host.export(view, state.mask(), path), done)
