"""Build the provinces of the world: their shapes, their borders, and their names and codes."""

import csv
import difflib
import gettext
import json
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
import pycountry
import shapely
import spellings
from detail import KM, write_lines
from topology import lines_of, polygons_of

from stacking.maps import atlas
from stacking.maps.provinces import plain_name
from stacking.maps.regions import countries, fold

GROUPED = ("BEL", "ESP", "FRA", "GBR", "IRL", "ITA")
"""Countries that Natural Earth divides below the regions in which their figures often come."""
SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
UNACCENTED = str.maketrans("łŁøØđĐ\N{LATIN SMALL LETTER DOTLESS I}", "lLoOdDi")
"""Letters that Unicode does not take apart into a plain one and an accent."""
NAME_FIELDS = ("name", "gn_name", "woe_name", "name_local", "name_alt")


@dataclass(eq=False)
class Unit:
    country: str
    name: str
    shape: shapely.Geometry
    also: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)
    iso: Any = None
    tier: int = 0
    """0 for a province, 1 for a group of them in ISO 3166-2, and 2 for any other group."""
    group: str | None = None


def build_provinces(files: dict[str, str]) -> None:
    """`files` has GeoJSON by Natural Earth's country code. US states come from elsewhere."""
    units, lines, sizes = [], [], []
    for stem, text in sorted(files.items()):
        country = spellings.COUNTRY_OF.get(stem, stem.upper())
        if country == "USA" or country not in countries().codes:
            continue
        own = [_unit(country, each) for each in json.loads(text)["features"]]
        own = [unit for unit in own if unit.name]
        if len(own) < 2:
            continue
        _add_iso(own)
        groups = _groups(own) if country in GROUPED else []
        units += own + groups
        for border, size in _borders(own):
            lines += list(border)
            sizes += [size] * len(border)
    write_lines("provinces", np.array(lines, object), np.array(sizes))

    path = atlas.FOLDER / "provinces.npz"
    codes, names = [_code(unit) for unit in units], [unit.name for unit in units]
    atlas.write(path, codes, names, features=np.array([_simple(u.shape) for u in units], object))
    rows = [
        [unit.country, unit.tier, "|".join(_short_codes(unit)), "|".join(_other_names(unit))]
        for unit in units
    ]
    with path.with_suffix(".csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(
            [["country", "tier", "codes", "also"], *rows]
        )


def _unit(country: str, feature: dict[str, Any]) -> Unit:
    facts = feature["properties"]
    names = [name.strip() for key in NAME_FIELDS for name in (facts.get(key) or "").split("|")]
    names = [*spellings.RENAMED.get((country, facts["name"]), "").split("|"), *names]
    names = [name for name in names if name and "?" not in name] if facts["name"] else []
    shape = shapely.make_valid(shapely.geometry.shape(feature["geometry"]), method="structure")
    return Unit(country, next(iter(names), ""), shape, names[1:], facts)


def _add_iso(units: list[Unit]) -> None:
    """Natural Earth has few ISO 3166-2 codes, so they are found by name."""
    known = pycountry.countries.get(alpha_3=units[0].country)
    listed = sorted(
        pycountry.subdivisions.get(country_code=known.alpha_2) if known else [],
        key=lambda each: each.code,
    )
    parents = {each.parent_code for each in listed}
    # A region and its chief province often share a name.
    lowest = [each for each in listed if each.code not in parents]
    highest = [each for each in listed if not each.parent_code]
    pairs = max((_paired(units, some) for some in (highest, lowest)), key=len)
    for unit, entry in pairs.items():
        unit.iso = entry
    for unit in units:
        if code := spellings.ISO_CODES.get((unit.country, unit.name)):
            unit.iso = pycountry.subdivisions.get(code=code)
        # A name that is only nearly the standard one is misspelt.
        if unit.iso and _are_alike(unit, unit.iso, 0.85) and not _are_alike(unit, unit.iso, 1):
            unit.name, unit.also = _iso_names(unit.iso.name)[0], [unit.name, *unit.also]


def _paired(units: list[Unit], entries: list[Any]) -> dict[Unit, Any]:
    """Each rule pairs those that are left, wherever it leaves no choice."""
    rules = [
        lambda unit, entry: fold(unit.name) in _keys(entry, fold),
        lambda unit, entry: plain_name(unit.name) in _keys(entry, plain_name),
        lambda unit, entry: bool(set(map(plain_name, unit.also)) & _keys(entry, plain_name)),
        lambda unit, entry: entry.code == unit.facts["iso_3166_2"] and _are_alike(unit, entry, 0.5),
        lambda unit, entry: _are_alike(unit, entry, 0.85),
    ]
    pairs: dict[Unit, Any] = {}
    for rule in rules:
        free = [entry for entry in entries if entry not in pairs.values()]
        found = [(u, entry) for u in units if u not in pairs for entry in free if rule(u, entry)]
        uses = Counter(each for unit, entry in found for each in (unit, entry.code))
        pairs |= {unit: entry for unit, entry in found if uses[unit] == uses[entry.code] == 1}
    return pairs


def _are_alike(unit: Unit, entry: Any, least: float) -> bool:
    names = plain_name(unit.name), plain_name(_iso_names(entry.name)[0])
    return difflib.SequenceMatcher(None, *names).ratio() >= least


def _keys(entry: Any, folding: Any) -> set[str]:
    return _folded(entry.name, folding)


@cache
def _folded(name: str, folding: Any) -> set[str]:
    return set(map(folding, _iso_names(name))) - {""}


@cache
def _iso_names(name: str) -> list[str]:
    """Of "Catalunya [Cataluña]" both, and of "Madrid, Comunidad de" the usual order too."""
    names = []
    for text in (name, *(_language(code).gettext(name) for code in spellings.PROVINCE_LANGUAGES)):
        for part in re.split(r"[\[\];]", re.sub(r" [A-Z]{2}-[A-Z]{3}|[†*]", "", text)):
            head, _, tail = part.strip().partition(", ")
            names += [f"{tail} {head}", head] if tail else [head]
    return [name for name in dict.fromkeys(names) if name]


@cache
def _language(code: str) -> gettext.NullTranslations:
    return gettext.translation("iso3166-2", pycountry.LOCALES_DIR, [code], fallback=True)


def _groups(units: list[Unit]) -> list[Unit]:
    """A province with no code is in the same group as the others of its Natural Earth region."""
    country = units[0].country
    by = "geonunit" if country == "GBR" else "region"
    votes: dict[str, Counter] = defaultdict(Counter)
    for unit in units:
        if unit.iso and unit.iso.parent_code:
            votes[unit.facts[by]][unit.iso.parent_code] += 1
    members, others = defaultdict(list), defaultdict(list)
    for unit in units:
        usual = next((code for code, _ in votes[unit.facts[by]].most_common(1)), None)
        unit.group = (unit.iso and unit.iso.parent_code) or usual
        if unit.group:
            members[unit.group].append(unit)
        # England's regions, and those that France had until 2016.
        if unit.facts["geonunit"] in ("England", "France"):
            others[unit.facts["region"]].append(unit)
    groups = []
    for code, own in sorted(members.items()):
        entry = pycountry.subdivisions.get(code=code)
        regions = {unit.facts["region"] for unit in own}
        also = list(regions) if len(regions) == 1 and by == "region" else []
        name = _iso_names(entry.name)[0]
        groups.append(Unit(country, name, _union(own), also, iso=entry, tier=1))
    for name, own in sorted(others.items()):
        also = {"East": ["East of England"], "Greater London": ["London"]}.get(name, [])
        groups.append(Unit(country, name, _union(own), also, tier=2))
    return groups


def _union(units: list[Unit]) -> shapely.Geometry:
    return shapely.union_all([unit.shape for unit in units])


def _borders(units: list[Unit]) -> list[tuple[np.ndarray, int]]:
    """The edges that two provinces share, with the km across a usual one of what they part."""
    owners = defaultdict(set)
    for unit in units:
        for ring in shapely.get_rings(polygons_of(unit.shape)):
            points = list(map(tuple, shapely.get_coordinates(ring).round(5).tolist()))
            for edge in pairwise(points):
                owners[min(edge), max(edge)].add(unit)
    areas = {
        unit: unit.shape.area * KM**2 * np.cos(np.radians(unit.shape.centroid.y)) for unit in units
    }
    grouped: Counter = Counter()
    for unit, area in areas.items():
        grouped[unit.group or unit] += area
    found = []
    for between_groups, sizes in ((False, areas), (True, grouped)):
        edges = [
            edge
            for edge, sides in owners.items()
            if len(sides) > 1 and (len({unit.group for unit in sides}) > 1) == between_groups
        ]
        if edges:
            size = round(float(np.sqrt(np.mean(list(sizes.values())))))
            found.append((lines_of(shapely.linestrings(edges)), size))
    return found


def _simple(shape: shapely.Geometry) -> shapely.Geometry:
    simple = shapely.simplify(shape, min(0.01, np.sqrt(shape.area) / 150))
    rounded = shapely.set_precision(shapely.make_valid(simple, method="structure"), 0.001)
    return shapely.MultiPolygon(list(polygons_of(shape if rounded.is_empty else rounded)))


def _code(unit: Unit) -> str:
    """ISO 3166-2, or else Natural Earth's own."""
    return unit.iso.code if unit.iso else unit.facts.get("adm1_code", f"{unit.country} {unit.name}")


def _short_codes(unit: Unit) -> list[str]:
    """Codes that mean something only within a country."""
    code = unit.iso.code.partition("-")[2] if unit.iso else ""
    return [code, "75"] if code == "75C" else [code]  # Paris is still known by its old number.


def _other_names(unit: Unit) -> list[str]:
    names = list(unit.also)
    if unit.iso:
        names += [
            *_iso_names(unit.iso.name),
            *spellings.PROVINCES.get(unit.iso.code, "").split("|"),
        ]
    # China's provinces had numbers until 2017.
    if unit.country == "CHN" and re.fullmatch(r"CN-\d+", unit.facts["iso_3166_2"]):
        names.append(unit.facts["iso_3166_2"])
    if unit.country in ("AUT", "CHE", "DEU"):
        names.append(unit.name.translate(SPELLED_OUT))
    names += [name.translate(UNACCENTED) for name in (unit.name, *names)]
    names = [name for name in names if name not in spellings.NOT_NAMES.get(_code(unit), ())]
    distinct = {fold(name): name for name in reversed([unit.name, *names])}
    return [name for key, name in reversed(distinct.items()) if key and name != unit.name]
