"""What a window asks of the front door: reading, writing, and the call that makes a view."""

import os
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from dotstack._io.large import open_if_large
from dotstack._io.read import read
from dotstack._io.tables import write_rows
from dotstack._picture import Picture
from dotstack._plot import Plot, _model_of
from renderer.camera import Camera
from renderer.interaction.page import Page
from renderer.interaction.view import View
from stacking.errors import DataError
from stacking.guess import first_spec
from stacking.kinds import KINDS

_GUESSED_FROM = 5000


def first_plot(path: str | os.PathLike, **options: Any) -> Plot:
    """A sensible plot of a file. `options` are those of `read`."""
    large = None if options else open_if_large(path, True)
    table = read(path, **options) if large is None else large
    plot = Plot._of(View(_model_of(table, first_spec(table.head(_GUESSED_FROM)))))
    plot._origin = Path(path).expanduser().resolve()
    plot._report("", stacklevel=2)
    return plot


class Host:
    """`origins` has the file or table that each view was made from."""

    def __init__(self, origins: Mapping[View, Any]) -> None:
        files = {view: at if isinstance(at, Path) else None for view, at in origins.items()}
        self._files = WeakKeyDictionary(files)
        self._inputs = set(filter(None, files.values()))
        self._columns = {name for view in origins for name in view.model.data.columns}

    def read(self, path: Path) -> View:
        plot = first_plot(path)
        self._files[plot._view] = plot._origin
        self._inputs = self._inputs | {plot._origin}
        self._columns = set(plot._model.data.columns)
        return plot._view

    def check_output(self, path: Path) -> None:
        if any(_same_file(path, source) for source in self._inputs):
            raise DataError(f"{path} is the input, and would be overwritten.")

    def save(self, page: Page, size: tuple[int, int], path: Path) -> None:
        _Shown(page, size).save(path)

    def export(self, view: View, mask: Any, path: Path) -> None:
        write_rows(view.model, mask, path)

    def call(self, view: View) -> str:
        spec, known = view.model.spec, KINDS[view.model.spec.kind].keywords
        defaults = {field.name: field.default for field in fields(spec)}
        given = {name: _literal(getattr(spec, name)) for name in known}
        given = {name: text for name, text in given.items() if text != _literal(defaults[name])}
        if spec.kind == "lines":
            given.setdefault("by", "None")
        if view in self._files:
            name, file = "plot", self._files[view]
            start = f"dotstack.{spec.kind}({_literal(file) if file else 'data'}"
        else:
            name, start = "opened", f"plot.selection.open({spec.kind!r}"
            if spec.color in view.model.data.columns and spec.color not in self._columns:
                given["by_stack"] = "True"
        keywords = "".join(f", {keyword}={text}" for keyword, text in given.items())
        lines, home = [f"{name} = {start}{keywords})"], Camera(*view.model.chart.view)
        for part in ("azimuth", "elevation", "zoom", "pan"):
            if (value := getattr(view.camera, part)) != getattr(home, part):
                lines.append(f"{name}.camera.{part} = {_literal(np.round(value, 4))}")
        return "\n".join(lines)


class _Shown(Picture):
    """A window's page, which may have gained or lost views since it opened."""

    def __init__(self, page: Page, size: tuple[int, int]) -> None:
        self._layout, self._size = page, size

    @property
    def _page(self) -> Page:
        return self._layout

    @property
    def _pixels(self) -> tuple[int, int]:
        return self._size


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False


def _literal(value: Any) -> str:
    """Python for a value, needing no import. Dates, paths and their like become text."""
    if isinstance(value, np.ndarray | np.number | np.bool_ | np.str_):
        value = value.tolist()
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_literal(k)}: {_literal(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        items = ", ".join(map(_literal, value))
        return f"[{items}]" if isinstance(value, list) else f"({items}{',' * (len(value) == 1)})"
    if isinstance(value, float) and not np.isfinite(value):
        return f"float('{value}')"
    return repr(value if isinstance(value, str | int | float | None) else str(value))
