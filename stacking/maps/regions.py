"""Sets of regions: countries, US states, US counties, or the user's own."""

import csv
import re
import unicodedata
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd

from stacking.maps import atlas
from stacking.maps.atlas import Shapes
from stacking.maps.join import Join
from stacking.maps.projections import Floats
from stacking.maps.supplied import Boundaries

_SHORT = {"st": "saint", "ste": "sainte", "is": "islands", "rep": "republic", "dem": "democratic"}
_IDLE = {"the", "of", "and"}
_COUNTY_WORDS = re.compile(
    r"\s+(county|co\.?|parish|(city and )?borough|census area|municipality|municipio)\s*$", re.I
)
_STYLES = re.compile(
    r"\b(federal|federative|federated|islamic|bolivarian|plurinational|united(?= rep)|arab(?= rep)"
    r"|republic|rep|kingdom|principality|commonwealth|states?|sultanate|grand duchy"
    r"|socialist|people's|hashemite|independent)\b",
    re.I,
)
"""The formal part of a name such as "Iran, Islamic Republic of"."""
_WITH_CITIES = ("24", "29", "32", "51")
"""States whose independent cities, numbered from 510, may share a name with a county."""
_RENUMBERED = {
    "02270": ("02158", "Wade Hampton"),
    "46113": ("46102", "Shannon"),
    "12025": ("12086", "Dade"),
    "51515": ("51019", "Bedford city"),
    "02063": ("02261", "Chugach"),
    "02066": ("02261", "Copper River"),
}
_FALLS_CHURCH = ("51610", -77.175, 38.885)  # Too small to have kept an outline.


@dataclass(frozen=True, eq=False)
class Regions:
    """`keys` leads from each folded name or code to its region. Some shapes are only points."""

    level: str
    codes: list[str]
    names: list[str]
    shapes: Shapes
    keys: dict[str, int]
    reach: float
    """Degrees by which an outline may miss a point that belongs to it."""
    above: "Regions | None" = None
    parents: np.ndarray | None = None
    """Which of the regions `above` each one is in."""

    @cached_property
    def join(self) -> Join:
        return Join(self.shapes, self.reach)

    def find(self, key: object) -> int:
        """The region that a name or a code stands for, or -1. A county is "county, state"."""
        found = self.keys.get(f"={key}", self.keys.get(fold(key), -1))
        if found < 0 and self.above is not None and "," in str(key):
            county, _, state = str(key).rpartition(",")
            return self.keys.get(county_key(self.above.find(state), county), -1)
        if found < 0 and self.level == "country":
            found = self.keys.get(fold(_STYLES.sub("", str(key))), -1)
            return found if found >= 0 else _translations().get(fold(key), -1)
        return found

    def label(self, region: int) -> str:
        if self.above is None or self.parents is None:
            return self.names[region]
        return f"{self.names[region]}, {self.above.names[self.parents[region]]}"

    def mainlands(self, regions: np.ndarray) -> Shapes:
        """The largest part of each of some regions."""
        import shapely

        parts, owners = shapely.get_parts(self.shapes[regions], return_index=True)
        order = np.lexsort((shapely.area(parts), owners))
        return parts[order[np.diff(owners[order], append=-1) != 0]]

    def points(self, regions: np.ndarray) -> Floats:
        """A place inside each: its mainland's centroid, or else the spot deepest inland."""
        import shapely

        lands = self.mainlands(regions)
        points = shapely.centroid(lands)
        areas = shapely.area(lands)
        shore = shapely.distance(points, shapely.boundary(lands)) < 0.1 * np.sqrt(areas)
        poor = (areas > 0) & (shore | ~shapely.contains(lands, points))
        points[poor] = shapely.get_point(shapely.maximum_inscribed_circle(lands[poor]), 0)
        points[areas == 0] = shapely.point_on_surface(lands[areas == 0])
        return shapely.get_coordinates(points)


def fold(value: object) -> str:
    """A key without its case, accents, punctuation or leading zeros."""
    text = str(value).strip()
    if number := re.fullmatch(r"([0-9]+)(\.0*)?", text):
        return number[1].lstrip("0") or "0"
    letters = unicodedata.normalize("NFKD", text.casefold())
    words = re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
    if len(words) > 1:
        words = [_SHORT.get(word, word) for word in words if word not in _IDLE]
    return "".join(words)


def county_key(state: int, county: object) -> str:
    """The key of a county's name, or of its three digits, within one of the `states()`."""
    return f"{state}:{fold(_COUNTY_WORDS.sub('', str(county)))}"


@cache
def countries() -> Regions:
    import shapely

    ids, drawn = atlas.labels("countries-50m")
    features, rows = atlas.layer("countries-50m", "features"), listed("countries")
    shapes = np.empty(len(rows), object)
    for at, row in enumerate(rows):
        own = [
            i
            for i, (code, name) in enumerate(zip(ids, drawn, strict=True))
            if (code == row["numeric"] if code else name in (row["name"], *row["also"].split("|")))
        ]
        parts = shapely.get_parts(features[own])
        point = None if own else shapely.Point(float(row["lon"]), float(row["lat"]))
        shapes[at] = point or shapely.MultiPolygon(list(parts))
    spellings = (
        [row["alpha2"], row["alpha3"], row["numeric"], row["name"], *row["also"].split("|")]
        for row in rows
    )
    codes, names = ([row[field] for row in rows] for field in ("alpha3", "name"))
    return Regions("country", codes, names, shapes, _keys(spellings), 0.15)


@cache
def states() -> Regions:
    ids, names = atlas.labels("states")
    rows = {row["fips"]: row for row in listed("states")}
    spellings = (
        [code, name, rows[code]["postal"], *rows[code]["also"].split("|")]
        for code, name in zip(ids, names, strict=True)
    )
    return Regions("state", ids, names, atlas.layer("states", "features"), _keys(spellings), 0.05)


@cache
def counties() -> Regions:
    import shapely

    (ids, names), above = atlas.labels("counties"), states()
    shapes = atlas.layer("counties", "features").copy()
    shapes[ids.index(_FALLS_CHURCH[0])] = shapely.Point(_FALLS_CHURCH[1:])
    parents = [above.keys[fold(code[:2])] for code in ids]
    keys: dict[str, int] = {}
    for at, (code, name, state) in enumerate(zip(ids, list(names), parents, strict=True)):
        keys[fold(code)] = keys[county_key(state, code)] = keys[county_key(state, code[2:])] = at
        if code[:2] in _WITH_CITIES and code[2:] >= "510" and not name.endswith("City"):
            names[at] = f"{name} city"
            keys.setdefault(county_key(state, name), at)
        keys[county_key(state, names[at])] = at
    for old, (code, name) in _RENUMBERED.items():
        at = keys[fold(code)]
        keys[fold(old)] = at
        keys |= {county_key(parents[at], key): at for key in (old, old[2:], name)}
    return Regions("county", ids, names, shapes, keys, 0.05, above, np.array(parents))


def own_regions(boundaries: Boundaries, key: Hashable = None) -> Regions:
    """The user's shapes. Those that share a value of the column `key` are one region."""
    import shapely

    drawn = ~shapely.is_empty(boundaries.shapes)
    table, shapes = boundaries.table[drawn].drop(columns="geometry"), boundaries.shapes[drawn]
    texts = table.astype(object).where(table.notna(), "").astype(str)
    distinct = [name for name in texts if texts[name].is_unique]
    named = [name for name in texts if re.search("name|^nom", str(name), re.I)]
    column = key if key is not None else next(iter(distinct), None)
    codes = [str(n) for n in range(len(texts))] if column is None else texts[column].tolist()
    names = texts[named[0]].tolist() if named else codes
    if key is not None and key not in distinct:
        groups, labels = pd.factorize(np.array(codes, object))
        codes = names = labels.tolist()
        shapes = np.array([shapely.union_all(shapes[groups == n]) for n in range(len(codes))])
    low, high = shapely.total_bounds(shapes).reshape(2, 2)
    reach = float(np.clip(0.002 * (high - low).max(), 1e-7, 0.05))
    return Regions("region", codes, names, shapes, _keys([code] for code in codes), reach)


@cache
def _translations() -> dict[str, int]:
    """The folded names of countries in other languages."""
    known = countries().keys
    return {
        key: known[f"={row['alpha3']}"]
        for row in listed("translations")
        for key in row["keys"].split("|")
    }


def _keys(spellings: Iterable[list[str]]) -> dict[str, int]:
    """Keys that fold alike, as "1-12" and "11-2" do, are kept only as they are spelled."""
    keys: dict[str, int] = {}
    clashes = {""}
    for at, own in enumerate(spellings):
        for key in own:
            keys[f"={key}"] = at
            if keys.setdefault(fold(key), at) != at:
                clashes.add(fold(key))
    return {key: at for key, at in keys.items() if key not in clashes and key != "="}


def listed(name: str) -> list[dict[str, str]]:
    with (atlas.FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
