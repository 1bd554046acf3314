"""Views of format version 2 keep their stacks and scales. They are never to be written again.

Their table is synthetic, and is made from a seed.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dotstack

FOLDER = Path(__file__).parents[1] / "saving" / "version2"
NAMES = ["towers", "rate map", "walls", "bars"]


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


@pytest.mark.parametrize("name", NAMES)
def test_a_view_opens_as_it_was_saved(name):
    expected = json.loads((FOLDER / "expected.json").read_bytes())[name]
    found = summary(dotstack.load(FOLDER / f"{name.replace(' ', '-')}.json", table()))
    assert found["caption"] == expected["caption"]
    assert found["means"] == pytest.approx(expected["means"], rel=1e-6)
    assert json.loads(json.dumps(found["chosen"])).items() >= expected["chosen"].items()
