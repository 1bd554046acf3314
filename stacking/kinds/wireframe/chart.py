"""A surface over two columns, with each row a dot at its own height."""

import numpy as np
import pandas as pd

from stacking.engine.building.axes import floor_mark
from stacking.engine.building.response import adjusted, known_shares, loess_fact, need_numbers
from stacking.engine.chart import Chart, Layer
from stacking.engine.row_colors import number_ramp
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.scales import ScaledColumn
from stacking.scales.palettes import Ramp, ramp
from stacking.scene import theme
from stacking.scene.items import Subset
from stacking.scene.marks import DotStyle, Panel, Paths, Towers
from stacking.scene.membership import Membership
from stacking.stats.loess import loess

_STEPS = 10_000
"""The levels from the foot of the z axis to its top."""
_MESH = 27
_BANDS = 12
_SPAN = 0.5
_FLOOR = (-0.03, -0.03, 1.03, 1.03)


def build(source: Source) -> Chart:
    spec = source.spec
    columns = [source.place(spec.x, "x"), source.place(spec.y, "y"), adjusted(source, spec.z, "z")]
    need_numbers("A wireframe", columns)
    if source.weight_parts():
        raise DataError("A wireframe takes one weight column.")
    x, y, z = (each.scale for each in columns)
    rows = columns, source.packet, source.weights()
    layer, nodes, fact = source.step(_surface, *rows, spec.loess, spec.degree)
    wires = source.step(_wires, nodes, number_ramp(spec))
    panel = Panel(
        _FLOOR,
        DotStyle(spec.size or 0.011, _STEPS + 1.0, 0.6, spec.aspect, opacity=spec.opacity),
        ground=(source.step(floor_mark, _FLOOR), *wires),
        x=x,
        y=y,
        z=z,
        count=z.name,
    )

    def table() -> pd.DataFrame:
        rows = layer.membership.items.rows_of(layer.membership.labels)
        centers = zip("xyz", columns, strict=True)
        places = {axis: each.scale.to_data(each.values[rows]) for axis, each in centers}
        return pd.DataFrame({**places, "count": layer.membership.counts})

    return Chart(panel, (layer,), table, (fact,), view=(-28.0, 35.0), color=theme.SOFT_INK)


def _surface(
    columns: list[ScaledColumn],
    packet: np.ndarray | None,
    weights: np.ndarray | None,
    span: float | None,
    degree: int,
) -> tuple[Layer, np.ndarray, str]:
    """A dot for each row, the nodes of the surface, and a phrase on any fit."""
    rows, shares = known_shares(columns, packet, weights)
    counts = np.ones(len(rows)) if weights is None else weights[rows]
    nodes, fact = None if span else _gridded(shares), ""
    if nodes is None:
        span = span or _SPAN
        nodes, fact = _fitted(shares, counts, span, degree), loess_fact(span, degree)
    own, items = None if weights is None else counts, Subset(rows, len(columns[0].values))
    unit = float(counts.max(initial=1e-300))
    towers = Towers.on(shares[:, :2], counts / unit, np.rint(shares[:, 2] * _STEPS))
    return Layer(towers, Membership(np.arange(len(rows)), counts, own, items), unit), nodes, fact


def _gridded(shares: np.ndarray) -> np.ndarray | None:
    """The nodes (A x B x 3) of rows that fill most of a grid, one to a node."""
    (u, across), (v, along) = (np.unique(shares[:, axis], return_inverse=True) for axis in (0, 1))
    if len(u) * len(v) > 2 * len(shares) or len(np.unique(across * len(v) + along)) < len(shares):
        return None
    nodes = np.full((len(u), len(v), 3), np.nan)
    nodes[across, along] = shares
    return nodes


def _fitted(shares: np.ndarray, counts: np.ndarray, span: float, degree: int) -> np.ndarray:
    """Nodes on a loess surface, kept to the hull of the rows, beyond which it means little."""
    import shapely

    steps = np.linspace(0, 1, _MESH)
    nodes = np.stack([*np.meshgrid(steps, steps, indexing="ij"), np.zeros((_MESH, _MESH))], axis=2)
    hull = shapely.convex_hull(shapely.linestrings(np.tile(shares[:, :2], (2, 1))))
    inside = shapely.intersects_xy(hull.buffer(0.6 / _MESH), nodes[..., 0], nodes[..., 1])
    nodes[inside, 2] = loess(shares[:, :2], shares[:, 2], nodes[inside, :2], span, degree, counts)
    nodes[~inside] = np.nan
    return nodes


def _wires(nodes: np.ndarray, colors: Ramp) -> tuple[Paths, ...]:
    """Lines between neighbouring nodes, coloured by height, which tells near from far."""
    pairs = ((nodes[:-1], nodes[1:]), (nodes[:, :-1], nodes[:, 1:]))
    ends = np.concatenate([np.stack(pair, axis=2).reshape(-1, 2, 3) for pair in pairs])
    ends = ends[np.isfinite(ends).all(axis=(1, 2))]
    bands = (ends[..., 2].mean(axis=1) * _BANDS).clip(0, _BANDS - 1).astype(int)
    # The ramp's last colours are too pale for a thin line.
    inks = ramp(colors, _BANDS + 2).tolist()
    return tuple(
        Paths(own[..., :2], tuple(inks[band]), 1.2, own[..., 2] * _STEPS)
        for band in range(_BANDS)
        if len(own := ends[bands == band])
    )
