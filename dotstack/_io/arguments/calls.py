"""A call that makes or changes a plot, with names in place of any arrays among its arguments."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from dotstack._io.arguments.naming import NewColumns
from dotstack._io.arguments.placing import placed_by_arrays, with_evident_columns
from dotstack._io.arguments.reading import column_options, holds_values, may_hold_values, with_names
from dotstack._io.native import collected, note_native
from dotstack._io.opening import model_from, table_of
from renderer.interaction.view import View
from stacking.backends import is_partitioned, model_of
from stacking.backends.dask.partitions import Partitions
from stacking.data.added import added_columns, arguments_of, own_table
from stacking.data.arrays import is_array, lined_up, name_of
from stacking.engine.model import Model
from stacking.engine.options import Kind, Spec
from stacking.engine.options.values import Columns, names
from stacking.errors import DataError
from stacking.guess import with_location
from stacking.kinds import kind_named


def new_model(data: Any, kind: Kind, keywords: Mapping[str, Any]) -> tuple[Model, Any]:
    """A plot of any data, and the object that stands for that data when plots are linked."""
    takes_columns = column_options(kind)
    # A mistake in the other keywords shows before any file is read.
    Spec.of(kind, **{name: each for name, each in keywords.items() if name not in takes_columns})
    origin, data = data, collected(data)
    lacks_columns = any(keywords.get(name) is None for name in kind.required)
    if made := placed_by_arrays(data, kind, keywords):
        table, keywords, origin = made
    elif lacks_columns or may_hold_values(kind, keywords):
        table = note_native(table_of(data, kind), data)
        keywords = with_evident_columns(table, kind, keywords)
    else:
        model = model_from(data, Spec.of(kind, **keywords))
        note_native(model.table, data)
        return model, origin
    table, keywords = _with_arrays(table, origin, kind, keywords)
    spec = Spec.of(kind, **keywords)
    if is_partitioned(table):
        return model_from(table, spec), origin
    # Places that are not given are looked for among the table's own columns.
    is_placed = spec.get("lon") is not None or spec.get("lat") is not None
    return model_of(table, with_location(table if is_placed else own_table(table), spec)), origin


def changed_model(view: View, origin: Any, keywords: Mapping[str, Any]) -> Model:
    """The model that some new keywords would make of a view. `origin` is as `new_model` gave it."""
    old = view.model
    kind = kind_named(keywords["kind"]) if "kind" in keywords else old.spec.kind
    table, keywords = _with_arrays(old.table, origin, kind, keywords, old.spec)
    if table is old.table:
        return view.changed(**keywords)
    # What a saved view recorded was chosen for other values.
    return model_of(table, replace(view.respecified_for(table, keywords), recorded={}))


def opened_view(view: View, by_stack: bool, keywords: Mapping[str, Any]) -> View:
    """A view of the selected rows. An array has a value for each of those, or for every row."""
    model = view.model
    kind = kind_named(keywords["kind"]) if "kind" in keywords else model.spec.kind
    given = dict(keywords)
    if model.in_memory:
        chosen = view.selection_model.state.mask()
        for name in column_options(kind).keys() & given:
            values = given[name]
            is_column = holds_values(kind.options[name], values, model.frame, len(chosen))
            if is_column and len(values) == len(chosen):
                series = lined_up(values, model.frame.index, name, by_label=True)
                given[name] = series[chosen].rename(name_of(values))
    return view.opened(by_stack, lambda rows, new: _with_arrays(rows, rows, kind, new), **given)


def _with_arrays(
    table: Any, origin: Any, kind: Kind, keywords: Mapping[str, Any], spec: Spec | None = None
) -> tuple[Any, dict[str, Any]]:
    """The table with a column for each array among some keywords, and keywords that name them.

    With no new column it is the same table. `spec` is that of the plot that is being changed.
    """
    named = dict(keywords)
    if not may_hold_values(kind, keywords):
        return table, named
    options = [each for each in column_options(kind).values() if each.name in keywords]
    if is_partitioned(table):
        for option in options:
            with_names(option, named[option.name], Partitions(table).empty, -1, _refuse)
        return table, named
    dropped = _replaced(table, keywords, spec) if spec else []
    new = NewColumns(table, _has_labels(table, origin), dropped)
    # `log`, `flip` and `hide` refer to the columns of other arguments, and so come last.
    for option in sorted(options, key=lambda each: isinstance(each.values, Columns)):
        name_for = new.find if isinstance(option.values, Columns) else new.add
        before, argument = len(new.names), option.name
        named[argument] = with_names(option, named[argument], table, len(table), name_for)
        if spec and len(new.names) > before:  # The name may be as it was, but the values are not.
            named = {name: kind.options[name].default for name in option.invalidates} | named
    return new.frame() if new.names else table, named


def _refuse(values: Any, argument: str, _: int | None) -> None:
    raise DataError(
        f"{argument}: with a Dask table, give the name of a column, not a {type(values).__name__}. "
        "Add the column with table.assign(name=...), or call .compute() on the table."
    )


def _has_labels(table: pd.DataFrame, origin: Any) -> bool:
    """Whether a table's index is the user's own, and not a count that it was given here."""
    parts = origin.values() if isinstance(origin, Mapping) else [origin]
    from_pandas = any(isinstance(each, pd.DataFrame | pd.Series) for each in parts)
    return from_pandas or not table.index.equals(pd.RangeIndex(len(table)))


def _replaced(frame: pd.DataFrame, keywords: Mapping[str, Any], spec: Spec) -> list[str]:
    """The added columns whose arguments are given anew, and that no other keyword refers to.

    Without this, a loop of updates would keep every array that it had shown.
    """
    if own_table(frame) is frame:
        return []
    after = {**spec.values, **keywords}
    placing = [n for n, o in column_options(spec.kind).items() if not isinstance(o.values, Columns)]
    values = [after[name] for name in {*placing, *keywords}]
    entries = [each for value in values if not is_array(value) for each in names(value)]
    mentioned = {each.partition(":")[0] for each in entries if isinstance(each, str)}
    mentioned |= {each for each in entries if isinstance(each, str)}
    return [
        name
        for name in added_columns(frame)
        if arguments_of(frame)[name] in keywords
        and name not in mentioned
        and name not in str(after["where"] or "")
    ]
