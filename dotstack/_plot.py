"""The object that every plot function returns."""

import operator
import os
import warnings
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from dotstack._read import read
from renderer import offscreen
from renderer.camera import Camera
from renderer.export.png import write_png
from renderer.view import View
from stacking.errors import DataError
from stacking.files import replacing
from stacking.plots.kinds import changed
from stacking.plots.model import Hit, Model
from stacking.plots.spec import LARGEST_SIDE, Spec
from stacking.table import as_frame

_MOST_PIXELS = 500_000_000


class Plot:
    """A plot of one table. Make one with `dots`, `geo` or their like."""

    def __init__(self, data: Any, kind: str, **keywords: Any) -> None:
        spec = changed(Spec(kind), keywords)
        is_path = isinstance(data, str | os.PathLike)
        self._view = View(Model(read(data) if is_path else as_frame(data).copy(deep=False), spec))
        self._report("", stacklevel=4)

    @property
    def camera(self) -> Camera:
        """The point of view. Set its `azimuth`, `elevation` (degrees), `zoom` or `pan`."""
        return self._view.camera

    @property
    def stacks(self) -> pd.DataFrame:
        """A row for each stack: its centre in data units, and its `count`."""
        return self._model.stacks.copy()

    @property
    def omitted(self) -> int:
        """How many rows could not be placed."""
        return self._model.omitted

    def rows(self, stack: int) -> pd.DataFrame:
        """The table's rows in one row of `stacks`, with their own index."""
        return self._model.frame.iloc[self._model.members(operator.index(stack))]

    def update(self, **keywords: Any) -> Self:
        """Change any keywords that the plot was made with. After an error it is as it was."""
        old = self._model
        self._view.update(**keywords)
        self._report(old.omission(), stacklevel=3)
        return self

    def render(self, scale: float = 1, transparent: bool = False) -> np.ndarray:
        """The picture as an RGBA array of uint8, `scale` times as fine as `pixels`."""
        width, height = self._model.spec.pixels
        largest = min(LARGEST_SIDE / max(width, height), (_MOST_PIXELS / width / height) ** 0.5)
        if not (isinstance(scale, int | float | np.number) and 0 < scale <= largest):
            raise DataError(f"scale must be above 0 and at most {largest:.3g}, not {scale!r}.")
        sheet = self._view.sheet(self._view.page)
        return offscreen.render([sheet], (width, height), float(scale), transparent)

    def save(self, path: str | os.PathLike, scale: float = 1, transparent: bool = False) -> None:
        """Write the picture to a PNG file. This needs no display."""
        path = Path(path).expanduser()
        if path.suffix.lower() != ".png":
            raise DataError(f"Cannot save {path}: the name must end in .png.")
        picture = self.render(scale, transparent)
        with replacing(path) as draft:
            write_png(draft, picture, scale)

    def show(self) -> None:
        """Open the plot in a window, and return when it is closed."""
        from renderer.window import show

        show([self._view], self._model.spec.pixels, self._model.scene.title)

    def pick(self, x: float, y: float) -> Hit | None:
        """The dot at a pixel, counted from the top left."""
        found = offscreen.find(self._view.sheet(), x, y)
        return found and self._model.hit(found.solid, found.stack, found.level)

    def locate(self, row: int) -> tuple[float, float] | None:
        """The pixel of the dot of the row at this position, even if another dot hides it.

        A row that is drawn in several places is located at one where it shows, if there is one.
        None if the row was left out or is behind the camera.
        """
        rows = len(self._model.frame)
        if not -rows <= operator.index(row) < rows:
            raise IndexError(f"There is no row {row}: the table has {rows:,}.")
        spots = list(self._view.spots(row % rows))
        if len(spots) > 1:
            items = self._model.chart.layers[0].pile.items
            for spot in spots:
                hit = self.pick(*spot)
                if hit and items.item_of(hit.row) == items.item_of(row % rows):
                    return spot
        return spots[0] if spots else None

    def __repr__(self) -> str:
        return f"<dotstack {self._model.spec.kind}: {self._model.scene.caption}>"

    @property
    def _model(self) -> Model:
        return self._view.model

    def _report(self, reported: str, stacklevel: int) -> None:
        if (omission := self._model.omission()) and omission != reported:
            warnings.warn(omission, stacklevel=stacklevel)
