"""Lengths on the ground, to and from text."""

import re

from stacking.data.table import format_value
from stacking.errors import DataError

_KM = {"km": 1.0, "m": 0.001, "mi": 1.609344, "ft": 0.0003048}


def kilometres(text: str) -> float:
    parts = re.fullmatch(r"\s*(\d[\d,]*\.?\d*|\.\d+)\s*(km|mi|m|ft)\s*", text.lower())
    plain = parts and ("," not in parts[1] or re.fullmatch(r"\d{1,3}(,\d{3})+(\.\d*)?", parts[1]))
    km = float(parts[1].replace(",", "")) * _KM[parts[2]] if parts and plain else 0.0
    if not km > 0:
        raise DataError(
            'size must be a share of the map, or a distance such as "25km", "500m" or "10mi", '
            f"not {text!r}."
        )
    return km


def distance_text(km: float, digits: int = 2) -> str:
    number, unit = (km, "km") if km >= 1 else (km * 1000, "m")
    rounded = float(f"{number:.{digits}g}")
    return f"{f'{rounded:,.0f}' if rounded >= 1000 else format_value(rounded)} {unit}"
