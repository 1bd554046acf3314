"""A view as the Python code that would make it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dotstack._io.arguments.reading import column_options
from dotstack._io.views.tables import true_origin
from renderer.camera import Camera
from renderer.interaction.view import View
from stacking.data.added import arguments_of, is_made_of_arrays, own_table
from stacking.data.origins import File, RowSubset, Sample, origin_of
from stacking.engine.model import Model
from stacking.engine.options.values import names
from stacking.maps.supplied import Boundaries, Raster
from stacking.maps.tiles.address import Address
from stacking.maps.tiles.basemap import Tiles, Withheld
from stacking.stats.shingles import ShingleIntervals


@dataclass(frozen=True)
class _Variable:
    name: str


def python_call(view: View, opened: bool) -> str:
    """A table with no file is called `data`. An `opened` view is made from one called `plot`."""
    model, spec = view.model, view.model.spec
    given, table = spec.given_values(), own_table(model.table)
    if opened:
        name, start = "opened", f"plot.selection.open({spec.kind.name!r}"
        origin = origin_of(table)
        if isinstance(origin, RowSubset) and origin.by_stack:
            given["by_stack"] = True
    else:
        name, start = "plot", f"dotstack.{spec.kind.name}({_table(table)}"
        given |= {needed: spec.values[needed] for needed in spec.kind.required}
    notes: list[str] = []
    if not opened and arguments_of(model.table):  # An opened plot has its columns by name.
        start, given, notes = _with_arrays(model, start, given)
    rest = _keywords(given).removeprefix(", ") if start.endswith("(") else _keywords(given)
    lines, home = [*notes, f"{name} = {start}{rest})"], Camera(*model.chart.view)
    for part in ("azimuth", "elevation", "zoom", "pan"):
        if (value := getattr(view.camera, part)) != getattr(home, part):
            lines.append(f"{name}.camera.{part} = {_literal(np.round(value, 4))}")
    return "\n".join(lines)


def _with_arrays(
    model: Model, start: str, given: dict[str, Any]
) -> tuple[str, dict[str, Any], list[str]]:
    """The start and keywords of a call that has a variable for each array, and a note of those."""
    kind, variables, given = model.spec.kind, _variables(model.table), dict(given)
    if is_made_of_arrays(model.table):
        first = next(iter(kind.required), "")
        if list(own_table(model.table).columns) == [given.get(first)]:
            variables[given.pop(first)] = _Variable("data")  # As in `dots(values)`.
        else:
            start = f"dotstack.{kind.name}("
    keywords = [keyword for keyword in column_options(kind) if keyword in given]
    given |= {keyword: _with_variables(given[keyword], variables) for keyword in keywords}
    used = [each for keyword in keywords for each in names(given[keyword])]
    listed = ", ".join(dict.fromkeys(each.name for each in used if isinstance(each, _Variable)))
    return (
        start,
        given,
        [f"# Supply the arrays that the plot was given: {listed}"] if listed else [],
    )


def _variables(frame: Any) -> dict[str, _Variable]:
    """For each column that came as an array, a variable that is named after its argument."""
    arguments, seen = arguments_of(frame), Counter[str]()
    counts, variables = Counter(arguments.values()), {}
    for column, argument in arguments.items():
        seen[argument] += 1
        number = f"_{seen[argument]}" if counts[argument] > 1 else ""
        variables[column] = _Variable(argument + number)
    return variables


def _with_variables(value: Any, variables: Mapping[str, _Variable]) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(_with_variables(each, variables) for each in value)
    return variables.get(value, value) if isinstance(value, str) else value


def _table(table: Any) -> str:
    origin = true_origin(table)
    if isinstance(origin, Sample):
        return f"dotstack.sample({origin.name!r})"
    if isinstance(origin, RowSubset) and origin.query:
        whole = _table(origin.whole)
        whole = whole if whole.startswith(("dotstack.", "data")) else f"dotstack.read({whole})"
        return f"{whole}.query({origin.query!r})"
    if not isinstance(origin, File):
        return "data"
    path = _literal(origin.path)
    return f"dotstack.read({path}{_keywords(origin.options)})" if origin.options else path


def _tiles(address: Address) -> str:
    """A key is left as a `{field}` to fill in. No text can stand for a provider's own credit."""
    if address.description.attribution and not address.name:
        return "provider"
    return _literal(address.name or address.path or address.public_url)


def _keywords(values: Mapping[str, Any]) -> str:
    return "".join(f", {name}={_literal(value)}" for name, value in values.items())


def _literal(value: Any) -> str:
    """Python for a value, needing no import. Dates, paths and their like become text.

    What cannot be written out is named, as a variable for the user to supply.
    """
    if isinstance(value, _Variable):
        return value.name
    if isinstance(value, ShingleIntervals):
        value = {value.name: value.intervals}
    if isinstance(value, Boundaries | Raster):
        return "boundaries" if value.path is None else _literal(value.path)
    if isinstance(value, Withheld):
        return repr("auto")  # Pasting the call must not contact a host that was never allowed.
    if isinstance(value, Tiles):
        return _tiles(value.address)
    if hasattr(value, "to_wkt"):
        return repr(value.to_wkt())
    if callable(value):
        name = getattr(value, "__name__", "")
        return name if name.isidentifier() else "function"
    if isinstance(value, pd.Series | pd.Index | range | set):
        value = list(value)
    if isinstance(value, np.ndarray | np.number | np.bool_ | np.str_):
        value = value.astype(str).tolist() if value.dtype.kind in "mM" else value.tolist()
    if isinstance(value, Mapping):
        plain = {k: v.intervals if isinstance(v, ShingleIntervals) else v for k, v in value.items()}
        return "{" + ", ".join(f"{_literal(k)}: {_literal(v)}" for k, v in plain.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    if isinstance(value, tuple):
        return f"({', '.join(map(_literal, value))}{',' if len(value) == 1 else ''})"
    if isinstance(value, float) and not np.isfinite(value):
        return f"float('{value}')"
    return repr(value if isinstance(value, str | int | float | None) else str(value))
