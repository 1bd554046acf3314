"""Writing a file so that a failure leaves the old one whole."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from stacking.errors import DataError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft beside `path`, which takes its place only if the block ends well."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{secrets.token_hex(6)}{target.suffix}")
    try:
        if target.exists() and not (target.is_file() or target.is_dir()):
            yield target  # A device or a pipe is written to, never replaced.
            return
        yield draft
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        reason = error.strerror or error if target.parent.is_dir() else "its folder does not exist"
        raise DataError(f"Cannot write {path}: {reason}.") from error
    finally:
        if draft.exists():
            draft.unlink()
