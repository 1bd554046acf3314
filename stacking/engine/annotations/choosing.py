"""The stacks that are labelled: those that the user named, the tallest, and those that are cut."""

from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from stacking.engine.annotations.places import place_of, stack_at
from stacking.engine.annotations.wording import count_text, place_text
from stacking.engine.chart import Chart, Layer
from stacking.engine.options.annotations import joined, number_in, pins_in
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.scene.marks import Callout, FlatLines

if TYPE_CHECKING:
    from stacking.engine.model import Model

_MOST_CUT = 40
"""More counts than this would bury the stacks that they are of."""


def _takes_labels(model: "Model") -> bool:
    return "annotate" not in (*model.spec.kind.ignored, *model.chart.unused)


def with_label(model: "Model", stack: int, text: str) -> Any:
    """The value of `annotate` that also gives a row of `stacks` some text, and no other."""
    if not _takes_labels(model):
        raise DataError(f"The stacks of this {model.spec.kind.name} plot cannot be labelled.")
    membership, index = model.membership_of(stack)
    layers = _standing(model.chart.every_layer)
    own = next((layer, index) for layer in layers if layer.listing is membership)
    asked, place = model.spec.annotate, place_of(model, stack)
    kept = [
        pin for pin in pins_in(asked) if pin[0] != place and stack_at(model, layers, pin[0]) != own
    ]
    return joined(number_in(asked), [*kept, (place, text)])


def callouts_of(model: "Model", source: Source) -> tuple[Callout, ...]:
    """The labels of the page that is shown. Earlier ones have first choice of the room."""
    panel, asked = model.chart.panel, model.spec.annotate if _takes_labels(model) else None
    if not (asked or panel.dots.cut) or not panel.count or panel.z:
        return ()
    callouts = []
    for layers in _sets_of_layers(model.chart):
        texts: dict[tuple[Layer, int], list[str]] = {}
        for place, text in pins_in(asked):
            if found := stack_at(model, layers, place):
                texts.setdefault(found, []).append(text)
        tallest = _tallest(layers, number_in(asked))
        cut = _tallest(layers, _MOST_CUT, panel.dots.tallest) if panel.dots.cut else []
        for found in dict.fromkeys([*texts, *tallest, *cut]):
            layer, stack = found
            text, detail = count_text(layer.membership.counts[stack]), ""
            if found in texts:
                counted = found in tallest or found in cut
                text, detail = "\n".join(texts[found]), text if counted else ""
            elif found in tallest:
                detail = place_text(model, source, model.first_stack(layer.listing) + stack)
            callouts.append(Callout(layer.shape, stack, text, detail))
    # Panels that differ only in their direction may share their shapes.
    return tuple(dict.fromkeys(callouts))


def _sets_of_layers(chart: Chart) -> list[list[Layer]]:
    """The layers that have standing stacks: a set for each direction that they are seen from."""
    by_turn: dict[float | None, list[Layer]] = {}
    layers = iter(chart.layers)
    for cell in chart.grid.cells if chart.grid else ():
        by_turn.setdefault(cell.turn, []).extend(islice(layers, cell.layers))
    return [_standing(some) for some in by_turn.values() or [list(layers)]]


def _standing(layers: Sequence[Layer]) -> list[Layer]:
    return [
        layer
        for layer in layers
        if len(layer.shape.heights)
        and not isinstance(layer.shape, FlatLines)
        and layer.shape.bases is None
    ]


def _tallest(layers: Sequence[Layer], most: int, above: float = 0.0) -> list[tuple[Layer, int]]:
    """The greatest stacks in view among those higher than some level. Ties go to the earlier."""
    found = []
    for layer in layers if most else ():
        stacks = np.flatnonzero(layer.shape.heights > above * (1 + 1e-9))
        if layer.shape.seen is not None:
            stacks = stacks[layer.shape.seen[stacks]]
        order = np.argsort(-layer.membership.counts[stacks], kind="stable")[:most]
        found += [(layer, stack) for stack in stacks[order].tolist()]
    return sorted(found, key=lambda each: -each[0].membership.counts[each[1]])[:most]
