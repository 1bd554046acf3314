"""Heiberger's boxplot matrices."""

from collections.abc import Hashable
from typing import Annotated, Any, TypedDict

from stacking.engine.options import Kind, Option, chart_builder
from stacking.engine.options.common import Common, Heights, Names, Stacking
from stacking.engine.options.controls import Checkbox, ColumnList
from stacking.engine.options.shared import Response
from stacking.engine.options.values import OrderedColumns


class _Factors(OrderedColumns):
    def check(self, name: str, value: Any) -> tuple[Hashable, ...] | None:
        return super().check(name, value) or None


class Arguments(TypedDict, total=False):
    response: Response
    rows: Annotated[
        Names,
        Option(None, "The factors down the page. `A:B` also names two.", _Factors(), ColumnList()),
    ]
    columns: Annotated[
        Names,
        Option(
            None,
            "The factors across the page; or with no response, the columns of numbers.",
            OrderedColumns(),
            ColumnList(),
        ),
    ]


class Keywords(Common, total=False):
    dots: Annotated[
        bool,
        Option(
            False,
            "Show the rows of each cell as stacked dots.",
            control=Checkbox(title="Stacked dots in each cell"),
        ),
    ]
    transpose: Annotated[bool, Option(False, "Exchange the rows and the columns.")]


KIND = Kind(
    name="boxmatrix",
    summary="a boxplot for each cell of rows by columns",
    build=chart_builder(__name__),
    arguments=Arguments,
    keywords=Keywords,
    uses=(Stacking, Heights),
    optional=("response", "rows", "columns"),
    guess=lambda found: {
        "response": found.response,
        "rows": found.factors[1:2],
        "columns": found.factors[:1],
    },
)
