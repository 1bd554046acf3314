"""Keyword values as JSON. What JSON lacks is an object with one member, named $something."""

import datetime as dt
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dotstack._io.basemap import with_basemap
from dotstack._io.views.checks import local, member, relative
from dotstack._io.views.tiles import is_tiles_record, tiles_from, tiles_record
from stacking.engine.options import Kind, Spec
from stacking.engine.options.spec import FIRST_RELEASE
from stacking.engine.request import PAVED
from stacking.errors import DataError, suggest
from stacking.kinds import KINDS
from stacking.maps import BASEMAPS
from stacking.maps.placeholders import ZEROS
from stacking.maps.supplied import Boundaries, Raster
from stacking.maps.tiles.basemap import Tiles, Withheld
from stacking.stats.shingles import ShingleIntervals


def spec_record(
    spec: Spec, folder: Path, chosen: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """The kind, every one of its keywords, and what those that were left to the plot came to."""
    keywords = keywords_record(spec.values, folder)
    return {"kind": spec.kind.name, "keywords": keywords, "chosen": encoded(chosen or {})}


def keywords_record(keywords: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    record = {}
    for name, value in keywords.items():
        try:
            if isinstance(value, Tiles | Withheld):
                record[name] = tiles_record(value.address, folder)
            elif isinstance(value, Boundaries | Raster):
                record[name] = _file(value.path, folder)
            else:
                record[name] = encoded(value)
        except DataError as error:
            raise DataError(f"{name} {error} Change it with update({name}=...) first.") from None
    return record


def spec_from(record: Any, folder: Path, allow_network: bool = False) -> Spec:
    kind = member(record, "kind", str)
    if kind not in KINDS:
        raise DataError(f'this release has no plot "{kind:.40}". {suggest(kind, KINDS, "kinds")}')
    spec = Spec.of(KINDS[kind], **keywords_from(record, KINDS[kind], folder, allow_network))
    chosen = member(record, "chosen", dict, None)  # Version 1 has none.
    if chosen is None:
        return replace(spec, recorded=FIRST_RELEASE)
    # Until version 3, every tile of even stacks was relaxed, and a map kept its rows at 0, 0.
    before = {PAVED: False} | ({ZEROS: False} if kind == "geo" else {})
    return replace(spec, recorded=before | decoded(chosen))


def keywords_from(
    record: Any, kind: Kind, folder: Path, allow_network: bool = False
) -> dict[str, Any]:
    keywords: dict[str, Any] = {}
    for name, value in member(record, "keywords", dict, {}).items():
        if name not in kind.options:
            raise DataError(f'in this release, {kind.name} has no keyword "{name:.40}".')
        if name == "basemap" and is_tiles_record(value):
            keywords[name] = tiles_from(value, folder, allow_network)
        elif name == "basemap" and value is not None and value not in BASEMAPS:
            keywords |= with_basemap({name: local(member(value, "$file", str), folder)})
        else:
            keywords[name] = decoded(value)
    return keywords


def _file(path: Path | None, folder: Path) -> dict[str, str]:
    if path is None:
        raise DataError("is a table in memory, and a view can only refer to a file of boundaries.")
    return {"$file": relative(path, folder)}


def encoded(value: Any) -> Any:
    if isinstance(value, np.number | np.bool_) and not isinstance(value, np.timedelta64):
        value = value.item()
    if value is pd.NaT or value is pd.NA:
        return {"$missing": "time" if value is pd.NaT else "value"}
    if isinstance(value, float) and not math.isfinite(value):
        return {"$float": str(value)}
    if value is None or isinstance(value, int | float):
        return value
    if isinstance(value, str):
        return str(value)
    if isinstance(value, tuple):
        return {"$tuple": [encoded(each) for each in value]}
    if isinstance(value, Mapping):
        if all(isinstance(key, str) and not key.startswith("$") for key in value):
            return {str(key): encoded(each) for key, each in value.items()}
        return {"$map": [[encoded(key), encoded(each)] for key, each in value.items()]}
    if isinstance(value, ShingleIntervals):
        return {"$shingle": encoded([value.name, value.intervals, value.counts])}
    if hasattr(value, "to_wkt"):
        return value.to_wkt()
    if (tagged := _scalar(value)) is not None:
        return tagged
    if isinstance(value, Iterable) and not isinstance(value, pd.DataFrame):
        return [encoded(each) for each in value]
    what = "function" if callable(value) else type(value).__name__
    raise DataError(f"is a Python {what}, which cannot be saved: a view holds no code.")


def _scalar(value: Any) -> dict[str, Any] | None:
    if isinstance(value, dt.datetime | np.datetime64):
        moment = pd.Timestamp(value)
        return encoded(moment) if moment is pd.NaT else {"$datetime": moment.isoformat()}
    if isinstance(value, dt.timedelta | np.timedelta64):
        span = pd.Timedelta(value)
        return encoded(span) if span is pd.NaT else {"$nanoseconds": str(span.value)}
    if isinstance(value, dt.date | dt.time):
        return {"$date" if isinstance(value, dt.date) else "$time": value.isoformat()}
    if isinstance(value, pd.Period):
        return {"$period": [value.start_time.isoformat(), value.freqstr]}
    if isinstance(value, pd.Interval):
        return {"$interval": encoded([value.left, value.right, value.closed])}
    if isinstance(value, Decimal):
        return {"$decimal": str(value)}
    return {"$bytes": value.hex()} if isinstance(value, bytes) else None


_TAGS: dict[str, tuple[type, Callable[[Any], Any]]] = {
    "$tuple": (list, tuple),
    "$map": (list, dict),
    "$float": (str, float),
    "$missing": (str, {"time": pd.NaT, "value": pd.NA}.__getitem__),
    "$datetime": (str, pd.Timestamp),
    "$date": (str, dt.date.fromisoformat),
    "$time": (str, dt.time.fromisoformat),
    "$nanoseconds": (str, lambda text: pd.Timedelta(int(text))),
    "$period": (list, lambda parts: pd.Period(*parts)),
    "$interval": (list, lambda parts: pd.Interval(*parts)),
    "$decimal": (str, Decimal),
    "$bytes": (str, bytes.fromhex),
    "$shingle": (
        list,
        lambda p: ShingleIntervals(p[0], np.array(p[1], float), np.array(p[2], int)),
    ),
}


def decoded(value: Any) -> Any:
    if isinstance(value, list):
        return [decoded(each) for each in value]
    if not isinstance(value, dict):
        return value
    tag = next((key for key in value if key.startswith("$")), None)
    if tag is None:
        return {key: decoded(each) for key, each in value.items()}
    if tag not in _TAGS or len(value) > 1:
        raise DataError(f"{value!r:.80} is not a kind of value that this release knows.")
    kind, make = _TAGS[tag]
    content = decoded(member(value, tag, kind))
    try:
        return make(content)
    except (TypeError, ValueError, LookupError, ArithmeticError):
        raise DataError(f"{value!r:.80} is not a valid {tag[1:]}.") from None
