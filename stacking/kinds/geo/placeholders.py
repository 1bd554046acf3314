"""Leaving a map's placeholder coordinates out."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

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
    return source.step(_without, places, zeros) if zeros or own.impossible else places


def _census(places: Coordinates, always: bool) -> Census:
    x, y, in_degrees = *places.numbers(), places.crs is None
    if not (always or may_have_placeholders(x, y, in_degrees)):
        return Census()
    return replace(census_of(x, y, in_degrees), names=places.names)


def _without(places: Coordinates, zeros: bool) -> Coordinates:
    (x, y), (lon, lat) = places.numbers(), places.names
    reasons = {"a placeholder at 0, 0": is_zero(x, y)} if zeros else {}
    if places.crs is None:
        known = np.isfinite(x) & np.isfinite(y)
        reasons[f'impossible "{lat}"'] = wrong = known & is_impossible(np.zeros(1), y)
        reasons[f'impossible "{lon}"'] = known & ~wrong & is_impossible(x, np.zeros(1))
    left_out = np.any(list(reasons.values()), axis=0)
    columns = tuple(
        pd.Series(np.where(left_out, np.nan, values), name=column.name, copy=False)
        for column, values in zip(places.columns, (x, y), strict=True)
    )
    rows = {why: np.flatnonzero(mask) for why, mask in reasons.items() if mask.any()}
    return replace(places, columns=columns, placeholders=rows)
