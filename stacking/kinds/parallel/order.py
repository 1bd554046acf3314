"""Which columns of a table become parallel axes, and in what order."""

from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from stacking.data.added import own_table
from stacking.data.table import holds_times_of_day, typed
from stacking.engine.options.values import names as names_of
from stacking.engine.sorting import asked, listed_order
from stacking.engine.source import Source
from stacking.errors import DataError, suggest
from stacking.scales import ScaledColumn
from stacking.stats.ordering import order_of

_MOST_AXES = 200
_MOST_DEFAULT_LEVELS = 40
_SAMPLED_ROWS = 20_000


def axis_names(source: Source) -> tuple[list[Hashable], list[Hashable]]:
    """The columns of all the axes in order, and of those that are not hidden."""
    spec = source.spec
    order = source.step(_listed_columns, source.frame, spec.columns, spec.weight)
    known = [str(name) for name in order]
    for option in ("flip", "hide"):
        for name in getattr(spec, option):
            if str(name) not in known:
                hint = suggest(name, known, "axes")
                raise DataError(f'{option}: "{name}" is not an axis. {hint}')
    for name in spec.hide:  # A hidden axis keeps its scale options for when it is back.
        source.column(name, "hide")
        source.limits(name, "columns")
        asked(source, name)
    names = [name for name in order if str(name) not in map(str, spec.hide)]
    if not 2 <= len(names) <= _MOST_AXES:
        raise DataError(f"A parallel plot needs 2 to {_MOST_AXES} columns, not {len(names):,}.")
    names = _sorted(source, names)
    shown = iter(names)
    return [next(shown) if name in names else name for name in order], names


def _listed_columns(frame: pd.DataFrame, columns: tuple | None, weight: Hashable) -> list[Hashable]:
    """The columns asked for. By default that is all but the weight and text such as names."""
    if columns is not None:
        listed = len(columns) == 1 and columns[0] not in frame and "," in str(columns[0])
        return [*str(columns[0]).split(",")] if listed else list(columns)
    weights, own = names_of(weight), own_table(frame)
    return [name for name, each in own.items() if name not in weights and not _is_free_text(each)]


def _is_free_text(series: pd.Series) -> bool:
    head = typed(series.iloc[:1000])
    if head.dtype.kind != "O" or series.dtype == "category" or holds_times_of_day(head):
        return False
    return series.iloc[:100_000].astype(str).nunique() > _MOST_DEFAULT_LEVELS


def _sorted(source: Source, names: list[Hashable]) -> list[Hashable]:
    how = source.spec.sort if isinstance(source.spec.sort, str) else asked(source, "columns")
    if how is None or how == "none":
        return names
    if not isinstance(how, str):
        return [names[at] for at in listed_order(pd.Series(names, dtype=object), how, "columns")]
    columns = [source.unsorted(name, "columns") for name in names]
    return [names[at] for at in source.step(_order_by, columns, how)]


def _order_by(columns: Sequence[ScaledColumn], method: str) -> np.ndarray:
    """Medians are shares of each axis. The other orders bring correlated columns together."""
    rows = np.arange(len(columns[0].values))
    if len(rows) > _SAMPLED_ROWS:
        rows = np.random.default_rng(0).choice(len(rows), _SAMPLED_ROWS, replace=False)
    shares = pd.DataFrame(np.column_stack([c.scale.share(c.values[rows]) for c in columns]))
    if method != "median":
        shares = ((shares - shares.mean()) / shares.std()).replace([np.inf, -np.inf], np.nan)
    return order_of(shares.to_numpy().T, method)
