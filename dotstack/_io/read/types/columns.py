"""Raw columns to a table: names made distinct, cells typed, empty rows and totals set aside."""

import math
import re
import unicodedata
from dataclasses import replace

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dotstack._io.read.frames import to_frame
from dotstack._io.read.reading import Reading, check_width, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.types import numerals
from dotstack._io.read.types.cells import interpret, sample
from dotstack._io.read.types.dates import UnknownOrderError, order_shown
from dotstack._io.read.types.gaps import is_gap
from dotstack._io.read.types.sentinels import without_sentinels
from dotstack._io.read.types.strays import Interpreted
from stacking.data.texts import spread_sample
from stacking.threads import map_on_threads

Columns = list[pa.ChunkedArray]

_TOTAL = re.compile(r"(?i)((grand )?totals?|totale|totaal|sum|summe|gesamt|insgesamt|合计|合計):?")


def tidy(
    names: list[str], columns: Columns, reading: Reading, mark: str | None = None
) -> pd.DataFrame:
    """For a grid that a person may have edited. `mark` is a decimal mark already seen."""
    kept = [at for at, name in enumerate(names) if name or not pc.all(_blank(columns[at])).as_py()]
    names = _distinct([names[at] or f"column{at + 1}" for at in kept], reading)
    columns = _without_empty_rows([columns[at] for at in kept], reading)
    label = _total_label(columns)
    if label:
        trial = replace(reading, notes=[])
        body = typed(names, [column[:-1] for column in columns], trial, mark)
        if _adds_up(body, [column[-1].as_py() for column in columns]):
            reading.notes += trial.notes
            reading.note(Rule.TOTAL_ROW, f"Skipped the last row, {quoted(label)}: it is a sum.")
            return to_frame(body)
        reading.note(
            Rule.TOTAL_ROW, f"Kept the last row, {quoted(label)}: it is not the sum of the rest."
        )
    return to_frame(typed(names, columns, reading, mark))


def typed(
    names: list[str], columns: Columns, reading: Reading, mark: str | None = None
) -> pa.Table:
    """The table with its text columns interpreted."""
    check_width(len(names))
    texts = [column for column in columns if column.type == pa.string()]
    mark = reading.decimal or mark or numerals.shown_mark(map(sample, texts))
    if mark:
        reading.facts["Decimal mark"] = {".": "point", ",": "comma"}[mark]
    # Each column keeps its own notes, so that their order does not depend on the threads.
    parts = [replace(reading, notes=[]) for _ in columns]

    def convert(name: str, column: pa.ChunkedArray, part: Reading) -> Interpreted:
        found = typed_cells(name, column, part)
        return replace(found, values=without_sentinels(name, found.values, part))

    def typed_cells(name: str, column: pa.ChunkedArray, part: Reading) -> Interpreted:
        if column.type != pa.string():
            return Interpreted(column)
        try:
            return interpret(name, column, part, mark)
        except UnknownOrderError:
            if (dayfirst := _order_shown(texts)) is None:
                raise
            return interpret(name, column, replace(part, dayfirst=dayfirst), mark)

    converted = map_on_threads(convert, names, columns, parts, threads=pa.cpu_count())
    reading.notes += [note for part in parts for note in part.notes]
    table = pa.Table.from_arrays([each.values for each in converted], names=names)
    for name, each in zip(names, converted, strict=True):
        if each.original is not None and f"{name}_original" not in names:
            table = table.append_column(f"{name}_original", each.original)
    return table


def _order_shown(texts: Columns) -> bool | None:
    """Whether a table has its days first, if the columns that leave no doubt agree on it."""
    samples = ([cell for cell in spread_sample(each) if not is_gap(cell)] for each in texts)
    shown = set(map(order_shown, samples)) - {None}
    return shown.pop() if len(shown) == 1 else None


def _distinct(names: list[str], reading: Reading) -> list[str]:
    names = [unicodedata.normalize("NFC", " ".join(name.split())) for name in names]
    taken, copies, result = set(names), dict.fromkeys(names, 0), []
    for name in names:
        copies[name] += 1
        new = name
        while copies[name] > 1 and (new := f"{name}_{copies[name]}") in taken:
            copies[name] += 1
        taken.add(new)
        result.append(new)
    if renamed := [new for new, name in zip(result, names, strict=True) if new != name]:
        listed = ", ".join(map(quoted, renamed[:10]))
        reading.note(
            Rule.REPEATED_NAMES, f"Some names are repeated. The later columns are now {listed}."
        )
    return result


def _blank(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if column.type != pa.string():
        return column.is_null()
    return pc.equal(pc.ascii_trim_whitespace(column), "").fill_null(True)


def _without_empty_rows(columns: Columns, reading: Reading) -> Columns:
    if len(columns) < 2:
        return columns
    empty = None
    for column in sorted(columns, key=lambda column: column.type == pa.string()):
        empty = _blank(column) if empty is None else pc.and_(empty, _blank(column))
        if not (count := pc.sum(empty).as_py()):
            return columns
    reading.note(Rule.EMPTY_ROWS, f"Skipped {count:,} empty row(s).")
    return [column.filter(pc.invert(empty)) for column in columns]


def _total_label(columns: Columns) -> str | None:
    """A last row's label such as Total, unless that is one of the column's classes."""
    for column in columns:
        if column.type == pa.string() and len(column) > 2:
            cell = column[-1].as_py() or ""
            if _TOTAL.fullmatch(cell.strip()) and pc.sum(pc.equal(column, cell)).as_py() == 1:
                return cell.strip()
    return None


def _adds_up(body: pa.Table, last: list[object]) -> bool:
    agree = []
    for column, cell in zip(body.columns[: len(last)], last, strict=True):
        if column.type in (pa.int64(), pa.float64()) and cell not in (None, ""):
            text = numerals.plain(pa.chunked_array([[str(cell).strip()]]))
            totals = [numerals.parse(text, mark)[0].as_py() for mark in numerals.marks(text)]
            wanted = pc.sum(column).as_py() or 0
            agree += [math.isclose(total, wanted, rel_tol=1e-3) for total in totals]
    # A formula that was never calculated leaves only the label.
    return any(agree) or sum(cell not in (None, "") for cell in last) == 1 < len(last)
