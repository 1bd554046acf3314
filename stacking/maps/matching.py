"""From columns of names or codes to regions: which kind they are, and which match nothing."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from stacking.data.totals import is_group_of_places
from stacking.errors import DataError
from stacking.maps.near_matches import nearest_name
from stacking.maps.provinces import Provinces, provinces
from stacking.maps.regions import (
    Regions,
    counties,
    countries,
    county_key,
    fold,
    own_regions,
    states,
)
from stacking.maps.supplied import Boundaries
from stacking.scales.categories import count_levels, factorized, recode

MISSING, UNMATCHED = -1, -2

_SHOWN = 5
_TRIED = 20_000
_KINDS = {
    "countries": (countries, "countries", r"countr|nation|iso|cntry|pays|pais"),
    "states": (states, "US states", r"state|^st|usps|fips"),
    "counties": (counties, "US counties", r"count(y|ies)|geoid"),
}


class UnknownRegionsError(DataError):
    """Not one key is a region."""


@dataclass(frozen=True, eq=False)
class Match:
    """`found` has each row's region, or MISSING or UNMATCHED."""

    regions: Regions
    found: np.ndarray
    kind: str
    why_unmatched: str
    """The commonest keys that match nothing, with near matches, and any that are totals."""
    totals: frozenset[str]


def match(columns: Sequence[pd.Series], basemap: object) -> Match:
    """A `basemap` of boundaries offers its own keys. A named one settles a tie between kinds."""
    title = " and ".join(f'"{column.name}"' for column in columns)
    if len(columns) > 2:
        raise DataError(f"region is one column, or two such as a state and a county, not {title}.")
    codes, keys = _distinct(columns)
    if len(columns) == 2:
        regions, kind, each, keys = _pairs(keys, title)
    else:
        regions, kind = _kind_of(keys[:_TRIED], str(columns[0].name), basemap)
        if isinstance(regions, Provinces):
            each = regions.settled(keys).checked(title)
        else:
            each = _find(regions, keys)
    unmatched = np.flatnonzero(each < 0)
    if len(unmatched):
        counts = count_levels(codes, len(keys))
        unmatched = unmatched[np.argsort(-counts[unmatched], kind="stable")]
    totals = _totals_among([keys[at] for at in unmatched[:_TRIED]], regions, each)
    others = [str(keys[at]) for at in unmatched if keys[at] not in totals]
    strays = _listed([_with_near_match(key, regions) for key in others[:_SHOWN]], len(others))
    summed = _listed([f'"{key}"' for key in list(totals)[:_SHOWN]], len(totals))
    if len(keys) and len(unmatched) == len(keys):
        raise UnknownRegionsError(
            f"region: nothing in {title} is a known region: {strays or summed}. Give countries, "
            "provinces, US states, county FIPS codes, a state and a county column, a country and a "
            "province column, or keys of a `basemap` of your own."
        )
    found = recode(codes, np.append(np.where(each < 0, UNMATCHED, each), MISSING).astype(np.int32))
    reasons = [f"no region matches {strays}" if others or not totals else ""]
    reasons.append(f"totals of other rows, {summed}" if totals else "")
    return Match(
        regions, found, kind, "; ".join(filter(None, reasons)), frozenset(map(str, totals))
    )


def _totals_among(unmatched: list, regions: Regions, each: np.ndarray) -> dict[object, None]:
    """Such as "World", or the country that the other keys are parts of. The world comes first."""
    wholes = set()
    if isinstance(regions, Provinces) and regions.parents is not None:
        wholes = set(regions.parents[each[each >= 0]].tolist())
    elif unmatched and regions.level in ("state", "county"):
        wholes = {countries().find("USA")}
    found = [
        key
        for key in unmatched
        if is_group_of_places(key)
        or (wholes and not fold(key).isdigit() and countries().find(key) in wholes)
    ]
    return dict.fromkeys(sorted(found, key=lambda key: fold(key) not in ("world", "wld")))


def _listed(shown: list[str], count: int) -> str:
    return ", ".join(shown) + (f" and {count - len(shown):,} more" if count > len(shown) else "")


def _distinct(columns: Sequence[pd.Series]) -> tuple[np.ndarray, list]:
    """Each row's place among the distinct keys, or -1, and those keys: pairs, for two columns."""
    try:
        (codes, keys), *second = (factorized(column.array) for column in columns)
    except (TypeError, NotImplementedError):
        raise DataError("region: a column of nested values holds no names or codes.") from None
    if not second:
        return codes, list(keys)
    inner, names = second[0]
    codes, pairs = pd.factorize(
        np.where((codes < 0) | (inner < 0), np.nan, codes.astype(np.int64) * len(names) + inner)
    )
    outer, inner = np.divmod(pairs.astype(np.int64), max(len(names), 1))
    return codes, list(zip(keys[outer], names[inner], strict=True))


def _pairs(pairs: list[tuple], title: str) -> tuple[Regions, str, np.ndarray, list[str]]:
    """The regions of two columns in either order, words for them, each pair's, and its text."""
    orders = pairs, [(b, a) for a, b in pairs]
    regions, kind = counties(), "US states and counties"
    each, pairs = max(((_in_states(own), own) for own in orders), key=lambda o: (o[0] >= 0).sum())
    for own in orders:
        within = [countries().find(country) for country, _ in own]
        if sum(at >= 0 for at in within) > (each >= 0).sum():
            settled = provinces().settled([province for _, province in own], within)
            if (settled.found >= 0).sum() > (each >= 0).sum():
                regions, kind = provinces(), "countries and provinces"
                each, pairs = settled.checked(title), own
    return regions, kind, each, [f"{inner}, {outer}" for outer, inner in pairs]


def _in_states(pairs: list[tuple]) -> np.ndarray:
    keys, state = counties().keys, states().find
    found = np.array([keys.get(county_key(state(a), b), -1) for a, b in pairs], np.int32)
    # Beside "New York County", a plain "New York" is the state's total or its remainder.
    plain = np.array([state(a) == state(b) and not fold(b).isdigit() for a, b in pairs], bool)
    found[plain & np.isin(found, found[~plain])] = -1
    return found


def _find(regions: Regions, keys: list) -> np.ndarray:
    return np.array([regions.find(key) for key in keys], np.int32)


def _kind_of(keys: list, column: str, basemap: object) -> tuple[Regions, str]:
    """The regions that most of the keys name, and words for them.

    The basemap's own keys come first. A tie is settled by a named basemap or by the column's name,
    and is otherwise an error.
    """
    if isinstance(basemap, Boundaries) and (own := _own_key(keys, column, basemap)):
        return own
    if re.search("zip|post.?code", column, re.I) and all(fold(key).isdigit() for key in keys):
        raise DataError(
            f'region: "{column}" seems to hold postcodes, which would pass for county codes. '
            "Give their boundaries as `basemap`."
        )
    scores = {name: (_find(make(), keys) >= 0).sum() for name, (make, *_) in _KINDS.items()}
    most = max(scores.values())
    # Keys that are all numbers, or all known, need not wait for the provinces to be read.
    doubtful = most < len(keys) and not all(fold(key).isdigit() for key in keys)
    # Among thousands of provinces, a few of any words will find a match.
    if doubtful and _count_provinces(keys) > max(most, len(keys) / 3):
        return provinces(), "provinces"
    best = [name for name, score in scores.items() if score == most]
    chosen = (
        [name for name in best if name == basemap]
        or [name for name in best if re.search(_KINDS[name][2], column, re.I)]
        or best
    )
    if len(chosen) > 1 and scores[best[0]]:
        key = next(key for key in keys if _KINDS[best[0]][0]().find(key) >= 0)
        raise DataError(
            f'region: "{column}" could hold {" or ".join(_KINDS[name][1] for name in best)}, '
            f'as "{key}" could. Settle it with '
            + " or ".join(f'basemap="{name}"' for name in best)
            + "."
        )
    make, kind, _ = _KINDS[chosen[0]]
    return make(), kind


def _count_provinces(keys: list) -> int:
    """Some country has a "South Region", but beside the states of another it is their total."""
    found = np.flatnonzero(provinces().settled(keys).found >= 0)
    return sum(not is_group_of_places(keys[at]) for at in found)


def _own_key(keys: list, column: str, boundaries: Boundaries) -> tuple[Regions, str] | None:
    """The column of the boundaries that holds the most keys, if any holds one."""
    wanted = {fold(key) for key in keys} - {""}
    table = boundaries.table.drop(columns="geometry")
    folded = {name: table[name].map(fold, na_action="ignore").astype(object) for name in table}
    scores = {name: len(wanted.intersection(values)) for name, values in folded.items()}
    best = [name for name, score in scores.items() if score == max(scores.values()) > 0]
    best = [name for name in best if fold(name) == fold(column)] or best
    if not best:
        return None
    meant = [folded[name].where(folded[name].isin(wanted), "").tolist() for name in best]
    if any(other != meant[0] for other in meant):
        options = " or ".join(f'"{name}"' for name in best)
        raise DataError(
            f'region: "{column}" could be a key into {options} of the basemap. '
            "Give the column the name of the one you mean."
        )
    kind = f'"{best[0]}" of the basemap'
    if not folded[best[0]].dropna().is_unique:
        kind += ", whose shapes with one key are joined"
    return own_regions(boundaries, best[0]), kind


def _with_near_match(key: str, regions: Regions) -> str:
    folded, known = fold(key), {k: at for k, at in regions.keys.items() if k[0] != "="}
    if regions.above is not None:
        county, _, state = key.rpartition(",")
        within = regions.above.find(state)
        if not county or fold(county).isdigit():
            where = f" in {regions.above.names[within]}" if county and within >= 0 else ""
            return f'"{county.strip() if where else key}"{where}'
        prefix = f"{within}:"
        folded = county_key(within, county).removeprefix(prefix)
        known = {k.removeprefix(prefix): at for k, at in known.items() if k.startswith(prefix)}
    if (near := nearest_name(folded, known)) is None or near == folded:
        return f'"{key}"'
    spelled = regions.codes if regions.level == "region" else regions.names
    return f'"{key}" (did you mean "{spelled[known[near]]}"?)'
