"""Writing a file so that a failure leaves the old one whole, and an input is never lost."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from stacking.errors import DataError

_inputs: set[tuple[int, ...]] = set()


def protect(file: IO[Any]) -> None:
    """Refuse from now on to replace this open file, under any of its names."""
    with suppress(OSError, AttributeError):  # A stream in memory has nothing to lose.
        _inputs.add(_identity(os.fstat(file.fileno())))


def _identity(status: os.stat_result) -> tuple[int, ...]:
    """With the time and size, because a deleted file's number is given out again."""
    return status.st_dev, status.st_ino, status.st_mtime_ns, status.st_size


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft beside `path`, which takes its place only if the block ends well."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{secrets.token_hex(6)}{target.suffix}")
    try:
        if target.exists() and not (target.is_file() or target.is_dir()):
            yield target  # A device or a pipe is written to, never replaced.
            return
        if target.is_file() and _identity(target.stat()) in _inputs:
            raise DataError(f"{path} is the input, and would be overwritten.")
        yield draft
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        reason = error.strerror or error if target.parent.is_dir() else "its folder does not exist"
        raise DataError(f"Cannot write {path}: {reason}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()
