"""The selection of one plot, with its history and its links.

Following Hurley (2000), choosing rows S acts on S together with L(S), the rows one link away, and
goes no further. Each selection model then combines its share of those with what it had. The share of one
that is further away is empty, so replacing or intersecting leaves nothing selected there.
"""

from collections import deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from weakref import WeakKeyDictionary, ref

import numpy as np

from stacking.errors import check_choice
from stacking.scene.marks import Color
from stacking.selection.state import MODES, State

Relation = Callable[[np.ndarray], np.ndarray]
"""From chosen rows of one table to the related rows of another, both as masks."""
Step = WeakKeyDictionary["SelectionModel", tuple[State, State]]
"""What one action did to each selection model that it changed: the states before and after."""

_HISTORY = 100


@dataclass(frozen=True, eq=False)
class Recipe:
    """How a link was made, so that a saved view can make it again."""

    by: str
    keys: tuple[tuple[Hashable, Hashable], ...] = ()
    positions: np.ndarray | None = None
    directed: bool = False


@dataclass(frozen=True, eq=False)
class Edge:
    """A link holds its target weakly: a plot that nobody has is not kept alive to be brushed."""

    target: ref["SelectionModel"]
    relation: Relation
    recipe: Recipe
    returns: bool = False
    """Whether this is the way back along a link."""


class SelectionModel:
    def __init__(self, state: State) -> None:
        self.state = state
        self.saved: dict[str, State] = {}
        self.edges: list[Edge] = []
        self.watchers: list[Callable[[], object]] = []
        self._done: deque[Step] = deque(maxlen=_HISTORY)
        self._undone: list[Step] = []

    def join(
        self, other: "SelectionModel", ways: tuple[Relation, Relation], recipe: Recipe
    ) -> list[tuple["SelectionModel", Edge]]:
        """Link to another selection model, and back unless directed. Gives each new edge and its start."""
        made = [(self, Edge(ref(other), ways[0], recipe))]
        if not recipe.directed:
            made.append((other, Edge(ref(self), ways[1], recipe, returns=True)))
        for start, edge in made:
            start.edges.append(edge)
        return made

    def leads_to(self, target: "SelectionModel") -> bool:
        return any(edge.target() is target for edge in self.edges)

    def select(self, chosen: np.ndarray, mode: str = "replace", amend: Step | None = None) -> Step:
        """Given the step that it last returned, this takes its place: a drag is undone as one."""
        check_choice("mode", mode, tuple(MODES))
        return self._act(chosen, lambda state, rows: state.combined(rows, mode), amend)

    def is_just(self, chosen: np.ndarray) -> bool:
        """Whether choosing these rows would select exactly what is selected."""
        return self.state.combined(self._reach(chosen)[self], "replace") is self.state

    def clear(self) -> None:
        self.select(self.state.nothing())

    def invert(self) -> None:
        self.select(~self.state.mask())

    def paint(self, color: Color | None) -> None:
        self._act(self.state.mask(), lambda state, rows: state.painted(rows, color), None)

    def undo(self) -> bool:
        """Take back the last change, here and wherever else it is still the last."""
        step = self._done[-1] if self._done else None
        moved = [m for m in list(step or ()) if m._done and m._done[-1] is step]
        shown = {selection_model: selection_model.state for selection_model in moved}
        for selection_model in moved:
            selection_model._undone.append(selection_model._done.pop())
            selection_model.state = selection_model._undone[-1][selection_model][0]
        return _tell(shown)

    def redo(self) -> bool:
        step = self._undone[-1] if self._undone else None
        moved = [m for m in list(step or ()) if m._undone and m._undone[-1] is step]
        shown = {selection_model: selection_model.state for selection_model in moved}
        for selection_model in moved:
            selection_model._done.append(selection_model._undone.pop())
            selection_model.state = selection_model._done[-1][selection_model][1]
        return _tell(shown)

    def _reach(self, chosen: np.ndarray) -> dict["SelectionModel", np.ndarray]:
        reached = {self: chosen}
        for edge in self.edges:
            if target := edge.target():
                rows = edge.relation(chosen)
                reached[target] = reached[target] | rows if target in reached else rows
        joined = list(reached)
        for selection_model in joined:
            for edge in selection_model.edges:
                if (target := edge.target()) and target not in reached:
                    reached[target] = target.state.nothing()
                    joined.append(target)
        return reached

    def _act(
        self, chosen: np.ndarray, change: Callable[[State, np.ndarray], State], amend: Step | None
    ) -> Step:
        amended = [m for m in list(amend or ()) if m._done and m._done[-1] is amend]
        before = {
            selection_model: selection_model._done[-1][selection_model][0]
            for selection_model in amended
        }
        step: Step = WeakKeyDictionary()
        for selection_model, rows in self._reach(chosen).items():
            old = before.get(selection_model, selection_model.state)
            if (new := change(old, rows)) is not old:
                step[selection_model] = (old, new)
        if step:
            # What changed only a linked plot is still undone where it was done.
            step.setdefault(self, (before.get(self, self.state),) * 2)
        shown = {selection_model: selection_model.state for selection_model in [*step, *amended]}
        for selection_model in amended:
            selection_model.state = selection_model._done.pop()[selection_model][0]
        for selection_model, (_, new) in step.items():
            selection_model.state = new
            selection_model._done.append(step)
            selection_model._undone.clear()
        _tell(shown)
        return step


def _tell(before: dict[SelectionModel, State]) -> bool:
    """Watchers hear only once every state is in place, so each sees the whole change."""
    changed = [
        selection_model
        for selection_model, old in before.items()
        if selection_model.state.paint is not old.paint or not old.selects_as(selection_model.state)
    ]
    for selection_model in changed:
        for watcher in list(selection_model.watchers):
            watcher()
    return bool(before)
