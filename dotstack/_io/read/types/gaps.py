"""The ways of writing that a cell has no value."""

import re

ERRORS = (
    *("#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"),
    *("#ERROR!", "#NV", "#WERT!", "#BEZUG!", "#ZAHL!", "#VALEUR!", "#N/D", "#¡VALOR!", "#¡DIV/0!"),
)
_WORDS = ("NA", "N/A", "n.a.", "NaN", "NaT", "null", "None", "nil", "missing", "<NA>", "n.d.")
GAPS = frozenset(
    {"", "-", "--", "–", "—", ".", "..", "...", "…", "?", "\\N", *ERRORS}
    | {spell(word) for word in _WORDS for spell in (str, str.lower, str.upper, str.title)}
)
"""Those of every edition."""

_MARK = re.compile(
    r"""(?ix)
      : (\ ?[a-z]{1,3})? (\ ?[@|][a-z])?          # Eurostat's, with any flags
    | [-–—―\uff0d*\uff0a.…‥·•/_\#?\ ]{1,12}
    | [(\[] \s* ([a-z*.\-]|n/?[ad]|blank|null|empty|none|missing) \s* [)\]]
    | n \.?/?\ ? [adrsc] \.? | k\.\ ?a\.? | s[./][od]\.? | н/д | нет\ данных
    | (?-i:MM)                                    # Of buoys and weather stations
    | unknown | unk | unavailable | undefined | no\ data | null | nan
    | not\ (available|applicable|reported|recorded|known|stated|specified|collected)
    | (privacy)?\ ?suppressed | withheld | redacted | confidential
    """
)


def is_gap(cell: str) -> bool:
    """Whether a cell, among numbers or dates, says only that it has none."""
    return cell in GAPS or bool(_MARK.fullmatch(cell))
