"""Parallel coordinates."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypedDict

from stacking.engine.options import Kind, Option, Spec, chart_builder
from stacking.engine.options.common import (
    Annotation,
    Common,
    Framing,
    Heights,
    Names,
    StackColors,
    Stacking,
)
from stacking.engine.options.controls import AxisList, Checkbox, ColumnList, Menu
from stacking.engine.options.values import Columns, OrderedColumns

Style = Literal["dots", "stacks", "lines"]


class Arguments(TypedDict, total=False):
    columns: Annotated[
        Names,
        Option(
            None,
            "The axes, in order. By default every column but the weight and free text.",
            OrderedColumns(),
            ColumnList(fills_in=True, fewest=2),
        ),
    ]
    style: Annotated[
        Style,
        Option(
            "dots",
            "Towers of dots on the axes, walls of stacked lines between them, or flat lines.",
            control=Menu(resets={"anchored": False}),
            effect="stacking",
        ),
    ]


class Keywords(Common, total=False):
    anchored: Annotated[
        bool,
        Option(
            False,
            "Stacks meet at the axes, and arch between them.",
            control=Checkbox(title="Stacks meet at the axes"),
            effect="drawing",
        ),
    ]
    flip: Annotated[Names, Option((), "Axes to reverse.", Columns(), AxisList(), effect="drawing")]
    hide: Annotated[Names, Option((), "Axes to leave out.", Columns(), AxisList())]


def _keep_axes_as_listed(old: Spec, given: Mapping[str, Any]) -> dict[str, Any]:
    """Axes that are put in order are no longer sorted."""
    if "columns" not in given:
        return {}
    by_column = old.sort if isinstance(old.sort, dict) else {}
    return {"sort": {name: how for name, how in by_column.items() if name != "columns"} or None}


KIND = Kind(
    name="parallel",
    summary="parallel coordinates",
    build=chart_builder(__name__),
    arguments=Arguments,
    keywords=Keywords,
    uses=(StackColors, Framing, Annotation, Stacking, Heights),
    optional=("columns",),
    implied=_keep_axes_as_listed,
    on_dask=True,
)
