"""A page of views as pixels, or as a file of whichever format its name asks for."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from dotstack._io import tables
from renderer import offscreen
from renderer.export.png import write_png
from renderer.interaction.page import Page
from renderer.interaction.view import View
from renderer.layout import PageLayout
from stacking.engine.options.structures import LARGEST_SIDE
from stacking.errors import DataError
from stacking.files import replacing

_MOVIES = (".gif", ".mp4")
_SUFFIXES = (".png", ".svg", ".pdf", *_MOVIES, *tables.SUFFIXES, ".json")
_MOST_PIXELS = 500_000_000
_PRINT_SCALE = 2.0
"""How fine the raster tiles in a vector file are."""


@dataclass(frozen=True)
class Output:
    """A page at a size. If `is_figure`, a saved view of it opens as a figure even of one plot."""

    page: Page
    pixels: tuple[int, int]
    is_figure: bool = False

    def render(self, scale: float, transparent: bool) -> np.ndarray:
        layouts = self.page.finished_layouts((0, 0, *self.pixels), self._checked(scale))
        return self._rendered(layouts, scale, transparent)

    def save(
        self,
        path: Path,
        scale: float = 1,
        transparent: bool = False,
        page: int | None = None,
        step: Hashable = None,
        frames: int | None = None,
        fps: float | None = None,
    ) -> None:
        """The arguments are those of `Plot.save`."""
        suffix, views = path.suffix.lower(), self.page.views
        if suffix not in _SUFFIXES:
            raise DataError(f"Cannot save {path}: the name must end in {', '.join(_SUFFIXES)}.")
        if suffix in _MOVIES:
            from dotstack._io.movies import save_movie

            if transparent or page not in (None, *(view.model.spec.page for view in views)):
                raise DataError("A movie is of the page that is shown, and cannot be transparent.")
            draw = partial(self._rendered, scale=scale, transparent=False)
            save_movie(self.page, self.pixels, draw, path, step, frames, fps)
        elif any(option is not None for option in (step, frames, fps)):
            raise DataError(f"Cannot save {path}: step, frames and fps are for .gif and .mp4.")
        elif suffix in tables.SUFFIXES:
            tables.write_stacks([view.model for view in views], path)
        elif suffix == ".json":
            from dotstack._io.views.saving import save_view

            as_figure = self.is_figure or len(views) > 1 or self.page.title
            save_view(self.page, self.pixels if as_figure else None, path)
        elif suffix == ".pdf":
            from renderer.export.pdf import write_pdf

            with replacing(path) as draft:
                write_pdf(draft, self._paged_layouts(page, _PRINT_SCALE), self.pixels, transparent)
        else:
            self._save_each_page(path, scale, transparent, page)

    def _save_each_page(
        self, path: Path, scale: float, transparent: bool, only: int | None
    ) -> None:
        numbered = only is None and self._page_count > 1
        fine = _PRINT_SCALE if path.suffix.lower() == ".svg" else self._checked(scale)
        for number, layouts in enumerate(self._paged_layouts(only, fine), 1):
            with replacing(path.with_stem(f"{path.stem}-{number}") if numbered else path) as draft:
                if path.suffix.lower() == ".svg":
                    from renderer.export.svg import write_svg

                    write_svg(draft, layouts, self.pixels, transparent)
                else:
                    write_png(draft, self._rendered(layouts, scale, transparent), scale)

    def _rendered(self, layouts: list[PageLayout], scale: float, transparent: bool) -> np.ndarray:
        return offscreen.render(layouts, self.pixels, self._checked(scale), transparent)

    def _checked(self, scale: float) -> float:
        width, height = self.pixels
        largest = min(LARGEST_SIDE / max(width, height), (_MOST_PIXELS / width / height) ** 0.5)
        if not (isinstance(scale, int | float | np.number) and 0 < scale <= largest):
            raise DataError(f"scale must be above 0 and at most {largest:.3g}, not {scale!r}.")
        return float(scale)

    @property
    def _page_count(self) -> int:
        return max(view.model.chart.pages for view in self.page.views)

    def _paged_layouts(self, only: int | None, scale: float) -> Iterator[list[PageLayout]]:
        """The layouts of each page in turn, or of `only` one. No plot leaves the page it is on."""
        numbers = range(1, self._page_count + 1)
        if only is not None and only not in numbers:
            raise DataError(f"page must be from 1 to {len(numbers)}, not {only!r}.")
        for number in numbers if only is None else [only]:
            views = [_on_page(view, number) for view in self.page.views]
            yield replace(self.page, views=views).finished_layouts((0, 0, *self.pixels), scale)


def _on_page(view: View, number: int) -> View:
    """In a figure, a plot with fewer pages than the others stays on its last."""
    number = min(number, view.model.chart.pages)
    if number == view.model.spec.page:
        return view
    turned = View(view.changed(page=number))
    turned.camera, turned.selection_model = view.camera, view.selection_model
    turned.backdrop = view.backdrop
    return turned
