"""A progress bar for large files, on a terminal only."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pyarrow as pa

_SHOWN_FROM = 50 << 20


@contextmanager
def watched(data: pa.Buffer) -> Iterator[Any]:
    """A stream of the data."""
    if data.size < _SHOWN_FROM or not (sys.stderr and sys.stderr.isatty()):
        yield pa.BufferReader(data)
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        yield bar.wrap_file(pa.BufferReader(data), data.size, description="Reading")
