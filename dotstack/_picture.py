"""What plots and figures have in common: they are shown, rendered and saved."""

import os
from abc import ABC, abstractmethod
from pathlib import Path

import numpy as np

from renderer import offscreen
from renderer.export.png import write_png
from renderer.page import Page
from renderer.view import View
from stacking.errors import DataError
from stacking.files import replacing
from stacking.plots.spec import LARGEST_SIDE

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
        width, height = self._pixels
        largest = min(LARGEST_SIDE / max(width, height), (_MOST_PIXELS / width / height) ** 0.5)
        if not (isinstance(scale, int | float | np.number) and 0 < scale <= largest):
            raise DataError(f"scale must be above 0 and at most {largest:.3g}, not {scale!r}.")
        sheets = self._page.sheets((0, 0, width, height))
        return offscreen.render(sheets, (width, height), float(scale), transparent)

    def save(self, path: str | os.PathLike, scale: float = 1, transparent: bool = False) -> None:
        """Write the picture to a PNG file. This needs no display."""
        path = Path(path).expanduser()
        if path.suffix.lower() != ".png":
            raise DataError(f"Cannot save {path}: the name must end in .png.")
        picture = self.render(scale, transparent)
        with replacing(path) as draft:
            write_png(draft, picture, scale)

    def show(self, block: bool = True, console: bool = True) -> None:
        """Open a window, and return when it is closed. Tab shows or hides its console.

        With `block=False` this returns at once, and the window lives while Python or IPython
        waits at its prompt.
        """
        from dotstack._host import Host
        from renderer.console import make_console
        from renderer.window import show

        host = Host(self._origins)
        show(self._page, self._pixels, host, make_console, docked=bool(console), block=block)
