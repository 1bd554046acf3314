"""What a plot kind makes: shapes tied to rows, and a panel for them, as yet uncoloured."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any, Protocol

import numpy as np
import pandas as pd

from stacking.engine.facts import Fact
from stacking.maps.gazetteer import Gazetteer
from stacking.maps.insets import Plane
from stacking.maps.tiled import TiledBasemap
from stacking.scales import ScaledColumn
from stacking.scene import theme
from stacking.scene.marks import Box, Color, Grid, Legend, Panel, Paths, Shape, Stretch
from stacking.scene.membership import Membership
from stacking.scene.scenery import GroundMarks, Scenery
from stacking.scene.sight import Sight
from stacking.selection.brushed import AxisRange


@dataclass(frozen=True, eq=False)
class Layer:
    """A shape, the rows in its stacks, and the count that one of its levels stands for."""

    shape: Shape
    membership: Membership
    unit: float = 1.0
    listed: Membership | None = None
    """The stacks that `Chart.stacks` lists for these rows, where they are not the ones drawn."""
    tones: np.ndarray | None = None
    """The counts to colour by, where they are not those of its own stacks."""
    whole: bool = False
    """As `Chart.whole`, for this layer alone."""
    ink: Color | None = None
    """One colour for the shape, whatever those of its rows."""
    stretched: bool = False
    """Whether heights are not linear in counts, so that a level is no longer one `unit`."""
    strays_over: float = np.inf
    """Any stack that counts more than this is of strays, and has no say in the heights."""

    @property
    def listing(self) -> Membership:
        return self.listed or self.membership

    @property
    def counts_in_view(self) -> np.ndarray:
        return self.shape.in_view(self.membership.counts)


class AxisBounds(Protocol):
    """The ranges of one parallel axis, in its column's own units."""

    def of_values(self, low: Any, high: Any) -> AxisRange:
        """The range between two values, in either order."""

    def along(self, start: float, stop: float) -> AxisRange:
        """The range between two values of v, with round bounds."""

    def edited(self, old: AxisRange, held: Stretch, start: float, stop: float) -> AxisRange:
        """A range once the handles of one of its stretches are at these values of v."""

    def stretches(self, brushed: AxisRange) -> tuple[Stretch, ...]:
        """Where a range lies. Levels that are not side by side make several."""

    def reported(self, brushed: AxisRange) -> Any:
        """A range as users get it: a pair of bounds, or a list of levels."""


class BrushableAxes(Protocol):
    """The axes of a parallel plot. Those that are shown are numbered from the left."""

    @property
    def columns(self) -> tuple[Hashable, ...]:
        """The columns in order, hidden ones included."""

    def v_of(self, axis: int, value: Any) -> float:
        """Where a value of an axis's column lies along it. That is never among the missing."""

    def between(self, axis: int, low: float, high: float) -> np.ndarray:
        """A mask of the rows that cross an axis between two values of v."""

    def bounds(self, axis: int) -> AxisBounds: ...


class Geography(Protocol):
    """What a map knows beyond other plots."""

    @property
    def plane(self) -> Plane: ...

    @property
    def ground(self) -> GroundMarks:
        """The marks of the map itself, which are the same objects for as long as it is."""

    @property
    def tiles(self) -> TiledBasemap | None: ...

    def scenery(self, sight: Sight) -> Scenery:
        """The bundled names and detail that suit a sight. Any thread may ask."""

    def floor_of(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        """The places on the floor (N x 2) of longitudes and latitudes."""

    def degrees_of(self, rows: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        """The longitudes and latitudes of any rows that have the map's columns."""

    def outermost_rows(self) -> np.ndarray:
        """The positions of enough rows that a map of just those would be framed alike."""


@dataclass(frozen=True, eq=False)
class Chart:
    """The rows of `stacks()` are the stacks of `memberships`, one after another."""

    panel: Panel
    layers: tuple[Layer, ...]
    stacks: Callable[[], pd.DataFrame]
    facts: tuple[Fact, ...] = ()
    """Phrases for the caption."""
    _: KW_ONLY
    by_height: bool = False
    """Whether stacks are coloured by height when no colour is asked for."""
    view: tuple[float, float] = (0.0, 90.0)
    """The azimuth and elevation to start from."""
    credit: str = ""
    aside: Panel | None = None
    rug: Callable[[], Paths] | None = None
    """Makes marks for the rows' own places on the floor."""
    limits_of: Callable[[Box], dict[Hashable, Any]] | None = None
    """Gives the `limits` that show just one box of the floor."""
    whole: bool = False
    """Whether a stack is one thing to point at, like a bar, and not many dots."""
    color: Color = theme.DOT
    inks: np.ndarray | None = None
    """The palette, where items have colours of their own and no colour is asked for."""
    tooltip_columns: tuple[str, ...] = ()
    """The columns of `stacks` in the tooltip of a `whole` stack, if not all of them."""
    keys: tuple[Legend, ...] = ()
    table: pd.DataFrame | None = None
    """The rows that the layers stand for, where those are computed and not the user's."""
    remark: str = ""
    """A sentence on how the columns were understood."""
    unused: tuple[str, ...] = ()
    """Options that the kind heeds in other forms, but not in this one."""
    zooms: bool = False
    """Whether the kind heeds the spec's `sight`."""
    grid: Grid | None = None
    pages: int = 1
    paged: tuple[Layer, ...] = ()
    """In a trellis, the layers of every page."""
    point_columns: tuple[ScaledColumn, ...] = ()
    """The columns along u and v, where each row is one point."""
    slopes: tuple[np.ndarray, ...] = ()
    """The steps (N x 2) of the curves to bank."""
    parallel: BrushableAxes | None = None
    geography: Geography | None = None
    regions: Gazetteer | None = None

    @property
    def every_layer(self) -> tuple[Layer, ...]:
        return self.paged or self.layers

    @property
    def memberships(self) -> list[Membership]:
        return list(dict.fromkeys(layer.listing for layer in self.every_layer))

    @property
    def axes(self) -> tuple[Hashable, ...]:
        """The columns of a parallel plot, hidden ones included. Other plots have none."""
        return self.parallel.columns if self.parallel else ()


def joined(parts: Iterable[dict[str, Any]]) -> pd.DataFrame:
    """One stack table from the columns of several layers. Columns of mixed types hold objects."""
    tables = [pd.DataFrame(part) for part in parts]
    return pd.concat([each for each in tables if len(each)] or tables[:1], ignore_index=True)
