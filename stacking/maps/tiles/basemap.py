"""The values of `basemap` that stand for tiles. Nothing is fetched until one is drawn."""

import logging
import threading
import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from stacking.maps.tiled import TiledBasemap, TileRequest
from stacking.maps.tiles.address import Address, address_of
from stacking.scene.scenery import Scenery

if TYPE_CHECKING:
    from stacking.maps.tiles.scenery import SceneryMaker


class Tiles(TiledBasemap):
    """Each is a fresh start: it has given no warning, and remembers no failure."""

    def __init__(self, address: Address) -> None:
        from stacking.maps.tiles.local import open_local

        self.address = address
        self._store = open_local(address) if address.path else None
        self._warned: set[bool] = set()

    def __repr__(self) -> str:
        return self.address.name or self.address.label

    def __reduce__(self) -> tuple[Any, ...]:
        return Tiles, (self.address,)

    def scenery(self, request: TileRequest) -> Scenery:
        scenery, trouble = self._maker.make(request)
        if trouble and request.is_wanted():
            self._warn(trouble)
        return scenery

    @cached_property
    def _maker(self) -> "SceneryMaker":
        from stacking.maps.tiles.scenery import SceneryMaker

        return SceneryMaker(self.address, self._store)

    def _warn(self, trouble: str) -> None:
        """Once for pictures, and once for a window, which even `-W error` must not close."""
        is_direct = threading.current_thread() is threading.main_thread()
        if is_direct in self._warned:
            return
        try:
            warnings.warn(trouble, stacklevel=2)
        except UserWarning:
            if is_direct:
                raise
            logging.getLogger("dotstack").warning("%s", trouble)
        self._warned.add(is_direct)


@dataclass(frozen=True)
class Withheld(TiledBasemap):
    """Tiles that a saved view names, but that may not or cannot be fetched. It draws none."""

    address: Address

    def __repr__(self) -> str:
        return f"{self.address.name or self.address.label} (not fetched)"

    def scenery(self, request: TileRequest) -> Scenery:
        return request.bundled


def tiles_of(given: Any) -> Tiles | None:
    """None for anything that is not meant as tiles."""
    address = address_of(given)
    return Tiles(address) if address else None
