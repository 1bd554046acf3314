"""Views side by side in one picture or window."""

import math
from dataclasses import dataclass, field

from renderer.interaction.view import View
from renderer.layout import PageLayout
from renderer.layout.page_layout import heading
from stacking.scene.marks import Box

_HEADING = 40
_SLIDER = 52


@dataclass
class Page:
    """Views fill rows of `columns` from the top left. Those of a short last row are wider."""

    views: list[View]
    columns: int | None = None
    title: str = ""
    live: bool = False
    """Whether it is under a pointer, where a view that has `play` leaves room for a slider."""
    _headings: dict[tuple[str, Box, bool], PageLayout] = field(default_factory=dict, init=False)

    def boxes(self, box: Box) -> list[Box]:
        sliders = self.sliders(box)
        cells = zip(self.views, self._cells(box), strict=True)
        return [(*cell[:3], sliders[view][1]) if view in sliders else cell for view, cell in cells]

    def sliders(self, box: Box) -> dict[View, Box]:
        return {
            view: (x0, y1 - min(_SLIDER, (y1 - y0) // 2), x1, y1)
            for view, (x0, y0, x1, y1) in zip(self.views, self._cells(box), strict=True)
            if self.live and view.model.window
        }

    def _cells(self, box: Box) -> list[Box]:
        x0, y0, x1, y1 = box
        if self.title:
            y0 += min(_HEADING, (y1 - y0) // 4)
        count = len(self.views)
        columns = min(self.columns or math.ceil(math.sqrt(count)), count)
        rows = math.ceil(count / columns)
        boxes = []
        for index in range(count):
            row, column = divmod(index, columns)
            across = min(columns, count - row * columns)
            xs = [x0 + (x1 - x0) * (column + side) // across for side in (0, 1)]
            ys = [y0 + (y1 - y0) * (row + side) // rows for side in (0, 1)]
            boxes.append((xs[0], ys[0], xs[1], ys[1]) if count > 1 or self.title else box)
        return boxes

    def finished_layouts(self, box: Box, scale: float = 1.0) -> list[PageLayout]:
        """The `layouts` of a picture that is to be kept, and so waits for its maps' scenery."""
        for view, own in zip(self.views, self.boxes(box), strict=True):
            view.finished_layout(own, scale)
        return self.layouts(box)

    def layouts(self, box: Box) -> list[PageLayout]:
        """One for each view, in order, and then one for the title if there is one."""
        layouts = [view.layout(own) for view, own in zip(self.views, self.boxes(box), strict=True)]
        key = (self.title, box, layouts[0].dark)
        if self.title and key not in self._headings:
            self._headings = {key: heading(*key)}
        return layouts + ([self._headings[key]] if self.title else [])
