"""A table as the plot kinds see it, remembering work so that a change redoes only what follows."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from stacking.algorithms.dots import Stacks
from stacking.data import table
from stacking.engine.options.spec import Spec
from stacking.engine.request import Request
from stacking.engine.sorting import sorted_levels
from stacking.engine.wide import named_columns, parts_of, wide_membership
from stacking.errors import DataError
from stacking.scales import ColoredColumn, ScaledColumn, color_column, place, rgb
from stacking.scene.items import Items, Parts
from stacking.scene.membership import Membership

T = TypeVar("T")
Omitted = dict[str, np.ndarray]
"""Why rows were left out, and their positions."""


class Memory:
    """Results by key. A key's parts compare by value, but arrays and marks by identity."""

    def __init__(self, earlier: "Memory | None" = None) -> None:
        self._earlier = earlier._kept if earlier else {}
        self._kept: dict[Hashable, tuple[Any, Any]] = {}

    def recall(self, parts: tuple[Any, ...], make: Callable[[], T]) -> T:
        key = _key(parts)
        if key not in self._kept:
            # The parts are kept too, so that no other object can take over their identity.
            self._kept[key] = self._earlier.get(key) or (parts, make())
        return self._kept[key][1]

    def settle(self) -> None:
        """Let go of earlier results that were not needed again."""
        self._earlier = {}


def _key(part: Any) -> Hashable:
    if isinstance(part, list | tuple):
        return tuple(map(_key, part))
    if isinstance(part, dict):
        return tuple(map(_key, part.items()))
    return part if isinstance(part, str | int | float | pd.Timestamp | None) else ("id", id(part))


class Source:
    """The columns that one spec asks for, and the rows that were lost on the way."""

    def __init__(self, frame: pd.DataFrame, spec: Spec, memory: Memory) -> None:
        self.frame = frame
        self.spec = spec
        self.recall = memory.recall
        self.omitted: Omitted = {}
        self.used: list[Hashable] = []
        self._scaled: set[str] = set()
        self._roles: set[str] = set()
        self.sortable: set[str] = set()
        self.packet: np.ndarray | None = None
        """In one panel of a trellis, its rows. All panels share `unit` and `tallest`."""
        self.unit = 0.0
        self.tallest = 0.0

    @property
    def whole(self) -> "Source":
        return self

    def within(self, labels: np.ndarray) -> np.ndarray:
        """A label for each row, with -1 for those outside the packet."""
        return labels

    def column(self, name: Hashable, role: str) -> pd.Series:
        series = table.column(self.frame, name, role)
        self.used.append(series.name)
        return series

    def names(self, given: Any, role: str) -> tuple[Hashable, ...]:
        """The columns that a keyword stands for, where it may be several."""
        return named_columns(self.frame, given, role)

    def place(self, name: Hashable, role: str, *, lose: bool = True, **how: bool) -> ScaledColumn:
        """A column on its axis. Rows that it cannot place are lost, unless `lose` is false."""
        self.column(name, role)
        placed = sorted_levels(self, self.unsorted(name, role, **how), name, role)
        if lose:
            self.omitted |= placed.omitted
        return placed

    def unsorted(self, name: Hashable, role: str, **how: bool) -> ScaledColumn:
        series = table.column(self.frame, name, role)
        log, limits = self.is_log(name, role), self.limits(name, role)
        return self.recall(
            ("place", name, log, limits, how), lambda: place(series, log=log, limits=limits, **how)
        )

    def is_log(self, name: Hashable, role: str = "") -> bool:
        """Whether `log` has a column's name, or else its role, such as "x"."""
        by_role = [role] * (role in ("x", "y") and role not in self.frame.columns)
        self._scaled.add(str(name))
        self._roles.update(by_role)
        return not {str(name), *by_role}.isdisjoint(map(str, self.spec.log))

    def limits(self, name: Hashable, role: str) -> Any:
        """The limits given under a column's name, or else under its role, such as "x"."""
        self._scaled |= {str(name), role}
        given = {str(key): value for key, value in (self.spec.limits or {}).items()}
        return given.get(str(name), given.get(role))

    def weights(self) -> np.ndarray | None:
        """Each row's count: with several weight columns, their sum."""
        names = self.names(self.spec.weight, "weight")
        if len(names) != 1:
            return self._wide(names)[1] if names else None
        name = names[0]
        self.column(name, "weight")

        def make() -> tuple[np.ndarray, Omitted]:
            values = table.weights(self.frame, name)
            omitted = {f'missing "{name}"': np.isnan(values), f'zero "{name}"': values == 0}
            return values, {
                why: np.flatnonzero(rows) for why, rows in omitted.items() if rows.any()
            }

        values, omitted = self.recall(("weights", name), make)
        self.omitted |= omitted
        return values

    @property
    def is_wide(self) -> bool:
        return len(self.names(self.spec.weight, "weight")) > 1

    def _wide(self, names: tuple[Hashable, ...]) -> tuple[Parts, np.ndarray]:
        for name in names:
            self.column(name, "weight")
        parts, totals, omitted = self.recall(("wide", names), lambda: parts_of(self.frame, names))
        self.omitted |= omitted
        return parts, totals

    def cases(self) -> int:
        """How many dots there are to draw, for choosing their size."""
        weights, rows = self.weights(), len(self.frame)
        left_out = omitted_rows(self.omitted)
        if weights is None:
            return rows - len(left_out)
        total = self.recall(("total", weights), lambda: float(np.nansum(weights)))
        return int(max(total - np.nansum(weights[left_out]), rows - len(left_out)))

    def has_under(self, rows: float) -> bool:
        """Whether the table is small enough to draw row by row."""
        return len(self.frame) <= rows

    def stack(self, request: Request) -> Stacks:
        return self.recall(("stack", *vars(request).values()), request.run)

    def membership(self, stacks: Stacks, items: Items) -> Membership:
        weights, names = self.weights(), self.names(self.spec.weight, "weight")
        as_classes = self.spec.kind in ("dots", "geo") and self.spec.color is None
        if len(names) > 1 and as_classes:
            return wide_membership(stacks, self._wide(names)[0])
        own = None if weights is None else items.take(weights)
        return Membership(stacks.labels, stacks.counts, own, items)

    def rows_in(self, stacks: Stacks) -> int:
        return self.recall(("placed", stacks), lambda: int(np.count_nonzero(stacks.labels >= 0)))

    def colored(self) -> ColoredColumn | tuple[int, int, int] | None:
        """How rows are coloured: by a column, all alike, or as the kind thinks best (None)."""
        spec = self.spec
        if spec.color is None:
            return None
        try:
            series = self.column(spec.color, "color")
        except DataError as no_column:
            try:
                return rgb(spec.color)
            except DataError:
                raise no_column from None
        how = {
            "colors": spec.colors,
            "ramp": spec.number_ramp,
            "log": self.is_log(spec.color),
        }
        return self.recall(("shade", spec.color, how), lambda: color_column(series, **how))

    def check_scale_options(self) -> None:
        """Refuse a `log` or `limits` that names nothing in this plot, rather than ignore it."""
        used = {str(name) for name in self.used}
        asked: Sequence[tuple[str, Any, set[str]]] = (
            ("log", self.spec.log, self._scaled & used | self._roles),
            ("limits", self.spec.limits or (), self._scaled),
        )
        for option, given, known in asked:
            for name in given:
                if str(name) not in known:
                    hint = table.suggest(name, sorted(known & used), "columns with a scale")
                    raise DataError(f'{option}: "{name}" has no such scale in this plot. {hint}')
        for name in self.spec.sort if isinstance(self.spec.sort, dict) else ():
            if str(name) not in self.sortable:
                hint = table.suggest(name, sorted(self.sortable), "names that can be sorted")
                raise DataError(f'sort: "{name}" has no levels in this plot. {hint}')


def omitted_rows(omitted: Omitted) -> np.ndarray:
    """The positions of the rows lost for any reason, ascending."""
    lists = [rows for rows in omitted.values() if len(rows)]
    if len(lists) < 2:
        return lists[0] if lists else np.empty(0, np.int64)
    mask = np.zeros(max(rows[-1] for rows in lists) + 1, bool)
    for rows in lists:
        mask[rows] = True
    return np.flatnonzero(mask)
