"""What plots on an x and a y axis have in common: a floor, a stack table and drilling down."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from stacking.algorithms.dots import Stacks
from stacking.scales import Scale
from stacking.scene import theme
from stacking.scene.marks import Box, Polygons, corners_of


def floor_mark(floor: Box) -> Polygons:
    return Polygons(corners_of(floor)[[[0, 1, 2], [0, 2, 3]]], theme.FLOOR, backdrop=True)


def dot_span(scales: Sequence[Scale], size: float) -> str:
    """A phrase for the caption, on the width of a dot in the units of the data."""
    widths = [f"{width} in {scale.name}" for scale in scales if (width := scale.describe(size))]
    return f"a dot spans {' and '.join(widths)}" if widths else ""


def stack_table(stacks: Stacks, scales: Sequence[Scale]) -> pd.DataFrame:
    centers = {"xy"[axis]: s.to_data(stacks.centers[:, axis]) for axis, s in enumerate(scales)}
    return pd.DataFrame({**centers, "count": stacks.counts})


def limits_in(scales: Sequence[Scale], box: Box) -> dict[Hashable, Any]:
    """The `limits` that show just one box of the floor."""
    limits: dict[Hashable, Any] = {}
    for axis, scale in enumerate(scales):
        ends = scale.low + np.clip(box[axis::2], 0, 1) * scale.span
        if scale.levels is not None:
            ends = np.arange(*np.rint(ends).clip(0, len(scale.levels) - 1) + np.array([0, 1]))
        limits[scale.name] = tuple(scale.to_data(ends))
    return limits
