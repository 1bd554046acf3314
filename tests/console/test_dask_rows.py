"""The row table of a synthetic Dask table, against pandas."""

import dask.dataframe as dd
import numpy as np
import pytest
from consoles import Consoles
from remote.tables import made

import dotstack
from stacking.backends.dask import excerpts

TABLE = made(3000)
WINDOW = """
import dask.dataframe as dd
table = pd.DataFrame({"x": np.arange(60.0), "y": np.arange(60.0) % 7})
table["name"] = [f"place {at}" for at in range(60)]
plot = dotstack.dots(dd.from_pandas(table, 4), "x", "y", pixels=(480, 360))
"""


@pytest.mark.parametrize(
    ("wanted", "expected"),
    [
        ({}, TABLE),
        ({"where": "x > 1"}, TABLE[TABLE.x > 1]),
        ({"only_selected": True}, TABLE[TABLE.times == 2]),
        ({"sort": (6, True)}, TABLE.sort_values("times", ascending=False, kind="stable")),
        ({"text": "late", "sort": (2, False)}, TABLE[TABLE.kind == "late"].sort_values("y")),
        ({"text": "nowhere"}, TABLE[:0]),
    ],
)
def test_an_excerpt_is_the_head_of_what_pandas_lists(wanted, expected, monkeypatch):
    monkeypatch.setattr(excerpts, "MOST_ROWS", 250)
    model = dotstack.dots(dd.from_pandas(TABLE, 11), "x")._model
    wanted = {"where": None, "selected": lambda part, _: (part.times == 2).to_numpy()} | wanted
    found = excerpts.excerpt(model.partitions, model.starts, excerpts.Wanted(**wanted))
    assert found.frame.index.tolist() == TABLE.index[found.positions].tolist()
    assert found.frame.index.tolist() == expected.index[:250].tolist()
    assert np.array_equal(found.selected, expected.times[:250] == 2)


def test_a_row_is_found_and_chosen_in_a_window(display):
    with Consoles(display) as window:
        window.show(WINDOW)
        window.until("viewer.dock.table.shown == list(range(7))")
        window.fill("#find", "place 41")
        window.until("viewer.dock.table.shown == [41]")
        window.until("viewer.controls.finder.found and not viewer.controls.finder.busy")
        window.click("41")
        assert window.ask("plot.selection.rows.compute().name.tolist()") == ["place 41"]
        window.until("viewer.dock.table.lister.holds(None, 41)")
