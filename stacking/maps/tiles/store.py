"""What every source of tiles can do."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TypeVar

from stacking.maps.tiles.description import Description
from stacking.maps.tiles.grid import TileId

T = TypeVar("T")


class Store(ABC):
    """Any thread may use it, and it raises only `TileError`."""

    description = Description()
    suggests_raster = False
    """A guess, which saves asking for the wrong level before any tile has been seen."""

    @abstractmethod
    def read(self, tile: TileId, decode: Callable[[bytes], T], may_ask: Callable[[], bool]) -> T:
        """What `decode` accepts may be cached. The network is used only while `may_ask`."""
