"""Leaving a map's placeholder coordinates out."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from stacking.blocks import rows_where, with_values
from stacking.engine.source import Source
from stacking.maps.placeholders import (
    ZEROS,
    Census,
    census_of,
    is_impossible,
    is_zero,
    may_have_placeholders,
)
from stacking.maps.places import Coordinates, Places


def without_placeholders(source: Source, places: Places) -> Places:
    """The places, with any placeholders as missing values that know their reason."""
    if not isinstance(places, Coordinates):
        return places
    # Part of a table cannot judge for the whole, which adds up their censuses and records this.
    in_memory = source.backend.has_under(math.inf)
    own = source.step(_census, places, not in_memory and ZEROS not in source.spec.recorded)
    source.census, whole = own, source.backend.whole.census(own)
    whole.check()
    best = source.spec.fit != "all" and whole.zeros_are_placeholders
    zeros = source.choose(ZEROS, best, first=False) is True and own.zeros > 0
    return (
        source.step(_without, places, zeros, own.impossible > 0)
        if zeros or own.impossible
        else places
    )


def _census(places: Coordinates, always: bool) -> Census:
    x, y, in_degrees = *places.numbers(), places.crs is None
    if not (always or may_have_placeholders(x, y, in_degrees)):
        return Census()
    return replace(census_of(x, y, in_degrees), names=places.names)


def _without(places: Coordinates, zeros: bool, impossible: bool) -> Coordinates:
    (x, y), (lon, lat) = places.numbers(), places.names
    reasons = {"a placeholder at 0, 0": rows_where(is_zero, x, y)} if zeros else {}
    if impossible:
        rows = rows_where(is_impossible, x, y)
        by_latitude = is_impossible(np.zeros(1), y[rows])
        reasons[f'impossible "{lat}"'] = rows[by_latitude]
        reasons[f'impossible "{lon}"'] = rows[~by_latitude]
    left_out = np.concatenate(list(reasons.values()))
    columns = tuple(
        pd.Series(with_values(values, left_out, np.nan), name=column.name, copy=False)
        for column, values in zip(places.columns, (x, y), strict=True)
    )
    placeholders = {why: rows for why, rows in reasons.items() if len(rows)}
    return replace(places, columns=columns, placeholders=placeholders)
