"""Column arguments that are given as values, and not by name.

They become columns of the plot's frame here, and the rest of dotstack sees only names.
`reading` tells values from names, `naming` makes columns of them, `placing` serves a call that has
no table or names no column, and `calls` applies all that to a new plot or a change.
"""

from dotstack._io.arguments.calls import changed_model, new_model, opened_view

__all__ = ["changed_model", "new_model", "opened_view"]
