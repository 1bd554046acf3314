"""A page of views to a view file."""

import json
import logging
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

from dotstack._io.views import FORMAT, VERSION
from dotstack._io.views.arrays import arrays_record
from dotstack._io.views.checks import LARGEST_FILE, check_demands
from dotstack._io.views.masks import paint_record, positions_record, selection_record
from dotstack._io.views.ranges import ranges_record
from dotstack._io.views.tables import TableList
from dotstack._io.views.values import encoded, keywords_record, spec_record
from dotstack._version import __version__
from renderer.interaction.page import Page
from renderer.interaction.view import View
from stacking.data.added import own_table
from stacking.engine.ranges import true_ranges
from stacking.errors import DataError
from stacking.files import replacing
from stacking.selection.model import Recipe


def save_view(page: Page, pixels: tuple[int, int] | None, path: Path) -> None:
    """`pixels` is a figure's size. A lone plot has its own."""
    folder = Path(os.path.realpath(path)).parent
    tables = TableList(folder)
    try:
        check_demands([view.model.spec for view in page.views], pixels or (0, 0))
        links = _links(page.views)
        plots = [_plot(view, tables, folder) for view in page.views]
    except DataError as error:
        raise DataError(f"Cannot save {path}: {error}") from error
    record = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": f"dotstack {__version__}",
        "figure": pixels and {"columns": page.columns, "title": page.title, "pixels": pixels},
        "plots": plots,
        "links": links,
        "tables": tables.records,
    }
    text = json.dumps(record, indent=1, allow_nan=False) + "\n"
    if len(text) > LARGEST_FILE:
        raise DataError(f"Cannot save {path}: a view takes at most {LARGEST_FILE >> 20} MB.")
    with replacing(path) as draft:
        draft.write_bytes(text.encode("ascii"))
    if any(table["source"] == "memory" for table in tables.records):
        logging.getLogger("dotstack").info("%s opens only with its table, as data=.", path)


def _plot(view: View, tables: TableList, folder: Path) -> dict[str, Any]:
    model, selection_model = view.model, view.selection_model
    return spec_record(model.spec, folder, model.chosen) | {
        "table": tables.add(own_table(model.table)),
        **arrays_record(model.table),
        "camera": asdict(view.camera),
        "sight": model.spec.sight and asdict(model.spec.sight),
        "drilled": [
            {"keywords": keywords_record(keywords, folder), "camera": asdict(camera)}
            for keywords, camera in view.trail
        ],
        "selection": selection_record(model, selection_model.state),
        **ranges_record(true_ranges(model, selection_model.state)),
        "named": {
            name: selection_record(model, state) for name, state in selection_model.saved.items()
        },
        "paint": paint_record(selection_model.state),
    }


def _links(views: list[View]) -> list[dict[str, Any]]:
    places = {view.selection_model: at for at, view in enumerate(views)}
    links = []
    for start, view in enumerate(views):
        for edge in view.selection_model.edges:
            if (target := edge.target()) is None or target not in places or edge.returns:
                continue
            end = places[target]
            if edge.recipe.by == "test":
                raise DataError(
                    f"plots {start} and {end} are linked by a Python test, which cannot be saved: "
                    "a view holds no code. Link them by key, or unlink() them first."
                )
            how = _how(edge.recipe, view, views[end])
            links.append({"from": start, "to": end, "directed": edge.recipe.directed} | how)
    return links


def _how(recipe: Recipe, start: View, end: View) -> dict[str, Any]:
    if recipe.positions is not None:
        return {
            "by": "part",
            "rows": positions_record(recipe.positions, start.selection_model.state.rows),
        }
    if recipe.keys:
        return {"by": recipe.by, "on": [[encoded(a), encoded(b)] for a, b in recipe.keys]}
    same = start.model.frame.index.equals(end.model.frame.index)
    return {"by": "position" if same else recipe.by}
