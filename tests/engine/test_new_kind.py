"""A kind and an option that are declared here, and work everywhere with nothing else changed."""

import inspect
from collections.abc import Hashable
from functools import partial
from typing import Annotated, Any, TypedDict, Unpack

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest

import dotstack
from dotstack._cli import main
from dotstack._keywords import exports
from stacking.engine.building.axes import stack_table
from stacking.engine.building.towers import Ruler, stack_on, tower_layer
from stacking.engine.chart import Chart
from stacking.engine.facts import StackCount
from stacking.engine.heights import dot_style
from stacking.engine.options import Kind, Option
from stacking.engine.options.common import Common, Heights, Stacking
from stacking.engine.options.controls import Slider
from stacking.engine.options.shared import X
from stacking.engine.options.values import Number
from stacking.kinds import KINDS
from stacking.scene.marks import Panel

# The kind's module: towers round a ring.


class Arguments(TypedDict, total=False):
    x: X


class Keywords(Common, total=False):
    radius: Annotated[
        float,
        Option(0.4, "How wide the ring is.", Number(0.1, 0.5, "0.1 to 0.5"), Slider(0.1, 0.5)),
    ]


def round_the_ring(stacks, scale, radius):
    angles = 5 * scale.share(stacks.centers[:, 0])
    return 0.5 + radius * np.column_stack([np.sin(angles), np.cos(angles)])


def build(source):
    x, size = source.place(source.spec.x, "x"), source.spec.size or 0.05
    stacks = stack_on(source, [Ruler.of(x)], size)
    feet = source.step(round_the_ring, stacks, x.scale, source.spec.radius)
    layers = (tower_layer(source, stacks, feet),)
    panel = Panel((0, 0, 1, 1), dot_style(source, layers, size, 0.4), count="count")
    table = partial(stack_table, stacks, [x.scale])
    return Chart(panel, layers, table, (StackCount.of(stacks),), view=(0.0, 40.0))


KIND = Kind(
    name="ring",
    summary="towers round a ring",
    build=build,
    arguments=Arguments,
    keywords=Keywords,
    uses=(Stacking, Heights),
    required=("x",),
    guess=lambda found: {"x": found.x},
    on_dask=True,
)


# Its export.


@exports(KIND)
def ring(data: Any, x: Hashable, **options: Unpack[Keywords]) -> dotstack.Plot:
    """Towers round a ring."""
    return dotstack.Plot(data, "ring", x=x, **options)


TABLE = pd.DataFrame({"hour": [0, 0, 0, 6, 6, 18], "day": list("ababab")})
SMALL = {"pixels": (320, 240)}


@pytest.fixture(autouse=True)
def installed(monkeypatch):
    """What being a module of `stacking.kinds` and a name in `dotstack` would do."""
    monkeypatch.setitem(KINDS, "ring", KIND)
    monkeypatch.setattr(dotstack, "ring", ring, raising=False)


def test_it_is_drawn_picked_and_updated(gl):
    plot = ring(TABLE, "hour", color="day", **SMALL)
    assert [plot.pick(*plot.locate(row)).row for row in range(6)] == list(range(6))
    before = plot.render()
    narrow = plot.update(radius=0.2).render()
    assert not np.array_equal(narrow, before)
    changed = dotstack.bars(TABLE, "hour", color="day", **SMALL).update(kind="ring", radius=0.2)
    assert np.array_equal(changed.render(), narrow)


def test_it_draws_panels_and_dask_tables():
    assert ring(TABLE, "hour", given="day").stacks["count"].tolist() == [2, 1, 1, 1, 1]
    assert ring(dd.from_pandas(TABLE, 2), "hour").stacks["count"].tolist() == [3, 2, 1]


def test_its_option_is_checked_and_documented():
    with pytest.raises(dotstack.DataError, match=r"radius must be 0\.1 to 0\.5"):
        ring(TABLE, "hour", radius=2)
    assert "radius : float, default 0.4\n    How wide the ring is." in ring.__doc__
    assert inspect.signature(ring).parameters["radius"].default == 0.4


def test_it_has_a_command_and_a_saved_view(gl, tmp_path):
    table, view = tmp_path / "t.csv", tmp_path / "view.json"
    TABLE.to_csv(table, index=False)
    assert main(["ring", str(table), "hour", "--radius", "0.2", "-o", str(view)]) == 0
    assert np.array_equal(dotstack.load(view).render(), ring(TABLE, "hour", radius=0.2).render())
