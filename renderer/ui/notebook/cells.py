"""Shows widgets in cells, and closes them when their cell runs again."""

from collections.abc import Callable
from functools import cache
from typing import Any

from IPython.display import display

from renderer.interaction.page import Page
from renderer.ui.notebook.widget import Widget, refresh_all, widgets

_VIEW = "application/vnd.jupyter.widget-view+json"


def show(shell: Any, page: Page, pixels: Callable[[], tuple[int, int]]) -> Widget:
    _attach(shell)
    widget = Widget(page, pixels, shell.get_parent().get("metadata", {}).get("cellId"))
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    display({_VIEW: view, "text/plain": ""}, raw=True)
    return widget


@cache
def _attach(shell: Any) -> None:
    shell.events.register("pre_run_cell", _close_earlier)
    shell.events.register("post_execute", refresh_all)


def _close_earlier(run: Any) -> None:
    for widget in list(widgets):
        if widget.cell and widget.cell == run.cell_id:
            widget.close()
