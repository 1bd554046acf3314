"""Getting the tiles of one source: a few at a time, for only so long, and each only once."""

import itertools
import threading
import time
from collections import OrderedDict, deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from stacking.maps.tiles.address import Address
from stacking.maps.tiles.decoding import Tile, decode
from stacking.maps.tiles.download import AT_ONCE
from stacking.maps.tiles.grid import TileId
from stacking.maps.tiles.problems import BusyError, NotAskedError, TileError
from stacking.maps.tiles.remote import Server
from stacking.maps.tiles.store import Store

K = TypeVar("K", bound=Hashable)

LONGEST_WAIT = 30.0
"""The seconds after which one sight makes do with what is cached."""
RETRY_AFTER = 60.0
"""The seconds before a bad tile, or a server that has stopped answering, is asked for again."""

_GRACE = 2.0
_BACK_OFF = 0.2
_MOST_BYTES = 192 << 20


@dataclass
class Patience:
    """How long one sight may go on asking."""

    is_wanted: Callable[[], bool]
    deadline: float
    silent_rounds: int = 0


class _Memory:
    """The most recently used decoded tiles, of all sources."""

    def __init__(self) -> None:
        self._tiles: OrderedDict[Hashable, tuple[Tile, int]] = OrderedDict()
        self._bytes, self._lock = 0, threading.Lock()

    def get(self, key: Hashable) -> Tile | None:
        with self._lock:
            if key not in self._tiles:
                return None
            self._tiles.move_to_end(key)
            return self._tiles[key][0]

    def put(self, key: Hashable, tile: Tile) -> None:
        size = tile.nbytes
        with self._lock:
            self._bytes += size - self._tiles.pop(key, (tile, 0))[1]
            self._tiles[key] = tile, size
            while self._bytes > _MOST_BYTES:
                self._bytes -= self._tiles.popitem(last=False)[1][1]


_memory = _Memory()
_serials = itertools.count()


class Loader:
    """Its threads are daemons, so that neither a window nor Python waits for one to end."""

    def __init__(self, address: Address, store: Store | None) -> None:
        self._address, self._store, self._serial = address, store, next(_serials)
        self._failed: dict[Hashable, tuple[float, TileError]] = {}
        self._resting: tuple[float, TileError] = 0.0, TileError()
        self._underway: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()
        self._lock = threading.Lock()

    def store(self, patience: Patience) -> Store | TileError:
        def connect(_: str, may_ask: Callable[[], bool]) -> Store:
            self._store = self._store or Server(self._address, may_ask)
            return self._store

        return self._store or self._each(connect, ["store"], patience)["store"]

    def tiles(self, wanted: Sequence[TileId], patience: Patience) -> dict[TileId, Tile | TileError]:
        """The store must have been had first."""
        return self._each(self._tile, wanted, patience)

    def _tile(self, tile: TileId, may_ask: Callable[[], bool]) -> Tile:
        assert self._store
        if (found := _memory.get((self._serial, tile))) is None:
            _memory.put((self._serial, tile), found := self._store.read(tile, decode, may_ask))
        return found

    def _each(self, get: Callable[..., Any], keys: Sequence[K], patience: Patience) -> dict[K, Any]:
        """One round of requests. Each result is what `get` returned, or why it did not."""
        waiting, results, done = deque(keys), dict[K, Any](), threading.Event()
        busy: list[TileError] = []

        def may_ask() -> bool:
            in_time = self._resting[0] < time.monotonic() < patience.deadline
            return in_time and len(busy) < AT_ONCE and not done.is_set() and patience.is_wanted()

        def work() -> None:
            while not done.is_set() and patience.is_wanted():
                try:
                    key = waiting.popleft()
                except IndexError:
                    return
                results[key], is_new = self._attempt(get, key, may_ask)
                if is_slow := is_new and isinstance(results[key], BusyError):
                    busy.append(results[key])
                if len(results) == len(keys):
                    done.set()
                elif is_slow:
                    time.sleep(_BACK_OFF)  # The other requests may be about to time out too.

        for _ in range(min(AT_ONCE, len(keys))):
            try:
                threading.Thread(target=work, name="dotstack tiles", daemon=True).start()
            except RuntimeError:  # Python may refuse new threads once the script has ended.
                work()
        until = max(patience.deadline, time.monotonic() + _GRACE)
        while keys and patience.is_wanted() and time.monotonic() < until and not done.wait(0.02):
            pass
        done.set()
        skipped = busy[0] if busy else self._resting[1] if self._resting[0] else None
        final = {key: results.get(key, NotAskedError("timed out")) for key in keys}
        if busy and all(isinstance(each, TileError) for each in final.values()):
            patience.silent_rounds += 1
            if patience.silent_rounds > 1:
                self._resting = time.monotonic() + RETRY_AFTER, busy[0]
        return {
            key: skipped if skipped and isinstance(each, NotAskedError) else each
            for key, each in final.items()
        }

    def _attempt(self, get: Callable[..., Any], key: K, may_ask: Any) -> tuple[Any, bool]:
        """The result, and whether it is news. An earlier sight may still be getting the same."""
        with self._lock:
            turn = self._underway.setdefault(key, threading.Lock())
        with turn:
            if (failed := self._failed.get(key)) and time.monotonic() < failed[0]:
                return failed[1], False
            try:
                return get(key, may_ask), True
            except NotAskedError as error:
                return error, False
            except TileError as error:
                problem = type(error)(*error.args)  # Without the frames that hold its bytes.
            except Exception as error:  # Whatever a tile holds, it must not lose the plot.
                problem = TileError(f"corrupt: reading it raised {type(error).__name__}")
            self._failed[key] = time.monotonic() + RETRY_AFTER, problem
            return problem, True
