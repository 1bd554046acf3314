"""What plots and figures have in common: they are shown, rendered and saved."""

import os
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from dotstack import _notebook
from dotstack._io import tables as _tables
from renderer import offscreen
from renderer.export.png import write_png
from renderer.interaction.page import Page
from renderer.interaction.view import View
from renderer.layout import PageLayout
from stacking.engine.options.spec import LARGEST_SIDE
from stacking.errors import DataError
from stacking.files import replacing

_MOVIES = (".gif", ".mp4")
_SUFFIXES = (".png", ".svg", ".pdf", *_MOVIES, *_tables.SUFFIXES, ".json")
_MOST_PIXELS = 500_000_000


class Picture(ABC):
    @property
    @abstractmethod
    def _page(self) -> Page: ...

    @property
    @abstractmethod
    def _pixels(self) -> tuple[int, int]: ...

    @property
    def _origins(self) -> dict[View, object]:
        """The file or table that each view was made from."""
        return dict.fromkeys(self._page.views)

    def render(self, scale: float = 1, transparent: bool = False) -> np.ndarray:
        """The picture as an RGBA array of uint8, `scale` times as fine as `pixels`."""
        return self._rendered(self._page.layouts((0, 0, *self._pixels)), scale, transparent)

    def _rendered(self, layouts: list[PageLayout], scale: float, transparent: bool) -> np.ndarray:
        width, height = self._pixels
        largest = min(LARGEST_SIDE / max(width, height), (_MOST_PIXELS / width / height) ** 0.5)
        if not (isinstance(scale, int | float | np.number) and 0 < scale <= largest):
            raise DataError(f"scale must be above 0 and at most {largest:.3g}, not {scale!r}.")
        return offscreen.render(layouts, (width, height), float(scale), transparent)

    def save(
        self,
        path: str | os.PathLike,
        scale: float = 1,
        transparent: bool = False,
        *,
        page: int | None = None,
        step: Hashable = None,
        frames: int | None = None,
        fps: float | None = None,
    ) -> None:
        """Write the picture to a PNG, SVG or PDF file. This needs no display.

        The pages of a trellis go to one PDF, or name-1.png and so on, unless one `page` is named.
        A .gif or .mp4 turns the plot once in `frames`, or has a frame for each value of the column
        `step`. A .csv, .parquet or .geojson gets the stack table, and a .json a view for `load`.
        """
        path = Path(path).expanduser()
        suffix = path.suffix.lower()
        if suffix not in _SUFFIXES:
            raise DataError(f"Cannot save {path}: the name must end in {', '.join(_SUFFIXES)}.")
        if suffix in _MOVIES:
            from dotstack._animation import save_movie

            if transparent or page not in (None, *(v.model.spec.page for v in self._page.views)):
                raise DataError("A movie is of the page that is shown, and cannot be transparent.")
            save_movie(self, path, scale, step, frames, fps)
            return
        if any(option is not None for option in (step, frames, fps)):
            raise DataError(f"Cannot save {path}: step, frames and fps are for .gif and .mp4.")
        if suffix in _tables.SUFFIXES:
            _tables.write_stacks([view.model for view in self._page.views], path)
            return
        if suffix == ".json":
            from dotstack._io.views.saving import save_view

            save_view(self._page, self._pixels if self._is_figure else None, path)
            return
        if suffix == ".pdf":
            from renderer.export.pdf import write_pdf

            with replacing(path) as draft:
                write_pdf(draft, self._paged_layouts(page), self._pixels, transparent)
            return
        numbered = page is None and self._page_count > 1
        for number, layouts in enumerate(self._paged_layouts(page), 1):
            with replacing(path.with_stem(f"{path.stem}-{number}") if numbered else path) as draft:
                if suffix == ".svg":
                    from renderer.export.svg import write_svg

                    write_svg(draft, layouts, self._pixels, transparent)
                else:
                    write_png(draft, self._rendered(layouts, scale, transparent), scale)

    @property
    def _is_figure(self) -> bool:
        return len(self._page.views) > 1 or bool(self._page.title)

    @property
    def _page_count(self) -> int:
        return max(view.model.chart.pages for view in self._page.views)

    def _paged_layouts(self, only: int | None = None) -> Iterator[list[PageLayout]]:
        """The layouts of each page in turn, or of `only` one. No plot leaves the page it is on."""
        page, numbers = self._page, range(1, self._page_count + 1)
        if only is not None and only not in numbers:
            raise DataError(f"page must be from 1 to {len(numbers)}, not {only!r}.")
        for number in numbers if only is None else [only]:
            views = [_on_page(view, number) for view in page.views]
            yield replace(page, views=views).layouts((0, 0, *self._pixels))

    def show(self, block: bool = True, console: bool = True) -> None:
        """Open a window, and return when it is closed. Tab shows or hides its console.

        With `block=False` this returns at once, and the window lives while Python or IPython
        waits at its prompt. In a notebook the picture is shown in the cell, and this never waits.
        Without imgui-bundle the window has no console, and says so.
        """
        if _notebook.in_kernel():
            from IPython.display import display

            display(self)
            return
        from dotstack._host import Host
        from renderer.ui.console import load_console
        from renderer.ui.window import show

        host = Host(self._origins)
        show(self._page, self._pixels, host, load_console, docked=bool(console), block=block)

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return _notebook.bundle(self)


def _on_page(view: View, number: int) -> View:
    """In a figure, a plot with fewer pages than the others stays on its last."""
    number = min(number, view.model.chart.pages)
    if number == view.model.spec.page:
        return view
    turned = View(view.changed(page=number))
    turned.camera, turned.selection_model = view.camera, view.selection_model
    return turned
