"""What stacked curves and stacked regression lines have in common."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from stacking.engine.building.axes import floor_mark
from stacking.engine.chart import Layer
from stacking.engine.columns import omitted_rows
from stacking.engine.heights import count_title, dot_style
from stacking.engine.source import Source, only_in
from stacking.errors import DataError
from stacking.scales import Omitted, Scale, ScaledColumn
from stacking.scene.marks import Panel

DEPTH = 0.6
"""The length of the y axis, as a share of that of the x axis."""

_FLOOR = (-0.02, -0.04, 1.02, 1.04)


def measured(source: Source, name: Hashable, role: str) -> ScaledColumn:
    """A column between whose values a line means something."""
    column = source.place(name, role)
    if column.scale.levels:
        raise DataError(f'{role}: "{name}" must hold numbers or times, not categories.')
    return column


def cases_of(source: Source, by: Hashable) -> tuple[np.ndarray, int]:
    """The case of each row (-1 if omitted), and how many there are. No `by` makes one case."""
    series = None if by is None else source.column(by, "by")
    codes, count, missing = source.step(_factorised, series, len(source.frame))
    if len(missing):
        source.omitted[f'missing "{by}"'] = missing
    return source.step(_drawn_cases, codes, source.omitted, source.packet), count


def line_panel(
    source: Source, layers: tuple[Layer, ...], size: float, x: Scale, y: Scale, headroom: float
) -> Panel:
    return Panel(
        _FLOOR,
        dot_style(source, layers, size, headroom),
        depth=DEPTH,
        ground=(source.step(floor_mark, _FLOOR),),
        x=x,
        y=y,
        count=count_title(source),
    )


def _factorised(series: pd.Series | None, rows: int) -> tuple[np.ndarray, int, np.ndarray]:
    if series is None:
        return np.zeros(rows, np.int64), 1, np.empty(0, np.int64)
    codes, levels = pd.factorize(series)
    return codes, len(levels), np.flatnonzero(codes < 0)


def _drawn_cases(codes: np.ndarray, omitted: Omitted, packet: np.ndarray | None) -> np.ndarray:
    cases = codes.copy()
    cases[omitted_rows(omitted)] = -1
    return only_in(packet, cases)
