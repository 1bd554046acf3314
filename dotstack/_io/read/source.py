"""The bytes behind a path or a stream, unpacked."""

import bz2
import gzip
import io
import lzma
import mmap
import os
import re
import stat
import sys
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from dotstack._io.read.reading import (
    FREELY_UNPACKED,
    MOST_RATIO,
    MOST_UNPACKED,
    Reading,
    option,
    quoted,
)
from dotstack._io.read.rules import Rule
from stacking.errors import DataError
from stacking.files import protect

Bytes = bytes | bytearray | mmap.mmap

_PACKINGS: dict[str, tuple[bytes, Callable[..., Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh\d1AY", bz2.open),
    "xz": (rb"\xfd7zXZ", lzma.open),
}
_WORKBOOKS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DOCUMENTS = re.compile(r"(?i)^(\.|readme|licen[cs]e)|\.(md|pdf|html?|xml|docx?)$")
_PICTURES = re.compile(r"\.(png|jpe?g|gif|bmp|svg|tiff?|dae|xslt?|css)$", re.IGNORECASE)
_COMPANIONS = re.compile(
    r"meta[-_ ]?dat|code[-_ ]?book|dictionary|read[-_ ]?me|citation|^index$|"
    rf"\.(names|info|sas7bcat|do|sps|sas)$|{_PICTURES.pattern}",
    re.IGNORECASE,
)
_MAPPED_FROM = 1 << 24


@dataclass(frozen=True)
class Payload:
    """The bytes of a file, and what is known of their format.

    `path` is set when the content is that of a file on disk, just as it lies there, and `member`
    when it is that of a file in an archive.
    """

    content: Bytes
    suffix: str
    path: Path | None = None
    kind: str | None = None
    member: str | None = None


def load(given: Any, reading: Reading) -> Payload:
    source = _fetch(given, reading)
    for name, (magic, unpack) in _PACKINGS.items():
        if re.match(magic, source.content[:8]):
            reading.facts["Compression"] = name
            content = _unpack(unpack(io.BytesIO(source.content)), len(source.content))
            source = Payload(content, Path(source.path.stem).suffix.lower() if source.path else "")
    if source.content[:4] in (b"PK\3\4", b"PK\5\6"):
        source = _from_zip(source, reading)
    if not len(source.content):
        raise DataError("it is empty")
    return source


def _fetch(given: Any, reading: Reading) -> Payload:
    """The bytes of a path, a stream or standard input. A large file is mapped, not read."""
    if given == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise DataError("nothing is piped into it")
        given = getattr(sys.stdin, "buffer", sys.stdin)
    if hasattr(given, "read"):
        protect(given)
        content = given.read()
        if isinstance(content, str):
            content, reading.encoding = content.encode(), None
        return Payload(content, "")
    if re.match(r"\w{2,}://", str(given)):
        raise DataError("nothing is downloaded; save it as a file first")
    path = Path(given).expanduser()
    with path.open("rb") as file:
        protect(file)
        status = os.fstat(file.fileno())
        if stat.S_ISCHR(status.st_mode):
            raise DataError("it is a device, not a file")
        if status.st_size < _MAPPED_FROM:
            return Payload(file.read(), path.suffix.lower(), path)
        mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        return Payload(mapped, path.suffix.lower(), path)


def _check_size(unpacked: int, packed: int) -> None:
    most = min(MOST_UNPACKED, max(FREELY_UNPACKED, MOST_RATIO * packed))
    if unpacked > most:
        raise DataError(
            f"it unpacks to more than the limit of {most >> 20:,} MB for a file of its size; "
            "if that is right, unpack it first"
        )


def _unpack(stream: Any, packed: int) -> bytearray:
    content = bytearray()
    try:
        with stream:
            while block := stream.read(1 << 22):
                content += block
                _check_size(len(content), packed)
    except EOFError as error:
        raise DataError("it is truncated") from error
    except (OSError, zlib.error, lzma.LZMAError) as error:
        raise DataError(f"it is damaged ({error})") from error
    return content


def _from_zip(source: Payload, reading: Reading, nested: bool = False) -> Payload:
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            _check_size(sum(each.file_size for each in archive.infolist()), len(source.content))
            names = [name for name in archive.namelist() if not name.endswith("/")]
            if _WORKBOOKS.intersection(names):
                return Payload(source.content, source.suffix, source.path, "workbook")
            if any(name.lower().endswith(".shp") for name in names):
                return Payload(source.content, source.suffix, source.path, "shapes")
            if nested:
                raise DataError("it holds another zip archive; unpack it first")
            name = _member({name: archive.getinfo(name).file_size for name in names}, reading)
            content = _unpack(archive.open(name), len(source.content))
    except zipfile.BadZipFile as error:
        raise DataError("it is a truncated or damaged zip archive or workbook") from error
    except RuntimeError as error:
        raise DataError("it needs a password, or is packed in an unusual way") from error
    reading.facts["Compression"] = f"zip, holding {name}"
    inner = Payload(content, PurePosixPath(name).suffix.lower(), member=name)
    return _from_zip(inner, reading, nested=True) if content[:4] == b"PK\3\4" else inner


def _member(sizes: dict[str, int], reading: Reading) -> str:
    if reading.sheet in sizes:
        return str(reading.sheet)
    tables = [name for name in sizes if not _DOCUMENTS.search(PurePosixPath(name).name)]
    if not tables:
        raise DataError("the archive holds no table")
    main = [name for name in tables if not _COMPANIONS.search(PurePosixPath(name).name)]
    main = ["doc.kml"] if "doc.kml" in main else main
    if len(main) == 1 < len(tables) and reading.sheet is None:
        others = [name for name in tables if name != main[0] and not _PICTURES.search(name)]
        if others:
            reading.note(
                Rule.MAIN_FILE,
                f"Read {quoted(main[0])}, not {', '.join(map(quoted, others[:10]))}. "
                f"To choose, give {option('sheet', others[0])}.",
            )
        return main[0]
    if reading.sheet is None and reading.follows(Rule.TRANSIT_FEED) and (stops := _stops(tables)):
        others = sorted(set(tables) - {stops}, key=lambda name: (-sizes[name], name))
        reading.note(
            Rule.TRANSIT_FEED,
            f"This is a GTFS feed, so read {quoted(stops)}, not "
            f"{', '.join(map(quoted, others[:20]))}. To choose, give {option('sheet', others[0])}.",
        )
        return stops
    if len(tables) > 1:
        largest = max(main or tables, key=sizes.__getitem__)
        listed = ", ".join(map(quoted, tables[:20]))
        raise DataError(f"it holds {listed}. Choose one, as in {option('sheet', largest)}")
    return tables[0]


def _stops(tables: list[str]) -> str | None:
    """The table of stops, if these are the files of one GTFS feed."""
    stops = [name for name in tables if PurePosixPath(name).name == "stops.txt"]
    if len(stops) != 1:
        return None
    folder = stops[0].removesuffix("stops.txt")
    return stops[0] if {f"{folder}routes.txt", f"{folder}trips.txt"} <= set(tables) else None
