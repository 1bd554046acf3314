"""Text in any encoding to UTF-8."""

import codecs
import re
from contextlib import suppress

import pyarrow as pa

from dotstack._io.read.reading import Reading, option, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.source import Bytes
from dotstack._io.read.text.code_pages import CODE_PAGES, WESTERN, foreign_words, likely_code_page
from stacking.errors import DataError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HEAD = 1 << 13
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19]")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf))([-\w]+)""")
_NOT_ASCII = re.compile(r"[^\0-\x7f]")
_BETWEEN_CELLS = re.compile(r'[,;"\t\r\n]|  ')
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
    """Text that is not UTF-8, recoded from its likely code page. An error if none is likely."""
    if declared := _DECLARED.match(content, 0, _HEAD):
        with suppress(LookupError, UnicodeError):
            text = str(content, declared[1].decode())
            reading.facts["Encoding"] = declared[1].decode()
            return text.encode()
    page = _guess(content) if reading.follows(Rule.CODE_PAGE) else None
    if page is None or page == WESTERN:
        return _from_western(content, reading, sure=page == WESTERN)
    name = f"{CODE_PAGES[page]} text ({page})"
    try:
        text = str(content, page)
    except UnicodeDecodeError as error:
        line = bytes(content[: error.start]).count(b"\n") + 1
        raise DataError(
            f"it is not UTF-8. It looks like {name}, except in line {line:,}. Mend that line, or "
            "name another code page with encoding= (--encoding)"
        ) from error
    first = _NOT_ASCII.search(text)
    _report(page, _example(text, first.start() if first else 0), reading)
    return text.encode()


def _guess(content: Bytes) -> str | None:
    words = foreign_words(content)
    strays = [word for word in words if not _is_utf8(word)]
    # By chance, a few words of any code page are also UTF-8.
    return likely_code_page(strays) if len(strays) > len(words) / 2 else None


def _from_western(content: Bytes, reading: Reading, sure: bool) -> bytes:
    escaped = str(content, "utf-8", "surrogateescape")
    # Valid UTF-8 among the stray bytes stays as it is: files get pasted together.
    text = _STRAY.sub(lambda byte: _WESTERN[ord(byte[0])], escaped)
    odd = next((m for m in _FOREIGN.finditer(text) if _STRAY.search(escaped, *m.span())), None)
    shown = odd or _STRAY.search(escaped)
    example = _example(text, shown.start() if shown else 0)
    if odd and not sure:
        raise DataError(
            f"it is not UTF-8, and its code page is unclear: as Western text, {example}. Name "
            f"the code page, as in {option('encoding', 'cp1251')}; others are cp1250, cp1252, "
            "gbk, shift_jis and euc_kr"
        )
    _report(WESTERN, example, reading)
    return text.encode()


def _report(page: str, example: str, reading: Reading) -> None:
    reading.facts["Encoding"] = f"{page} (assumed)"
    reading.note(
        Rule.WESTERN_TEXT if page == WESTERN else Rule.CODE_PAGE,
        f"Not UTF-8, so read as {CODE_PAGES[page]} text ({page}): {example}. "
        "If that is wrong, give encoding= (--encoding).",
    )


def _example(text: str, at: int) -> str:
    line = text.count("\n", 0, at) + 1
    before, after = text[max(at - 20, 0) : at], text[at : at + 30]
    cell = _BETWEEN_CELLS.split(before)[-1] + _BETWEEN_CELLS.split(after)[0]
    return f"line {line:,} holds {quoted(cell)}"
