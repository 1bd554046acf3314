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
        """The picture as an array. This needs OpenGL, but no display.

        Parameters
        ----------
        scale : float, default 1
            How many times as fine as `pixels` to draw. The layout is the same at any scale.
        transparent : bool, default False
            Leave out the paper, the floor and the sea.

        Returns
        -------
        numpy.ndarray
            RGBA values of uint8, height x width x 4.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age", pixels=(320, 200))
        >>> plot.render(scale=2).shape
        (400, 640, 4)
        """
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
        """Write a picture, a movie, the stack table or a view. This needs no display.

        Parameters
        ----------
        path : str or path
            Its extension chooses the format. A .png, .svg or .pdf gets the picture, a .gif or .mp4
            a movie, a .csv, .parquet or .geojson the stack table, and a .json a view for `load`.
        scale : float, default 1
            How many times as fine as `pixels` to draw. The layout is the same at any scale.
        transparent : bool, default False
            Leave out the paper, the floor and the sea.
        page : int, optional
            The one page of a trellis to write, from 1. By default all go to one PDF, or to
            name-1.png and so on.
        step : label, optional
            A column, for a movie with a frame for each of its values. Without it, a movie goes
            through the steps of `play`, or with no `play` or with `frames`, turns the plot once.
        frames : int, optional
            The number of frames in a turn: 120 by default, and at most 1,000.
        fps : float, optional
            Frames a second: 20 in a turn, 2 with `step`, and from 2 to 8 with `play`.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> plot.save("ages.png", scale=2)
        >>> plot.save("stacks.csv")
        >>> dotstack.read("stacks.csv")["count"].tolist()
        [3, 1]
        """
        output = Output(self._page, self._pixels, self._is_figure)
        output.save(Path(path).expanduser(), scale, transparent, page, step, frames, fps)

    @property
    def _is_figure(self) -> bool:
        return False

    def show(self, block: bool = True, console: bool = True) -> None:
        """Open a window, or in a notebook show the picture in the cell.

        Parameters
        ----------
        block : bool, default True
            Return only when the window is closed. Otherwise return at once: the window then lives
            while Python or IPython waits at its prompt. In a notebook this never waits.
        console : bool, default True
            Start with the console in view. Tab shows or hides it. Without imgui-bundle the window
            has no console, and says so.

        Raises
        ------
        GraphicsError
            If there is no display for a window, or no OpenGL 3.3.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> plot.show(console=False)  # doctest: +SKIP
        """
        if in_kernel():
            from IPython.display import display

            display(self)
            return
        from dotstack._host import FileHost
        from dotstack._rehearsal import rehearse
        from renderer.ui.console import load_console
        from renderer.ui.window import show

        rehearse(self._page)
        host = FileHost(self._origins)
        show(self._page, self._pixels, host, load_console, docked=bool(console), block=block)

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return bundle(self)
