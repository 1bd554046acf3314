"""The keywords of plots. Each is declared once, as a member of a TypedDict:

    cap: Annotated[float | None, Option(None, "The count at which stacks are cut.", Number(...))]

Type checkers read the type. Validation, command-line flags, console controls, saved views,
docstrings and the API page read the `Option`. Nothing here imports NumPy or pandas, which keeps
`dotstack --help` quick.
"""

from stacking.engine.options.kind import ColumnGuess, Kind, chart_builder
from stacking.engine.options.option import Option, options_of
from stacking.engine.options.spec import Spec

__all__ = ["ColumnGuess", "Kind", "Option", "Spec", "chart_builder", "options_of"]
