"""The selection of one plot, with its history and its links.

Following Hurley (2000), choosing rows S acts on S together with L(S), the rows one link away, and
goes no further. Each model then combines its share of those with what it had. The share of one that
is further away is empty, so replacing or intersecting leaves nothing selected there.
"""

from collections import deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary, ref

import numpy as np

from stacking.errors import check_choice
from stacking.scene.marks import Color
from stacking.selection.brushed import Ranges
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
    """The current `State` of one plot, its undo history, its links and its watchers."""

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
        """Link to another model, and back unless directed. Returns each new edge with its start."""
        made = [(self, Edge(ref(other), ways[0], recipe))]
        if not recipe.directed:
            made.append((other, Edge(ref(self), ways[1], recipe, returns=True)))
        for start, edge in made:
            start.edges.append(edge)
        return made

    def leads_to(self, target: "SelectionModel") -> bool:
        return any(edge.target() is target for edge in self.edges)

    def select(
        self,
        chosen: np.ndarray,
        mode: str = "replace",
        amend: Step | None = None,
        ranges: Ranges = (),
    ) -> Step:
        """Combine the chosen rows with the selection, here and in linked plots.

        If `amend` is the step that this last returned, the new step takes its place, so that a drag
        is undone as one. `ranges` are those on parallel axes that the selection then comes to.
        """
        check_choice("mode", mode, tuple(MODES))
        return self._act(chosen, lambda state, rows: state.combined(rows, mode), amend, ranges)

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
        shown = {model: model.state for model in moved}
        for model in moved:
            model._undone.append(model._done.pop())
            model.state = model._undone[-1][model][0]
        return _notify(shown)

    def redo(self) -> bool:
        step = self._undone[-1] if self._undone else None
        moved = [m for m in list(step or ()) if m._undone and m._undone[-1] is step]
        shown = {model: model.state for model in moved}
        for model in moved:
            model._done.append(model._undone.pop())
            model.state = model._done[-1][model][1]
        return _notify(shown)

    def _reach(self, chosen: np.ndarray) -> dict["SelectionModel", np.ndarray]:
        """The share of the chosen rows in every model that links lead to, however far off."""
        reached = {self: chosen}
        for edge in self.edges:
            if target := edge.target():
                rows = edge.relation(chosen)
                reached[target] = reached[target] | rows if target in reached else rows
        joined = list(reached)
        for model in joined:
            for edge in model.edges:
                if (target := edge.target()) and target not in reached:
                    reached[target] = target.state.nothing()
                    joined.append(target)
        return reached

    def _act(
        self,
        chosen: np.ndarray,
        change: Callable[[State, np.ndarray], State],
        amend: Step | None,
        ranges: Ranges = (),
    ) -> Step:
        """Apply `change` to every model reached, and record that as one step in their histories.

        A model whose last step is `amend` starts from its state before that step.
        """
        amended = [m for m in list(amend or ()) if m._done and m._done[-1] is amend]
        before = {model: model._done[-1][model][0] for model in amended}
        step: Step = WeakKeyDictionary()
        for model, rows in self._reach(chosen).items():
            old = before.get(model, model.state)
            new = change(old, rows)
            if ranges and model is self and ranges != new.ranges:
                new = replace(new, ranges=ranges)
            if new is not old:
                step[model] = (old, new)
        if step:
            # What changed only a linked plot is still undone where it was done.
            step.setdefault(self, (before.get(self, self.state),) * 2)
        shown = {model: model.state for model in [*step, *amended]}
        for model in amended:
            model.state = model._done.pop()[model][0]
        for model, (_, new) in step.items():
            model.state = new
            model._done.append(step)
            model._undone.clear()
        _notify(shown)
        return step


def _notify(before: dict[SelectionModel, State]) -> bool:
    """Watchers hear only once every state is in place, so each sees the whole change."""
    changed = [
        model
        for model, old in before.items()
        if model.state.paint is not old.paint
        or model.state.ranges != old.ranges
        or not old.selects_as(model.state)
    ]
    for model in changed:
        for watcher in list(model.watchers):
            watcher()
    return bool(before)
