"""The names that a map offers. The layout shows as many as it has room for."""

from dataclasses import dataclass
from typing import Literal

NameKind = Literal["country", "province", "town", "district", "water", "park", "street"]


@dataclass(frozen=True)
class PlaceName:
    """Text for a place on the floor. Where two collide, the one of greater `rank` stays."""

    at: tuple[float, float]
    text: str
    kind: NameKind
    rank: float
    """About the base-10 logarithm of a population: 7 for a great city, and 2 for a street."""
    along: tuple[float, float] | None = None
    """The direction on the floor in which a street or a river runs there."""
