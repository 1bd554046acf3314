"""What is drawn on a panel beside its stacks: reference lines, and a panel function's marks."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from stacking.engine.chart import Chart
from stacking.engine.options.values import names
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.scales import Scale, rgb
from stacking.scales.numeric import NumberScale
from stacking.scene import theme
from stacking.scene.marks import Color, Note, Paths

_STEPS = 2000


class PanelCanvas:
    """What a panel function is given: one panel's `rows` and `levels`, and ways to draw on it.

    Places are in data units: degrees on a map, and a share of the height where there is no y
    axis. In space, `z` is a height on the upright axis; without it marks lie on the floor.
    """

    def __init__(self, source: Source, chart: Chart, levels: Mapping[Hashable, Any]) -> None:
        self.levels = dict(levels)
        self._source, self._chart = source, chart
        self._marks: list[Paths | Note] = []
        self._ground: list[Any] = []
        self._curves: list[np.ndarray] = []

    @cached_property
    def rows(self) -> pd.DataFrame:
        frame, packet = self._source.frame, self._source.packet
        return frame.copy(deep=False) if packet is None else frame.iloc[packet]

    def line(
        self,
        x: Any,
        y: Any,
        z: Any = None,
        *,
        color: Any = None,
        width: float = 1.5,
        under: bool = False,
    ) -> None:
        """Join some places in order. A missing value breaks the line. Dots hide one `under`."""
        places = self._places(x, y, z)
        self._curves.append(np.diff(places[:, :2], axis=0))
        drawn = len(self._marks)
        self._add(np.stack([places[:-1], places[1:]], axis=1), color, width, z is not None)
        if under and len(self._marks) > drawn:
            self._ground.append(self._marks.pop())

    def points(self, x: Any, y: Any, z: Any = None, *, color: Any = None, size: float = 6) -> None:
        """Discs `size` pixels wide, which stand for no row."""
        places = self._places(x, y, z)
        self._add(np.stack([places, places], axis=1), color, size, z is not None, discs=True)

    def text(
        self, x: Any, y: Any, text: Any, z: Any = None, *, color: Any = None, size: float = 12
    ) -> None:
        """Text centred on a place, or one text for each of several."""
        places, texts = self._places(x, y, z), names(text)
        if len(texts) not in (1, len(places)):
            raise DataError(f"panel: there are {len(texts)} texts for {len(places)} places.")
        for at, (u, v, level) in enumerate(places.tolist()):
            if np.isfinite(u + v + level):
                words, height = str(texts[at % len(texts)]), None if z is None else level
                self._marks.append(Note((u, v), words, _ink(color), _pixels(size), height))

    def hline(self, y: Any, *, color: Any = theme.SOFT_INK, width: float = 1.0) -> None:
        """Reference lines at values of y, or at the panel's "mean" or "median"."""
        self._rules(1, y, color, width)

    def vline(self, x: Any, *, color: Any = theme.SOFT_INK, width: float = 1.0) -> None:
        """Reference lines at values of x, or at the panel's "mean" or "median"."""
        self._rules(0, x, color, width)

    def _rules(self, axis: int, values: Any, color: Any, width: float) -> None:
        for value in names(values):
            if self._chart.geography:
                ends = self._on_globe(axis, value)
            else:
                ends = np.zeros((1, 2, 3))
                ends[0, :, :2] = np.reshape(self._chart.panel.floor, (2, 2))
                ends[..., axis] = self._share_of(axis, value)
            self._add(ends, color, width, False)

    def _on_globe(self, axis: int, degrees: Any) -> np.ndarray:
        """The part of a meridian or parallel that is on the map, found ever more finely."""
        low, high = np.reshape(self._chart.panel.floor, (2, 2))
        along = np.linspace(-1, 1, _STEPS) * (180 if axis else 90)
        for last in (False, False, True):
            lon, lat = (along, degrees) if axis else (degrees, along)
            line = self._places(lon, lat, None)
            beyond = np.maximum(low - line[:, :2], line[:, :2] - high).max(axis=1).clip(0)
            beyond = np.nan_to_num(beyond, nan=np.inf)
            if not last:
                near, step = along[beyond == beyond.min()], along[1] - along[0]
                along = np.linspace(near[0] - step, near[-1] + step, _STEPS).clip(*along[[0, -1]])
        line[beyond > 0] = np.nan
        ends = np.stack([line[:-1], line[1:]], axis=1)
        # A line that leaves by one edge of the world comes back by the other.
        return ends[np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) < 0.2]

    def _share_of(self, axis: int, value: Any) -> float:
        scale = self._scale(axis)
        if scale is None or scale.levels or not (isinstance(value, str) and value in _SUMMARIES):
            return float(_shares(scale, [value])[0])
        source, role = self._source, "xy"[axis]
        placed = self._chart.point_columns
        values = (placed[axis] if placed else source.place(source.spec.get(role), role)).values
        weights = source.weights()
        rows = slice(None) if source.packet is None else source.packet
        counts = np.ones(len(values[rows])) if weights is None else weights[rows]
        known = np.isfinite([values[rows], *(each.values[rows] for each in placed)]).all(axis=0)
        known &= counts > 0
        if not known.any():
            return np.nan
        return float(scale.share([_SUMMARIES[value](values[rows][known], counts[known])])[0])

    def _scale(self, axis: int) -> Scale | None:
        panel = self._chart.panel
        if panel.x is None:
            raise DataError(f"A {self._source.spec.kind.name} plot has no x and y to draw by.")
        return (panel.x, panel.y)[axis]

    def _places(self, x: Any, y: Any, z: Any) -> np.ndarray:
        """Places (N x 3) as u, v and a level."""
        chart, given = (
            self._chart,
            [pd.Series(names(each)) for each in (x, y, 0 if z is None else z)],
        )
        lengths = {len(each) for each in given} - {1}
        if len(lengths) > 1:
            raise DataError(f"panel: coordinates differ in length: {sorted(lengths)}.")
        if chart.geography:
            lon, lat = np.broadcast_arrays(*(_shares(None, each) for each in given[:2]))
            u, v = chart.geography.floor_of(lon, lat).T
        else:
            u, v = (_shares(self._scale(axis), given[axis]) for axis in (0, 1))
        style, level = chart.panel.dots, np.zeros(1)
        if z is not None and chart.panel.flat:
            raise DataError("panel: a flat plot has no z.")
        if z is not None:
            level = _shares(chart.panel.z, given[2])
            level = level * (style.tallest - 1) if chart.panel.z else level / style.unit - 0.5
        return np.column_stack(np.broadcast_arrays(u, v, level))

    def _add(
        self, ends: np.ndarray, color: Any, width: float, raised: bool, discs: bool = False
    ) -> None:
        ends = ends[np.isfinite(ends).all(axis=(1, 2))]
        if len(ends):
            levels = ends[..., 2] if raised else None
            self._marks.append(Paths(ends[..., :2], _ink(color), _pixels(width), levels, discs))


def drawn_on(source: Source, chart: Chart, levels: Mapping[Hashable, Any]) -> Chart:
    """A panel's chart with the marks that the spec asks for."""
    spec = source.spec
    if not (spec.hline or spec.vline or spec.panel):
        return chart
    if chart.grid:
        raise DataError(f"A {spec.kind.name} plot takes no panel function or reference lines.")
    packet = PanelCanvas(source, chart, levels)
    packet.hline(spec.hline)
    packet.vline(spec.vline)
    if spec.panel:
        spec.panel(packet)
    panel = replace(chart.panel, marks=(*chart.panel.marks, *packet._marks))
    panel = replace(panel, ground=(*panel.ground, *packet._ground))
    return replace(chart, panel=panel, slopes=(*chart.slopes, *packet._curves))


def _shares(scale: Scale | None, values: Any) -> np.ndarray:
    series = pd.Series(values)
    if scale is None or (type(scale) is NumberScale and not scale.origin):
        try:
            numbers = series.to_numpy(float, na_value=np.nan)
        except (TypeError, ValueError):
            axis = f' on "{scale.name}"' if scale else ""
            raise DataError(f"A mark needs numbers{axis}, not {series.iloc[0]!r}.") from None
        return scale.share(numbers) if scale else numbers
    codes, distinct = pd.factorize(series)
    return scale.share(np.array([*map(scale.from_data, distinct), np.nan])[codes])


def _median(values: np.ndarray, counts: np.ndarray) -> float:
    order = np.argsort(values)
    below = counts[order].cumsum()
    middle = [np.searchsorted(below, below[-1] / 2, side) for side in ("left", "right")]
    return float(values[order[middle]].mean())


_SUMMARIES = {"mean": lambda values, counts: np.average(values, weights=counts), "median": _median}


def _ink(color: Any) -> Color:
    return theme.INK if color is None else rgb(color)


def _pixels(size: Any) -> float:
    if not (isinstance(size, int | float | np.number) and 0 < size <= 200):
        raise DataError(f"panel: a width or size is above 0 and at most 200 pixels, not {size!r}.")
    return float(size)
