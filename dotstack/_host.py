"""What a window asks of the front door: reading, writing, and the call that makes a view."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any
from weakref import WeakSet

from dotstack._io.opening import first_model
from dotstack._io.output import Output
from dotstack._io.python_call import python_call
from dotstack._io.tables import write_rows
from renderer.interaction.page import Page
from renderer.interaction.view import View
from stacking.errors import DataError


class FileHost:
    """The `Host` of a window. `origins` has the file or table that each view was made from."""

    def __init__(self, origins: Mapping[View, Any]) -> None:
        self._of_tables = WeakSet(origins)
        """The views that were not opened from a selection in the window."""
        self._inputs = {origin for origin in origins.values() if isinstance(origin, Path)}

    def read(self, path: Path) -> View:
        view = View(first_model(path))
        self._of_tables.add(view)
        self._inputs = self._inputs | {path.expanduser().resolve()}
        return view

    def check_output(self, path: Path) -> None:
        if any(_same_file(path, source) for source in self._inputs):
            raise DataError(f"{path} is the input, and would be overwritten.")

    def save(self, page: Page, size: tuple[int, int], path: Path) -> None:
        Output(replace(page, live=False), size).save(path.expanduser())

    def export(self, view: View, mask: Any, path: Path) -> None:
        write_rows(view.model, mask, path)

    def call(self, view: View) -> str:
        return python_call(view, opened=view not in self._of_tables)


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False
