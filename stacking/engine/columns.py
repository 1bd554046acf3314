"""The columns of a table on their scales, with a record of what a plot has asked for."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from stacking.data import table
from stacking.data.units import titled, units_of
from stacking.engine import wide
from stacking.engine.cache import Cache, Stateful
from stacking.engine.options import Spec
from stacking.errors import DataError, suggest
from stacking.scales import Omitted, ScaledColumn, place
from stacking.scene.items import Parts


@dataclass
class Usage:
    """What a plot has read, so that an option which names something else can be refused."""

    columns: list[Hashable] = field(default_factory=list)
    scaled: list[ScaledColumn] = field(default_factory=list)
    counted: list[tuple[np.ndarray, int]] = field(default_factory=list)
    """Placed values whose distinct ones the plot has looked for, and how many at most."""
    with_scale: set[str] = field(default_factory=set)
    log_roles: set[str] = field(default_factory=set)
    sortable: set[str] = field(default_factory=set)
    framable: dict[Hashable, ScaledColumn] = field(default_factory=dict)
    """The columns that `fit` applies to, on axes that hold all their rows."""
    chosen: dict[str, Any] = field(default_factory=dict)
    """What the options that were left to the plot came to."""
    is_dry_run: bool = False
    """The chart will never be drawn, so a kind may leave out what is only to be looked at."""


class ColumnReader(Stateful):
    """Reads columns as a spec says, and notes the rows that are omitted on the way."""

    def __init__(self, frame: pd.DataFrame, spec: Spec, cache: Cache, usage: Usage) -> None:
        self.frame, self.spec, self.cache, self.usage = frame, spec, cache, usage
        self.step = cache.step
        self.omitted: Omitted = {}

    def column(self, name: Hashable, role: str) -> pd.Series:
        """A column by name. `role` is the keyword that asked for it, for error messages."""
        series = self._find(name, role)
        self.usage.columns.append(series.name)
        return series

    def names(self, given: Any, role: str) -> tuple[Hashable, ...]:
        """The columns that a keyword stands for, where it may be several."""
        return wide.named_columns(self.frame, given, role)

    def unsorted(self, name: Hashable, role: str, categorical: bool = False) -> ScaledColumn:
        """A column on its axis, with any levels in their own order."""
        series, log, limits = (
            self._find(name, role),
            self.is_log(name, role),
            self.limits(name, role),
        )
        column = self.step(place, series, log=log, limits=limits, categorical=categorical)
        return self.with_unit(column)

    def with_unit(self, column: ScaledColumn) -> ScaledColumn:
        unit = units_of(self.frame).get(column.scale.name)
        return self.step(_measured_in, column, unit) if unit else column

    def title(self, name: Hashable) -> str:
        """A column's name, with its unit if that is known."""
        return titled(name, units_of(self.frame).get(str(name), ""))

    def is_log(self, name: Hashable, role: str = "") -> bool:
        """Whether `log` has a column's name, or else its role, such as "x"."""
        keys = {str(name)}
        self.usage.with_scale.add(str(name))
        if role in ("x", "y") and role not in self.frame.columns:
            keys.add(role)
            self.usage.log_roles.add(role)
        return not keys.isdisjoint(map(str, self.spec.log))

    def limits(self, name: Hashable, role: str) -> Any:
        """The limits given under a column's name, or else under its role, such as "x"."""
        self.usage.with_scale |= {str(name), role}
        given = {str(key): value for key, value in (self.spec.limits or {}).items()}
        return given.get(str(name), given.get(role))

    def weights(self) -> np.ndarray | None:
        """Each row's count: with several weight columns, their sum."""
        names = self.names(self.spec.weight, "weight")
        if len(names) != 1:
            return self._several_weights(names)[1] if names else None
        self.column(names[0], "weight")
        values, omitted = self.step(_weights_of, self.frame, names[0])
        self.omitted |= omitted
        return values

    def weight_parts(self) -> Parts | None:
        """With several weight columns, each row's weight in each."""
        names = self.names(self.spec.weight, "weight")
        return self._several_weights(names)[0] if len(names) > 1 else None

    def check_named_columns(self) -> None:
        """Refuse a `log`, `limits` or `sort` that names nothing in this plot."""
        usage, used = self.usage, set(map(str, self.usage.columns))
        for option, given, known in (
            ("log", self.spec.log, usage.with_scale & used | usage.log_roles),
            ("limits", self.spec.limits or (), usage.with_scale),
        ):
            for name in given:
                if str(name) not in known:
                    hint = suggest(name, sorted(known & used), "columns with a scale")
                    raise DataError(f'{option}: "{name}" has no such scale in this plot. {hint}')
        for name in self.spec.sort if isinstance(self.spec.sort, dict) else ():
            if str(name) not in usage.sortable:
                hint = suggest(name, sorted(usage.sortable), "names that can be sorted")
                raise DataError(f'sort: "{name}" has no levels in this plot. {hint}')

    def _find(self, name: Hashable, role: str) -> pd.Series:
        """The same Series each time, whatever its role, so that steps know it again."""
        position = table.position_of(self.frame, name, role)
        return self.step(table.column_at, self.frame, position)

    def _several_weights(self, names: tuple[Hashable, ...]) -> tuple[Parts, np.ndarray]:
        for name in names:
            self.column(name, "weight")
        parts, totals, omitted = self.step(wide.parts_of, self.frame, names)
        self.omitted |= omitted
        return parts, totals


def omitted_rows(omitted: Omitted) -> np.ndarray:
    """The positions of the rows omitted for any reason, ascending."""
    lists = [rows for rows in omitted.values() if len(rows)]
    if len(lists) < 2:
        return lists[0] if lists else np.empty(0, np.int64)
    mask = np.zeros(max(rows[-1] for rows in lists) + 1, bool)
    for rows in lists:
        mask[rows] = True
    return np.flatnonzero(mask)


def _measured_in(column: ScaledColumn, unit: str) -> ScaledColumn:
    return replace(column, scale=replace(column.scale, measured_in=unit))


def _weights_of(frame: pd.DataFrame, name: Hashable) -> tuple[np.ndarray, Omitted]:
    values = table.weights(frame, name)
    masks = {f'missing "{name}"': np.isnan(values), f'zero "{name}"': values == 0}
    return values, {why: np.flatnonzero(mask) for why, mask in masks.items() if mask.any()}
