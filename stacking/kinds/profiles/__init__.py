"""Two-way tables as sorted rows of thin bars."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypedDict

from stacking.engine.options import Kind, Option, chart_builder
from stacking.engine.options.common import ColumnLike, Common, Names
from stacking.engine.options.controls import Checkbox, ColumnList, ColumnMenu, Menu
from stacking.engine.options.values import Column, OrderedColumns, Pairs, Values


class _Gaps(Values):
    metavar = "HOW"

    def parse(self, text: str) -> int | str:
        return int(text) if text.isdecimal() else text


class Arguments(TypedDict, total=False):
    """Its function takes `sort` by position, and that is common to all kinds."""


class Keywords(Common, total=False):
    columns: Annotated[
        Names,
        Option(
            None,
            "The columns to draw. By default, all that hold numbers.",
            OrderedColumns(),
            ColumnList(fills_in=True, fewest=1),
        ),
    ]
    label: Annotated[
        ColumnLike,
        Option(
            None,
            "The column that names the rows. By default the index, or the first column of text.",
            Column(),
            ColumnMenu("auto"),
        ),
    ]
    by: Annotated[
        ColumnLike,
        Option(
            None, "A column of groups, within which rows are sorted.", Column(), ColumnMenu("none")
        ),
    ]
    groups: Annotated[
        Mapping[Any, Any] | None,
        Option(
            None,
            "Named groups of columns, each a list or a pattern, within which columns are sorted.",
            Pairs(),
        ),
    ]
    gaps: Annotated[
        Literal["auto", "links"] | int | None,
        Option(
            "auto",
            "Where rows are set apart: `auto`, at the long `links` of the spanning tree, or after "
            "every so many rows; 0 for nowhere.",
            _Gaps(),
            Menu(("auto", "links", 0, 3, 4, 5)),
        ),
    ]
    percent: Annotated[
        bool,
        Option(
            False,
            "Scale each row to a total of 100.",
            control=Checkbox(title="Percent of each row"),
        ),
    ]


KIND = Kind(
    name="profiles",
    summary="a two-way table as sorted rows of thin bars",
    build=chart_builder(__name__),
    arguments=Arguments,
    keywords=Keywords,
    uses=("cap",),
    optional=("columns",),
)
