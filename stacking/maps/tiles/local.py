"""Tiles on this machine: a folder or a path template, MBTiles and PMTiles."""

import glob
import gzip
import json
import re
import sqlite3
import time
from abc import abstractmethod
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from stacking.errors import DataError
from stacking.maps.tiles.address import Address
from stacking.maps.tiles.description import Description
from stacking.maps.tiles.grid import TileId, is_template
from stacking.maps.tiles.keys import without_keys
from stacking.maps.tiles.problems import LARGEST, MissingError, TileError, check_size, unpacked
from stacking.maps.tiles.store import Store, T

_LONGEST_QUERY = 5.0
_LARGEST_DIRECTORY = 4 << 20
_DIRECTORY_DEPTH = 4


class LocalStore(Store):
    """Files often misstate their levels and bounds, so it is asked what it has instead."""

    def has(self, tile: TileId) -> bool:
        try:
            with _plain_errors():
                return self._find(tile) is not None
        except TileError:
            return True  # Reading it will say what is wrong.

    def read(self, tile: TileId, decode: Callable[[bytes], T], may_ask: Callable[[], bool]) -> T:
        with _plain_errors():
            if (place := self._find(tile)) is None:
                raise MissingError("missing")
            data = self._bytes_at(place)
        return decode(data)

    @abstractmethod
    def _find(self, tile: TileId) -> Any:
        """Where a tile is, or None."""

    @abstractmethod
    def _bytes_at(self, place: Any) -> bytes: ...


def open_local(address: Address) -> LocalStore:
    path = address.path
    assert path
    kind: Callable[[Path], LocalStore] = _Files
    if not (path.is_dir() or is_template(str(path))):
        if not path.is_file():
            raise DataError(f"basemap: there is no file {path}.")
        kind = _PMTiles if path.suffix.lower() == ".pmtiles" else _MBTiles
    try:
        with _plain_errors():
            store = kind(path)
    except TileError as error:
        shown = without_keys(str(path)) if {"?", "@"} & set(str(path)) else path
        raise DataError(f"basemap: cannot read tiles from {shown} ({error}).") from None
    if credit := address.description.attribution:
        store.description = replace(store.description, attribution=credit)
    return store


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise TileError(error.strerror or "corrupt") from None
    except sqlite3.Error as error:
        raise TileError(f"corrupt: {error!s:.80}") from None
    except (EOFError, ValueError, OverflowError):
        raise TileError("corrupt: its index is damaged") from None


def _credit_in(members: Any) -> Description:
    credit = members.get("attribution") if isinstance(members, dict) else None
    return Description.of({"attribution": credit})


def _json(data: bytes) -> dict[str, Any]:
    with suppress(TileError, ValueError, RecursionError):
        if isinstance(members := json.loads(unpacked(data)), dict):
            return members
    return {}


class _Files(LocalStore):
    def __init__(self, path: Path) -> None:
        folder = next(each for each in (path, *path.parents) if not re.search(r"\{.\}", str(each)))
        about = folder / "metadata.json"
        members = _json(self._bytes_at(about)) if about.is_file() else {}
        self.description = _credit_in(members)
        self._template, self._endings = str(path), [""]
        if path == folder:
            is_tms = members.get("scheme") == "tms" or (path / "tilemapresource.xml").is_file()
            self._template = str(path / "{z}" / "{x}" / ("{-y}" if is_tms else "{y}"))
            kinds = (".pbf", ".mvt", ".png", ".jpg", ".jpeg", ".webp", ".vector.pbf", "")
            first = next(path.glob("[0-9]*/[0-9]*/[0-9]*"), Path())
            self._endings = ["".join(first.suffixes), *kinds, ".pbf.gz", ".mvt.gz"]
        else:
            pattern = glob.escape(path.relative_to(folder).as_posix())
            if not any(folder.glob(re.sub(r"(\{(z|x|-?y)\})+", "[0-9]*", pattern))):
                raise TileError("no file matches")

    def _find(self, tile: TileId) -> Path | None:
        paths = (Path(tile.filled_into(self._template) + ending) for ending in self._endings)
        return next((path for path in paths if path.is_file()), None)

    def _bytes_at(self, place: Path) -> bytes:
        check_size(place.stat().st_size)
        return place.read_bytes()


class _MBTiles(LocalStore):
    _WHERE = "FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?"

    def __init__(self, path: Path) -> None:
        self._path = path
        self._first("SELECT zoom_level, tile_column, tile_row FROM tiles")
        with suppress(sqlite3.Error):
            credit = self._first("SELECT value FROM metadata WHERE name = 'attribution'")
            self.description = _credit_in({"attribution": credit})

    def _find(self, tile: TileId) -> tuple[int, int, int] | None:
        key = tile.z, tile.x, tile.row_from_south
        return key if self._first(f"SELECT 1 {self._WHERE}", key) else None

    def _bytes_at(self, place: tuple[int, int, int]) -> bytes:
        return self._first(f"SELECT CAST(tile_data AS BLOB) {self._WHERE}", place) or b""

    def _first(self, query: str, values: tuple[int, ...] = ()) -> Any:
        """`tiles` may be a view, and so any query at all."""
        deadline = time.monotonic() + _LONGEST_QUERY
        with closing(sqlite3.connect(f"{self._path.as_uri()}?mode=ro", uri=True)) as database:
            database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, LARGEST)
            database.set_progress_handler(lambda: time.monotonic() > deadline, 100_000)
            row = database.execute(f"{query} LIMIT 1", values).fetchone()
        return row and row[0]


class _PMTiles(LocalStore):
    """The library's own reader unpacks without limit, and its directories anew for each tile."""

    def __init__(self, path: Path) -> None:
        from pmtiles.tile import Compression, deserialize_header

        self._path = path
        start = self._bytes_at((0, 127))
        if not start.startswith(b"PMTiles\x03"):
            raise TileError("it is not PMTiles of version 3")
        self._header = header = deserialize_header(start)
        for used in (header["internal_compression"], header["tile_compression"]):
            if used in (Compression.BROTLI, Compression.ZSTD):
                raise TileError(f"it is packed with {used.name.lower()}, and only gzip is read")
        self._directory = lru_cache(maxsize=16)(self._read_directory)
        self._directory(header["root_offset"], header["root_length"])
        about = self._bytes_at((header["metadata_offset"], header["metadata_length"]))
        self.description = _credit_in(_json(about))

    def _find(self, tile: TileId) -> tuple[int, int] | None:
        from pmtiles.tile import find_tile, zxy_to_tileid

        header, number = self._header, zxy_to_tileid(*tile)
        place = header["root_offset"], header["root_length"]
        for _ in range(_DIRECTORY_DEPTH):
            if (entry := find_tile(self._directory(*place), number)) is None:
                return None
            if entry.run_length:
                return header["tile_data_offset"] + entry.offset, entry.length
            place = header["leaf_directory_offset"] + entry.offset, entry.length
        raise TileError("corrupt: its index is damaged")

    def _read_directory(self, offset: int, length: int) -> list[Any]:
        from pmtiles.tile import deserialize_directory

        plain = unpacked(self._bytes_at((offset, length)), _LARGEST_DIRECTORY)
        return deserialize_directory(gzip.compress(plain, 0))

    def _bytes_at(self, place: tuple[int, int]) -> bytes:
        offset, length = place
        check_size(length)
        with self._path.open("rb") as file:
            file.seek(offset)
            data = file.read(length)
        if len(data) < length:
            raise TileError("corrupt: the file is cut short")
        return data
