"""The tables of a view: saying where each one is, and finding it again unchanged."""

import logging
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dotstack._io.large import open_if_large
from dotstack._io.read import read_by_edition
from dotstack._io.read.rules import EDITION
from dotstack._io.samples import sample
from dotstack._io.views.checks import check_demands, local, member, place, relative
from dotstack._io.views.fingerprint import Fingerprint, fingerprint
from dotstack._io.views.masks import Unpacker, packed, positions_record
from dotstack._io.views.values import encoded, spec_from, spec_record
from stacking.backends import is_partitioned, model_of
from stacking.data.origins import File, Lent, RowSubset, Sample, copied, noted, origin_of
from stacking.data.table import as_frame
from stacking.errors import DataError

MOST_TABLES = 300

_NO_STACK = -(2**31)
_OPTIONS = {"encoding": str, "separator": str, "decimal": str, "header": int, "dayfirst": bool}


class TableList:
    """The `records` of the tables of a view that is being saved in `folder`."""

    def __init__(self, folder: Path) -> None:
        self.records: list[dict[str, Any]] = []
        self._folder = folder
        self._places: dict[int, int] = {}

    def add(self, table: Any) -> int:
        if id(table) not in self._places:
            found = fingerprint(table)
            record = self._source(table, found) | {"fingerprint": found.record()}
            if record not in self.records:
                self.records.append(record)
            self._places[id(table)] = self.records.index(record)
        return self._places[id(table)]

    def _source(self, table: Any, found: Fingerprint) -> dict[str, Any]:
        origin = true_origin(table, found)
        if isinstance(origin, File):
            record: dict[str, Any] = {"source": "file", "path": relative(origin.path, self._folder)}
            record |= {"options": encoded(origin.options), "lazy": origin.lazy}
            return record | {"edition": origin.edition}
        if isinstance(origin, Sample):
            return {"source": "sample", "name": origin.name}
        if not isinstance(origin, RowSubset):
            return {"source": "memory"}
        rows = origin.spec.bootstrap if origin.spec else len(origin.whole)
        part = {"source": "part", "of": self.add(origin.whole)}
        part["rows"] = positions_record(origin.positions, rows)
        if origin.spec:
            part["resamples"] = spec_record(origin.spec, self._folder)
        if origin.by_stack:
            column = table.iloc[:, -1].cat
            stacks = np.append(column.categories, _NO_STACK)[column.codes]
            part["stacks"] = {"name": table.columns[-1], "rows": packed(stacks.astype("<i4"))}
        return part


class Finder:
    """Gives the table of each record: from `data` if it is there, or else from its source."""

    def __init__(self, records: list[Any], folder: Path, data: Any, unpacker: Unpacker) -> None:
        self._records, self._folder, self._data, self._unpacker = records, folder, data, unpacker
        self._saved = [Fingerprint.from_record(member(r, "fingerprint", dict)) for r in records]
        self._found: dict[int, tuple[Any, Fingerprint]] = {}
        self._fetched: list[Fingerprint] = []

    def table(self, at: int) -> Any:
        if at not in self._found:
            saved = self._saved[at]
            matches = [pair for pair in self._given if pair[1] == saved]
            matches.sort(key=lambda pair: pair[1].index != saved.index)
            self._found[at] = matches[0] if matches else self._fetch(at)
        return self._found[at][0]

    def check_index(self, at: int) -> None:
        if self._found[at][1].index != self._saved[at].index:
            raise DataError("a link matches rows by their index, and that has changed.")

    def check_all_used(self) -> None:
        """A table that was meant to stand in for a file must not be passed over in silence."""
        if self._fetched and (unused := self._unused()):
            raise _mismatch(unused, self._fetched)

    def _unused(self) -> list[Fingerprint]:
        return [found for _, found in self._given if found not in self._saved]

    @cached_property
    def _given(self) -> list[tuple[Any, Fingerprint]]:
        tables = [self._accepted(each) for each in _each_table(self._data)]
        return [self._as_saved(table, fingerprint(table)) for table in tables]

    def _as_saved(self, table: Any, found: Fingerprint) -> tuple[Any, Fingerprint]:
        """A table that comes straight from a file may match once it is read by earlier rules."""
        if found not in self._saved and isinstance(origin := true_origin(table, found), File):
            for edition in range(origin.edition - 1, 0, -1):
                with suppress(DataError):
                    earlier = _opened(replace(origin, edition=edition))
                    if (its := fingerprint(earlier)) in self._saved:
                        return earlier, its
        return table, found

    def _accepted(self, given: Any) -> Any:
        if not isinstance(given, str | os.PathLike):
            return (
                given if is_partitioned(given) else copied(as_frame(given).copy(deep=False), given)
            )
        files = [self._file(r) for r in self._records if r.get("source") == "file"]
        path = Path(given).expanduser().resolve()
        like = [f for f in files if f.path.name == path.name]
        like = like or [f for f in files if f.path.suffix == path.suffix]
        return _opened(replace(like[0], path=path) if like else File(path, edition=EDITION))

    def _fetch(self, at: int) -> tuple[Any, Fingerprint]:
        record, saved = self._records[at], self._saved[at]
        source = member(record, "source", str)
        if source == "part":
            name, table = "an opened selection", self._part(record, at)
        elif source in ("file", "sample", "memory"):
            try:
                name, table = self._whole(source, record, saved)
            except DataError:
                if unused := self._unused():
                    raise _mismatch(unused, [saved]) from None
                raise
            self._fetched.append(saved)
        else:
            raise DataError(f'this release knows no source of data "{source:.40}".')
        if (found := fingerprint(table)) != saved:
            raise DataError(
                f"{name} has changed since the view was saved: {found.difference(saved)}. "
                "Give the original table as data=."
            )
        return table, found

    def _whole(self, source: str, record: Any, saved: Fingerprint) -> tuple[str, Any]:
        if source == "sample":
            name = member(record, "name", str)
            return f'the sample "{name}"', sample(name)
        if source == "memory":
            names = ", ".join(name for name, _ in saved.columns)
            raise DataError(
                f"it shows a table that was in memory ({saved.rows:,} rows of {names:.200}). "
                "Give that as data=, or its file as --data."
            )
        file = self._file(record)
        if not (file.path.exists() or set(record["path"]) & set("*?[")):
            raise DataError(f"its data, {file.path}, is not there. Give it as data=, or --data.")
        return str(file.path), _opened(file)

    def _file(self, record: Any) -> File:
        given = member(record, "options", dict, {})
        kinds = _OPTIONS | {"sheet": int if isinstance(given.get("sheet"), int) else str}
        if unknown := given.keys() - kinds.keys():
            raise DataError(f'this release has no reader option "{min(unknown):.40}".')
        options = {name: member(given, name, kinds[name]) for name in given}
        path = local(member(record, "path", str), self._folder)
        edition = member(record, "edition", int, 1)
        if not 1 <= edition <= EDITION:
            raise DataError(f"this release has no edition {edition} of the reader's rules.")
        return File(path, options, member(record, "lazy", bool, False), edition)

    def _part(self, record: Any, at: int) -> pd.DataFrame:
        whole = frame = self.table(place(record, "of", at))
        spec = None
        if is_partitioned(whole):
            raise DataError("its opened selections need their table in memory.")
        if resamples := member(record, "resamples", dict, None):
            check_demands([spec := spec_from(resamples, self._folder)])
            frame = model_of(whole, spec).frame
        positions = self._unpacker.positions(member(record, "rows", str), len(frame))
        frame = frame.iloc[positions]
        if stacks := member(record, "stacks", dict, None):
            labels = self._unpacker.array(member(stacks, "rows", str), 4 * len(frame)).view("<i4")
            known = np.unique(labels[labels != _NO_STACK]).astype(np.int64)
            column = pd.Categorical.from_codes(pd.Index(known).get_indexer(labels), known)
            frame = frame.assign(**{member(stacks, "name", str): column})
        return noted(frame, RowSubset(whole, positions, spec, bool(stacks)))


def true_origin(table: Any, found: Fingerprint | None = None) -> File | Sample | RowSubset | None:
    """Where a table came from, unless the user has changed it since."""
    origin = origin_of(table)
    if not isinstance(origin, Lent):
        return origin
    return origin.origin if _still_gives(origin.origin, found or fingerprint(table)) else None


def _opened(origin: File | Sample) -> Any:
    if isinstance(origin, Sample):
        return sample(origin.name)
    large = None if origin.options else open_if_large(origin.path, origin.lazy)
    return read_by_edition(origin.path, origin.options, origin.edition) if large is None else large


def _still_gives(origin: File | Sample, found: Fingerprint) -> bool:
    log = logging.getLogger("dotstack")
    was, log.disabled = log.disabled, True  # The reader has made its remarks once already.
    try:
        again = fingerprint(_opened(origin))
        return again == found and again.index == found.index
    except DataError:
        return False
    finally:
        log.disabled = was


def _each_table(data: Any) -> list[Any]:
    """A list or a dict may be one table, of records or of columns, or else several."""
    if data is None:
        return []
    items = data.values() if isinstance(data, Mapping) else data
    several = isinstance(data, Mapping | list | tuple) and all(map(_is_table, items))
    return list(items) if several else [data]


def _is_table(item: Any) -> bool:
    if isinstance(item, Mapping):
        return all(map(pd.api.types.is_list_like, item.values()))
    if isinstance(item, np.ndarray):
        return item.ndim == 2 or bool(item.dtype.names)
    return isinstance(item, str | os.PathLike) or hasattr(type(item), "columns")


def _mismatch(given: list[Fingerprint], saved: list[Fingerprint]) -> DataError:
    pairs = [(now, then) for now in given for then in saved]
    now, then = max(
        pairs, key=lambda pair: len(dict(pair[0].columns).keys() & dict(pair[1].columns))
    )
    return DataError(f"the data given is not what the view was saved with: {now.difference(then)}.")
