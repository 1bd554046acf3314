"""What plots and figures have in common: they are shown, rendered and saved."""

import os
from abc import ABC, abstractmethod
from collections.abc import Hashable
from pathlib import Path

import numpy as np

from dotstack._io.output import Output
from dotstack._notebook import bundle, in_kernel
from renderer.interaction.page import Page
from renderer.interaction.view import View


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
        return Output(self._page, self._pixels).render(scale, transparent)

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
        output = Output(self._page, self._pixels, self._is_figure)
        output.save(Path(path).expanduser(), scale, transparent, page, step, frames, fps)

    @property
    def _is_figure(self) -> bool:
        return False

    def show(self, block: bool = True, console: bool = True) -> None:
        """Open a window, and return when it is closed. Tab shows or hides its console.

        With `block=False` this returns at once, and the window lives while Python or IPython
        waits at its prompt. In a notebook the picture is shown in the cell, and this never waits.
        Without imgui-bundle the window has no console, and says so.
        """
        if in_kernel():
            from IPython.display import display

            display(self)
            return
        from dotstack._host import FileHost
        from renderer.ui.console import load_console
        from renderer.ui.window import show

        host = FileHost(self._origins)
        show(self._page, self._pixels, host, load_console, docked=bool(console), block=block)

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return bundle(self)
