"""Spread-versus-level plots."""

from typing import Annotated, TypedDict

from stacking.engine.options import Kind, Option, chart_builder
from stacking.engine.options.common import Names
from stacking.engine.options.controls import ColumnList
from stacking.engine.options.shared import Response
from stacking.engine.options.values import OrderedColumns


class Arguments(TypedDict, total=False):
    response: Response
    columns: Annotated[
        Names,
        Option(
            None, "The factors whose levels make the cells.", OrderedColumns(), ColumnList(fewest=1)
        ),
    ]


KIND = Kind(
    name="spread",
    summary="spread against level, to choose a power",
    build=chart_builder(__name__),
    arguments=Arguments,
    uses=("size",),
    required=("response", "columns"),
    guess=lambda found: {"response": found.response, "columns": found.factors[:2] or [found.y]},
)
