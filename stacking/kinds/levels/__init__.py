"""The levels of some factors, as labels to click."""

from typing import Annotated, TypedDict

from stacking.engine.options import Kind, Option, chart_builder
from stacking.engine.options.common import Names
from stacking.engine.options.controls import ColumnList
from stacking.engine.options.values import OrderedColumns


class Arguments(TypedDict, total=False):
    columns: Annotated[
        Names,
        Option(None, "The factors to list.", OrderedColumns(), ColumnList(fills_in=True, fewest=1)),
    ]


KIND = Kind(
    name="levels",
    summary="the levels of some factors, as labels",
    build=chart_builder(__name__),
    arguments=Arguments,
    required=("columns",),
    guess=lambda found: {"columns": found.factors[:4] or [found.x]},
)
