"""Where a table's rows are: in memory, or in the partitions of a Dask table.

Each back end answers the questions of `engine.backend.Backend`, and has its own `Model` and
`Display`. This module alone chooses between them.
"""

from typing import Any

from stacking.backends.dask.display import DaskDisplay
from stacking.backends.dask.model import DaskModel
from stacking.backends.dask.partitions import Partitions, is_partitioned
from stacking.backends.memory.display import MemoryDisplay
from stacking.backends.memory.model import MemoryModel
from stacking.engine.display import Display
from stacking.engine.model import Model
from stacking.engine.options import Spec

__all__ = ["display_of", "is_partitioned", "model_of"]

_DISPLAYS: dict[type[Model], Any] = {MemoryModel: MemoryDisplay, DaskModel: DaskDisplay}


def model_of(table: Any, spec: Spec) -> Model:
    """A plot of a pandas or Dask DataFrame."""
    return DaskModel(Partitions(table), spec) if is_partitioned(table) else MemoryModel(table, spec)


def display_of(
    model: Model, state: Any, earlier: Display | None = None, from_above: bool = False
) -> Display:
    """A model with a selection. What an `earlier` display has worked out is reused if it can be.

    Seen `from_above`, even towers that stand free show only their tops, and so are rotated.
    """
    return _DISPLAYS[type(model)](model, state, earlier, from_above)
