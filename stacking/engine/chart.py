"""What a plot kind makes: shapes tied to rows, and a panel for them, as yet uncoloured."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from stacking.algorithms.dots import Stacks
from stacking.engine.source import Source
from stacking.scales import ScaledColumn
from stacking.scene import theme
from stacking.scene.marks import Box, Color, DotStyle, FlatLines, Grid, Legend, Panel, Paths, Shape
from stacking.scene.membership import Membership

if TYPE_CHECKING:
    from stacking.maps.gazetteer import Gazetteer

_MOST_LEVELS = 2**31


@dataclass(frozen=True, eq=False)
class Layer:
    """A shape, the rows in its stacks, and the count that one of its levels stands for."""

    shape: Shape
    membership: Membership
    unit: float = 1.0
    listed: Membership | None = None
    """The membership that `Chart.stacks` lists for these rows, where it is not the one drawn."""
    tones: np.ndarray | None = None
    """The counts to colour by, where they are not the membership's own."""
    whole: bool = False
    """As `Chart.whole`, for this layer alone."""
    ink: Color | None = None
    """One colour for the shape, whatever those of its rows."""

    @property
    def listing(self) -> Membership:
        return self.listed or self.membership


@dataclass(frozen=True, eq=False)
class Chart:
    """The rows of `stacks()` are the stacks of `memberships`, one membership after another."""

    panel: Panel
    layers: tuple[Layer, ...]
    stacks: Callable[[], pd.DataFrame]
    facts: tuple[str, ...] = ()
    """Phrases for the caption."""
    by_height: bool = False
    """Whether stacks are coloured by height when no colour is asked for."""
    view: tuple[float, float] = (0.0, 90.0)
    """The azimuth and elevation to start from."""
    credit: str = ""
    aside: Panel | None = None
    axes: tuple[Hashable, ...] = ()
    """The columns of a parallel plot, hidden ones included."""
    between: Callable[[int, float, float], np.ndarray] | None = None
    """For a parallel plot, the mask of the rows between two values of v on a parallel axis."""
    v_of: Callable[[int, Any], float] | None = None
    """And the v of a value on a parallel axis."""
    rug: Callable[[], Paths] | None = None
    """Marks for the rows' own places on the floor."""
    limits_of: Callable[[Box], dict[Hashable, Any]] | None = None
    """The `limits` that show just one box of the floor."""
    whole: bool = False
    """Whether a stack is one thing to point at, like a bar, and not many dots."""
    color: Color = theme.DOT
    inks: np.ndarray | None = None
    """The palette, where items have colour indices of their own and no colour is asked for."""
    tooltip_columns: tuple[str, ...] = ()
    """The columns of `stacks` in the tooltip of a `whole` stack, if not all of them."""
    keys: tuple[Legend, ...] = ()
    table: pd.DataFrame | None = None
    """The rows that the layers stand for, where those are computed and not the user's."""
    regions: "Gazetteer | None" = None
    remark: str = ""
    """A sentence on how the columns were understood."""
    grid: Grid | None = None
    pages: int = 1
    paged: tuple[Layer, ...] = ()
    """In a trellis, the layers of every page."""
    placed: tuple[ScaledColumn, ...] = ()
    """The columns along u and v, where each row is one point."""
    slopes: tuple[np.ndarray, ...] = ()
    """The steps (N x 2) of the curves to bank."""
    floor_of: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None
    """On a map, the places on the floor (N x 2) of longitudes and latitudes."""

    @property
    def every_layer(self) -> tuple[Layer, ...]:
        return self.paged or self.layers

    @property
    def memberships(self) -> list[Membership]:
        return list(dict.fromkeys(layer.listing for layer in self.every_layer))


def unit_for(source: Source, stackings: Sequence[Stacks]) -> float:
    """The count for one dot: 1, or a power of ten that gives light rows a dot each, or that keeps
    the levels of a very tall stack within an integer."""
    counts = [each.counts for each in stackings if len(each.counts)]
    if source.unit or source.spec.weight is None or not counts:
        return source.unit or 1.0
    first = next(each for each in stackings if len(each.counts))
    rows = source.rows_in(first)
    power = min(math.floor(math.log10(float(counts[0].sum()) / rows) + 1e-9), 0)
    tallest = max(float(each.max()) for each in counts)
    return 10.0 ** max(power, math.ceil(math.log10(tallest / _MOST_LEVELS)))


def levels_of(stacks: Stacks, unit: float) -> np.ndarray:
    return np.maximum(np.round(stacks.counts / unit, 9), 1e-9)


def dot_style(source: Source, layers: Sequence[Layer], size: float, headroom: float) -> DotStyle:
    spec = source.spec
    unit = layers[0].unit if layers else 1.0
    standing = [layer.shape for layer in layers if not isinstance(layer.shape, FlatLines)]
    tallest = max((float(shape.tops.max(initial=0)) for shape in standing), default=0.0)
    tallest = max(tallest, source.tallest)
    cap = math.inf if spec.cap is None else spec.cap / unit
    look = (spec.aspect, spec.overlap, spec.opacity)
    return DotStyle(size, min(tallest, cap), headroom, *look, unit, tallest > cap)


def count_title(source: Source) -> str:
    names = source.names(source.spec.weight, "weight")
    return str(names[0]) if len(names) == 1 else "count"


def joined(parts: Iterable[dict[str, Any]]) -> pd.DataFrame:
    """One stack table from the columns of several memberships. Columns of mixed types hold objects."""
    tables = [pd.DataFrame(part) for part in parts]
    return pd.concat([each for each in tables if len(each)] or tables[:1], ignore_index=True)
