"""Descriptions of the console's controls. The console draws them; nothing here knows how."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Control:
    title: str = ""
    """By default, the name of the option."""
    resets: Mapping[str, Any] = field(default_factory=dict)
    """Values for other options that go with any change made here."""


@dataclass(frozen=True)
class Checkbox(Control):
    """On or off."""


@dataclass(frozen=True)
class Menu(Control):
    """One of some values. `none` is what to call None."""

    values: tuple[Any, ...] = ()
    none: str = "none"


@dataclass(frozen=True)
class Slider(Control):
    low: float
    high: float
    log: bool = False


@dataclass(frozen=True)
class SizeSlider(Control):
    """The dot size: a slider whose range follows the zoom, a tick to hold it, and a field."""


@dataclass(frozen=True)
class TextField(Control):
    """The value as its flag takes it. An empty field shows the `hint`, and means the default."""

    hint: str = ""


@dataclass(frozen=True)
class ColumnMenu(Control):
    """One column of the table. `none` is what to call no column, where that is allowed."""

    none: str | None = None


@dataclass(frozen=True)
class ColumnList(Control):
    """Any columns of the table. If `fills_in`, an empty list shows those that the plot chose."""

    fills_in: bool = False
    fewest: int = 0
    """With fewer ticked, the plot stays as it is until there are more."""


@dataclass(frozen=True)
class ScaledList(Control):
    """Any of the columns of numbers that the plot uses."""


@dataclass(frozen=True)
class AxisList(Control):
    """Any of the axes of a parallel plot."""


@dataclass(frozen=True)
class GivenList(Control):
    """Columns to condition on, where a number with many values is cut into intervals."""


@dataclass(frozen=True)
class PageMenu(Control):
    """One of the pages of a trellis."""
