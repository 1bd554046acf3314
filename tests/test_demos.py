"""Every script in demos/ builds, draws dots, and can be pointed at."""

import inspect
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pictures import overlapping

from dotstack._cli import main

SCRIPTS = sorted((Path(__file__).parents[1] / "demos").glob("[a-z]*.py"))
STAND_INS = {
    "lyme": {
        "lon": [-73.7, -73.7, -71.4, -91.5],
        "lat": [41.8, 41.8, 42.5, 45.0],
        "year": [2005, 2006, 2007, 2005],
        "cases": [30, 20, 12, 4],
    },
}
"""Made-up tables for the demos that take a file."""


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_demo(gl, script, tmp_path):
    build, files = runpy.run_path(str(script))["build"], []
    if inspect.signature(build).parameters:
        files = [str(tmp_path / "data.csv")]
        pd.DataFrame(STAND_INS[script.stem]).to_csv(files[0], index=False)
    plot = build(*files)
    assert (np.ptp(plot.render()[..., :3], axis=2) > 40).sum() > 500
    assert not overlapping(plot)
    assert plot.pick(*plot.locate(plot.rows(0).index[-1])) is not None


def test_the_list_names_and_describes_every_demo(capsys):
    assert main(["demo", "--list"]) == 0
    listed = dict(line.split(maxsplit=1) for line in capsys.readouterr().out.splitlines())
    assert list(listed) == sorted(script.stem for script in SCRIPTS) and "cities" in listed
