"""Which columns say where a table's rows are. `RULES` lists the ways, the surest first."""

import logging
import re
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from stacking.data import angles
from stacking.data.texts import spread_sample
from stacking.data.written_places import WrittenPlaces, cells_of, form_of, likely_form, places_in
from stacking.engine.options import Spec
from stacking.errors import DataError
from stacking.guess.regions import region_columns
from stacking.guess.sample import Sample, with_index
from stacking.maps.columns import (
    degree_pairs,
    find_coordinates,
    grid_pairs,
    is_bare_axis,
    is_qualified,
)
from stacking.maps.likeness import look_like_places

Pair = tuple[Hashable, Hashable]

_MOST = 0.5
_SAME_PLACE = 0.01
"""Degrees."""


@dataclass(frozen=True)
class Location:
    """Coordinates, which may both be in one column, or else the columns that name regions."""

    columns: tuple[Hashable, ...]
    are_regions: bool = False
    is_projected: bool = False
    """They are not degrees, so there is no map without a `crs`."""
    is_doubtful: bool = False
    """They will do if the user asks for a map, but are no reason to choose one."""
    is_swapped: bool = False
    """Their values go against their names. Only a first plot takes the liberty of swapping."""
    warning: str = ""

    @property
    def keywords(self) -> dict[str, Any]:
        if self.are_regions:
            return {"region": self.columns if len(self.columns) > 1 else self.columns[0]}
        return {"lon": self.columns[0], "lat": self.columns[1]}


def location_of(
    frame: pd.DataFrame, projected: bool = False, surely: bool = True
) -> Location | None:
    """If the coordinates are known to be `projected`, eastings and northings come first.

    Unless it must `surely` be one, a doubtful location will do.
    """
    sample = Sample(with_index(frame))
    rules = (eastings_and_northings, *RULES) if projected else RULES
    found = (location for rule in rules for location in rule(sample))
    return next((each for each in found if not (surely and each.is_doubtful)), None)


def with_location(frame: pd.DataFrame, spec: Spec, in_memory: bool = True) -> Spec:
    """A map's spec with the columns of its places, where their names alone would not find them."""
    if "region" not in spec.values or spec.region is not None:
        return spec
    given = {name for name in (spec.lon, spec.lat) if name is not None}
    if len(given) == 1 and (name := given.pop()) in frame.columns:
        return _with_one_column(Sample(frame), spec, name, in_memory)
    if spec.lon is not None or spec.lat is not None:
        return spec
    if spec.crs is not None and _by_name(frame, spec):
        return spec
    if (found := location_of(frame, spec.crs is not None, surely=False)) is None:
        return spec
    if found.are_regions and spec.crs is not None:
        return spec
    if found.is_swapped:
        found = Location(found.columns[::-1])
    if found.warning and not (found.is_projected or spec.crs is not None):
        logging.getLogger("dotstack").warning("%s", found.warning)
    if found.columns == _by_name(frame, spec):
        return spec
    spec = spec.changed(**found.keywords)
    return spec if found.are_regions else with_location(frame, spec, in_memory)


def _with_one_column(sample: Sample, spec: Spec, name: Hashable, in_memory: bool) -> Spec:
    texts = cells_of(sample[name]) if name in sample.names else None
    few = [] if texts is None else spread_sample(texts)
    form = form_of(few)
    # With no point in it, "4,83" is one number.
    if form is None or (form == "pair" and spec.lon != spec.lat and "." not in "".join(few)):
        return spec
    if form == "pair" and not in_memory:
        # Each partition would have to decide for itself which number comes first.
        raise DataError(f'On Dask, split the pairs in "{name}" into two columns of numbers.')
    return spec.changed(lon=name, lat=name)


def _by_name(frame: pd.DataFrame, spec: Spec) -> Pair | None:
    try:
        return find_coordinates(list(frame.columns), projected=spec.crs is not None)
    except DataError:
        return None


def geometry(sample: Sample) -> Iterator[Location]:
    """A column of WKT or GeoJSON, unless decimal degrees, which are quicker, say the same."""
    for name, places in _written(sample, "geometry"):
        if places.are_degrees:
            named = (found for found in decimal_degrees(sample) if _agree(sample, found, places))
            yield replace(next(named, Location((name, name))), warning="")


def decimal_degrees(sample: Sample) -> Iterator[Location]:
    """Numbers in columns that are named for the longitude and the latitude: the first such pair."""
    pairs = [pair for pair in degree_pairs(sample.names) if _are_numbers(sample, pair)]
    pairs = [
        pair for pair in pairs if _are_degrees(sample, pair) or _are_degrees(sample, pair[::-1])
    ]
    for lon, lat in pairs:
        warning = ""
        if len(pairs) > 1 and is_qualified(lon):
            others = " or ".join(f'lon="{a}", lat="{b}"' for a, b in pairs[1:4])
            warning = f'The map is of the first coordinates, "{lon}" and "{lat}". Or give {others}.'
        if is_swapped := _are_swapped(sample, (lon, lat)):
            lon, lat = lat, lon
            warning = (
                f'"{lon}" goes beyond 90, so it is taken for the longitude, and "{lat}" is not.'
            )
        yield Location((lon, lat), is_swapped=is_swapped, warning=warning)


def minutes_and_seconds(sample: Sample) -> Iterator[Location]:
    """Such columns that hold angles as text."""
    for pair in degree_pairs(sample.names):
        texts = [sample.texts(name) for name in pair]
        cells = [cell for each in texts if each is not None for cell in spread_sample(each)]
        if cells and np.mean([angles.is_angle(cell.strip()) for cell in cells]) > _MOST:
            yield Location(pair)


def pairs_in_one_column(sample: Sample) -> Iterator[Location]:
    """Cells such as "(47.6, -122.3)"."""
    for name, places in _written(sample, "pair", "angles"):
        if places.are_degrees:
            yield Location((name, name))


def axes_in_degrees(sample: Sample) -> Iterator[Location]:
    """Columns such as "X" and "Y", or "coord_x" and "coord_y", whose values look like places."""
    for pair in grid_pairs(sample.names):
        if _are_numbers(sample, pair) and _look_like_places(sample, pair):
            yield Location(pair)


def unnamed_degrees(sample: Sample) -> Iterator[Location]:
    """In a file with no header, two neighbouring columns whose values look like places."""
    if all(re.fullmatch(r"(column)?\d+", str(name)) for name in sample.names):
        for first, second in pairwise(sample.names[:12]):
            for lon, lat in ((second, first), (first, second)):
                if _are_numbers(sample, (lon, lat)) and _look_like_places(sample, (lon, lat)):
                    warning = f'By their values, "{lon}" is the longitude and "{lat}" the latitude.'
                    yield Location((lon, lat), warning=warning)


def eastings_and_northings(sample: Sample) -> Iterator[Location]:
    """Columns that are named for a grid, or a geometry, with values too large for degrees."""
    pairs = [pair for pair in grid_pairs(sample.names) if _are_numbers(sample, pair)]
    for pair in sorted(pairs, key=lambda pair: is_bare_axis(pair[0])):
        if not _are_degrees(sample, pair):
            is_bare = is_bare_axis(pair[0])
            warning = f'For a map, give the crs (--crs) of "{pair[0]}" and "{pair[1]}".'
            if not is_bare or np.nanmedian(np.abs(_values(sample, pair)[1])) > 10_000:
                yield Location(pair, is_projected=True, warning=warning)
    for name, places in _written(sample, "geometry"):
        if not places.are_degrees:
            warning = f'For a map, give the crs (--crs) of "{name}".'
            yield Location((name, name), is_projected=True, warning=warning)


def regions(sample: Sample) -> Iterator[Location]:
    """A column of countries, states, provinces or counties, or two that go together."""
    if columns := region_columns(sample):
        yield Location(columns, are_regions=True)


def any_axes(sample: Sample) -> Iterator[Location]:
    """Columns such as "x" and "y" that could be degrees, but do not look like places."""
    for lon, lat in grid_pairs(sample.names):
        if _are_numbers(sample, (lon, lat)) and _are_degrees(sample, (lon, lat)):
            warning = (
                f'"{lon}" and "{lat}" are taken for degrees, though they do not look like places. '
                f'If they are, give lon="{lon}", lat="{lat}"; if not, use a dot plot.'
            )
            yield Location((lon, lat), is_doubtful=True, warning=warning)


RULES: tuple[Callable[[Sample], Iterator[Location]], ...] = (
    geometry,
    decimal_degrees,
    minutes_and_seconds,
    pairs_in_one_column,
    axes_in_degrees,
    unnamed_degrees,
    eastings_and_northings,
    any_axes,
    regions,
)


def _written(sample: Sample, *forms: str) -> Iterator[tuple[Hashable, WrittenPlaces]]:
    for name in sample.names:
        texts = cells_of(sample[name]) if sample.whole[name].dtype.kind in "OU" else None
        form = None if texts is None else likely_form(name, spread_sample(texts))
        if form and form in forms:
            yield name, places_in(texts, form, name)


def _agree(sample: Sample, named: Location, places: WrittenPlaces) -> bool:
    """A line or an area agrees with any point near it."""
    lon, lat = _values(sample, named.columns)
    reach = _SAME_PLACE if places.shapes is None else 2.0
    apart = np.hypot(lon - places.lon, lat - places.lat)[~np.isnan(places.lon)]
    return bool(np.mean(apart < reach) > 0.99)


def _values(sample: Sample, pair: tuple[Hashable, ...]) -> list[np.ndarray]:
    return [each for each in map(sample.numbers, pair) if each is not None]


def _are_numbers(sample: Sample, pair: Pair) -> bool:
    return len(_values(sample, pair)) == 2


def _are_degrees(sample: Sample, pair: Pair, nearly_all: bool = False) -> bool:
    lon, lat = _values(sample, pair)
    known = np.isfinite(lon) & np.isfinite(lat)
    on_globe = (np.abs(lon[known]) <= 360) & (np.abs(lat[known]) <= 90)
    return bool(known.any() and on_globe.mean() >= (0.95 if nearly_all else _MOST))


def _are_swapped(sample: Sample, pair: Pair) -> bool:
    """Latitudes beyond 90 that would do for longitudes, and are not codes such as 99 or 99.99."""
    lat = _values(sample, pair)[1]
    beyond = np.unique(lat[np.abs(lat) > 90])
    are_codes = len(beyond) <= 3 and all(v.is_integer() or 99 <= abs(v) < 100 for v in beyond)
    fits = _are_degrees(sample, pair[::-1], nearly_all=True)
    return fits and not (are_codes or _are_degrees(sample, pair, nearly_all=True))


def _look_like_places(sample: Sample, pair: Pair) -> bool:
    return look_like_places(*_values(sample, pair))
