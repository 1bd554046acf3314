"""What a plot's method="auto" comes to: even stacks, or the paper's."""

from dataclasses import replace

from stacking.algorithms.dots.need import FEWEST_ROWS
from stacking.engine.request import Request
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.scene.items import Items

# A dot this small only merges rows that are at one place.
_POINT = 1e-8


def with_chosen_method(source: Source, requests: list[Request], items: Items) -> list[Request]:
    """The requests, by the one method that the whole plot uses. The first to ask settle it.

    Finding out is itself a stacking of the whole table. Where that gave the chosen method, the
    same request is returned, so that its stacks are reused and no row is read again.
    """
    first = requests[0]
    if first.size < _POINT:
        return requests
    if "method" not in source.usage.chosen and all(all(each.levels) for each in requests):
        return requests  # Levels stack alike by any method, so they have no say.
    if source.backend.partial and not len(first.columns[0]):
        return requests  # Nor has an empty panel.

    trials = [replace(request, even_if_needed=True) for request in requests]
    tried: list[str] = []
    if "method" not in source.usage.chosen:
        for trial in trials if _worth_trying(source, first) else ():
            tried.append(source.backend.whole.stack(trial, items).method)
            if tried[-1] == "even":
                break
        source.choose("method", "even" if "even" in tried else "auto", first="auto")
    method = source.usage.chosen["method"]
    if method not in ("auto", "even"):
        raise DataError(f'The method that a view records must be "auto" or "even", not {method!r}.')

    chosen = [replace(request, method=method) for request in requests]
    for at, result in enumerate(() if source.backend.partial else tried):
        if (result == "even") == (method == "even"):
            chosen[at] = trials[at]
    return chosen


def _worth_trying(source: Source, request: Request) -> bool:
    """On Dask a request has only the witnesses, so its length says nothing."""
    in_memory = source.backend.has_under(float("inf"))
    return not in_memory or len(request.columns[0]) > FEWEST_ROWS
