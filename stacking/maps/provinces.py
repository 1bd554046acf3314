"""The provinces of the world as regions, and which of them some names and codes mean.

Names recur: there is a Córdoba in Spain, in Argentina and in Colombia. So a key is settled by the
country that comes with it, or else by where the other keys of its column are.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from stacking.errors import DataError
from stacking.maps import atlas
from stacking.maps.join import Join
from stacking.maps.regions import Regions, countries, fold, listed, states

_KIND_WORDS = re.compile(
    r"\b(provinc\w*|provinsi|state|estado|prefecture|oblast'?|krai|kray|republic|regi[oó]ne?|région"
    r"|county|department|d[eé]parte?amento|département|governorate|district|voivodeship|canton"
    r"|kanton|województwo|municipality|autonomous|special|city|sheng|shi|zizhiqu|län|fylke|ken"
    r"|freistaat|область|край|республика)\b( (de|del|di|do|da|du|of)\b)?"
    r"|(省|市|自治区|県|府)$",
    re.I,
)
_US_TERRITORIES = 60
"""From this FIPS code up they are countries of their own, with their own provinces."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Provinces(Regions):
    """`keys` has only the full codes. Groups of provinces, such as Lombardy, are regions too."""

    tiers: np.ndarray
    """0 for a province, and more for each way of grouping them."""
    spellings: list[tuple[list[str], list[str]]]
    """Each one's codes within its country, and its other names."""

    @cached_property
    def join(self) -> Join:
        shapes = self.shapes.copy()
        shapes[self.tiers > 0] = None
        return Join(shapes, self.reach)

    def find(self, key: object) -> int:
        found = self.candidates(key)
        return found[0] if len(found) == 1 else -1

    def label(self, region: int) -> str:
        return f"{self.names[region]}, {countries().names[self._homes[region][0]]}"

    def divides(self, country: int | np.integer) -> bool:
        return bool(np.count_nonzero(self.parents == country) > 1)

    def members(self, group: int) -> list[int]:
        """The provinces that lie in a group. A province has none."""
        import shapely

        if not self.tiers[group]:
            return []
        own = np.flatnonzero((self.parents == self._homes[group][0]) & (self.tiers == 0))
        return own[shapely.contains_xy(self.shapes[group], *self.points(own).T)].tolist()

    def candidates(self, key: object, country: int | None = None) -> list[int]:
        """The regions that a key may mean: in each country and tier, those that it fits best."""
        name, _, tail = str(key).rpartition(",")
        if country is None and name and (within := countries().find(tail)) >= 0:
            return self.candidates(name, within)
        names, others, plain, short = self._indexes
        folded, best = fold(key), dict[tuple[int, int], list[int]]()
        if "-" in str(key) and folded in self.keys:
            fits = [[self.keys[folded]]]
        else:
            fits = [names.get(folded, []), others.get(folded, []), short.get(folded, [])]
            fits.append(plain.get(plain_name(key), []))
        for found in reversed(fits):
            for home in {self._homes[at] for at in found}:
                best[home] = [at for at in found if self._homes[at] == home]
        # An old or local name that several provinces carry is that of something else.
        return sorted(
            at
            for home, found in best.items()
            for at in found
            if country in (None, home[0]) and (len(found) == 1 or at in fits[0])
        )

    def settled(self, keys: Sequence[object], within: Sequence[int] | None = None) -> "Settled":
        """`within` has the country of each key, or -1 if that is not known."""
        given = [None] * len(keys) if within is None else within
        options = [self.candidates(key, at) for key, at in zip(keys, given, strict=True)]
        homes = self._homes
        votes = Counter(home for found in options for home in {homes[at] for at in found})
        chief = max(votes, key=votes.__getitem__, default=None)
        each, doubts = np.full(len(keys), -1, np.int32), {}
        for place, (key, found) in enumerate(zip(keys, options, strict=True)):
            if within is None and _is_short(key):
                # Nearly any two letters are some province's code.
                found = [at for at in found if not fold(key).isdigit()]
                found = [at for at in found if chief and votes[homes[at]] == votes[chief]]
            most = max((votes[homes[at]] for at in found), default=0)
            found = [at for at in found if votes[homes[at]] == most]
            if len({homes[at][0] for at in found}) == 1:
                found = [at for at in found if homes[at] == min(homes[at] for at in found)]
            if len(found) > 1:
                doubts[str(key)] = found
            each[place] = found[0] if found else -1
        return Settled(each, doubts)

    @cached_property
    def _homes(self) -> list[tuple[int, int]]:
        """The country and the tier of each."""
        assert self.parents is not None
        return list(zip(self.parents.tolist(), self.tiers.tolist(), strict=True))

    @cached_property
    def _indexes(self) -> list[dict[str, list[int]]]:
        """By name, by other name, by any name without words such as "province", and by code."""
        indexes: list[dict[str, list[int]]] = [defaultdict(list) for _ in range(4)]
        for at, (name, (codes, also)) in enumerate(zip(self.names, self.spellings, strict=True)):
            worded = [each for each in also if _KIND_WORDS.search(each)]
            own, others = {fold(name)}, set(map(fold, also))
            plain = own | others | set(map(plain_name, [name, *worded]))
            for index, keys in zip(
                indexes, (own, others, plain, set(map(fold, codes))), strict=True
            ):
                for key in keys - {""}:
                    index[key].append(at)
        return indexes


@dataclass(frozen=True)
class Settled:
    found: np.ndarray
    """Each key's province, or -1. It is only the first of several for a key in `doubts`."""
    doubts: dict[str, list[int]]

    def checked(self, title: str) -> np.ndarray:
        """`found`, if there is no doubt of it."""
        for key, found in self.doubts.items():
            known = provinces()
            shown = " or ".join(f'"{known.codes[at]}" ({known.label(at)})' for at in found[:5])
            raise DataError(
                f'region: "{key}" in {title} could be {shown}. Give such codes, or a column of '
                "countries and one of provinces."
            )
        return self.found


def plain_name(name: object) -> str:
    """A folded name, without words such as "Province of"."""
    return fold(_KIND_WORDS.sub(" ", str(name)))


@cache
def provinces() -> Provinces:
    above, rows, us = countries(), listed("provinces"), states()
    codes, names = atlas.labels("provinces")
    parents = [above.keys[f"={row['country']}"] for row in rows]
    tiers = [int(row["tier"]) for row in rows]
    spellings = [(row["codes"].split("|"), row["also"].split("|")) for row in rows]
    american = [row for row in listed("states") if int(row["fips"]) < _US_TERRITORIES]
    own = [us.find(row["fips"]) for row in american]
    codes += [f"US-{row['postal']}" for row in american]
    spellings += [([row["postal"], row["fips"]], row["also"].split("|")) for row in american]
    parents += [above.find("USA")] * len(own)
    # A country with no provinces is its own, so that its rows are not listed as elsewhere.
    whole = sorted(set(range(len(above.codes))) - set(parents))
    codes += [above.codes[at] for at in whole]
    return Provinces(
        "province",
        codes,
        names + [us.names[at] for at in own] + [above.names[at] for at in whole],
        np.concatenate([atlas.layer("provinces", "features"), us.shapes[own], above.shapes[whole]]),
        {fold(code): at for at, code in enumerate(codes)},
        0.05,
        above,
        np.array(parents + whole),
        tiers=np.array(tiers + [0] * (len(own) + len(whole))),
        spellings=spellings + [([], [])] * len(whole),
    )


def _is_short(key: object) -> bool:
    text = str(key).strip()
    return fold(text).isdigit() or (len(text) <= 3 and text.isascii())
