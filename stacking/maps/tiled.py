"""What a map asks of a basemap that comes in tiles."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

from stacking.maps.insets import Plane
from stacking.scene.scenery import Scenery
from stacking.scene.sight import Sight


@dataclass(frozen=True)
class TileRequest:
    plane: Plane
    sight: Sight
    bundled: Scenery
    """The names and credit of the bundled map, and any detail of it that suits the sight."""
    dark: bool
    scale: float
    """Device pixels to a logical one, which says how fine a raster must be."""
    is_wanted: Callable[[], bool]
    """False once the camera has moved on. The result will then be thrown away."""


class TiledBasemap(ABC):
    @abstractmethod
    def scenery(self, request: TileRequest) -> Scenery:
        """The bundled scenery with tiles over it. It waits for them, but only so long.

        It may be called on any thread, and never raises for a tile that cannot be had.
        """


def bundled_for(basemap: object) -> object:
    """The basemap that is drawn under any tiles, and that names the regions."""
    return "auto" if isinstance(basemap, TiledBasemap) else basemap
