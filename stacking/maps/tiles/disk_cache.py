"""Downloads, kept between runs. A cache that cannot be read or written is simply an empty one."""

import hashlib
import json
import math
import os
import re
import secrets
import threading
import time
import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from pathlib import Path

from stacking.maps.tiles.problems import LARGEST

_MEGABYTES = 256.0
_DAY = 86_400.0
_USUAL_LIFE, _LONGEST_LIFE = 7 * _DAY, 90 * _DAY
_AFTER_TRIMMING = 0.9
_OURS = re.compile(r"[0-9a-f]{40}(\.[0-9a-f]{8})?\.tile")

_lock = threading.Lock()
_room: dict[tuple[Path, int], float] = {}
"""The bytes that may be written to a folder before it is measured again."""


@dataclass(frozen=True)
class Entry:
    body: bytes
    expires: float
    validators: dict[str, str]
    """The request headers that ask whether it has changed."""

    @property
    def is_fresh(self) -> bool:
        return time.time() < self.expires


def folder() -> Path:
    import platformdirs

    own = os.environ.get("DOTSTACK_CACHE_DIR")
    return Path(own or platformdirs.user_cache_dir("dotstack", False)).expanduser() / "tiles"


def look_up(url: str) -> Entry | None:
    if not _limit():
        return None
    try:
        with _file(url).open("rb") as file:
            check, content = file.read(4), file.read(2 * LARGEST)
        if check != _checksum(content):
            return None
        head, _, body = content.partition(b"\n")
        expires, validators = json.loads(head)
        entry = Entry(body, float(expires), dict(validators))
    except (OSError, ValueError, TypeError):
        return None
    with suppress(OSError):
        os.utime(_file(url))  # The least recently used go first.
    return entry


def keep(url: str, body: bytes, headers: Mapping[str, str], old: Entry | None = None) -> None:
    """`headers` are the response's, in lower case. `old` is an entry that they confirm."""
    pairs = (("If-None-Match", "etag"), ("If-Modified-Since", "last-modified"))
    validators = {ask: headers[told] for ask, told in pairs if told in headers}
    head = [time.time() + _life(headers), (old.validators if old else {}) | validators]
    content = json.dumps(head).encode() + b"\n" + body
    if "no-store" in headers.get("cache-control", "").lower() or len(content) + 4 > _limit():
        forget(url)
        return
    target = _file(url)
    draft = target.with_suffix(f".{secrets.token_hex(4)}.tile")
    with _lock:
        try:
            target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            _make_room(target.parent, len(content) + 4)
            draft.write_bytes(_checksum(content) + content)
            draft.replace(target)
        except OSError:
            with suppress(OSError):
                draft.unlink()


def forget(url: str) -> None:
    with suppress(OSError):
        _file(url).unlink()


def _file(url: str) -> Path:
    return folder() / f"{hashlib.sha256(url.encode(errors='replace')).hexdigest()[:40]}.tile"


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4)


def _limit() -> int:
    try:
        megabytes = float(os.environ.get("DOTSTACK_CACHE_MB", _MEGABYTES))
    except ValueError:
        megabytes = _MEGABYTES
    return int(1e6 * (megabytes if 0 <= megabytes < math.inf else _MEGABYTES))


def _life(headers: Mapping[str, str]) -> float:
    """The seconds for which a response may be used without asking again."""
    control = headers.get("cache-control", "").lower()
    if "no-cache" in control:
        return 0.0
    if most := re.search(r'(?<![\w-])max-age="?(\d+)', control):
        age = headers.get("age", "")
        return min(float(most[1]) - (float(age) if age.isdecimal() else 0.0), _LONGEST_LIFE)
    if "expires" not in headers:
        return _USUAL_LIFE
    try:
        left = parsedate_to_datetime(headers["expires"]).timestamp() - time.time()
    except (ValueError, OverflowError):
        return 0.0
    return min(left, _LONGEST_LIFE)


def _make_room(place: Path, size: int) -> None:
    """Other processes write here too, so the folder is measured afresh every so often."""
    limit = _limit()
    if _room.get((place, limit), 0) < size:
        files = []
        for each in place.iterdir():
            with suppress(OSError):
                if _OURS.fullmatch(each.name):
                    status = each.stat()
                    files.append((status.st_mtime, status.st_size, each))
        used = sum(length for _, length, _ in files)
        for _, length, each in sorted(files):
            if used + size <= _AFTER_TRIMMING * limit:
                break
            each.unlink(missing_ok=True)
            used -= length
        _room[place, limit] = size + (1 - _AFTER_TRIMMING) * limit
    _room[place, limit] -= size
