"""A saved view with any one member changed gives a plot or a DataError."""

import json
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from mutations import generators

import dotstack

VALUES = [
    *(
        None,
        True,
        0,
        -1,
        2,
        0.5,
        1e-300,
        1e308,
        10**9,
        10**30,
        "",
        "x",
        "k",
        "auto",
        "\0",
        "\ud800",
    ),
    *([], [0], [0, 0], [1, -1], [[0, 0]] * 4, ["x", "x"], {}, {"x": [1, 0]}, {"x": None}),
    *({"$float": "nan"}, {"$float": "inf"}, {"$tuple": [1e308, 1]}, {"$date": "0001-01-01"}),
]


def members(record):
    for key, value in record.items() if isinstance(record, dict) else enumerate(record):
        if key != "fingerprint":
            yield record, key
            if isinstance(value, dict | list):
                yield from members(value)


def test_any_change_gives_a_plot_or_a_refusal(tmp_path):
    x, y = np.random.default_rng(0).normal(size=(2, 40))
    table = pd.DataFrame({"x": x, "y": y, "k": ["a", "b"] * 20})
    towers = dotstack.dots(table, "x", "y", color="k")
    towers.select("x > 0")
    towers.camera.zoom = 3
    pictures = [
        towers.restack(),
        dotstack.Figure([dotstack.bars(table, "x"), dotstack.dots(table, "y", given="k")]),
        dotstack.parallel(table, ["x", "y", "k"]),
        dotstack.regressions(table, "x", "y", by="k"),
        dotstack.geo(table, "x", "y", basemap=None),
        dotstack.scatter(table, "x", "y", loess=0.8),
    ]
    path, saved, outcomes = Path(tmp_path / "view.json"), [], set()
    for picture in pictures:
        picture.save(path)
        saved.append(path.read_text())
    for seed, rng in enumerate(generators(150)):
        record = json.loads(rng.choice(saved))
        within, key = rng.choice(list(members(record)))
        within[key] = value = rng.choice(VALUES)
        path.write_text(json.dumps(record))
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                outcomes.add(type(dotstack.load(path, table)))
        except dotstack.DataError:
            outcomes.add(dotstack.DataError)
        except Exception as error:
            raise AssertionError(f"seed {seed}: {key} = {value!r}") from error
    assert outcomes == {dotstack.Plot, dotstack.Figure, dotstack.DataError}
