"""A row that has been searched for: the flight to it, and the mark that it then keeps."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future

from renderer.interaction import job
from renderer.interaction.cards import card, trace
from renderer.interaction.flying import Destination, Flight, destination_of
from renderer.interaction.restacking import Restacker
from renderer.interaction.view import View
from renderer.layout.sketch import Sketch, holds
from stacking.engine.display import Display
from stacking.errors import DataError


class Finder:
    """Call every method on the drawing thread, and `advance` before each frame."""

    def __init__(self, restacker: Restacker, wake: Callable[[], object]) -> None:
        self._restacker, self._wake = restacker, wake
        self.found: tuple[View, int] | None = None
        self._rows: object = None
        """The table that the row is of."""
        self._finding: Future[Destination] | None = None
        self._flight: Flight | None = None

    @property
    def busy(self) -> bool:
        return bool(self._finding or self._flight)

    def fly_to(self, view: View, row: int) -> None:
        self.land()
        display, self.found, self._rows = view.display, (view, row), view.model.frame
        self._finding = job.start(lambda: _destination(display, row), self._wake)

    def land(self) -> None:
        """Leave the camera to the user. The mark stays."""
        self._finding = self._flight = None

    def forget(self) -> None:
        self.land()
        self.found = None

    def advance(self, views: Sequence[View]) -> None:
        """Raises DataError if the row turns out not to be drawn."""
        if self.found and (
            self.found[0] not in views or self.found[0].model.frame is not self._rows
        ):
            self.forget()
        if self.found and self._finding and self._finding.done():
            finding, self._finding = self._finding, None
            self._flight = Flight(self.found[0], finding.result())
        if self._flight and not self._flight.advance():
            self._flight = None
        if self._flight:
            view = self._flight.view
            if view.model.chart.zooms and not self._restacker.busy:  # So the row's place is seen.
                self._restacker.request_sight(view, view.sight_to_stack())
            self._wake()

    def draw(self, sketch: Sketch, window: tuple[float, float], with_card: bool) -> None:
        if not self.found or self._finding:
            return
        view, row = self.found
        body, dot = view.layout().body, next(view.display.dots_of(row), None)
        if dot and (spot := next((s for s in view.spots(row) if holds(body, *s)), None)):
            segments, dots = view.trace(row)
            trace(sketch, segments, dots)
            if with_card and not self._flight:
                card(sketch, view.display.hover(*dot)[1], window, spot)


def _destination(display: Display, row: int) -> Destination:
    dot = next(display.dots_of(row), None)
    if dot is None:
        where = "on this page" if display.model.chart.pages > 1 else "in this plot"
        raise DataError(f"That row is not drawn {where}.")
    return destination_of(display.model, dot[0], dot[1], row)
