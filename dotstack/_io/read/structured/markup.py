"""XML as a tree of plain names. No entity is expanded, and nothing that a file names is opened."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import pandas as pd

from dotstack._io.read.reading import DEEPEST_NESTING, Reading, check_cells, check_width, quoted
from dotstack._io.read.source import Bytes
from dotstack._io.read.structured.records import from_columns
from stacking.errors import DataError

Record = dict[str, str]

_ROOT = re.compile(
    rb"\s*+(?:(?><\?.*?\?>|<!--.*?-->)\s*+)*+<(?:!DOCTYPE\s++)?(?:\w++:)?(\w++)[\s>/\[]", re.DOTALL
)
_LONGEST_LIST = 1 << 16


def root_name(text: Bytes) -> str | None:
    found = _ROOT.match(text, 0, 1 << 16)
    return found[1].decode().lower() if found else None


def parse(text: Bytes) -> Element:
    """`text` is UTF-8. Prefixes such as `gx:` are dropped, as many files never declare theirs."""
    builder, depth = TreeBuilder(), 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > DEEPEST_NESTING:
            raise DataError(f"its XML is nested deeper than the limit of {DEEPEST_NESTING}")
        builder.start(name.rpartition(":")[2], attributes)

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(name.rpartition(":")[2])

    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    parser.StartDoctypeDeclHandler = _refuse_definitions
    try:
        parser.Parse(bytes(text).strip().rstrip(b"\0"), True)
    except expat.ExpatError as error:
        raise DataError(f"its XML is truncated or damaged ({error})") from error
    return builder.close()


def _refuse_definitions(name: str, address: Any, public: Any, has_definitions: bool) -> None:
    if address or public or has_definitions:
        raise DataError("its XML has a DTD, which is never read; remove the <!DOCTYPE ...> part")


def text_of(element: Element | None) -> str:
    return "" if element is None else (element.text or "").strip()


def leaves(element: Element) -> Iterator[tuple[str, str]]:
    """The name and text of each element within this one that holds nothing but text."""
    return ((each.tag, text_of(each)) for each in element.iter() if not len(each) and text_of(each))


def add(record: Record, name: str, value: str) -> None:
    """A second value of one name gets a column of its own, and any more are listed there."""
    if record.setdefault(name, value) != value:
        other = f"{name}_2"
        record[other] = f"{record[other]}; {value}" if other in record else value
        if len(record[other]) > _LONGEST_LIST:
            raise DataError(f"one of its places has too many fields named {quoted(name)}")


def as_table(records: list[Record], size: int, reading: Reading) -> pd.DataFrame:
    """`size` is the file's, in bytes."""
    names = dict.fromkeys(name for record in records for name in record)
    check_width(len(names))
    check_cells(len(records) * len(names), size)
    if not names:
        return pd.DataFrame(index=range(len(records)))
    return from_columns({name: [each.get(name) for each in records] for name in names}, reading)
