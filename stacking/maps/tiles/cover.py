"""Choosing a level for each pane, and finding a tile, its own or a coarser one, for each cell."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from stacking.maps.tiles.decoding import BlankTile, RasterTile, Tile
from stacking.maps.tiles.grid import DEEPEST, TileId
from stacking.maps.tiles.loading import Loader, Patience
from stacking.maps.tiles.local import LocalStore
from stacking.maps.tiles.mvt import VectorTile
from stacking.maps.tiles.panes import NOMINAL_SIDE, Pane
from stacking.maps.tiles.problems import MissingError, TileError
from stacking.maps.tiles.store import Store

_LAST_VECTOR, _LAST_RASTER = 14, 19
"""The deepest levels of a server that does not say."""
_MOST_VECTOR = 36
_MOST_RASTER_PIXELS = 120 * 256**2
_FEW_LEVELS = 3
_COARSEST_STAND_IN = 7
"""Vector tiles of a lower level have less detail than the bundled map."""


class Patch(NamedTuple):
    """A `cell` of the grid, drawn from the tile at `origin`: the same, or an ancestor."""

    cell: TileId
    origin: TileId
    tile: Tile


@dataclass
class Cover:
    patches: dict[Pane, list[Patch]]
    gaps: list[tuple[Pane, TileId, TileError]] = field(default_factory=list)
    """The cells whose own tiles could not be had."""
    cells: int = 0

    @property
    def raster_side(self) -> int | None:
        """The width of the tiles in pixels; 0 if they are vectors, and None if none came."""
        tiles = [patch.tile for patches in self.patches.values() for patch in patches]
        sides = [tile.image.width for tile in tiles if isinstance(tile, RasterTile)]
        vectors = sum(isinstance(tile, VectorTile) for tile in tiles)
        return max(*sides, 256) if len(sides) > vectors else 0 if vectors else None


def cover(
    panes: list[Pane], loader: Loader, store: Store, side: int, scale: float, patience: Patience
) -> Cover:
    """`side` is the width in pixels that the tiles are believed to have, or 0 for vectors."""

    def attempt(finer: int) -> Cover:
        cells = {pane: _cells(pane, store, side, scale, finer) for pane in panes}
        return _filled(cells, loader, store, side, patience)

    result = attempt(0)
    if result.raster_side is None and all(isinstance(e, MissingError) for *_, e in result.gaps):
        # An extract may have only finer levels here, and not say so.
        return next((c for c in map(attempt, (1, 2)) if c.raster_side is not None), result)
    return result


def _filled(
    cells: dict[Pane, list[TileId]], loader: Loader, store: Store, side: int, patience: Patience
) -> Cover:
    result = Cover({pane: [] for pane in cells})
    pending = [(pane, cell, cell) for pane, own in cells.items() for cell in own]
    result.cells = len(pending)
    while pending and patience.is_wanted():
        wanted = list(dict.fromkeys(origin.wrapped for _, _, origin in pending))
        found, later = loader.tiles(wanted, patience), []
        for pane, cell, origin in pending:
            tile = found[origin.wrapped]
            if isinstance(tile, VectorTile) and tile.is_foreign:
                result.gaps.append((pane, cell, TileError("not in the OpenMapTiles schema")))
            elif not isinstance(tile, TileError):
                result.patches[pane].append(Patch(cell, origin, tile))
            else:
                if origin == cell:
                    result.gaps.append((pane, cell, tile))
                if origin.z > _coarsest(cell, store, side, tile):
                    later.append((pane, cell, origin.parent))
        pending = later
    kind = RasterTile if result.raster_side else VectorTile
    for pane, patches in result.patches.items():
        odd = [patch for patch in patches if not isinstance(patch.tile, kind | BlankTile)]
        result.gaps += [(pane, p.cell, TileError("vector and raster are mixed")) for p in odd]
        result.patches[pane] = sorted((p for p in patches if p not in odd), key=lambda p: p.cell)
    return result


def _coarsest(cell: TileId, store: Store, side: int, problem: TileError) -> int:
    """The last level to try for a cell. A server that is in trouble is not asked for many."""
    level = cell.z - _FEW_LEVELS
    if isinstance(problem, MissingError):
        level = 0 if side else min(level, _COARSEST_STAND_IN)
    return max(level, store.description.minzoom or 0)


def _cells(pane: Pane, store: Store, side: int, scale: float, finer: int) -> list[TileId]:
    """Those of the level that suits a pane, or of one that is some levels `finer`."""
    if side:
        level = round(pane.zoom + math.log2(scale * NOMINAL_SIDE / side))
        most = max(int(_MOST_RASTER_PIXELS * min(max(scale, 1), 2) / side**2), 4)
    else:
        level, most = math.floor(pane.zoom + 0.4), _MOST_VECTOR
    level = min(max(level, 0), DEEPEST)
    while level and pane.count_at(level) > most:
        level -= 1
    if isinstance(store, LocalStore):
        return _cells_on_disk(pane, store, level + finer, most)
    about = store.description
    last = (_LAST_RASTER if side else _LAST_VECTOR) if about.maxzoom is None else about.maxzoom
    level = max(min(level + finer, last), about.minzoom or 0)
    if pane.count_at(level) > 16 * most:
        return []
    cells = [cell for cell in pane.tiles_at(level) if about.may_have(cell)]
    return cells if len(cells) <= most else []


def _cells_on_disk(pane: Pane, store: LocalStore, level: int, most: int) -> list[TileId]:
    """The cells of the nearest level that has anything here."""
    for other in (
        level,
        level - 1,
        level + 1,
        level - 2,
        level + 2,
        level + 3,
        *range(level)[::-1],
    ):
        if 0 <= other <= DEEPEST and pane.count_at(other) <= 16 * most:
            cells = pane.tiles_at(other)
            if 0 < sum(store.has(cell.wrapped) for cell in cells) <= most:
                return cells
    return []
