"""Which columns name countries, states, provinces or counties."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from stacking.data.names import says_code, vocabulary, words_of
from stacking.data.totals import is_group_of_places
from stacking.errors import DataError
from stacking.guess.sample import Sample
from stacking.maps.matching import UnknownRegionsError, match

_NAMES = vocabulary(
    """country countries nation cntry iso iso2 iso3 alpha cca2 cca3 entity economy territory geo
    location area region regions pays pais paese land страна 国家 国 국가
    state states st usps stusps province provincia prov provinsi prefecture bundesland canton uf
    estado departement departamento regione oblast county counties parish fips geoid
    область регион 省 省份 都道府県 都道府県名 시도"""
)
_COUNTIES = vocabulary("county counties parish ctyname")
_NUMBERED = vocabulary("fips geoid countyfips statefips statefp")
_MOST_COLUMNS, _MOST_KEYS = 12, 4000
_FIRST_TRIED = 40
_LONGEST_CODE = 3


@dataclass(frozen=True)
class _Found:
    columns: tuple[Hashable, ...]
    share: float
    """Of the rows that are not totals, those that match."""
    regions: int
    level: str


def region_columns(sample: Sample) -> tuple[Hashable, ...]:
    """Of the columns that mostly match, those that tell the most regions apart."""
    names = sorted(filter(lambda name: _may_hold(sample, name), sample.names), key=_is_unnamed)
    names = names[:_MOST_COLUMNS]
    singles = [found for name in names if (found := _tried(sample, (name,)))]
    finer = [name for name in names if not _is_unnamed(name) and sample[name].dtype.kind == "O"]
    pairs = [
        found
        for outer in singles
        for inner in finer
        if outer.level in ("country", "state") and _divides(sample, outer.columns[0], inner)
        if outer.level == "country" or _COUNTIES.intersection(words_of(inner))
        if (found := _tried(sample, (*outer.columns, inner))) and found.share > 0.9
    ]
    useful = [each for each in (*singles, *pairs) if each.regions > 1]
    if not useful:
        return ()
    # Of two columns that are much alike, as names and their codes are, the better match wins.
    most = max(each.regions for each in useful)
    finest = [each for each in useful if each.regions > most / 2]
    return max(finest, key=lambda each: each.share * sample.filled(each.columns[-1])).columns


def _is_unnamed(name: Hashable) -> bool:
    words = words_of(name)
    stems = ("country", "state", "county", "province")
    return _NAMES.isdisjoint(words) and not "".join(words).startswith((*stems, "stname", "ctyname"))


def _may_hold(sample: Sample, name: Hashable) -> bool:
    kind = sample.whole[name].dtype.kind
    if kind not in "OU" and not (kind in "iuf" and _may_be_numbered(sample, name)):
        return False
    return sample.filled(name) > 0.5 and 0 < sample.levels(name) <= _MOST_KEYS


def _may_be_numbered(sample: Sample, name: Hashable) -> bool:
    """Whether numbers are FIPS codes. A county's has its state's in front, and so is over 1000."""
    words = set(words_of(name))
    if words & _COUNTIES and says_code(name):
        return bool(pd.to_numeric(sample[name], errors="coerce").min() > 1000)
    return bool(words & _NUMBERED)


def _divides(sample: Sample, outer: Hashable, inner: Hashable) -> bool:
    return inner != outer and sample.levels(inner) > 1.5 * sample.levels(outer)


def _match_too_few(keys: list[pd.Series]) -> bool:
    try:
        found = match(keys, None)
    except UnknownRegionsError:
        return not any(map(is_group_of_places, keys[-1]))
    except DataError:  # They could be several things, which more keys may settle.
        return False
    return bool((found.found >= 0).sum() + len(found.totals) < len(keys[0]) / 4)


def _tried(sample: Sample, names: tuple[Hashable, ...]) -> _Found | None:
    try:
        rows = pd.concat([sample[name] for name in names], axis=1).value_counts(sort=False)
        rows = rows[rows > 0]
        keys = [rows.index.get_level_values(at).to_series() for at in range(len(names))]
        last = keys[-1].astype(str)
        is_numbered = last.str.fullmatch(r"[\d.]+").mean() > 0.5
        if is_numbered and not _may_be_numbered(sample, names[-1]):
            return None
        # A few of the commonest keys rule out most columns of words, at far less cost.
        commonest = np.argsort(-rows.to_numpy(), kind="stable")[:_FIRST_TRIED]
        if len(rows) > 4 * _FIRST_TRIED and _match_too_few([key.iloc[commonest] for key in keys]):
            return None
        found = match(keys, None)
    except (DataError, TypeError, NotImplementedError):
        return None
    matched = found.found >= 0
    counted = ~last.isin(found.totals).to_numpy()
    share = float(rows[matched].sum() / max(rows[counted].sum(), 1))
    regions = len(np.unique(found.found[matched]))
    if not _is_unnamed(names[-1]):
        is_enough = share >= 0.7 and matched.sum() >= counted.sum() / 2
    else:
        # Nearly any two letters are some region's code, and a few names may be anything's.
        fewest = 10 if last.str.len().median() <= _LONGEST_CODE else 4
        is_enough = share >= 0.9 and regions >= fewest and matched.sum() >= 0.8 * counted.sum()
    return _Found(names, share, regions, found.regions.level) if is_enough else None
