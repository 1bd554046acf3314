"""A view as the Python code that would make it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from dotstack._io.views.tables import true_origin
from renderer.camera import Camera
from renderer.interaction.view import View
from stacking.data.origins import File, RowSubset, Sample, origin_of
from stacking.maps.supplied import Boundaries, Raster
from stacking.maps.tiles.address import Address
from stacking.maps.tiles.basemap import Tiles, Withheld
from stacking.stats.shingles import ShingleIntervals


def python_call(view: View, opened: bool) -> str:
    """A table with no file is called `data`. An `opened` view is made from one called `plot`."""
    model, spec = view.model, view.model.spec
    given = spec.given_values()
    if opened:
        name, start = "opened", f"plot.selection.open({spec.kind.name!r}"
        origin = origin_of(model.table)
        if isinstance(origin, RowSubset) and origin.by_stack:
            given["by_stack"] = True
    else:
        name, start = "plot", f"dotstack.{spec.kind.name}({_table(model.table)}"
        given |= {needed: spec.values[needed] for needed in spec.kind.required}
    lines, home = [f"{name} = {start}{_keywords(given)})"], Camera(*model.chart.view)
    for part in ("azimuth", "elevation", "zoom", "pan"):
        if (value := getattr(view.camera, part)) != getattr(home, part):
            lines.append(f"{name}.camera.{part} = {_literal(np.round(value, 4))}")
    return "\n".join(lines)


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
