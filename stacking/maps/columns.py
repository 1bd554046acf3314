"""Which columns of a table hold the longitude and the latitude."""

import re
from collections.abc import Hashable, Sequence
from functools import cache

from stacking.data.names import words_of
from stacking.errors import DataError

_WORDS = {
    "lon": (
        *("longitude", "longitudine", "longitud", "long", "lon", "lng"),
        *("langengrad", "laengengrad", "lange", "laenge", "lengtegraad", "długosc", "boylam"),
        *("bujur", "долгота", "довгота", "经度", "經度", "経度", "경도", "الطول", "देशांतर"),
    ),
    "lat": (
        *("latitude", "latitudine", "latitud", "lat"),
        *("breitengrad", "breite", "breedtegraad", "szerokosc", "enlem"),
        *("lintang", "широта", "纬度", "緯度", "위도", "العرض", "अक्षांश"),
    ),
}
_GRID_WORDS = {
    "lon": ("x", "easting", "eastings", "east", "rechtswert", "xcoord", "xcoordinate", "pointx"),
    "lat": ("y", "northing", "northings", "north", "hochwert", "ycoord", "ycoordinate", "pointy"),
}
_FILLERS = {"decimal", "deg", "degrees", "dd", "wgs84", "geografische", "geograficzna", "خط"}
_OF_GRIDS = ("coord", "koord", "utm", "geo", "grid", "point", "proj", "lambert", "epsg")
_NO_PLACE = re.compile(r"err(or)?|sd|std|se|acc(uracy)?|delta|diff|uncertainty|precision")
_LISTED = 20


def find_coordinates(
    names: Sequence[Hashable],
    lon: Hashable | None = None,
    lat: Hashable | None = None,
    projected: bool = False,
) -> tuple[Hashable, Hashable]:
    """Fill in whichever of `lon` and `lat` is None from the usual column names.

    Where the coordinates are `projected`, eastings and northings come before degrees.
    """
    if lon is not None and lat is not None:
        return lon, lat
    free = [name for name in names if name != lon and name != lat]
    if projected and lon is None and lat is None:
        east, north = (_on_grid(free, axis) for axis in ("lon", "lat"))
        if len(east) == len(north) == 1:
            return east[0], north[0]
    pairs = _named_pairs(free, lon, lat)
    if len(pairs) == 1:
        return pairs[0]
    if pairs:
        choices = " or ".join(f"({a!r}, {b!r})" for a, b in pairs[:_LISTED])
        raise DataError(f"The coordinates could be {choices}. Choose with `lon` and `lat`.")
    wanted = " and ".join(
        word for word, given in (("longitude", lon), ("latitude", lat)) if given is None
    )
    listed = ", ".join(repr(name) for name in list(names)[:_LISTED])
    more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    raise DataError(
        f"Found no {wanted} among the columns {listed}{more}. Name them with `lon` and `lat`, "
        "or name a column of countries, states or counties with `region`."
    )


def degree_pairs(names: Sequence[Hashable]) -> list[tuple[Hashable, Hashable]]:
    """Every pair that is named for degrees, such as a pickup's and a drop-off's, the best first."""
    lons, lats = _candidates(names, "lon"), _candidates(names, "lat")
    pairs = [(a, b) for a in lons for b in lats if lons[a] == lats[b]]
    if not pairs:
        own = [[name for name in each if names_an_axis(name)] for each in (lons, lats)]
        pairs = [(a, b) for a in own[0] for b in own[1] if _differ_by_compass(lons[a], lats[b])]
    pairs = pairs or [pair for pair in _named_pairs(names, None, None) if pair[0] in lons]
    pairs = [pair for pair in pairs if not _NO_PLACE.fullmatch(lons[pair[0]] or "")]
    return sorted(pairs, key=lambda pair: (pair != ("lon", "lat"), is_qualified(pair[0])))


def is_qualified(longitude: Hashable) -> bool:
    """Whether a name says which of several longitudes it is, as "pickup_lon" does."""
    return bool(_qualifier(longitude, "lon"))


def _differ_by_compass(one: str | None, other: str | None) -> bool:
    """As "Long (E)" and "Lat (N)" do."""
    return one in ("e", "east", "x") and other in ("n", "north", "y")


def grid_pairs(names: Sequence[Hashable]) -> list[tuple[Hashable, Hashable]]:
    """Every pair that is named for the axes of a grid, such as "Ref: Easting" and its northing."""
    east, north = ({name: _grid_qualifier(name, axis) for name in names} for axis in _GRID_WORDS)
    by_rest = {rest: name for name, rest in north.items() if rest is not None}
    return [(name, by_rest[rest]) for name, rest in east.items() if rest in by_rest]


def is_bare_axis(name: Hashable) -> bool:
    """Whether a name in a grid pair could as well be that of any plot's axis."""
    words = set(words_of(name))
    return "x" in words and not any(word.startswith(_OF_GRIDS) for word in words)


def _grid_qualifier(name: Hashable, axis: str) -> tuple[str, ...] | None:
    words = words_of(name)
    if "".join(words) in _GRID_WORDS[axis]:
        return ()
    found = [word for word in words if word in _GRID_WORDS[axis]]
    return tuple(word for word in words if word != found[0]) if found else None


def _named_pairs(
    names: Sequence[Hashable], lon: Hashable | None, lat: Hashable | None
) -> list[tuple[Hashable, Hashable]]:
    lons = _candidates(names, "lon") if lon is None else {lon: _qualifier(lon, "lon")}
    lats = _candidates(names, "lat") if lat is None else {lat: _qualifier(lat, "lat")}
    pairs = [(a, b) for a in lons for b in lats if lons[a] == lats[b] and lons[a] is not None]
    if pairs:
        return [pair for pair in pairs if lons[pair[0]] == ""] or pairs
    # A lone "long_name" or "lat_error" is no coordinate: only a partner vouches for it.
    return [
        (a, b)
        for a in ([lon] if lon is not None else _unqualified(names, lons, "lon"))
        for b in ([lat] if lat is not None else _unqualified(names, lats, "lat"))
    ]


def _candidates(names: Sequence[Hashable], axis: str) -> dict[Hashable, str | None]:
    return {name: rest for name in names if (rest := _qualifier(name, axis)) is not None}


def _unqualified(
    names: Sequence[Hashable], candidates: dict[Hashable, str | None], axis: str
) -> list[Hashable]:
    return (
        [name for name, rest in candidates.items() if rest == ""]
        or [name for name in candidates if _WORDS[axis][0] in str(name).lower()]
        or _on_grid(names, axis)
    )


def _on_grid(names: Sequence[Hashable], axis: str) -> list[Hashable]:
    return [name for name in names if "".join(words_of(name)) in _GRID_WORDS[axis]]


def _qualifier(name: Hashable, axis: str) -> str | None:
    """What is left of a name without its word for the axis, or None if it has no such word."""
    words = [word for word in words_of(name) if word not in _FILLERS]
    for known in _known(axis):
        if known in words:
            words.remove(known)
            return "".join(words)
    joined = "".join(words)
    for known in _known(axis):
        if joined.endswith(known):
            return joined.removesuffix(known).removeprefix("decimal")
    return None


@cache
def _known(axis: str) -> list[str]:
    return ["".join(words_of(word)) for word in _WORDS[axis]]


def names_an_axis(name: Hashable) -> bool:
    """Whether a name has a word for longitude or for latitude."""
    return any(word in _known(axis) for axis in _WORDS for word in words_of(name))
