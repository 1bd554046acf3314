"""The one colour of a line whose rows differ in colour."""

import numpy as np

from stacking.engine.row_colors import row_colors
from stacking.engine.source import Source
from stacking.scales import ColoredColumn


def mixed_colors(source: Source, cases: np.ndarray, count: int) -> ColoredColumn | None:
    """The colours of the rows, if they differ within any of `count` cases."""
    colors = row_colors(source)
    if isinstance(colors, ColoredColumn) and source.step(_differ, colors, cases, count):
        return colors if source.choose("typical_colors", True, first=False) else None
    return None


def color_rule(colors: ColoredColumn) -> str:
    """A phrase for the caption."""
    typical = "median" if colors.labels is None else "commonest"
    return f"a line's colour is its rows' {typical} {colors.name}"


def typical_rows(
    colors: ColoredColumn, groups: np.ndarray, weights: np.ndarray | None, otherwise: np.ndarray
) -> np.ndarray:
    """For each group, a row of its commonest class, or of its median on a ramp.

    Missing values count only where there is no other. Rows of group -1 are passed over, and a
    group with no rows keeps its row in `otherwise`. A tie goes to the colour that comes first.
    """
    rows, shades = np.flatnonzero(groups >= 0), len(colors.palette)
    keys = groups[rows].astype(np.int64) * shades + colors.color_indices[rows]
    keys, firsts, key_of = np.unique(keys, return_index=True, return_inverse=True)
    group, shade = np.divmod(keys, shades)
    totals = np.bincount(key_of, None if weights is None else weights[rows]).astype(float)
    if colors.missing:
        totals[shade == shades - 1] = 0
    starts = np.flatnonzero(np.diff(group, prepend=-1))
    if colors.labels is None:
        through = np.cumsum(totals)
        through -= (through - totals)[np.searchsorted(group, group)]
        merit = (through >= np.bincount(group, totals)[group] / 2).astype(float)
    else:
        merit = totals
    best = np.lexsort((-merit, group))[starts]
    typical = otherwise.copy()
    typical[group[best]] = rows[firsts[best]]
    return typical


def _differ(colors: ColoredColumn, cases: np.ndarray, count: int) -> bool:
    of_case = np.zeros(count + 1, colors.color_indices.dtype)
    of_case[cases] = colors.color_indices
    return bool(((of_case[cases] != colors.color_indices) & (cases >= 0)).any())
