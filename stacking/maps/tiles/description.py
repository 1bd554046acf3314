"""What a source says of itself, in TileJSON's words. Anyone may have written it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from html.parser import HTMLParser
from typing import Any, Self

import numpy as np

from stacking.maps.tiles.grid import DEEPEST, TileId, overlap, to_square
from stacking.scene.sight import Box

_LONGEST_CREDIT = 400
_LONGEST_HTML = 20_000


@dataclass(frozen=True)
class Description:
    attribution: str = ""
    minzoom: int | None = None
    maxzoom: int | None = None
    bounds: Box | None = None
    """West, south, east and north."""

    @classmethod
    def of(cls, members: Mapping[str, Any]) -> Self:
        """Members that make no sense are left out."""
        low, high = (_level(members.get(name)) for name in ("minzoom", "maxzoom"))
        if low is not None and high is not None and low > high:
            low = high = None
        credit = plain_text(members.get("attribution"))
        return cls(credit, low, high, _bounds(members.get("bounds")))

    def may_have(self, tile: TileId) -> bool:
        if self.bounds is None:
            return True
        west, south, east, north = self.bounds
        east += 360 if east < west else 0
        (x0, y0), (x1, y1) = to_square(np.array([west, east]), np.array([north, south])).tolist()
        return any(overlap(tile.wrapped.box, (x0 + lap, y0, x1 + lap, y1)) for lap in (-1, 0, 1))


def plain_text(html: object) -> str:
    """One line of the text that a browser would show."""
    if not isinstance(html, str):
        return ""
    reader = _TextReader()
    # The parser asserts on some marked sections.
    reader.feed(html[:_LONGEST_HTML].replace("<![", "<!-["))
    reader.close()
    text = " ".join("".join(c if c.isprintable() else " " for c in reader.text).split())
    text = text.replace("(C)", "©").replace(" -- ", " – ")
    return text if len(text) <= _LONGEST_CREDIT else text[: _LONGEST_CREDIT - 1] + "…"


class _TextReader(HTMLParser):
    text = ""
    _hidden = False

    def handle_starttag(self, tag: str, attrs: Any) -> None:
        self._hidden = tag in ("script", "style")
        if tag in ("br", "p", "div", "li"):
            self.text += " "

    def handle_endtag(self, tag: str) -> None:
        self._hidden = False

    def handle_data(self, data: str) -> None:
        if not self._hidden:
            self.text += data


def _level(value: Any) -> int | None:
    try:
        return min(max(int(value), 0), DEEPEST)
    except (TypeError, ValueError, OverflowError):
        return None


def _bounds(value: Any) -> Box | None:
    try:
        west, south, east, north = map(float, value)
    except (TypeError, ValueError, OverflowError):
        return None
    valid = math.isfinite(west + south + east + north) and south < north and west != east
    return (west, south, east, north) if valid else None
