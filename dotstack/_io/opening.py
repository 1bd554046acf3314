"""From whatever a user gives as data to a model of it, and what they should then be told."""

import logging
import os
import warnings
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np

from dotstack._io.large import open_if_large
from dotstack._io.numeric_text import numbers_drawn_as_text
from dotstack._io.read import read
from stacking.backends import is_partitioned, model_of
from stacking.data.origins import RowSubset, copied, noted
from stacking.data.table import as_frame
from stacking.engine.model import Model
from stacking.engine.options import Kind, Spec
from stacking.guess import first_spec, with_location
from stacking.selection.evaluation import passing

_GUESSED_FROM = 5000
_CITY = 150.0
"""The km across a map below which it would gain most from streets."""


def table_of(data: Any, kind: Kind) -> Any:
    """A plot's own pandas or Dask table."""
    if isinstance(data, str | os.PathLike):
        large = open_if_large(data, kind.on_dask)
        return read(data) if large is None else large
    return data if is_partitioned(data) else copied(as_frame(data).copy(deep=False), data)


def model_from(data: Any, spec: Spec) -> Model:
    """A plot of a path, a Dask table, or any table in memory."""
    table = table_of(data, spec.kind)
    if not is_partitioned(table):
        return model_of(table, with_location(table, spec))
    if "region" in spec.values and spec.region is None:
        spec = with_location(_first_rows(table), spec, in_memory=False)
    return model_of(table, spec)


def _first_rows(table: Any) -> Any:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Insufficient elements")
        return table.head(_GUESSED_FROM)


def first_model(path: str | os.PathLike, **options: Any) -> Model:
    """A sensible plot of a file. `options` are those of `read`."""
    large = None if options else open_if_large(path, True)
    table = read(path, **options) if large is None else large
    spec = first_spec(_first_rows(table) if is_partitioned(table) else table)
    if spec.where is not None and not is_partitioned(table):
        title = spec.where.replace(" == ", " is ").replace(" != ", " is not ").replace("`", "")
        table, spec = _rows_passing(spec.where, table), spec.changed(where=None, title=title)
    model = model_of(table, spec)
    report(model, stacklevel=2)
    return model


def _rows_passing(query: str, table: Any) -> Any:
    """As a `where`, the query would keep the scales that suit the rows which it leaves out."""
    positions = np.flatnonzero(passing(query, table))
    return noted(table.iloc[positions], RowSubset(table, positions, query=query))


def report(model: Model, earlier: Model | None = None, *, stacklevel: int) -> None:
    """Say how the columns were understood and what was left out, unless that is old news."""
    if model.chart.remark not in ("", earlier and earlier.chart.remark):
        logging.getLogger("dotstack").info("%s", model.chart.remark)
    for sentence in numbers_drawn_as_text(model, earlier):
        logging.getLogger("dotstack").warning("%s", sentence)
    if model.omission() not in ("", earlier and earlier.omission()):
        warnings.warn(model.omission(), stacklevel=stacklevel)
    if (geography := model.chart.geography) and model.spec.is_default("basemap"):
        x0, y0, x1, y1 = geography.plane.frame.bounds
        if max(x1 - x0, y1 - y0) < _CITY:
            _offer_streets()


@cache
def _offer_streets() -> None:
    """Once in a process, and at the lowest level that Python shows when logging is not set up."""
    logging.getLogger("dotstack").warning(
        'For streets under this map, give basemap="streets" (--basemap streets). '
        "That fetches map tiles over the network."
    )


def warn_of_idle(model: Model, keywords: Iterable[str], *, stacklevel: int) -> None:
    """Warn of each of some keywords, just given, that can have no effect on a plot."""
    keywords, idle = list(keywords), model.coloring.idle
    sentences = model.spec.idle([name for name in keywords if name not in idle], model.chart.unused)
    for sentence in sentences + [idle[name] for name in keywords if name in idle]:
        warnings.warn(sentence, stacklevel=stacklevel)
