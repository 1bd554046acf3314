"""All the work for one sight: choosing tiles, getting them, and drawing them."""

import time
from collections import Counter

import numpy as np
import shapely

from stacking.maps.tiled import TileRequest
from stacking.maps.tiles import loading
from stacking.maps.tiles.address import Address
from stacking.maps.tiles.cover import Cover, cover
from stacking.maps.tiles.grid import TileId
from stacking.maps.tiles.loading import Loader, Patience
from stacking.maps.tiles.names import names_for
from stacking.maps.tiles.panes import Pane, outlines_of, panes_of
from stacking.maps.tiles.problems import MissingError, TileError
from stacking.maps.tiles.raster import raster_mark
from stacking.maps.tiles.store import Store
from stacking.maps.tiles.vector import clipped, segments_in, vector_marks
from stacking.scene import theme
from stacking.scene.marks import Image, Paths, Polygons
from stacking.scene.scenery import Scenery

_OPENMAPTILES = "© OpenMapTiles © OpenStreetMap contributors"
_BUNDLED = "The bundled map is drawn instead."


class SceneryMaker:
    def __init__(self, address: Address, store: Store | None) -> None:
        self._label, self._loader = address.label, Loader(address, store)
        self._side: int | None = None
        """The width of the tiles in pixels, or 0 for vectors, once any has been seen."""

    def make(self, request: TileRequest) -> tuple[Scenery, str]:
        """The scenery, and a warning if it is not all that was asked for."""
        bundled, label = request.bundled, self._label
        if not (panes := panes_of(request.plane, request.sight)):
            return bundled, ""
        patience = Patience(request.is_wanted, time.monotonic() + loading.LONGEST_WAIT)
        if isinstance(store := self._loader.store(patience), TileError):
            return bundled, f"No tiles came from {label} ({store}). {_BUNDLED}"
        guess = 256 * store.suggests_raster if self._side is None else self._side
        found = cover(panes, self._loader, store, guess, request.scale, patience)
        if self._side is None and (side := found.raster_side) is not None:
            self._side = side
            if side != guess:
                again = cover(panes, self._loader, store, side, request.scale, patience)
                found = found if again.raster_side is None else again
        if not request.is_wanted():
            return bundled, ""
        if not found.cells:
            return bundled, f"{label} has no tiles for this place at this zoom. {_BUNDLED}"
        if not any(found.patches.values()):
            return bundled, f"No tiles came from {label} ({_causes(found.gaps)}). {_BUNDLED}"
        if found.raster_side is None and self._side != 0:
            return bundled, f"The tiles from {label} are empty here. {_BUNDLED}"
        try:
            marks = (*bundled.marks, *_marks(found, request))
            names = names_for(found.patches, bundled.names, request.sight)
        except shapely.errors.ShapelyError:
            return bundled, f"The tiles from {label} hold corrupt shapes. {_BUNDLED}"
        fallback = f"Tiles from {label}" if found.raster_side else _OPENMAPTILES
        credit = _joined(store.description.attribution or fallback, bundled.credit)
        return Scenery(marks, names, credit), self._gaps(found, request)

    def _gaps(self, found: Cover, request: TileRequest) -> str:
        """Tiles are asked for beyond the edges of the picture, where a source may well end."""
        seen = shapely.MultiPoint(request.sight.corners).convex_hull
        gaps = [
            (pane, cell, problem)
            for pane, cell, problem in found.gaps
            if not isinstance(problem, MissingError) or seen.intersects(pane.footprint(cell))
        ]
        if not gaps:
            return ""
        return (
            f"{len(gaps):,} of {found.cells:,} tiles from {self._label} could not be had "
            f"({_causes(gaps)}). Coarser tiles or the bundled map are drawn there."
        )


def _joined(own: str, bundled: str) -> str:
    """The bundled map is still there, under the tiles and round them. Nobody is credited twice."""
    others = ", ".join(source for source in bundled.split(", ") if source not in own)
    return f"{own} · {others}" if others else own


def _causes(gaps: list[tuple[Pane, TileId, TileError]]) -> str:
    counts = Counter(str(problem) for *_, problem in gaps)
    return "; ".join(cause for cause, _ in counts.most_common(3))


def _marks(found: Cover, request: TileRequest) -> list[Polygons | Paths | Image]:
    marks: list[Polygons | Paths | Image] = []
    if side := found.raster_side:
        for pane, patches in found.patches.items():
            if patches and request.is_wanted():
                marks.append(raster_mark(pane, patches, side, request.scale))
    else:
        marks += vector_marks(found.patches, request.dark, request.scale, request.is_wanted)
    # The tiles cover the inner half of the map's own edge.
    edges = shapely.get_exterior_ring(np.array(outlines_of(request.plane)))
    lines = np.array([shapely.LineString(edge.coords) for edge in edges])
    rim = segments_in(clipped(lines, shapely.box(*request.sight.box)))
    return [*marks, Paths(rim, theme.COAST, 0.8)] if len(rim) else marks
