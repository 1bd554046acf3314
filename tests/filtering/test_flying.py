"""Where the camera goes for a row that has been found."""

import numpy as np
import pandas as pd
import pytest

import dotstack
from renderer.interaction.flying import Flight, destination_of

RANDOM = np.random.default_rng(0)
TABLE = pd.DataFrame(
    {
        "x": RANDOM.lognormal(size=3000),
        "y": RANDOM.normal(size=3000),
        "day": pd.Timestamp("2020-01-01") + pd.to_timedelta(RANDOM.random(3000) * 400, "D"),
        "side": RANDOM.choice(["a", "b"], 3000),
    }
)
"""Synthetic."""


@pytest.mark.parametrize(
    "how", [{"x": "x", "y": "y", "log": "x"}, {"x": "day", "y": "y"}, {"x": "day", "y": "side"}]
)
def test_a_flight_ends_over_the_row_itself_with_its_neighbours_apart(how):
    view, row = dotstack.dots(TABLE, **how)._view, 17
    panel = view.model.panel
    u = panel.x.share([panel.x.from_data(value) for value in TABLE[how["x"]]])
    v = (TABLE.side == "b") / 2 if panel.flat else panel.y.share(TABLE.y.to_numpy())
    layer, stack, _ = next(view.display.dots_of(row))
    flight = Flight(view, destination_of(view.model, layer, stack, row))
    assert flight.pose(0) == ((0, 0), 1)
    view.camera.pan, view.camera.zoom = flight.pose(1)
    assert view.camera.pan[0] + (panel.floor[0] + panel.floor[2]) / 2 == pytest.approx(u[row])
    gaps = np.delete(np.hypot(u - u[row], v - v[row]), row)
    assert gaps.min() / view.sight().pixel > 20


def test_a_long_flight_draws_back_on_the_way():
    view = dotstack.scatter(TABLE, "day", "y")._view
    view.camera.zoom, view.camera.pan = 200, (0.4, 0)
    row = int(TABLE.day.argmin())
    layer, stack, _ = next(view.display.dots_of(row))
    flight = Flight(view, destination_of(view.model, layer, stack, row))
    pans, zooms = zip(*map(flight.pose, np.linspace(0, 1, 200)), strict=True)
    screens = np.abs(np.diff(pans, axis=0)).max(axis=1) * zooms[1:]
    assert min(zooms) < 5 and screens.max() < 0.2
