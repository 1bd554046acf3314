"""Reading the members of a view file, which anyone may have written."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from stacking.engine.options import Spec
from stacking.errors import DataError

LARGEST_FILE = 128 << 20

_REQUIRED: Any = object()
_WORDS = {
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}
_MOST_PIXELS = 100_000_000
_MOST_RESAMPLED = 20_000_000
_LONGEST_SKIP = 2000
_ADDRESS = re.compile(r"(?i)[a-z]://(?!www\.opengis\.net/def/)")


def member(record: Any, name: str, kind: type, default: Any = _REQUIRED) -> Any:
    if not isinstance(record, dict):
        raise DataError(f'an object with "{name}" is needed in place of {record!r:.40}.')
    value = record.get(name)
    if value is None and default is not _REQUIRED:
        return default
    if name not in record:
        raise DataError(f'"{name}" is missing.')
    if type(value) is not kind and (kind, type(value)) != (float, int):
        raise DataError(f'"{name}" must be {_WORDS[kind]}, not {value!r:.40}.')
    return value


def listed(record: Any, name: str, most: int) -> list[Any]:
    if len(items := member(record, name, list, [])) > most:
        raise DataError(f'"{name}" has {len(items):,} entries, and a view holds at most {most:,}.')
    return items


def place(record: Any, name: str, count: int) -> int:
    """A member that counts, from 0, into a list of `count` things."""
    if not 0 <= (at := member(record, name, int)) < count:
        raise DataError(f'"{name}" is {at}, but there are only {count} to refer to.')
    return at


def relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:
        raise DataError(f"{path} is on another drive. Save the view on that one.") from None


def local(text: Any, folder: Path) -> Path:
    """The file, folder or pattern at a relative path. Never a URL, a share, a device or a pipe."""
    if not isinstance(text, str) or re.search(r"^$|^[/\\]|://|::|\0", text) or Path(text).anchor:
        raise DataError(f"{text!r:.200} is not a relative path. A view reads only local files.")
    path = Path(os.path.normpath(folder / text))
    if path.exists() and not (path.is_file() or path.is_dir()):
        raise DataError(f"{path} is not an ordinary file.")
    return path


def check_demands(specs: Sequence[Spec], pixels: tuple[int, int] = (0, 0)) -> None:
    """Refuse what would let a small file take all memory, or send PROJ to the network."""
    for width, height in (pixels, *(spec.pixels for spec in specs)):
        if width * height > _MOST_PIXELS:
            raise DataError(f"a view has at most {_MOST_PIXELS:,} pixels, not {width} by {height}.")
    if (
        sum((spec.get("bootstrap") or 0) * (spec.get("stations") or 2) for spec in specs)
        > _MOST_RESAMPLED
    ):
        raise DataError(f"in a view, bootstrap times stations is at most {_MOST_RESAMPLED:,}.")
    for spec in specs:
        if len(spec.skip) > _LONGEST_SKIP:
            raise DataError(f"in a view, skip has at most {_LONGEST_SKIP:,} entries.")
        for name in ("crs", "projection"):
            system = spec.get(name)
            if isinstance(system, Mapping):
                system = {key: value for key, value in system.items() if key != "$schema"}
            if _ADDRESS.search(str(system)):
                raise DataError(f"{name} holds a URL. A view reads only local files.")
