"""Running functions on the partitions of a Dask table, on whichever scheduler is current."""

import contextlib
import sys
import time
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import pandas as pd

from stacking.errors import DataError
from stacking.threads import script_has_ended

_FAN_IN = 8
_POLL = 0.005
_SPARE_ON_THREADS, _SPARE_ON_WORKERS = 500_000_000, 0.2


def is_partitioned(data: object) -> bool:
    return type(data).__module__.startswith("dask") and hasattr(data, "map_partitions")


class Partitions:
    def __init__(self, table: Any) -> None:
        self.table = table.to_frame() if table.ndim == 1 else table
        self.empty: pd.DataFrame = self.table._meta
        self._head: pd.DataFrame | None = None

    def head(self) -> pd.DataFrame:
        """Some first rows, from which to choose columns."""
        if self._head is None:
            rows = self.table.partitions[0].map_partitions(_first_rows, meta=self.empty)
            self._head = results([rows])[0]
        return self._head

    def tasks(
        self, work: Callable[[pd.DataFrame, int], Any], columns: Sequence[Hashable] | None
    ) -> list[Any]:
        """Lazy calls of `work(partition, number)`. Only the columns named are read."""
        whole = columns is None or not set(columns) <= set(self.empty.columns)
        parts = (self.table if whole else self.table[list(columns or ())]).to_delayed()
        return applied(work, parts, range(len(parts)))


def applied(work: Callable[..., Any], *arguments: Sequence[Any]) -> list[Any]:
    """A lazy `map`, whose arguments may be tasks. What `work` holds travels only once."""
    shared = lazily(work)
    return [lazily(_apply)(shared, *each) for each in zip(*arguments, strict=True)]


def lazily(function: Callable[..., Any]) -> Any:
    import dask

    return dask.delayed(function, pure=False, traverse=False)


def folded(tasks: list[Any], merge: Callable[..., Any]) -> Any:
    """Merge results a few at a time, on the workers, so that the driver gets only one."""
    while True:
        groups = range(0, len(tasks), _FAN_IN)
        tasks = [lazily(merge)(*tasks[start : start + _FAN_IN]) for start in groups]
        if len(tasks) == 1:
            return tasks[0]


def kept(tasks: list[Any]) -> list[Any]:
    """The tasks, computed and held where they ran. A cluster redoes any that it loses."""
    import dask

    with _local_progress():
        return list(dask.persist(*tasks, scheduler=_scheduler()))


def results(tasks: list[Any], watch: bool = False) -> list[Any]:
    """Compute some tasks, with a progress bar if asked and on a terminal. Ctrl-C cancels them."""
    import dask

    client = _client()
    try:
        if client is None:
            with _local_progress() if watch else contextlib.nullcontext():
                return list(dask.compute(*tasks, scheduler=_scheduler()))
        futures = client.compute(tasks)
        try:
            if watch and sys.stderr.isatty():
                from distributed import progress

                with contextlib.redirect_stdout(sys.stderr):
                    progress(futures, notebook=False)
            # Waiting inside `gather` would leave a task behind in the client when interrupted.
            while not all(future.done() for future in futures):
                time.sleep(_POLL)
            return list(client.gather(futures))
        except KeyboardInterrupt:
            client.cancel(futures)
            raise
    except OSError as error:
        raise DataError(f"A partition could not be read: {error}") from error


def spare_memory() -> int:
    """How many bytes of rows may be kept where the partitions are read."""
    if (client := _client()) is None:
        return _SPARE_ON_THREADS
    workers = client.scheduler_info()["workers"].values()
    return int(_SPARE_ON_WORKERS * sum(each["memory_limit"] or 0 for each in workers))


def _client() -> Any:
    if "distributed" not in sys.modules:
        return None
    try:
        return sys.modules["distributed"].get_client()
    except ValueError:
        return None


def _scheduler() -> str | None:
    """Whichever is current, unless that is a pool of threads that takes no more work."""
    return "synchronous" if script_has_ended() and _client() is None else None


def _local_progress() -> Any:
    from dask.diagnostics import ProgressBar

    wanted = sys.stderr.isatty() and _client() is None
    return ProgressBar(minimum=1, out=sys.stderr) if wanted else contextlib.nullcontext()


def _apply(work: Callable[..., Any], *arguments: Any) -> Any:
    return work(*arguments)


def _first_rows(part: pd.DataFrame) -> pd.DataFrame:
    return part.iloc[:5000].copy()
