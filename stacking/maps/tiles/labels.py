"""Which features of the OpenMapTiles schema are named, and in which language."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from stacking.scene.place_names import NameKind


class Label(NamedTuple):
    text: str
    kind: NameKind
    rank: float
    zooms: tuple[float, float]
    """Those between which it is offered."""


_Rule = tuple[NameKind, float, float, float]
_CLOSEST = 99.0
_LONGEST = 60

_RULES: dict[str, dict[str, _Rule]] = {
    "place": {
        "country": ("country", 8.0, 0, 7),
        "state": ("province", 6.0, 3.5, 8),
        "province": ("province", 6.0, 4.5, 8),
        "city": ("town", 7.0, 2, _CLOSEST),
        "town": ("town", 4.8, 7, _CLOSEST),
        "borough": ("district", 4.6, 9, _CLOSEST),
        "suburb": ("district", 4.0, 10.5, _CLOSEST),
        "village": ("town", 3.6, 10, _CLOSEST),
        "quarter": ("district", 3.4, 12.5, _CLOSEST),
        "island": ("district", 3.2, 11, _CLOSEST),
        "neighbourhood": ("district", 3.0, 13.5, _CLOSEST),
        "hamlet": ("town", 2.6, 12.5, _CLOSEST),
    },
    "water_name": {
        "ocean": ("water", 7.0, 0, 6),
        "sea": ("water", 6.0, 2.5, 10),
        "bay": ("water", 4.0, 7, _CLOSEST),
        "strait": ("water", 4.0, 7, _CLOSEST),
        "lake": ("water", 3.5, 5, _CLOSEST),
    },
    "waterway": {"river": ("water", 4.0, 8, _CLOSEST), "canal": ("water", 3.0, 11, _CLOSEST)},
    "transportation_name": {
        "motorway": ("street", 2.8, 12, _CLOSEST),
        "trunk": ("street", 2.8, 12, _CLOSEST),
        "primary": ("street", 2.7, 12, _CLOSEST),
        "secondary": ("street", 2.5, 12.7, _CLOSEST),
        "tertiary": ("street", 2.3, 13.4, _CLOSEST),
        "minor": ("street", 2.0, 14.2, _CLOSEST),
    },
    "poi": {"park": ("park", 2.3, 14, _CLOSEST)},
    "park": {"national_park": ("park", 3.8, 7, _CLOSEST)},
}
NAMED_LAYERS = frozenset(_RULES)

_LOCAL = ("name", "name:latin", "name:en", "name_en", "name_int")
_ENGLISH = ("name:en", "name_en", *_LOCAL)
LABEL_TAGS = frozenset({"class", "subclass", "rank", *_LOCAL})

LETTERS = re.compile(r"[ -~\xa1-\u024f\u02bb\u02bc\u0386-\u038a\u038e-\u03a1\u03a3-\u03ce"
                     r"\u0400-\u04ff\u1e00-\u1ef9\u2010-\u2026]+")  # fmt: skip
"""Latin, Greek and Cyrillic: what the fonts that come with dotstack can all draw."""


def label_of(layer: str, tags: Mapping[str, Any], is_point: bool) -> Label | None:
    own = tags.get("class", "")
    if (rule := _RULES[layer].get(own)) is None or tags.get("subclass") in ("bbq", "junction"):
        return None
    kind, rank, least, most = rule
    if own == "lake" and is_point:
        rank = 1.8  # At the last level, every fountain is one.
    # The bundled map names countries and seas in English.
    order = _ENGLISH if own in ("country", "ocean", "sea") else _LOCAL
    names = (" ".join(name.split()) for tag in order if isinstance(name := tags.get(tag), str))
    text = next((name for name in names if len(name) <= _LONGEST and LETTERS.fullmatch(name)), "")
    if isinstance(place := tags.get("rank"), int):
        # Cities run from 1 to 10 by importance. Beyond that, rank is only an order within a tile.
        steep = 0.17 * min(max(place - 1, 0), 10) if own in ("city", "country") else 0.0
        rank -= steep + 0.005 * min(max(place, 0), 60)
    return Label(text, kind, rank, (least, most)) if text else None
