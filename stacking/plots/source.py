"""A table as the plot kinds see it, remembering work so that a change redoes only what follows."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from stacking import table
from stacking.errors import DataError
from stacking.plots.spec import Spec
from stacking.scales import Placed, Shading, place, rgb, shade

T = TypeVar("T")
Lost = dict[str, np.ndarray]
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
        self.lost: Lost = {}
        self.used: list[Hashable] = []
        self._scaled: set[str] = set()

    def column(self, name: Hashable, role: str) -> pd.Series:
        series = table.column(self.frame, name, role)
        self.used.append(series.name)
        return series

    def place(self, name: Hashable, role: str, *, lose: bool = True, **how: bool) -> Placed:
        """A column on its axis. Rows that it cannot place are lost, unless `lose` is false."""
        series = self.column(name, role)
        log, limits = self.is_log(name), self.limits(name, role)
        placed = self.recall(
            ("place", name, log, limits, how), lambda: place(series, log=log, limits=limits, **how)
        )
        if lose:
            self.lost |= placed.lost
        return placed

    def is_log(self, name: Hashable) -> bool:
        self._scaled.add(str(name))
        return str(name) in map(str, self.spec.log)

    def limits(self, name: Hashable, role: str) -> Any:
        """The limits given under a column's name, or else under its role, such as "x"."""
        self._scaled |= {str(name), role}
        given = {str(key): value for key, value in (self.spec.limits or {}).items()}
        return given.get(str(name), given.get(role))

    def weights(self) -> np.ndarray | None:
        name = self.spec.weight
        if name is None:
            return None
        self.column(name, "weight")

        def make() -> tuple[np.ndarray, Lost]:
            values = table.weights(self.frame, name)
            lost = {f'missing "{name}"': np.isnan(values), f'zero "{name}"': values == 0}
            return values, {why: np.flatnonzero(rows) for why, rows in lost.items() if rows.any()}

        values, lost = self.recall(("weights", name), make)
        self.lost |= lost
        return values

    def cases(self) -> int:
        """How many dots there are to draw, for choosing their size."""
        weights, rows = self.weights(), len(self.frame)
        left_out = lost_rows(self.lost)
        if weights is None:
            return rows - len(left_out)
        total = self.recall(("total", weights), lambda: float(np.nansum(weights)))
        return int(max(total - np.nansum(weights[left_out]), rows - len(left_out)))

    def shading(self) -> Shading | tuple[int, int, int] | None:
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
            "ramp": spec.ramp or "viridis",
            "log": self.is_log(spec.color),
        }
        return self.recall(("shade", spec.color, how), lambda: shade(series, **how))

    def check_scale_options(self) -> None:
        """Refuse a `log` or `limits` that names nothing in this plot, rather than ignore it."""
        used = {str(name) for name in self.used}
        asked: Sequence[tuple[str, Any, set[str]]] = (
            ("log", self.spec.log, self._scaled & used),
            ("limits", self.spec.limits or (), self._scaled),
        )
        for option, given, known in asked:
            for name in given:
                if str(name) not in known:
                    hint = table.suggest(name, sorted(known & used), "columns with a scale")
                    raise DataError(f'{option}: "{name}" has no such scale in this plot. {hint}')


def lost_rows(lost: Lost) -> np.ndarray:
    return np.unique(np.concatenate([np.empty(0, np.int64), *lost.values()]))
