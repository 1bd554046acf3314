"""The spread-versus-level plot: each cell's standard deviation against its mean, on log axes."""

import numpy as np
import pandas as pd

from stacking.data.table import floats, typed, why_not_numbers
from stacking.engine.building import crossing
from stacking.engine.chart import Chart, Layer
from stacking.engine.facts import Fact, PanelFact, counted
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.scales import place
from stacking.scene import theme
from stacking.scene.items import Subset
from stacking.scene.marks import DotStyle, Panel, Paths, Towers
from stacking.scene.membership import Membership
from stacking.stats.boxes import moments_of, spread_line

_DOT_PIXELS = 12


def build(source: Source) -> Chart:
    spec, response = source.spec, crossing.measure_of(source)
    series, name = typed(source.column(spec.response, "response")), response.scale.name
    if series.dtype.kind not in "iuf":
        raise DataError(f'response: "{name}" must hold numbers, but {why_not_numbers(series)}.')
    if source.backend.paneled or source.is_log(spec.response):
        raise DataError("A spread-versus-level plot takes neither given nor log.")
    if not spec.columns:
        raise DataError("columns: name the factors whose levels make the cells.")
    side = crossing.side_of(source, crossing.factors_of(source, spec.columns, "columns", False))
    weights, unsplit = source.weights(), crossing.side_of(source, [])
    (rows,) = crossing.rows_by_level(source, response, unsplit, side)
    repeats = None if weights is None else weights[rows]
    cells, labels, means, deviations = _cells(series, side, rows, weights)
    of_all = np.empty((2, 0))
    if source.packet is not None:  # A filter keeps the axes of all rows, unless it needs more.
        whole = source.through(source.backend.whole)
        (every,) = crossing.rows_by_level(whole, response, unsplit, side)
        of_all = np.array(_cells(series, side, every, weights)[2:])
        of_all = of_all[:, (of_all > 0).all(axis=0)]
    faults = {"no spread": deviations == 0, "a mean of zero or less": means <= 0}
    for why, faulty in faults.items():
        if faulty.any():
            source.omitted[f"in a cell with {why}"] = rows[faulty[labels]]
    kept = np.flatnonzero((deviations > 0) & (means > 0))
    means, deviations, counts = means[kept], deviations[kept], np.bincount(labels, repeats)[kept]
    numbers = Subset(kept, len(cells)).give(np.arange(len(kept), dtype=np.int32))
    membership = Membership(numbers[labels], counts, repeats, Subset(rows, len(series)))

    x = place(pd.Series(np.append(means, of_all[0]), name=f"cell mean of {name}"), log=True)
    y = place(pd.Series(np.append(deviations, of_all[1]), name="cell standard deviation"), log=True)
    feet = np.column_stack([each.scale.share(each.values) for each in (x, y)])[: len(kept)]
    slope, intercept = spread_line(means, deviations)
    facts: list[Fact] = [PanelFact(counted(len(kept), "cell"))]
    ground = []
    if np.isfinite(slope):
        v = y.scale.share(intercept + slope * np.array([x.scale.low, x.scale.high]))
        ground.append(Paths(np.column_stack([[0.0, 1.0], v])[None], theme.SOFT_INK, 1.5))
        facts.append(f"slope {slope:.4f} suggests the power {1 - slope:.4f}".replace("-", "−"))
    style = DotStyle(spec.size or _DOT_PIXELS / spec.pixels[0], opacity=spec.opacity)
    floor = (-0.04, -0.07, 1.04, 1.07)
    panel = Panel(floor, style, flat=True, ground=tuple(ground), x=x.scale, y=y.scale)
    summary = {"count": counts, "mean": means, "sd": deviations}
    return Chart(
        panel,
        (Layer(Towers.on(feet, counts.astype(float)), membership),),
        lambda: pd.DataFrame(crossing.labelled(side.at(cells[kept]), summary)),
        tuple(facts),
        whole=True,
    )


def _cells(
    series: pd.Series, side: crossing.Side, rows: np.ndarray, weights: np.ndarray | None
) -> tuple[np.ndarray, ...]:
    """The cells of some rows, the one that each is in, and their means and deviations."""
    cells, labels = np.unique(side.codes[rows], return_inverse=True)
    repeats = None if weights is None else weights[rows]
    return cells, labels, *moments_of(floats(series)[rows], labels, repeats)
