"""Changing plots off the drawing thread. The newest request wins."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, NamedTuple

from renderer.interaction import job
from renderer.interaction.view import View
from stacking.backends import display_of
from stacking.engine.display import Display
from stacking.engine.model import Model
from stacking.engine.options import options_of
from stacking.engine.options.common import Common
from stacking.kinds import KINDS
from stacking.scene.sight import Sight

_SIGHT = "(sight)"
"""The key of a sight among the keywords that are wanted."""


class _Running(NamedTuple):
    view: View
    keywords: dict[str, Any]
    base: Model
    future: "Future[tuple[Model, Display | None]]"


class Restacker:
    """One model is built at a time. Requests made meanwhile merge into one, which comes next.

    Call every method on the drawing thread. `wake` is called, from another, when `deliver` is due.
    """

    def __init__(self, wake: Callable[[], object]) -> None:
        self._wake = wake
        self._wanted: dict[View, dict[str, Any]] = {}
        self._running: _Running | None = None

    @property
    def busy(self) -> bool:
        return bool(self._wanted)

    def value(self, view: View, keyword: str) -> Any:
        """What a keyword will be once every request is met."""
        spec = view.model.spec
        now = spec.kind.name if keyword == "kind" else spec.get(keyword)
        return self._wanted.get(view, {}).get(keyword, now)

    def request(self, view: View, **keywords: Any) -> None:
        earlier = self._wanted.get(view, {})
        if "kind" in keywords:
            earlier = {name: earlier[name] for name in earlier if name in options_of(Common)}
        elif "kind" in earlier:  # The request was made of the kind that is on its way out.
            known = KINDS[earlier["kind"]].options
            keywords = {name: keywords[name] for name in keywords if name in known}
        self._wanted[view] = earlier | keywords
        self._start_next()

    def request_sight(self, view: View, sight: Sight | None) -> None:
        """Ask for stacks that suit a sight, unless they are there or on their way."""
        wanted = self._wanted.get(view, {})
        if "kind" not in wanted and sight != wanted.get(_SIGHT, view.model.spec.sight):
            self._wanted[view] = wanted | {_SIGHT: sight}
            self._start_next()

    def deliver(self) -> None:
        """Swap in a finished model. If the newest request failed, this raises its error."""
        if not (self._running and self._running.future.done()):
            return
        (view, keywords, base, future), self._running = self._running, None
        try:
            if view.model is not base:
                return  # Something else changed the plot meanwhile, so build again upon that.
            newest = self._wanted[view] is keywords
            if newest:
                del self._wanted[view]
            # An overtaken model is still shown, so that a slider is live while it is dragged.
            if newest or not future.exception():
                view.set_model(*future.result())
            if newest and _SIGHT in keywords:
                job.start(view.model.index_rows, lambda: None)
        finally:
            self._start_next()

    def _start_next(self) -> None:
        if self._running or not self._wanted:
            return
        view, keywords = next(iter(self._wanted.items()))
        shown = view.display

        def build() -> tuple[Model, Display | None]:
            spec = view.respecified(**{n: keywords[n] for n in keywords if n != _SIGHT})
            model = shown.model.changed(spec.seen(keywords.get(_SIGHT, spec.sight)))
            same_rows = model.frame is shown.model.frame
            return model, display_of(model, shown.state, shown) if same_rows else None

        self._running = _Running(view, keywords, shown.model, job.start(build, self._wake))
