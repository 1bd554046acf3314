"""Views of versions 2 to 4 keep their stacks and scales. They are never to be written again.

Their table is synthetic, and is made from a seed.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dotstack

FOLDER = Path(__file__).parents[1] / "saving"
NAMES = {
    2: ["towers", "rate map", "walls", "bars"],
    3: ["zoomed map", "zoomed towers", "zoomed row", "filtered", "playing"],
    4: ["array colours"],
}


def table(rows=40_000):
    """A narrow peak on a wide one, a long-tailed column, and one stray row."""
    random = np.random.RandomState(2)
    points = random.normal(size=(rows, 2)) * np.where(np.arange(rows) % 4, 1, 0.05)[:, None]
    frame = pd.DataFrame((points + np.array([10, 50])).round(6), columns=["lon", "lat"])
    frame.loc[0, "lon"] = 170
    return frame.assign(people=np.ceil(random.lognormal(5, 2, rows)))


def summary(plot):
    stacks, weights = plot.stacks.select_dtypes("number"), plot.stacks["count"]
    means = {name: float(np.average(own, weights=weights**2)) for name, own in stacks.items()}
    return {"caption": repr(plot), "means": means, "chosen": plot._model.chosen}


@pytest.mark.parametrize(("version", "name"), [(at, name) for at in NAMES for name in NAMES[at]])
def test_a_view_opens_as_it_was_saved(version, name):
    folder = FOLDER / f"version{version}"
    expected = json.loads((folder / "expected.json").read_bytes())[name]
    found = summary(dotstack.load(folder / f"{name.replace(' ', '-')}.json", table()))
    assert found["caption"] == expected["caption"]
    assert found["means"] == pytest.approx(expected["means"], rel=1e-6)
    assert json.loads(json.dumps(found["chosen"])).items() >= expected["chosen"].items()


def test_a_view_of_version_4_reads_its_file_as_it_did_and_keeps_its_ranges():
    plot = dotstack.load(FOLDER / "version4" / "untidy-file.json")
    rows = plot.selection.rows
    assert plot.selection.ranges == {"price": (100, 2000)}
    assert rows["price"].tolist() == [1250, 310] and rows["lon"].tolist() == [-122.342, -122.318]
    assert rows["opened"].tolist() == [pd.Timestamp("1988-11-30"), pd.Timestamp("2012-07-01")]
