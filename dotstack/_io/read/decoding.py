"""Text in any encoding to UTF-8."""

import codecs
import re

import pyarrow as pa

from dotstack._io.read.reading import Reading, option, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.source import Bytes
from stacking.errors import DataError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HEAD = 1 << 13
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19]")
_STRAY = re.compile("[\udc80-\udcff]")
_WESTERN = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
# Other code pages, read as Western, give long runs of accents or symbols inside words.
_FOREIGN = re.compile(
    r"\ufffd|[^\x00-\x7f\xa0]{4}|[À-ÿ]{3}|[a-zà-ÿ][£¥¦¨¯³¹¼-¿ƒ†‡‰Ÿ][a-zà-ÿ]|[£¥¯][a-zà-ÿ]{2}"
)


def to_utf8(content: Bytes, reading: Reading) -> Bytes:
    head = bytes(content[:_HEAD])
    encoding = reading.encoding or _marked(head)
    if encoding:
        reading.facts["Encoding"] = encoding
        try:
            return str(content, encoding).removeprefix("\ufeff").encode()
        except UnicodeError as error:
            raise DataError(
                f"it is truncated, or is not {encoding} text; name another encoding (--encoding)"
            ) from error
    if len(_CONTROLS.findall(head)) > len(head) / 30 or head.startswith((b"%PDF", b"\x89PNG")):
        raise DataError("it is a binary file in no format that dotstack reads")
    reading.facts["Encoding"] = "utf-8"
    if head.startswith(codecs.BOM_UTF8):
        reading.facts["Encoding"] = "utf-8, with a byte-order mark"
        content = content[3:]
    return content if _is_utf8(content) else _from_legacy(content, reading)


def _marked(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if head[high::2].count(0) > len(head) * 0.4 and not _CONTROLS.search(head[low::2]):
            return encoding
    return None


def _is_utf8(content: Bytes) -> bool:
    """Arrow checks in place, where Python would make a copy."""
    ends = pa.array([0, len(content)], pa.int64()).buffers()[1]
    whole = pa.Array.from_buffers(pa.large_string(), 1, [None, ends, pa.py_buffer(content)])
    try:
        whole.validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True


def _from_legacy(content: Bytes, reading: Reading) -> bytes:
    """Text that is not UTF-8, recoded from cp1252. An error if that gives unlikely words."""
    escaped = str(content, "utf-8", "surrogateescape")
    stray = _STRAY.search(escaped)
    at = stray.start() if stray else 0
    # Valid UTF-8 among the stray bytes stays as it is: files get pasted together.
    text = _STRAY.sub(lambda byte: _WESTERN[ord(byte[0])], escaped)
    odd = next((m for m in _FOREIGN.finditer(text) if _STRAY.search(escaped, *m.span())), None)
    at = odd.start() if odd else at
    line = text.count("\n", 0, at) + 1
    example = quoted(re.split(r"[,;\t\r\n]", text[max(at - 20, 0) : at])[-1] + _cell(text, at))
    if odd:
        raise DataError(
            f"it is not UTF-8, and as Western text line {line:,} would hold {example}. Name its "
            f"code page, as in {option('encoding', 'cp1251')}; others are cp1250, cp1252, gbk, "
            "shift_jis and euc_kr"
        )
    reading.facts["Encoding"] = "cp1252 (assumed)"
    reading.note(
        Rule.WESTERN_TEXT,
        f"Not UTF-8, so read as Western text (cp1252): line {line:,} holds {example}. "
        "If that is wrong, give encoding= (--encoding).",
    )
    return text.encode()


def _cell(text: str, start: int) -> str:
    return re.split(r"[,;\t\r\n]", text[start : start + 30])[0]
