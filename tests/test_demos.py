"""Every script in demos/ builds, draws dots, and can be pointed at."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pictures import overlapping

import dotstack
from dotstack._cli import main

SCRIPTS = sorted((Path(__file__).parents[1] / "demos").glob("[a-z]*.py"))
STAND_INS = {
    "bekk": [
        {
            "lab": [1, 2] * 12,
            "material": [1, 1, 2, 2, 3, 3] * 4,
            "smoothness": [(3 + row % 5) * 2 ** (row % 6 // 2) for row in range(24)],
        }
    ],
    "eelworms": [
        {
            "block": np.repeat([1, 2, 3], 5),
            "ctl_vs_trt": ["control", *["treated"] * 4] * 3,
            "dose": [0, 1, 1, 2, 2] * 3,
            "fumigant": ["none", "a", "b", "a", "b"] * 3,
            "first_count": np.arange(15) * 37 % 23,
            "second_count": np.arange(15) ** 2 % 31,
        }
    ],
    "galaxy": [
        {
            "east_west": np.arange(60) % 7,
            "north_south": np.arange(60) % 11,
            "velocity": np.arange(60) % 7 * 20 + np.arange(60) % 11,
        }
    ],
    "lyme": [
        {
            "lon": [-73.7, -73.7, -71.4, -91.5],
            "lat": [41.8, 41.8, 42.5, 45.0],
            "year": [2005, 2006, 2007, 2005],
            "cases": [30, 20, 12, 4],
        }
    ],
    "lyme_profiles": [
        {"state": list("abc"), "2005": [9, 1, 8], "2006": [5, 4, 6], "2007": [1, 9, 2]}
    ],
    "smokers": [
        {"brand": list("aabc"), "puffed_smoke": [3, 5, 4, 8], "blood_nicotine": [1, 4, 2, 6]},
        {"brand": list("abc"), "nicotine": [15, 6, 11]},
    ],
}
"""Made-up tables for the demos that take files."""


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_demo(gl, script, tmp_path):
    built = runpy.run_path(str(script))["build"](*stand_ins(script.stem, tmp_path))
    assert (np.ptp(built.render()[..., :3], axis=2) > 40).sum() > 500
    plots = built.plots if isinstance(built, dotstack.Figure) else [built]
    for plot, box in zip(plots, built._page.boxes((0, 0, *built._pixels)), strict=True):
        plot.update(pixels=(box[2] - box[0], box[3] - box[1]))
        assert not overlapping(plot)
    assert plots[0].pick(*plots[0].locate(plots[0].rows(0).index[-1])) is not None


def stand_ins(name, folder):
    files = []
    for number, table in enumerate(STAND_INS.get(name, [])):
        files.append(str(folder / f"{number}.csv"))
        pd.DataFrame(table).to_csv(files[-1], index=False)
    return files


def test_a_figure_demo_from_the_command_line(gl, tmp_path, capsys):
    files = stand_ins("smokers", tmp_path)
    picture, stacks = tmp_path / "a.png", tmp_path / "stacks.csv"
    outputs = ["-o", str(picture), "--stacks", str(stacks), "--azimuth", "20"]
    assert main(["demo", "smokers", *files, *outputs]) == 0 and picture.exists()
    assert pd.read_csv(stacks).groupby("plot")["count"].sum().tolist() == [4, 3]
    assert main(["demo", "smokers", files[0], *outputs]) != 0
    assert "SMOKERS_FILE BRANDS_FILE" in capsys.readouterr().err
    assert main(["demo", "smokers", *files, "--stacks", files[1]]) != 0
    assert "overwritten" in capsys.readouterr().err


def test_the_titanic_drill_down_has_the_published_counts():
    figure = runpy.run_path(str(SCRIPTS[0].with_name("titanic_drill_down.py")))["build"]()
    assert [len(plot.selection) for plot in figure.plots] == [0, 885, 711, 367]


def test_the_list_names_and_describes_every_demo(capsys):
    assert main(["demo", "--list"]) == 0
    listed = dict(line.split(maxsplit=1) for line in capsys.readouterr().out.splitlines())
    assert list(listed) == sorted(script.stem for script in SCRIPTS) and "cities" in listed


def test_eureka_keeps_just_the_rows_on_the_plane_of_the_word():
    figure = runpy.run_path(str(SCRIPTS[0].with_name("eureka.py")))["build"]()
    word = figure.plots[0].selection.rows
    assert len(word) == 98 and np.linalg.matrix_rank(word - word.mean(), tol=0.01) == 2
