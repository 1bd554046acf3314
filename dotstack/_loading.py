"""A view file to a plot or a figure."""

import json
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from dotstack._figure import MOST_PLOTS, Figure, link
from dotstack._io.native import collected, note_native
from dotstack._io.opening import report
from dotstack._io.views import FORMAT, VERSION
from dotstack._io.views.arrays import as_saved_table, with_saved_arrays
from dotstack._io.views.checks import LARGEST_FILE, check_demands, listed, member, place
from dotstack._io.views.masks import Unpacker
from dotstack._io.views.ranges import with_saved_ranges
from dotstack._io.views.sights import sight_from
from dotstack._io.views.tables import MOST_TABLES, Finder
from dotstack._io.views.tiles import why_withheld
from dotstack._io.views.values import decoded, keywords_from, spec_from
from dotstack._plot import Plot
from renderer.camera import Camera
from renderer.interaction.view import View
from stacking.backends import model_of
from stacking.data.origins import File, origin_of
from stacking.engine.options import Spec
from stacking.engine.options.structures import checked_pixels
from stacking.errors import DataError, check_choice
from stacking.maps.tiles.basemap import Withheld
from stacking.selection.model import Recipe
from stacking.selection.relations import by_position, same_rows

_MOST_LINKS = MOST_PLOTS**2
_MOST_DRILLS = 1000


def load(path: str | os.PathLike, data: Any = None, allow_network: bool = False) -> Plot | Figure:
    """Open a saved view, with its keywords, camera, selection and links.

    Parameters
    ----------
    path : str or path
        A file that `save("view.json")` wrote.
    data : table, path, list or dict, optional
        Tables that were in memory, or whose files have moved: one table or path, or a list or
        dict of them in any order. For a plot that was made of arrays, its array or a list of them.
    allow_network : bool, default False
        Fetch the map tiles that the view names. Otherwise no host is contacted, and such a map
        opens on the bundled one, with a warning.

    Returns
    -------
    Plot or Figure
        Whichever was saved.

    Raises
    ------
    DataError
        If the view cannot be read, or its data has changed. The message says how.

    Examples
    --------
    >>> people = {"age": [20, 20, 20, 60]}
    >>> plot = dotstack.dots(people, "age")
    >>> selection = plot.select("age > 50")
    >>> plot.save("view.json")
    >>> dotstack.load("view.json", data=people).selection.rows["age"].tolist()
    [60]
    """
    if not isinstance(allow_network, bool):
        raise DataError(f"allow_network must be True or False, not {allow_network!r:.40}.")
    path = Path(path).expanduser()
    with _blamed(f"Cannot open {path}"):
        picture = _picture(_record(path), path.resolve().parent, data, allow_network)
    plots = picture.plots if isinstance(picture, Figure) else [picture]
    for plot in plots:
        report(plot._model, stacklevel=3)
    basemaps = (plot._model.spec.get("basemap") for plot in plots)
    for reason in dict.fromkeys(why_withheld(b) for b in basemaps if isinstance(b, Withheld)):
        warnings.warn(reason, stacklevel=2)
    return picture


@contextmanager
def _blamed(what: str) -> Iterator[None]:
    """Keywords can be wrong in more ways than a Python caller's are checked for."""
    try:
        yield
    except DataError as error:
        raise DataError(f"{what}: {error}") from error
    except OSError as error:
        raise DataError(f"{what}: {error.strerror or error}.") from error
    except RecursionError:
        raise DataError(f"{what}: it is nested too deeply.") from None
    except (TypeError, ValueError, LookupError, AttributeError, ArithmeticError) as error:
        raise DataError(f"{what}: a value in it is not valid ({error!s:.200}).") from error


def _record(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise DataError("there is no such file.")
    if path.stat().st_size > LARGEST_FILE:
        raise DataError(f"it is over {LARGEST_FILE >> 20} MB, so it is not a saved view.")
    try:
        record = json.loads(path.read_bytes())
    except ValueError as error:
        raise DataError(f"it is not a saved view, or is damaged ({error}).") from None
    if not (isinstance(record, dict) and record.get("format") == FORMAT):
        raise DataError("it is not a saved view.")
    if (version := member(record, "version", int)) > VERSION:
        writer = record.get("written_by", "a later release")
        raise DataError(
            f"it is a version {version} view, from {writer!s:.40}, and this release reads up to "
            f"version {VERSION}. Upgrade dotstack."
        )
    if version < 1:
        raise DataError(f"there is no version {version}.")
    return record


def _picture(record: dict[str, Any], folder: Path, data: Any, allow_network: bool) -> Plot | Figure:
    entries, figure = listed(record, "plots", MOST_PLOTS), member(record, "figure", dict, None)
    if not entries or (figure is None and len(entries) > 1):
        raise DataError('"plots" must hold one plot, or several with a "figure".')
    specs = [spec_from(entry, folder, allow_network) for entry in entries]
    pixels = (0, 0) if figure is None else checked_pixels(member(figure, "pixels", list))
    check_demands(specs, pixels)
    unpacker, tables = Unpacker(), listed(record, "tables", MOST_TABLES)
    data = as_saved_table(collected(data), entries)
    finder = Finder(tables, folder, data, unpacker)
    places = [place(entry, "table", len(tables)) for entry in entries]
    found = [finder.table(at) for at in places]
    finder.check_all_used()
    for table in found:
        if origin_of(table) is None:  # So it came from `data`.
            note_native(table, data)
    plots = []
    for number, (entry, spec, table) in enumerate(zip(entries, specs, found, strict=True)):
        with _blamed(f"plot {number}"):
            plots.append(_plot(entry, spec, table, folder, unpacker))
    for number, entry in enumerate(listed(record, "links", _MOST_LINKS)):
        with _blamed(f"link {number}"):
            ends = [place(entry, end, len(plots)) for end in ("from", "to")]
            for end in ends if entry.get("by") == "index" else ():
                finder.check_index(places[end])
            _link(entry, plots[ends[0]], plots[ends[1]], unpacker)
    if figure is None:
        return plots[0]
    columns, title = member(figure, "columns", int, None), member(figure, "title", str, "")
    return Figure(plots, columns, title=title, pixels=pixels, linked=False)


def _plot(entry: Any, spec: Spec, table: Any, folder: Path, unpacker: Unpacker) -> Plot:
    model = model_of(
        with_saved_arrays(table, entry, unpacker), replace(spec, sight=sight_from(entry))
    )
    view = View(model)
    view.camera = _camera(entry)
    for step in listed(entry, "drilled", _MOST_DRILLS):
        if not member(step, "keywords", dict).keys() <= {"limits", "size", "binwidth"}:
            raise DataError('"drilled" keeps only limits, size and binwidth.')
        view.trail.append((keywords_from(step, spec.kind, folder), _camera(step)))
    selection, paint = member(entry, "selection", str), member(entry, "paint", dict, None)
    view.selection_model.state = with_saved_ranges(
        unpacker.state(model, selection, paint), entry, model
    )
    for name, text in member(entry, "named", dict, {}).items():
        view.selection_model.saved[name] = unpacker.state(model, text)
    view.layout()  # A keyword that cannot be drawn shows here, and not later in a window.
    plot, origin = Plot._of(view), origin_of(table)
    plot._origin = origin.path if isinstance(origin, File) else table
    return plot


def _camera(entry: Any) -> Camera:
    camera = member(entry, "camera", dict)
    azimuth, elevation, zoom = (member(camera, n, float) for n in ("azimuth", "elevation", "zoom"))
    return Camera(azimuth, elevation, zoom, member(camera, "pan", list))


def _link(entry: Any, a: Plot, b: Plot, unpacker: Unpacker) -> None:
    by, directed = member(entry, "by", str), member(entry, "directed", bool, False)
    check_choice('"by"', by, ("position", "index", "key", "subset", "part"))
    ours, theirs = a._view.selection_model, b._view.selection_model
    if by == "index":
        link(a, b, directed=directed)
    elif by in ("key", "subset"):
        link(a, b, dict(decoded(member(entry, "on", list))), directed, subset=by == "subset")
    elif by == "position":
        if ours.state.rows != theirs.state.rows or type(ours.state) is not type(theirs.state):
            raise DataError("its two plots do not have the same rows.")
        ours.join(theirs, same_rows(), Recipe(by, directed=directed))
    else:
        positions = unpacker.positions(member(entry, "rows", str), ours.state.rows)
        if len(positions) != theirs.state.rows:
            raise DataError("its rows are not those of the opened plot.")
        recipe = Recipe(by, positions=positions, directed=directed)
        ours.join(theirs, by_position(positions, ours.state.rows), recipe)
